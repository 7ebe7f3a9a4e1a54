/** Splits a document into sections and sends each to its validators, as the events come (clauses 7 and 8 of NVDL). */
import type { Span } from "../../diagnostics/finding.ts";
import type { DocumentType } from "../../parser/dtd/declarations.ts";
import { type Attribute, type EndTag, StartTag, type Text } from "../../parser/events.ts";
import { type DocumentStart, Filter, type Handler } from "../../parser/handler.ts";
import { type Name, nameFor } from "../../parser/names.ts";
import type { ProcessingInstruction } from "../../parser/processing-instruction.ts";
import { limitFault } from "../../resources/limits.ts";
import type { ValidationContext } from "../provider.ts";
import { Dispatcher, type SectionDescription } from "./dispatcher.ts";
import { INSTANCE_NAMESPACE } from "./namespaces.ts";
import { ATTACH, type Mode, modeWithin, REJECT, type Script } from "./script.ts";
import { Section } from "./section.ts";

const PLACEHOLDER = nameFor("placeholder", INSTANCE_NAMESPACE);
const VIRTUAL_ELEMENT = nameFor("virtualElement", INSTANCE_NAMESPACE);
const NO_NAMESPACES: ReadonlySet<string> = new Set();

/** An element's attributes by namespace. */
function attributeSections({ attributes }: StartTag): Map<string, Attribute[]> {
  const sections = new Map<string, Attribute[]>();
  for (const attribute of attributes) {
    const section = sections.get(attribute.name.uri);
    if (section === undefined) sections.set(attribute.name.uri, [attribute]);
    else section.push(attribute);
  }
  return sections;
}

export class Router extends Filter {
  private section = new Section(undefined, undefined);
  private readonly dispatcher: Dispatcher;
  private readonly outgoing = new StartTag();
  /** The namespaces of the attributes that each mode takes off the current element. */
  private readonly detached = new Map<Mode, ReadonlySet<string>>();
  /** How many the open sections have. A rule that both attaches and validates makes this grow with the square of depth. */
  private interpretationCount = 0;

  constructor(
    private readonly script: Script,
    private readonly context: ValidationContext,
    next?: Handler,
  ) {
    super(next);
    this.dispatcher = new Dispatcher(context);
    this.section.interpretations.push({
      action: { kind: "allow", contexts: [] },
      mode: script.start,
      target: undefined,
    });
  }

  override startDocument(document: DocumentStart): void {
    this.dispatcher.document = document;
    this.next.startDocument(document);
  }

  override doctype(doctype: DocumentType): void {
    this.dispatcher.doctype = doctype;
    this.next.doctype(doctype);
  }

  override startElement(tag: StartTag): void {
    const isVirtualElement = this.script.forAttributes && this.section.parent === undefined;
    if (!isVirtualElement && this.startsSection(tag.name)) this.openSection(tag);
    const { path, interpretations } = this.section;
    path.push(tag.name.local);
    if (this.detached.size > 0) this.detached.clear();
    for (const { action, mode, target } of interpretations) {
      if (action.kind === "unwrap") continue;
      if (action.kind === "attachPlaceholder") {
        if (path.length === 1) target?.startElement(this.placeholderFor(tag));
        continue;
      }
      const detached = this.routeAttributes(tag, modeWithin(action, mode, path));
      target?.startElement(this.copyOf(tag, detached));
    }
    this.next.startElement(tag);
  }

  override endElement(tag: EndTag): void {
    const { path, receivers, interpretations, parent } = this.section;
    for (const receiver of receivers) receiver.endElement(tag);
    path.pop();
    if (path.length === 0 && parent !== undefined) {
      for (const { action, target } of interpretations) {
        if (action.kind === "validate") target?.endDocument();
        else if (action.kind === "attachPlaceholder") target?.endElement(this.emptyTagAt(PLACEHOLDER, tag));
      }
      this.interpretationCount -= interpretations.length;
      this.section = parent;
    }
    this.next.endElement(tag);
  }

  override text(text: Text): void {
    for (const receiver of this.section.receivers) receiver.text(text);
    this.next.text(text);
  }

  override comment(text: Text): void {
    for (const receiver of this.section.receivers) receiver.comment(text);
    this.next.comment(text);
  }

  override processingInstruction(instruction: ProcessingInstruction): void {
    for (const receiver of this.section.receivers) receiver.processingInstruction(instruction);
    this.next.processingInstruction(instruction);
  }

  override startCdata(span: Span): void {
    for (const receiver of this.section.receivers) receiver.startCdata(span);
    this.next.startCdata(span);
  }

  override endCdata(span: Span): void {
    for (const receiver of this.section.receivers) receiver.endCdata(span);
    this.next.endCdata(span);
  }

  /** 7.3: a trigger starts a section at an element that it names, unless it names the parent too. */
  private startsSection({ uri, local }: Name): boolean {
    const { section } = this;
    if (uri !== section.uri) return true;
    const parent = section.path[section.path.length - 1];
    return this.script.triggers.get(uri)?.some((names) => names.has(local) && !names.has(parent)) ?? false;
  }

