/** Conditionals, loops and `xsl:try` (XSLT 3.0, 7 and 8). */

import { Locations } from "../../diagnostics/diagnostic.ts";
import { expandedId } from "../../parser/names.ts";
import { shortFileUri } from "../../resources/uri.ts";
import { FOR_EACH_ITEM, MAYBE, ONCE } from "../../xpath/ir/analysis/roles.ts";
import {
  bindEagerly,
  bindVariable,
  callWith,
  choose,
  literal,
  opaque,
  reference,
  sequence,
  variableFor,
} from "../../xpath/ir/build.ts";
import { Dependency, type Expression, LocalVariable } from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { focusOn, UNKNOWN_FOCUS } from "../../xpath/ir/static-context.ts";
import { qualifiedName } from "../../xpath/runtime/atomic-values.ts";
import { ERRORS_NAMESPACE } from "../../xpath/runtime/errors.ts";
import type { Sequence } from "../../xpath/runtime/sequences.ts";
import { ANYTHING, BOOLEAN } from "../../xpath/types/sequence-types.ts";
import { ERROR_VARIABLES } from "../packages/check.ts";
import { enclosingIterate } from "../packages/element-rules.ts";
import type { XsltElement } from "../read/element.ts";
import { type NameTest, passesNameTest, readNameTests } from "../read/name-tests.ts";
import type { CaughtError, Transformation } from "../runtime/transformation.ts";
import { branchOf, withoutCurrentRule } from "./calls.ts";
import { guarded, instruction, type Loop } from "./instructions.ts";
import type { Scope } from "./scope.ts";
import { forEachItem, sortedBy } from "./sorting.ts";
import { asDeclared, bindingValue, variableValue } from "./values.ts";

function lowerChoose(element: XsltElement, scope: Scope): Expression {
  const branches = element.children("when").flatMap((when) => [scope.required(when, "test"), branchOf(when, scope)]);
  const [otherwise] = element.children("otherwise");
  return choose(
    element,
    ...branches,
    otherwise === undefined ? literal(element, undefined) : branchOf(otherwise, scope),
  );
}

function lowerIterate(element: XsltElement, outer: Scope): Expression {
  const input = outer.required(element);
  const declarations = element.children("param");
  const typed = (declaration: XsltElement): LocalVariable =>
    new LocalVariable(declaration.requiredName.local, declaration.type() ?? ANYTHING);
  const parameters = declarations.map(typed);
  const next = new Map(declarations.map((declaration) => [declaration.requiredName.expanded, typed(declaration)]));
  const loop: Loop = { next, hasStopped: new LocalVariable("has stopped", BOOLEAN) };

  // An initial value may use the parameters before it, so each is bound outside the loop first.
  let initial = outer;
  let inside = outer.withLoop(loop);
  const bindings = declarations.map((declaration, i) => {
    const value = variableValue(declaration, initial);
    const variable = variableFor("initial", value);
    initial = initial.withVariable(declaration.requiredName, variable);
    inside = inside.withVariable(declaration.requiredName, parameters[i]);
    return { variable, value };
  });
  const body = withoutCurrentRule(element, inside.withFocus(focusOn(input.type.item)), (scope) =>
    scope.content(element),
  );
  const completion = sequence(
    element,
    element.children("on-completion").map((child) => inside.withFocus(UNKNOWN_FOCUS).selectOrContent(child)),
  );
  const operands = [input, body, completion, ...bindings.map(({ variable }) => reference(element, variable))];
  const traits = { roles: [ONCE, FOR_EACH_ITEM, { ...MAYBE, hasOwnFocus: true }], variables: parameters };
  const iterate = instruction(element, "iterate", { form: "iterate", loop, parameters }, operands, traits);
  return bindings.reduceRight((inner, { variable, value }) => bindEagerly(variable, value, inner), iterate);
}

function steer(element: XsltElement, targets: readonly LocalVariable[], operands: readonly Expression[]): Expression {
  const type = (all: readonly Expression[]): Expression["type"] => all[all.length - 1].type;
  return instruction(element, element.kind, { form: "steer", targets }, operands, {
    type,
    dependencies: Dependency.SideEffects,
  });
}

