/** The expressions of XPath 3.1 (appendix A.1). */
import { Decimal } from "../../datatypes/decimal.ts";
import { NodeKind } from "../../tree/tree.ts";
import { ANYTHING, type NodeType, type SequenceType } from "../types/sequence-types.ts";
import {
  type Arguments,
  type Binary,
  type Call,
  compact,
  type Expression,
  type Expression31,
  type Path,
  type QName,
  type Step,
  type Syntax,
} from "./ast.ts";
import { expand } from "./expression-text.ts";
import { principalKind } from "./parser.ts";
import { KIND_TESTS, TypeParser } from "./type-parser.ts";

const LEVELS = [
  "or",
  "and",
  "= != < <= > >= eq ne lt le gt ge is << >>",
  "||",
  "to",
  "+ -",
  "* div idiv mod",
  "| union",
  "intersect except",
];
const PRECEDENCE = new Map(
  LEVELS.flatMap((operators, level) => operators.split(" ").map((operator) => [operator, level] as const)),
);
/** Comparisons and ranges do not chain. */
const UNCHAINED = [2, 4];
const SHARED_OPERATORS = new Set("= != < <= > >= + - * div mod".split(" "));
const TYPE_OPERATORS = [
  ["cast", "as"],
  ["castable", "as"],
  ["treat", "as"],
  ["instance", "of"],
] as const;
const RESERVED = new Set("array empty-sequence function if item map switch typeswitch".split(" "));
const NUMBER = /(?:\d+(\.\d*)?|(\.\d+))([eE][+-]?\d+)?/y;

/** Its `variables` are those that it does not bind itself. */
export interface Syntax31 extends Syntax {
  /** Every function that is named, whether it is called or not. */
  readonly functions: readonly Expression31<"reference">[];
}

export class Parser31 extends TypeParser {
  private readonly bound: number[] = [];
  private readonly functions: Expression31<"reference">[] = [];

  override parse(): Syntax31 {
    const { root, variables, calls, tested } = super.parse();
    return { root, variables, calls, tested, functions: compact(this.functions) };
  }

  /** An expression in a value template, which may be empty. It also gives the place of the "}" that ends it. */
  parseToBrace(): [syntax: Syntax31, brace: number] {
    const { at } = this;
    const root: Expression = this.sees("}")
      ? { kind: "sequence", operands: [], start: at, end: at }
      : this.parseExpression();
    if (!this.sees("}")) throw this.unexpected('an operator or "}"');
    return [
      { root, variables: this.variables, calls: this.calls, tested: this.tested, functions: this.functions },
      this.at,
    ];
  }

  /** Reads expressions that commas separate (XPath 3.1 production 6). */
  protected override parseExpression(): Expression {
    const start = this.at;
    const first = this.parseSingle();
    if (!this.sees(",")) return first;
    const operands = [first];
    while (this.accept(",")) operands.push(this.parseSingle());
    return { kind: "sequence", operands, start, end: this.after };
  }

  /** Reads one expression that has no comma at its top level (production 7). */
  protected parseSingle(): Expression {
    const { at: start, text } = this;
    const end = this.endOfName(start);
    const word = text.slice(start, end);
    const next = text[this.skipSpace(end)];
    if (next === "$" && (word === "for" || word === "let" || word === "some" || word === "every")) {
      this.advanceTo(end);
      return this.parseBinding(word, start);
    }
    if (next !== "(" || word !== "if") return this.parseOperators(0);
    this.advanceTo(end);
    this.descend();
    const test = this.parseEnclosed("(", ")");
    if (test.kind === "sequence" && test.operands.length === 0)
      throw this.fault("the condition is missing", test.start, test.end);
    this.expectWord("then");
    const yes = this.parseSingle();
    this.expectWord("else");
    const no = this.parseSingle();
    this.depth--;
    return { kind: "if", test, yes, no, start, end: this.after };
  }

