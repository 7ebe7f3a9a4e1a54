/** Content models as automata: a small nondeterministic one built at once, made deterministic as documents need it. */
import type { ContentParticle } from "../../parser/dtd/declarations.ts";
import { IdMap } from "../../parser/id-map.ts";
import type { NameSymbol } from "../../parser/names.ts";

/** States beyond this many are made afresh each time, so that a hostile model cannot fill memory. */
const MOST_CACHED_STATES = 4096;

/** With a name it reads that element and goes on; without one it leads to its successors at once. */
interface Position {
  readonly id: number;
  readonly name: NameSymbol | undefined;
  readonly next: Position[];
}

/** Where an element's children so far have led. */
export class ContentState {
  private readonly transitions = new IdMap<ContentState>();

  /** `positions` read the elements that may come next. */
  constructor(
    private readonly automaton: ContentAutomaton,
    readonly positions: readonly Position[],
    readonly accepting: boolean,
    readonly isCached: boolean,
  ) {}

  /** The state after a child with this name; undefined if it is not allowed here. */
  after(name: NameSymbol): ContentState | undefined {
    return this.transitions.get(name.id) ?? this.addTransition(name);
  }

  /** The names that may come next, in the model's order. */
  expected(): NameSymbol[] {
    return [...new Set(this.positions.map(({ name }) => name as NameSymbol))];
  }

  /** A state that allows whatever this one or any of `others` allows. */
  or(others: readonly ContentState[]): ContentState {
    const all = [this, ...others];
    return this.automaton.stateAt(
      all.flatMap(({ positions }) => positions),
      all.some(({ accepting }) => accepting),
    );
  }

  /** A state that allows what may follow any one child that is allowed here. */
  afterAny(): ContentState {
    return this.automaton.stateAt(this.positions.flatMap(({ next }) => next));
  }

  /**
   * The fewest children after which `goal` is allowed, or with no goal the content may end, and the state that they
   * lead to. Undefined if it cannot come any more.
   */
  pathTo(goal: NameSymbol | undefined): { readonly missing: NameSymbol[]; readonly state: ContentState } | undefined {
    const cameFrom = new Map<Position, Position | undefined>(this.positions.map((position) => [position, undefined]));
    const seen = new Set<Position>();
    for (const position of cameFrom.keys()) {
      const { positions, accepting } = this.automaton.closure(position.next, seen);
      if (goal === undefined ? accepting : positions.some(({ name }) => name === goal)) {
        const missing: NameSymbol[] = [];
        for (let step: Position | undefined = position; step; step = cameFrom.get(step))
          missing.push(step.name as NameSymbol);
        return { missing: missing.reverse(), state: this.automaton.stateAt(position.next) };
      }
      for (const next of positions) {
        if (!cameFrom.has(next)) cameFrom.set(next, position);
      }
    }
    return undefined;
  }

  private addTransition(name: NameSymbol): ContentState | undefined {
    const targets = this.positions.flatMap((position) => (position.name === name ? position.next : []));
    if (targets.length === 0) return undefined;
    const state = this.automaton.stateAt(targets);
    if (state.isCached) this.transitions.set(name.id, state);
    return state;
  }
}

export class ContentAutomaton {
  readonly start: ContentState;
  private readonly positions: Position[] = [];
  private readonly end = this.position(undefined, []);
  private readonly states = new Map<string, ContentState>();

  constructor(particle: ContentParticle) {
    this.start = this.stateAt([this.build(particle, this.end)]);
  }

  /** A name that the model can match at two places at once, which XML appendix E forbids for SGML's sake. */
  findAmbiguity(): NameSymbol | undefined {
    const names = this.positions.filter(({ name }) => name !== undefined);
    if (new Set(names.map(({ name }) => name)).size === names.length) return undefined;
    const followers = new Set(names.map(({ next }) => next[0]));
    for (const from of [this.start.positions, ...[...followers].map((follower) => [follower])]) {
      const seen = new Set<NameSymbol | undefined>();
      const repeated = this.closure(from).positions.find(({ name }) => seen.size === seen.add(name).size);
      if (repeated !== undefined) return repeated.name;
    }
    return undefined;
  }

  stateAt(from: readonly Position[], mayEnd = false): ContentState {
    const { positions, accepting } = this.closure(mayEnd ? [...from, this.end] : from);
    const key = `${positions.map(({ id }) => id)} ${accepting}`;
    let state = this.states.get(key);
    if (state === undefined) {
      state = new ContentState(this, positions, accepting, this.states.size < MOST_CACHED_STATES);
      if (state.isCached) this.states.set(key, state);
    }
    return state;
  }

  /** The named positions, and the end, that can be reached without reading an element and are not in `seen`. */
  closure(from: readonly Position[], seen = new Set<Position>()): { positions: Position[]; accepting: boolean } {
    const positions: Position[] = [];
    const pending = [...from];
    for (let position = pending.pop(); position !== undefined; position = pending.pop()) {
      if (seen.size === seen.add(position).size) continue;
      if (position.name !== undefined) positions.push(position);
      else for (const next of position.next) pending.push(next);
    }
    // Positions are built from the model's end to its start.
    return { positions: positions.sort((a, b) => b.id - a.id), accepting: seen.has(this.end) };
  }

  private position(name: NameSymbol | undefined, next: Position[]): Position {
    const position = { id: this.positions.length, name, next };
    this.positions.push(position);
    return position;
  }

  /** The position from which `particle` is read before going on to `after`. */
  private build(particle: ContentParticle, after: Position): Position {
    const { occurrence } = particle;
    const loop = occurrence === "*" || occurrence === "+" ? this.position(undefined, [after]) : undefined;
    const next = loop ?? after;
    let first: Position;
    if (particle.kind === "name") first = this.position(particle.name, [next]);
    else if (particle.kind === "seq") first = particle.items.reduceRight((rest, item) => this.build(item, rest), next);
    else
      first = this.position(
        undefined,
        particle.items.toReversed().map((item) => this.build(item, next)),
      );
    loop?.next.push(first);
    return occurrence === "*" || occurrence === "?" ? this.position(undefined, [first, after]) : first;
  }
}
