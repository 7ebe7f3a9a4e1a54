/** `xsl:evaluate` (XSLT 3.0, 10.4), which compiles an expression while the stylesheet runs. */
import type { QName } from "../../datatypes/primitives.ts";
import { Fault } from "../../diagnostics/finding.ts";
import { expandedId, expandedName } from "../../parser/names.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import { parseYesOrNo } from "../../serialize/parameters.ts";
import type { TreeNode } from "../../tree/node.ts";
import { Procedure } from "../../xpath/emit/procedure.ts";
import { Binder } from "../../xpath/ir/binder.ts";
import { callWith, check, convert, literal, opaque } from "../../xpath/ir/build.ts";
import { checkNames } from "../../xpath/ir/check-names.ts";
import { type Expression, LocalVariable } from "../../xpath/ir/expression.ts";
import { LibraryFunction } from "../../xpath/ir/library-function.ts";
import { UNKNOWN_FOCUS } from "../../xpath/ir/static-context.ts";
import type { TypedValue } from "../../xpath/runtime/atomic-values.ts";
import { requiredType } from "../../xpath/runtime/conversion.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import type { Arguments, Callable, Calls } from "../../xpath/runtime/function-items.ts";
import type { MapItem } from "../../xpath/runtime/maps.ts";
import type { Item, Sequence } from "../../xpath/runtime/sequences.ts";
import type { ExpressionText } from "../../xpath/syntax/expression-text.ts";
import { FUNCTIONS_NAMESPACE } from "../../xpath/syntax/namespaces.ts";
import { Parser31 } from "../../xpath/syntax/parser31.ts";
import { sequenceType } from "../../xpath/syntax/signature-parser.ts";
import { ANYTHING, STRING } from "../../xpath/types/sequence-types.ts";
import { componentKey } from "../packages/package.ts";
import type { XsltElement } from "../read/element.ts";
import { contextAt, type Scope, type XsltContext } from "./scope.ts";
import { asDeclared, variableValue } from "./values.ts";

/** One `xsl:evaluate`, with the expressions that it has compiled. */
interface Evaluator {
  readonly element: XsltElement;
  readonly context: XsltContext;
  readonly compiled: Map<NamespaceScope, Map<string, Callable<[Arguments]>>>;
}

/** The functions that depend on the instruction around them. */
const UNAVAILABLE =
  /^(current(-group|-grouping-key|-merge-group|-merge-key|-output-uri)?|regex-group|system-property)$/;
const MOST_CACHED = 1000;

function contextFor({ context }: Evaluator, variables: ReadonlyMap<number, LocalVariable>): XsltContext {
  return {
    ...context,
    isBackwardsCompatible: false,
    variable: (name) => variables.get(name),
    variableNames: () => Array.from(variables.values(), ({ name }) => name),
    function(uri, local, arity) {
      const visibility = context.owner.components.get(
        componentKey("function", expandedId(uri, local), arity),
      )?.visibility;
      const isHidden = visibility === "private" || (uri === FUNCTIONS_NAMESPACE && UNAVAILABLE.test(local));
      return isHidden ? undefined : context.function(uri, local, arity);
    },
  };
}

/** The result takes the context item, and then the value of each variable. */
function compile(evaluator: Evaluator, text: ExpressionText, names: readonly number[]): Callable<[Arguments]> {
  const variables = new Map(names.map((name) => [name, new LocalVariable(expandedName(name).local, ANYTHING)]));
  const context = contextFor(evaluator, variables);
  try {
    const syntax = new Parser31(text, context.limits).parse();
    checkNames(syntax, text, context);
    const lower = () => ({
      parameters: [...variables.values()],
      body: new Binder(text, context, UNKNOWN_FOCUS).bind(syntax.root),
    });
    const procedure = new Procedure({ site: text, hasFocus: true, lower });
    return {
      direct: (dynamic, [item, ...values]) => procedure.direct(dynamic, item, 1, 1, ...values),
      resumable: (dynamic, [item, ...values]) => procedure.resumable(dynamic, item, 1, 1, ...values),
    };
  } catch (error) {
    if (!(error instanceof Fault) || error.findings[0].rule === undefined) throw error;
    return fail(
      "XTDE3160",
      `the expression to evaluate, ${JSON.stringify(text.text)}, is faulty: ${error.message} (${error.findings[0].rule})`,
    );
  }
}

function* evaluate(
  _context: DynamicContext,
  evaluator: Evaluator,
  expression: string,
  settings: Readonly<Record<string, string | undefined>>,
  namespaceNode: TreeNode | undefined,
  item: Item | undefined,
  supplied: MapItem | undefined,
  ...listed: Sequence[]
): Calls {
  const { element, compiled } = evaluator;
  if (parseYesOrNo(settings["schema-aware"] ?? "no")) fail("XTDE3160", "schema awareness is not supported");
  const values = new Map(
    element.children("with-param").map(({ requiredName }, i) => [requiredName.expanded, listed[i]]),
  );
  for (const { key, value } of supplied?.entries() ?? []) {
    const { uri, local } = (key as TypedValue<QName>).value;
    values.set(expandedId(uri, local), value);
  }
  const namespaces = namespaceNode?.tree.namespaces(namespaceNode.index) ?? element.namespaces;
  const defaultUri = namespaceNode === undefined ? element.inherited.defaultUri : namespaces.defaultUri;
  const baseUri = settings["base-uri"] ?? element.view.baseUri;
  const names = [...values.keys()];
  const key = JSON.stringify([expression, baseUri, names]);
  if (compiled.size > MOST_CACHED) compiled.clear();
  const known = compiled.get(namespaces) ?? new Map<string, Callable<[Arguments]>>();
  if (known.size > MOST_CACHED) known.clear();
  const span = element.attributes.get("xpath")?.span ?? element.span;
  const callable =
    known.get(key) ??
    compile(evaluator, { text: expression, namespaces, baseUri, defaultUri, span, form: "computed" }, names);
  compiled.set(namespaces, known.set(key, callable));
  return yield [callable, [item, ...values.values()]];
}

const EVALUATE = new LibraryFunction(
  "op:evaluate($evaluator as item(), $xpath as xs:string, $settings as item(), $namespace-context as node()?, $item as item()?, $with-params as map(*)?, $value as item()*, ...) as item()*",
  { calls: evaluate, usesContext: true },
);

export function lowerEvaluate(element: XsltElement, scope: Scope): Expression {
  const checked = (attribute: string, type: string, rule: string): Expression => {
    const value = scope.optional(element, attribute);
    return value === undefined
      ? literal(element, undefined)
      : check(value, requiredType(sequenceType(type), `the value of ${attribute}`, rule));
  };
  const evaluator: Evaluator = { element, context: contextAt(element, scope.context), compiled: new Map() };
  const result = callWith(element, EVALUATE, [
    opaque(element, evaluator),
    convert(scope.required(element, "xpath"), requiredType(STRING, "the expression to evaluate")),
    scope.settings(element),
    checked("namespace-context", "node()", "XTTE3170"),
    checked("context-item", "item()?", "XTTE3210"),
    checked("with-params", "map(xs:QName, item()*)", "XTTE3165"),
    ...element.children("with-param").map((child) => variableValue(child, scope)),
  ]);
  return asDeclared(element, result, "the result of <xsl:evaluate>", "XPTY0004");
}
