/** Patterns (XSLT 5.2): expressions of a restricted form, matched from the node upwards. */
import { TreeNode } from "../../tree/node.ts";
import { NodeCode, NodeKind, type Tree } from "../../tree/tree.ts";
import type { Call, Expression, Range, Step } from "../syntax/ast.ts";
import { type ExpressionText, Site } from "../syntax/expression-text.ts";
import { oneNode, Uses } from "./code.ts";
import type { DynamicContext } from "./context.ts";
import { filter, includesNode, type NodeSet } from "./node-sets.ts";
import { ANY_NODE, type Dialect, generatePredicates, generateStep, isInNamespace, Need, resolveTest } from "./paths.ts";

/** [2] LocationPathPattern */
export interface PathPattern {
  /** What the steps start from, if it is not just any node. */
  readonly anchor: "root" | Call | undefined;
  readonly steps: readonly Step[];
  /** Only a node whose code under `mask` is `code` can match. */
  readonly mask: number;
  readonly code: number;
  /** Whether every such node does. */
  readonly isPlain: boolean;
  /** XSLT 5.5 */
  readonly priority: number;
}

/** The alternatives of a pattern that was parsed as an expression. */
export function toPattern(expression: Expression, expressionText: ExpressionText): PathPattern[] {
  const refuse = (range: Range, message: string, label: string): never => {
    throw new Site(expressionText, range).staticFault({
      code: "xpath/not-a-pattern",
      message,
      label,
      rule: "XTSE0340",
    });
  };
  const anchorOf = (from: Expression): Call => {
    const isAnchor = from.kind === "call" && (from.name.text === "id" || from.name.text === "key");
    if (!isAnchor) return refuse(from, "a pattern cannot start with this", "expected a step, id() or key()");
    const computed = from.args.find((argument) => argument.kind !== "literal" || typeof argument.value !== "string");
    return computed ? refuse(computed, "a pattern cannot compute this argument", "expected a string literal") : from;
  };
  return (expression.kind === "union" ? expression.operands : [expression]).map((alternative) => {
    const { from, steps } = alternative.kind === "path" ? alternative : { from: alternative, steps: [] };
    const anchor = from === "context" ? undefined : from === "root" ? from : anchorOf(from);
    const stray = steps.find(({ axis, isDoubleSlash }) => !isDoubleSlash && axis !== "child" && axis !== "attribute");
    if (stray) refuse(stray, `a pattern cannot use the ${stray.axis} axis`, "expected a child or attribute step");
    const last = steps.at(-1);
    if (last === undefined)
      return { anchor, steps, mask: anchor === "root" ? -1 : 0, code: 0, isPlain: anchor === "root", priority: 0.5 };
    const { mask, code, uri } = resolveTest(last.test, expressionText);
    const isOneTest = anchor === undefined && steps.length === 1 && last.predicates.length === 0;
    const priority = !isOneTest ? 0.5 : mask === -1 ? 0 : uri === undefined ? -0.5 : -0.25;
    return { anchor, steps, mask, code, isPlain: isOneTest && uri === undefined && isTestEnough(last), priority };
  });
}

/** Whether every node that passes a step's test can be on its axis. */
function isTestEnough({ axis, test: { kind } }: Step): boolean {
  return kind !== undefined && (axis === "attribute") === (kind === NodeKind.Attribute);
}

function hasCode({ tree, index }: TreeNode, mask: number, code: number): boolean {
  return (tree.codes[index] & mask) === code;
}

function isChild({ kind }: TreeNode): boolean {
  return kind !== NodeKind.Root && kind !== NodeKind.Attribute && kind !== NodeKind.Namespace;
}

function parentOf({ tree, index }: TreeNode): TreeNode {
  return new TreeNode(tree, tree.parents[index]);
}

/** Given the node for the last of some steps, the node for the first if they all match. */
type Segment = (node: TreeNode) => TreeNode | false;

/** Matches the segments between `//`, last first. The nearest match of each is as good as any, so none is retried. */
function matchesSegments(node: TreeNode, segments: readonly Segment[]): boolean {
  let top = segments[0](node);
  for (let i = 1; i < segments.length && top !== false; i++) {
    let above: TreeNode = top;
    for (top = false; top === false && above.index > 0; top = segments[i](above)) above = parentOf(above);
  }
  return top !== false;
}

/** Whether `select` gives `node` from its parent. Siblings share the work, unless `site` is undefined. */
function isSelected(
  run: DynamicContext,
  site: Site | undefined,
  node: TreeNode,
  select: (parent: TreeNode) => NodeSet,
): boolean {
  const parent = parentOf(node);
  if (site === undefined) return includesNode(select(parent), node);
  let memo = run.memo.get(site) as { tree: Tree; byParent: Map<number, NodeSet> } | undefined;
  if (memo?.tree !== node.tree) {
    memo = { tree: node.tree, byParent: new Map() };
    run.memo.set(site, memo);
  }
  const selected = memo.byParent.get(parent.index) ?? select(parent);
  memo.byParent.set(parent.index, selected);
  return includesNode(selected, node);
}

