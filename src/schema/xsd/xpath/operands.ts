/** Says why a test is false, by the values of the operands of the comparisons that failed. */
import { quote } from "../../../diagnostics/wording.ts";
import { collapseSpace } from "../../../text/characters.ts";
import { isComparison } from "../../../xpath/ir/bind-operators.ts";
import { type Atomic, textOf } from "../../../xpath/runtime/atomic-values.ts";
import { effectiveBoolean } from "../../../xpath/runtime/atomization.ts";
import { stringOf } from "../../../xpath/runtime/describe.ts";
import { unlessError } from "../../../xpath/runtime/errors.ts";
import { firstOf, type Item, itemAt, lengthOf, type Sequence } from "../../../xpath/runtime/sequences.ts";
import { typedValues } from "../../../xpath/runtime/typed-nodes.ts";
import type { Expression, Expression31, QName } from "../../../xpath/syntax/ast.ts";

/** The values of the variables that `every` has bound around a part of the test. */
export type Bindings = readonly (readonly [QName, Item])[];

export type Evaluate = (part: Expression, bindings: Bindings) => Sequence;

const MOST_SHOWN = 5;

function isConstant(expression: Expression): boolean {
  switch (expression.kind) {
    case "group":
    case "negate":
      return isConstant(expression.operand);
    case "sequence":
      return expression.operands.every(isConstant);
    case "call":
      return (
        /^(true|false)$/.test(expression.name.local) ||
        (expression.args.length > 0 && expression.args.every(isConstant))
      );
    default:
      return expression.kind === "literal";
  }
}

function showValue(value: Sequence, operand: Expression): string {
  const atoms = typedValues(value);
  const length = lengthOf(atoms);
  if (length === 0)
    return (operand.kind === "path" || operand.kind === "union") && lengthOf(value) === 0 ? "absent" : "empty";
  const show = (atom: Atomic): string => (textOf(atom) === undefined ? stringOf(atom) : quote(stringOf(atom)));
  if (length === 1) return show(firstOf(atoms) as Atomic);
  const shown = Array.from({ length: Math.min(length, MOST_SHOWN) }, (_, i) => show(itemAt(atoms, i) as Atomic));
  return `(${shown.join(", ")}${length > MOST_SHOWN ? ", …" : ""})`;
}

class Explanation {
  readonly facts = new Set<string>();

  constructor(
    private readonly text: string,
    private readonly evaluate: Evaluate,
  ) {}

  /** Adds the facts that give `part` the value `outcome`. */
  add(part: Expression, outcome: boolean, bindings: Bindings): void {
    const holds = (operand: Expression, inner = bindings): boolean => effectiveBoolean(this.evaluate(operand, inner));
    switch (part.kind) {
      case "group":
        this.add(part.operand, outcome, bindings);
        break;
      case "and":
      case "or": {
        // One operand decides a false `and` or a true `or`. Otherwise all of them do.
        const isDecidedByOne = outcome === (part.kind === "or");
        const first = isDecidedByOne ? part.operands.find((operand) => holds(operand) === outcome) : undefined;
        for (const operand of first ? [first] : part.operands) this.add(operand, outcome, bindings);
        break;
      }
      case "if": {
        const condition = holds(part.test);
        this.add(part.test, condition, bindings);
        this.add(condition ? part.yes : part.no, outcome, bindings);
        break;
      }
      case "bind":
        if (part.keyword === (outcome ? "some" : "every")) this.addWitness(part, outcome, bindings);
        break;
      case "binary":
      case "operator":
        if (isComparison(part.operator))
          for (const operand of [part.left, part.right]) this.addValue(operand, bindings);
        break;
      case "path":
      case "union":
        this.addPresence(part, bindings);
        break;
      case "call":
        if (part.name.local === "not") this.add(part.args[0], !outcome, bindings);
        else if (part.name.local === "exists" || part.name.local === "empty") this.addPresence(part.args[0], bindings);
        else for (const argument of part.args) this.addValue(argument, bindings);
        break;
      default:
    }
  }

  /** Explains a quantified expression by the first item that decides it. */
  private addWitness({ name, value, body }: Expression31<"bind">, outcome: boolean, outer: Bindings): void {
    const items = this.evaluate(value, outer);
    for (let i = 0; i < lengthOf(items); i++) {
      const bindings: Bindings = [...outer, [name, itemAt(items, i) as Item]];
      if (effectiveBoolean(this.evaluate(body, bindings)) !== outcome) continue;
      this.add(body, outcome, bindings);
      return;
    }
  }

  private addPresence(operand: Expression, bindings: Bindings): void {
    const isPresent = lengthOf(this.evaluate(operand, bindings)) > 0;
    this.facts.add(`${this.textOf(operand)} is ${isPresent ? "present" : "absent"}`);
  }

  private addValue(operand: Expression, bindings: Bindings): void {
    if (isConstant(operand)) return;
    const shown = unlessError(() => showValue(this.evaluate(operand, bindings), operand));
    if (shown !== undefined) this.facts.add(`${this.textOf(operand)} is ${shown}`);
  }

  private textOf({ start, end }: Expression): string {
    return collapseSpace(this.text.slice(start, end));
  }
}

/** "@min is 7, @max is 3", or undefined if there is nothing to say. */
export function describeOperands(text: string, test: Expression, evaluate: Evaluate): string | undefined {
  const explanation = new Explanation(text, evaluate);
  unlessError(() => explanation.add(test, false, []));
  const facts = [...explanation.facts];
  if (facts.length > MOST_SHOWN) facts.splice(MOST_SHOWN, facts.length, "…");
  return facts.length === 0 ? undefined : facts.join(", ");
}
