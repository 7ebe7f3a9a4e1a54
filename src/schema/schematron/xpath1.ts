/** The bindings whose expressions are XPath 1.0, with the functions that XSLT 1.0 and EXSLT add. */
import { Fault } from "../../diagnostics/finding.ts";
import { tagged } from "../../diagnostics/wording.ts";
import type { Limits } from "../../resources/limits.ts";
import { NO_SOURCE } from "../../resources/source.ts";
import type { ElementView } from "../../tree/element-view.ts";
import { TreeNode } from "../../tree/node.ts";
import { DEFAULT_DECIMAL_FORMAT } from "../../xpath/formatting/decimal-format.ts";
import { literal } from "../../xpath/ir/build.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { inDocumentOrder, type NodeSet } from "../../xpath/runtime/node-sets.ts";
import { type ExpressionText, type HasSpan, plainText } from "../../xpath/syntax/expression-text.ts";
import { Parser } from "../../xpath/syntax/parser.ts";
import { withBinder } from "../../xpath/v1/binder.ts";
import { checkNames, type FunctionDefinition, type StaticContext10 } from "../../xpath/v1/context.ts";
import { toBoolean, toObject, toText } from "../../xpath/v1/conversions.ts";
import { type CallContext, type Library, library } from "../../xpath/v1/library.ts";
import { asStrings, isNodeSet, type Value } from "../../xpath/v1/values.ts";
import { ValueProcedure } from "../../xslt/emit/procedures.ts";
import { PatternBinder } from "../../xslt/ir/pattern-binder.ts";
import { type AtFocus, Matcher } from "../../xslt/runtime/matcher.ts";
import { formatNumber } from "../../xslt/v1/format-number.ts";
import { builtInFunction, builtInNames } from "../../xslt/v1/functions.ts";
import { resolveName } from "../../xslt/v1/names.ts";
import { alternativesOf } from "../../xslt/v1/read/patterns.ts";
import type { SchemaParameter } from "../parameters.ts";
import { type Elements, withRole } from "./elements.ts";
import {
  type Assertion,
  type AtNode,
  type InScopeVariables,
  lazily,
  type NodePattern,
  type Query,
  type QueryBinding,
  type Variable,
} from "./model.ts";
import { atNode, type Lowering, RuleCompiler } from "./rule-compiler.ts";
import type { Validation } from "./validation.ts";
import { StringKeys } from "./xpath1-keys.ts";

type Call = CallContext<Validation>;

/** A reference that is a node may read only what that node's document may. */
function document({ run, site: { expressionText } }: Call, references: Value, bases?: NodeSet): NodeSet {
  const roots = (isNodeSet(references) ? references : asStrings(references)).map((reference) => {
    const node = typeof reference === "string" || reference.tree.source === NO_SOURCE ? undefined : reference;
    const from = bases?.[0] ?? node;
    return run.document({
      href: typeof reference === "string" ? reference : reference.value,
      baseUri: from?.tree.baseUri(from.index) || expressionText.baseUri,
      span: node?.span ?? expressionText.span,
    });
  });
  return inDocumentOrder(roots);
}

/** The functions of XSLT that need a run. */
const OWN_FUNCTIONS = library({
  "node-set document(object, node-set?)": { call: document, contextual: true },
  "string format-number(number, string)": {
    call: ({ site }: Call, number: number, pattern: string) =>
      formatNumber(number, pattern, DEFAULT_DECIMAL_FORMAT, site),
    contextual: true,
  },
  "boolean function-available(string)": {
    call: ({ site }: Call, text: string) => {
      const { uri, local } = resolveName(text, site.expressionText.namespaces, () => site.span);
      return findFunction(uri, local) !== undefined;
    },
    contextual: true,
  },
  "string generate-id(node?)": {
    call: ({ run }: Call, node?: TreeNode) => (node ? run.identify(node) : ""),
    contextual: true,
    defaultsToContext: true,
  },
});

/** The other functions of XSLT and EXSLT ask nothing of a run that a validation lacks, except those that evaluate strings. */
function findFunction(uri: string, local: string): FunctionDefinition | undefined {
  const definition = builtInFunction(uri, local);
  if (uri !== "") return definition?.expand ? undefined : definition;
  return OWN_FUNCTIONS.get(local) ?? definition;
}

function needsLaterBinding({ name, span }: ElementView): never {
  throw new Fault({
    code: "schematron/unsupported",
    message: `this ${tagged(name.qualified)} needs XSLT 2.0`,
    help: 'give the schema queryBinding="xslt2"',
    span,
  });
}

function procedureOf(site: HasSpan, lower: () => Expression): AtFocus {
  return new ValueProcedure({ site, hasFocus: true, lower: () => ({ parameters: [], body: lower() }) });
}

