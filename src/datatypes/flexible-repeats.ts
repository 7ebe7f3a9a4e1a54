/**
 * A repetition of fixed length usually leaves no choice between another round and going on. It does leave one if its
 * rounds can be counted in two ways: in `(a?, b+){2}, a`, the input `b b` may be one round or two, so either `a` may
 * be next. Such a repetition is called flexible.
 */
import type { Expression } from "./position-graph.ts";

/** A fraction, kept as two whole numbers so that a bound which is only just reached is not lost to rounding. */
type Ratio = readonly [numerator: bigint, denominator: bigint];

const ONE: Ratio = [1n, 1n];
const UNBOUNDED: Ratio = [1n, 0n];

function isAtLeast([a, b]: Ratio, [c, d]: Ratio): boolean {
  return a * d >= c * b;
}

class Analysis<Term> {
  private readonly nullable = new Map<Expression<Term>, boolean>();
  private readonly flexibilities = new Map<Expression<Term>, Ratio>();

  /** `rounds` is how often the repetitions around `expression` can repeat it with nothing in between. */
  loosen(expression: Expression<Term>, rounds: number): Expression<Term> {
    if (expression.kind === "term") return expression;
    if (expression.kind !== "repeat") {
      const alone = new Set(this.itemsThatCanStandAlone(expression));
      const items = expression.items.map((item) => this.loosen(item, alone.has(item) ? rounds : 1));
      return { kind: expression.kind, items };
    }
    const { body, min, max } = expression;
    if (max === 0) return expression;
    const total = rounds * max;
    const isFlexible = min === max && max > 1 && this.canMiscount(body, total);
    return { kind: "repeat", body: this.loosen(body, total), min, max: isFlexible ? 2 * max : max };
  }

  /** Whether some input can be read both as `rounds` rounds of `body` and as one fewer. */
  private canMiscount(body: Expression<Term>, rounds: number): boolean {
    const flexibility = this.flexibilityOf(body);
    if (!Number.isFinite(rounds)) return !isAtLeast(ONE, flexibility);
    return isAtLeast(flexibility, [BigInt(rounds), BigInt(rounds) - 1n]);
  }

  /** The most rounds of an expression that an input can be read as, over the fewest. For `a{2,3}` it is 3/2. */
  private flexibilityOf(expression: Expression<Term>): Ratio {
    if (expression.kind === "term") return ONE;
    let flexibility = this.flexibilities.get(expression);
    if (flexibility !== undefined) return flexibility;
    if (this.isNullable(expression)) {
      flexibility = UNBOUNDED;
    } else if (expression.kind === "repeat") {
      const { body, min, max } = expression;
      const [most, fewest] = this.flexibilityOf(body);
      // A broken schema may have a minimum above its maximum.
      flexibility = max === Infinity ? UNBOUNDED : [most * BigInt(max), fewest * BigInt(Math.min(min, max))];
    } else {
      const ofItems = this.itemsThatCanStandAlone(expression).map((item) => this.flexibilityOf(item));
      flexibility = ofItems.reduce((a, b) => (isAtLeast(a, b) ? a : b), ONE);
    }
    this.flexibilities.set(expression, flexibility);
    return flexibility;
  }

  /** The items of a group that can be all that the group matches. */
  private itemsThatCanStandAlone({
    kind,
    items,
  }: Extract<Expression<Term>, { kind: "sequence" | "choice" }>): readonly Expression<Term>[] {
    const required = kind === "sequence" ? items.filter((item) => !this.isNullable(item)) : [];
    if (required.length === 0) return items;
    return required.length === 1 ? required : [];
  }

  private isNullable(expression: Expression<Term>): boolean {
    if (expression.kind === "term") return false;
    let isNullable = this.nullable.get(expression);
    if (isNullable !== undefined) return isNullable;
    if (expression.kind === "repeat") isNullable = expression.min === 0 || this.isNullable(expression.body);
    else if (expression.kind === "choice") isNullable = expression.items.some((item) => this.isNullable(item));
    else isNullable = expression.items.every((item) => this.isNullable(item));
    this.nullable.set(expression, isNullable);
    return isNullable;
  }
}

/** A copy in which each flexible repetition allows more rounds, so that a search for ambiguity sees its choice. */
export function loosenFlexibleRepeats<Term>(expression: Expression<Term>): Expression<Term> {
  return new Analysis<Term>().loosen(expression, 1);
}
