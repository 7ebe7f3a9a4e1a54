/**
 * From many nodes, most axes cover the same ground again and again, which takes quadratic time. These functions pick
 * the nodes that are enough to start from. Each takes its nodes in document order.
 */
import { TreeNode } from "../../tree/node.ts";
import type { Axis } from "../syntax/ast.ts";
import { followingStart, isChild, type SearchAxis } from "./axes.ts";

type Nodes = readonly TreeNode[];

export interface Origins {
  select(nodes: Nodes): Nodes;
  /** The axis to take from each of them, if it is another. */
  readonly axis?: Axis;
}

/** Drops the nodes that are descendants of others. */
function outermost(nodes: Nodes): Nodes {
  let top: TreeNode | undefined;
  return nodes.filter((node) => {
    const { tree, index } = node;
    if (tree === top?.tree && index < tree.ends[top.index]) return !isChild(tree, index);
    if (index < tree.size) top = node;
    return true;
  });
}

function firstOfEachParent(nodes: Nodes): Nodes {
  const parents = new Set<number>();
  return nodes.filter(({ tree, index }, i) => {
    if (i > 0 && nodes[i - 1].tree !== tree) parents.clear();
    if (!isChild(tree, index) || parents.has(tree.parents[index])) return false;
    parents.add(tree.parents[index]);
    return true;
  });
}

/** In each tree, the node whose subtree ends first. */
function firstToEnd(nodes: Nodes): Nodes {
  const kept: TreeNode[] = [];
  for (const node of nodes) {
    const last = kept.at(-1);
    const { tree, index } = node;
    if (last?.tree !== tree) kept.push(node);
    else if (followingStart(tree, index) < followingStart(tree, last.index)) kept[kept.length - 1] = node;
  }
  return kept;
}

/** The nodes and all their ancestors, each once, in no order. */
function withAncestors(nodes: Nodes): Nodes {
  const all: TreeNode[] = [];
  const seen = new Set<number>();
  for (const { tree, index } of nodes) {
    if (tree !== all.at(-1)?.tree) seen.clear();
    for (let at = index; at >= 0 && !seen.has(at); at = tree.parents[at]) {
      seen.add(at);
      all.push(new TreeNode(tree, at));
    }
  }
  return all;
}

export const AXIS_ORIGINS: Readonly<Partial<Record<SearchAxis, Origins>>> = {
  descendant: { select: outermost },
  "descendant-or-self": { select: outermost },
  ancestor: { select: withAncestors, axis: "parent" },
  "ancestor-or-self": { select: withAncestors, axis: "self" },
  "following-sibling": { select: firstOfEachParent },
  "preceding-sibling": { select: (nodes) => firstOfEachParent(nodes.toReversed()) },
  following: { select: firstToEnd },
  preceding: { select: (nodes) => nodes.filter(({ tree }, i) => nodes[i + 1]?.tree !== tree) },
};
