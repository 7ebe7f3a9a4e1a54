/** The patterns of XSLT 3.0, in which an error only means that the item does not match. */
import * as build from "../../xpath/ir/build.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { BOOLEAN_VALUE } from "../../xpath/ir/operators.ts";
import type { Focus } from "../../xpath/ir/static-context.ts";
import type { Item } from "../../xpath/runtime/sequences.ts";
import type { HasSpan } from "../../xpath/syntax/expression-text.ts";
import type { XsltElement } from "../read/element.ts";
import type { Alternative, Pattern } from "../read/patterns.ts";
import { EMPTY_STATE } from "../runtime/state.ts";
import type { CaughtError, Transformation } from "../runtime/transformation.ts";
import { guarded } from "./instructions.ts";
import { PatternBinder } from "./pattern-binder.ts";
import { callsCurrent, type Scope } from "./scope.ts";

const ON_ERROR = operation(
  "pattern-error($error as item(), $item as item(), $pattern as item()) as xs:boolean",
  (context: Transformation, caught: CaughtError, item: Item, pattern: HasSpan) => {
    context.onPatternError(caught, item, pattern);
    return false;
  },
  { usesContext: true },
);

/** A condition that is false if it raises an error. */
function orFalse(site: HasSpan, condition: Expression, focus: Focus): Expression {
  const verdict = build.callWith(site, BOOLEAN_VALUE, [condition]);
  return guarded(site, verdict, "all errors", (caught) =>
    build.callWith(site, ON_ERROR, [caught, build.contextItem(site, focus), build.opaque(site, site)]),
  );
}

/** Whether the context item matches one of some alternatives of a pattern, or by default any. */
export function matchesPattern(
  pattern: Pattern,
  element: XsltElement | undefined,
  outer: Scope,
  alternatives: readonly Alternative[] = pattern.alternatives,
): Expression {
  const site = pattern.text;
  const scope = outer.withState(build.opaque(site, EMPTY_STATE));
  const lower = (current?: Expression): Expression =>
    new PatternBinder(scope.binder(pattern, element, current), site, orFalse).matchesAny(alternatives);
  return callsCurrent(pattern) ? build.letIn("current", build.contextItem(site, scope.focus), lower) : lower();
}
