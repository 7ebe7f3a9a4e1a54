/** Turns syntax into the intermediate form. The names in it must have passed `checkNames`. */

import type { ArithmeticOperator } from "../runtime/arithmetic.ts";
import { double, integer } from "../runtime/atomic-values.ts";
import { requiredType } from "../runtime/conversion.ts";
import type { GlobalVariable } from "../runtime/dynamic-context.ts";
import type * as syntax from "../syntax/ast.ts";
import { type ExpressionText, expand, functionNamespace, type HasSpan } from "../syntax/expression-text.ts";
import { ANY_ATOMIC, ANY_NODE, ANYTHING, many, one } from "../types/sequence-types.ts";
import { type BindFallback, bindCall, bindReference, type NamedFunction } from "./bind-calls.ts";
import { bindArithmetic, bindComparison, bindSign, isComparison, nodeSetOperand } from "./bind-operators.ts";
import * as build from "./build.ts";
import { type Expression, LocalVariable } from "./expression.ts";
import type { CallSite } from "./library-function.ts";
import * as operators from "./operators.ts";
import { PathBinder } from "./path-binder.ts";
import { type Focus, type StaticContext, UNKNOWN_FOCUS, withVariable } from "./static-context.ts";
import { typedOperand } from "./typed-nodes.ts";

const PATH_INPUT = requiredType(many(ANY_NODE), 'what comes before "/"', "XPTY0019");
const MAP_KEY = requiredType(one(ANY_ATOMIC), "a map's key");

export class Binder extends PathBinder {
  constructor(
    text: ExpressionText,
    readonly context: StaticContext,
    focus: Focus,
    /** For text that the user did not write, the place to blame. */
    private readonly fixedSite?: HasSpan,
    private readonly isInFunctionItem = false,
  ) {
    super(text, focus);
  }

  withFocus(focus: Focus): Binder {
    return new Binder(this.text, this.context, focus, this.fixedSite, this.isInFunctionItem);
  }

  override siteOf(range: syntax.Range): HasSpan {
    return this.fixedSite ?? super.siteOf(range);
  }

  bind(expression: syntax.Expression): Expression {
    const site = this.siteOf(expression);
    switch (expression.kind) {
      case "literal": {
        const { value, exact } = expression;
        if (exact !== undefined) return build.literal(site, typeof exact === "bigint" ? integer(exact) : exact);
        return build.literal(site, typeof value === "number" ? double(value) : value);
      }
      case "variable": {
        const variable = this.context.variable(expand(expression.name, this.text));
        if (variable instanceof LocalVariable) return build.reference(site, variable);
        return build.make(site, { kind: "global", variable: variable as GlobalVariable, operands: [] });
      }
      case "context":
        return build.contextItem(site, this.focus);
      case "group":
        return this.bind(expression.operand);
      case "sequence":
        return build.sequence(site, this.bindAll(expression.operands));
      case "negate":
      case "plus":
        return bindSign(
          site,
          expression.kind === "negate" ? -1 : 1,
          this.bindAtomized(expression.operand),
          this.context,
        );
      case "or":
      case "and":
        return build.make(site, { kind: expression.kind, operands: this.bindAll(expression.operands) });
      case "union": {
        const sets = this.bindAll(expression.operands).map((operand) => nodeSetOperand(operand, "|"));
        return build.callWith(site, operators.UNION, sets);
      }
      case "binary":
      case "operator":
        return this.bindOperator(site, expression.operator, this.bind(expression.left), this.bind(expression.right));
      case "if":
        return build.choose(site, ...this.bindAll([expression.test, expression.yes, expression.no]));
      case "filter":
        return this.bindPredicates(this.bind(expression.base), expression.predicates);
      case "path":
        return this.bindPath(site, expression.from, expression.steps);
      case "focus":
        return this.bindFocusChange(site, expression);
      case "bind":
        return this.bindClause(site, expression);
      case "typed":
        return this.bindTypeOperator(site, expression);
      case "call": {
        const { name, args } = expression;
        const callee = this.findFunction(name, args.length);
        return bindCall(callee, name.text, this.bindAll(args), this.callSite(site), this.fallbackBinder(site));
      }
      case "reference": {
        const { name, arity } = expression;
        const uri = functionNamespace(name, this.text);
        const prefix = name.prefix || (this.text.namespaces.prefixFor(uri, false) ?? "");
        const resolved = { prefix, uri, local: name.local };
        return bindReference(
          this.findFunction(name, arity),
          resolved,
          arity,
          this.callSite(site),
          this.fallbackBinder(site),
        );
      }
      case "function":
        return this.bindInlineFunction(site, expression);
      case "apply":
        return this.bindDynamicCall(site, expression);
      case "map": {
        const parts = expression.entries.flatMap(([key, value]) => [
          build.convert(this.bindAtomized(key), MAP_KEY),
          this.bind(value),
        ]);
        return build.callWith(site, operators.MAKE_MAP, parts);
      }
      case "array": {
        const callee = expression.isCurly ? operators.CURLY_ARRAY : operators.SQUARE_ARRAY;
        return build.callWith(site, callee, this.bindAll(expression.members));
      }
      case "lookup": {
        const { base, key } = expression;
        if (key === undefined) return build.callWith(site, operators.LOOK_UP_ALL, [this.bind(base)]);
        return build.callWith(site, operators.LOOK_UP, [this.bind(base), this.bindAtomized(key)]);
      }
    }
  }