  /** One variable of [8] ForExpr, [11] LetExpr or [14] QuantifiedExpr, with all that follows it as its body. */
  private parseBinding(keyword: Expression31<"bind">["keyword"], start: number): Expression {
    this.descend();
    const name = this.parseVariableName();
    if (keyword === "let") this.expect(":=");
    else this.expectWord("in");
    const value = this.parseSingle();
    this.bound.push(expand(name, this.expressionText));
    const hasMore = this.accept(",");
    if (!hasMore) this.expectWord(keyword === "for" || keyword === "let" ? "return" : "satisfies");
    const body = hasMore ? this.parseBinding(keyword, this.at) : this.parseSingle();
    this.bound.pop();
    this.depth--;
    return { kind: "bind", keyword, name, value, body, start, end: this.after };
  }

  protected parseVariableName(): QName {
    this.expect("$");
    return this.expectName("a variable name");
  }

  protected override peekOperator(): string {
    const first = this.text[this.at];
    return (first === "|" || first === "<" || first === ">") && this.text[this.at + 1] === first
      ? first + first
      : super.peekOperator();
  }

  protected override parseOperators(lowest: number): Expression {
    const { depth, at: start } = this;
    this.descend();
    let left = this.parseTyped();
    for (let operator = this.peekOperator(), previous = -1; operator !== ""; operator = this.peekOperator()) {
      const level = PRECEDENCE.get(operator) ?? -1;
      if (level < lowest) break;
      if (level === previous && UNCHAINED.includes(level))
        throw this.unexpected("parentheses around what comes before");
      previous = level;
      const kind = operator === "|" ? "union" : operator;
      if (kind === "or" || kind === "and" || kind === "union") {
        const operands = [left];
        while (this.peekOperator() === operator && this.accept(operator)) operands.push(this.parseOperators(level + 1));
        left = { kind, operands, start, end: this.after };
        continue;
      }
      this.accept(operator);
      this.descend();
      const right = this.parseOperators(level + 1);
      const end = this.after;
      left = SHARED_OPERATORS.has(operator)
        ? { kind: "binary", operator: operator as Binary["operator"], left, right, start, end }
        : { kind: "operator", operator, left, right, start, end };
    }
    this.depth = depth;
    return left;
  }

  /** [25] InstanceofExpr to [29] ArrowExpr */
  private parseTyped(): Expression {
    const start = this.at;
    let operand = this.parseUnary();
    while (this.accept("=>")) {
      this.descend();
      const callee =
        this.sees("$") || this.sees("(") ? (this.parsePrimary() as Expression) : this.expectName("a function");
      const args = [operand, ...this.parseArguments()];
      operand =
        "kind" in callee ? { kind: "apply", callee, args, start, end: this.after } : this.staticCall(callee, args);
    }
    if (!"cti".includes(this.text[this.at])) return operand;
    for (const [operator, preposition] of TYPE_OPERATORS) {
      if (!this.acceptWord(operator)) continue;
      this.expectWord(preposition);
      const type = operator.startsWith("cast") ? this.parseSingleType() : this.parseSequenceType();
      operand = { kind: "typed", operator, operand, type, start, end: this.after };
    }
    return operand;
  }

  /** [30] UnaryExpr and [35] SimpleMapExpr */
  protected override parseUnary(): Expression {
    const start = this.at;
    const kind = this.sees("-") ? "negate" : "plus";
    if (this.accept("-") || this.accept("+")) {
      this.descend();
      return { kind, operand: this.parseUnary(), start, end: this.after };
    }
    let left = this.parsePath();
    while (!this.sees("!=") && this.accept("!")) {
      this.descend();
      left = { kind: "focus", operator: "!", left, right: this.parsePath(), start, end: this.after };
    }
    return left;
  }

  /** [36] PathExpr. Each run of axis steps is one path. */
  protected override parsePath(): Expression {
    const { depth, at: start } = this;
    let steps: Step[] = [];
    let from: Path["from"] = this.sees("/") ? "root" : (this.parseFilter() ?? "context");
    const soFar = (): Expression =>
      typeof from === "object" && steps.length === 0
        ? from
        : { kind: "path", from, steps: compact(steps), start, end: this.after };
    if (from === "context") steps.push(this.parseStep("an expression"));
    while (this.sees("/")) {
      const slash = this.at;
      this.descend();
      if (this.accept("//")) steps.push(this.abbreviation("descendant-or-self", slash));
      else if (this.accept("/") && slash === start && !this.seesStep()) break;
      const right = this.parseFilter();
      if (right === undefined) steps.push(this.parseStep("a step"));
      else [from, steps] = [{ kind: "focus", operator: "/", left: soFar(), right, start, end: this.after }, []];
    }
    this.depth = depth;
    return soFar();
  }

