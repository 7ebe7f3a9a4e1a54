import { type Path, State, type Transition } from "../../datatypes/automaton.ts";
import type { Alphabet } from "../../datatypes/move-table.ts";

/** A group has a state for every subset of its members, so only this many transitions are kept. */
const MOST_CACHED = 2048;

interface Group<Term, Match> {
  readonly members: readonly Term[];
  readonly match: Alphabet<Term, Match>["match"];
  /** The index of the member that takes each symbol met so far, or -1. */
  readonly indexes: Map<number, number>;
  cached: number;
}

/** Where the children of an `xs:all` have led. Sets of members are bits, by their index. */
export class AllState<Term, Match> extends State<Term, Match> {
  private constructor(
    private readonly group: Group<Term, Match>,
    private readonly seen: bigint,
    private readonly missing: bigint,
    mayEnd = false,
  ) {
    super(mayEnd || missing === 0n);
  }

  static start<Term extends { readonly min: number }, Match>(
    members: readonly Term[],
    isOptional: boolean,
    match: Alphabet<Term, Match>["match"],
  ): State<Term, Match> {
    const required = BigInt(
      `0b0${members
        .map(({ min }) => min)
        .reverse()
        .join("")}`,
    );
    return new AllState({ members, match, indexes: new Map(), cached: 0 }, 0n, required, isOptional);
  }

  protected override findTransition(symbol: number): Transition<Term, Match> | undefined {
    const { group } = this;
    const index = group.indexes.get(symbol) ?? group.members.findIndex((term) => group.match(term, symbol));
    group.indexes.set(symbol, index);
    const bit = 1n << BigInt(index);
    if (index < 0 || (this.seen & bit) !== 0n) return undefined;
    const state = new AllState(group, this.seen | bit, this.missing & ~bit);
    const transition = { state, match: group.match(group.members[index], symbol) as Match };
    if (group.cached++ < MOST_CACHED) this.transitions.set(symbol, transition);
    return transition;
  }

  override expected(): Term[] {
    return this.among(~this.seen);
  }

  override or(other: State<Term, Match>): State<Term, Match> {
    const { seen, missing, accepting } = other as this;
    return new AllState(this.group, this.seen & seen, this.missing & missing, this.accepting || accepting);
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
