/** The thirteen axes (XPath 2.2), as loops over a tree's columns. */
import { TreeNode } from "../tree/node.ts";
import { Code, NodeKind, type Tree } from "../tree/tree.ts";
import type { Axis } from "./ast.ts";

export type Accept = (node: TreeNode) => boolean;

/**
 * Adds to `found`, in the axis's own order, the nodes whose code under `mask` is `code` and which `accept` takes. It
 * stops once `found` has `limit` nodes, where 0 means never, and returns `found`.
 */
export type Walk = (
  from: TreeNode,
  mask: number,
  code: number,
  found: TreeNode[],
  limit: number,
  accept?: Accept,
) => TreeNode[];

/** Returns whether the walk is over. */
function take(tree: Tree, index: number, found: TreeNode[], limit: number, accept: Accept | undefined): boolean {
  const node = new TreeNode(tree, index);
  return (accept === undefined || accept(node)) && found.push(node) === limit;
}

function isAttribute(code: number): boolean {
  return (code & Code.KindMask) === NodeKind.Attribute;
}

function isChild(tree: Tree, index: number): boolean {
  return index > tree.top && index < tree.size && !isAttribute(tree.codes[index]);
}

const self: Walk = (from, mask, code, found, _limit, accept) => {
  if ((from.tree.codes[from.index] & mask) === code && (accept === undefined || accept(from))) found.push(from);
  return found;
};

const child: Walk = ({ tree, index }, mask, code, found, limit, accept) => {
  const { codes, ends } = tree;
  for (let at = tree.contentStart(index), end = ends[index]; at < end; at = ends[at]) {
    if ((codes[at] & mask) === code && take(tree, at, found, limit, accept)) break;
  }
  return found;
};

const attribute: Walk = ({ tree, index }, mask, code, found, limit, accept) => {
  const { codes } = tree;
  for (let at = index + 1, end = tree.ends[index]; at < end && isAttribute(codes[at]); at++) {
    if ((codes[at] & mask) === code && take(tree, at, found, limit, accept)) break;
  }
  return found;
};

const namespace: Walk = ({ tree, index }, mask, code, found, limit, accept) => {
  if (tree.kind(index) !== NodeKind.Element) return found;
  const [first, end] = tree.namespaceNodes(index);
  for (let at = first; at < end; at++) {
    if ((tree.codes[at] & mask) === code && take(tree, at, found, limit, accept)) break;
  }
  return found;
};

const descendant: Walk = ({ tree, index }, mask, code, found, limit, accept) => {
  const { codes } = tree;
  for (let at = index + 1, end = tree.ends[index]; at < end; at++) {
    if ((codes[at] & mask) === code && !isAttribute(codes[at]) && take(tree, at, found, limit, accept)) break;
  }
  return found;
};

const parent: Walk = ({ tree, index }, mask, code, found, limit, accept) => {
  const at = tree.parents[index];
  if (at >= 0 && (tree.codes[at] & mask) === code) take(tree, at, found, limit, accept);
  return found;
};

const ancestor: Walk = ({ tree, index }, mask, code, found, limit, accept) => {
  const { codes, parents } = tree;
  for (let at = parents[index]; at >= 0; at = parents[at]) {
    if ((codes[at] & mask) === code && take(tree, at, found, limit, accept)) break;
  }
  return found;
};

const followingSibling: Walk = ({ tree, index }, mask, code, found, limit, accept) => {
  if (!isChild(tree, index)) return found;
  const { codes, ends } = tree;
  for (let at = ends[index], end = ends[tree.parents[index]]; at < end; at = ends[at]) {
    if ((codes[at] & mask) === code && take(tree, at, found, limit, accept)) break;
  }
  return found;
};

/** The sibling before a node, or -1. */
export function previousSibling(tree: Tree, index: number): number {
  if (!isChild(tree, index)) return -1;
  const { parents } = tree;
  const above = parents[index];
  let at = index - 1;
  while (at > above && parents[at] !== above) at = parents[at];
  return at === above || isAttribute(tree.codes[at]) ? -1 : at;
}

const precedingSibling: Walk = ({ tree, index }, mask, code, found, limit, accept) => {
  const { codes } = tree;
  for (let at = previousSibling(tree, index); at >= 0; at = previousSibling(tree, at)) {
    if ((codes[at] & mask) === code && take(tree, at, found, limit, accept)) break;
  }
  return found;
};

function followingStart({ tree, index }: TreeNode): number {
  return index < tree.size ? tree.ends[index] : tree.parents[index] + 1;
}

