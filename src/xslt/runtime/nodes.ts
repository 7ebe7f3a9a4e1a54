/** What the instructions that make nodes check and compute at run time (XSLT 3.0, 11). */
import { quote } from "../../diagnostics/wording.ts";
import { type Name, nameFor } from "../../parser/names.ts";
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import { XML_NAMESPACE, XMLNS_NAMESPACE } from "../../parser/standard-namespaces.ts";
import { collapseSpace, isNCName, isQName, trimSpace } from "../../text/characters.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import { ArrayItem, flatten } from "../../xpath/runtime/arrays.ts";
import { isAtomic } from "../../xpath/runtime/atomic-values.ts";
import { atomize } from "../../xpath/runtime/atomization.ts";
import { stringOf } from "../../xpath/runtime/describe.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import { MapItem } from "../../xpath/runtime/maps.ts";
import { type Item, itemsOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import type { Outputter } from "./outputter.ts";
import { SequenceOutputter } from "./sequence-outputter.ts";

/** Constructs simple content (XSLT 3.0, 5.7.2). Text nodes that follow one another count as one. */
export function simpleContent(value: Sequence, separator: string): string {
  if (typeof value === "string") return value;
  const parts: string[] = [];
  let followsText = false;
  for (const item of itemsOf(value)) {
    if (item instanceof TreeNode && item.kind === NodeKind.Text) {
      const text = item.value;
      if (followsText) parts[parts.length - 1] += text;
      else if (text !== "") parts.push(text);
      followsText ||= text !== "";
      continue;
    }
    followsText = false;
    if (item instanceof TreeNode || isAtomic(item)) parts.push(stringOf(item));
    else for (const atom of atomize(item)) parts.push(stringOf(atom));
  }
  return parts.join(separator);
}

/** The name for an `xsl:element` or an `xsl:attribute`. */
export function computeName(
  given: string,
  namespace: string | undefined,
  namespaces: NamespaceScope,
  isAttribute: boolean,
): Name {
  const text = trimSpace(given);
  if (!isQName(text)) fail(isAttribute ? "XTDE0850" : "XTDE0820", `${quote(given)} is not a valid name`);
  if (isAttribute && text === "xmlns" && !namespace) fail("XTDE0855", "an attribute cannot be named xmlns");
  const colon = text.indexOf(":");
  const prefix = text.slice(0, Math.max(colon, 0));
  const local = text.slice(colon + 1);
  const uri = namespace ?? (prefix === "" && isAttribute ? "" : namespaces.lookup(prefix));
  if (uri === undefined)
    return fail(isAttribute ? "XTDE0860" : "XTDE0830", `the prefix ${quote(prefix)} is not bound to a namespace`);
  if (uri === XMLNS_NAMESPACE) fail(isAttribute ? "XTDE0865" : "XTDE0835", `no name can be in the namespace ${uri}`);
  if (uri === XML_NAMESPACE) return nameFor(`xml:${local}`, uri);
  return nameFor(uri === "" || prefix === "xml" || prefix === "xmlns" ? local : text, uri);
}

export function writeAttribute(out: Outputter, name: Name, value: string): void {
  out.attribute(name, name.uri === XML_NAMESPACE && name.local === "id" ? collapseSpace(value) : value);
}

export function writeComment(out: Outputter, text: string): void {
  out.comment(text.replace(/-(?=-|$)/g, "- "));
}

export function writeInstruction(out: Outputter, name: string, data: string): void {
  const target = trimSpace(name);
  if (!isNCName(target) || target.toLowerCase() === "xml")
    fail("XTDE0890", `${quote(name)} is not a valid name for a processing instruction`);
  out.instruction(target, data.replaceAll("?>", "? >").replace(/^[ \t\r\n]+/, ""));
}

export function writeNamespace(out: Outputter, name: string, uri: string): void {
  const prefix = trimSpace(name);
  if ((prefix !== "" && !isNCName(prefix)) || prefix === "xmlns")
    fail("XTDE0920", `${quote(name)} is not a valid prefix`);
  if (uri === "") fail("XTDE0930", "a namespace node cannot be empty");
  if ((prefix === "xml") !== (uri === XML_NAMESPACE))
    fail("XTDE0925", 'the prefix "xml" and its namespace belong only to each other');
  if (uri === XMLNS_NAMESPACE || /#.*#|%(?![\da-f]{2})/i.test(uri))
    fail("XTDE0905", `${quote(uri)} cannot be a namespace`);
  out.namespace(prefix, uri);
}

export function writeCopies(out: Outputter, value: Sequence, copiesNamespaces: boolean, baseUri: string): void {
  for (const item of itemsOf(value)) {
    if (item instanceof TreeNode) out.copy(item, copiesNamespaces, baseUri);
    else out.append(item);
  }
}

/** Begins a shallow copy. It returns whether the item can have content, and then `endCopy` must follow. */
export function startCopy(
  out: Outputter,
  item: Item,
  copiesNamespaces: boolean,
  isInherited: boolean,
  baseUri: string,
): boolean {
  if (!(item instanceof TreeNode) || item.kind > NodeKind.Element) {
    writeCopies(out, item, copiesNamespaces, baseUri);
    return false;
  }
  const { tree, index } = item;
  if (item.kind === NodeKind.Element) {
    out.startElement(
      item.name as Name,
      copiesNamespaces ? tree.namespaces(index) : NamespaceScope.EMPTY,
      isInherited,
      tree.baseUri(index),
    );
  } else {
    out.startDocument(tree.baseUri(index));
    if (out instanceof SequenceOutputter) out.keepEntitiesOf(tree);
  }
  return true;
}

export function endCopy(out: Outputter, { kind }: TreeNode): void {
  if (kind === NodeKind.Element) out.endElement();
  else out.endDocument();
}

/** Whether `xsl:where-populated` drops an item. */
export function isDeemedEmpty(item: Item): boolean {
  if (item instanceof MapItem) return item.size === 0;
  if (item instanceof ArrayItem) return flatten(item).every(isDeemedEmpty);
  if (!(item instanceof TreeNode)) return isAtomic(item) && stringOf(item) === "";
  const { tree, index, kind } = item;
  return kind <= NodeKind.Element ? tree.contentStart(index) === tree.ends[index] : item.value === "";
}

/** Whether an item leaves a sequence empty in the eyes of `xsl:on-empty`. */
export function isVacuous(item: Item): boolean {
  if (item instanceof ArrayItem) return flatten(item).every(isVacuous);
  if (item instanceof TreeNode)
    return (item.kind === NodeKind.Text || item.kind === NodeKind.Root) && isDeemedEmpty(item);
  return isAtomic(item) && stringOf(item) === "";
}
