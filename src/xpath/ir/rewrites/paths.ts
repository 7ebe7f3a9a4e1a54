/** Rewrites of paths. They remove sorting, and keep a path from walking over the same nodes twice. */

import type { SearchAxis } from "../../runtime/axes.ts";
import { AXIS_ORIGINS } from "../../runtime/axis-origins.ts";
import { isDecidedByCode } from "../../runtime/code-tests.ts";
import { isExactlyOne } from "../../types/sequence-types.ts";
import { dependsOn } from "../analysis/dependencies.ts";
import { hasOrder, underlyingStep } from "../analysis/ordering.ts";
import { isPositional, isTextualType } from "../analysis/typing.ts";
import { callWith, documentOrder, literal, make, mapOperands, step } from "../build.ts";
import { Dependency, type Expression, type Kind, Order } from "../expression.ts";
import { AXIS_ORIGIN_NODES, BOOLEAN_VALUE, EMPTY, EXISTS, NOT, UNION } from "../operators.ts";

/** The axis of a step from the context node, if none of its predicates counts positions. */
function plainAxis(expression: Expression): SearchAxis | undefined {
  if (expression.kind !== "filter") return expression.kind === "step" ? underlyingStep(expression)?.axis : undefined;
  const [input, predicate] = expression.operands;
  return isPositional(predicate) ? undefined : plainAxis(input);
}

/** Replaces the step under some predicates. */
function withStep(expression: Expression, replace: (step: Expression<"step">) => Expression): Expression {
  if (expression.kind === "step") return replace(expression);
  return mapOperands(expression, (operand, i) => (i === 0 ? withStep(operand, replace) : operand));
}

function unsorted(expression: Expression): Expression {
  return expression.kind === "document-order" ? expression.operands[0] : expression;
}

/** `./a` is `a`. */
export function dropContextItem({ operands: [input, body] }: Expression<"simple-map">): Expression | undefined {
  if (input.kind !== "context-item" || input.check !== undefined) return undefined;
  return dependsOn(body, Dependency.Position | Dependency.Size) ? undefined : body;
}

const CHEAP_ORIGINS: readonly Kind[] = ["context-item", "root", "variable", "global"];

/** A step from the context node, or a union of such steps, as a search of all that is inside `origin`. */
function asDescendants(origin: Expression, body: Expression): Expression | undefined {
  // Each branch of a union evaluates the origin again, so that must be no work.
  if (body.kind === "call" && body.callee === UNION && CHEAP_ORIGINS.includes(origin.kind)) {
    const branches = body.operands.map((branch) => asDescendants(origin, branch));
    return branches.every((branch) => branch !== undefined) ? callWith(body.site, UNION, branches) : undefined;
  }
  const axis = plainAxis(body);
  if (axis !== "child" && axis !== "attribute") return undefined;
  const combined = axis === "child" ? "descendant" : "descendant-attribute";
  return withStep(body, ({ site, test }) => step(site, origin, combined, test));
}

function isEveryNode(nodes: Expression): nodes is Expression<"step"> {
  return nodes.kind === "step" && nodes.axis === "descendant-or-self" && nodes.test.node === undefined;
}

/** `descendant-or-self::node()/a` is `descendant::a`, and likewise for `@a`, unless a predicate counts among siblings. */
export function useDescendantAxis({ operands: [nodes] }: Expression<"document-order">): Expression | undefined {
  if (nodes.kind !== "simple-map") return undefined;
  const [input, body] = nodes.operands;
  return isEveryNode(input) ? asDescendants(input.operands[0], body) : undefined;
}

/** Whether an expression is a step that gives one node at most, such as `..`. */
function isSingleStep(expression: Expression): expression is Expression<"step"> {
  return expression.kind === "step" && !expression.type.allowsMany && isDecidedByCode(expression.test);
}

/** `$a/b`, `/b` and `../b` need no loop over what comes before the last step. */
export function startStepAtNode({ operands: [input, body] }: Expression<"simple-map">): Expression | undefined {
  if (body.kind !== "step" && body.kind !== "child-path") return undefined;
  const isOneNode = input.type.item.kind === "node" && (isExactlyOne(input.type) || isSingleStep(input));
  if (!isOneNode || body.operands[0].kind !== "context-item") return undefined;
  return mapOperands(body, () => input);
}

export function dropSorting({ operands: [nodes] }: Expression<"document-order">): Expression | undefined {
  return hasOrder(nodes, Order.Sorted) ? nodes : undefined;
}

/** Where the whole is sorted anyway, the nodes from each origin need not be. */
export function dropInnerSorting({ operands: [nodes] }: Expression<"document-order">): Expression | undefined {
  if (nodes.kind !== "simple-map" || nodes.operands[1].kind !== "document-order") return undefined;
  return documentOrder(mapOperands(nodes, (operand, i) => (i === 1 ? unsorted(operand) : operand)));
}

/** `//a/following::b` needs to walk from only one of the `a` elements. */
export function reduceOrigins({ operands: [nodes] }: Expression<"document-order">): Expression | undefined {
  if (nodes.kind !== "simple-map") return undefined;
  const [input, body] = nodes.operands;
  const axis = plainAxis(body);
  const origins = axis && AXIS_ORIGINS[axis];
  const isReduced = input.kind === "call" && input.callee === AXIS_ORIGIN_NODES;
  if (origins === undefined || isReduced || !input.type.allowsMany || dependsOn(body, Dependency.Effects))
    return undefined;
  const sorted = hasOrder(input, Order.Sorted) ? input : documentOrder(input);
  const selected = callWith(input.site, AXIS_ORIGIN_NODES, [sorted, literal(input.site, axis)]);
  const walk = withStep(body, (old) => step(old.site, old.operands[0], origins.axis ?? old.axis, old.test));
  return documentOrder(make(nodes.site, { kind: "simple-map", operands: [selected, walk] }));
}

/** Whether an operand matters only for which nodes it has, and not for their order or their number. */
function ignoresOrder(expression: Expression, index: number): boolean {
  switch (expression.kind) {
    case "and":
    case "or":
      return true;
    case "choose":
      return index % 2 === 0 && index < expression.operands.length - 1;
    case "filter":
      return index === 1;
    case "call":
      return [EXISTS, EMPTY, NOT, BOOLEAN_VALUE].includes(expression.callee);
    case "compare":
      // Other comparisons can fail on a node, and then the order decides whether that node is reached.
      return expression.mode === "general" && expression.operands.every(({ type }) => isTextualType(type));
    default:
      return false;
  }
}

/** The same nodes in any order. Origins are left unsorted only if they are from one step, and so have no repeats. */
function inAnyOrder(nodes: Expression): Expression {
  const path = unsorted(nodes);
  if (path.kind !== "simple-map" || dependsOn(path.operands[1], Dependency.Position | Dependency.Effects)) return path;
  return mapOperands(path, (operand, i) =>
    i === 0 && unsorted(operand).kind === "step" ? unsorted(operand) : operand,
  );
}

export function dropSortingOfTest(expression: Expression): Expression | undefined {
  const rewritten = mapOperands(expression, (operand, i) =>
    operand.kind === "document-order" && ignoresOrder(expression, i) ? inAnyOrder(operand) : operand,
  );
  return rewritten === expression ? undefined : rewritten;
}
