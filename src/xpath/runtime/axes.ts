/**
 * The thirteen axes, as steps over a tree's columns. `first` gives the index of the first node on an axis whose code
 * under `mask` is `code`, and `next` gives the one after `at`. Both give -1 when there is none.
 */
import type { CodeIndex } from "../../tree/code-index.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeCode, NodeKind, type Tree } from "../../tree/tree.ts";
import type { Axis } from "../syntax/ast.ts";
import { ALL_BITS } from "./code-tests.ts";

export interface AxisSteps {
  first(tree: Tree, origin: number, mask: number, code: number): number;
  next(tree: Tree, origin: number, mask: number, code: number, at: number): number;
  /** Whether its order is the reverse of document order. */
  readonly isReverse: boolean;
}

function isAttribute(code: number): boolean {
  return (code & NodeCode.KindMask) === NodeKind.Attribute;
}

/** Whether a node is the child of another, which an attribute or a namespace node is not. */
export function isChild(tree: Tree, index: number): boolean {
  return index > tree.top && index < tree.size && !isAttribute(tree.codes[index]);
}

/** The sibling before a node, or -1. */
export function previousSibling(tree: Tree, index: number): number {
  if (!isChild(tree, index)) return -1;
  const { parents } = tree;
  const parent = parents[index];
  let at = index - 1;
  while (at > parent && parents[at] !== parent) at = parents[at];
  return at === parent || isAttribute(tree.codes[at]) ? -1 : at;
}

/** Searches the siblings from `from` up to `end`. */
function findSibling({ codes, ends }: Tree, from: number, end: number, mask: number, code: number): number {
  for (let at = from; at < end; at = ends[at]) {
    if ((codes[at] & mask) === code && !isAttribute(codes[at])) return at;
  }
  return -1;
}

/** Searches all the nodes from `from` up to `end`, but for attributes. */
function findForwards({ codes }: Tree, from: number, end: number, mask: number, code: number): number {
  for (let at = from; at < end; at++) {
    if ((codes[at] & mask) === code && !isAttribute(codes[at])) return at;
  }
  return -1;
}

function none(): number {
  return -1;
}

function self(tree: Tree, origin: number, mask: number, code: number): number {
  return (tree.codes[origin] & mask) === code ? origin : -1;
}

export function firstChild(tree: Tree, origin: number, mask: number, code: number): number {
  return findSibling(tree, origin + 1, tree.ends[origin], mask, code);
}

export function nextChild(tree: Tree, origin: number, mask: number, code: number, at: number): number {
  return findSibling(tree, tree.ends[at], tree.ends[origin], mask, code);
}

function firstAttribute(tree: Tree, origin: number, mask: number, code: number): number {
  return nextAttribute(tree, origin, mask, code, origin);
}

function nextAttribute({ codes, ends }: Tree, origin: number, mask: number, code: number, after: number): number {
  for (let at = after + 1, end = ends[origin]; at < end && isAttribute(codes[at]); at++) {
    if ((codes[at] & mask) === code) return at;
  }
  return -1;
}

function firstNamespace(tree: Tree, origin: number, mask: number, code: number): number {
  if (tree.kind(origin) !== NodeKind.Element) return -1;
  return nextNamespace(tree, origin, mask, code, tree.namespaceNodes(origin)[0] - 1);
}

function nextNamespace(tree: Tree, origin: number, mask: number, code: number, after: number): number {
  return findForwards(tree, after + 1, tree.namespaceNodes(origin)[1], mask, code);
}

/** The next node before `end` with the code of `at`, in a tree that has an index. */
function nextNamesake({ next }: CodeIndex, at: number, end: number): number {
  return next[at] < end ? next[at] : -1;
}

/** Whether a test is for elements or for attributes of one name. */
function isNameTest(mask: number, code: number, kind: NodeKind): boolean {
  return mask === ALL_BITS && (code & NodeCode.KindMask) === kind;
}

function firstDescendant(tree: Tree, origin: number, mask: number, code: number): number {
  if (origin === 0 && isNameTest(mask, code, NodeKind.Element)) return tree.firstNamed(code);
  return findForwards(tree, origin + 1, tree.ends[origin], mask, code);
}

function nextDescendant(tree: Tree, origin: number, mask: number, code: number, at: number): number {
  const end = tree.ends[origin];
  if (tree.codeIndex !== undefined && isNameTest(mask, code, NodeKind.Element))
    return nextNamesake(tree.codeIndex, at, end);
  return findForwards(tree, at + 1, end, mask, code);
}

function findAttributeForwards({ codes }: Tree, from: number, end: number, mask: number, code: number): number {
  for (let at = from; at < end; at++) {
    if ((codes[at] & mask) === code && isAttribute(codes[at])) return at;
  }
  return -1;
}

function firstDescendantAttribute(tree: Tree, origin: number, mask: number, code: number): number {
  if (origin === 0 && isNameTest(mask, code, NodeKind.Attribute)) return tree.firstNamed(code);
  return findAttributeForwards(tree, origin + 1, tree.ends[origin], mask, code);
}

function nextDescendantAttribute(tree: Tree, origin: number, mask: number, code: number, at: number): number {
  const end = tree.ends[origin];
  if (mask === ALL_BITS && tree.codeIndex !== undefined) return nextNamesake(tree.codeIndex, at, end);
  return findAttributeForwards(tree, at + 1, end, mask, code);
}

