import type { Report } from "../../../diagnostics/finding.ts";
import type { DocumentType, Dtd } from "../../../parser/dtd/declarations.ts";
import type { Attribute, EndTag, StartTag, Text } from "../../../parser/events.ts";
import { Filter, type Handler } from "../../../parser/handler.ts";
import { collapseSpace, isWhitespace } from "../../../text/characters.ts";
import { ElementText } from "../../element-text.ts";
import { IdTable } from "../../id-table.ts";
import type { IdType } from "../compile/id-types.ts";
import { Leaf, NOT_ALLOWED } from "../pattern.ts";
import { Frame, Mode } from "./frame.ts";
import * as recovery from "./recovery.ts"; // deferred
import {
  type AttributeStep,
  type Automaton,
  type CompiledSchema,
  completedElements,
  ElementStep,
  type State,
} from "./states.ts";
import { Literal } from "./values.ts";

/** Steps through the automaton with a stack of states, and leaves whatever goes wrong to `Recovery`. */
export class RelaxNgValidator extends Filter {
  private frame: Frame;
  private readonly automaton: Automaton;
  private readonly report: Report;
  private readonly ids: IdTable | undefined;
  private readonly value = new ElementText();
  /** False where any string is valid, so that text of any length need not be gathered. */
  private needsValue = false;
  private dtd: Dtd | undefined = undefined;
  /** Text comes in pieces, and one run of it is one fault. */
  private isTextReported = false;
  private cachedRecovery: recovery.Recovery | undefined = undefined;

  constructor(
    private readonly schema: CompiledSchema,
    { report, checksIds }: { readonly report: Report; readonly checksIds: boolean },
    next?: Handler,
  ) {
    super(next);
    this.report = report;
    this.automaton = schema.automaton;
    const start = this.automaton.stateOf(schema.start);
    this.frame = new Frame(undefined, new ElementStep(schema.start, [], start, start), start);
    this.ids = checksIds
      ? new IdTable(report, { code: "relaxng/duplicate-id" }, { code: "relaxng/unknown-id" })
      : undefined;
  }

  private get recovery(): recovery.Recovery {
    this.cachedRecovery ??= new recovery.Recovery(this.schema, this.report);
    return this.cachedRecovery;
  }

  override doctype(doctype: DocumentType): void {
    this.dtd = doctype.dtd;
    this.next.doctype(doctype);
  }

  override endDocument(): void {
    this.ids?.finish();
    this.next.endDocument();
  }

  override startElement(tag: StartTag): void {
    const parent = this.frame;
    if (parent.state.isTyped && !parent.hasChildren) this.endTextBeforeChild(parent);
    parent.hasChildren = true;
    const step = parent.state.elements.get(tag.name.expanded) ?? this.findStep(tag, parent);
    parent.child ??= new Frame(parent, step, step.inner);
    const frame = parent.child;
    frame.step = step;
    frame.name = tag.name;
    frame.namespaces = tag.namespaces;
    frame.hasChildren = false;
    frame.misplaced = undefined;
    if (step.candidates.length > 0) {
      frame.mode = Mode.Checked;
      frame.state = this.checkAttributes(tag, frame);
      if (frame.state.isTyped) this.beginValue(tag, frame.state);
    } else {
      frame.mode = this.recovery.modeWithin(step, parent);
      frame.state = step.inner;
      this.ids?.unchecked.addAttributesOf(tag);
    }
    this.frame = frame;
    this.isTextReported = false;
    this.next.startElement(tag);
  }

  override endElement(tag: EndTag): void {
    const { frame } = this;
    const { step } = frame;
    const parent = frame.parent as Frame;
    if (frame.state.isTyped && !frame.hasChildren) this.endValue(frame);
    else if (!frame.state.nullable && frame.mode === Mode.Checked) this.recovery.incompleteElement(tag, frame);
    parent.state = step.candidates.length > 1 ? this.afterAmbiguous(frame) : step.next;
    this.frame = parent;
    this.isTextReported = false;
    this.next.endElement(tag);
  }

  override text(text: Text): void {
    const { frame } = this;
    const { state } = frame;
    if (state.isTyped && !frame.hasChildren) {
      if (this.needsValue) this.value.append(text);
    } else if (state.afterText !== state && !text.isWhitespace()) this.stepOverText(text, frame);
    this.next.text(text);
  }

