/** The instructions that call templates (XSLT 3.0, 6 and 10). */
import type { Name } from "../../parser/names.ts";
import { callWith, check, contextItem, literal, opaque, step } from "../../xpath/ir/build.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { requiredType } from "../../xpath/runtime/conversion.ts";
import { ANY_NODE, one } from "../../xpath/types/sequence-types.ts";
import { modeNamed, readModeName } from "../packages/components.ts";
import { isOriginal } from "../packages/element-rules.ts";
import type { Component, ComponentKind } from "../packages/package.ts";
import { LITERAL, type XsltElement } from "../read/element.ts";
import { APPLY_IMPORTS, APPLY_TEMPLATES, type Mode, NEXT_MATCH } from "../runtime/modes.ts";
import { type Enclosing, NO_PARAMETERS, type Parameters, State } from "../runtime/state.ts";
import { invocation, parameterList, WITHOUT_RULE } from "./instructions.ts";
import type { Scope } from "./scope.ts";
import { sortedBy } from "./sorting.ts";
import { variableValue } from "./values.ts";

const CANNOT_FAIL = { cannotFail: true };

const WITH_TUNNEL = operation(
  "with-tunnel($state as item(), $parameters as item()) as item()",
  ({ mode, rule, tunnel, enclosing }: State, added: Parameters) => new State(mode, rule, tunnel.with(added), enclosing),
  CANNOT_FAIL,
);
const WITH_CHANGES = operation(
  "with-changes($state as item(), $changes as item()) as item()",
  (state: State, changes: Partial<Enclosing>) => state.with(changes),
  CANNOT_FAIL,
);
const CURRENT_MODE = operation(
  "current-mode($state as item(), $unnamed as item()) as item()",
  (state: State, unnamed: Mode) => state.mode ?? unnamed,
  CANNOT_FAIL,
);

/** For the body of an instruction that changes the focus, where there is no current template rule. */
export function withoutCurrentRule(element: XsltElement, scope: Scope, body: (scope: Scope) => Expression): Expression {
  return scope.state.kind === "literal"
    ? body(scope)
    : scope.inState(callWith(element, WITHOUT_RULE, [scope.state]), body);
}

function parametersOf(element: XsltElement, scope: Scope, isTunnel: boolean): Expression | undefined {
  const given = element.children("with-param").filter((child) => Boolean(child.flag("tunnel")) === isTunnel);
  const entries = given.flatMap((child) => [literal(child, child.requiredName.expanded), variableValue(child, scope)]);
  return entries.length === 0 ? undefined : parameterList(element, entries);
}

/** A called template never sees the merge group, and from streamable code it does not see the current group either. */
function stateForCallee(element: XsltElement, state: Expression): Expression {
  const cleared: { group?: undefined; mergeGroup?: undefined } = {};
  for (let outer = element.parent; outer !== undefined; outer = outer.parent) {
    if (outer.kind === "merge-action") cleared.mergeGroup = undefined;
    if (outer.kind === "source-document" && outer.flag("streamable")) cleared.group = undefined;
  }
  return Object.keys(cleared).length === 0 ? state : callWith(element, WITH_CHANGES, [state, opaque(element, cleared)]);
}

/** `leading` are the operands before the state and the parameters. */
function invoke(element: XsltElement, scope: Scope, callee: object, leading?: readonly Expression[]): Expression {
  const tunnel = parametersOf(element, scope, true);
  const passed = stateForCallee(element, scope.state);
  const state = tunnel === undefined ? passed : callWith(element, WITH_TUNNEL, [passed, tunnel]);
  const parameters = parametersOf(element, scope, false) ?? opaque(element, NO_PARAMETERS);
  return invocation(element, element.kind, callee, [...(leading ?? []), state, parameters], leading === undefined);
}

/** From this many instructions in a template on, most of its branches are likely never to be taken. */
const LONG_TEMPLATE = 12;

function isInLongTemplate(branch: XsltElement): boolean {
  const template = (branch.kind === "if" ? branch : branch.parent)?.parent;
  if (template?.kind !== "template" || template.has("as") || template.content.length < LONG_TEMPLATE) return false;
  return !template.content.some(({ kind }) => kind === "param" || kind === "variable" || kind === "context-item");
}

/**
 * The content of an `xsl:if`, `xsl:when` or `xsl:otherwise`. A compiled rule set has hundreds in one template, each of
 * which writes a finding. Such a branch is compiled only when it is first taken.
 */
export function branchOf(element: XsltElement, scope: Scope): Expression {
  if (element.children(LITERAL).length === 0 || !isInLongTemplate(element)) return scope.content(element);
  return invoke(element, scope, scope.context.linker.branch(element, scope.context, scope.focus));
}

function componentNamed(kind: ComponentKind, name: Name, element: XsltElement, { context }: Scope): Component {
  const component = isOriginal(name) ? context.original : context.owner.find(kind, name.expanded)?.final;
  if (component?.kind !== kind)
    throw element.error(kind === "template" ? "XTSE0650" : "XTSE0710", `there is no ${kind} ${name.qualified} here`);
  return component;
}

export function attributeSetsOf(element: XsltElement, scope: Scope): Expression[] {
  return element.names("use-attribute-sets").map((name) => {
    const callee = scope.context.linker.template(componentNamed("attribute-set", name, element, scope));
    return invocation(element, "use-attribute-sets", callee, [scope.state, opaque(element, NO_PARAMETERS)], true);
  });
}

function modeOf(element: XsltElement, { context, state }: Scope): Expression {
  const { owner, linker } = context;
  const token = element.keyword("mode") ?? "#default";
  if (token !== "#current")
    return opaque(element, linker.mode(modeNamed(owner, readModeName(token, element), element)));
  return callWith(element, CURRENT_MODE, [state, opaque(element, linker.mode(owner.unnamedMode))]);
}

function childrenOfContext(element: XsltElement, { focus }: Scope): Expression {
  const node = check(
    contextItem(element, focus),
    requiredType(one(ANY_NODE), "the context item of <xsl:apply-templates>", "XTTE0510"),
  );
  return step(element, node, "child", ANY_NODE);
}

export const CALL_INSTRUCTIONS: Readonly<Record<string, (element: XsltElement, scope: Scope) => Expression>> = {
  "apply-templates"(element, scope) {
    const items = sortedBy(element, scope.optional(element) ?? childrenOfContext(element, scope), scope);
    return invoke(element, scope, APPLY_TEMPLATES, [modeOf(element, scope), items]);
  },
  "call-template": (element, scope) =>
    invoke(
      element,
      scope,
      scope.context.linker.template(componentNamed("template", element.requiredName, element, scope)),
    ),
  "next-match": (element, scope) => invoke(element, scope, NEXT_MATCH),
  "apply-imports": (element, scope) => invoke(element, scope, APPLY_IMPORTS),
};
