/** Arithmetic. On doubles it is JavaScript's own, and only the final result is boxed. */
import { isNumericType } from "../ir/analysis/typing.ts";
import type { Expression } from "../ir/expression.ts";
import { add, divide, integerDivide, modulo, multiply, subtract } from "../runtime/arithmetic.ts";
import { double } from "../runtime/atomic-values.ts";
import { isAtomicType } from "../types/sequence-types.ts";
import type { Emitter } from "./emitter.ts";

const HELPERS = { "+": add, "-": subtract, "*": multiply, div: divide, idiv: integerDivide, mod: modulo };
const JAVASCRIPT_OPERATORS: Readonly<Record<string, string>> = { "+": "+", "-": "-", "*": "*", div: "/", mod: "%" };

/** `combine` of two operands in the form that `operandCode` gives, or undefined if either is empty. */
export function onBothOperands(
  emitter: Emitter,
  operands: readonly Expression[],
  operandCode: (operand: Expression) => string,
  combine: (left: string, right: string) => string,
): string {
  const [left, right] = operands.map((operand) => {
    const js = operandCode(operand);
    return operand.type.allowsEmpty ? emitter.code.hold("operand", js) : js;
  });
  const emptyTests = [left, right].filter((_, i) => operands[i].type.allowsEmpty).map((js) => `${js} === undefined`);
  return emptyTests.length === 0
    ? combine(left, right)
    : `(${emptyTests.join(" || ")} ? undefined : ${combine(left, right)})`;
}

/** Undefined unless the result is an xs:double. */
export function arithmeticAsDouble(
  emitter: Emitter,
  { type, operator, operands }: Expression<"arithmetic">,
): string | undefined {
  if (!isAtomicType(type.item, "double")) return undefined;
  const combine = (left: string, right: string): string => `(${left} ${JAVASCRIPT_OPERATORS[operator]} ${right})`;
  return onBothOperands(emitter, operands, (operand) => emitter.double(operand), combine);
}

export function emitArithmetic(emitter: Emitter, expression: Expression<"arithmetic">): string {
  const { code } = emitter;
  const { operator, operands, site } = expression;
  const number = arithmeticAsDouble(emitter, expression);
  if (number !== undefined) return emitter.unlessEmpty(expression, number, (js) => code.call(double, js));
  const combine = (left: string, right: string): string => code.call(HELPERS[operator], left, right);
  const js = onBothOperands(emitter, operands, (operand) => emitter.value(operand), combine);
  const cannotFail = "+-*".includes(operator) && operands.every(({ type }) => isNumericType(type));
  return cannotFail ? js : emitter.attempt(site, "result", js);
}
