/** The bindings whose expressions are XPath 2.0 or later. A schema's XSLT declarations are a package of their own. */

import type { ElementView } from "../../tree/element-view.ts";
import type { TreeNode } from "../../tree/node.ts";
import { callWith, convert, literal } from "../../xpath/ir/build.ts";
import { checkNames } from "../../xpath/ir/check-names.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { BOOLEAN_VALUE } from "../../xpath/ir/operators.ts";
import { untyped } from "../../xpath/runtime/atomic-values.ts";
import { atomize } from "../../xpath/runtime/atomization.ts";
import { requiredType } from "../../xpath/runtime/conversion.ts";
import { stringOf } from "../../xpath/runtime/describe.ts";
import type { Sequence } from "../../xpath/runtime/sequences.ts";
import { type ExpressionText, type HasSpan, plainText } from "../../xpath/syntax/expression-text.ts";
import { STANDARD_PREFIXES } from "../../xpath/syntax/namespaces.ts";
import type { Syntax31 } from "../../xpath/syntax/parser31.ts";
import { SyntaxCache } from "../../xpath/syntax/syntax-cache.ts";
import type { Scope as XsltScope } from "../../xslt/ir/scope.ts";
import type { XsltElement } from "../../xslt/read/element.ts";
import type { AtFocus } from "../../xslt/runtime/matcher.ts";
import type { SchemaParameter } from "../parameters.ts";
import type { SchemaContext } from "../provider.ts";
import { areAbsent, type VerdictIfAbsent, verdictIfAbsent } from "./absent-paths.ts";
import { type Elements, type Parameters, roleOf } from "./elements.ts";
import type { Assertion, AtNode, Constructed, NodePattern, Query, QueryBinding, Scope, Variable } from "./model.ts";
import type { Validation } from "./validation.ts";
import { RuleContexts } from "./xpath3-contexts.ts";
import { AT_NODE, lowerFinding, lowerSteps, lowerValue } from "./xpath3-rules.ts";
import { XsltDeclarations } from "./xslt-declarations.ts";

interface CompiledTest {
  readonly scope: Scope;
  readonly text: ExpressionText;
  readonly procedure: AtFocus;
}

/** An assertion in a rule that has no variables. Its last two parts are compiled when they are first needed. */
interface Check {
  readonly assertion: Assertion;
  readonly scope: Scope;
  readonly firesOn: boolean;
  readonly ifAbsent: VerdictIfAbsent | undefined;
  test: CompiledTest | undefined;
  report: AtNode<Sequence> | undefined;
}

export class Xpath3Binding implements QueryBinding {
  readonly prefixes = STANDARD_PREFIXES;
  private readonly syntaxes: SyntaxCache;
  /** The last scope that had all the names in an expression. */
  private readonly soundIn = new Map<Query["syntax"], Scope>();
  private readonly tests = new Map<Query["syntax"], CompiledTest>();
  private readonly contexts = new Map<Scope, RuleContexts>();
  private readonly xslt: XsltDeclarations;

  constructor(
    private readonly elements: Elements,
    environment: SchemaContext,
  ) {
    this.syntaxes = new SyntaxCache(environment.limits);
    this.xslt = new XsltDeclarations(elements, this.syntaxes, environment);
  }

  declare(content: readonly ElementView[], scope: Scope): void {
    this.xslt.declare(content, scope);
  }

  query(expressionText: ExpressionText, scope: Scope): Query {
    const syntax = this.syntaxes.parse(expressionText);
    if (this.soundIn.get(syntax) !== scope) checkNames(syntax, expressionText, this.xslt.contextFor(scope));
    this.soundIn.set(syntax, scope);
    return { syntax, expressionText };
  }

  pattern(expressionText: ExpressionText, scope: Scope): NodePattern {
    const contexts = this.contexts.get(scope) ?? new RuleContexts(this.xslt.linker, this.xslt.contextFor(scope));
    this.contexts.set(scope, contexts);
    return contexts.read(expressionText);
  }

  constructed(element: ElementView, scope: Scope, parameters?: Parameters): Constructed {
    return { element: this.xslt.checked(this.readVariable(element, parameters), scope) };
  }

