/** Arithmetic, comparisons and set operators, with the conversions of their operands made explicit. */
import type { Prefixes } from "../../datatypes/primitives.ts";
import type { ArithmeticOperator } from "../runtime/arithmetic.ts";
import { collationFor } from "../runtime/collations.ts";
import { GENERAL_COMPARISONS, type Relation } from "../runtime/comparison.ts";
import { requiredType } from "../runtime/conversion.ts";
import type { HasSpan } from "../syntax/expression-text.ts";
import { ANY_ATOMIC, ANY_NODE, atomic, many, optional } from "../types/sequence-types.ts";
import { isSubtype } from "../types/subtypes.ts";
import { isNumericType, isTextualType, isUntypedType } from "./analysis/typing.ts";
import { firstItem } from "./bind-calls.ts";
import { atomize, call, check, choose, convert, documentOrder, letIn, literal, make } from "./build.ts";
import type { Expression } from "./expression.ts";
import { NUMBER_VALUE } from "./operators.ts";
import type { StaticContext } from "./static-context.ts";

export function isComparison(operator: string): boolean {
  return operator in GENERAL_COMPARISONS || Object.values(GENERAL_COMPARISONS).includes(operator as Relation);
}

/** In XPath 1.0 compatibility mode, all operands but durations, dates and times are doubles. */
function compatibleOperand(value: Expression): Expression {
  const { site } = value;
  const first = firstItem(atomize(value));
  if (isNumericType(first.type) || isTextualType(value.type)) return call(site, NUMBER_VALUE, first);
  return letIn("operand", first, (operand) => {
    const tests = ["duration", "dateTime", "date", "time"].map((name) => {
      const target = { ...optional(atomic(name)), allowsEmpty: false };
      return make(site, { kind: "instance-of", target, operands: [operand] });
    });
    return choose(site, make(site, { kind: "or", operands: tests }), operand, call(site, NUMBER_VALUE, operand));
  });
}

export function bindArithmetic(
  site: HasSpan,
  operator: ArithmeticOperator,
  left: Expression,
  right: Expression,
  context: StaticContext,
): Expression {
  const operand = (value: Expression): Expression => {
    if (context.isBackwardsCompatible) return compatibleOperand(value);
    const item = isUntypedType(value.type) ? atomic("double") : ANY_ATOMIC;
    return convert(value, requiredType(optional(item), `an operand of "${operator}"`));
  };
  return make(site, { kind: "arithmetic", operator, operands: [operand(left), operand(right)] });
}

/** A sign is a multiplication by 1 or -1 that takes only numbers. */
export function bindSign(site: HasSpan, sign: 1 | -1, value: Expression, context: StaticContext): Expression {
  const given = context.isBackwardsCompatible ? compatibleOperand(value) : value;
  const number = convert(given, requiredType(optional(atomic("numeric")), "the operand of a sign"));
  return make(site, { kind: "arithmetic", operator: "*", operands: [number, literal(site, sign)] });
}

export function bindComparison(
  site: HasSpan,
  operator: string,
  left: Expression,
  right: Expression,
  context: StaticContext,
  prefixes: Prefixes,
): Expression {
  const general = GENERAL_COMPARISONS[operator];
  const collation = collationFor(context.defaultCollation);
  const comparison = { relation: general ?? (operator as Relation), collation, prefixes };
  if (general !== undefined) {
    // Compatibility mode changes nothing for the commonest comparison, that of two strings for equality.
    const isOfText = (general === "eq" || general === "ne") && isTextualType(left.type) && isTextualType(right.type);
    const mode = context.isBackwardsCompatible && !isOfText ? "compatible" : "general";
    return make(site, { kind: "compare", comparison, mode, operands: [left, right] });
  }
  const operand = (value: Expression): Expression => {
    if (isSubtype(value.type, optional(ANY_ATOMIC))) return value;
    const item = value.type.item.kind === "node" ? atomic("string") : ANY_ATOMIC;
    return convert(value, requiredType(optional(item), `an operand of "${operator}"`));
  };
  return make(site, { kind: "compare", comparison, mode: "value", operands: [operand(left), operand(right)] });
}

/** An operand of `union`, `intersect` or `except`. */
export function nodeSetOperand(value: Expression, operator: string): Expression {
  return documentOrder(check(value, requiredType(many(ANY_NODE), `an operand of "${operator}"`)));
}
