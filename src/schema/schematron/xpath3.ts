/** The bindings whose expressions are XPath 2.0 or later, with `xsl:function` and the functions that XSLT adds. */
import { CompileFault } from "../../diagnostics/finding.ts";
import type { Limits } from "../../resources/limits.ts";
import type { ElementView } from "../../tree/element-view.ts";
import { TreeNode } from "../../tree/node.ts";
import type { Expression } from "../../xpath/syntax/ast.ts";
import { type ExpressionText, plainText } from "../../xpath/syntax/expression-text.ts";
import { Unit } from "../../xpath/v1/code.ts";
import { includesNode, type NodeSet } from "../../xpath/v1/node-sets.ts";
import { Need, type PredicateCode } from "../../xpath/v1/paths.ts";
import { compilePattern, type PathPattern, toPattern } from "../../xpath/v1/patterns.ts";
import { stringOf } from "../../xpath/v3/casts.ts";
import { type Call, type Definition, FUNCTIONS_NAMESPACE, FunctionLibrary, type Host } from "../../xpath/v3/declare.ts";
import { Generator3 } from "../../xpath/v3/generator.ts";
import {
  type Atomic,
  atomize,
  type FunctionItem,
  fail,
  type Items,
  type Sequence,
  untyped,
} from "../../xpath/v3/items.ts";
import { checkNames3, STANDARD_PREFIXES } from "../../xpath/v3/library.ts";
import { contextNode, perDocument } from "../../xpath/v3/operations.ts";
import { Parser3 } from "../../xpath/v3/parser.ts";
import { ANYTHING } from "../../xpath/v3/types.ts";
import { resolveName } from "../../xslt/v1/names.ts";
import * as constructors from "../../xslt/v3/constructors.ts"; // deferred
import type { SchemaParameter } from "../parameters.ts";
import { duplicate, type Elements, withRole } from "./elements.ts";
import { generateQuery, lazily } from "./generate.ts";
import type { AtNode, Constructed, NodePattern, Query, QueryBinding, Scope } from "./model.ts";
import type { Validation } from "./validation.ts";

const XSLT_FUNCTIONS = new FunctionLibrary({
  // A direct call is inlined.
  "current() as item()": () => fail("XTDE1360", "current() cannot be called dynamically"),
  "!document(item()*; node()) as node()*": ({ run, site }: Call<Validation>, references: Items, base?: TreeNode) =>
    run.documentsAt(
      references.map((item) => (item instanceof TreeNode ? item : stringOf(item))),
      base,
      site,
    ),
  "!key(string, anyAtomicType*; node()) as node()*": (
    { run, site, item }: Call<Validation>,
    name: string,
    values: Atomic[],
    top?: TreeNode,
  ) => {
    const nodes = run.keyed(name, values.map(stringOf), top ?? contextNode(item), site);
    return top === undefined
      ? nodes
      : nodes.filter(({ index }) => index >= top.index && index < top.tree.ends[top.index]);
  },
});

function stringsOf(value: Sequence): string[] {
  return atomize(value).map(stringOf);
}

interface UserFunction extends Definition {
  readonly element: ElementView;
  /** Gives it as an item. */
  evaluate?: AtNode<FunctionItem>;
}

export class Xpath3Binding implements QueryBinding {
  readonly prefixes = STANDARD_PREFIXES;
  /** By namespace, name and arity. */
  private readonly functions = new Map<string, UserFunction>();

  constructor(
    private readonly elements: Elements,
    private readonly limits: Limits,
  ) {}

  query(expressionText: ExpressionText, scope: Scope): Query {
    const syntax = new Parser3(expressionText, this.limits).parse();
    checkNames3(syntax, expressionText, this.host(scope));
    return { root: syntax.root, expressionText };
  }

  pattern(expressionText: ExpressionText, scope: Scope): NodePattern {
    const { root } = this.query(expressionText, scope);
    const paths = simplePattern(root, expressionText);
    const generator = (): Generator3 => new PatternGenerator(root, expressionText, this.host(scope));
    const matches = lazily(() =>
      paths ? compilePattern<Validation>(generator(), paths) : generalPattern(generator(), root),
    );
    return {
      tests: paths ?? [{ mask: 0, code: 0 }],
      matches: (run, node) => run.unlessFailing(expressionText, node, () => matches(run, node)),
    };
  }

  constructed(element: ElementView, attribute: string, scope: Scope): Constructed {
    return { content: constructors.readValue(element, attribute, this.surroundings(scope)) };
  }

  /** Text is untyped, so that it can stand for a number too. A declared type converts the value as it would an argument. */
  supplied({ name, value, isExpression }: SchemaParameter, element: ElementView, scope: Scope): AtNode<unknown> {
    const compile = <T>(expressionText: ExpressionText): AtNode<T> =>
      generateQuery(this, "value", this.query(expressionText, scope), scope);
    const given: AtNode<Sequence> = isExpression
      ? compile(plainText(value, `<--param ${name}>`, this.elements.scopeOf(element)))
      : () => untyped(value);
    if (element.get("as") === undefined) return given;
    const type = this.elements.expressionText(element, "as");
    const convert = compile<FunctionItem>({ ...type, text: `function($v as ${type.text}) { $v }`, form: "computed" });
    return (run, node) => convert(run, node).invoke(given(run, node));
  }

