/** The thirteen axes (XPath 2.2), as loops over a tree's columns. */
import { TreeNode } from "../../tree/node.ts";
import { NodeCode, NodeKind, type Tree } from "../../tree/tree.ts";
import { followingStart, isChild, previousSibling } from "../runtime/axes.ts";
import { AXIS_ORIGINS, type Origins } from "../runtime/axis-origins.ts";
import type { Axis } from "../syntax/ast.ts";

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
  return (code & NodeCode.KindMask) === NodeKind.Attribute;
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

const precedingSibling: Walk = ({ tree, index }, mask, code, found, limit, accept) => {
  const { codes } = tree;
  for (let at = previousSibling(tree, index); at >= 0; at = previousSibling(tree, at)) {
    if ((codes[at] & mask) === code && take(tree, at, found, limit, accept)) break;
  }
  return found;
};

const following: Walk = (from, mask, code, found, limit, accept) => {
  const { tree } = from;
  const { codes, size } = tree;
  for (let at = followingStart(tree, from.index); at < size; at++) {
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

export interface AxisDefinition {
  readonly walk: Walk;
  readonly isReverse?: boolean;
  readonly origins?: Origins | undefined;
}

export const AXES: Readonly<Record<Axis, AxisDefinition>> = {
  self: { walk: self },
  child: { walk: child },
  attribute: { walk: attribute },
  namespace: { walk: namespace },
  parent: { walk: parent },
  descendant: { walk: descendant, origins: AXIS_ORIGINS.descendant },
  "descendant-or-self": { walk: orSelf(descendant), origins: AXIS_ORIGINS["descendant-or-self"] },
  ancestor: { walk: ancestor, isReverse: true, origins: AXIS_ORIGINS.ancestor },
  "ancestor-or-self": { walk: orSelf(ancestor), isReverse: true, origins: AXIS_ORIGINS["ancestor-or-self"] },
  "following-sibling": { walk: followingSibling, origins: AXIS_ORIGINS["following-sibling"] },
  "preceding-sibling": { walk: precedingSibling, isReverse: true, origins: AXIS_ORIGINS["preceding-sibling"] },
  following: { walk: following, origins: AXIS_ORIGINS.following },
  preceding: { walk: preceding, isReverse: true, origins: AXIS_ORIGINS.preceding },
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
  const origins = nodes.length > 1 ? axis.origins : undefined;
  const starts = origins?.select(nodes) ?? nodes;
  const { walk } = origins?.axis === undefined ? axis : AXES[origins.axis];
  const found: TreeNode[] = [];
  for (let i = 0; i < starts.length && (limit === 0 || found.length < limit); i++)
    walk(starts[i], mask, code, found, limit, accept);
  return found;
}