const following: Walk = (from, mask, code, found, limit, accept) => {
  const { tree } = from;
  const { codes, size } = tree;
  for (let at = followingStart(from); at < size; at++) {
    if ((codes[at] & mask) === code && !isAttribute(codes[at]) && take(tree, at, found, limit, accept)) break;
  }
  return found;
};

const preceding: Walk = ({ tree, index }, mask, code, found, limit, accept) => {
  const { codes, ends } = tree;
  const start = index < tree.size ? index : tree.parents[index];
  for (let at = start - 1; at > 0; at--) {
    if ((codes[at] & mask) !== code || ends[at] > start || isAttribute(codes[at])) continue;
    if (take(tree, at, found, limit, accept)) break;
  }
  return found;
};

function orSelf(walk: Walk): Walk {
  return (from, mask, code, found, limit, accept) => {
    self(from, mask, code, found, limit, accept);
    return limit > 0 && found.length === limit ? found : walk(from, mask, code, found, limit, accept);
  };
}

type Cover = (nodes: readonly TreeNode[]) => readonly TreeNode[];

/** Drops the nodes that are descendants of others. */
const outermost: Cover = (nodes) => {
  let top: TreeNode | undefined;
  return nodes.filter((node) => {
    const { tree, index } = node;
    if (tree === top?.tree && index < tree.ends[top.index]) return !isChild(tree, index);
    if (index < tree.size) top = node;
    return true;
  });
};

const firstOfEachParent: Cover = (nodes) => {
  const seen = new Set<number>();
  return nodes.filter(({ tree, index }, i) => {
    if (i > 0 && nodes[i - 1].tree !== tree) seen.clear();
    return isChild(tree, index) && seen.size < seen.add(tree.parents[index]).size;
  });
};

const firstToEnd: Cover = (nodes) => {
  const kept: TreeNode[] = [];
  for (const node of nodes) {
    const last = kept.at(-1);
    if (last?.tree !== node.tree) kept.push(node);
    else if (followingStart(node) < followingStart(last)) kept[kept.length - 1] = node;
  }
  return kept;
};

/** The nodes and all their ancestors, each once, in no order. */
const withAncestors: Cover = (nodes) => {
  const all: TreeNode[] = [];
  const seen = new Set<number>();
  for (const { tree, index } of nodes) {
    if (tree !== all.at(-1)?.tree) seen.clear();
    for (let at = index; at >= 0 && seen.size < seen.add(at).size; at = tree.parents[at])
      all.push(new TreeNode(tree, at));
  }
  return all;
};

export interface AxisDefinition {
  readonly walk: Walk;
  readonly isReverse?: boolean;
  /**
   * How to take the axis from a whole node-set without covering the same ground again and again, which would be
   * quadratic: the nodes to start from, and the walk to take from each if it is another.
   */
  readonly cover?: Cover;
  readonly coverWalk?: Walk;
}

export const AXES: Readonly<Record<Axis, AxisDefinition>> = {
  self: { walk: self },
  child: { walk: child },
  attribute: { walk: attribute },
  namespace: { walk: namespace },
  parent: { walk: parent },
  descendant: { walk: descendant, cover: outermost },
  "descendant-or-self": { walk: orSelf(descendant), cover: outermost },
  ancestor: { walk: ancestor, isReverse: true, cover: withAncestors, coverWalk: parent },
  "ancestor-or-self": { walk: orSelf(ancestor), isReverse: true, cover: withAncestors, coverWalk: self },
  "following-sibling": { walk: followingSibling, cover: firstOfEachParent },
  "preceding-sibling": {
    walk: precedingSibling,
    isReverse: true,
    cover: (nodes) => firstOfEachParent(nodes.toReversed()),
  },
  following: { walk: following, cover: firstToEnd },
  preceding: {
    walk: preceding,
    isReverse: true,
    cover: (nodes) => nodes.filter(({ tree }, i) => nodes[i + 1]?.tree !== tree),
  },
};

/** Takes an axis from each of `nodes`. The result may be out of order and hold repeats. */
export function walkAll(
  nodes: readonly TreeNode[],
  axis: AxisDefinition,
  mask: number,
  code: number,
  limit: number,
  accept?: Accept,
): TreeNode[] {
  const cover = nodes.length > 1 ? axis.cover : undefined;
  const starts = cover === undefined ? nodes : cover(nodes);
  const walk = cover === undefined ? axis.walk : (axis.coverWalk ?? axis.walk);
  const found: TreeNode[] = [];
  for (let i = 0; i < starts.length && (limit === 0 || found.length < limit); i++)
    walk(starts[i], mask, code, found, limit, accept);
  return found;
}
