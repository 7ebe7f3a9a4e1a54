/** The path from the root to a node, as `fn:path` writes it. */
import type { TreeNode } from "../../tree/node.ts";
import { NodeKind, type Tree } from "../../tree/tree.ts";

const positions = new WeakMap<Tree, Int32Array>();

/** Among the siblings of its kind and name. They are all numbered at once, so many paths take linear time. */
function positionOf(tree: Tree, index: number): number {
  const known = positions.get(tree) ?? new Int32Array(tree.size);
  positions.set(tree, known);
  if (known[index] === 0) {
    const parent = tree.parents[index];
    const counts = new Map<number, number>();
    for (let at = tree.contentStart(parent); at < tree.ends[parent]; at = tree.ends[at]) {
      known[at] = (counts.get(tree.codes[at]) ?? 0) + 1;
      counts.set(tree.codes[at], known[at]);
    }
  }
  return known[index];
}

function stepTo(tree: Tree, index: number): string {
  const { uri = "", local = "" } = tree.name(index) ?? {};
  switch (tree.kind(index)) {
    case NodeKind.Attribute:
      return uri === "" ? `@${local}` : `@Q{${uri}}${local}`;
    case NodeKind.Namespace:
      return `namespace::${local || '*[Q{http://www.w3.org/2005/xpath-functions}local-name()=""]'}`;
    case NodeKind.Element:
      return `Q{${uri}}${local}[${positionOf(tree, index)}]`;
    case NodeKind.Instruction:
      return `processing-instruction(${local})[${positionOf(tree, index)}]`;
    default:
      return `${tree.kind(index) === NodeKind.Text ? "text" : "comment"}()[${positionOf(tree, index)}]`;
  }
}

export function pathTo({ tree, index }: TreeNode): string {
  const steps: string[] = [];
  for (let at = index; at > tree.top; at = tree.parents[at]) steps.push(stepTo(tree, at));
  if (tree.top > 0) return ["Q{http://www.w3.org/2005/xpath-functions}root()", ...steps.reverse()].join("/");
  return `/${steps.reverse().join("/")}`;
}
