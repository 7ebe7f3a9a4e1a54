/**
 * The automaton behind content models and regular expressions: a small nondeterministic one with counters, made
 * deterministic as input needs it. Repetitions are counted, never unrolled.
 */
import type { Span } from "../diagnostics/finding.ts";
import { IdMap } from "../parser/id-map.ts";
import { type Limits, limitFault } from "../resources/limits.ts";
import { advance, type Configuration, mayLeave, simplify } from "./configurations.ts";
import { type Expression, type Move, type Position, PositionGraph } from "./position-graph.ts";

/** Past this many cached transitions and configurations, states are made afresh, so that nothing can fill memory. */
const CACHE_BUDGET = 30_000;

/** What `term` makes of a symbol (a name's id or a code point); undefined if it does not match. */
export type Matcher<Term, Match> = (term: Term, symbol: number) => Match | undefined;

export interface Transition<Term, Match> {
  readonly state: State<Term, Match>;
  readonly match: Match;
}

export interface Path<Term, Match> {
  readonly missing: Term[];
  readonly state: State<Term, Match>;
}

/** Where the symbols so far have led. */
export abstract class State<Term, Match> {
  protected readonly transitions = new IdMap<Transition<Term, Match>>();

  constructor(readonly accepting: boolean) {}

  /** Undefined if the symbol is not allowed here. */
  step(symbol: number): Transition<Term, Match> | undefined {
    return this.transitions.get(symbol) ?? this.findTransition(symbol);
  }

  protected abstract findTransition(symbol: number): Transition<Term, Match> | undefined;

  /** The terms that may come next, in the order written. */
  abstract expected(): Term[];

  /** A state that allows whatever this one or `other` allows. */
  abstract or(other: State<Term, Match>): State<Term, Match>;

  /** A state that allows what may follow any one term that is allowed here. */
  abstract afterAny(): State<Term, Match>;

  /**
   * The fewest terms after which `goal` is allowed, or with no goal the input may end, and the state that they lead
   * to. A term that must be repeated is given once. Undefined if the goal cannot come any more.
   */
  abstract pathTo(goal: number | undefined): Path<Term, Match> | undefined;
}

class CountingState<Term, Match> extends State<Term, Match> {
  constructor(
    private readonly automaton: Automaton<Term, Match>,
    private readonly configurations: readonly Configuration<Term>[],
    private readonly isCached: boolean,
  ) {
    super(configurations.some((configuration) => automaton.mayEnd(configuration)));
  }

  protected override findTransition(symbol: number): Transition<Term, Match> | undefined {
    const { automaton } = this;
    const taken = this.follow(symbol);
    if (taken.length === 0) return undefined;
    const state = automaton.stateOf(taken.map(({ after }) => after));
    const transition = { state, match: automaton.match(taken[0].term, symbol) as Match };
    if (this.isCached && state.isCached && automaton.spend(1)) this.transitions.set(symbol, transition);
    return transition;
  }

  override expected(): Term[] {
    return [...new Set(this.follow(undefined).map(({ term }) => term))];
  }

  override or(other: State<Term, Match>): State<Term, Match> {
    return this.automaton.stateOf([...this.configurations, ...(other as this).configurations]);
  }

  override afterAny(): State<Term, Match> {
    return this.automaton.stateOf(this.follow(undefined).map(({ after }) => after));
  }

  override pathTo(goal: number | undefined): Path<Term, Match> | undefined {
    const { automaton } = this;
    type Step = { readonly term: Term; readonly after: Configuration<Term>; readonly previous?: Step };
    const queue: Step[] = this.follow(undefined);
    const seen = new Set<number>();
    for (const step of queue) {
      const after = { position: step.after.position, counts: step.after.counts.map((left, i) => (i % 2 ? left : 0)) };
      for (const move of automaton.graph.movesFrom([after.position], seen)) {
        const { term } = move.target;
        const next = advance(after, move);
        if (next === undefined) continue;
        if (term === undefined ? goal === undefined : goal !== undefined && automaton.match(term, goal) !== undefined) {
          const missing: Term[] = [];
          for (let taken: Step | undefined = step; taken; taken = taken.previous) missing.push(taken.term);
          return { missing: missing.reverse(), state: automaton.stateOf([after]) };
        }
        if (term !== undefined) queue.push({ term, after: next, previous: step });
      }
    }
    return undefined;
  }

