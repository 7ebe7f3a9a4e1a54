/** Derivatives: what is left of a pattern once it has matched something. */
import { type Limits, limitFault } from "../../../resources/limits.ts";
import { EMPTY, Kind, Leaf, NOT_ALLOWED, Pattern } from "../pattern.ts";

/** When the interned patterns have this many parts they are forgotten, which costs only sharing. */
const MOST_PARTS = 400_000;

/** Makes derivatives, and interns them so that the same one is the same object. */
export class Derivatives {
  private readonly interned = new Map<string, Pattern>();
  private parts = 0;
  /** How many parts have been made for the current derivative, which a limit bounds. */
  private partsOfDerivative = 0;

  constructor(private readonly limits: Limits) {}

  /** What is left of `top` after matching one leaf of the kinds `leaves` that `accepts`. A `name` only narrows the search. */
  derive(top: Pattern, leaves: number, accepts: (leaf: Pattern) => boolean, name?: number): Pattern {
    const isOrdered = leaves !== Leaf.Attribute;
    return this.rewrite(top, leaves, name, NOT_ALLOWED, (pattern, derive) => {
      const { kind, parts } = pattern;
      const [first, second] = parts;
      switch (kind) {
        case Kind.Choice:
          return this.choice(parts.map(derive));
        case Kind.Group:
        case Kind.Interleave: {
          const left = this.pair(kind, derive(first), second);
          if (kind === Kind.Group && isOrdered) return first.nullable ? this.choice([left, derive(second)]) : left;
          return this.choice([left, this.pair(kind, first, derive(second))]);
        }
        case Kind.OneOrMore:
          return this.pair(Kind.Group, derive(first), this.choice([pattern, EMPTY]));
        case Kind.After:
          return this.pair(kind, derive(first), second);
        default:
          if (!accepts(pattern)) return NOT_ALLOWED;
          // A text pattern matches any amount of text, so it is not used up.
          return kind === Kind.Text ? pattern : EMPTY;
      }
    });
  }

  /** At the end of a start tag, each attribute that is left becomes `absent`: not allowed, or empty to go on without it. */
  closeStartTag(top: Pattern, absent: Pattern): Pattern {
    return this.rewrite(top, Leaf.Attribute, undefined, undefined, ({ kind, parts }, close) => {
      if (kind === Kind.Attribute) return absent;
      if (kind === Kind.Choice) return this.choice(parts.map(close));
      const first = close(parts[0]);
      if (kind !== Kind.OneOrMore) return this.pair(kind, first, close(parts[1]));
      return first === EMPTY || first === NOT_ALLOWED ? first : this.intern(kind, [first]);
    });
  }

  /** Choices are flat, sorted sets, which is what keeps the number of derivatives finite. */
  choice(alternatives: readonly Pattern[]): Pattern {
    let only = NOT_ALLOWED;
    let set: Set<Pattern> | undefined;
    for (const alternative of alternatives) {
      if (alternative === NOT_ALLOWED || alternative === only) continue;
      if (only === NOT_ALLOWED) only = alternative;
      else {
        set ??= new Set(only.kind === Kind.Choice ? only.parts : [only]);
        if (alternative.kind !== Kind.Choice) set.add(alternative);
        else for (const part of alternative.parts) set.add(part);
      }
    }
    if (set === undefined) return only;
    const sorted = [...set].sort((a, b) => a.id - b.id);
    return this.intern(Kind.Choice, sorted);
  }

  /** A group, an interleave or an `After`. */
  pair(kind: Kind, first: Pattern, second: Pattern): Pattern {
    if (first === NOT_ALLOWED || second === NOT_ALLOWED) return NOT_ALLOWED;
    if (first === EMPTY && kind !== Kind.After) return second;
    return second === EMPTY ? first : this.intern(kind, [first, second]);
  }

  /** Applies `rule` once to each part that may hold such leaves. The others become `otherwise`, or stay. */
  private rewrite(
    top: Pattern,
    leaves: number,
    name: number | undefined,
    otherwise: Pattern | undefined,
    rule: (pattern: Pattern, recur: (part: Pattern) => Pattern) => Pattern,
  ): Pattern {
    const done = new Map<Pattern, Pattern>();
    const recur = (pattern: Pattern): Pattern => {
      if (!pattern.mayHold(leaves, name)) return otherwise ?? pattern;
      let result = done.get(pattern);
      if (result === undefined) {
        result = rule(pattern, recur);
        done.set(pattern, result);
      }
      return result;
    };
    this.partsOfDerivative = 0;
    if (this.parts > MOST_PARTS) {
      this.interned.clear();
      this.parts = 0;
    }
    return recur(top);
  }

  private intern(kind: Kind, parts: readonly Pattern[]): Pattern {
    let key = String(kind);
    for (const { id } of parts) key += ` ${id}`;
    this.partsOfDerivative += parts.length;
    if (this.partsOfDerivative > this.limits["automaton-size"]) throw limitFault("automaton-size", this.limits);
    let pattern = this.interned.get(key);
    if (pattern === undefined) {
      pattern = new Pattern(kind, parts);
      this.interned.set(key, pattern);
      this.parts += parts.length;
    }
    return pattern;
  }
}
