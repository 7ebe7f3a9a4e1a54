/** Compiles the content of rules, in any query language binding. */

import type { TreeNode } from "../../tree/node.ts";
import {
  bindVariable,
  callWith,
  choose,
  concatenated,
  contextItem,
  literal,
  opaque,
  sequence,
  variableFor,
} from "../../xpath/ir/build.ts";
import { Dependency, type Expression, type LocalVariable } from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { focusOn } from "../../xpath/ir/static-context.ts";
import { firstOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import type { ExpressionText, HasSpan } from "../../xpath/syntax/expression-text.ts";
import type { Syntax31 } from "../../xpath/syntax/parser31.ts";
import { ANY_NODE } from "../../xpath/types/sequence-types.ts";
import { guarded } from "../../xslt/ir/instructions.ts";
import type { AtFocus } from "../../xslt/runtime/matcher.ts";
import type { CaughtError } from "../../xslt/runtime/transformation.ts";
import { areAbsent, type VerdictIfAbsent, verdictIfAbsent } from "./absent-paths.ts";
import {
  type Assertion,
  type AtNode,
  type InScopeVariables,
  lazily,
  type Query,
  type Text,
  type Variable,
} from "./model.ts";
import type { Validation } from "./validation.ts";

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

/** How a binding turns its expressions into the intermediate form, at one place in a schema. */
export interface Lowering {
  value(value: Variable["value"], site: HasSpan): Expression;
  /** A boolean. */
  test(query: Query): Expression;
  /** The string that stands for an expression in a message. */
  text(query: Query): Expression;
  /** A `Sequence`, of which the first item is wanted. */
  subject(query: Query): Expression;
  withVariable(name: number, variable: LocalVariable): Lowering;
}

/** Makes the procedure for what `lower` gives, at a node and with the variables of `scope`. */
export type Compile = (site: HasSpan, scope: InScopeVariables, lower: (lowering: Lowering) => Expression) => AtFocus;

export function atNode<T>(procedure: AtFocus): AtNode<T> {
  return (run, node) => procedure.direct(run, node, 1, 1) as T;
}

const AT_NODE = focusOn(ANY_NODE);

function lowerText(text: Text, site: HasSpan, lowering: Lowering): Expression {
  const parts = text.map((part) => {
    if (part === null) return callWith(site, NAME, [contextItem(site, AT_NODE)]);
    return typeof part === "string" ? literal(site, part) : lowering.text(part);
  });
  return concatenated(site, parts);
}

/** Reports an assertion at the context node. */
function lowerFinding(assertion: Assertion, lowering: Lowering): Expression {
  const { test, subject, details } = assertion;
  const site = test.expressionText;
  const texts = [assertion, ...details].map(({ text }) => lowerText(text, site, lowering));
  const about = subject === undefined ? literal(site, undefined) : lowering.subject(subject);
  return callWith(site, FOUND, [opaque(site, assertion), contextItem(site, AT_NODE), about, ...texts]);
}

/** An error in one assertion does not stop the next. */
function lowerAssertion(assertion: Assertion, lowering: Lowering): Expression {
  const site = assertion.test.expressionText;
  const [nothing, found] = [literal(site, undefined), lowerFinding(assertion, lowering)];
  const outcomes = assertion.kind === "assert" ? [nothing, found] : [found, nothing];
  const check = choose(site, lowering.test(assertion.test), ...outcomes);
  return guarded(site, check, "all errors", (caught) =>
    callWith(site, FAILED, [opaque(site, assertion), contextItem(site, AT_NODE), caught]),
  );
}

function lowerSteps(steps: readonly (Variable | Assertion)[], site: HasSpan, lowering: Lowering): Expression {
  const lowered: Expression[] = [];
  for (const [i, step] of steps.entries()) {
    if (step.kind !== "let") {
      lowered.push(lowerAssertion(step, lowering));
      continue;
    }
    const value = lowering.value(step.value, step);
    const variable = variableFor("let", value);
    lowered.push(
      bindVariable(variable, value, lowerSteps(steps.slice(i + 1), site, lowering.withVariable(step.name, variable))),
    );
    break;
  }
  return sequence(site, lowered);
}

interface CompiledTest {
  readonly scope: InScopeVariables;
  readonly text: ExpressionText;
  readonly holds: AtNode<boolean>;
}

/** An assertion in a rule that has no variables. Its last two parts are compiled when they are first needed. */
interface Check {
  readonly assertion: Assertion;
  readonly scope: InScopeVariables;
  readonly firesOn: boolean;
  readonly ifAbsent: VerdictIfAbsent | undefined;
  test: CompiledTest | undefined;
  report: AtFocus | undefined;
}

/** A shorter test is compiled whole. */
const SHORTEST_DIVIDED_TEST = 300;

export class RuleCompiler {
  private readonly tests = new Map<Query["syntax"], CompiledTest>();

  constructor(private readonly compile: Compile) {}

  compileRule(steps: readonly (Variable | Assertion)[], site: HasSpan, scope: InScopeVariables): AtNode<unknown> {
    if (!steps.every((step) => step.kind !== "let"))
      return atNode(this.compile(site, scope, (lowering) => lowerSteps(steps, site, lowering)));
    // With no variables to share, each test is a procedure of its own, and a message is compiled only if it is shown.
    const checks = steps.map((assertion) => this.prepareCheck(assertion, scope));
    return (run, node) => {
      for (let i = 0; i < checks.length; i++) this.runCheck(checks[i], run, node);
    };
  }

  private prepareCheck(assertion: Assertion, scope: InScopeVariables): Check {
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
      let holds: boolean;
      if (ifAbsent !== undefined && areAbsent(ifAbsent, node.tree, node.index)) {
        holds = ifAbsent.verdict;
      } else {
        check.test ??= this.compileTest(assertion.test, scope);
        holds = check.test.holds(run, node);
      }
      if (holds !== check.firesOn) return;
      check.report ??= this.compile(assertion.test.expressionText, scope, (lowering) =>
        lowerFinding(assertion, lowering),
      );
      check.report.direct(run, node, 1, 1);
    } catch (error) {
      // A shared procedure knows only the place of the first test that was written so.
      const text = assertion.test.expressionText;
      if (check.test !== undefined && check.test.text !== text) run.site = text;
      run.failed(assertion, node, error);
    }
  }

  /** A long test often lists cases of which a document meets one, so each operand of `or` and `and` waits until it is reached. */
  private compileCondition(query: Query, scope: InScopeVariables): AtNode<boolean> {
    const { syntax, expressionText } = query;
    let { root } = syntax;
    while (root.kind === "group") root = root.operand;
    if ((root.kind !== "or" && root.kind !== "and") || root.end - root.start < SHORTEST_DIVIDED_TEST)
      return atNode(this.compile(expressionText, scope, (lowering) => lowering.test(query)));
    const operands = root.operands.map((operand) =>
      lazily(() => this.compileCondition({ syntax: { ...syntax, root: operand }, expressionText }, scope)),
    );
    const decisive = root.kind === "or";
    return (run, node) => {
      for (let i = 0; i < operands.length; i++) {
        if (operands[i](run, node) === decisive) return decisive;
      }
      return !decisive;
    };
  }

  /** Tests that read alike in one file share a procedure, unless they call a function of the schema's own. */
  private compileTest(query: Query, scope: InScopeVariables): CompiledTest {
    const { syntax, expressionText: text } = query;
    const known = this.tests.get(syntax);
    if (known?.scope === scope && known.text.baseUri === text.baseUri) return known;
    const test = { scope, text, holds: this.compileCondition(query, scope) };
    if ((syntax as Partial<Syntax31>).functions?.every(({ name }) => name.text === name.local))
      this.tests.set(syntax, test);
    return test;
  }
}