  declareFunctions(declarations: readonly ElementView[]): (scope: Scope) => void {
    for (const element of declarations) {
      const { text, namespaces, span } = this.elements.expressionText(element, "name");
      const { uri, local } = resolveName(text, namespaces, () => span);
      const parameters = withRole(element.children, "xsl:param").map(() => ANYTHING);
      const key = `${uri} ${local} ${parameters.length}`;
      const first = this.functions.get(key);
      if (first !== undefined) throw duplicate(`the function ${text}()`, span, first.element.span);
      const call = ({ run }: Call<Validation>, ...args: Items[]): Sequence => {
        if (!run.memo.has(declared)) run.memo.set(declared, declared.evaluate?.(run, run.root));
        return (run.memo.get(declared) as FunctionItem).invoke(...args);
      };
      const declared: UserFunction = {
        element,
        parameters,
        result: ANYTHING,
        fewest: parameters.length,
        isContextual: true,
        call,
      };
      this.functions.set(key, declared);
    }
    return (scope) => {
      for (const declared of this.functions.values()) {
        const read = constructors.readFunction(declared.element, this.surroundings(scope));
        declared.evaluate = lazily(() => constructors.generateFunction(read, this.host(scope)));
      }
    };
  }

  code(as: "value" | "boolean" | "string" | "strings", query: Query | Constructed, unit: Unit, scope: Scope): string {
    const host = this.host(scope);
    if (as === "boolean" && "root" in query)
      return new Generator3(unit, query.expressionText, host, true).boolean(query.root);
    const js =
      "root" in query
        ? new Generator3(unit, query.expressionText, host, true).value(query.root).js
        : constructors.generateValue(query.content, unit, host);
    return as === "value" ? js : `${unit.call(stringsOf, js)}${as === "string" ? '.join(" ")' : ""}`;
  }

  private host({ variable, variableNames }: Scope): Host {
    return {
      variable,
      variableNames,
      function: (uri, local, arity) =>
        uri === FUNCTIONS_NAMESPACE ? XSLT_FUNCTIONS.get(local) : this.functions.get(`${uri} ${local} ${arity}`),
    };
  }

  private surroundings(scope: Scope): constructors.Surroundings {
    return { host: this.host(scope), namespacesOf: (element) => this.elements.scopeOf(element), limits: this.limits };
  }
}

/** The predicates on the steps of a pattern, without those inside other predicates. */
function predicatesOf(pattern: Expression): Expression[] {
  switch (pattern.kind) {
    case "path":
      return [
        ...(typeof pattern.from === "string" ? [] : predicatesOf(pattern.from)),
        ...pattern.steps.flatMap(({ predicates }) => predicates),
      ];
    case "filter":
      return [...predicatesOf(pattern.base), ...pattern.predicates];
    case "group":
      return predicatesOf(pattern.operand);
    case "union":
    case "sequence":
      return pattern.operands.flatMap(predicatesOf);
    case "focus":
    case "operator":
      return [pattern.left, pattern.right].flatMap(predicatesOf);
    default:
      return [];
  }
}

/** Nodes are matched together, so an error in a predicate must rule out only the node that it was tried on. */
class PatternGenerator extends Generator3 {
  private readonly ownPredicates: readonly Expression[];

  constructor(pattern: Expression, expressionText: ExpressionText, host: Host) {
    super(new Unit(), expressionText, host, true);
    this.ownPredicates = predicatesOf(pattern);
  }

  override predicate(expression: Expression): PredicateCode {
    const { holds, position } = super.predicate(expression);
    if (!this.ownPredicates.includes(expression)) return { holds, position };
    const guard = (js: string): string => `r.unlessFailing(${this.unit.ref(this.expressionText)},n,()=>${js})`;
    return { holds: guard(holds), position: position && guard(position) };
  }
}

/** The alternatives of a pattern that XSLT 1.0 would allow. */
function simplePattern(root: Expression, expressionText: ExpressionText): PathPattern[] | undefined {
  try {
    return toPattern(root, expressionText);
  } catch (error) {
    if (error instanceof CompileFault && error.findings[0].code === "xpath/not-a-pattern") return undefined;
    throw error;
  }
}

/** Any other pattern matches the nodes of `root(.)//(pattern)` (XSLT 3.0, 5.5.3). */
function generalPattern(generator: Generator3, pattern: Expression): AtNode<boolean> {
  const { unit } = generator;
  const { start, end } = pattern;
  if (pattern.kind === "filter" && pattern.base.kind === "context")
    return unit.link(`function(r,n){const c=n;return ${generator.boolean(pattern)}}`);
  const everyNode = {
    axis: "descendant-or-self",
    test: { kind: undefined, name: undefined },
    predicates: [],
    isDoubleSlash: false,
    start,
    end,
  } as const;
  const left: Expression = { kind: "path", from: "root", steps: [everyNode], start, end };
  const { js } = generator.nodeSet({ kind: "focus", operator: "/", left, right: pattern, start, end }, Need.All);
  const select = unit.link<AtNode<NodeSet>>(`function(r,n){const c=n;return ${js}}`);
  // Only current() makes the selection differ from node to node.
  if (/\bcurrent\s*\(/.test(generator.expressionText.text)) return (run, node) => includesNode(select(run, node), node);
  return (run, node) =>
    includesNode(
      perDocument(
        run,
        select,
        node,
        () => run.unlessFailing(generator.expressionText, node, () => select(run, node)) || [],
      ),
      node,
    );
}
