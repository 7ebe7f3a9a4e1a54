/** What generated code does with node-sets. A node-set is an array in document order that nothing changes. */
import type { TreeNode } from "../../tree/node.ts";
import type { NodeSet } from "../runtime/node-sets.ts";

export { includesNode, inDocumentOrder, type NodeSet, rootOf, union } from "../runtime/node-sets.ts";

export const NO_NODES: NodeSet = [];

/** All that `select` gives for each node, in a fresh array. */
export function fromEach(nodes: NodeSet, select: (node: TreeNode) => NodeSet): TreeNode[] {
  const found: TreeNode[] = [];
  for (let i = 0; i < nodes.length; i++) {
    const selected = select(nodes[i]);
    for (let j = 0; j < selected.length; j++) found.push(selected[j]);
  }
  return found;
}

export function filter<T>(items: readonly T[], keeps: (item: T, position: number, size: number) => boolean): T[] {
  const kept: T[] = [];
  for (let i = 0; i < items.length; i++) {
    if (keeps(items[i], i + 1, items.length)) kept.push(items[i]);
  }
  return kept;
}

export function itemAt<T>(items: readonly T[], position: number): T[] {
  return Number.isInteger(position) && position >= 1 && position <= items.length ? [items[position - 1]] : [];
}

/** For a predicate that is the same for every item: a position, or a verdict on them all. */
export function filterOnce<T>(items: readonly T[], predicate: (size: number) => number | boolean): readonly T[] {
  if (items.length === 0) return items;
  const value = predicate(items.length);
  return typeof value === "number" ? itemAt(items, value) : value ? items : [];
}

export function attributeValue({ tree, index }: TreeNode, code: number): string | undefined {
  const attribute = tree.attribute(index, code);
  return attribute < 0 ? undefined : tree.stringValue(attribute);
}

export function hasAttribute({ tree, index }: TreeNode, code: number): boolean {
  return tree.attribute(index, code) >= 0;
}

/** Compares in UTF-8, which saves making a string. */
export function attributeEquals({ tree, index }: TreeNode, code: number, value: Uint8Array): boolean {
  const attribute = tree.attribute(index, code);
  if (attribute < 0) return false;
  const start = tree.offsets[attribute];
  const { length } = value;
  if (tree.offsets[attribute + 1] - start !== length) return false;
  const { bytes } = tree.text;
  for (let i = 0; i < length; i++) {
    if (bytes[start + i] !== value[i]) return false;
  }
  return true;
}
