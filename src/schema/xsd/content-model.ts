/** Particles as automata. */
import { Automaton, type State } from "../../datatypes/automaton.ts";
import type { Alphabet } from "../../datatypes/move-table.ts";
import type { Expression } from "../../datatypes/position-graph.ts";
import { expandedName } from "../../parser/names.ts";
import type { Limits } from "../../resources/limits.ts";
import { AllState } from "./all-state.ts";
import type { ElementDeclaration, Leaf, Particle } from "./components.ts";
import { allows, type Wildcard } from "./wildcard.ts";

/** The declaration or wildcard by which a particle takes an element of this name. */
export function attribution({ term }: Leaf, name: number): ElementDeclaration | Wildcard | undefined {
  if (term.kind === "wildcard") return allows(term.namespaces, expandedName(name).uri) ? term : undefined;
  return term.name.id === name ? term : term.substitutes?.get(name);
}

/** A declaration and those that may stand for it. */
export function substitutionGroup(head: ElementDeclaration): ElementDeclaration[] {
  return [head, ...(head.substitutes?.values() ?? [])];
}

/** Its element and wildcard particles, in order. */
export function leavesOf(particle: Particle | undefined, leaves: Leaf[] = []): Leaf[] {
  if (particle === undefined) return leaves;
  if ("particles" in particle.term) for (const child of particle.term.particles) leavesOf(child, leaves);
  else leaves.push(particle as Leaf);
  return leaves;
}

export function expressionOf(particle: Particle): Expression<Leaf> {
  const { term, min, max } = particle;
  const body: Expression<Leaf> =
    "particles" in term
      ? { kind: term.kind === "sequence" ? "sequence" : "choice", items: term.particles.map(expressionOf) }
      : { kind: "term", term: particle as Leaf };
  return min === 1 && max === 1 ? body : { kind: "repeat", body, min, max };
}

function symbolOf({ term }: Leaf): number | undefined {
  return term.kind === "element" && term.substitutes === undefined ? term.name.id : undefined;
}

/** In an ambiguous model, a child is checked as closely as any of its particles asks. XSD 1.1 too prefers a declaration. */
function rankOf({ term }: Leaf): number {
  return ["skip", "lax", "strict", "element"].indexOf(term.kind === "element" ? term.kind : term.process);
}

export function startState<Match>(
  particle: Particle | undefined,
  match: Alphabet<Leaf, Match>["match"],
  limits: Limits,
): State<Leaf, Match> {
  if (particle?.term.kind === "all") return AllState.start(leavesOf(particle), particle.min === 0, match);
  const expression: Expression<Leaf> = particle ? expressionOf(particle) : { kind: "sequence", items: [] };
  return new Automaton(expression, { match, symbolOf, rankOf }, { limits, span: particle?.span }).start;
}