  protected override seesStep(): boolean {
    return super.seesStep() || /[\d$("'[?]/.test(this.text.charAt(this.at));
  }

  /** Reads one step of a path, with its predicates (production 40). */
  protected override parseStep(expected: string): Step {
    const start = this.at;
    if (this.accept("..")) return { ...this.abbreviation("parent", start), predicates: this.parsePredicates() };
    let axis = this.accept("@") ? "attribute" : this.parseAxis();
    const isImplied = this.at === start;
    const name = this.peekName();
    let type: NodeType;
    if (name !== undefined && KIND_TESTS.has(name.text) && this.text[this.skipSpace(name.end)] === "(") {
      this.advanceTo(name.end);
      this.expect("(");
      type = this.parseKindTest(name);
      if (isImplied && type.node === NodeKind.Attribute) axis = "attribute";
      if (isImplied && type.node === NodeKind.Namespace) axis = "namespace";
    } else if (this.sees("*:") && this.endOfName(this.at + 2) > this.at + 2) {
      const [from, to] = [this.at + 2, this.endOfName(this.at + 2)];
      this.advanceTo(to);
      type = {
        kind: "node",
        node: principalKind(axis),
        local: this.text.slice(from, to),
      };
    } else {
      if (name !== undefined && this.text[this.skipSpace(name.end)] === "(")
        throw this.fault(`${name.text}() is not a node test`, name.start, name.end);
      const test = this.parseNodeTest(axis, isImplied ? expected : "a name or a node test");
      return { axis, test, predicates: this.parsePredicates(), isDoubleSlash: false, start, end: this.after };
    }
    const test = { kind: type.node, name: undefined, type };
    return { axis, test, predicates: this.parsePredicates(), isDoubleSlash: false, start, end: this.after };
  }

  /** [49] PostfixExpr, if one comes next. */
  protected override parseFilter(): Expression | undefined {
    const start = this.at;
    let base = this.parsePrimary();
    while (base !== undefined) {
      if (this.sees("[")) base = { kind: "filter", base, predicates: this.parsePredicates(), start, end: this.after };
      else if (this.sees("("))
        base = { kind: "apply", callee: base, args: this.parseArguments(), start, end: this.after };
      else if (this.accept("?")) base = this.parseLookup(base, start);
      else break;
      this.descend();
    }
    return base;
  }

  /** Reads the key after the `?` of a lookup (production 54). */
  private parseLookup(base: Expression, start: number): Expression {
    const { at } = this;
    const end = this.endOfName(at);
    let key: Expression | undefined;
    if (end > at) {
      this.advanceTo(end);
      key = { kind: "literal", value: this.text.slice(at, end), start: at, end };
    } else if (this.sees("(")) {
      key = this.parseEnclosed("(", ")");
    } else if (!this.accept("*")) {
      key = this.parseNumber();
      if (key?.kind !== "literal" || typeof key.exact !== "bigint")
        throw this.fault('expected a name, an integer, "*" or "(" after "?"', at, at);
    }
    return { kind: "lookup", base, key, start, end: this.after };
  }

  private parseEnclosed(open: string, close: string): Expression {
    const start = this.at;
    this.expect(open);
    if (this.accept(close)) return { kind: "sequence", operands: [], start, end: this.after };
    const operand = this.parseExpression();
    this.expect(close);
    return { kind: "group", operand, start, end: this.after };
  }

  private parseNumber(): Expression | undefined {
    const start = this.at;
    NUMBER.lastIndex = start;
    const [text, point, fraction, exponent] = NUMBER.exec(this.text) ?? [];
    if (text === undefined) return undefined;
    const end = start + text.length;
    this.advanceTo(end);
    if (this.endOfName(end) > end) throw this.unexpected("a space after the number");
    const literal = { kind: "literal", value: Number(text), start, end } as const;
    return exponent
      ? literal
      : { ...literal, exact: point || fraction ? (Decimal.parse(text) as Decimal) : BigInt(text) };
  }

  /** [56] PrimaryExpr, if one comes next. */
  protected override parsePrimary(): Expression | undefined {
    const start = this.at;
    const name = this.peekName();
    if (name !== undefined) return this.parseNamed(name);
    if (this.sees("$")) {
      const variable = this.parseVariableName();
      if (this.bound.length === 0 || !this.bound.includes(expand(variable, this.expressionText)))
        this.variables.push(variable);
      return { kind: "variable", name: variable, start, end: this.after };
    }
    if (this.sees("(")) return this.parseEnclosed("(", ")");
    if (this.accept("["))
      return {
        kind: "array",
        members: this.parseList("]", () => this.parseSingle()),
        isCurly: false,
        start,
        end: this.after,
      };
    if (this.accept("?")) return this.parseLookup({ kind: "context", start, end: this.after }, start);
    const value = this.readString();
    if (value !== undefined) return { kind: "literal", value, start, end: this.after };
    return (
      this.parseNumber() ??
      (!this.sees("..") && this.accept(".") ? { kind: "context", start, end: this.after } : undefined)
    );
  }

  /** The primary expressions that start with a name. */
  private parseNamed(name: QName): Expression | undefined {
    const { start, text } = name;
    const next = this.text[this.skipSpace(name.end)];
    const isConstructor = next === "{" && (text === "map" || text === "array");
    if (!isConstructor && ((next !== "(" && next !== "#") || KIND_TESTS.has(text) || name.local === "*"))
      return undefined;
    this.advanceTo(name.end);
    if (isConstructor && text === "array")
      return { kind: "array", members: [this.parseEnclosed("{", "}")], isCurly: true, start, end: this.after };
    if (isConstructor && this.accept("{")) {
      const entries = this.parseList("}", () => {
        const key = this.parseSingle();
        this.expect(":");
        return [key, this.parseSingle()] as const;
      });
      return { kind: "map", entries, start, end: this.after };
    }
    if (text === "function" && this.accept("(")) return this.parseInlineFunction(start);
    if (RESERVED.has(text))
      throw this.fault(`"${text}" cannot stand here, and is not a function's name`, start, name.end);
    if (!this.accept("#")) return this.staticCall(name, this.parseArguments());
    const arity = this.parseNumber();
    if (arity?.kind !== "literal" || typeof arity.exact !== "bigint")
      throw this.fault('expected a number of arguments after "#"', start, this.after);
    return this.reference(name, Number(arity.exact));
  }

  /** Reads the parameters and the body of an anonymous function (production 68). */
  private parseInlineFunction(start: number): Expression {
    const declaredType = (): SequenceType => (this.acceptWord("as") ? this.parseSequenceType() : ANYTHING);
    const outer = this.bound.length;
    const parameters: QName[] = [];
    const types = this.parseList(")", () => {
      const name = this.parseVariableName();
      const id = expand(name, this.expressionText);
      if (this.bound.includes(id, outer))
        throw this.staticError("XQST0039", name, `there are two parameters $${name.text}`, "xpath/syntax");
      this.bound.push(id);
      parameters.push(name);
      return declaredType();
    });
    const signature = { parameters: types, result: declaredType() };
    const body = this.parseEnclosed("{", "}");
    this.bound.length = outer;
    return { kind: "function", parameters, signature, body, start, end: this.after };
  }

  /** Reads the arguments of a call, among which `?` may stand (production 50). */
  private parseArguments(): Arguments {
    this.expect("(");
    return this.parseList(")", () => {
      const isPlaceholder = this.sees("?") && ",)".includes(this.text[this.skipSpace(this.at + 1)]);
      return isPlaceholder && this.accept("?") ? undefined : this.parseSingle();
    });
  }

  private reference(name: QName, arity: number): Expression31<"reference"> {
    const reference = { kind: "reference", name, arity, start: name.start, end: this.after } as const;
    this.functions.push(reference);
    return reference;
  }

  private staticCall(name: QName, args: Arguments): Expression {
    const callee = this.reference(name, args.length);
    const { start, end } = callee;
    return args.includes(undefined)
      ? { kind: "apply", callee, args, start, end }
      : { kind: "call", name, args: args as Call["args"], start, end };
  }
}