  key(element: ElementView, match: ExpressionText, use: ExpressionText | undefined, scope: Scope): void {
    this.xslt.addKey(element, match, use, scope);
  }

  /** Text is untyped, so that it can stand for a number too. A declared type converts the value as it would an argument. */
  supplied({ name, value, isExpression }: SchemaParameter, element: ElementView, scope: Scope): AtNode<unknown> {
    const query =
      isExpression && this.query(plainText(value, `<--param ${name}>`, this.elements.scopeOf(element)), scope);
    const type = element.get("as") === undefined ? undefined : this.readVariable(element).type();
    return this.compile(element, scope, (inner) => {
      const given = query ? lowerValue(query, element, inner) : literal(element, untyped(value));
      return type === undefined ? given : convert(given, requiredType(type, `the parameter $${name}`));
    });
  }

  compileValue(value: Variable["value"], site: HasSpan, scope: Scope): AtNode<unknown> {
    return this.compile(site, scope, (inner) => lowerValue(value, site, inner));
  }

  compileStrings(query: Query, scope: Scope): AtNode<string[]> {
    const evaluate = this.compileValue(query, query.expressionText, scope);
    return (run, node) => atomize(evaluate(run, node) as Sequence).map(stringOf);
  }

  compileRule(steps: readonly (Variable | Assertion)[], site: HasSpan, scope: Scope): AtNode<unknown> {
    if (!steps.every((step) => step.kind !== "let"))
      return this.compile(site, scope, (inner) => lowerSteps(steps, site, inner));
    // With no variables to share, each test is a procedure of its own, and a message is compiled only if it is shown.
    const checks = steps.map((assertion) => this.prepareCheck(assertion, scope));
    return (run, node) => {
      for (let i = 0; i < checks.length; i++) this.runCheck(checks[i], run, node);
    };
  }

  private prepareCheck(assertion: Assertion, scope: Scope): Check {
    const { syntax, expressionText } = assertion.test;
    return {
      assertion,
      scope,
      firesOn: assertion.kind === "report",
      ifAbsent: verdictIfAbsent(syntax.root, expressionText),
      test: undefined,
      report: undefined,
    };
  }

  private runCheck(check: Check, run: Validation, node: TreeNode): void {
    const { assertion, scope, ifAbsent } = check;
    try {
      let holds: Sequence;
      if (ifAbsent !== undefined && areAbsent(ifAbsent, node.tree, node.index)) {
        holds = ifAbsent.verdict;
      } else {
        check.test ??= this.compileTest(assertion.test, scope);
        holds = check.test.procedure.direct(run, node, 1, 1);
      }
      if (holds !== check.firesOn) return;
      check.report ??= this.compile(assertion.test.expressionText, scope, (inner) => lowerFinding(assertion, inner));
      check.report(run, node);
    } catch (error) {
      // A shared procedure knows only the place of the first test that was written so.
      const text = assertion.test.expressionText;
      if (check.test !== undefined && check.test.text !== text) run.site = text;
      run.failed(assertion, node, error);
    }
  }

  /** Tests that read alike in one file share a procedure, unless they call a function of the schema's own. */
  private compileTest(query: Query, scope: Scope): CompiledTest {
    const { syntax, expressionText: text } = query;
    const known = this.tests.get(syntax);
    if (known?.scope === scope && known.text.baseUri === text.baseUri) return known;
    const procedure = this.xslt.linker.atFocus(text, this.xslt.contextFor(scope), AT_NODE, (inner) =>
      callWith(text, BOOLEAN_VALUE, [lowerValue(query, text, inner)]),
    );
    const test = { scope, text, procedure };
    if ((syntax as Syntax31).functions.every(({ name }) => name.text === name.local)) this.tests.set(syntax, test);
    return test;
  }

  private compile(site: HasSpan, scope: Scope, lower: (scope: XsltScope) => Expression): AtNode<Sequence> {
    const procedure = this.xslt.linker.atFocus(site, this.xslt.contextFor(scope), AT_NODE, lower);
    return (run, node) => procedure.direct(run, node, 1, 1);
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
