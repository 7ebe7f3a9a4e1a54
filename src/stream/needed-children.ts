/** Which children of a record an expression can look at. The others need not be built. */
import { NodeKind } from "../tree/tree.ts";
import type { Expression, Path } from "../xpath/syntax/ast.ts";

const DOWNWARD_AXES = ["child", "attribute", "self", "descendant", "descendant-or-self"];

/** These can leave the nodes that they are given, or use the context node unasked. */
const REACHING = /^(id|idref|element-with-id|root|path|lang|generate-id|function-lookup)$/;
/** With no argument, these do not look inside the context node. */
const CONTENT_FREE = /^(position|name|local-name|namespace-uri|node-name|true|false|current-\w+)$/;

class Search {
  readonly localNames = new Set<string>();

  /** False if the expression may need more than the children found. `isAtRecord` says that the record is its focus. */
  visit(expression: Expression, isAtRecord: boolean): boolean {
    const all = (parts: readonly Expression[], isSameFocus = true): boolean =>
      parts.every((part) => this.visit(part, isAtRecord && isSameFocus));
    switch (expression.kind) {
      case "literal":
      case "variable":
        return true;
      case "context":
        return !isAtRecord;
      case "path":
        return this.visitPath(expression, isAtRecord);
      case "call": {
        const { name, args } = expression;
        const usesRecord = isAtRecord && args.length === 0 && !CONTENT_FREE.test(name.local);
        return !usesRecord && !REACHING.test(name.local) && all(args);
      }
      case "group":
      case "negate":
      case "plus":
      case "typed":
        return all([expression.operand]);
      case "binary":
      case "operator":
        return all([expression.left, expression.right]);
      case "and":
      case "or":
      case "union":
      case "sequence":
        return all(expression.operands);
      case "if":
        return all([expression.test, expression.yes, expression.no]);
      case "bind":
        return all([expression.value, expression.body]);
      case "map":
        return all(expression.entries.flat());
      case "array":
        return all(expression.members);
      case "filter":
        return all([expression.base]) && all(expression.predicates, false);
      case "focus":
        return all([expression.left]) && all([expression.right], false);
      default:
        return false;
    }
  }

  private visitPath({ from, steps }: Path, isAtRecord: boolean): boolean {
    if (from === "root" || (from !== "context" && !this.visit(from, isAtRecord))) return false;
    for (const { axis, predicates } of steps) {
      if (!DOWNWARD_AXES.includes(axis) || !predicates.every((predicate) => this.visit(predicate, false))) return false;
    }
    if (from !== "context" || !isAtRecord || steps[0].axis === "attribute") return true;
    const { axis, test } = steps[0];
    if (axis !== "child" || test.kind !== NodeKind.Element || (test.name?.local ?? "*") === "*") return false;
    this.localNames.add(test.name?.local as string);
    return true;
  }
}

/** The local names of the child elements that are needed. Undefined if anything may be. */
export function neededChildren(expression: Expression): ReadonlySet<string> | undefined {
  const search = new Search();
  return search.visit(expression, true) ? search.localNames : undefined;
}
