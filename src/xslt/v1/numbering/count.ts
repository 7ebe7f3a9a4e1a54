/** The numbers that `xsl:number` gives a node (7.7). */
import { TreeNode } from "../../../tree/node.ts";
import { NodeKind, type Tree } from "../../../tree/tree.ts";
import { previousSibling } from "../../../xpath/runtime/axes.ts";
import type { Accept } from "../../../xpath/v1/axes.ts";
import type { DynamicContext } from "../../../xpath/v1/context.ts";
import { countBack, type KnownNumbers } from "../../runtime/counting.ts";
import type { Level } from "../instructions.ts";
import { asking } from "../run/questions.ts";
import type { Task } from "../template.ts";

function knownNumbers(run: DynamicContext, site: object | undefined, tree: Tree): KnownNumbers {
  if (site === undefined) return new Map();
  const byTree = (run.memo.get(site) as WeakMap<Tree, KnownNumbers> | undefined) ?? new WeakMap<Tree, KnownNumbers>();
  const known = byTree.get(tree) ?? new Map();
  run.memo.set(site, byTree.set(tree, known));
  return known;
}

/** `site` is undefined if the patterns depend on variables, so that nothing may be remembered. */
export function countNodes(
  run: DynamicContext,
  site: object | undefined,
  level: Level,
  { tree, index }: TreeNode,
  count: Accept | undefined,
  from: Accept | undefined,
): number[] {
  const known = knownNumbers(run, site, tree);
  const counts = (at: number): boolean =>
    count ? count(new TreeNode(tree, at)) : tree.codes[at] === tree.codes[index];
  const isStart = (at: number): boolean => from?.(new TreeNode(tree, at)) === true;
  if (level === "any") {
    const previous = (at: number): number => {
      if (isStart(at)) return -1;
      let before = at < tree.size ? at - 1 : tree.parents[at];
      while (before > 0 && tree.kind(before) === NodeKind.Attribute) before--;
      return before;
    };
    return [countBack(index, previous, counts, known)];
  }
  const numbers: number[] = [];
  for (let at = index; at >= 0 && !isStart(at); at = tree.parents[at]) {
    if (counts(at)) {
      numbers.push(countBack(at, (sibling) => previousSibling(tree, sibling), counts, known));
      if (level === "single") break;
    }
  }
  return numbers.reverse();
}

type Matching = (node: TreeNode) => Task<boolean>;

/** The same, for patterns that yield. */
export function countResumably(
  run: DynamicContext,
  level: Level,
  node: TreeNode,
  ...patterns: (Matching | undefined)[]
): Task<number[]> {
  return asking(
    (ask) => {
      const [count, from] = patterns.map((matching) => matching && ((other: TreeNode) => ask(() => matching(other))));
      return countNodes(run, undefined, level, node, count, from);
    },
    (question: () => Task<boolean>) => question(),
  );
}
