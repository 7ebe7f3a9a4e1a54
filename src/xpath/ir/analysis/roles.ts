/** How each kind of expression evaluates its operands. Analysis, rewrites and emission all go by this. */
import type { LocalVariable, OperandRole, Shape } from "../expression.ts";

export const ONCE: OperandRole = { evaluation: "once" };
export const MAYBE: OperandRole = { evaluation: "maybe" };
export const REPEATEDLY: OperandRole = { evaluation: "repeatedly" };
export const FOR_EACH_ITEM: OperandRole = { evaluation: "repeatedly", hasOwnFocus: true };
const FUNCTION_BODY: OperandRole = { evaluation: "repeatedly", hasOwnFocus: true, isEnclosed: true };
const REFERENCE_BODY: OperandRole = { evaluation: "repeatedly", isEnclosed: true };

export function roleOf(shape: Shape, index: number): OperandRole {
  switch (shape.kind) {
    case "let":
      return index === 0 && !shape.isEager ? MAYBE : ONCE;
    case "for":
    case "some":
    case "every":
      return index === 0 ? ONCE : REPEATEDLY;
    case "choose":
    case "and":
    case "or":
    case "subscript":
      return index === 0 ? ONCE : MAYBE;
    case "simple-map":
    case "filter":
      return index === 0 ? ONCE : FOR_EACH_ITEM;
    case "indexed-filter":
      return [ONCE, FOR_EACH_ITEM, MAYBE][index];
    case "cached":
      return MAYBE;
    case "function":
      return shape.keepsFocus ? REFERENCE_BODY : FUNCTION_BODY;
    case "instruction":
      return shape.instruction.roles?.[index] ?? ONCE;
    default:
      return ONCE;
  }
}

/** False only if none of an expression's operands is evaluated repeatedly. It spares asking about each. */
export function mayLoop(shape: Shape): boolean {
  switch (shape.kind) {
    case "call":
    case "sequence":
    case "choose":
    case "step":
      return false;
    default:
      return shape.kind !== "instruction" || shape.instruction.roles !== undefined;
  }
}

const NO_VARIABLES: readonly LocalVariable[] = [];

/** The variables that an expression declares for its operands. */
export function boundVariables(shape: Shape): readonly LocalVariable[] {
  switch (shape.kind) {
    case "let":
    case "for":
    case "some":
    case "every":
      return [shape.variable];
    case "function":
      return shape.parameters;
    case "instruction":
      return shape.instruction.variables ?? NO_VARIABLES;
    default:
      return NO_VARIABLES;
  }
}
