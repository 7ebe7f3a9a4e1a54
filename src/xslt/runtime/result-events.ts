/** Turns what instructions write into events, with the namespace declarations that their names need. */
import { EndTag, StartTag, Text } from "../../parser/events.ts";
import { Filter } from "../../parser/handler.ts";
import { type Name, nameFor } from "../../parser/names.ts";
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import { NO_SOURCE } from "../../resources/source.ts";
import type { TreeNode } from "../../tree/node.ts";
import { type ResultHandler, TreeSender } from "../../tree/send.ts";

const NOWHERE = { source: NO_SOURCE, start: 0, end: 0 };
/** From this many attributes on, a repeated name is found through a map. */
const MANY_ATTRIBUTES = 16;

/** Gives each element the namespaces of its parent as well as its own, and a declaration for each of its names. */
class NamespaceFixup extends Filter {
  /** For each open element, its scope in the result and the one that it came with. */
  private readonly scopes = [NamespaceScope.EMPTY];
  private readonly givenScopes = [NamespaceScope.EMPTY];
  private last = { outer: NamespaceScope.EMPTY, given: NamespaceScope.EMPTY, scope: NamespaceScope.EMPTY };

  /** Whether an element keeps the namespace nodes that it comes with. */
  keepsNamespaces = true;

  constructor(
    private readonly handler: ResultHandler,
    private readonly rebindsInheritedPrefixes: boolean,
  ) {
    super(handler);
  }

  raw(text: string): void {
    if (this.handler.raw === undefined) this.handler.text(new Text().setString(text));
    else this.handler.raw(text);
  }

  override startElement(tag: StartTag): void {
    const { scopes, givenScopes } = this;
    const given = this.keepsNamespaces ? tag.namespaces : NamespaceScope.EMPTY;
    const outer = scopes[scopes.length - 1];
    const outerGiven = givenScopes[scopes.length - 1];
    const scope = given === outerGiven ? outer : this.merge(outer, given, outerGiven);
    const isComplete = bindsNames(scope, tag);
    const fixed = this.rebindsInheritedPrefixes ? given : scope;
    tag.namespaces = isComplete ? scope : declareNames(outer, scope, fixed, tag);
    scopes.push(tag.namespaces);
    // A scope that had to be changed says nothing of what its children may leave out.
    givenScopes.push(isComplete ? given : NamespaceScope.EMPTY);
    this.next.startElement(tag);
  }

  override endElement(tag: EndTag): void {
    this.scopes.pop();
    this.givenScopes.pop();
    this.next.endElement(tag);
  }

  /** Keeps the children of the innermost element from inheriting its namespaces. */
  disinherit(): void {
    this.scopes[this.scopes.length - 1] = NamespaceScope.EMPTY;
    this.givenScopes[this.scopes.length - 1] = NamespaceScope.EMPTY;
  }

  private merge(outer: NamespaceScope, given: NamespaceScope, outerGiven: NamespaceScope): NamespaceScope {
    if (given === NamespaceScope.EMPTY) return outer;
    if (this.last.outer !== outer || this.last.given !== given)
      this.last = {
        outer,
        given,
        scope: withBindings(outer, given.parent === outerGiven ? given.declared : given.bindings()),
      };
    return this.last.scope;
  }
}

function withBindings(outer: NamespaceScope, bindings: ReadonlyMap<string, string>): NamespaceScope {
  const added = [...bindings].filter(([prefix, uri]) => uri !== "" && outer.lookup(prefix) !== uri);
  return outer.extend(new Map(added));
}

function bindsNames(scope: NamespaceScope, { name, attributes }: StartTag): boolean {
  for (let i = 0; i < attributes.length; i++) {
    const { prefix, uri } = attributes.at(i).name;
    if (uri !== "" && (prefix === "" || scope.lookup(prefix) !== uri)) return false;
  }
  return scope.lookup(name.prefix) === name.uri;
}

/** The element keeps its prefix. An attribute gets another if its own is missing, in use, or bound in `fixed`. */
function declareNames(
  outer: NamespaceScope,
  scope: NamespaceScope,
  fixed: NamespaceScope,
  { name, attributes }: StartTag,
): NamespaceScope {
  const declared = new Map(scope === outer ? [] : scope.declared);
  const lookup = (prefix: string): string | undefined => declared.get(prefix) ?? outer.lookup(prefix);
  if (lookup(name.prefix) !== name.uri) declared.set(name.prefix, name.uri);
  const inUse = new Map([[name.prefix, name.uri]]);
  const chosen = new Map<string, string>();
  let serial = 0;
  for (const attribute of attributes) {
    const { uri, local } = attribute.name;
    if (uri === "") continue;
    let { prefix } = attribute.name;
    if (prefix === "" || (inUse.get(prefix) ?? fixed.lookup(prefix) ?? uri) !== uri) {
      prefix = chosen.get(uri) ?? scope.prefixFor(uri, false) ?? "";
      while (prefix === "" || (lookup(prefix) ?? uri) !== uri) prefix = `ns_${++serial}`;
      chosen.set(uri, prefix);
      attribute.name = nameFor(`${prefix}:${local}`, uri);
    }
    inUse.set(prefix, uri);
    if (lookup(prefix) !== uri) declared.set(prefix, uri);
  }
  return outer.extend(declared);
}

