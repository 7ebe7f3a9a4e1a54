/** Compiles an expression that stands alone, outside any stylesheet. */
import { expandedName } from "../../parser/names.ts";
import type { Limits } from "../../resources/limits.ts";
import { TreeBuilder } from "../../tree/builder.ts";
import { TreeNode } from "../../tree/node.ts";
import type { Language } from "../query.ts";
import type { Syntax } from "../syntax/ast.ts";
import { type ExpressionText, Site } from "../syntax/expression-text.ts";
import { Parser } from "../syntax/parser.ts";
import { Unit, Uses } from "./code.ts";
import { checkNames, type DynamicContext, type Library, type StaticContext } from "./context.ts";
import { CORE_FUNCTIONS } from "./functions.ts";
import { Generator } from "./generator.ts";
import { asBoolean, type Value } from "./values.ts";

export interface Bindings {
  /** By `Name.expanded`. The values may change between evaluations. */
  readonly variables?: ReadonlyMap<number, Value> | undefined;
  /** Further functions, by namespace. */
  readonly libraries?: ReadonlyMap<string, Library> | undefined;
}

export interface CompiledExpression {
  readonly syntax: Syntax;
  /** Whether it looks at the context node. */
  readonly needsNode: boolean;
  evaluate(node: TreeNode): Value;
}

export function compileExpression(
  expressionText: ExpressionText,
  limits: Limits,
  bindings: Bindings = {},
): CompiledExpression {
  const { variables = new Map<number, Value>(), libraries } = bindings;
  const unit = new Unit();
  const libraryOf = (uri: string): Library | undefined => (uri === "" ? CORE_FUNCTIONS : libraries?.get(uri));
  const context: StaticContext = {
    variable: (name) =>
      variables.has(name) ? { js: `${unit.ref(variables)}.get(${name})`, type: "object" } : undefined,
    function: (uri, local) => libraryOf(uri)?.get(local),
    variableNames: () => Array.from(variables.keys(), (name) => expandedName(name).local),
    functionNames: (uri) => libraryOf(uri)?.keys() ?? [],
  };
  const syntax = new Parser(expressionText, limits).parse();
  checkNames(syntax, expressionText, context, () => false);
  const { js } = new Generator(unit, expressionText, context).value(syntax.root);
  const run = unit.link<(r: DynamicContext, n: TreeNode) => Value>(`function(r,n){const p=1,s=1;return ${js}}`);
  return { syntax, needsNode: (unit.uses & Uses.Node) !== 0, evaluate: (node) => run({ memo: new Map() }, node) };
}

export function xpath10(limits: Limits, bindings?: Bindings): Language<Value> {
  return {
    prefixes: new Map(),
    parse: (expressionText) => new Parser(expressionText, limits).parse(),
    isEmpty: (value) => !asBoolean(value),
    compile(expressionText) {
      const { needsNode, syntax, evaluate } = compileExpression(expressionText, limits, bindings);
      return (node) => {
        if (node !== undefined) return evaluate(node);
        const message = "this expression needs a context node, and there is no input document";
        if (needsNode)
          throw new Site(expressionText, syntax.root).fault({ code: "xpath/no-context", message, rule: "XPDY0002" });
        const builder = new TreeBuilder();
        builder.endDocument();
        return evaluate(new TreeNode(builder.tree, 0));
      };
    },
  };
}
