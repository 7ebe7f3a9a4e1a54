/** What generated code does with node-sets. A node-set is an array in document order that nothing changes. */
import { compareOrder, TreeNode } from "../tree/node.ts";

export type NodeSet = readonly TreeNode[];

export const NO_NODES: NodeSet = [];

export function rootOf({ tree }: TreeNode): TreeNode {
  return new TreeNode(tree, tree.top);
}

/** Sorts a fresh array into a node-set. It is usually in order already. */
export function inDocumentOrder(nodes: TreeNode[]): NodeSet {
  let i = 1;
  while (i < nodes.length && compareOrder(nodes[i - 1], nodes[i]) < 0) i++;
  if (i >= nodes.length) return nodes;
  return nodes.sort(compareOrder).filter((node, at) => at === 0 || !node.is(nodes[at - 1]));
}

function merge(a: NodeSet, b: NodeSet): NodeSet {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  const merged: TreeNode[] = [];
  let i = 0;
  let j = 0;
  while (i < a.length && j < b.length) {
    const order = compareOrder(a[i], b[j]);
    merged.push(order <= 0 ? a[i++] : b[j]);
    if (order >= 0) j++;
  }
  while (i < a.length) merged.push(a[i++]);
  while (j < b.length) merged.push(b[j++]);
  return merged;
}

export function union(sets: readonly NodeSet[]): NodeSet {
  return sets.length > 8 ? inDocumentOrder(sets.flat()) : sets.reduce(merge);
}

export function includesNode(nodes: NodeSet, node: TreeNode): boolean {
  for (let low = 0, high = nodes.length - 1; low <= high; ) {
    const middle = (low + high) >> 1;
    const order = compareOrder(nodes[middle], node);
    if (order === 0) return true;
    if (order < 0) low = middle + 1;
    else high = middle - 1;
  }
  return false;
}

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