function lowerNextIteration(element: XsltElement, scope: Scope): Expression {
  const given = element.children("with-param");
  const declared = enclosingIterate(element)?.children("param") ?? [];
  const values = given.map((child) => {
    const { expanded, qualified } = child.requiredName;
    const declaration = declared.find(({ requiredName }) => requiredName.expanded === expanded) as XsltElement;
    const value = child.has("as") ? variableValue(child, scope) : bindingValue(child, scope);
    return asDeclared(declaration, value, `the next value of $${qualified}`, "XTTE0590");
  });
  const targets = given.map(
    ({ requiredName }) => (scope.loop as Loop).next.get(requiredName.expanded) as LocalVariable,
  );
  return steer(element, targets, [...values, literal(element, undefined)]);
}

function nameOfError({ error: { rule, attached } }: CaughtError): { prefix: string; uri: string; local: string } {
  const [, uri, local] = /^Q\{(.*)\}(.*)$/s.exec(rule) ?? [];
  return uri === undefined
    ? { prefix: attached.prefix || "err", uri: ERRORS_NAMESPACE, local: rule }
    : { prefix: attached.prefix ?? "", uri, local };
}

function locate({ site }: CaughtError): { line: number; column: number } | undefined {
  const locations = new Locations();
  try {
    return site && locations.locate(site.span);
  } finally {
    locations.close();
  }
}

const ERROR_PARTS: Readonly<Record<(typeof ERROR_VARIABLES)[number], (caught: CaughtError) => Sequence>> = {
  code: (caught) => qualifiedName(nameOfError(caught)),
  description: ({ error }) => error.message,
  value: ({ error }) => error.attached.value,
  module: ({ site }) => site && shortFileUri(site.span.source.uri),
  "line-number": (caught) => locate(caught)?.line,
  "column-number": (caught) => locate(caught)?.column,
};

const ERROR_PART = operation(
  "error-part($error as item(), $part as xs:string) as item()*",
  (caught: CaughtError, part: keyof typeof ERROR_PARTS) => ERROR_PARTS[part](caught),
);
const IS_CAUGHT = operation(
  "is-caught($error as item(), $tests as item()) as xs:boolean",
  (caught: CaughtError, { tests }: { tests: readonly NameTest[] }) =>
    tests.some((test) => passesNameTest(test, nameOfError(caught))),
);
const THROW_AGAIN = operation(
  "throw-again($error as item()) as xs:error",
  (context: Transformation, { thrown, site }: CaughtError) => {
    context.site = site;
    throw thrown;
  },
  { usesContext: true, dependencies: Dependency.SideEffects },
);

function lowerCatch(element: XsltElement, caught: Expression, outer: Scope): Expression {
  let scope = outer;
  const bindings = ERROR_VARIABLES.map((part) => {
    const value = callWith(element, ERROR_PART, [caught, literal(element, part)]);
    const variable = variableFor(part, value);
    scope = scope.withVariable(expandedId(ERRORS_NAMESPACE, part), variable);
    return { variable, value };
  });
  return bindings.reduce(
    (body, { variable, value }) => bindVariable(variable, value, body),
    scope.selectOrContent(element),
  );
}

function lowerTry(element: XsltElement, scope: Scope): Expression {
  return guarded(element, scope.selectOrContent(element), "own errors", (caught) => {
    const branches = element
      .children("catch")
      .flatMap((child) => [
        callWith(child, IS_CAUGHT, [caught, opaque(child, { tests: readNameTests(child, "errors") })]),
        lowerCatch(child, caught, scope),
      ]);
    return choose(element, ...branches, callWith(element, THROW_AGAIN, [caught]));
  });
}

export const CONTROL_INSTRUCTIONS: Readonly<Record<string, (element: XsltElement, scope: Scope) => Expression>> = {
  if: (element, scope) =>
    choose(element, scope.required(element, "test"), branchOf(element, scope), literal(element, undefined)),
  choose: lowerChoose,
  "for-each"(element, scope) {
    const items = sortedBy(element, scope.required(element), scope);
    return withoutCurrentRule(element, scope, (inner) => forEachItem(items, inner)((each) => each.content(element)));
  },
  "perform-sort": (element, scope) => sortedBy(element, scope.selectOrContent(element), scope),
  sequence: (element, scope) => scope.selectOrContent(element),
  fork: (element, scope) => scope.content(element),
  iterate: lowerIterate,
  "next-iteration": lowerNextIteration,
  break: (element, scope) =>
    steer(element, [(scope.loop as Loop).hasStopped], [literal(element, true), scope.selectOrContent(element)]),
  try: lowerTry,
};
