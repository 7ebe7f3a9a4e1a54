/** What is known of the order of the nodes that an expression gives. It decides which paths need sorting. */

import type { SearchAxis } from "../../runtime/axes.ts";
import { AXES } from "../../runtime/axes.ts";
import type { SequenceType } from "../../types/sequence-types.ts";
import { type Expression, Order, type Shape } from "../expression.ts";

const SORTED_AND_FLAT = Order.Sorted | Order.Flat;

const FLAT_AXES: readonly SearchAxis[] = [
  "child",
  "attribute",
  "descendant-attribute",
  "namespace",
  "following-sibling",
  "preceding-sibling",
];
const DOWNWARD_AXES: readonly SearchAxis[] = [
  "self",
  "child",
  "attribute",
  "namespace",
  "descendant",
  "descendant-or-self",
  "descendant-attribute",
];
/** These keep the order of their origins, even of those that are inside one another. */
const LOCAL_AXES: readonly SearchAxis[] = ["self", "attribute", "namespace"];

export function hasOrder({ order }: Expression, flags: number): boolean {
  return (order & flags) === flags;
}

/** The step from the context node that an expression is, apart from any predicates. */
export function underlyingStep(expression: Expression): Expression<"step"> | undefined {
  if (expression.kind === "filter" || expression.kind === "subscript") return underlyingStep(expression.operands[0]);
  return expression.kind === "step" && expression.operands[0].kind === "context-item" ? expression : undefined;
}

function orderOfStep({ axis, operands: [origin] }: Shape<"step">): number {
  let order = AXES[axis].isReverse ? Order.Unknown : Order.Sorted;
  if (FLAT_AXES.includes(axis)) order |= Order.Flat;
  if (DOWNWARD_AXES.includes(axis)) order |= origin.order & Order.InSubtree;
  return order;
}

function orderOfMap(input: Expression, body: Expression): number {
  const inSubtree = input.order & body.order & Order.InSubtree;
  const ofBody = body.order & SORTED_AND_FLAT;
  if (!input.type.allowsMany) return ofBody | inSubtree;
  if (hasOrder(input, SORTED_AND_FLAT) && hasOrder(body, Order.InSubtree)) return ofBody | inSubtree;
  const axis = underlyingStep(body)?.axis;
  if (axis === undefined || !LOCAL_AXES.includes(axis) || !hasOrder(input, Order.Sorted)) return inSubtree;
  return (axis === "self" ? Order.Sorted : SORTED_AND_FLAT) | inSubtree;
}

function orderOfShape(shape: Shape): number {
  switch (shape.kind) {
    case "context-item":
      return Order.InSubtree;
    case "variable":
      return shape.variable.order & SORTED_AND_FLAT;
    case "step":
      return orderOfStep(shape);
    case "child-path":
      return SORTED_AND_FLAT | (shape.operands[0].order & Order.InSubtree);
    case "simple-map":
      return orderOfMap(...shape.operands);
    case "document-order":
      return shape.operands[0].order | Order.Sorted;
    case "filter":
    case "subscript":
    case "indexed-filter":
    case "cached":
    case "check":
    case "convert":
      return shape.operands[0].order;
    case "let":
      return shape.operands[1].order;
    case "call":
      return shape.callee.implementation.isSorted ? Order.Sorted : Order.Unknown;
    default:
      return Order.Unknown;
  }
}

export function orderOf(shape: Shape, type: SequenceType): number {
  return type.allowsMany ? orderOfShape(shape) : orderOfShape(shape) | SORTED_AND_FLAT;
}