  private findStep(tag: StartTag, parent: Frame): ElementStep {
    return this.automaton.elementStep(parent.state, tag.name.expanded) ?? this.recovery.unexpectedElement(tag, parent);
  }

  /** Several element patterns may have one name. Only the end tag shows which of them matched, and so what may follow. */
  private afterAmbiguous({ step, state }: Frame): State {
    const matched = step.from === NOT_ALLOWED ? [] : completedElements(state);
    return matched.length === 0 ? step.next : this.automaton.partialStep(step, matched);
  }

  private checkAttributes(tag: StartTag, frame: Frame): State {
    const { items, length } = tag.attributes;
    let state = frame.step.inner;
    for (let i = 0; i < length; i++) {
      const attribute = items[i];
      const { expanded } = attribute.name;
      const step = state.attributes.get(expanded) ?? this.automaton.attributeStep(state, expanded);
      if (step === undefined) {
        state = this.recovery.unexpectedAttribute(attribute, frame, state);
        this.ids?.unchecked.add(attribute.value);
        continue;
      }
      const { value } = attribute;
      const isQuick =
        step.quick.acceptsAnyText || (value.hasBytes && step.quick.accepts(value.bytes, value.start, value.end));
      const next = isQuick ? step.next : this.checkValue(attribute, step, frame);
      if (next !== undefined && step.idType !== undefined) this.recordId(attribute, step.idType);
      state = next ?? step.next;
    }
    const closed = state.closed ?? this.automaton.close(state);
    return closed.pattern === NOT_ALLOWED ? this.recovery.missingAttributes(tag, frame, state) : closed;
  }

  /** Undefined, with a finding, if no candidate takes the value. */
  private checkValue(attribute: Attribute, step: AttributeStep, frame: Frame): State | undefined {
    const literal = this.literal(attribute.value.toString(), frame);
    const matched = step.candidates.filter(({ content }) => literal.matches(content));
    if (matched.length > 0) return this.automaton.partialStep(step, matched);
    this.recovery.invalidAttribute(attribute, literal, step);
    return undefined;
  }

  private recordId({ value }: Attribute, type: IdType): void {
    if (type === "ID") this.ids?.define(collapseSpace(value.toString()), value.span());
    else this.ids?.referToEach(collapseSpace(value.toString()), value.span());
  }

  private stepOverText(text: Text, frame: Frame): void {
    const next = frame.state.afterText ?? this.automaton.text(frame.state);
    if (next.pattern !== NOT_ALLOWED) frame.state = next;
    else if (frame.mode === Mode.Checked && !this.isTextReported) {
      this.isTextReported = true;
      this.recovery.unexpectedText(text.toString(), text.trimmedSpan(), frame);
    }
  }

  /** Text that was gathered as a value turns out to be part of mixed content, if the element may have that. */
  private endTextBeforeChild(frame: Frame): void {
    const text = this.value.toString();
    if (isWhitespace(text)) return;
    const next = frame.state.afterText ?? this.automaton.text(frame.state);
    if (next.pattern !== NOT_ALLOWED) frame.state = next;
    else if (this.recovery.expectsElements(frame)) this.recovery.unexpectedText(text, this.value.span(), frame);
  }

  private beginValue(tag: StartTag, state: State): void {
    state.quick ??= this.automaton.quickMatch(state.pattern);
    this.needsValue = !state.quick.acceptsAnyText || state.pattern.mayHold(Leaf.Element);
    this.value.begin(tag);
  }

  private endValue(frame: Frame): void {
    const { automaton, value } = this;
    const { state } = frame;
    if (state.quick?.accepts(value.content.bytes, 0, value.content.length)) return;
    const literal = this.literal(value.toString(), frame);
    const derived = literal.derive(state.pattern);
    // Content that is only white space may also match as no content at all (the "weak match" of section 6.2.7).
    const rest = isWhitespace(literal.text) ? automaton.derivatives.choice([derived, state.pattern]) : derived;
    if (rest.nullable) frame.state = automaton.stateOf(rest);
    else this.recovery.invalidContent(literal, value.span(), frame);
  }

  private literal(text: string, { namespaces }: Frame): Literal {
    return new Literal(text, { namespaces, dtd: this.dtd }, this.automaton.derivatives);
  }
}
