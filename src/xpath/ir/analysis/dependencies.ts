/** What an expression depends on, worked out from its operands. */
import { Dependency, type Expression, type LocalVariable, type Shape } from "../expression.ts";
import { boundVariables, roleOf } from "./roles.ts";

const USER_CALL = Dependency.CallsUserCode | Dependency.Effects;

function ownDependencies(shape: Shape): number {
  switch (shape.kind) {
    case "context-item":
    case "context-item-if-any":
      return Dependency.ContextItem;
    case "position":
      return Dependency.Position;
    case "size":
      return Dependency.Size;
    case "call": {
      const { calls, dependencies = 0 } = shape.callee.implementation;
      return calls === undefined ? dependencies : dependencies | USER_CALL;
    }
    case "user-call":
    case "dynamic-call":
      return USER_CALL;
    case "instruction":
      return shape.instruction.dependencies;
    default:
      return 0;
  }
}

export function dependenciesOf(shape: Shape): number {
  if (shape.kind === "root" && shape.operands[0].kind === "context-item") return Dependency.Root;
  // Making a function item does nothing of what its body does.
  if (shape.kind === "function") return shape.keepsFocus ? shape.operands[0].dependencies & Dependency.Focus : 0;
  let all = ownDependencies(shape);
  for (let i = 0; i < shape.operands.length; i++) {
    const { dependencies } = shape.operands[i];
    all |= roleOf(shape, i).hasOwnFocus ? dependencies & ~Dependency.Focus : dependencies;
  }
  return all;
}

const NO_VARIABLES: readonly LocalVariable[] = [];

export function freeVariablesOf(shape: Shape): readonly LocalVariable[] {
  if (shape.kind === "variable") return [shape.variable];
  const bound = boundVariables(shape);
  const users = shape.operands.filter(({ variables }) => variables.length > 0);
  if (users.length === 0) return NO_VARIABLES;
  if (users.length === 1 && bound.length === 0) return users[0].variables;
  const free = new Set<LocalVariable>();
  for (const { variables } of users) for (const variable of variables) free.add(variable);
  for (const variable of bound) free.delete(variable);
  return [...free];
}

export function dependsOn({ dependencies }: Expression, flags: number): boolean {
  return (dependencies & flags) !== 0;
}

/** How an expression uses a variable, which decides when the variable is best evaluated. */
export interface Usage {
  references: number;
  /** Whether some reference is sure to be evaluated. */
  isCertain: boolean;
  /** Whether some reference may be evaluated more than once. */
  isRepeated: boolean;
}

export function usageOf(variable: LocalVariable, body: Expression): Usage {
  const usage = { references: 0, isCertain: false, isRepeated: false };
  const visit = (expression: Expression, isCertain: boolean, isRepeated: boolean): void => {
    if (!expression.variables.includes(variable)) return;
    if (expression.kind === "variable") {
      usage.references++;
      usage.isCertain ||= isCertain;
      usage.isRepeated ||= isRepeated;
    }
    for (const [i, operand] of expression.operands.entries()) {
      const { evaluation, isEnclosed } = roleOf(expression, i);
      // The variable is evaluated on the way into an enclosed operand, which counts as one more reference.
      if (isEnclosed && operand.variables.includes(variable)) {
        usage.references++;
        usage.isCertain ||= isCertain;
      }
      visit(operand, isCertain && evaluation === "once", isRepeated || evaluation === "repeatedly");
    }
  };
  visit(body, true, false);
  return usage;
}
