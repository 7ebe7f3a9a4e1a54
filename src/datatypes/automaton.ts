/**
 * The automaton behind content models and regular expressions: a small nondeterministic one with counters, made
 * deterministic as input needs it. Repetitions are counted, never unrolled.
 */
import type { Span } from "../diagnostics/finding.ts";
import { IdMap } from "../parser/id-map.ts";
import { type Limits, limitFault } from "../resources/limits.ts";
import { advance, type Configuration, mayLeave, simplify } from "./configurations.ts";
import { type Alphabet, MoveTable } from "./move-table.ts";
import { type Expression, type Move, type Position, PositionGraph } from "./position-graph.ts";

/** Past this many cached transitions and configurations, states are made afresh, so that nothing can fill memory. */
const CACHE_BUDGET = 30_000;

/** Up to this many configurations are stepped one by one, from the table of moves. */
const FEW_CONFIGURATIONS = 32;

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

/** A state of a content model, which can be compared with others of that model. */
export abstract class KeyedState<Term, Match> extends State<Term, Match> {
  /** The same for two states that have come to the same point. */
  abstract key(): string;
}

/** A term that was read. `order` falls from the start of the expression to its end. */
interface Taken<Term> {
  readonly term: Term;
  readonly order: number;
  readonly after: Configuration<Term>;
}

function keyOf<Term>(configurations: readonly Configuration<Term>[]): string {
  return configurations.map(({ position, counts }) => `${position.id} ${counts}`).join(";");
}

class CountingState<Term, Match> extends KeyedState<Term, Match> {
  constructor(
    private readonly automaton: Automaton<Term, Match>,
    private readonly configurations: readonly Configuration<Term>[],
    private readonly isCached: boolean,
  ) {
    super(configurations.some((configuration) => automaton.mayEnd(configuration)));
  }

  protected override findTransition(symbol: number): Transition<Term, Match> | undefined {
    const { automaton } = this;
    const { rankOf, isFallback } = automaton.alphabet;
    let taken = this.follow(symbol);
    if (taken.length === 0) return undefined;
    if (isFallback !== undefined && !taken.every(({ term }) => isFallback(term)))
      taken = taken.filter(({ term }) => !isFallback(term));
    const state = automaton.stateOf(taken.map(({ after }) => after));
    let { term } = taken[0];
    if (rankOf !== undefined) {
      for (const other of taken) {
        if (rankOf(other.term) > rankOf(term)) term = other.term;
      }
    }
    const transition = { state, match: automaton.alphabet.match(term, symbol) as Match };
    if (this.isCached && state.isCached && automaton.spend(1)) this.transitions.set(symbol, transition);
    return transition;
  }

  override key(): string {
    return keyOf(this.configurations);
  }

  override expected(): Term[] {
    const taken = this.follow(undefined).sort((a, b) => b.order - a.order);
    return [...new Set(taken.map(({ term }) => term))];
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
    // The end of the expression is the one target that has no term.
    const isGoal = (term: Term | undefined): boolean => {
      if (term === undefined || goal === undefined) return term === undefined && goal === undefined;
      return automaton.alphabet.match(term, goal) !== undefined;
    };
    const queue: Step[] = this.follow(undefined);
    const seen = new Set<number>();
    for (const step of queue) {
      // A term that must be repeated is listed once, so each loop is taken to have had its fewest rounds.
      const counts = step.after.counts.map((rounds, i) => (i % 2 === 0 ? 0 : rounds));
      const after = { position: step.after.position, counts };
      for (const move of automaton.graph.movesFrom([after.position], seen)) {
        const { term } = move.target;
        const next = advance(after, move);
        if (next === undefined) continue;
        if (isGoal(term)) {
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
  private follow(symbol: number | undefined): Taken<Term>[] {
    const { automaton } = this;
    const taken: Taken<Term>[] = [];
    const take = (from: Configuration<Term>, moves: readonly Move<Term>[]): void => {
      for (const move of moves) {
        const after = advance(from, move);
        if (after !== undefined) taken.push({ term: move.target.term as Term, order: move.target.id, after });
      }
    };

    const uncounted: Position<Term>[] = [];
    for (const from of this.configurations) {
      if (from.counts.length === 0 && this.configurations.length > FEW_CONFIGURATIONS) uncounted.push(from.position);
      else take(from, automaton.moves.from(from.position, symbol));
    }
    if (uncounted.length > 0) {
      take({ position: uncounted[0], counts: [] }, automaton.moves.fromAny(uncounted, symbol));
    }
    return taken;
  }
}

export class Automaton<Term, Match> {
  readonly start: State<Term, Match>;
  readonly graph: PositionGraph<Term>;
  private readonly states = new Map<string, CountingState<Term, Match>>();
  readonly moves: MoveTable<Term, Match>;
  private budget = CACHE_BUDGET;

  /** `guard` limits the work for an expression from a user's schema, whose counts may be of any size. */
  constructor(
    expression: Expression<Term>,
    readonly alphabet: Alphabet<Term, Match>,
    private readonly guard?: { readonly limits: Limits; readonly span: Span | undefined },
  ) {
    this.graph = new PositionGraph(expression);
    this.moves = new MoveTable(this.graph, alphabet);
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
    // The work so far is about the square of the number of configurations.
    if (isCounting && this.guard && configurations.length ** 2 > this.guard.limits["automaton-size"])
      throw limitFault("automaton-size", this.guard.limits, this.guard.span);
    // Looking up a state that the cache had no room for costs more than the step itself.
    if (this.budget < 0 && (isCounting || configurations.length > 1))
      return new CountingState(this, configurations, false);
    const key = keyOf(configurations);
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
}
