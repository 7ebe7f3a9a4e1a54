/** The grammar of XPath 1.0. A later version overrides the productions that it widens. */
import { didYouMean, quote } from "../../diagnostics/wording.ts";
import { type Limits, limitFault } from "../../resources/limits.ts";
import { NodeKind } from "../../tree/tree.ts";
import {
  AXIS_NAMES,
  type Axis,
  type Binary,
  type Call,
  compact,
  type Expression,
  type NodeTest,
  type Path,
  type QName,
  type Step,
  type Syntax,
} from "./ast.ts";
import { type ExpressionText, Site } from "./expression-text.ts";
import { Scanner } from "./scanner.ts";

const NODE_TYPES = new Map([
  ["node", undefined],
  ["text", NodeKind.Text],
  ["comment", NodeKind.Comment],
  ["processing-instruction", NodeKind.Instruction],
]);

/** Productions [21] to [26]: how tightly each operator binds. */
const PRECEDENCE = new Map(
  ["or", "and", "= !=", "< <= > >=", "+ -", "* div mod"].flatMap((operators, level) =>
    operators.split(" ").map((operator) => [operator, level] as const),
  ),
);

const ANY_NODE: NodeTest = { kind: undefined, name: undefined };
const NO_PREDICATES: readonly Expression[] = [];

/** The kind of node that a name test selects on an axis. */
export function principalKind(axis: Axis): NodeKind {
  if (axis === "attribute") return NodeKind.Attribute;
  return axis === "namespace" ? NodeKind.Namespace : NodeKind.Element;
}

export class Parser extends Scanner {
  protected readonly variables: QName[] = [];
  protected readonly calls: Call[] = [];
  protected readonly tested: QName[] = [];
  protected depth = 0;

  constructor(
    expressionText: ExpressionText,
    protected readonly limits: Limits,
    start = 0,
    end = expressionText.text.length,
  ) {
    super(expressionText, start, end);
  }

  parse(): Syntax {
    const root = this.parseExpression();
    if (this.at < this.end) throw this.unexpected("an operator or the end of the expression");
    return { root, variables: compact(this.variables), calls: compact(this.calls), tested: compact(this.tested) };
  }

  /** Reads a whole expression (XPath 1.0 production 14). */
  protected parseExpression(): Expression {
    return this.parseOperators(0);
  }

  /** Counts one more level of the tree. A chain of operators, steps or predicates nests as deeply as it is long. */
  protected descend(): void {
    if (++this.depth > this.limits["syntax-depth"])
      throw limitFault(
        "syntax-depth",
        this.limits,
        new Site(this.expressionText, { start: this.at, end: this.at }).span,
      );
  }

  /** The operators that bind at least as tightly as `lowest`. */
  protected parseOperators(lowest: number): Expression {
    const { depth, at: start } = this;
    this.descend();
    let left = this.parseUnary();
    for (let operator = this.peekOperator(); operator !== ""; operator = this.peekOperator()) {
      const level = PRECEDENCE.get(operator) ?? -1;
      if (level < lowest) break;
      if (operator === "or" || operator === "and") {
        const operands = [left];
        while (this.peekOperator() === operator && this.accept(operator)) operands.push(this.parseOperators(level + 1));
        left = { kind: operator, operands: compact(operands), start, end: this.after };
      } else {
        this.accept(operator);
        this.descend();
        const right = this.parseOperators(level + 1);
        left = { kind: "binary", operator: operator as Binary["operator"], left, right, start, end: this.after };
      }
    }
    this.depth = depth;
    return left;
  }

  protected peekOperator(): string {
    const { text, at } = this;
    if (at >= this.end) return "";
    const first = text[at];
    if (first >= "a" && first <= "z") return text.slice(at, this.endOfName(at));
    return text[at + 1] === "=" && "!<>".includes(first) ? `${first}=` : first;
  }

  /** [27] UnaryExpr and [18] UnionExpr */
  protected parseUnary(): Expression {
    const start = this.at;
    if (this.accept("-")) {
      this.descend();
      return { kind: "negate", operand: this.parseUnary(), start, end: this.after };
    }
    const first = this.parsePath();
    if (!this.sees("|")) return first;
    const operands = [first];
    while (this.accept("|")) operands.push(this.parsePath());
    return { kind: "union", operands: compact(operands), start, end: this.after };
  }

  /** Reads a path, or a primary expression that stands alone (production 19). */
  protected parsePath(): Expression {
    const { depth, at: start } = this;
    const steps: Step[] = [];
    const from: Path["from"] = this.sees("/") ? "root" : (this.parseFilter() ?? "context");
    if (from === "context") steps.push(this.parseStep("an expression"));
    else if (from !== "root" && !this.sees("/")) return from;
    while (this.sees("/")) {
      const slash = this.at;
      this.descend();
      if (this.accept("//")) steps.push(this.abbreviation("descendant-or-self", slash));
      else if (this.accept("/") && from === "root" && steps.length === 0 && !this.seesStep()) break;
      steps.push(this.parseStep("a step"));
    }
    this.depth = depth;
    return { kind: "path", from, steps: compact(steps), start, end: this.after };
  }