function selfOrDescendant(tree: Tree, origin: number, mask: number, code: number): number {
  return (tree.codes[origin] & mask) === code ? origin : firstDescendant(tree, origin, mask, code);
}

function parent(tree: Tree, origin: number, mask: number, code: number): number {
  const at = tree.parents[origin];
  return at < 0 ? -1 : self(tree, at, mask, code);
}

function firstAncestor(tree: Tree, origin: number, mask: number, code: number): number {
  return selfOrAncestor(tree, tree.parents[origin], mask, code);
}

function nextAncestor(tree: Tree, _origin: number, mask: number, code: number, at: number): number {
  return selfOrAncestor(tree, tree.parents[at], mask, code);
}

function selfOrAncestor({ codes, parents }: Tree, origin: number, mask: number, code: number): number {
  let at = origin;
  while (at >= 0 && (codes[at] & mask) !== code) at = parents[at];
  return at;
}

function firstFollowingSibling(tree: Tree, origin: number, mask: number, code: number): number {
  return isChild(tree, origin) ? nextFollowingSibling(tree, origin, mask, code, origin) : -1;
}

function nextFollowingSibling(tree: Tree, origin: number, mask: number, code: number, at: number): number {
  return findSibling(tree, tree.ends[at], tree.ends[tree.parents[origin]], mask, code);
}

function firstPrecedingSibling(tree: Tree, origin: number, mask: number, code: number): number {
  let at = previousSibling(tree, origin);
  while (at >= 0 && (tree.codes[at] & mask) !== code) at = previousSibling(tree, at);
  return at;
}

function nextPrecedingSibling(tree: Tree, _origin: number, mask: number, code: number, at: number): number {
  return firstPrecedingSibling(tree, at, mask, code);
}

/** Namespace nodes are stored after all others, so they take their place from their parent. */
export function followingStart(tree: Tree, origin: number): number {
  if (origin < tree.size) return tree.ends[origin];
  return tree.parents[origin] < 0 ? tree.size : tree.parents[origin] + 1;
}

function firstFollowing(tree: Tree, origin: number, mask: number, code: number): number {
  return findForwards(tree, followingStart(tree, origin), tree.size, mask, code);
}

function nextFollowing(tree: Tree, _origin: number, mask: number, code: number, at: number): number {
  return findForwards(tree, at + 1, tree.size, mask, code);
}

function firstPreceding(tree: Tree, origin: number, mask: number, code: number): number {
  return nextPreceding(tree, origin, mask, code, tree.size);
}

function nextPreceding(tree: Tree, origin: number, mask: number, code: number, before: number): number {
  const { codes, ends, top } = tree;
  const start = origin < tree.size ? origin : tree.parents[origin];
  for (let at = Math.min(start, before) - 1; at > top; at--) {
    const isAncestor = ends[at] > start;
    if ((codes[at] & mask) === code && !isAncestor && !isAttribute(codes[at])) return at;
  }
  return -1;
}

/** XPath's axes, and one for the attributes of a node and of all its descendants, which is what `//@a` selects. */
export type SearchAxis = Axis | "descendant-attribute";

export const AXES: Readonly<Record<SearchAxis, AxisSteps>> = {
  "descendant-attribute": { first: firstDescendantAttribute, next: nextDescendantAttribute, isReverse: false },
  self: { first: self, next: none, isReverse: false },
  child: { first: firstChild, next: nextChild, isReverse: false },
  attribute: { first: firstAttribute, next: nextAttribute, isReverse: false },
  namespace: { first: firstNamespace, next: nextNamespace, isReverse: false },
  descendant: { first: firstDescendant, next: nextDescendant, isReverse: false },
  "descendant-or-self": { first: selfOrDescendant, next: nextDescendant, isReverse: false },
  "following-sibling": { first: firstFollowingSibling, next: nextFollowingSibling, isReverse: false },
  following: { first: firstFollowing, next: nextFollowing, isReverse: false },
  parent: { first: parent, next: none, isReverse: true },
  ancestor: { first: firstAncestor, next: nextAncestor, isReverse: true },
  "ancestor-or-self": { first: selfOrAncestor, next: nextAncestor, isReverse: true },
  "preceding-sibling": { first: firstPrecedingSibling, next: nextPrecedingSibling, isReverse: true },
  preceding: { first: firstPreceding, next: nextPreceding, isReverse: true },
};

/** The children of a node that pass a test. */
export function childNodes(tree: Tree, origin: number, mask: number, code: number): TreeNode[] {
  const nodes: TreeNode[] = [];
  for (let at = firstChild(tree, origin, mask, code); at >= 0; at = nextChild(tree, origin, mask, code, at))
    nodes.push(new TreeNode(tree, at));
  return nodes;
}

/** The nodes on an axis that pass a test, in the axis's own order. */
export function nodesOnAxis(axis: AxisSteps, tree: Tree, origin: number, mask: number, code: number): TreeNode[] {
  const nodes: TreeNode[] = [];
  for (let at = axis.first(tree, origin, mask, code); at >= 0; at = axis.next(tree, origin, mask, code, at))
    nodes.push(new TreeNode(tree, at));
  return nodes;
}
