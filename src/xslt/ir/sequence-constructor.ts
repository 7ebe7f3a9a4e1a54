/** Turns a sequence constructor into the intermediate form. */
import { mergeMaps } from "../../xpath/functions/maps.ts";
import { bindVariable, callWith, check, convert, literal, sequence, variableFor } from "../../xpath/ir/build.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { MAKE_MAP } from "../../xpath/ir/operators.ts";
import { requiredType } from "../../xpath/runtime/conversion.ts";
import { describe } from "../../xpath/runtime/describe.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import type { MapItem } from "../../xpath/runtime/maps.ts";
import type { HasSpan } from "../../xpath/syntax/expression-text.ts";
import { ANY_ATOMIC, ANY_MAP, many, one } from "../../xpath/types/sequence-types.ts";
import { type Content, LITERAL, UNAVAILABLE, XsltElement } from "../read/element.ts";
import { CALL_INSTRUCTIONS } from "./calls.ts";
import { CONDITIONAL_INSTRUCTIONS, resolvePending } from "./conditional-content.ts";
import { CONTROL_INSTRUCTIONS } from "./control.ts";
import { DOCUMENT_INSTRUCTIONS } from "./documents.ts";
import { lowerEvaluate } from "./evaluate.ts";
import { GROUPING_INSTRUCTIONS } from "./grouping.ts";
import { lowerLiteralElement, lowerText, NODE_INSTRUCTIONS } from "./node-instructions.ts";
import { lowerNumber } from "./numbering.ts";
import type { Scope } from "./scope.ts";
import { failure, variableValue } from "./values.ts";

const MERGE_ENTRIES = operation("merge-entries($maps as map(*)*) as map(*)", (maps: MapItem[]) =>
  mergeMaps(maps, ({ key }) => fail("XTDE3365", `the map has ${describe(key)} as a key twice`)),
);

function lowerUnavailable(element: XsltElement, scope: Scope): Expression {
  const fallbacks = element.children("fallback");
  if (fallbacks.length === 0)
    return failure(element, "XTDE1450", `${element.tag} is not supported, and has no <xsl:fallback>`);
  return sequence(
    element,
    fallbacks.map((fallback) => scope.content(fallback)),
  );
}

const LOWERINGS: Readonly<Record<string, (element: XsltElement, scope: Scope) => Expression>> = {
  ...NODE_INSTRUCTIONS,
  ...CALL_INSTRUCTIONS,
  ...CONTROL_INSTRUCTIONS,
  ...CONDITIONAL_INSTRUCTIONS,
  ...DOCUMENT_INSTRUCTIONS,
  ...GROUPING_INSTRUCTIONS,
  number: lowerNumber,
  evaluate: lowerEvaluate,
  map: (element, scope) =>
    callWith(element, MERGE_ENTRIES, [
      check(scope.content(element), requiredType(many(ANY_MAP), "the content of <xsl:map>", "XTTE3375"), element),
    ]),
  "map-entry": (element, scope) =>
    callWith(element, MAKE_MAP, [
      convert(scope.required(element, "key"), requiredType(one(ANY_ATOMIC), "a map's key")),
      scope.selectOrContent(element),
    ]),
  fallback: (element) => literal(element, undefined),
  [LITERAL]: lowerLiteralElement,
  [UNAVAILABLE]: lowerUnavailable,
};

/** A variable is bound around all that follows it. */
export function lowerContent(
  site: HasSpan,
  content: readonly Content[],
  parent: XsltElement,
  outer: Scope,
): Expression {
  let scope = outer;
  const parts = content.map((child) => {
    if (!(child instanceof XsltElement)) return { value: lowerText(child, parent, scope) };
    if (child.kind !== "variable") return { value: LOWERINGS[child.kind](child, scope) };
    const value = variableValue(child, scope);
    const variable = variableFor(child.requiredName.local, value);
    scope = scope.withVariable(child.requiredName, variable);
    return { value, variable };
  });
  let following: Expression[] = [];
  for (const { value, variable } of parts.reverse()) {
    if (variable === undefined) following.push(value);
    else following = [bindVariable(variable, value, sequence(site, following.reverse()))];
  }
  const whole = sequence(site, following.reverse());
  return content.some(({ kind }) => kind === "on-empty" || kind === "on-non-empty") ? resolvePending(whole) : whole;
}
