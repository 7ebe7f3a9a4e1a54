/** The values of variables and parameters, and simple content. Both avoid making nodes that would only be atomized. */
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import { NodeKind } from "../../tree/tree.ts";
import { callWith, choose, concatenated, convert, letIn, literal, make, mapResults } from "../../xpath/ir/build.ts";
import { Dependency, type Expression } from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { type RequiredType, requiredType } from "../../xpath/runtime/conversion.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import type { HasSpan } from "../../xpath/syntax/expression-text.ts";
import { nodeOfKind, one } from "../../xpath/types/sequence-types.ts";
import { constructorOf, type XsltElement } from "../read/element.ts";
import type { State } from "../runtime/state.ts";
import { formOf, instruction } from "./instructions.ts";
import { joined, type Scope } from "./scope.ts";

const TEMPORARY_STATE = operation(
  "temporary-state($state as item()) as item()",
  (state: State) => (state.enclosing.outputUri === undefined ? state : state.with({ outputUri: undefined })),
  {
    cannotFail: true,
  },
);

const FAIL = operation("fail($rule as xs:string, $message as xs:string) as xs:error", fail, {
  dependencies: Dependency.SideEffects,
});

/** Raises a dynamic error if it is evaluated. */
export function failure(site: HasSpan, rule: string, message: string): Expression {
  return callWith(site, FAIL, [literal(site, rule), literal(site, message)]);
}

export function inTemporaryOutputState(site: HasSpan, scope: Scope, body: (scope: Scope) => Expression): Expression {
  return scope.state.kind === "literal"
    ? body(scope)
    : scope.inState(callWith(site, TEMPORARY_STATE, [scope.state]), body);
}

export function textNode(site: HasSpan, text: Expression, isRaw = false): Expression {
  return instruction(site, "text", { form: "text", isRaw }, [text], { type: one(nodeOfKind(NodeKind.Text)) });
}

const IS_FINAL = operation(
  "is-final-output-state($state as item()) as xs:boolean",
  (state: State) => state.enclosing.outputUri !== undefined,
  { cannotFail: true },
);

/** The text node of `xsl:text` or `xsl:value-of`. In temporary output state, escaping cannot be disabled. */
export function textNodeOf(element: XsltElement, text: Expression, scope: Scope): Expression {
  if (!element.flag("disable-output-escaping")) return textNode(element, text);
  return letIn("text", text, (value) =>
    choose(
      element,
      callWith(element, IS_FINAL, [scope.state]),
      textNode(element, value, true),
      textNode(element, value),
    ),
  );
}

export function documentNode(element: XsltElement, content: Expression): Expression {
  const operands = [literal(element, element.view.baseUri), content];
  return instruction(element, "document", { form: "document" }, operands, { type: one(nodeOfKind(NodeKind.Root)) });
}

function textIn(expression: Expression): Expression | undefined {
  return formOf(expression)?.form === "text" ? expression.operands[0] : undefined;
}

/** Whether instructions write the items, as against an expression that selects them. */
function isWritten(expression: Expression): boolean {
  const { kind, operands } = expression;
  if (kind === "sequence" || kind === "choose") return operands.some(isWritten);
  return kind === "let" || kind === "simple-map" ? isWritten(operands[1]) : kind === "instruction";
}

/** Content whose items are about to be atomized. */
export function forAtomizing(content: Expression): Expression {
  return mapResults(content, (result) => {
    const text = textIn(result);
    if (text !== undefined)
      return make(result.site, {
        kind: "cast",
        target: "untypedAtomic",
        prefixes: NamespaceScope.EMPTY,
        operands: [text],
      });
    return isWritten(result)
      ? instruction(result.site, "collect-atomized", { form: "collect-atomized" }, [result])
      : result;
  });
}

export function convertContent(content: Expression, required: RequiredType, site: HasSpan): Expression {
  return convert(required.type.item.kind === "atomic" ? forAtomizing(content) : content, required, site);
}

/** Applies an element's `as` attribute, if it has one. */
export function asDeclared(element: XsltElement, value: Expression, role: string, rule: string): Expression {
  const type = element.type();
  return type === undefined
    ? value
    : convertContent(value, requiredType(type, role, rule), element.attributes.get("as") ?? element);
}

/** The string that an instruction's `select` or content gives. */
export function simpleContentOf(element: XsltElement, scope: Scope, separatorOfContent: string): Expression {
  const select = scope.optional(element);
  const separator = scope.attribute(element, "separator");
  if (select !== undefined) return joined(select, separator ?? literal(element, " "));
  const content = scope.content(element);
  if (separator !== undefined) return joined(content, separator);
  return mapResults(content, (result) => {
    const texts = (result.kind === "sequence" ? result.operands : [result]).map(textIn);
    if (texts.every((text) => text !== undefined)) return concatenated(element, texts);
    return joined(separatorOfContent === "" ? forAtomizing(result) : result, literal(element, separatorOfContent));
  });
}

/** The value of a variable or a parameter, before any conversion (XSLT 3.0, 9.3). */
export function bindingValue(element: XsltElement, outer: Scope): Expression {
  return inTemporaryOutputState(element, outer, (scope) => {
    if (element.has("select") || element.has("as")) return scope.selectOrContent(element);
    return constructorOf(element).length === 0 ? literal(element, "") : documentNode(element, scope.content(element));
  });
}

export function variableValue(element: XsltElement, scope: Scope): Expression {
  const rule = element.parent?.kind === "evaluate" ? "XTTE0590" : "XTTE0570";
  return asDeclared(element, bindingValue(element, scope), `the value of $${element.requiredName.qualified}`, rule);
}
