/**
 * Rewrites that keep an expression from being evaluated again when its value cannot have changed. What they move is
 * still evaluated only when it is first needed, so they raise no error that would not have been raised.
 */
import { dependsOn } from "../analysis/dependencies.ts";
import { boundVariables, mayLoop, roleOf } from "../analysis/roles.ts";
import { bindVariable, make, mapOperands, reference, variableFor } from "../build.ts";
import { Dependency, type Expression, type LocalVariable } from "../expression.ts";
import { useIndex } from "./indexing.ts";

/** Whether remembering the value is likely to cost less than working it out again. */
function isCostly(expression: Expression): boolean {
  switch (expression.kind) {
    case "step":
      return expression.type.allowsMany || isCostly(expression.operands[0]);
    case "child-path":
    case "filter":
    case "indexed-filter":
    case "for":
    case "some":
    case "every":
      return true;
    case "cached":
    case "function":
      return false;
    case "call": {
      const { type, callee, operands } = expression;
      const makesCollection = type.item.kind === "map" || type.item.kind === "array" || type.allowsMany;
      return makesCollection || callee.implementation.usesContext === true || operands.some(isCostly);
    }
    default:
      return expression.operands.some(isCostly);
  }
}

function isConstantInDocument({ variables, dependencies }: Expression): boolean {
  return variables.length === 0 && (dependencies & ~Dependency.Root) === 0;
}

/** A variable that holds the same sequence from one call to the next keeps its index. */
function isWorthIndexing(items: Expression): boolean {
  return items.kind === "variable" || isConstantInDocument(items);
}

/** Remembers each part that depends on nothing but the document. `isRepeated` says whether the whole is evaluated often. */
export function cacheConstants(expression: Expression, isRepeated: boolean): Expression {
  if (expression.operands.length === 0) return expression;
  if (isRepeated && isConstantInDocument(expression)) {
    if (!isCostly(expression)) return expression;
    return make(expression.site, { kind: "cached", operands: [cacheConstants(expression, false)] });
  }
  const indexed = (isRepeated && useIndex(expression, isWorthIndexing)) || expression;
  return mapOperands(indexed, (operand, i) => cacheConstants(operand, isRepeated || isLoopBody(indexed, i)));
}

function isLoopBody(expression: Expression, index: number): boolean {
  if (roleOf(expression, index).evaluation !== "repeatedly") return false;
  return (
    expression.kind === "function" ||
    expression.kind === "instruction" ||
    expression.operands[0]?.type.allowsMany === true
  );
}

/** The parts that are taken out of one loop. */
class Hoisting {
  readonly bindings: (readonly [LocalVariable, Expression])[] = [];
  private readonly boundInside = new Set<LocalVariable>();

  /** `hasLoopFocus` says whether the focus at `parent` is one that the loop has set. */
  visitOperand(parent: Expression, index: number, hasLoopFocus: boolean): Expression {
    const role = roleOf(parent, index);
    const operand = parent.operands[index];
    if (role.isEnclosed || parent.kind === "cached") return operand;
    for (const variable of boundVariables(parent)) this.boundInside.add(variable);
    return this.visit(operand, hasLoopFocus || role.hasOwnFocus === true);
  }

  private visit(expression: Expression, hasLoopFocus: boolean): Expression {
    const changing = hasLoopFocus ? Dependency.Effects | Dependency.Focus : Dependency.Effects;
    const isInvariant = (part: Expression): boolean =>
      !dependsOn(part, changing) && !part.variables.some((variable) => this.boundInside.has(variable));
    if (!isInvariant(expression)) {
      const indexed = useIndex(expression, isInvariant) ?? expression;
      return mapOperands(indexed, (_, i) => this.visitOperand(indexed, i, hasLoopFocus));
    }
    if (!isCostly(expression)) return expression;
    const variable = variableFor("invariant", expression);
    this.bindings.push([variable, expression]);
    return reference(expression.site, variable);
  }
}

/** Binds what a loop does not change to a variable outside it. */
export function hoistInvariants(expression: Expression): Expression {
  if (expression.operands.length === 0) return expression;
  if (!mayLoop(expression)) return mapOperands(expression, hoistInvariants);
  let hoisting: Hoisting | undefined;
  const loop = mapOperands(expression, (operand, i) => {
    if (!isLoopBody(expression, i)) return operand;
    hoisting ??= new Hoisting();
    return hoisting.visitOperand(expression, i, false);
  });
  let result = mapOperands(loop, hoistInvariants);
  for (const [variable, value] of hoisting?.bindings ?? [])
    result = bindVariable(variable, hoistInvariants(value), result);
  return result;
}