  private openSection(tag: StartTag): void {
    const { dispatcher, section: parent } = this;
    const { uri, qualified } = tag.name;
    const section = new Section(parent, uri);
    const description: SectionDescription = {
      kind: "elements",
      name: `<${qualified}>`,
      uri,
      span: tag.span(),
      first: tag.name,
      scope: tag.namespaces,
    };
    const modes = new Set<Mode>();
    // What is inside a rejected section is at fault with it, unless a rule says so for itself.
    const followsRejection = parent.isRejected;
    for (const outer of parent.interpretations) {
      // A placeholder stands for its section and all that is inside it.
      if (outer.action.kind === "attachPlaceholder") continue;
      const mode = modeWithin(outer.action, outer.mode, parent.path);
      const actions = mode.actionsFor("elements", uri) ?? REJECT;
      const attachTo = outer.target;
      const isNewMode = !modes.has(mode);
      modes.add(mode);
      if (isNewMode) dispatcher.explain(description, mode, actions);
      for (const action of actions) {
        const { kind } = action;
        const isResult = kind !== "validate" && kind !== "allow" && kind !== "reject";
        // Several interpretations of the parent may lead to one mode, and only their targets set them apart.
        if (!isNewMode && !(isResult && attachTo !== undefined)) continue;
        let target = isResult ? attachTo : undefined;
        if (kind === "validate") target = dispatcher.startValidator(action, mode);
        section.interpretations.push({ action, mode, target });
        if (target !== undefined && (kind === "validate" || kind === "attach")) section.receivers.push(target);
        if (kind !== "reject" || section.isRejected) continue;
        section.isRejected = true;
        if (!followsRejection || action.span !== undefined) dispatcher.reject(description, action, mode);
      }
    }
    const { limits } = this.context;
    this.interpretationCount += section.interpretations.length;
    if (this.interpretationCount > limits["automaton-size"])
      throw limitFault("automaton-size", limits, description.span);
    this.section = section;
  }

  /** Applies a mode to the attribute sections of an element, and returns the namespaces of those not attached. */
  private routeAttributes(tag: StartTag, mode: Mode): ReadonlySet<string> {
    // The element that carries an attribute section is no place to attach to, so what no rule takes is rejected.
    const isVirtualElement = this.section.parent === undefined;
    if (tag.attributes.length === 0 || (mode.rules.attributes.length === 0 && !isVirtualElement)) return NO_NAMESPACES;
    const known = this.detached.get(mode);
    if (known !== undefined) return known;
    const detached = new Set<string>();
    this.detached.set(mode, detached);
    for (const [uri, attributes] of attributeSections(tag)) {
      const actions = mode.actionsFor("attributes", uri) ?? (isVirtualElement ? REJECT : ATTACH);
      if (!actions.some(({ kind }) => kind === "attach")) detached.add(uri);
      const [first] = attributes;
      const description: SectionDescription = {
        kind: "attributes",
        name: `the attribute ${first.name.qualified}`,
        uri,
        span: first.span(),
        first: first.name,
        scope: tag.namespaces,
      };
      if (actions[0].span !== undefined) this.dispatcher.explain(description, mode, actions);
      for (const action of actions) {
        if (action.kind === "reject") this.dispatcher.reject(description, action, mode);
        else if (action.kind === "validate")
          this.validateAttributes(tag, attributes, this.dispatcher.startValidator(action, mode));
      }
    }
    return detached;
  }

  /** An attribute section is validated on an element of its own, called `virtualElement` (clause 8.7.3). */
  private validateAttributes(owner: StartTag, attributes: readonly Attribute[], validator: Handler): void {
    const virtualElement = this.emptyTagAt(VIRTUAL_ELEMENT, owner);
    virtualElement.namespaces = owner.namespaces;
    for (const attribute of attributes) virtualElement.attributes.addCopy(attribute);
    validator.startElement(virtualElement);
    validator.endElement(virtualElement);
    validator.endDocument();
  }

  private placeholderFor(tag: StartTag): StartTag {
    const placeholder = this.emptyTagAt(PLACEHOLDER, tag);
    placeholder.namespaces = tag.namespaces.bind("", INSTANCE_NAMESPACE);
    for (const [name, value] of [
      ["ns", tag.name.uri],
      ["localName", tag.name.local],
    ]) {
      const attribute = placeholder.attributes.add(nameFor(name));
      attribute.place(tag.source, tag.from, tag.to);
      attribute.value.setString(value).place(tag.source, tag.from, tag.to);
    }
    return placeholder;
  }

  /** Each validator gets a tag of its own, which it is free to change. */
  private copyOf(tag: StartTag, detached: ReadonlySet<string>): StartTag {
    const copy = this.emptyTagAt(tag.name, tag);
    const { attributes, namespaceAttributes } = tag;
    copy.namespaces = tag.namespaces;
    copy.baseUri = tag.baseUri;
    for (let i = 0; i < attributes.length; i++) {
      if (!detached.has(attributes.at(i).name.uri)) copy.attributes.addCopy(attributes.at(i));
    }
    for (let i = 0; i < namespaceAttributes.length; i++) copy.namespaceAttributes.addCopy(namespaceAttributes.at(i));
    return copy;
  }

  /** A tag with no attributes, at the place of another. */
  private emptyTagAt(name: Name, { source, from, to }: EndTag): StartTag {
    const { outgoing } = this;
    outgoing.name = name;
    outgoing.place(source, from, to);
    outgoing.attributes.length = outgoing.namespaceAttributes.length = 0;
    return outgoing;
  }
}
