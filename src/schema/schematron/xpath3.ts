/** The bindings whose expressions are XPath 2.0 or later. A schema's XSLT declarations are a package of their own. */

import type { ElementView } from "../../tree/element-view.ts";
import { TreeNode } from "../../tree/node.ts";
import {
  bindVariable,
  callWith,
  choose,
  contextItem,
  convert,
  literal,
  sequence,
  variableFor,
} from "../../xpath/ir/build.ts";
import { checkNames } from "../../xpath/ir/check-names.ts";
import { Dependency, type Expression } from "../../xpath/ir/expression.ts";
import { focusOn } from "../../xpath/ir/static-context.ts";
import { untyped } from "../../xpath/runtime/atomic-values.ts";
import { atomize } from "../../xpath/runtime/atomization.ts";
import { requiredType } from "../../xpath/runtime/conversion.ts";
import { stringOf } from "../../xpath/runtime/describe.ts";
import { firstOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import { type ExpressionText, type HasSpan, plainText } from "../../xpath/syntax/expression-text.ts";
import { STANDARD_PREFIXES } from "../../xpath/syntax/namespaces.ts";
import type { Syntax31 } from "../../xpath/syntax/parser31.ts";
import { SyntaxCache } from "../../xpath/syntax/syntax-cache.ts";
import { ANY_NODE } from "../../xpath/types/sequence-types.ts";
import { guarded, opaque, operation } from "../../xslt/ir/instructions.ts";
import { concatenated, joined, type Scope as XsltScope } from "../../xslt/ir/scope.ts";
import { variableValue } from "../../xslt/ir/values.ts";
import type { ParsedExpression, XsltElement } from "../../xslt/read/element.ts";
import { asPattern } from "../../xslt/read/patterns.ts";
import type { CaughtError } from "../../xslt/runtime/transformation.ts";
import type { SchemaParameter } from "../parameters.ts";
import type { SchemaContext } from "../provider.ts";
import { type Elements, type Parameters, roleOf } from "./elements.ts";
import type {
  Assertion,
  AtNode,
  Constructed,
  NodePattern,
  Query,
  QueryBinding,
  Scope,
  Text,
  Variable,
} from "./model.ts";
import type { Validation } from "./validation.ts";
import { XsltDeclarations } from "./xslt-declarations.ts";

const REPORTS = { usesContext: true, dependencies: Dependency.SideEffects };

const FOUND = operation(
  "found($assertion as item(), $node as node(), $subject as item()*, $text as xs:string, ...) as empty-sequence()",
  (run: Validation, assertion: Assertion, node: TreeNode, subject: Sequence, ...texts: string[]) =>
    run.found(assertion, node, firstOf(subject), texts),
  REPORTS,
);
const FAILED = operation(
  "failed($assertion as item(), $node as node(), $error as item()) as empty-sequence()",
  (run: Validation, assertion: Assertion, node: TreeNode, { thrown }: CaughtError) =>
    run.failed(assertion, node, thrown),
  REPORTS,
);
const NAME = operation("name($node as node()) as xs:string", ({ name }: TreeNode) => name?.qualified ?? "", {
  cannotFail: true,
});

const AT_NODE = focusOn(ANY_NODE);

function parsed({ syntax, expressionText }: Query): ParsedExpression {
  return { syntax: syntax as Syntax31, text: expressionText };
}

function lowerValue(value: Variable["value"], site: HasSpan, scope: XsltScope): Expression {
  if (value instanceof TreeNode) return literal(site, value);
  return "syntax" in value ? scope.bind(parsed(value), undefined) : variableValue(value.element, scope);
}

function lowerText(text: Text, site: HasSpan, scope: XsltScope): Expression {
  const parts = text.map((part) => {
    if (part === null) return callWith(site, NAME, [contextItem(site, AT_NODE)]);
    return typeof part === "string" ? literal(site, part) : joined(lowerValue(part, site, scope), literal(site, " "));
  });
  return concatenated(site, parts);
}

/** An error in one assertion does not stop the next. */
function lowerAssertion(assertion: Assertion, scope: XsltScope): Expression {
  const { kind, test, subject, details } = assertion;
  const site = test.expressionText;
  const about = [opaque(site, assertion), contextItem(site, AT_NODE)];
  const texts = [assertion, ...details].map(({ text }) => lowerText(text, site, scope));
  const nothing = literal(site, undefined);
  const found = callWith(site, FOUND, [...about, subject ? lowerValue(subject, site, scope) : nothing, ...texts]);
  const outcomes = kind === "assert" ? [nothing, found] : [found, nothing];
  const check = choose(site, lowerValue(test, site, scope), ...outcomes);
  return guarded(site, check, "all errors", (caught) => callWith(site, FAILED, [...about, caught]));
}

function lowerSteps(steps: readonly (Variable | Assertion)[], site: HasSpan, scope: XsltScope): Expression {
  const lowered: Expression[] = [];
  for (const [i, step] of steps.entries()) {
    if (step.kind !== "let") {
      lowered.push(lowerAssertion(step, scope));
      continue;
    }
    const value = lowerValue(step.value, step, scope);
    const variable = variableFor("let", value);
    lowered.push(
      bindVariable(variable, value, lowerSteps(steps.slice(i + 1), site, scope.withVariable(step.name, variable))),
    );
    break;
  }
  return sequence(site, lowered);
}

export class Xpath3Binding implements QueryBinding {
  readonly prefixes = STANDARD_PREFIXES;
  private readonly syntaxes: SyntaxCache;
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
    checkNames(syntax, expressionText, this.xslt.contextFor(scope));
    return { syntax, expressionText };
  }

  pattern(expressionText: ExpressionText, scope: Scope): NodePattern {
    const pattern = asPattern(parsed(this.query(expressionText, scope)));
    const matchers = this.xslt.linker.matchers(pattern, undefined, () => this.xslt.contextFor(scope));
    return {
      tests: pattern.alternatives.map(({ ancestry }) => ancestry[0] ?? { mask: 0, code: 0 }),
      matches: (run, node) => matchers.some((matcher) => matcher.matches(run, node)),
    };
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
    return this.compile(site, scope, (inner) => lowerSteps(steps, site, inner));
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
