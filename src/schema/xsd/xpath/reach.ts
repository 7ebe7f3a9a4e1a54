import type { Expression } from "../../../xpath/syntax/ast.ts";

/** Functions that can go from an attribute to its element's content. */
const LEAVING = /^(root|id|idref|element-with-id|function-lookup)$/;

/** Functions without arguments that do not look at the context item's content. */
const HARMLESS = /^(true|false|name|local-name|node-name|namespace-uri|current-\w+|implicit-timezone)$/;

/** False only if an expression surely looks at no more of the context element than its name and attributes. */
export function mayReadContent(expression: Expression): boolean {
  const any = (parts: readonly Expression[]): boolean => parts.some(mayReadContent);
  switch (expression.kind) {
    case "literal":
    case "variable":
      return false;
    case "path":
      return (
        expression.from !== "context" ||
        expression.steps.some(({ axis, predicates }) => axis !== "attribute" || any(predicates))
      );
    case "call": {
      const { name, args } = expression;
      return args.length === 0 ? !HARMLESS.test(name.local) : LEAVING.test(name.local) || any(args);
    }
    case "binary":
    case "operator":
      return any([expression.left, expression.right]);
    case "and":
    case "or":
    case "union":
    case "sequence":
      return any(expression.operands);
    case "group":
    case "negate":
    case "plus":
    case "typed":
      return mayReadContent(expression.operand);
    case "if":
      return any([expression.test, expression.yes, expression.no]);
    case "bind":
      return any([expression.value, expression.body]);
    default:
      return true;
  }
}
