/** Compiles an XPath 1.0 expression that stands alone, outside any stylesheet or schema. */
import { expandedName } from "../../parser/names.ts";
import type { Limits } from "../../resources/limits.ts";
import { TreeBuilder } from "../../tree/builder.ts";
import { TreeNode } from "../../tree/node.ts";
import { Procedure } from "../emit/procedure.ts";
import { dependsOn } from "../ir/analysis/dependencies.ts";
import { Dependency } from "../ir/expression.ts";
import type { Language } from "../query.ts";
import { DynamicContext, type GlobalVariable } from "../runtime/dynamic-context.ts";
import { type ExpressionText, Site } from "../syntax/expression-text.ts";
import { Parser } from "../syntax/parser.ts";
import { withBinder } from "./binder.ts";
import { checkNames, type StaticContext10 } from "./context.ts";
import { OBJECT, toObject } from "./conversions.ts";
import { CORE_FUNCTIONS } from "./functions.ts";
import type { Library } from "./library.ts";
import { asBoolean, asItem, type Value } from "./values.ts";

export interface Bindings {
  /** By `Name.expanded`. The values may change between evaluations. */
  readonly variables?: ReadonlyMap<number, Value> | undefined;
  /** Further functions, by namespace. */
  readonly libraries?: ReadonlyMap<string, Library> | undefined;
  readonly isOptimized?: boolean;
}

function contextWith({ variables = new Map<number, Value>(), libraries }: Bindings): StaticContext10 {
  const globals = new Map<number, GlobalVariable>();
  for (const name of variables.keys())
    globals.set(name, {
      name: expandedName(name).local,
      type: OBJECT,
      evaluate: () => asItem(variables.get(name) as Value),
    });
  const libraryOf = (uri: string): Library | undefined => (uri === "" ? CORE_FUNCTIONS : libraries?.get(uri));
  return {
    variable: (name) => globals.get(name),
    variableNames: () => Array.from(globals.values(), ({ name }) => name),
    function: (uri, local) => libraryOf(uri)?.get(local),
    functionNames: (uri) => libraryOf(uri)?.keys() ?? [],
  };
}

function emptyDocument(): TreeNode {
  const builder = new TreeBuilder();
  builder.endDocument();
  return new TreeNode(builder.tree, 0);
}

export function xpath10(limits: Limits, bindings: Bindings = {}): Language<Value> {
  const staticContext = contextWith(bindings);
  const parse = (text: ExpressionText): ReturnType<Parser["parse"]> => new Parser(text, limits).parse();
  const compile = (text: ExpressionText): Procedure => {
    const syntax = parse(text);
    checkNames(syntax, text, staticContext);
    const lower = () => ({
      parameters: [],
      body: withBinder(text, staticContext, (binder) => toObject(binder.bind(syntax.root))),
    });
    return new Procedure({ site: text, hasFocus: true, runsOnce: true, isOptimized: bindings.isOptimized, lower });
  };
  return {
    prefixes: new Map(),
    parse,
    isEmpty: (value) => !asBoolean(value),
    explain: (text, _hasNode, form) => (form === "js" ? compile(text).explainCode() : compile(text).explain()),
    compile(text) {
      const procedure = compile(text);
      return (node, environment) => {
        if (
          node === undefined &&
          dependsOn(procedure.intermediateForm.body, Dependency.ContextItem | Dependency.Root)
        ) {
          const message = "this expression needs a context node, and there is no input document";
          throw new Site(text, parse(text).root).fault({ code: "xpath/no-context", message, rule: "XPDY0002" });
        }
        const context = new DynamicContext(environment);
        try {
          return procedure.direct(context, node ?? emptyDocument(), 1, 1) as Value;
        } catch (error) {
          throw context.toFault(error);
        }
      };
    },
  };
}
