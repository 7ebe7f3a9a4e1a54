/** Particles as automata. */
import { Automaton, type State } from "../../datatypes/automaton.ts";
import type { Alphabet } from "../../datatypes/move-table.ts";
import type { Expression } from "../../datatypes/position-graph.ts";
import type { XsdVersion } from "../../datatypes/primitives.ts";
import type { Limits } from "../../resources/limits.ts";
import { AllState } from "./all-state.ts";
import type { ContentType, ElementDeclaration, Leaf, Particle } from "./components.ts";
import { OpenState } from "./open-state.ts";
import { allowsName, type Wildcard } from "./wildcard.ts";

/** The declaration or wildcard by which a particle takes an element of this name. */
export function attribution({ term }: Leaf, name: number): ElementDeclaration | Wildcard | undefined {
  if (term.kind === "wildcard") return allowsName(term, name) ? term : undefined;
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

/** The declarations that its particles name, and those that may stand for them. */
export function declarationsOf(leaves: readonly Leaf[]): ElementDeclaration[] {
  return leaves.flatMap(({ term }) => (term.kind === "element" ? substitutionGroup(term) : []));
}

export function openLeaf({ openContent }: ContentType): Leaf | undefined {
  return openContent && { term: openContent.wildcard, min: 0, max: Infinity, span: undefined };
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

/** In an ambiguous model, a child is checked as closely as any of its particles asks. */
function rankOf({ term }: Leaf): number {
  return ["skip", "lax", "strict", "element"].indexOf(term.kind === "element" ? term.kind : term.process);
}

function isWildcard({ term }: Leaf): boolean {
  return term.kind === "wildcard";
}

/** `match`, but for a wildcard with `##definedSibling` not the names that the model declares. */
function withSiblings<Match>(
  match: Alphabet<Leaf, Match>["match"],
  particle: Particle | undefined,
): Alphabet<Leaf, Match>["match"] {
  let siblings: Set<number> | undefined;
  return (leaf, name) => {
    if (leaf.term.kind === "element" || !leaf.term.disallowed?.siblings) return match(leaf, name);
    siblings ??= new Set(declarationsOf(leavesOf(particle)).map((declaration) => declaration.name.id));
    return siblings.has(name) ? undefined : match(leaf, name);
  };
}

function modelStart<Match>(
  particle: Particle | undefined,
  alphabet: Alphabet<Leaf, Match>,
  limits: Limits,
): State<Leaf, Match> {
  if (particle?.term.kind === "all") return AllState.start(leavesOf(particle), particle.min === 0, alphabet);
  const expression: Expression<Leaf> = particle ? expressionOf(particle) : { kind: "sequence", items: [] };
  return new Automaton(expression, alphabet, { limits, span: particle?.span }).start;
}

export function startState<Match>(
  content: ContentType,
  match: Alphabet<Leaf, Match>["match"],
  limits: Limits,
  version: XsdVersion,
): State<Leaf, Match> {
  const { particle, openContent } = content;
  if (version === "1.0") return modelStart(particle, { match, symbolOf, rankOf }, limits);
  // In XSD 1.1, a child that a declaration can take is never a wildcard's.
  const alphabet = { match: withSiblings(match, particle), symbolOf, rankOf, isFallback: isWildcard };
  const start = modelStart(particle, alphabet, limits);
  if (openContent === undefined) return start;
  return new OpenState({ mode: openContent.mode, wildcard: openLeaf(content) as Leaf, match: alphabet.match }, start);
}

/** Effective Total Range (3.8.6) */
export function totalRange({ term, min, max }: Particle): { min: number; max: number } {
  if (!("particles" in term)) return { min, max };
  const ranges = term.particles.map(totalRange);
  const [least, most] = term.kind === "choice" ? [Math.min, Math.max] : [sum, sum];
  const total = ranges.reduce((a, b, i) => (i === 0 ? b : { min: least(a.min, b.min), max: most(a.max, b.max) }), {
    min: 0,
    max: 0,
  });
  return { min: min * total.min, max: total.max === 0 ? 0 : max * total.max };
}

function sum(a: number, b: number): number {
  return a + b;
}

export function isEmptiable(particle: Particle | undefined): boolean {
  return particle === undefined || particle.min === 0 || totalRange(particle).min === 0;
}
