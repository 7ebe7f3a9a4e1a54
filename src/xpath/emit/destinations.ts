/** Writes an expression to a destination, such as an array or a result tree, so that its parts need no values of their own. */
import type { Expression } from "../ir/expression.ts";
import { emitBranches } from "./conditions.ts";
import type { Emitter } from "./emitter.ts";
import { forEachAsFocus } from "./loops.ts";
import { bindItem, bindLet } from "./variables.ts";

export interface Destination {
  /** Whether it can be given a sequence part by part. Otherwise it is given one value. */
  readonly accumulates: boolean;
  /** Takes an expression that is not taken apart further. `isLast` says that nothing follows it in the procedure. */
  add(emitter: Emitter, expression: Expression, isLast: boolean): void;
}

export function write(emitter: Emitter, expression: Expression, destination: Destination, isLast = false): void {
  if (expression.kind === "let") {
    bindLet(emitter, expression);
    write(emitter, expression.operands[1], destination, isLast);
  } else if (expression.kind === "choose") {
    emitBranches(emitter, expression, (result) => write(emitter, result, destination, isLast));
  } else if (!destination.accumulates) {
    destination.add(emitter, expression, isLast);
  } else if (expression.kind === "sequence") {
    const { operands } = expression;
    for (const [i, operand] of operands.entries())
      write(emitter, operand, destination, isLast && i === operands.length - 1);
  } else if (expression.kind === "simple-map") {
    const [input, body] = expression.operands;
    const isOnce = !input.type.allowsMany;
    forEachAsFocus(emitter, input, body.dependencies, (inner) => write(inner, body, destination, isLast && isOnce));
  } else if (expression.kind === "for") {
    emitter.forEach(expression.operands[0], (item) => {
      bindItem(emitter, expression.variable, item);
      write(emitter, expression.operands[1], destination);
    });
  } else if (expression.kind !== "literal" || !expression.type.allowsEmpty) {
    destination.add(emitter, expression, isLast);
  }
}
