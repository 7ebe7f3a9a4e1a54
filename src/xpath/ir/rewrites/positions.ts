/** Rewrites of predicates that pick items by position, so that the other items need no test. */
import { double } from "../../runtime/atomic-values.ts";
import { dependsOn } from "../analysis/dependencies.ts";
import { isNumericType } from "../analysis/typing.ts";
import { callWith, literal, make } from "../build.ts";
import { Dependency, type Expression } from "../expression.ts";
import { LAST_ITEM, SUBSEQUENCE } from "../operators.ts";

function isSameForEveryItem(predicate: Expression): boolean {
  return !dependsOn(predicate, Dependency.Focus | Dependency.SideEffects);
}

/** The right side of `position() = …` and its kin. */
function comparedPosition(predicate: Expression): { relation: string; bound: Expression } | undefined {
  if (predicate.kind !== "compare" || predicate.mode === "compatible") return undefined;
  const [left, bound] = predicate.operands;
  return left.kind === "position" ? { relation: predicate.comparison.relation, bound } : undefined;
}

/** `[position() = $n]` is `[$n]`. */
export function dropPositionTest({ site, operands: [input, predicate] }: Expression<"filter">): Expression | undefined {
  const { relation, bound } = comparedPosition(predicate) ?? {};
  if (relation !== "eq" || bound === undefined || !isNumericType(bound.type) || bound.type.allowsMany) return undefined;
  return make(site, { kind: "filter", operands: [input, bound] });
}

/** A predicate such as `[3]` or `[$n]` is evaluated once. */
export function useSubscript({ site, operands: [input, predicate] }: Expression<"filter">): Expression | undefined {
  return isSameForEveryItem(predicate) ? make(site, { kind: "subscript", operands: [input, predicate] }) : undefined;
}

export function useLastItem({ site, operands: [input, predicate] }: Expression<"filter">): Expression | undefined {
  return predicate.kind === "size" ? callWith(site, LAST_ITEM, [input]) : undefined;
}

/** `[position() > 1]` is a slice. */
export function useSubsequence({ site, operands: [input, predicate] }: Expression<"filter">): Expression | undefined {
  const { relation, bound } = comparedPosition(predicate) ?? {};
  if (bound?.kind !== "literal" || typeof bound.value !== "number") return undefined;
  const slice = (start: number, length?: number): Expression =>
    callWith(site, SUBSEQUENCE, [
      input,
      literal(site, double(start)),
      literal(site, length === undefined ? undefined : double(length)),
    ]);
  if (relation === "gt" || relation === "ge") return slice(relation === "gt" ? bound.value + 1 : bound.value);
  if (relation === "lt" || relation === "le") return slice(1, relation === "lt" ? bound.value - 1 : bound.value);
  return undefined;
}
