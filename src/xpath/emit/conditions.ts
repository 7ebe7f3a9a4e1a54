/** Conditionals, and the tests that can stop as soon as their verdict is known. */
import type { Expression } from "../ir/expression.ts";
import { UNION } from "../ir/operators.ts";
import { lengthOf } from "../runtime/sequences.ts";
import type { Emitter } from "./emitter.ts";
import type { ItemCode } from "./item-code.ts";
import { isStreamed } from "./loops.ts";
import { isSearchable, searchFor } from "./searches.ts";
import { bindItem } from "./variables.ts";

/** Writes the tests of a conditional, and has `emitResult` write each branch. */
export function emitBranches(
  emitter: Emitter,
  { operands }: Expression<"choose">,
  emitResult: (result: Expression) => void,
): void {
  const { code } = emitter;
  const otherwise = operands[operands.length - 1];
  if (operands.length === 3) {
    code.block(`if (${emitter.boolean(operands[0])})`, () => emitResult(operands[1]));
    const alternative = code.setAside(() => emitResult(otherwise));
    if (alternative.lines.length > 0) code.block("else", () => code.insert(alternative));
    return;
  }
  // A test may need statements before it, so `else if` would nest as deeply as the list is long.
  code.escapable("choice", (exit) => {
    for (let i = 0; i + 1 < operands.length; i += 2) {
      code.block(`if (${emitter.boolean(operands[i])})`, () => {
        emitResult(operands[i + 1]);
        code.line(exit);
      });
    }
    emitResult(otherwise);
  });
}

export function emitChoice(
  emitter: Emitter,
  choice: Expression<"choose">,
  valueFor: (result: Expression) => string,
): string {
  const { code } = emitter;
  const result = code.declare("chosen");
  emitBranches(emitter, choice, (branch) => code.line(`${result} = ${valueFor(branch)};`));
  return result;
}

/** `and` or `or`, of which each operand is evaluated only if the ones before it have not settled the verdict. */
export function emitConnective(
  emitter: Emitter,
  connective: "and" | "or",
  operands: readonly Expression[],
  test: (operand: Expression) => string,
): string {
  const { code } = emitter;
  const first = test(operands[0]);
  const rest = operands.slice(1).map((operand) => code.setAside(() => test(operand)));
  if (rest.every(({ lines }) => lines.length === 0))
    return `(${[first, ...rest.map(({ result }) => result)].join(connective === "and" ? " && " : " || ")})`;
  const verdict = code.declare("holds", first);
  for (const fragment of rest) {
    const header = connective === "and" ? `if (${verdict})` : `if (!${verdict})`;
    code.block(header, () => code.line(`${verdict} = ${code.insert(fragment)};`));
  }
  return verdict;
}

/** Whether some item of `input` passes `test`. With no test, whether there is any. */
export function emitSearch(emitter: Emitter, input: Expression, test?: (item: ItemCode) => string): string {
  const { code } = emitter;
  const found = code.declare("found", "false");
  code.escapable("search", (exit) =>
    emitter.forEach(input, (item) => {
      const stop = (): void => {
        code.line(`${found} = true;`);
        code.line(exit);
      };
      if (test === undefined) stop();
      else code.block(`if (${test(item)})`, stop);
    }),
  );
  return found;
}

export function emitQuantified(emitter: Emitter, { kind, variable, operands }: Expression<"some" | "every">): string {
  const negation = kind === "every" ? "!" : "";
  const found = emitSearch(emitter, operands[0], (item) => {
    bindItem(emitter, variable, item);
    return `${negation}${emitter.boolean(operands[1])}`;
  });
  return `${negation}${found}`;
}

export function emitExists(emitter: Emitter, expression: Expression): string {
  const { code } = emitter;
  if (expression.kind === "document-order") return emitExists(emitter, expression.operands[0]);
  if (expression.kind === "call" && expression.callee === UNION)
    return emitConnective(emitter, "or", expression.operands, (operand) => emitExists(emitter, operand));
  if (isSearchable(expression)) return `(${searchFor(emitter, expression).first()} >= 0)`;
  if (isStreamed(expression)) return emitSearch(emitter, expression);
  const value = emitter.value(expression);
  return expression.type.allowsMany ? `(${code.call(lengthOf, value)} > 0)` : `(${value} !== undefined)`;
}
