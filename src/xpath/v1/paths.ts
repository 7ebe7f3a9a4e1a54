/** Generates steps and predicates. What is known of each node-set decides where sorting and whole walks are needed. */
import { expandedId } from "../../parser/names.ts";
import type { TreeNode } from "../../tree/node.ts";
import { codeOf, NodeCode, NodeKind } from "../../tree/tree.ts";
import type { Axis, Expression, NodeTest, Step } from "../syntax/ast.ts";
import { type ExpressionText, namespaceOf } from "../syntax/expression-text.ts";
import { AXES, walkAll } from "./axes.ts";
import { type Code, type Unit, Uses } from "./code.ts";
import { filter, filterOnce, fromEach, inDocumentOrder, itemAt } from "./node-sets.ts";

/** How much of a node-set its user looks at. Code for less than all may leave the other nodes out. */
export const enum Need {
  All,
  First,
  Any,
}

/** A predicate's value, in the forms that the different ways of applying it need. */
export interface PredicateCode {
  /** Whether it holds at position `p`. */
  readonly holds: string;
  /** Its value as a position or a boolean, if it may be a position. */
  readonly position: string | undefined;
}

/** What steps and patterns ask of a version of XPath. */
export interface Dialect {
  readonly unit: Unit;
  readonly expressionText: ExpressionText;
  predicate(expression: Expression): PredicateCode;
  nodeSet(expression: Expression, need: Need): Code;
}

export interface Predicate extends PredicateCode {
  readonly uses: number;
  /** The position that it names, if that is a constant. */
  readonly constant: number | undefined;
  readonly isPositional: boolean;
}

/** A node test: a node's code under `mask` must be `code`, and its name must be in `uri` if that is given. */
export interface Test {
  readonly mask: number;
  readonly code: number;
  readonly uri?: string | undefined;
}

export const ANY_NODE: Test = { mask: 0, code: 0 };

export function resolveTest({ kind, name }: NodeTest, expressionText: ExpressionText): Test {
  if (kind === undefined) return ANY_NODE;
  if (name === undefined) return { mask: NodeCode.KindMask, code: kind };
  const isDefaulted = name.prefix === "" && name.uri === undefined && kind === NodeKind.Element;
  const uri = isDefaulted ? (expressionText.defaultUri ?? "") : namespaceOf(name, expressionText);
  if (name.local === "*" && (name.prefix !== "" || name.uri !== undefined))
    return { mask: NodeCode.KindMask, code: kind, uri };
  return { mask: -1, code: codeOf(kind, expandedId(uri, name.local)) };
}

export function isInNamespace(node: TreeNode, uri: string): boolean {
  return node.name?.uri === uri;
}

/** The N of `[N]` or `[position() = N]`. */
function constantPosition(predicate: Expression): number | undefined {
  let operand = predicate;
  if (predicate.kind === "binary" && predicate.operator === "=") {
    const { left, right } = predicate;
    if (left.kind === "call" && left.name.text === "position") operand = right;
  }
  const value = operand.kind === "literal" ? operand.value : undefined;
  const isExact = operand.kind === "literal" && typeof operand.exact !== "object";
  return isExact && typeof value === "number" && Number.isSafeInteger(value) && value > 0 ? value : undefined;
}

export function generatePredicates(dialect: Dialect, expressions: readonly Expression[]): Predicate[] {
  return expressions.map((expression) => {
    const { value, uses } = dialect.unit.enclosed(() => dialect.predicate(expression), true);
    const { holds, position } = value;
    const isPositional = position !== undefined || (uses & (Uses.Position | Uses.Size)) !== 0;
    return { holds, position, uses, constant: constantPosition(expression), isPositional };
  });
}

export function applyPredicates(unit: Unit, items: string, predicates: readonly Predicate[]): string {
  return predicates.reduce((js, { holds, position, uses, constant }) => {
    if (constant !== undefined) return unit.call(itemAt, js, constant);
    if (uses & (Uses.Node | Uses.Position | Uses.Yield)) return unit.callPerItem(filter, js, holds, uses);
    return unit.call(filterOnce, js, `s=>${position ?? holds}`);
  }, items);
}

