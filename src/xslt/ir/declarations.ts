/** The bodies of templates, functions, attribute sets and global variables, in the intermediate form. */

import { NodeKind } from "../../tree/tree.ts";
import type { Lowered } from "../../xpath/emit/procedure.ts";
import {
  bindEagerly,
  bindVariable,
  callWith,
  check,
  choose,
  literal,
  make,
  opaque,
  reference,
  sequence,
  uncheckedContextItem,
  variableFor,
} from "../../xpath/ir/build.ts";
import { type Expression, LocalVariable } from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { type Focus, focusOn, UNKNOWN_FOCUS } from "../../xpath/ir/static-context.ts";
import { requiredType } from "../../xpath/runtime/conversion.ts";
import { ANY_ITEM, ANYTHING, nodeOfKind, one, optional } from "../../xpath/types/sequence-types.ts";
import { commonItemType } from "../../xpath/types/subtypes.ts";
import { isMandatory } from "../packages/element-rules.ts";
import type { Component } from "../packages/package.ts";
import { LITERAL, type XsltElement } from "../read/element.ts";
import { EMPTY_STATE, type Parameters, type State } from "../runtime/state.ts";
import { attributeSetsOf, withoutCurrentRule } from "./calls.ts";
import { IS_SUPPLIED, withoutFocus } from "./instructions.ts";
import { Scope, type XsltContext } from "./scope.ts";
import { lowerContent } from "./sequence-constructor.ts";
import { asDeclared, bindingValue, failure } from "./values.ts";

const CANNOT_FAIL = { cannotFail: true };

const TUNNEL = operation("tunnel-parameters($state as item()) as item()", ({ tunnel }: State) => tunnel, CANNOT_FAIL);
const SUPPLIED = operation(
  "supplied($parameters as item(), $name as xs:integer) as item()*",
  (given: Parameters, name: number) => given.get(name),
  CANNOT_FAIL,
);

/** The scope of code that no template's state reaches: a function, a global variable, a key or a pattern. */
export function detachedScope(context: XsltContext, site: { readonly span: XsltElement["span"] }, focus: Focus): Scope {
  return new Scope(context, focus, opaque(site, EMPTY_STATE), lowerContent);
}

/** What a template or an attribute set takes, beside the focus and the outputter. */
function withTemplateParameters(
  element: XsltElement,
  context: XsltContext,
  focus: Focus,
  lower: (scope: Scope, given: Expression) => Expression,
): Lowered {
  const parameters = ["state", "parameters"].map((name) => new LocalVariable(name, one(ANY_ITEM)));
  const [state, given] = parameters.map((variable) => reference(element, variable));
  return { parameters, body: lower(new Scope(context, focus, state, lowerContent), given) };
}

/** The value of a parameter that is not supplied. `rule` is the error if it has to be. */
export function defaultValue(parameter: XsltElement, scope: Scope, rule: string): Expression {
  const role = `the parameter $${parameter.requiredName.qualified}`;
  if (isMandatory(parameter))
    return failure(parameter, parameter.flag("required") ? rule : "XTDE0700", `${role} needs a value`);
  return asDeclared(parameter, bindingValue(parameter, scope), `the default of ${role}`, "XTTE0600");
}

export function suppliedValue(parameter: XsltElement, value: Expression): Expression {
  return asDeclared(parameter, value, `the parameter $${parameter.requiredName.qualified}`, "XTTE0590");
}

function withParameters(
  declarations: readonly XsltElement[],
  scope: Scope,
  given: Expression,
  body: (scope: Scope) => Expression,
): Expression {
  const [parameter, ...rest] = declarations;
  if (parameter === undefined) return body(scope);
  const { requiredName } = parameter;
  const operands = [
    parameter.flag("tunnel") ? callWith(parameter, TUNNEL, [scope.state]) : given,
    literal(parameter, requiredName.expanded),
  ];
  const supplied = suppliedValue(parameter, callWith(parameter, SUPPLIED, operands));
  const value = choose(
    parameter,
    callWith(parameter, IS_SUPPLIED, operands),
    supplied,
    defaultValue(parameter, scope, "XTDE0700"),
  );
  const variable = variableFor(requiredName.local, value);
  const inner = withParameters(rest, scope.withVariable(requiredName, variable), given, body);
  return isMandatory(parameter) ? bindEagerly(variable, value, inner) : bindVariable(variable, value, inner);
}