/** The conditions on `n` for one step. */
function stepConditions(dialect: Dialect, step: Step): string {
  const { unit, expressionText } = dialect;
  const test = resolveTest(step.test, expressionText);
  const conditions = test.mask === 0 ? [] : [unit.call(hasCode, "n", test.mask, test.code)];
  if (!isTestEnough(step)) {
    const isAttribute = step.axis === "attribute";
    conditions.push(
      isAttribute ? unit.call(hasCode, "n", NodeCode.KindMask, NodeKind.Attribute) : unit.call(isChild, "n"),
    );
  }
  if (test.uri !== undefined) conditions.push(unit.call(isInNamespace, "n", unit.ref(test.uri)));
  const predicates = generatePredicates(dialect, step.predicates);
  if (!predicates.some(({ isPositional }) => isPositional))
    return [...conditions, ...predicates.map(({ holds }) => holds)].join("&&");
  const { js } = generateStep(unit, oneNode("n"), step.axis, test, predicates, Need.All);
  const varies = predicates.some(({ uses }) => uses & Uses.Variables);
  const site = unit.ref(varies ? undefined : new Site(expressionText, step));
  conditions.push(
    predicates.some(({ uses }) => uses & Uses.Yield)
      ? unit.call(includesNode, `yield*function*(n){return ${js}}(${unit.call(parentOf, "n")})`, "n")
      : unit.call(isSelected, "r", site, "n", `n=>${js}`),
  );
  return conditions.join("&&");
}

function anchorCondition(dialect: Dialect, anchor: PathPattern["anchor"]): string | undefined {
  if (anchor === "root") return "n.index===0";
  return anchor && dialect.unit.call(includesNode, dialect.nodeSet(anchor, Need.All).js, "n");
}

function generatePathPattern(dialect: Dialect, { anchor, steps }: PathPattern): string {
  const { unit } = dialect;
  const isAnchor = anchorCondition(dialect, anchor);
  const segments = [isAnchor === undefined ? [] : [isAnchor]];
  for (const step of steps) {
    if (step.isDoubleSlash) segments.unshift([]);
    else segments[0].unshift(stepConditions(dialect, step));
  }
  // Every node is below a root.
  if (anchor === "root" && steps[0]?.isDoubleSlash) segments.pop();
  const chains = segments.map((conditions) => conditions.join(`&&(n=${unit.call(parentOf, "n")})&&`));
  if (segments.length > 1) return unit.call(matchesSegments, "n", `[${chains.map((chain) => `n=>${chain}&&n`)}]`);
  return segments[0].length > 1 ? `(n=>${chains[0]})(n)` : chains[0];
}

/** The code for an `Accept` that matches a pattern. */
export function generatePattern(dialect: Dialect, pattern: readonly PathPattern[]): string {
  const generate = (): string[] => pattern.map((alternative) => generatePathPattern(dialect, alternative));
  return `(n=>${dialect.unit.enclosed(generate).value.join("||")})`;
}

/** The code for whether `n` matches, where predicates may yield. It walks up with sets of nodes, as a path would. */
export function generateYieldingPattern(dialect: Dialect, pattern: readonly PathPattern[]): string {
  const { unit } = dialect;
  const alternatives = pattern.map(({ anchor, steps }) => {
    let nodes = oneNode("n");
    for (const step of steps.toReversed()) {
      const js = step.isDoubleSlash
        ? nodes.js
        : unit.callPerItem(filter, nodes.js, stepConditions(dialect, step), Uses.Yield);
      nodes = generateStep(
        unit,
        { js, type: "node-set" },
        step.isDoubleSlash ? "ancestor-or-self" : "parent",
        ANY_NODE,
        [],
        Need.All,
      );
    }
    const { value: isAnchor } = unit.enclosed(() => anchorCondition(dialect, anchor) ?? "true");
    return `${nodes.js}.some(n=>${isAnchor})`;
  });
  return alternatives.join("||");
}

export type Matcher<R> = (run: R, node: TreeNode) => boolean;

/** A pattern as a function of its own. `current()` in it is the node being matched. */
export function compilePattern<R extends DynamicContext>(
  dialect: Dialect,
  pattern: readonly PathPattern[],
): Matcher<R> {
  const alternatives = pattern.map((alternative) => generatePathPattern(dialect, alternative));
  return dialect.unit.link(`function(r,n){const c=n;return ${alternatives.join("||")}}`);
}
