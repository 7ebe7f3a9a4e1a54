/** A derivative as a state of a content model, which is what the shared recovery from an unexpected child works on. */
import { type Path, State, type Transition } from "../../../datatypes/automaton.ts";
import { contains } from "../name-class.ts";
import { EMPTY, Kind, Leaf, NOT_ALLOWED, nextLeaves, type Pattern } from "../pattern.ts";
import type { Automaton } from "./states.ts";

/** Elements to go through, and the pattern that they leave. */
interface Route {
  readonly missing: readonly Pattern[];
  readonly rest: Pattern;
}

function memoized<T>(work: (pattern: Pattern) => T): (pattern: Pattern) => T {
  const done = new Map<Pattern, T>();
  return (pattern) => {
    if (!done.has(pattern)) done.set(pattern, work(pattern));
    return done.get(pattern) as T;
  };
}

function union(first: readonly Pattern[], second: readonly Pattern[]): Pattern[] {
  return [...new Set([...first, ...second])];
}

/** Gives the fewest leaves of one kind that satisfy a pattern. */
export function fewestLeaves(kind: Leaf): (pattern: Pattern) => readonly Pattern[] {
  const fewest: (pattern: Pattern) => readonly Pattern[] = memoized((pattern) => {
    if (pattern.nullable || !pattern.mayHold(kind)) return [];
    if (pattern.isLeaf) return [pattern];
    if (pattern.kind === Kind.After) return fewest(pattern.parts[0]);
    const ways = pattern.parts.map(fewest);
    return ways.reduce(pattern.kind === Kind.Choice ? (a, b) => (b.length < a.length ? b : a) : union);
  });
  return fewest;
}

export class DerivativeState extends State<Pattern, readonly Pattern[]> {
  constructor(
    readonly pattern: Pattern,
    private readonly automaton: Automaton,
  ) {
    super(pattern.nullable);
  }

  protected findTransition(symbol: number): Transition<Pattern, readonly Pattern[]> | undefined {
    const step = this.automaton.elementStep(this.automaton.stateOf(this.pattern), symbol);
    return step && { state: this.at(step.next.pattern), match: step.candidates };
  }

  expected(): Pattern[] {
    return nextLeaves(this.pattern, Leaf.Element).filter(({ content }) => content !== NOT_ALLOWED);
  }

  or(other: DerivativeState): DerivativeState {
    return this.at(this.automaton.derivatives.choice([this.pattern, other.pattern]));
  }

  afterAny(): DerivativeState {
    return this.at(this.automaton.derivatives.derive(this.pattern, Leaf.Element, () => true));
  }

  pathTo(goal: number | undefined): Path<Pattern, readonly Pattern[]> | undefined {
    const fewest = fewestLeaves(Leaf.Element);
    if (goal === undefined) return { missing: [...fewest(this.pattern)], state: this };
    const { derivatives } = this.automaton;
    const within = (route: Route | undefined, rebuild: (rest: Pattern) => Pattern): Route | undefined =>
      route && { missing: route.missing, rest: rebuild(route.rest) };

    const routeIn: (pattern: Pattern) => Route | undefined = memoized((pattern) => {
      if (!pattern.mayHold(Leaf.Element, goal)) return undefined;
      const { kind, parts } = pattern;
      if (pattern.isLeaf) return contains(pattern.names, goal) ? { missing: [], rest: pattern } : undefined;
      if (kind === Kind.Choice) {
        const routes = parts.flatMap((part) => routeIn(part) ?? []).sort((a, b) => a.missing.length - b.missing.length);
        return within(routes[0], () => derivatives.choice(routes.map(({ rest }) => rest)));
      }
      const [first, second] = parts;
      if (kind === Kind.OneOrMore)
        return within(routeIn(first), (rest) =>
          derivatives.pair(Kind.Group, rest, derivatives.choice([pattern, EMPTY])),
        );
      const early = within(routeIn(first), (rest) => derivatives.pair(kind, rest, second));
      if (early !== undefined || kind === Kind.After) return early;
      const late = routeIn(second);
      if (kind === Kind.Interleave) return within(late, (rest) => derivatives.pair(kind, first, rest));
      return late && { missing: union(fewest(first), late.missing), rest: late.rest };
    });

    const route = routeIn(this.pattern);
    return route && { missing: [...route.missing], state: this.at(route.rest) };
  }

  private at(pattern: Pattern): DerivativeState {
    return new DerivativeState(pattern, this.automaton);
  }
}
