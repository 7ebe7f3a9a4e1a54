/** The content of rules in the later bindings, in the intermediate form. */

import { TreeNode } from "../../tree/node.ts";
import { bindVariable, callWith, choose, contextItem, literal, sequence, variableFor } from "../../xpath/ir/build.ts";
import { Dependency, type Expression } from "../../xpath/ir/expression.ts";
import { focusOn } from "../../xpath/ir/static-context.ts";
import { firstOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import type { HasSpan } from "../../xpath/syntax/expression-text.ts";
import type { Syntax31 } from "../../xpath/syntax/parser31.ts";
import { ANY_NODE } from "../../xpath/types/sequence-types.ts";
import { guarded, opaque, operation } from "../../xslt/ir/instructions.ts";
import { concatenated, joined, type Scope as XsltScope } from "../../xslt/ir/scope.ts";
import { variableValue } from "../../xslt/ir/values.ts";
import type { ParsedExpression } from "../../xslt/read/element.ts";
import type { CaughtError } from "../../xslt/runtime/transformation.ts";
import type { Assertion, Query, Text, Variable } from "./model.ts";
import type { Validation } from "./validation.ts";

const REPORTS = { usesContext: true, dependencies: Dependency.SideEffects };

const FOUND = operation(
  "found($assertion as item(), $node as node(), $subject as item()*, $text as xs:string, ...) as empty-sequence()",
  (run: Validation, assertion: Assertion, node: TreeNode, subject: Sequence, ...texts: string[]) =>
    run.found(assertion, node, firstOf(subject), texts),
  REPORTS,
);
const FAILED = operation(
  "failed($assertion as item(), $node as node(), $error as item()) as empty-sequence()",
  (run: Validation, assertion: Assertion, node: TreeNode, { thrown }: CaughtError) =>
    run.failed(assertion, node, thrown),
  REPORTS,
);
const NAME = operation("name($node as node()) as xs:string", ({ name }: TreeNode) => name?.qualified ?? "", {
  cannotFail: true,
});

export const AT_NODE = focusOn(ANY_NODE);

function parsed({ syntax, expressionText }: Query): ParsedExpression {
  return { syntax: syntax as Syntax31, text: expressionText };
}

export function lowerValue(value: Variable["value"], site: HasSpan, scope: XsltScope): Expression {
  if (value instanceof TreeNode) return literal(site, value);
  return "syntax" in value ? scope.bind(parsed(value), undefined) : variableValue(value.element, scope);
}

function lowerText(text: Text, site: HasSpan, scope: XsltScope): Expression {
  const parts = text.map((part) => {
    if (part === null) return callWith(site, NAME, [contextItem(site, AT_NODE)]);
    return typeof part === "string" ? literal(site, part) : joined(lowerValue(part, site, scope), literal(site, " "));
  });
  return concatenated(site, parts);
}

/** Reports an assertion at the context node. */
export function lowerFinding(assertion: Assertion, scope: XsltScope): Expression {
  const { test, subject, details } = assertion;
  const site = test.expressionText;
  const texts = [assertion, ...details].map(({ text }) => lowerText(text, site, scope));
  const about = subject === undefined ? literal(site, undefined) : lowerValue(subject, site, scope);
  return callWith(site, FOUND, [opaque(site, assertion), contextItem(site, AT_NODE), about, ...texts]);
}

/** An error in one assertion does not stop the next. */
function lowerAssertion(assertion: Assertion, scope: XsltScope): Expression {
  const site = assertion.test.expressionText;
  const [nothing, found] = [literal(site, undefined), lowerFinding(assertion, scope)];
  const outcomes = assertion.kind === "assert" ? [nothing, found] : [found, nothing];
  const check = choose(site, lowerValue(assertion.test, site, scope), ...outcomes);
  return guarded(site, check, "all errors", (caught) =>
    callWith(site, FAILED, [opaque(site, assertion), contextItem(site, AT_NODE), caught]),
  );
}

export function lowerSteps(steps: readonly (Variable | Assertion)[], site: HasSpan, scope: XsltScope): Expression {
  const lowered: Expression[] = [];
  for (const [i, step] of steps.entries()) {
    if (step.kind !== "let") {
      lowered.push(lowerAssertion(step, scope));
      continue;
    }
    const value = lowerValue(step.value, step, scope);
    const variable = variableFor("let", value);
    lowered.push(
      bindVariable(variable, value, lowerSteps(steps.slice(i + 1), site, scope.withVariable(step.name, variable))),
    );
    break;
  }
  return sequence(site, lowered);
}
