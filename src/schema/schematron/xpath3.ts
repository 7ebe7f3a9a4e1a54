/** The bindings whose expressions are XPath 2.0 or later. A schema's XSLT declarations are a package of their own. */

import { Fault } from "../../diagnostics/finding.ts";
import type { ElementView } from "../../tree/element-view.ts";
import { TreeNode } from "../../tree/node.ts";
import { callWith, convert, literal } from "../../xpath/ir/build.ts";
import { checkNames } from "../../xpath/ir/check-names.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { BOOLEAN_VALUE } from "../../xpath/ir/operators.ts";
import { focusOn } from "../../xpath/ir/static-context.ts";
import { untyped } from "../../xpath/runtime/atomic-values.ts";
import { atomize } from "../../xpath/runtime/atomization.ts";
import { requiredType } from "../../xpath/runtime/conversion.ts";
import { stringOf } from "../../xpath/runtime/describe.ts";
import type { Sequence } from "../../xpath/runtime/sequences.ts";
import { type ExpressionText, type HasSpan, plainText } from "../../xpath/syntax/expression-text.ts";
import { STANDARD_PREFIXES } from "../../xpath/syntax/namespaces.ts";
import type { Syntax31 } from "../../xpath/syntax/parser31.ts";
import { SyntaxCache } from "../../xpath/syntax/syntax-cache.ts";
import { ANY_NODE } from "../../xpath/types/sequence-types.ts";
import { joined, type Scope as XsltScope } from "../../xslt/ir/scope.ts";
import { variableValue } from "../../xslt/ir/values.ts";
import type { XsltElement } from "../../xslt/read/element.ts";
import type { AtFocus } from "../../xslt/runtime/matcher.ts";
import type { SchemaParameter } from "../parameters.ts";
import type { SchemaContext } from "../provider.ts";
import { type Elements, type Parameters, roleOf } from "./elements.ts";
import type {
  Assertion,
  AtNode,
  Constructed,
  InScopeVariables,
  NodePattern,
  Query,
  QueryBinding,
  Variable,
} from "./model.ts";
import { atNode, type Lowering, RuleCompiler } from "./rule-compiler.ts";
import { RuleContexts } from "./xpath3-contexts.ts";
import { XsltDeclarations } from "./xslt-declarations.ts";

function loweringIn(scope: XsltScope): Lowering {
  const bind = ({ syntax, expressionText }: Query): Expression =>
    scope.bind({ syntax: syntax as Syntax31, text: expressionText }, undefined);
  return {
    value(value, site) {
      if (value instanceof TreeNode) return literal(site, value);
      return "syntax" in value ? bind(value) : variableValue(value.element, scope);
    },
    test: (query) => callWith(query.expressionText, BOOLEAN_VALUE, [bind(query)]),
    text: (query) => joined(bind(query), literal(query.expressionText, " ")),
    subject: bind,
    withVariable: (name, variable) => loweringIn(scope.withVariable(name, variable)),
  };
}

export class Xpath3Binding implements QueryBinding {
  readonly prefixes = STANDARD_PREFIXES;
  private readonly syntaxes: SyntaxCache;
  /** The last scope that had all the names in an expression. */
  private readonly soundIn = new Map<Query["syntax"], InScopeVariables>();
  private readonly rules = new RuleCompiler((site, scope, lower) => this.compile(site, scope, lower));
  private readonly contexts = new Map<InScopeVariables, RuleContexts>();
  private readonly xslt: XsltDeclarations;

  constructor(
    private readonly elements: Elements,
    environment: SchemaContext,
  ) {
    this.syntaxes = new SyntaxCache(environment.limits);
    this.xslt = new XsltDeclarations(elements, this.syntaxes, environment);
  }

  declare(content: readonly ElementView[], scope: InScopeVariables): void {
    this.xslt.declare(content, scope);
  }

  query(expressionText: ExpressionText, scope: InScopeVariables): Query {
    const syntax = this.syntaxes.parse(expressionText);
    if (this.soundIn.get(syntax) !== scope) checkNames(syntax, expressionText, this.xslt.contextFor(scope));
    this.soundIn.set(syntax, scope);
    return { syntax, expressionText };
  }

  pattern(expressionText: ExpressionText, scope: InScopeVariables): NodePattern {
    const contexts = this.contexts.get(scope) ?? new RuleContexts(this.xslt.linker, this.xslt.contextFor(scope));
    this.contexts.set(scope, contexts);
    return contexts.read(expressionText);
  }

  constructed(element: ElementView, scope: InScopeVariables, parameters?: Parameters): Constructed {
    return { element: this.xslt.checked(this.readVariable(element, parameters), scope) };
  }

  key(element: ElementView, match: ExpressionText, use: ExpressionText | undefined, scope: InScopeVariables): void {
    this.xslt.addKey(element, match, use, scope);
  }

  /** Text is untyped, so that it can stand for a number too. A declared type converts the value as it would an argument. */
  supplied(
    { name, value, isExpression }: SchemaParameter,
    element: ElementView,
    scope: InScopeVariables,
  ): AtNode<unknown> {
    // One compiled schema serves every run, so what `use-when` has chosen cannot change.
    if (this.xslt.isUsedStatically(element)) {
      throw new Fault({
        code: "schematron/unsupported",
        message: `$${name} cannot be given a value, because a static expression, such as use-when, depends on it`,
        help: "change its select in the schema",
        span: element.span,
      });
    }
    const query =
      isExpression && this.query(plainText(value, `<--param ${name}>`, this.elements.scopeOf(element)), scope);
    const type = element.get("as") === undefined ? undefined : this.readVariable(element).type();
    const procedure = this.compile(element, scope, (lowering) => {
      const given = query ? lowering.value(query, element) : literal(element, untyped(value));
      return type === undefined ? given : convert(given, requiredType(type, `the parameter $${name}`));
    });
    return atNode(procedure);
  }

  compileValue(value: Variable["value"], site: HasSpan, scope: InScopeVariables): AtNode<unknown> {
    return atNode(this.compile(site, scope, (lowering) => lowering.value(value, site)));
  }

  compileStrings(query: Query, scope: InScopeVariables): AtNode<string[]> {
    const evaluate = this.compileValue(query, query.expressionText, scope);
    return (run, node) => atomize(evaluate(run, node) as Sequence).map(stringOf);
  }

  compileRule(steps: readonly (Variable | Assertion)[], site: HasSpan, scope: InScopeVariables): AtNode<unknown> {
    return this.rules.compileRule(steps, site, scope);
  }

  private compile(site: HasSpan, scope: InScopeVariables, lower: (lowering: Lowering) => Expression): AtFocus {
    return this.xslt.linker.atFocus(site, this.xslt.contextFor(scope), focusOn(ANY_NODE), (inner) =>
      lower(loweringIn(inner)),
    );
  }

  private readVariable(element: ElementView, parameters?: Parameters): XsltElement {
    const names = { name: "name", as: "as", select: roleOf(element).startsWith("xsl:") ? "select" : "value" };
    const given = Object.entries(names)
      .filter(([, attribute]) => element.get(attribute) !== undefined)
      .map(
        ([name, attribute]) =>
          [name, this.elements.expressionText(element, attribute, name === "select" ? parameters : undefined)] as const,
      );
    return this.xslt.readAs("variable", element, new Map(given));
  }
}
