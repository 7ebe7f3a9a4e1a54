/** An expression as a graph of positions: Thompson's construction, with a counter for each bounded repetition. */

export type Expression<Term> =
  | { readonly kind: "term"; readonly term: Term }
  | { readonly kind: "sequence" | "choice"; readonly items: readonly Expression<Term>[] }
  /** `max` may be `Infinity`. */
  | { readonly kind: "repeat"; readonly body: Expression<Term>; readonly min: number; readonly max: number };

interface Counter {
  min: number;
  readonly max: number;
}

/** A node of the graph. One with a term reads a symbol and goes on; one without leads to its successors at once. */
export interface Position<Term> {
  readonly id: number;
  readonly term: Term | undefined;
  readonly next: Position<Term>[];
  /** The counted loops around it, outermost first. */
  readonly counters: readonly Counter[];
  /** At the end of a counted loop's body: where the body starts. `next` leaves the loop. */
  loopStart: Position<Term> | undefined;
  /** Whether the end can be reached without reading, counts permitting. */
  reachesEnd: boolean;
  /** If not, all the positions that can follow it have lower ids. */
  readonly isInLoop: boolean;
}

/** A way to a term or to the end. It stays in the first `keptLoops` counted loops, and may repeat the last of those. */
export interface Move<Term> {
  readonly target: Position<Term>;
  readonly keptLoops: number;
  readonly repeats: boolean;
}

type Repeat<Term> = Extract<Expression<Term>, { kind: "repeat" }>;

/** A repetition of a repetition needs only one counter, if the inner one leaves no gaps in the totals. */
function flatten<Term>(repeat: Repeat<Term>): Repeat<Term> {
  let inner = repeat.body;
  while ("items" in inner && inner.items.length === 1) inner = inner.items[0];
  if (inner.kind !== "repeat" || inner.min > 1 || inner.max === 0 || repeat.max === 0) return repeat;
  const max = repeat.max * inner.max;
  // No input is long enough to reach a bound that a number cannot hold.
  return flatten({ ...inner, min: inner.min === 0 ? 0 : repeat.min, max: Number.isSafeInteger(max) ? max : Infinity });
}

export class PositionGraph<Term> {
  readonly start: Position<Term>;
  /** By id. They are built from the expression's end to its start. */
  readonly positions: Position<Term>[] = [];
  /** How many loops enclose what is being built. */
  private loops = 0;
  private readonly end = this.add(undefined, [], []);
  /** Whether the expression that was built last can match the empty sequence. */
  private isNullable = false;

  constructor(expression: Expression<Term>) {
    this.end.reachesEnd = true;
    this.start = this.add(undefined, [this.build(expression, this.end, [])], []);
  }

  /**
   * The moves from any of `origins`, in the order written, leaving out those that `seen` records as taken. Those to
   * ids below `lowest` may be left out too.
   */
  movesFrom(origins: readonly Position<Term>[], seen = new Set<number>(), lowest = 0): Move<Term>[] {
    const moves: Move<Term>[] = [];
    const pending = origins.map((target) => ({ target, keptLoops: target.counters.length, repeats: false }));
    for (let move = pending.pop(); move !== undefined; move = pending.pop()) {
      const { target, keptLoops, repeats } = move;
      if (target.id < lowest && !target.isInLoop) continue;
      const key = this.keyOf(target, keptLoops, repeats);
      if (seen.has(key)) continue;
      seen.add(key);
      if (target.term !== undefined || target === this.end) {
        moves.push(move);
      } else if (target.loopStart === undefined) {
        for (const next of target.next) pending.push({ target: next, keptLoops, repeats });
      } else if (keptLoops === target.counters.length && !repeats) {
        // Otherwise the body has read nothing in this round, which never counts.
        pending.push(
          { target: target.loopStart, keptLoops, repeats: true },
          { target: target.next[0], keptLoops: keptLoops - 1, repeats },
        );
      }
    }
    return moves.sort((a, b) => b.target.id - a.target.id);
  }