function loweringIn(context: StaticContext10): Lowering {
  const bind = ({ syntax, expressionText }: Query, convert: (value: Expression) => Expression): Expression =>
    withBinder(expressionText, context, (binder) => convert(binder.bind(syntax.root)));
  return {
    value: (value, site) => (value instanceof TreeNode ? literal(site, value) : bind(value as Query, (same) => same)),
    test: (query) => bind(query, toBoolean),
    text: (query) => bind(query, toText),
    subject: (query) => bind(query, toObject),
    withVariable: (name, variable) =>
      loweringIn({ ...context, variable: (wanted) => (wanted === name ? variable : context.variable(wanted)) }),
  };
}

export class Xpath1Binding implements QueryBinding {
  readonly prefixes = new Map<string, string>();
  private readonly rules = new RuleCompiler((site, scope, lower) => this.compile(site, scope, lower));
  private readonly keys = new StringKeys();
  private readonly keyFunction: Library = library({
    "node-set key(string, object)": {
      call: ({ run, site, node }: Call, name: string, value: Value) =>
        this.keys.find(run, name, asStrings(value), node, site),
      contextual: true,
    },
  });

  constructor(
    private readonly elements: Elements,
    private readonly limits: Limits,
  ) {}

  declare(content: readonly ElementView[]): void {
    withRole(content, "xsl:function").forEach(needsLaterBinding);
    for (const { name, span } of withRole(content, "xsl:template", "xsl:decimal-format", "xsl:accumulator"))
      this.elements.unread.warn({ message: `${tagged(name.qualified)} in <schema> is ignored`, span });
  }

  query(expressionText: ExpressionText, scope: InScopeVariables): Query {
    const syntax = new Parser(expressionText, this.limits).parse();
    checkNames(syntax, expressionText, this.contextOf(scope));
    return { syntax, expressionText };
  }

  pattern(expressionText: ExpressionText, scope: InScopeVariables): NodePattern {
    const alternatives = alternativesOf(this.query(expressionText, scope).syntax.root, expressionText);
    const matchers = alternatives.map((alternative) => {
      const lower = (): Expression =>
        withBinder(expressionText, this.contextOf(scope), (binder) =>
          new PatternBinder(binder, expressionText).matchesAny([alternative]),
        );
      return new Matcher(alternative, () => procedureOf(expressionText, lower));
    });
    return {
      tests: alternatives.map(({ ancestry: [own] }) => own ?? { mask: 0, code: 0 }),
      matches: (run, node) => matchers.some((matcher) => matcher.matches(run, node)),
    };
  }

  constructed(element: ElementView): never {
    return needsLaterBinding(element);
  }

  key(element: ElementView, match: ExpressionText, use: ExpressionText | undefined, scope: InScopeVariables): void {
    if (use === undefined || element.get("collation") !== undefined || element.get("composite") !== undefined)
      needsLaterBinding(element);
    const { text, namespaces, span } = this.elements.expressionText(element, "name");
    const query = this.query(use, scope);
    const key = { match: this.pattern(match, scope), use: lazily(() => this.compileStrings(query, scope)) };
    this.keys.add(resolveName(text.trim(), namespaces, () => span).expanded, key);
  }

  supplied(
    { name, value, isExpression }: SchemaParameter,
    element: ElementView,
    scope: InScopeVariables,
  ): AtNode<unknown> {
    if (!isExpression) return () => value;
    const text = plainText(value, `<--param ${name}>`, this.elements.scopeOf(element));
    return this.compileValue(this.query(text, scope), element, scope);
  }

  compileValue(value: Variable["value"], site: HasSpan, scope: InScopeVariables): AtNode<Value> {
    return atNode(this.compile(site, scope, (lowering) => toObject(lowering.value(value, site))));
  }

  compileStrings(query: Query, scope: InScopeVariables): AtNode<string[]> {
    const evaluate = this.compileValue(query, query.expressionText, scope);
    return (run, node) => asStrings(evaluate(run, node));
  }

  compileRule(steps: readonly (Variable | Assertion)[], site: HasSpan, scope: InScopeVariables): AtNode<unknown> {
    return this.rules.compileRule(steps, site, scope);
  }

  private compile(site: HasSpan, scope: InScopeVariables, lower: (lowering: Lowering) => Expression): AtFocus {
    return procedureOf(site, () => lower(loweringIn(this.contextOf(scope))));
  }

  private contextOf(scope: InScopeVariables): StaticContext10 {
    return {
      variable: scope.variable,
      variableNames: scope.variableNames,
      function: (uri, local) => (uri === "" ? this.keyFunction.get(local) : undefined) ?? findFunction(uri, local),
      functionNames: (uri) => builtInNames(uri).filter((local) => findFunction(uri, local)),
    };
  }
}
