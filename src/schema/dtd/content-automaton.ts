/** DTD content models on the shared automaton, which steps on the ids of names as written. */
import { Automaton, type State } from "../../datatypes/automaton.ts";
import type { Alphabet } from "../../datatypes/move-table.ts";
import { type Expression, PositionGraph } from "../../datatypes/position-graph.ts";
import type { ContentParticle } from "../../parser/dtd/declarations.ts";
import type { NameSymbol } from "../../parser/names.ts";

export type ContentState = State<NameSymbol, NameSymbol>;

function expressionOf(particle: ContentParticle): Expression<NameSymbol> {
  const { occurrence } = particle;
  const body: Expression<NameSymbol> =
    particle.kind === "name"
      ? { kind: "term", term: particle.name }
      : { kind: particle.kind === "seq" ? "sequence" : "choice", items: particle.items.map(expressionOf) };
  if (occurrence === "") return body;
  return { kind: "repeat", body, min: occurrence === "+" ? 1 : 0, max: occurrence === "?" ? 1 : Infinity };
}

const NAMES: Alphabet<NameSymbol, NameSymbol> = {
  match: (name, id) => (name.id === id ? name : undefined),
  symbolOf: ({ id }) => id,
};

export function startState(particle: ContentParticle): ContentState {
  return new Automaton(expressionOf(particle), NAMES).start;
}

function namesIn(particle: ContentParticle): NameSymbol[] {
  return particle.kind === "name" ? [particle.name] : particle.items.flatMap(namesIn);
}

function firstRepeated(names: readonly (NameSymbol | undefined)[]): NameSymbol | undefined {
  const seen = new Set<NameSymbol | undefined>();
  for (const name of names) {
    if (seen.has(name)) return name;
    seen.add(name);
  }
  return undefined;
}

/** A name that the model can match at two places at once, which XML appendix E forbids for SGML's sake. */
export function findAmbiguity(particle: ContentParticle): NameSymbol | undefined {
  if (firstRepeated(namesIn(particle)) === undefined) return undefined;
  const graph = new PositionGraph(expressionOf(particle));
  return graph.findAmbiguity((moves) => firstRepeated(moves.map(({ target }) => target.term)));
}
