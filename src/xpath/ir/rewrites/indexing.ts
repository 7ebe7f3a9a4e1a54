/** Turns a search such as `//item[@id = $wanted]` into a look-up in an index, where the items do not change. */
import { CODEPOINT } from "../../runtime/collations.ts";
import { isExactlyOne } from "../../types/sequence-types.ts";
import { dependsOn } from "../analysis/dependencies.ts";
import { isPositional, isTextualType, isUntypedType } from "../analysis/typing.ts";
import { make } from "../build.ts";
import { Dependency, type Expression } from "../expression.ts";
import { STRING_VALUE } from "../operators.ts";

/** An index evaluates the key of every item, even of those that a search would not have reached. */
function cannotFail(expression: Expression): boolean {
  switch (expression.kind) {
    case "literal":
      return true;
    case "context-item":
      return expression.check === undefined;
    case "step":
    case "child-path":
    case "simple-map":
    case "document-order":
      return expression.operands.every(cannotFail);
    case "convert": {
      const [{ type }] = expression.operands;
      const fits = expression.required.type.allowsEmpty ? !type.allowsMany : isExactlyOne(type);
      return fits && type.item.kind === "node" && isTextualType(expression.type) && cannotFail(expression.operands[0]);
    }
    case "call": {
      const isOfNode = expression.callee === STRING_VALUE && expression.operands[0].type.item.kind === "node";
      return (
        (isOfNode || expression.callee.implementation.cannotFail === true) && expression.operands.every(cannotFail)
      );
    }
    default:
      return false;
  }
}

function isKey(expression: Expression): boolean {
  const { type, dependencies, variables } = expression;
  const isText = type.item.kind === "node" ? isUntypedType(type) : isTextualType(type) && !isUntypedType(type);
  return isText && dependencies === Dependency.ContextItem && variables.length === 0 && cannotFail(expression);
}

function isWanted(expression: Expression): boolean {
  return expression.variables.length > 0 && !dependsOn(expression, Dependency.Focus | Dependency.Effects);
}

/** The indexed form of `input[predicate]`, if the predicate starts by comparing a key with a value from outside. */
function indexedFilter(input: Expression, predicate: Expression): Expression | undefined {
  const { site } = predicate;
  if (predicate.kind === "and") {
    const [first, ...rest] = predicate.operands;
    const found = indexedFilter(input, first);
    if (found === undefined || rest.length === 0) return found;
    return make(site, { kind: "filter", operands: [found, make(site, { kind: "and", operands: rest })] });
  }
  if (predicate.kind !== "compare" || predicate.mode === "compatible") return undefined;
  const { comparison, operands } = predicate;
  if (comparison.relation !== "eq" || comparison.collation !== CODEPOINT) return undefined;
  const [key, wanted] = isKey(operands[0]) ? operands : operands.toReversed();
  if (!isKey(key) || !isWanted(wanted)) return undefined;
  return make(site, { kind: "indexed-filter", comparison, operands: [input, key, wanted] });
}

/**
 * `filtered` is some steps or a variable with predicates. `complete` gives the whole sequence that a part of it
 * stands for: in `a/b[…]`, it makes `a/b` of `b`.
 */
function indexFirstSearch(
  filtered: Expression,
  complete: (part: Expression) => Expression,
  isUnchanging: (items: Expression) => boolean,
): Expression | undefined {
  if (filtered.kind !== "filter") return undefined;
  const [input, predicate] = filtered.operands;
  if (isPositional(predicate)) return undefined;
  const inner = indexFirstSearch(input, complete, isUnchanging);
  if (inner !== undefined) return make(filtered.site, { kind: "filter", operands: [inner, predicate] });
  if (predicate.variables.length === 0) return undefined;
  const items = complete(input);
  return items.type.allowsMany && isUnchanging(items) ? indexedFilter(items, predicate) : undefined;
}

export function useIndex(expression: Expression, isUnchanging: (items: Expression) => boolean): Expression | undefined {
  if (expression.kind !== "simple-map") return indexFirstSearch(expression, (part) => part, isUnchanging);
  const [origins, body] = expression.operands;
  const complete = (part: Expression): Expression =>
    make(expression.site, { kind: "simple-map", operands: [origins, part] });
  return indexFirstSearch(body, complete, isUnchanging);
}
