/** The automaton whose states are derivatives, built as documents need it. */
import { IdMap } from "../../../parser/id-map.ts";
import type { Limits } from "../../../resources/limits.ts";
import { type IdType, idTypeOf } from "../compile/id-types.ts";
import { contains } from "../name-class.ts";
import { alternativesOf, EMPTY, Kind, Leaf, NOT_ALLOWED, nextLeaves, type Pattern } from "../pattern.ts";
import { Derivatives } from "./derivatives.ts";
import { QuickMatch } from "./values.ts";

/** Past this many cached transitions all are dropped, so that nothing can fill memory. */
const MOST_TRANSITIONS = 50_000;

export interface CompiledSchema {
  readonly start: Pattern;
  /** Every element pattern that can be reached from the start. */
  readonly elements: readonly Pattern[];
  readonly automaton: Automaton;
}

/** A move on the name of an element or an attribute. */
export class Step {
  /** Where it leads when only some of the candidates match, by their ids. */
  partial: Map<string, State> | undefined = undefined;

  constructor(
    readonly from: Pattern,
    /** The elements or attributes that have the name. Nearly always there is one. */
    readonly candidates: readonly Pattern[],
    /** Where it leads when they all match. */
    readonly next: State,
  ) {}
}

export class ElementStep extends Step {
  constructor(
    from: Pattern,
    candidates: readonly Pattern[],
    next: State,
    /** Where the element's attributes and content start. */
    readonly inner: State,
  ) {
    super(from, candidates, next);
  }
}

export class AttributeStep extends Step {
  readonly idType: IdType | undefined;

  constructor(
    from: Pattern,
    candidates: readonly Pattern[],
    next: State,
    /** For values that all the candidates take. */
    readonly quick: QuickMatch,
  ) {
    super(from, candidates, next);
    this.idType = idTypeOf(candidates[0].content);
  }
}

const NO_STEPS = new IdMap<never>();

export class State {
  readonly nullable: boolean;
  /** Whether what comes next depends on what the text says, so that it must be gathered. */
  readonly isTyped: boolean;
  elements: IdMap<ElementStep> = NO_STEPS;
  attributes: IdMap<AttributeStep> = NO_STEPS;
  /** The state after the end of the start tag. */
  closed: State | undefined = undefined;
  /** The state after text that no datatype reads. */
  afterText: State | undefined = undefined;
  quick: QuickMatch | undefined = undefined;

  constructor(readonly pattern: Pattern) {
    this.nullable = pattern.nullable;
    this.isTyped = pattern.mayHold(Leaf.Typed);
  }
}

/** Each method works out a move, and leaves it on the state for the validator to find next time. */
export class Automaton {
  readonly derivatives: Derivatives;
  private readonly states = new Map<Pattern, State>();
  private readonly matches = new Map<Pattern, QuickMatch>();
  private readonly statesWithTransitions = new Set<State>();
  private transitions = 0;

  constructor(limits: Limits) {
    this.derivatives = new Derivatives(limits);
  }

  stateOf(pattern: Pattern): State {
    let state = this.states.get(pattern);
    if (state === undefined) {
      this.countCached();
      state = new State(pattern);
      this.states.set(pattern, state);
    }
    return state;
  }

  elementStep(state: State, name: number): ElementStep | undefined {
    const { pattern } = state;
    const candidates = nextLeaves(pattern, Leaf.Element, name).filter(
      ({ names, content }) => content !== NOT_ALLOWED && contains(names, name),
    );
    if (candidates.length === 0) return undefined;
    const next = this.stateOf(this.after(pattern, candidates, name));
    const step = new ElementStep(pattern, candidates, next, this.contentOf(candidates));
    this.countCached(state);
    if (state.elements === NO_STEPS) state.elements = new IdMap();
    state.elements.set(name, step);
    return step;
  }

  attributeStep(state: State, name: number): AttributeStep | undefined {
    const { pattern } = state;
    const candidates = nextLeaves(pattern, Leaf.Attribute, name).filter(({ names }) => contains(names, name));
    if (candidates.length === 0) return undefined;
    const [{ content }] = candidates;
    const isShared = candidates.every(
      (other) => other.content === content || (other.content.kind === Kind.Text && content.kind === Kind.Text),
    );
    const next = this.stateOf(this.after(pattern, candidates, name));
    const step = new AttributeStep(pattern, candidates, next, this.quickMatch(isShared ? content : NOT_ALLOWED));
    this.countCached(state);
    if (state.attributes === NO_STEPS) state.attributes = new IdMap();
    state.attributes.set(name, step);
    return step;
  }

  /** Where a step leads when just these of its candidates match. */
  partialStep(step: Step, matched: readonly Pattern[]): State {
    if (matched.length === step.candidates.length) return step.next;
    const key = matched.map(({ id }) => id).join();
    step.partial ??= new Map();
    let next = step.partial.get(key);
    if (next === undefined) {
      this.countCached();
      next = this.stateOf(this.after(step.from, matched));
      step.partial.set(key, next);
    }
    return next;
  }

  close(state: State): State {
    this.countCached(state);
    state.closed = this.stateOf(this.derivatives.closeStartTag(state.pattern, NOT_ALLOWED));
    return state.closed;
  }

  /** The state after the start tag, as if the attributes that are missing were there. */
  assumeAttributes({ pattern }: State): State {
    return this.stateOf(this.derivatives.closeStartTag(pattern, EMPTY));
  }

  text(state: State): State {
    this.countCached(state);
    state.afterText = this.stateOf(this.derivatives.derive(state.pattern, Leaf.Text, () => true));
    return state.afterText;
  }

  quickMatch(pattern: Pattern): QuickMatch {
    const match = this.matches.get(pattern) ?? new QuickMatch(pattern);
    this.matches.set(pattern, match);
    return match;
  }

  /** The content of any of `elements`. If there are several, each is marked with its element. */
  contentOf(elements: readonly Pattern[]): State {
    const { derivatives } = this;
    if (elements.length === 1) return this.stateOf(elements[0].content);
    return this.stateOf(derivatives.choice(elements.map((one) => derivatives.pair(Kind.After, one.content, one))));
  }

  private after(pattern: Pattern, leaves: readonly Pattern[], name?: number): Pattern {
    const taken = new Set(leaves);
    return this.derivatives.derive(pattern, leaves[0].leaves, (leaf) => taken.has(leaf), name);
  }

  /** Counts one more cached state or transition, and empties the cache if it is full. `source` is where a transition starts. */
  private countCached(source?: State): void {
    if (++this.transitions > MOST_TRANSITIONS) {
      for (const state of this.statesWithTransitions) {
        state.elements = state.attributes = NO_STEPS;
        state.closed = state.afterText = undefined;
      }
      this.statesWithTransitions.clear();
      this.states.clear();
      this.matches.clear();
      this.transitions = 0;
    }
    if (source !== undefined) this.statesWithTransitions.add(source);
  }
}

/** Of the elements that `contentOf` marked, those whose content is complete. */
export function completedElements({ pattern }: State): Pattern[] {
  const complete = alternativesOf(pattern).filter(({ kind, nullable }) => kind === Kind.After && nullable);
  return [...new Set(complete.map(({ parts }) => parts[1]))];
}
