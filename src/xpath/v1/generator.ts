/** Turns XPath 1.0 expressions into JavaScript. Static types remove most conversions. */

import type { Finding } from "../../diagnostics/finding.ts";
import { Buffer } from "../../platform/node.ts";
import type { Binary, Call, Expression, Path, Range } from "../syntax/ast.ts";
import { type ExpressionText, expand, namespaceOf, Site, unknownVariable } from "../syntax/expression-text.ts";
import { type Code, oneNode, type Type, type Unit, Uses } from "./code.ts";
import { callProblem, type FunctionDefinition, type ParameterType, type StaticContext } from "./context.ts";
import { attributeEquals, attributeValue, hasAttribute, rootOf, union } from "./node-sets.ts";
import {
  applyPredicates,
  type Dialect,
  generatePredicates,
  generateSteps,
  Need,
  type PredicateCode,
  resolveTest,
} from "./paths.ts";
import {
  asBoolean,
  asNodeSet,
  asNumber,
  asPredicate,
  asString,
  equality,
  firstValue,
  holdsAt,
  isGreater,
  isLess,
  numberToString,
  stringToNumber,
} from "./values.ts";

const ARITHMETIC: Readonly<Record<string, string>> = { "+": "+", "-": "-", "*": "*", div: "/", mod: "%" };

function isAtomic(type: Type): boolean {
  return type === "string" || type === "number" || type === "boolean";
}

function raise(site: Site, finding: Finding): never {
  throw site.fault(finding);
}

export class Generator implements Dialect {
  constructor(
    readonly unit: Unit,
    readonly expressionText: ExpressionText,
    private readonly context: StaticContext,
  ) {}

  value(expression: Expression, need = Need.All): Code {
    const { unit } = this;
    switch (expression.kind) {
      case "literal": {
        const { value } = expression;
        return typeof value === "string" ? { js: unit.ref(value), type: "string" } : { js: `${value}`, type: "number" };
      }
      case "variable": {
        const { name } = expression;
        unit.uses |= Uses.Variables;
        return (
          this.context.variable(expand(name, this.expressionText)) ??
          this.failure(name, unknownVariable(name, this.context.variableNames()))
        );
      }
      case "group":
        return this.value(expression.operand, need);
      case "negate":
        return { js: `(-${this.as("number", expression.operand)})`, type: "number" };
      case "or":
      case "and": {
        const operands = expression.operands.map((operand) => this.as("boolean", operand));
        return { js: `(${operands.join(expression.kind === "or" ? "||" : "&&")})`, type: "boolean" };
      }
      case "binary":
        return this.binary(expression);
      case "union": {
        // With fewer than all nodes an operand need not be in order, but then only the length matters.
        const operands = expression.operands.map((operand) => this.nodeSet(operand, need).js);
        return { js: unit.call(union, `[${operands.join(",")}]`), type: "node-set" };
      }
      case "filter": {
        const predicates = generatePredicates(this, expression.predicates);
        const base = this.nodeSet(expression.base, predicates[0].constant === 1 ? Need.First : Need.All);
        const isSingle = base.isSingle || predicates.some(({ constant }) => constant !== undefined);
        const js = applyPredicates(unit, base.js, predicates);
        return { js, type: "node-set", isSingle, isFlat: isSingle || base.isFlat };
      }
      case "path":
        return generateSteps(this, this.startOf(expression), expression.steps, need);
      case "call":
        return this.call(expression);
      default:
        throw new TypeError(`XPath 1.0 has no ${expression.kind} expression`);
    }
  }

  /** The code for an expression's value, converted. */
  as(type: ParameterType, expression: Expression): string {
    const { unit } = this;
    if (type === "string" || type === "boolean") {
      const code = this.attributeCode(expression);
      if (code !== undefined)
        return type === "string" ? `(${unit.call(attributeValue, "n", code)}??"")` : unit.call(hasAttribute, "n", code);
    }
    const need = type === "boolean" ? Need.Any : type === "node-set" || type === "object" ? Need.All : Need.First;
    return this.convert(this.value(expression, need), type, expression);
  }

  nodeSet(expression: Expression, need: Need): Code {
    const code = this.value(expression, need);
    return code.type === "node-set" ? code : { js: this.convert(code, "node-set", expression), type: "node-set" };
  }

  predicate(expression: Expression): PredicateCode {
    if (expression.kind === "path") return { holds: this.as("boolean", expression), position: undefined };
    const code = this.value(expression, Need.Any);
    const { js, type } = code;
    if (type === "number") return { holds: `(${js}===p)`, position: js };
    if (type !== "object") return { holds: this.convert(code, "boolean", expression), position: undefined };
    return { holds: this.unit.call(holdsAt, js, "p"), position: this.unit.call(asPredicate, js) };
  }

