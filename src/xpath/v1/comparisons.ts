/** The comparisons of XPath 1.0 (3.4). Where the types are known, they are the intermediate form's own. */
import { callWith, literal, make } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import { operation } from "../ir/library-function.ts";
import { CODEPOINT } from "../runtime/collations.ts";
import { GENERAL_COMPARISONS } from "../runtime/comparison.ts";
import type { Comparison } from "../syntax/ast.ts";
import type { Site } from "../syntax/expression-text.ts";
import { isExactlyOne } from "../types/sequence-types.ts";
import { toDouble, toNumber, toObject, typeOf } from "./conversions.ts";
import { equality, isGreater, isLess } from "./values.ts";

const OPERANDS = "$left as item(), $right as item()";
const CANNOT_FAIL = { cannotFail: true };
const EQUALITY = operation(`equality(${OPERANDS}, $wanted as xs:boolean) as xs:boolean`, equality, CANNOT_FAIL);
const IS_LESS = operation(`is-less(${OPERANDS}, $or-equal as xs:boolean) as xs:boolean`, isLess, CANNOT_FAIL);
const IS_GREATER = operation(`is-greater(${OPERANDS}, $or-equal as xs:boolean) as xs:boolean`, isGreater, CANNOT_FAIL);

function isText(value: Expression): boolean {
  return typeOf(value) === "string" || typeOf(value) === "node-set";
}

/** Whether it is sure to be one number, one string or one node. */
function isOneValue(value: Expression): boolean {
  return (isText(value) || typeOf(value) === "number") && isExactlyOne(value.type);
}

export function bindComparison(site: Site, operator: Comparison, left: Expression, right: Expression): Expression {
  const isEquality = operator === "=" || operator === "!=";
  const compare = (first: Expression, second: Expression): Expression => {
    const relation = GENERAL_COMPARISONS[operator];
    const comparison = { relation, collation: CODEPOINT, prefixes: site.expressionText.namespaces };
    return make(site, { kind: "compare", comparison, mode: "general", operands: [first, second] });
  };
  if (isEquality && isText(left) && isText(right)) {
    if (!left.type.allowsMany || !right.type.allowsMany) return compare(left, right);
  } else if (isOneValue(left) && isOneValue(right)) {
    // The rewrites of `[position() = 1]` and its kin look for integers.
    return left.kind === "position" ? compare(left, toNumber(right)) : compare(toDouble(left), toDouble(right));
  }
  const operands = [toObject(left), toObject(right)];
  if (isEquality) return callWith(site, EQUALITY, [...operands, literal(site, operator === "=")]);
  const callee = operator.startsWith("<") ? IS_LESS : IS_GREATER;
  return callWith(site, callee, [...operands, literal(site, operator.endsWith("="))]);
}