  protected seesStep(): boolean {
    return this.sees(".") || this.sees("@") || this.sees("*") || this.endOfName(this.at) > this.at;
  }

  /** [20] FilterExpr, if one comes next. */
  protected parseFilter(): Expression | undefined {
    const start = this.at;
    const base = this.parsePrimary();
    if (base === undefined || !this.sees("[")) return base;
    return { kind: "filter", base, predicates: this.parsePredicates(), start, end: this.after };
  }

  /** [15] PrimaryExpr, if one comes next. */
  protected parsePrimary(): Expression | undefined {
    const start = this.at;
    if (this.accept("$")) {
      const name = this.at === this.after ? this.peekName() : undefined;
      if (name === undefined || name.local === "*") throw this.unexpected('a variable name straight after "$"');
      this.advanceTo(name.end);
      this.variables.push(name);
      return { kind: "variable", name, start, end: name.end };
    }
    if (this.accept("(")) {
      const operand = this.parseExpression();
      this.expect(")");
      return { kind: "group", operand, start, end: this.after };
    }
    const name = this.peekName();
    if (name !== undefined) {
      const isCall = this.text[this.skipSpace(name.end)] === "(" && !NODE_TYPES.has(name.text) && name.local !== "*";
      return isCall ? this.parseCall(name) : undefined;
    }
    const value = this.readString() ?? this.readNumber();
    return value === undefined ? undefined : { kind: "literal", value, start, end: this.after };
  }

  /** Reads the arguments of a call, whose name has been read (production 16). */
  protected parseCall(name: QName): Call {
    this.advanceTo(name.end);
    this.expect("(");
    const args: Expression[] = [];
    if (!this.accept(")")) {
      do args.push(this.parseExpression());
      while (this.accept(","));
      this.expect(")", '"," or ")"');
    }
    const call: Call = { kind: "call", name, args: compact(args), start: name.start, end: this.after };
    this.calls.push(call);
    return call;
  }

  /** Reads one step of a path, with its predicates (production 4). */
  protected parseStep(expected: string): Step {
    const start = this.at;
    if (this.accept("..")) return this.abbreviation("parent", start);
    if (this.accept(".")) return this.abbreviation("self", start);
    const axis = this.accept("@") ? "attribute" : this.parseAxis();
    const test = this.parseNodeTest(axis, this.at === start ? expected : "a name or a node test");
    return { axis, test, predicates: this.parsePredicates(), isDoubleSlash: false, start, end: this.after };
  }

  protected abbreviation(axis: Axis, start: number): Step {
    const isDoubleSlash = axis === "descendant-or-self";
    return { axis, test: ANY_NODE, predicates: NO_PREDICATES, isDoubleSlash, start, end: this.after };
  }

  /** Reads the axis of a step, which may be abbreviated or left out (production 5). */
  protected parseAxis(): Axis {
    const start = this.at;
    const end = this.endOfName(start);
    const colons = this.skipSpace(end);
    if (end === start || !this.text.startsWith("::", colons)) return "child";
    const name = this.text.slice(start, end);
    if (!AXIS_NAMES.includes(name as Axis))
      throw this.fault(`there is no axis ${quote(name)}`, start, end, undefined, didYouMean(name, AXIS_NAMES));
    this.advanceTo(colons + 2);
    return name as Axis;
  }

  /** Reads the name or the kind of node that a step selects (production 7). */
  protected parseNodeTest(axis: Axis, expected: string): NodeTest {
    const principal = principalKind(axis);
    if (this.accept("*")) return { kind: principal, name: undefined };
    const name = this.peekName();
    if (name === undefined) throw this.unexpected(expected);
    this.advanceTo(name.end);
    if (!this.accept("(")) {
      this.tested.push(name);
      return { kind: principal, name };
    }
    if (!NODE_TYPES.has(name.text)) {
      const help = `pass the path as an argument, as in ${name.text}(a/b)`;
      throw this.fault("a function call cannot be a step in XPath 1.0", name.start, name.end, undefined, help);
    }
    const kind = NODE_TYPES.get(name.text);
    const start = this.at;
    const target = kind === NodeKind.Instruction ? this.readString() : undefined;
    const end = this.after;
    this.expect(")");
    return { kind, name: target === undefined ? undefined : { prefix: "", local: target, text: target, start, end } };
  }

  /** [8] Predicate* */
  protected parsePredicates(): readonly Expression[] {
    if (!this.sees("[")) return NO_PREDICATES;
    const { depth } = this;
    const predicates: Expression[] = [];
    while (this.accept("[")) {
      this.descend();
      predicates.push(this.parseExpression());
      this.expect("]");
    }
    this.depth = depth;
    return compact(predicates);
  }
}
