/** Compiles an XPath 3.1 expression that stands alone, outside any stylesheet or schema. */
import { expandedName } from "../parser/names.ts";
import type { Environment } from "../resources/environment.ts";
import type { Limits } from "../resources/limits.ts";
import { TreeNode } from "../tree/node.ts";
import { Procedure } from "./emit/procedure.ts";
import { DEFAULT_DECIMAL_FORMAT } from "./formatting/decimal-format.ts";
import { type FunctionRegistry, STANDARD_FUNCTIONS } from "./functions/registry.ts";
import { Binder } from "./ir/binder.ts";
import { checkNames } from "./ir/check-names.ts";
import { Dependency } from "./ir/expression.ts";
import { LibraryFunction } from "./ir/library-function.ts";
import { type Focus, focusOn, type StaticContext, UNKNOWN_FOCUS } from "./ir/static-context.ts";
import type { Language } from "./query.ts";
import { type Atomic, isAtomic, isNumeric, toDouble } from "./runtime/atomic-values.ts";
import { CODEPOINT_URI } from "./runtime/collations.ts";
import { stringOf } from "./runtime/describe.ts";
import { DynamicContext, type GlobalVariable } from "./runtime/dynamic-context.ts";
import { type Item, type Items, itemsOf, type Sequence } from "./runtime/sequences.ts";
import * as serializer from "./serialization/serialize-items.ts"; // deferred
import type { ExpressionText } from "./syntax/expression-text.ts";
import { STANDARD_PREFIXES } from "./syntax/namespaces.ts";
import { Parser31 } from "./syntax/parser31.ts";
import { ANY_NODE, ANYTHING } from "./types/sequence-types.ts";

export { double } from "./runtime/atomic-values.ts";

/** A static context with no variables, which a host then adds to. */
export function standardContext(limits: Limits, functions: FunctionRegistry = STANDARD_FUNCTIONS): StaticContext {
  return {
    limits,
    defaultCollation: CODEPOINT_URI,
    isBackwardsCompatible: false,
    variable: () => undefined,
    function: (uri, local, arity) => functions.find(uri, local, arity),
    decimalFormat: (name) => (name === undefined ? DEFAULT_DECIMAL_FORMAT : undefined),
    variableNames: () => [],
    functionsIn: (uri) => functions.functionsIn(uri),
  };
}

/** Finds the static errors now. The procedure takes a context item, position and size. */
export function compileExpression(
  text: ExpressionText,
  context: StaticContext,
  options: { readonly focus?: Focus; readonly runsOnce?: boolean; readonly isOptimized?: boolean | undefined } = {},
): Procedure<[item: Item | undefined, position: number, size: number]> {
  const { focus = UNKNOWN_FOCUS, runsOnce, isOptimized } = options;
  const syntax = new Parser31(text, context.limits).parse();
  checkNames(syntax, text, context);
  const lower = () => ({ parameters: [], body: new Binder(text, context, focus).bind(syntax.root) });
  return new Procedure({ site: text, hasFocus: true, runsOnce, isOptimized, lower });
}

export interface Bindings {
  /** By `Name.expanded`. The values may change between evaluations. */
  readonly variables?: ReadonlyMap<number, Sequence> | undefined;
  /** Finds a function beyond the standard ones. */
  readonly function?: (uri: string, local: string) => ((...args: Items[]) => Sequence) | undefined;
  readonly isOptimized?: boolean;
}

function extensionFunction(call: (...args: Items[]) => Sequence): LibraryFunction {
  const signature = "extension:function($argument as item()* := (), ...) as item()*";
  const dependencies = Dependency.Effects;
  return new LibraryFunction(signature, { call: (...args: Sequence[]) => call(...args.map(itemsOf)), dependencies });
}

function contextWith(limits: Limits, bindings: Bindings): StaticContext {
  const standard = standardContext(limits);
  const variables = new Map<number, GlobalVariable>();
  for (const name of bindings.variables?.keys() ?? [])
    variables.set(name, {
      name: expandedName(name).local,
      type: ANYTHING,
      evaluate: () => bindings.variables?.get(name),
    });
  return {
    ...standard,
    variable: (name) => variables.get(name),
    variableNames: () => Array.from(variables.values(), ({ name }) => name),
    function(uri, local, arity) {
      const extension = bindings.function?.(uri, local);
      return extension === undefined ? standard.function(uri, local, arity) : extensionFunction(extension);
    },
  };
}

export function xpath31(limits: Limits, bindings: Bindings = {}): Language<Items> {
  const staticContext = contextWith(limits, bindings);
  const compile = (text: ExpressionText, hasNode: boolean): ReturnType<typeof compileExpression> => {
    const focus = hasNode ? focusOn(ANY_NODE) : UNKNOWN_FOCUS;
    return compileExpression(text, staticContext, { focus, runsOnce: true, isOptimized: bindings.isOptimized });
  };
  return {
    prefixes: STANDARD_PREFIXES,
    parse: (text) => new Parser31(text, limits).parse(),
    isEmpty: ([first, second]) =>
      second === undefined &&
      (first === undefined || first === false || first === "" || (isNumeric(first) && toDouble(first as Atomic) === 0)),
    explain: (text, hasNode, form) =>
      form === "js" ? compile(text, hasNode).explainCode() : compile(text, hasNode).explain(),
    compile(text, hasNode) {
      const procedure = compile(text, hasNode);
      // The evaluations for one document share what they read with doc(), and the current time.
      const contexts = new WeakMap<Environment, DynamicContext>();
      return (node, environment, position = 1, size = 1) => {
        const context = contexts.get(environment) ?? new DynamicContext(environment);
        contexts.set(environment, context);
        if (node !== undefined) context.documents.set(node.tree.source.uri, node.tree);
        try {
          context.site = text;
          return itemsOf(procedure.direct(context, node, position, size));
        } catch (error) {
          throw context.toFault(error);
        }
      };
    },
  };
}

function toText(item: Item): string {
  return isAtomic(item) ? stringOf(item) : serializer.toAdaptiveText(item);
}

/** Nodes as they are, and any other item as text. */
export function display(items: Items): (TreeNode | string)[] {
  return items.map((item) => (item instanceof TreeNode ? item : toText(item)));
}

/** The nearest JavaScript value to an item that is not a node. */
export function toPrimitive(item: Item): string | number | boolean {
  if (typeof item === "boolean") return item;
  return isNumeric(item) ? toDouble(item as Atomic) : toText(item);
}
