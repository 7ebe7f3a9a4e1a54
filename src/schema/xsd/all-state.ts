import { KeyedState, type Path, type State, type Transition } from "../../datatypes/automaton.ts";
import type { Alphabet } from "../../datatypes/move-table.ts";

/** A group has a state for every subset of its members, so only this many transitions are kept. */
const MOST_CACHED = 2048;

interface Member {
  readonly min: number;
  readonly max: number;
}

interface Group<Term, Match> {
  readonly members: readonly Term[];
  readonly alphabet: Alphabet<Term, Match>;
  /** The indexes of the members that can take each symbol met so far, with fallbacks last. */
  readonly indexes: Map<number, readonly number[]>;
  cached: number;
}

const NO_COUNTS: ReadonlyMap<number, number> = new Map();

/** Where the children of an `xs:all` have led. Sets of members are bits, by their index. */
export class AllState<Term extends Member, Match> extends KeyedState<Term, Match> {
  /** `counts` is for the members whose bounds the two sets cannot keep track of. */
  private constructor(
    private readonly group: Group<Term, Match>,
    private readonly exhausted: bigint,
    private readonly missing: bigint,
    private readonly counts: ReadonlyMap<number, number>,
    mayEnd = false,
  ) {
    super(mayEnd || missing === 0n);
  }

  static start<Term extends Member, Match>(
    members: readonly Term[],
    isOptional: boolean,
    alphabet: Alphabet<Term, Match>,
  ): State<Term, Match> {
    const digits = members.map(({ min }) => Math.min(min, 1)).reverse();
    const group = { members, alphabet, indexes: new Map(), cached: 0 };
    return new AllState(group, 0n, BigInt(`0b0${digits.join("")}`), NO_COUNTS, isOptional);
  }

  protected override findTransition(symbol: number): Transition<Term, Match> | undefined {
    const { group } = this;
    const index = this.indexesFor(symbol).find((candidate) => (this.exhausted & (1n << BigInt(candidate))) === 0n);
    if (index === undefined) return undefined;
    const transition = { state: this.after(index), match: group.alphabet.match(group.members[index], symbol) as Match };
    if (group.cached++ < MOST_CACHED) this.transitions.set(symbol, transition);
    return transition;
  }

  private indexesFor(symbol: number): readonly number[] {
    const { members, alphabet, indexes } = this.group;
    let found = indexes.get(symbol);
    if (found === undefined) {
      const order = (index: number): number => (alphabet.isFallback?.(members[index]) ? 1 : 0);
      found = [...members.keys()]
        .filter((index) => alphabet.match(members[index], symbol) !== undefined)
        .sort((a, b) => order(a) - order(b));
      indexes.set(symbol, found);
    }
    return found;
  }

  private after(index: number): AllState<Term, Match> {
    const { min, max } = this.group.members[index];
    const bit = 1n << BigInt(index);
    if (max === Infinity && (this.missing & bit) === 0n && this.accepting === (this.missing === 0n)) return this;
    const count = (this.counts.get(index) ?? 0) + 1;
    const isCounted = max === Infinity ? min > 1 : max > 1;
    return new AllState(
      this.group,
      count >= max ? this.exhausted | bit : this.exhausted,
      count >= min ? this.missing & ~bit : this.missing,
      isCounted ? new Map(this.counts).set(index, count) : this.counts,
    );
  }

  override key(): string {
    return `${this.exhausted} ${this.missing} ${this.accepting} ${[...this.counts].sort(([a], [b]) => a - b)}`;
  }

  override expected(): Term[] {
    return this.among(~this.exhausted);
  }

  override or(other: State<Term, Match>): State<Term, Match> {
    const { exhausted, missing, accepting } = other as this;
    const mayEnd = this.accepting || accepting;
    return new AllState(this.group, this.exhausted & exhausted, this.missing & missing, this.counts, mayEnd);
  }

  /** A stray child takes the place of no member, since none has a place. */
  override afterAny(): State<Term, Match> {
    return this;
  }

  override pathTo(goal: number | undefined): Path<Term, Match> | undefined {
    return goal === undefined ? { missing: this.among(this.missing), state: this } : undefined;
  }

  private among(bits: bigint): Term[] {
    const { members } = this.group;
    const digits = BigInt.asUintN(members.length, bits).toString(2);
    return members.filter((_, index) => digits[digits.length - 1 - index] === "1");
  }
}
