/** Node-sets. A node-set is an array of distinct nodes in document order. */
import { compareOrder, TreeNode } from "../../tree/node.ts";

export type NodeSet = readonly TreeNode[];

export const NO_NODES: NodeSet = [];

export function rootOf({ tree }: TreeNode): TreeNode {
  return new TreeNode(tree, tree.top);
}

/** Nodes are usually in order already, and then they come back as they are. */
export function inDocumentOrder(nodes: readonly TreeNode[]): NodeSet {
  let i = 1;
  while (i < nodes.length && compareOrder(nodes[i - 1], nodes[i]) < 0) i++;
  if (i >= nodes.length) return nodes;
  const sorted = nodes.toSorted(compareOrder);
  return sorted.filter((node, at) => at === 0 || !node.is(sorted[at - 1]));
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

/** Merging more sets than this one after another costs more than sorting them together. */
const MOST_MERGED = 8;

export function union(sets: readonly NodeSet[]): NodeSet {
  return sets.length > MOST_MERGED ? inDocumentOrder(sets.flat()) : sets.reduce(merge);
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
