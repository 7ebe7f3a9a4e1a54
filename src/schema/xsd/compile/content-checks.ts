/** The constraints on a whole content model (3.8.6). */
import { compete, PositionGraph } from "../../../datatypes/position-graph.ts";
import type { ElementDeclaration, Leaf, Particle } from "../components.ts";
import { expressionOf, leavesOf, substitutionGroup } from "../content-model.ts";
import { allows, overlap } from "../wildcard.ts";
import type { Compiler } from "./compiler.ts";

interface Clash {
  readonly first: Leaf;
  readonly second: Leaf;
  /** What both can match. */
  readonly what: string;
}

/** Two of `items` that can match the same element, and that `areRivals`. */
function findOverlap<T>(
  items: readonly T[],
  leafOf: (item: T) => Leaf,
  areRivals: (a: T, b: T) => boolean,
): Clash | undefined {
  const byName = new Map<number, T[]>();
  for (const item of items) {
    const { term } = leafOf(item);
    if (term.kind === "wildcard") continue;
    for (const { name } of substitutionGroup(term)) {
      const earlier = byName.get(name.id);
      const rival = earlier?.find((other) => areRivals(other, item));
      if (rival !== undefined) return { first: leafOf(rival), second: leafOf(item), what: `<${name.local}>` };
      if (earlier === undefined) byName.set(name.id, [item]);
      else earlier.push(item);
    }
  }
  for (const [index, item] of items.entries()) {
    const { term: wildcard } = leafOf(item);
    if (wildcard.kind !== "wildcard") continue;
    for (const [otherIndex, other] of items.entries()) {
      const { term } = leafOf(other);
      if (otherIndex === index || !areRivals(other, item)) continue;
      const shared =
        term.kind === "element"
          ? substitutionGroup(term).find(({ name }) => allows(wildcard.namespaces, name.uri))
          : undefined;
      if (term.kind === "element" ? shared === undefined : !overlap(wildcard.namespaces, term.namespaces)) continue;
      const [first, second] = (otherIndex < index ? [other, item] : [item, other]).map(leafOf);
      return { first, second, what: shared ? `<${shared.name.local}>` : "an element" };
    }
  }
  return undefined;
}

/** Unique Particle Attribution */
function findAmbiguity(particle: Particle, leaves: readonly Leaf[]): Clash | undefined {
  const anywhere = findOverlap(
    leaves,
    (leaf) => leaf,
    () => true,
  );
  if (anywhere === undefined || particle.term.kind === "all") return anywhere;
  return new PositionGraph(expressionOf(particle)).findAmbiguity((moves) =>
    findOverlap(moves, ({ target }) => target.term as Leaf, compete),
  );
}

/** Element Declarations Consistent */
function findInconsistency(leaves: readonly Leaf[]): Clash | undefined {
  const seen = new Map<number, { leaf: Leaf; declaration: ElementDeclaration }>();
  for (const leaf of leaves) {
    for (const declaration of leaf.term.kind === "element" ? substitutionGroup(leaf.term) : []) {
      const first = seen.get(declaration.name.id);
      if (first === undefined) seen.set(declaration.name.id, { leaf, declaration });
      else if (first.declaration.type !== declaration.type)
        return { first: first.leaf, second: leaf, what: `<${declaration.name.local}>` };
    }
  }
  return undefined;
}

function areEquivalent(a: ElementDeclaration, b: ElementDeclaration): boolean {
  const haveSameValue = a.constraint?.key === b.constraint?.key && a.constraint?.isFixed === b.constraint?.isFixed;
  const haveNoKeys = a.identityConstraints.length + b.identityConstraints.length === 0;
  return a === b || (a.type === b.type && a.isNillable === b.isNillable && haveSameValue && haveNoKeys);
}

/**
 * The automaton follows every way through a model, so ambiguity matters only if a child's declaration could depend on
 * the way. An all group is matched without one.
 */
function hasClearMeaning(particle: Particle, leaves: readonly Leaf[]): boolean {
  const firsts = new Map<number, ElementDeclaration>();
  const declarations = leaves.flatMap(({ term }) => (term.kind === "element" ? substitutionGroup(term) : []));
  for (const declaration of declarations)
    if (!firsts.has(declaration.name.id)) firsts.set(declaration.name.id, declaration);
  const agree = declarations.every((each) => areEquivalent(each, firsts.get(each.name.id) as ElementDeclaration));
  return (agree && particle.term.kind !== "all") || findAmbiguity(particle, leaves) === undefined;
}

export function checkContentModel(compiler: Compiler, particle: Particle): void {
  const leaves = leavesOf(particle);
  if (leaves.length < 2 || (!compiler.isStrict && hasClearMeaning(particle, leaves))) return;
  const inconsistency = findInconsistency(leaves);
  const clash = inconsistency ?? findAmbiguity(particle, leaves);
  if (clash === undefined) return;
  const { first, second, what } = clash;
  const span = second.span ?? particle.span;
  const notes = first.span && [{ message: "the other place", span: first.span, frame: true }];
  if (inconsistency !== undefined) {
    compiler.fail("cos-element-consistent", `${what} has two different types in one content model`, span, { notes });
    return;
  }
  compiler.fail("cos-nonambig", `the content model can match ${what} in two places at once`, span, {
    code: "xsd/ambiguous-content",
    help: "each child must belong to one particle without looking ahead; factor out the common part",
    notes,
  });
}
