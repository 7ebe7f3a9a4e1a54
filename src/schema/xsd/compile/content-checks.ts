/** The constraints on a whole content model (3.8.6). */

import { loosenFlexibleRepeats } from "../../../datatypes/flexible-repeats.ts";
import { compete, PositionGraph } from "../../../datatypes/position-graph.ts";
import type { XsdVersion } from "../../../datatypes/primitives.ts";
import type { ContentType, ElementDeclaration, Leaf, Particle } from "../components.ts";
import { haveSameAlternatives } from "../components.ts";
import { declarationsOf, expressionOf, leavesOf, openLeaf, substitutionGroup } from "../content-model.ts";
import { allowsName, overlap } from "../wildcard.ts";
import type { Compiler } from "./compiler.ts";

interface Clash {
  readonly first: Leaf;
  readonly second: Leaf;
  /** What both can match. */
  readonly what: string;
}

/** Two of `items` that can match the same element, and that `areRivals`. In XSD 1.1 a wildcard yields to a declaration. */
function findOverlap<T>(
  version: XsdVersion,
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
      if (term.kind === "element" && version === "1.1") continue;
      if (otherIndex === index || !areRivals(other, item)) continue;
      const shared =
        term.kind === "element" ? substitutionGroup(term).find(({ name }) => allowsName(wildcard, name.id)) : undefined;
      if (term.kind === "element" ? shared === undefined : !overlap(wildcard.namespaces, term.namespaces)) continue;
      const [first, second] = (otherIndex < index ? [other, item] : [item, other]).map(leafOf);
      return { first, second, what: shared ? `<${shared.name.local}>` : "an element" };
    }
  }
  return undefined;
}

/** Finds two particles that could both match one child, which "Unique Particle Attribution" forbids. */
function findAmbiguity(version: XsdVersion, particle: Particle, leaves: readonly Leaf[]): Clash | undefined {
  const anywhere = findOverlap(
    version,
    leaves,
    (leaf) => leaf,
    () => true,
  );
  if (anywhere === undefined || particle.term.kind === "all") return anywhere;
  return new PositionGraph(loosenFlexibleRepeats(expressionOf(particle))).findAmbiguity((moves) =>
    findOverlap(version, moves, ({ target }) => target.term as Leaf, compete),
  );
}

/** Finds two declarations of one name with different types, which "Element Declarations Consistent" forbids. */
function findInconsistency(leaves: readonly Leaf[]): Clash | undefined {
  const seen = new Map<number, { leaf: Leaf; declaration: ElementDeclaration }>();
  for (const leaf of leaves) {
    for (const declaration of leaf.term.kind === "element" ? substitutionGroup(leaf.term) : []) {
      const first = seen.get(declaration.name.id);
      if (first === undefined) seen.set(declaration.name.id, { leaf, declaration });
      else if (first.declaration.type !== declaration.type || !haveSameAlternatives(first.declaration, declaration))
        return { first: first.leaf, second: leaf, what: `<${declaration.name.local}>` };
    }
  }
  return undefined;
}

function areEquivalent(a: ElementDeclaration, b: ElementDeclaration): boolean {
  const haveSameValue = a.constraint?.key === b.constraint?.key && a.constraint?.isFixed === b.constraint?.isFixed;
  const haveNoKeys = a.identityConstraints.length + b.identityConstraints.length === 0;
  return (
    a === b ||
    (a.type === b.type && a.isNillable === b.isNillable && haveSameValue && haveNoKeys && haveSameAlternatives(a, b))
  );
}

/**
 * The automaton follows every way through a model, so ambiguity matters only if a child's declaration could depend on
 * the way. An all group is matched without one.
 */
function hasClearMeaning(version: XsdVersion, particle: Particle, leaves: readonly Leaf[]): boolean {
  const firsts = new Map<number, ElementDeclaration>();
  const declarations = declarationsOf(leaves);
  for (const declaration of declarations)
    if (!firsts.has(declaration.name.id)) firsts.set(declaration.name.id, declaration);
  const agree = declarations.every((each) => areEquivalent(each, firsts.get(each.name.id) as ElementDeclaration));
  return (agree && particle.term.kind !== "all") || findAmbiguity(version, particle, leaves) === undefined;
}

/** Element Declarations Consistent, for the global declarations that wildcards lead to (XSD 1.1). */
function checkWildcardAlternatives(compiler: Compiler, leaves: readonly Leaf[], open: Leaf | undefined): void {
  const wildcards = [...leaves, ...(open ? [open] : [])].flatMap(({ term }) =>
    term.kind === "wildcard" && term.process !== "skip" && !term.disallowed?.siblings ? [term] : [],
  );
  for (const local of wildcards.length === 0 ? [] : declarationsOf(leaves)) {
    const { id, local: name } = local.name;
    const definition = compiler.composition.definitions.element.get(id);
    if (definition === undefined || !wildcards.some((wildcard) => allowsName(wildcard, id))) continue;
    const global = compiler.component("element", definition);
    if (haveSameAlternatives(local, global)) continue;
    const message = `<${name}> has other type alternatives here than where a wildcard of this content model takes it`;
    const notes = [{ message: "the global declaration", span: global.span, frame: true }];
    compiler.fail("cos-element-consistent", message, local.span, { notes });
  }
}

export function checkContentModel(compiler: Compiler, content: ContentType): void {
  const { version, isStrict } = compiler;
  const particle = content.particle as Particle;
  const leaves = leavesOf(particle);
  if (isStrict && version === "1.1") checkWildcardAlternatives(compiler, leaves, openLeaf(content));
  if (leaves.length < 2 || (!isStrict && hasClearMeaning(version, particle, leaves))) return;
  const inconsistency = findInconsistency(leaves);
  const clash = inconsistency ?? findAmbiguity(version, particle, leaves);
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