/** Sends a result to a handler. A start tag is held back until its attributes are all there. */
export class ResultEvents {
  private readonly fixup: NamespaceFixup;
  private readonly sender = new TreeSender();
  private readonly tag = new StartTag();
  private readonly endTag = new EndTag();
  private readonly textEvent = new Text();
  private readonly openNames: Name[] = [];
  private isTagHeld = false;
  private isInherited = true;
  private attributeIndexes: Map<number, number> | undefined = undefined;
  private addedNamespaces: Map<string, string> | undefined = undefined;

  /** In XSLT 3.0 an attribute keeps a prefix that only an ancestor binds otherwise. In 1.0 it gets a new one. */
  constructor(
    private readonly handler: ResultHandler,
    rebindsInheritedPrefixes = false,
  ) {
    this.fixup = new NamespaceFixup(handler, rebindsInheritedPrefixes);
  }

  /** The start tag that can still take attributes and namespace nodes, if there is one. */
  get heldTag(): StartTag | undefined {
    return this.isTagHeld ? this.tag : undefined;
  }

  /** The namespace that the held tag has a namespace node for. */
  heldNamespace(prefix: string): string | undefined {
    return this.addedNamespaces?.get(prefix) ?? (this.tag.namespaces.lookup(prefix) || undefined);
  }

  renameHeld(name: Name): void {
    this.tag.name = this.openNames[this.openNames.length - 1] = name;
  }

  /** Its children inherit `namespaces`, unless `isInherited` is false. */
  startElement(name: Name, namespaces: NamespaceScope, isInherited = true): void {
    const { tag } = this;
    this.release();
    this.isInherited = isInherited;
    tag.name = name;
    tag.namespaces = namespaces;
    tag.attributes.length = 0;
    this.openNames.push(name);
    this.isTagHeld = true;
  }

  endElement(): void {
    this.release();
    this.endTag.name = this.openNames.pop() as Name;
    this.fixup.endElement(this.endTag);
  }

  attribute(name: Name, value: string): boolean {
    if (!this.isTagHeld) return false;
    const { attributes } = this.tag;
    const index = this.indexOf(name);
    const attribute = index < attributes.length ? attributes.at(index) : attributes.add(name);
    attribute.name = name;
    attribute.value.setString(value);
    return true;
  }

  namespace(prefix: string, uri: string): boolean {
    if (!this.isTagHeld) return false;
    this.addedNamespaces ??= new Map();
    this.addedNamespaces.set(prefix, uri);
    return true;
  }

  text(text: string): void {
    if (text === "") return;
    this.release();
    this.handler.text(this.textEvent.setString(text));
  }

  raw(text: string): void {
    if (text === "") return;
    this.release();
    this.fixup.raw(text);
  }

  comment(text: string): void {
    this.release();
    this.handler.comment(this.textEvent.setString(text));
  }

  instruction(target: string, data: string): void {
    this.release();
    this.handler.processingInstruction({ target, data, span: NOWHERE });
  }

  copyText({ tree, index }: TreeNode): void {
    const { offsets } = tree;
    if (offsets[index] === offsets[index + 1]) return;
    this.release();
    if (tree.rawRanges !== undefined) this.sender.send(tree, index, this.fixup);
    else this.handler.text(this.textEvent.setBytes(tree.text.bytes, offsets[index], offsets[index + 1]));
  }

  copy({ tree, index }: TreeNode, copiesNamespaces = true): void {
    this.release();
    this.fixup.keepsNamespaces = copiesNamespaces;
    this.sender.send(tree, index, this.fixup);
    this.fixup.keepsNamespaces = true;
  }

  end(): void {
    this.handler.endDocument();
  }

  /** Where the attribute with this name is, or is to go. */
  private indexOf({ expanded }: Name): number {
    const { attributes } = this.tag;
    const { length } = attributes;
    if (length < MANY_ATTRIBUTES) {
      let index = 0;
      while (index < length && attributes.at(index).name.expanded !== expanded) index++;
      return index;
    }
    this.attributeIndexes ??= new Map(Array.from(attributes, ({ name }, index) => [name.expanded, index]));
    if (!this.attributeIndexes.has(expanded)) this.attributeIndexes.set(expanded, length);
    return this.attributeIndexes.get(expanded) as number;
  }

  private release(): void {
    if (!this.isTagHeld) return;
    const { tag, addedNamespaces } = this;
    if (addedNamespaces !== undefined) tag.namespaces = tag.namespaces.extend(addedNamespaces);
    this.isTagHeld = false;
    this.attributeIndexes = this.addedNamespaces = undefined;
    this.fixup.startElement(tag);
    if (!this.isInherited) this.fixup.disinherit();
  }
}