  /**
   * Two places that can read the same symbol at one point. `findClash` is given those that can come next, and picks a
   * pair whose terms overlap and that `compete`.
   */
  findAmbiguity<Clash>(findClash: (moves: readonly Move<Term>[]) => Clash | undefined): Clash | undefined {
    const followers = this.positions.flatMap(({ term, next }) => (term === undefined ? [] : next));
    // A position that an earlier walk passed offers only some of the same moves.
    const passed = new Set<number>();
    for (const follower of [this.start, ...followers.reverse()]) {
      if (passed.has(this.keyOf(follower, follower.counters.length, false))) continue;
      const seen = new Set<number>();
      const clash = findClash(this.movesFrom([follower], seen).filter(({ target }) => target !== this.end));
      if (clash !== undefined) return clash;
      for (const key of seen) passed.add(key);
    }
    return undefined;
  }

  private keyOf({ id }: Position<Term>, keptLoops: number, repeats: boolean): number {
    return (2 * keptLoops + (repeats ? 1 : 0)) * this.positions.length + id;
  }

  private add(term: Term | undefined, next: Position<Term>[], counters: readonly Counter[]): Position<Term> {
    const reachesEnd = term === undefined && next.some((position) => position.reachesEnd);
    const position = {
      id: this.positions.length,
      term,
      next,
      counters,
      loopStart: undefined,
      reachesEnd,
      isInLoop: this.loops > 0,
    };
    this.positions.push(position);
    return position;
  }

  /** The position from which `expression` is read before going on to `after`. */
  private build(expression: Expression<Term>, after: Position<Term>, counters: readonly Counter[]): Position<Term> {
    if (expression.kind === "term") {
      this.isNullable = false;
      return this.add(expression.term, [after], counters);
    }
    if (expression.kind === "repeat") return this.buildRepeat(flatten(expression), after, counters);
    const isSequence = expression.kind === "sequence";
    const starts: Position<Term>[] = [];
    let isNullable = isSequence;
    for (let i = expression.items.length - 1; i >= 0; i--) {
      starts.push(this.build(expression.items[i], isSequence ? (starts.at(-1) ?? after) : after, counters));
      isNullable = isSequence ? isNullable && this.isNullable : isNullable || this.isNullable;
    }
    this.isNullable = isNullable;
    return isSequence ? (starts.at(-1) ?? after) : this.add(undefined, starts, counters);
  }

  private buildRepeat(
    { body, min, max }: Repeat<Term>,
    after: Position<Term>,
    counters: readonly Counter[],
  ): Position<Term> {
    let first = after;
    if (max > 1) this.loops++;
    if (max === 1) {
      first = this.build(body, after, counters);
    } else if (max === Infinity && min <= 1) {
      const loop = this.add(undefined, [after], counters);
      first = this.build(body, loop, counters);
      loop.next.push(first);
    } else if (max > 0) {
      const counter = { min, max };
      const loop = this.add(undefined, [after], [...counters, counter]);
      loop.loopStart = this.build(body, loop, loop.counters);
      // What comes before the loop must lead to a position that is outside it.
      first = this.add(undefined, [loop.loopStart], counters);
      if (this.isNullable) counter.min = 0;
    }
    if (max > 1) this.loops--;
    this.isNullable ||= min === 0;
    return this.isNullable ? this.add(undefined, [first, after], counters) : first;
  }
}

/** Whether two moves lead to different places and can be open at once: a loop of fixed length repeats or ends. */
export function compete<Term>(a: Move<Term>, b: Move<Term>): boolean {
  const [inner, outer] = a.keptLoops > b.keptLoops ? [a, b] : [b, a];
  if (a.target === b.target) return false;
  if (!inner.repeats || inner.keptLoops === outer.keptLoops) return true;
  const { min, max } = inner.target.counters[inner.keptLoops - 1];
  return min < max;
}