  private convert(code: Code, target: ParameterType, range: Range): string {
    const { unit } = this;
    const { js, type, node } = code;
    if (type === target) return js;
    switch (target) {
      case "object":
        return js;
      case "node-set":
        return unit.call(asNodeSet, js, this.site(range));
      case "node":
        return node ?? `${this.convert(code, "node-set", range)}[0]`;
      case "boolean":
        return type === "object" ? unit.call(asBoolean, js) : type === "node-set" ? `(${js}.length>0)` : `(!!${js})`;
      case "number":
        if (type === "object" || type === "boolean") return unit.call(asNumber, js);
        return unit.call(stringToNumber, this.convert(code, "string", range));
      case "string":
        if (node !== undefined || type === "fragment") return `${node ?? js}.value`;
        return unit.call(type === "node-set" ? firstValue : type === "number" ? numberToString : asString, js);
    }
  }

  private startOf({ from }: Path): Code {
    if (typeof from !== "string") return this.nodeSet(from, Need.All);
    this.unit.uses |= Uses.Node;
    return oneNode(from === "root" ? this.unit.call(rootOf, "n") : "n");
  }

  /** The node code that an expression tests for, if it is just `@name`. */
  private attributeCode(expression: Expression): number | undefined {
    if (expression.kind !== "path" || expression.from !== "context" || expression.steps.length > 1) return undefined;
    const [{ axis, test, predicates }] = expression.steps;
    if (axis !== "attribute" || predicates.length > 0) return undefined;
    const { mask, code } = resolveTest(test, this.expressionText);
    this.unit.uses |= Uses.Node;
    return mask === -1 ? code : undefined;
  }

  private binary(expression: Binary): Code {
    const { operator, left, right } = expression;
    const arithmetic = ARITHMETIC[operator];
    if (arithmetic === undefined) return { js: this.comparison(expression), type: "boolean" };
    return { js: `(${this.as("number", left)}${arithmetic}${this.as("number", right)})`, type: "number" };
  }

  /** XPath 3.4 */
  private comparison(expression: Binary): string {
    const { unit } = this;
    const { operator, left, right } = expression;
    if (operator === "=" && right.kind === "literal" && typeof right.value === "string") {
      const code = this.attributeCode(left);
      if (code !== undefined) return unit.call(attributeEquals, "n", code, unit.ref(Buffer.from(right.value)));
    }
    const [a, b] = [this.value(left), this.value(right)];
    const isEquality = operator === "=" || operator === "!=";
    const either = (type: Type): boolean => a.type === type || b.type === type;
    // Against anything but a boolean, one node or a fragment compares as its string does.
    const isOneValue = ({ type, node }: Code): boolean =>
      isAtomic(type) || (!either("boolean") && (type === "fragment" || node !== undefined));
    if (isOneValue(a) && isOneValue(b)) {
      const type = isEquality && either("boolean") ? "boolean" : !isEquality || either("number") ? "number" : "string";
      return `(${this.convert(a, type, left)}${operator}${isEquality ? "=" : ""}${this.convert(b, type, right)})`;
    }
    if (isEquality) return unit.call(equality, a.js, b.js, operator === "=");
    return unit.call(operator.startsWith("<") ? isLess : isGreater, a.js, b.js, operator.endsWith("="));
  }

  private call(call: Call): Code {
    const { unit, expressionText, context } = this;
    const uri = namespaceOf(call.name, expressionText);
    const problem = callProblem(call, uri, context);
    if (problem !== undefined) return this.failure(call.name, problem);
    const definition = context.function(uri, call.name.local) as FunctionDefinition;
    const { parameters, returns: type, inline } = definition;
    const args = call.args.map((argument, i) => this.as(parameters[Math.min(i, parameters.length - 1)], argument));
    if (args.length === 0 && definition.defaultsToContext) {
      unit.uses |= Uses.Node;
      args.push(this.convert(oneNode("n"), parameters[0], call));
    }
    if (inline !== undefined) {
      const js = inline(args, unit, new Site(expressionText, call));
      return typeof js === "string" ? { js, type } : js;
    }
    if (definition.contextual) {
      unit.uses |= Uses.Node;
      args.unshift(`{run:r,site:${this.site(call)},node:n}`);
    }
    return { js: `${unit.ref(definition.call)}(${args.join(",")})`, type };
  }

  private failure(range: Range, finding: Finding): Code {
    return { js: this.unit.call(raise, this.site(range), this.unit.ref(finding)), type: "object" };
  }

  private site(range: Range): string {
    return this.unit.ref(new Site(this.expressionText, range));
  }
}
