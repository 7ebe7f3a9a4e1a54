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
  const { operands } = shape;
  for (let i = 0; i < operands.length; i++) {
    const { dependencies } = operands[i];
    const hasOwnFocus = (dependencies & Dependency.Focus) !== 0 && roleOf(shape, i).hasOwnFocus;
    all |= hasOwnFocus ? dependencies & ~Dependency.Focus : dependencies;
  }
  return all;
}

const NO_VARIABLES: readonly LocalVariable[] = [];

export function freeVariablesOf(shape: Shape): readonly LocalVariable[] {
  if (shape.kind === "variable") return [shape.variable];
  const { operands } = shape;
  // Most expressions have no variables, or all of them in one operand, whose list can then be shared.
  let free = NO_VARIABLES;
  for (let i = 0; i < operands.length; i++) {
    const { variables } = operands[i];
    if (free.length === 0) free = variables;
    else if (variables.length > 0 && variables !== free) free = merged(free, variables);
  }
  if (free.length === 0) return NO_VARIABLES;
  const bound = boundVariables(shape);
  return bound.length === 0 ? free : free.filter((variable) => !bound.includes(variable));
}

function merged(some: readonly LocalVariable[], others: readonly LocalVariable[]): readonly LocalVariable[] {
  const added = others.filter((variable) => !some.includes(variable));
  return added.length === 0 ? some : some.concat(added);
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
    if (expression.kind === "variable") {
      usage.references++;
      usage.isCertain ||= isCertain;
      usage.isRepeated ||= isRepeated;
    }
    const { operands } = expression;
    for (let i = 0; i < operands.length; i++) {
      const operand = operands[i];
      if (!operand.variables.includes(variable)) continue;
      const { evaluation, isEnclosed } = roleOf(expression, i);
      // The variable is evaluated on the way into an enclosed operand, which counts as one more reference.
      if (isEnclosed) {
        usage.references++;
        usage.isCertain ||= isCertain;
      }
      visit(operand, isCertain && evaluation === "once", isRepeated || evaluation === "repeatedly");
    }
  };
  if (body.variables.includes(variable)) visit(body, true, false);
  return usage;
}
