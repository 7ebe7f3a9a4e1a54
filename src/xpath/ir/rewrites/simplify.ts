/** Rewrites that remove work which the static types or constant operands settle. */
import { calculate } from "../../runtime/arithmetic.ts";
import type { Atomic } from "../../runtime/atomic-values.ts";
import { effectiveBoolean } from "../../runtime/atomization.ts";
import { unlessError } from "../../runtime/errors.ts";
import { itemsOf } from "../../runtime/sequences.ts";
import { isExactlyOne } from "../../types/sequence-types.ts";
import { choose, literal, sequence } from "../build.ts";
import type { Expression } from "../expression.ts";

function isLiteral(expression: Expression): expression is Expression<"literal"> {
  return expression.kind === "literal";
}

export function foldSequence({ site, operands }: Expression<"sequence">): Expression | undefined {
  if (operands.every(isLiteral))
    return literal(
      site,
      operands.flatMap(({ value }) => itemsOf(value)),
    );
  const isNested = operands.some(
    (operand) => operand.kind === "sequence" || (isLiteral(operand) && operand.type.allowsEmpty),
  );
  if (!isNested) return undefined;
  const flattened = operands.flatMap((operand) => (operand.kind === "sequence" ? operand.operands : operand));
  return sequence(
    site,
    flattened.filter((operand) => !isLiteral(operand) || !operand.type.allowsEmpty),
  );
}

export function foldArithmetic({ site, operator, operands: [a, b] }: Expression<"arithmetic">): Expression | undefined {
  if (!isLiteral(a) || !isLiteral(b) || !isExactlyOne(a.type) || !isExactlyOne(b.type)) return undefined;
  // An error has to wait until the expression is evaluated, which it may never be.
  const result = unlessError(() => calculate(operator, itemsOf(a.value)[0] as Atomic, itemsOf(b.value)[0] as Atomic));
  return result === undefined ? undefined : literal(site, result);
}

export function foldChoice({ site, operands }: Expression<"choose">): Expression | undefined {
  for (let i = 0; i + 1 < operands.length; i += 2) {
    const test = operands[i];
    const holds = isLiteral(test) ? unlessError(() => effectiveBoolean(test.value)) : undefined;
    if (holds === undefined) continue;
    return choose(site, ...operands.slice(0, i), ...(holds ? [operands[i + 1]] : operands.slice(i + 2)));
  }
  return undefined;
}

export function dropUnusedVariable({
  variable,
  isEager,
  operands: [, body],
}: Expression<"let">): Expression | undefined {
  return isEager || body.variables.includes(variable) ? undefined : body;
}
