/**
 * Paths such as `a/b/@c`, whose steps only go to children or lastly to attributes, and have no predicates. They are
 * most of what stylesheets and rules are made of, so one search serves them all and they need no loops of their own.
 */
import { TreeNode } from "../../tree/node.ts";
import { NodeCode, NodeKind, type Tree } from "../../tree/tree.ts";
import type { CodeTest } from "./code-tests.ts";

/** The test of each step. One for attributes stands for the attribute axis. */
export type ChildPath = readonly CodeTest[];

/** Searches on from `from`, which is at the depth of `path[level]` below `origin`, inside `parent`. */
function search(
  tree: Tree,
  origin: number,
  path: ChildPath,
  startLevel: number,
  startParent: number,
  from: number,
): number {
  const { codes, ends, parents } = tree;
  let level = startLevel;
  let parent = startParent;
  let at = from;
  for (;;) {
    const { mask, code } = path[level];
    const end = ends[parent];
    const wantsAttribute = (code & NodeCode.KindMask) === NodeKind.Attribute;
    // An element's attributes stand before its children, as if they were its first children.
    while (at < end && !((codes[at] & mask) === code && wantsAttribute === isAttribute(codes[at]))) {
      at = wantsAttribute && !isAttribute(codes[at]) ? end : ends[at];
    }
    if (at < end) {
      if (level === path.length - 1) return at;
      level++;
      parent = at++;
    } else {
      if (parent === origin) return -1;
      level--;
      at = end;
      parent = parents[parent];
    }
  }
}

function isAttribute(code: number): boolean {
  return (code & NodeCode.KindMask) === NodeKind.Attribute;
}

/** The index of the first node that the path selects from `origin`, or -1. */
export function firstOnPath(tree: Tree, origin: number, path: ChildPath): number {
  return search(tree, origin, path, 0, origin, origin + 1);
}

/** The index of the next after `at`, or -1. */
export function nextOnPath(tree: Tree, origin: number, path: ChildPath, at: number): number {
  return search(tree, origin, path, path.length - 1, tree.parents[at], tree.ends[at]);
}

export function nodesOnPath(tree: Tree, origin: number, path: ChildPath): TreeNode[] {
  const nodes: TreeNode[] = [];
  for (let at = firstOnPath(tree, origin, path); at >= 0; at = nextOnPath(tree, origin, path, at))
    nodes.push(new TreeNode(tree, at));
  return nodes;
}