  /** Every way to read `symbol` from here, or with none, to read anything. */
  private follow(symbol: number | undefined): { term: Term; after: Configuration<Term> }[] {
    const { automaton } = this;
    const taken: { term: Term; after: Configuration<Term> }[] = [];
    const take = (from: Configuration<Term>, moves: readonly Move<Term>[]): void => {
      for (const move of moves) {
        const after = advance(from, move);
        if (after !== undefined) taken.push({ term: move.target.term as Term, after });
      }
    };
    // Those outside every counted loop share one walk, which keeps a step linear in the size of the expression.
    const uncounted: Position<Term>[] = [];
    for (const from of this.configurations) {
      if (from.counts.length === 0 && this.configurations.length > 1) uncounted.push(from.position);
      else take(from, automaton.movesOn(from.position, symbol));
    }
    if (uncounted.length > 0) {
      take({ position: uncounted[0], counts: [] }, automaton.reading(automaton.graph.movesFrom(uncounted), symbol));
    }
    return taken;
  }
}

export class Automaton<Term, Match> {
  readonly start: State<Term, Match>;
  readonly graph: PositionGraph<Term>;
  private readonly states = new Map<string, CountingState<Term, Match>>();
  private readonly moves = new Map<Position<Term>, Map<number | undefined, readonly Move<Term>[]>>();
  private budget = CACHE_BUDGET;
  private moveBudget = CACHE_BUDGET;

  /** `guard` is needed for an expression with counts that is not our own. */
  constructor(
    expression: Expression<Term>,
    readonly match: Matcher<Term, Match>,
    private readonly guard?: { readonly limits: Limits; readonly span: Span | undefined },
  ) {
    this.graph = new PositionGraph(expression);
    this.start = this.stateOf([{ position: this.graph.start, counts: [] }]);
  }

  /** Whether the cache has room for this much more. */
  spend(amount: number): boolean {
    this.budget -= amount;
    return this.budget >= 0;
  }

  stateOf(from: Configuration<Term>[]): CountingState<Term, Match> {
    const configurations = simplify(from);
    const isCounting = configurations.some(({ counts }) => counts.length > 0);
    // Reaching this many ways to count at once has taken about the square of it.
    if (isCounting && this.guard && configurations.length ** 2 > this.guard.limits["automaton-size"])
      throw limitFault("automaton-size", this.guard.limits, this.guard.span);
    // Looking up a count that the cache had no room for costs more than the step itself.
    if (isCounting && this.budget < 0) return new CountingState(this, configurations, false);
    const key = configurations.map(({ position, counts }) => `${position.id} ${counts}`).join(";");
    let state = this.states.get(key);
    if (state === undefined) {
      const isCached = this.spend(4 + configurations.length);
      state = new CountingState(this, configurations, isCached);
      if (isCached) this.states.set(key, state);
    }
    return state;
  }

  mayEnd({ position, counts }: Configuration<Term>): boolean {
    return position.reachesEnd && mayLeave(counts, 0);
  }

  reading(moves: readonly Move<Term>[], symbol: number | undefined): Move<Term>[] {
    return moves.filter(
      ({ target: { term } }) => term !== undefined && (symbol === undefined || this.match(term, symbol) !== undefined),
    );
  }

  /** Cached apart from the states, so that a step costs little however high the counts go. */
  movesOn(position: Position<Term>, symbol: number | undefined): readonly Move<Term>[] {
    const cached = this.moves.get(position) ?? new Map();
    this.moves.set(position, cached);
    let moves: readonly Move<Term>[] | undefined = cached.get(symbol);
    if (moves === undefined) {
      moves = this.reading(
        symbol === undefined ? this.graph.movesFrom([position]) : this.movesOn(position, undefined),
        symbol,
      );
      this.moveBudget -= 1 + moves.length;
      if (this.moveBudget > 0) cached.set(symbol, moves);
    }
    return moves;
  }
}