  protected bindOrigins(expression: syntax.Expression): Expression {
    return build.check(this.bind(expression), PATH_INPUT);
  }

  protected bindRoot(site: HasSpan): Expression {
    return build.make(site, { kind: "root", isDocument: true, operands: [build.contextNode(site, this.focus)] });
  }

  private bindAll(expressions: readonly syntax.Expression[]): Expression[] {
    return expressions.map((expression) => this.bind(expression));
  }

  private bindAtomized(expression: syntax.Expression): Expression {
    return typedOperand(this.bind(expression), this.context);
  }

  private withVariable(name: syntax.QName, variable: LocalVariable): Binder {
    const context = withVariable(this.context, expand(name, this.text), variable);
    return new Binder(this.text, context, this.focus, this.fixedSite, this.isInFunctionItem);
  }

  private bindOperator(site: HasSpan, operator: string, left: Expression, right: Expression): Expression {
    const { context } = this;
    if (operator in operators.NODE_COMPARISONS)
      return build.call(site, operators.NODE_COMPARISONS[operator], left, right);
    if (operator === "intersect" || operator === "except") {
      const sets = [nodeSetOperand(left, operator), nodeSetOperand(right, operator)];
      return build.callWith(site, operator === "except" ? operators.EXCEPT : operators.INTERSECT, sets);
    }
    const [first, second] = [typedOperand(left, context), typedOperand(right, context)];
    if (isComparison(operator)) return bindComparison(site, operator, first, second, context, this.text.namespaces);
    if (operator !== "to" && operator !== "||")
      return bindArithmetic(site, operator as ArithmeticOperator, first, second, context);
    const [callee, name] = operator === "to" ? [operators.RANGE, "op:to"] : [operators.CONCAT, "concat"];
    return bindCall(callee, name, [first, second], this.callSite(site), this.fallbackBinder(site));
  }

  private bindFocusChange(site: HasSpan, { operator, left, right }: syntax.Expression31<"focus">): Expression {
    const input = operator === "/" ? this.bindOrigins(left) : this.bind(left);
    const mapped = build.simpleMap(site, input, (focus) => this.withFocus(focus).bind(right));
    if (operator === "!") return mapped;
    const { item, allowsMany } = mapped.type;
    if (item.kind === "node") return build.documentOrder(mapped);
    return item.kind === "item" && allowsMany ? build.callWith(site, operators.PATH_RESULT, [mapped]) : mapped;
  }

