/** The position and size that a predicate in a pattern sees. They are counted once for all the children of a parent. */
import type { TreeNode } from "../../tree/node.ts";
import { isChild } from "../../xpath/runtime/axes.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import { isNodeOfType } from "../../xpath/runtime/type-matching.ts";
import type { NodeType } from "../../xpath/types/sequence-types.ts";

export interface Place {
  readonly position: number;
  readonly size: number;
}

/** The place of a node among its siblings that pass `test`. */
export function placeAmongSiblings(context: DynamicContext, { tree, index }: TreeNode, test: NodeType): Place {
  if (!isChild(tree, index)) return { position: 1, size: 1 };
  const places = context.remember(test, tree, () => new Map<number, Place>());
  if (!places.has(index)) {
    const parent = tree.parents[index];
    const siblings: number[] = [];
    for (let at = tree.contentStart(parent); at < tree.ends[parent]; at = tree.ends[at]) {
      if (isNodeOfType(tree, at, test)) siblings.push(at);
    }
    for (const [i, at] of siblings.entries()) places.set(at, { position: i + 1, size: siblings.length });
  }
  return places.get(index) as Place;
}
