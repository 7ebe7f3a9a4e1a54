/** Local variables. One is evaluated at once if it is sure to be needed, and otherwise when it is first used. */
import { usageOf } from "../ir/analysis/dependencies.ts";
import type { Expression, LocalVariable } from "../ir/expression.ts";
import { isExactlyOne } from "../types/sequence-types.ts";
import type { Emitter } from "./emitter.ts";
import type { ItemCode } from "./item-code.ts";

export interface Binding {
  /** Writes whatever a reference needs, and gives the variable's value. */
  value(): string;
  /** For a variable that holds exactly one item. */
  readonly item?: ItemCode;
  readonly isLazy?: boolean;
  /** Whether a reference may yield, in a generator. */
  readonly mayYield?: boolean;
}

export function bindName(emitter: Emitter, variable: LocalVariable, js: string): void {
  emitter.bindings.set(variable, { value: () => js });
}

export function bindItem(emitter: Emitter, variable: LocalVariable, item: ItemCode): void {
  emitter.bindings.set(variable, { value: () => item.js, item });
}

/** Whether putting the evaluation off would cost more than it could save. */
function isTrivial(emitter: Emitter, value: Expression): boolean {
  if (value.kind === "context-item") return value.check === undefined;
  if (value.kind === "variable") return !emitter.binding(value.variable).isLazy;
  return value.kind === "literal";
}

/** Null stands for a value that has not been evaluated yet. */
function lazyBinding(emitter: Emitter, variable: LocalVariable, value: Expression, isShared: boolean): Binding {
  const { code } = emitter;
  const name = code.declare(variable.name, "null");
  const mayYield = emitter.mayYield(value);
  let evaluate = (): string => emitter.value(value);
  if (isShared) {
    const compute = code.name(`compute ${variable.name}`);
    const header = mayYield ? `const ${compute} = function* ()` : `const ${compute} = () =>`;
    code.block(header, () => code.line(`return ${emitter.value(value)};`), ";");
    evaluate = () => (mayYield ? `yield* ${compute}()` : `${compute}()`);
  }
  return {
    isLazy: true,
    mayYield,
    value() {
      code.block(`if (${name} === null)`, () => code.line(`${name} = ${evaluate()};`));
      return name;
    },
  };
}

/** Evaluates `value` here and now. */
export function bindValue(emitter: Emitter, variable: LocalVariable, value: Expression): void {
  if (isExactlyOne(value.type)) bindItem(emitter, variable, emitter.item(value));
  else bindName(emitter, variable, emitter.code.hold(variable.name, emitter.value(value)));
}

export function bindLet(emitter: Emitter, { variable, isEager, operands: [value, body] }: Expression<"let">): void {
  const usage = isEager || isTrivial(emitter, value) ? undefined : usageOf(variable, body);
  if (usage === undefined || usage.isCertain) {
    bindValue(emitter, variable, value);
  } else if (usage.references === 1 && !usage.isRepeated) {
    emitter.bindings.set(variable, {
      value: () => emitter.value(value),
      mayYield: emitter.mayYield(value),
      isLazy: true,
    });
  } else if (usage.references > 0) {
    emitter.bindings.set(variable, lazyBinding(emitter, variable, value, usage.references > 1));
  }
}

/** Evaluates the variables that an enclosed operand uses, before it is entered. */
export function evaluateVariablesOf(emitter: Emitter, { variables }: Expression): string[] {
  return variables.flatMap((variable) => emitter.bindings.get(variable)?.value() ?? []);
}