  private bindClause(site: HasSpan, { keyword, name, value, body }: syntax.Expression31<"bind">): Expression {
    const input = this.bind(value);
    const variable = keyword === "let" ? build.variableFor(name.text, input) : build.rangeVariable(name.text, input);
    return build.make(site, {
      kind: keyword,
      variable,
      operands: [input, this.withVariable(name, variable).bind(body)],
    });
  }

  private bindTypeOperator(site: HasSpan, { operator, operand, type }: syntax.Expression31<"typed">): Expression {
    const value = operator.startsWith("cast") ? this.bindAtomized(operand) : this.bind(operand);
    const prefixes = this.text.namespaces;
    switch (operator) {
      case "instance":
        return build.make(site, { kind: "instance-of", target: type, operands: [value] });
      case "treat":
        return build.check(value, requiredType(type, 'the operand of "treat as"', "XPDY0050"), site);
      case "castable":
        return build.make(site, { kind: "castable", target: type, prefixes, operands: [value] });
      case "cast": {
        const atom = build.convert(value, requiredType({ ...type, item: ANY_ATOMIC }, 'the operand of "cast as"'));
        const target = type.item.kind === "atomic" ? type.item.name : "error";
        return build.make(site, { kind: "cast", target, prefixes, operands: [atom] });
      }
    }
  }

  /** The body converts the arguments, since a caller does not know their types. */
  private bindInlineFunction(site: HasSpan, expression: syntax.Expression31<"function">): Expression {
    const { signature } = expression;
    const parameters = expression.parameters.map(({ text }) => new LocalVariable(text, ANYTHING));
    let binder = new Binder(this.text, this.context, UNKNOWN_FOCUS, this.fixedSite, true);
    const conversions: (readonly [LocalVariable, Expression])[] = [];
    for (const [i, name] of expression.parameters.entries()) {
      const given = build.reference(this.siteOf(name), parameters[i]);
      const typed = signature.parameters[i].item.kind === "atomic" ? typedOperand(given, this.context) : given;
      const converted = build.convert(typed, requiredType(signature.parameters[i], `the argument $${name.text}`));
      const variable = converted === given ? parameters[i] : build.variableFor(name.text, converted);
      if (converted !== given) conversions.push([variable, converted]);
      binder = binder.withVariable(name, variable);
    }
    const isAtomized = signature.result.item.kind === "atomic";
    const result = isAtomized ? binder.bindAtomized(expression.body) : binder.bind(expression.body);
    let body = build.convert(result, requiredType(signature.result, "the function's result"));
    for (const [variable, converted] of conversions.toReversed()) body = build.bindEagerly(variable, converted, body);
    return build.make(site, {
      kind: "function",
      signature,
      name: undefined,
      parameters,
      keepsFocus: false,
      operands: [body],
    });
  }

  private bindDynamicCall(site: HasSpan, { callee, args }: syntax.Expression31<"apply">): Expression {
    const target = this.bind(callee);
    const operands = args.map((argument) => (argument ? this.bind(argument) : build.literal(site, undefined)));
    const placeholders = args.flatMap((argument, i) => (argument === undefined ? i : []));
    if (placeholders.length === 0) return build.make(site, { kind: "dynamic-call", operands: [target, ...operands] });
    return build.callWith(site, operators.APPLY_PARTIALLY, [target, build.literal(site, placeholders), ...operands]);
  }

  private findFunction(name: syntax.QName, arity: number): NamedFunction {
    return this.context.function(functionNamespace(name, this.text), name.local, arity) as NamedFunction;
  }

  private callSite(site: HasSpan): CallSite {
    const { text, context, focus, isInFunctionItem } = this;
    return { site, expressionText: text, staticContext: context, focus, isInFunctionItem, isReference: false };
  }

  /** The prefix `fn` has its usual meaning in a signature. All else is as at the call. */
  private fallbackBinder(site: HasSpan): BindFallback {
    return (fallback, { namespaces }) =>
      new Binder({ ...this.text, namespaces }, this.context, this.focus, site).bind(fallback);
  }
}