function focusOfTemplate(element: XsltElement): Focus {
  if (element.kind === LITERAL) return focusOn(nodeOfKind(NodeKind.Root));
  const alternatives = element.has("name") ? undefined : element.pattern("match")?.alternatives;
  return alternatives === undefined
    ? UNKNOWN_FOCUS
    : focusOn(alternatives.map(({ itemType }) => itemType).reduce(commonItemType));
}

/** Applies an `xsl:context-item`, if the template has one. */
function withContextItem(template: XsltElement, scope: Scope, body: (scope: Scope) => Expression): Expression {
  const [declaration] = template.children("context-item");
  if (declaration === undefined) return body(scope);
  const use = declaration.keyword("use");
  if (use === "absent")
    return withoutFocus(declaration, withoutCurrentRule(declaration, scope.withFocus(UNKNOWN_FOCUS), body));
  const item = uncheckedContextItem(declaration);
  const missing =
    use === "required"
      ? failure(declaration, "XTTE3090", "this template needs a context item, and there is none")
      : literal(declaration, undefined);
  const typed = check(
    item,
    requiredType(optional(declaration.type()?.item ?? ANY_ITEM), "the context item", "XTTE0590"),
  );
  const checked = choose(
    declaration,
    make(declaration, { kind: "instance-of", target: one(ANY_ITEM), operands: [item] }),
    typed,
    missing,
  );
  return bindEagerly(variableFor("context item", checked), checked, body(scope));
}

export function lowerTemplate(element: XsltElement, context: XsltContext): Lowered {
  return withTemplateParameters(element, context, focusOfTemplate(element), (outer, given) => {
    if (element.kind === LITERAL) return lowerContent(element, [element], element, outer);
    if (element.keyword("visibility") === "abstract") return abstractFailure(element);
    return withContextItem(element, outer, (focused) =>
      withParameters(element.children("param"), focused, given, (scope) =>
        asDeclared(element, scope.content(element), "the template's result", "XTTE0505"),
      ),
    );
  });
}

export function lowerBranch(element: XsltElement, context: XsltContext, focus: Focus): Lowered {
  return withTemplateParameters(element, context, focus, (scope) => scope.content(element));
}

export function abstractFailure(element: XsltElement): Expression {
  return failure(element, "XTDE3052", `${element.requiredName.qualified} is abstract, and nothing overrides it`);
}

export function lowerAttributeSet({ declarations, element, isAbstract }: Component, context: XsltContext): Lowered {
  return withTemplateParameters(element, context, UNKNOWN_FOCUS, (scope) => {
    if (isAbstract) return abstractFailure(element);
    return sequence(
      element,
      declarations.flatMap((declaration) => [...attributeSetsOf(declaration, scope), scope.content(declaration)]),
    );
  });
}

/** Its callers convert the arguments, since they often know the types already. */
export function lowerFunction({ element, isAbstract }: Component, context: XsltContext): Lowered {
  let scope = detachedScope(context, element, UNKNOWN_FOCUS);
  const parameters = element.children("param").map((parameter) => {
    const variable = new LocalVariable(parameter.requiredName.local, parameter.type() ?? ANYTHING);
    scope = scope.withVariable(parameter.requiredName, variable);
    return variable;
  });
  const role = `the result of ${element.requiredName.qualified}()`;
  return {
    parameters,
    body: isAbstract ? abstractFailure(element) : asDeclared(element, scope.content(element), role, "XTTE0780"),
  };
}
