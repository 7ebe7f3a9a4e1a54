/** Turns the syntax of XPath 1.0 into the intermediate form, with every conversion explicit. */
import type { Fault } from "../../diagnostics/finding.ts";
import * as build from "../ir/build.ts";
import { Dependency, type Expression, LocalVariable } from "../ir/expression.ts";
import { operation } from "../ir/library-function.ts";
import { UNION } from "../ir/operators.ts";
import { PathBinder } from "../ir/path-binder.ts";
import { type Focus, focusOn } from "../ir/static-context.ts";
import { double } from "../runtime/atomic-values.ts";
import type * as syntax from "../syntax/ast.ts";
import {
  type ExpressionText,
  expand,
  type HasSpan,
  namespaceOf,
  Site,
  unknownVariable,
} from "../syntax/expression-text.ts";
import { ANY_NODE, one } from "../types/sequence-types.ts";
import { bindComparison } from "./comparisons.ts";
import { callProblem, type FunctionDefinition, type StaticContext10 } from "./context.ts";
import { CONVERSIONS, toCondition, toDouble, toNodeSet, toPredicate } from "./conversions.ts";
import { callOf } from "./library.ts";

/** In XPath 1.0 there is always a context node. */
export const AT_NODE = focusOn(ANY_NODE);

const RAISE = operation(
  "raise($fault as item()) as item()",
  (fault: () => Fault) => {
    throw fault();
  },
  { dependencies: Dependency.SideEffects },
);

/** Stands for what is wrong, but may never be evaluated. Placing a fault reads its file, so that waits too. */
export function failure(site: HasSpan, fault: () => Fault): Expression {
  return build.callWith(site, RAISE, [build.opaque(site, fault)]);
}

function isArithmetic(operator: string): operator is syntax.Arithmetic {
  return ["+", "-", "*", "div", "mod"].includes(operator);
}

/** Whether a step is more than `.`, which goes nowhere. */
function isMove({ axis, test, predicates }: syntax.Step): boolean {
  return axis !== "self" || test.kind !== undefined || predicates.length > 0;
}

export class Binder10<Context extends StaticContext10 = StaticContext10> extends PathBinder {
  constructor(
    text: ExpressionText,
    readonly context: Context,
    focus: Focus,
    /** What `current()` gives. */
    readonly current: LocalVariable,
  ) {
    super(text, focus);
  }

  withFocus(focus: Focus): Binder10<Context> {
    return new Binder10(this.text, this.context, focus, this.current);
  }

  bind(expression: syntax.Expression): Expression {
    const site = new Site(this.text, expression);
    switch (expression.kind) {
      case "literal": {
        const { value } = expression;
        return build.literal(site, typeof value === "string" || Number.isSafeInteger(value) ? value : double(value));
      }
      case "variable":
        return this.bindVariable(site, expression.name);
      case "group":
        return this.bind(expression.operand);
      case "negate":
        return arithmetic(site, "*", this.bind(expression.operand), build.literal(site, -1));
      case "or":
      case "and": {
        const operands = expression.operands.map((operand) => toCondition(this.bind(operand)));
        return build.make(site, { kind: expression.kind, operands });
      }
      case "binary": {
        const { operator } = expression;
        const left = this.bind(expression.left);
        const right = this.bind(expression.right);
        if (isArithmetic(operator)) return arithmetic(site, operator, left, right);
        return bindComparison(site, operator, left, right);
      }
      case "union": {
        const sets = expression.operands.map((operand) => this.bindOrigins(operand));
        return build.callWith(site, UNION, sets);
      }
      case "filter":
        return this.bindPredicates(this.bindOrigins(expression.base), expression.predicates);
      case "path":
        return this.bindPath(site, expression.from, expression.steps.filter(isMove));
      case "call":
        return this.bindCall(site, expression);
      default:
        throw new TypeError(`XPath 1.0 has no ${expression.kind} expression`);
    }
  }

  override bindPredicate(predicate: syntax.Expression): Expression {
    return toPredicate(this.bind(predicate));
  }

  protected bindOrigins(expression: syntax.Expression): Expression {
    return toNodeSet(this.bind(expression));
  }

  protected bindRoot(site: HasSpan): Expression {
    return build.topOfTree(site, this.focus);
  }

  private bindVariable(site: Site, name: syntax.QName): Expression {
    const variable = this.context.variable(expand(name, this.text));
    if (variable instanceof LocalVariable) return build.reference(site, variable);
    if (variable !== undefined) return build.make(site, { kind: "global", variable, operands: [] });
    return failure(site, () => new Site(this.text, name).fault(unknownVariable(name, this.context.variableNames())));
  }

  private bindCall(site: Site, call: syntax.Call): Expression {
    const uri = namespaceOf(call.name, this.text);
    const problem = callProblem(call, uri, this.context);
    if (problem !== undefined) return failure(site, () => new Site(this.text, call.name).fault(problem));
    const definition = this.context.function(uri, call.name.local) as FunctionDefinition;
    const { parameters } = definition;
    const given = call.args.map((argument) => this.bind(argument));
    if (given.length === 0 && definition.defaultsToContext) given.push(build.contextItem(site, this.focus));
    const args = given.map((value, i) => CONVERSIONS[parameters[Math.min(i, parameters.length - 1)]](value));
    return definition.expand?.(args, site, this) ?? callOf(call.name.local, definition, args, site, this.focus);
  }
}

function arithmetic(site: HasSpan, operator: syntax.Arithmetic, left: Expression, right: Expression): Expression {
  return build.make(site, { kind: "arithmetic", operator, operands: [toDouble(left), toDouble(right)] });
}

/** What `lower` makes with a binder for which the context node is also the current node. */
export function withBinder<Context extends StaticContext10>(
  text: ExpressionText,
  context: Context,
  lower: (binder: Binder10<Context>) => Expression,
): Expression {
  const current = new LocalVariable("current", one(ANY_NODE));
  const body = lower(new Binder10(text, context, AT_NODE, current));
  return body.variables.includes(current) ? build.bindVariable(current, build.contextItem(text, AT_NODE), body) : body;
}