/** From nodes that are in order, these axes give nodes that are in order, if no node is inside another. */
const DOWNWARD: ReadonlySet<Axis> = new Set(["child", "descendant", "descendant-or-self"]);
/** These do so from any nodes. */
const LOCAL: ReadonlySet<Axis> = new Set(["self", "attribute", "namespace"]);

export function generateStep(
  unit: Unit,
  from: Code,
  axis: Axis,
  { mask, code, uri }: Test,
  predicates: readonly Predicate[],
  need: Need,
): Code {
  if (axis === "self" && mask === 0 && predicates.length === 0) return from;
  const definition = AXES[axis];
  const { walk, isReverse = false } = definition;
  // The predicates before the first positional one are tried during the walk, so that it can stop early. But a
  // walk cannot yield.
  const split = predicates.findIndex(({ isPositional, uses }) => isPositional || uses & Uses.Yield);
  const late = split < 0 ? [] : predicates.slice(split);
  const early = predicates.slice(0, predicates.length - late.length).map(({ holds }) => holds);
  if (uri !== undefined) early.unshift(unit.call(isInNamespace, "n", unit.ref(uri)));
  const accept = early.length > 0 ? [`n=>${early.join("&&")}`] : [];

  const givesOne =
    axis === "self" ||
    axis === "parent" ||
    (axis === "attribute" && mask === -1) ||
    late.some(({ constant }) => constant !== undefined);
  const isSingle = from.isSingle === true && givesOne;
  const isForward = from.isSingle ? !isReverse : LOCAL.has(axis) || (from.isFlat === true && DOWNWARD.has(axis));
  const canStop = need === Need.Any || (need === Need.First && isForward);
  const limit = late.length > 0 ? (late[0].constant ?? 0) : Number(canStop);

  const fromOne = (node: string): string =>
    applyPredicates(unit, unit.call(walk, node, mask, code, "[]", limit, ...accept), late);
  const lateUses = late.reduce((all, { uses }) => all | uses, 0);
  let js: string;
  if (from.node !== undefined) js = fromOne(from.node);
  else if (late.length > 0) js = unit.callPerItem(fromEach, from.js, fromOne("n"), lateUses, "n");
  else js = unit.call(walkAll, from.js, unit.ref(definition), mask, code, limit, ...accept);
  if (!isForward && !isSingle && need !== Need.Any)
    js = from.isSingle ? `${js}.reverse()` : unit.call(inDocumentOrder, js);

  const isFlat =
    isSingle ||
    axis === "attribute" ||
    axis === "namespace" ||
    (from.isFlat === true && (axis === "child" || axis === "self")) ||
    (from.isSingle === true && axis.endsWith("-sibling"));
  return { js, type: "node-set", isSingle, isFlat };
}

export function generateSteps(dialect: Dialect, start: Code, steps: readonly Step[], need: Need): Code {
  const { unit, expressionText } = dialect;
  let nodes = start;
  for (let i = 0; i < steps.length; i++) {
    const isAfterGap = steps[i].isDoubleSlash && steps[i + 1]?.axis === "child";
    const step = steps[isAfterGap ? ++i : i];
    const predicates = generatePredicates(dialect, step.predicates);
    let { axis } = step;
    if (isAfterGap) {
      // `//a` is `descendant::a`, unless a predicate counts among siblings.
      if (!predicates.some(({ isPositional }) => isPositional)) axis = "descendant";
      else nodes = generateStep(unit, nodes, "descendant-or-self", ANY_NODE, [], Need.All);
    }
    const test = resolveTest(step.test, expressionText);
    nodes = generateStep(unit, nodes, axis, test, predicates, i === steps.length - 1 ? need : Need.All);
  }
  return nodes;
}
