/** What generated code needs for the focus, paths and predicates. */
import { TreeNode } from "../../tree/node.ts";
import { NodeKind, type Tree } from "../../tree/tree.ts";
import { predicateMeaning } from "./atomization.ts";
import { childNodes, firstChild, nextChild } from "./axes.ts";
import { type ChildPath, firstOnPath, nextOnPath, nodesOnPath } from "./child-paths.ts";
import { convertToText, type RequiredType } from "./conversion.ts";
import { describe } from "./describe.ts";
import { fail } from "./errors.ts";
import { inDocumentOrder } from "./node-sets.ts";
import { type Item, type Items, itemAt, type Sequence } from "./sequences.ts";

export function requireContextItem(item: Item | undefined): Item {
  return item ?? fail("XPDY0002", "this expression needs a context item, and there is none");
}

export function requireContextNode(item: Item | undefined): TreeNode {
  if (item instanceof TreeNode) return item;
  return fail("XPTY0020", `a step needs a node, and the context item is ${describe(requireContextItem(item))}`);
}

/** A path that begins with "/" starts at a document node. */
export function requireDocument(tree: Tree): void {
  if (tree.top !== 0) fail("XPDY0050", '"/" needs a node that is in a document');
}

/** The result of a path whose last step may give nodes or other items (XPath 3.1, 3.3.1.1). */
export function pathResult(items: Items): Items {
  const nodes = items.filter((item) => item instanceof TreeNode);
  if (nodes.length === items.length) return inDocumentOrder(nodes);
  return nodes.length === 0 ? items : fail("XPTY0018", "the last step of a path gives both nodes and other items");
}

/** The node that a search has found, if it has. */
export function foundNode(tree: Tree, index: number): TreeNode | undefined {
  return index < 0 ? undefined : new TreeNode(tree, index);
}

export function foundText(tree: Tree, index: number): string | undefined {
  return index < 0 ? undefined : tree.stringValue(index);
}

/** Children converted to a string. There is nearly always one, and then no list is made. */
export function textOfChild(
  tree: Tree,
  origin: number,
  mask: number,
  code: number,
  required: RequiredType,
): string | undefined {
  const first = firstChild(tree, origin, mask, code);
  const fits = first < 0 ? required.type.allowsEmpty : nextChild(tree, origin, mask, code, first) < 0;
  return fits ? foundText(tree, first) : convertToText(childNodes(tree, origin, mask, code), required);
}

/** The same for the nodes on a child path. */
export function textOnPath(tree: Tree, origin: number, path: ChildPath, required: RequiredType): string | undefined {
  const first = firstOnPath(tree, origin, path);
  const fits = first < 0 ? required.type.allowsEmpty : nextOnPath(tree, origin, path, first) < 0;
  return fits ? foundText(tree, first) : convertToText(nodesOnPath(tree, origin, path), required);
}

/** Applies a predicate that has the same value for every item. */
export function subscript(items: Sequence, predicate: Sequence): Sequence {
  const meaning = predicateMeaning(predicate);
  if (typeof meaning === "boolean") return meaning ? items : undefined;
  return Number.isInteger(meaning) ? itemAt(items, meaning - 1) : undefined;
}

/** Whether a node's string value is `text`. Where it can, it compares `bytes`, the same text in UTF-8. */
export function hasStringValue(tree: Tree, index: number, text: string, bytes: Uint8Array): boolean {
  let leaf = index;
  if (tree.kind(index) <= NodeKind.Element) {
    leaf = tree.contentStart(index);
    if (leaf + 1 !== tree.ends[index] || tree.codes[leaf] !== NodeKind.Text) return tree.stringValue(index) === text;
  }
  const start = tree.offsets[leaf];
  const { length } = bytes;
  if (tree.offsets[leaf + 1] - start !== length) return false;
  const stored = tree.text.bytes;
  for (let i = 0; i < length; i++) {
    if (stored[start + i] !== bytes[i]) return false;
  }
  return true;
}
