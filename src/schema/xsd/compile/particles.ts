/** Particles, model groups and wildcards (3.7 to 3.10). */

import type { Span } from "../../../diagnostics/finding.ts";
import { XSD_NAMESPACE } from "../../../parser/names.ts";
import { splitOnSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { ModelGroup, Particle } from "../components.ts";
import { ANY_NAMESPACE, allows, type DisallowedNames, type NamespaceSet, type Wildcard } from "../wildcard.ts";
import type { Compiler } from "./compiler.ts";
import { buildElement } from "./elements.ts";
import { partsOf, token } from "./schema-element.ts";

const ONLY_FOR_DECLARATIONS = ["type", "form", "nillable", "default", "fixed", "block", "targetNamespace"];

/** A local declaration may be in another namespace only to restrict a type that is from there (XSD 1.1, 3.2.3, 3.3.3). */
function checkTargetNamespace(compiler: Compiler, element: ElementView): void {
  const written = compiler.version === "1.1" ? token(element, "targetNamespace") : undefined;
  if (written === undefined) return;
  const rule = element.name.local === "element" ? "src-element.4" : "src-attribute.6";
  const span = element.valueSpan("targetNamespace");
  if (element.get("form") !== undefined) compiler.fail(rule, "form and targetNamespace cannot be given together", span);
  if (written === compiler.documentOf(element).targetNamespace) return;
  let outer = element.parent;
  while (outer && outer.name.local !== "restriction" && outer.name.local !== "complexType") outer = outer.parent;
  const base = outer?.name.local === "restriction" ? compiler.expand(outer, token(outer, "base") as string) : undefined;
  if (base === undefined || (base.uri === XSD_NAMESPACE && base.local === "anyType"))
    compiler.fail(rule, "a declaration can be in another namespace only in a restriction of a complex type", span);
}

/** Whether a local element or attribute refers to a global one. Undefined, with a finding, if that is unclear. */
export function isReference(
  compiler: Compiler,
  element: ElementView,
  excluded: readonly string[],
): boolean | undefined {
  const { local, qualified } = element.name;
  const rule = local === "element" ? "src-element.2" : "src-attribute.3";
  const refers = element.get("ref") !== undefined;
  if (refers === (element.get("name") !== undefined)) {
    compiler.failures++;
    compiler.fail(`${rule}.1`, `<${qualified}> needs either name or ref`, element.span);
    return undefined;
  }
  if (!refers) {
    checkTargetNamespace(compiler, element);
    return false;
  }
  const written = excluded.find((name) => element.get(name) !== undefined);
  const extra = written === undefined ? partsOf(element)[0] : element.attribute(written);
  if (extra)
    compiler.fail(
      `${rule}.2`,
      `${extra.name.qualified} belongs on the declaration, not on a reference to it`,
      extra.span,
    );
  return true;
}

function namespacesOf(compiler: Compiler, element: ElementView): NamespaceSet {
  const { targetNamespace } = compiler.documentOf(element);
  const [allowed, excluded] = [element.get("namespace"), element.get("notNamespace")];
  if (allowed !== undefined && excluded !== undefined)
    compiler.fail(
      "src-wildcard",
      "namespace and notNamespace cannot be given together",
      element.valueSpan("notNamespace"),
    );
  const words = splitOnSpace(allowed ?? excluded ?? "##any");
  if (words[0] === "##any") return ANY_NAMESPACE;
  if (words[0] === "##other") return { isNegated: true, listed: new Set([targetNamespace, ""]) };
  const uris = words.map((word) =>
    word === "##local" ? "" : word.replace(/^##targetNamespace$/, () => targetNamespace),
  );
  return { isNegated: allowed === undefined, listed: new Set(uris) };
}

function disallowedNames(
  compiler: Compiler,
  element: ElementView,
  namespaces: NamespaceSet,
): DisallowedNames | undefined {
  const written = element.get("notQName");
  if (written === undefined) return undefined;
  const words = splitOnSpace(written);
  const listed = new Set<number>();
  for (const word of words.filter((each) => !each.startsWith("##"))) {
    const { id, uri } = compiler.expand(element, word);
    listed.add(id);
    if (!allows(namespaces, uri))
      compiler.fail(
        "w-props-correct.4",
        `${word} is in a namespace that the wildcard does not allow anyway`,
        element.valueSpan("notQName"),
      );
  }
  const space = element.name.local === "any" ? "element" : "attribute";
  const defined = words.includes("##defined") ? compiler.namesIn(space) : undefined;
  return { listed, defined, siblings: words.includes("##definedSibling") };
}

export function buildWildcard(compiler: Compiler, element: ElementView): Wildcard {
  const namespaces = namespacesOf(compiler, element);
  return {
    kind: "wildcard",
    namespaces,
    process: (token(element, "processContents") ?? "strict") as Wildcard["process"],
    disallowed: disallowedNames(compiler, element, namespaces),
  };
}

export function modelGroup(
  compiler: Compiler,
  kind: ModelGroup["kind"],
  particles: Particle[],
  span: Span,
): ModelGroup {
  let size = particles.length;
  let depth = 1;
  for (const { term } of particles) {
    if (!("particles" in term)) continue;
    size += term.size;
    depth = Math.max(depth, term.depth + 1);
  }
  compiler.limit("automaton-size", size, span);
  compiler.limit("syntax-depth", depth, span);
  return { kind, particles, size, depth };
}

/** From `sequence`, `choice` or `all`. */
export function buildModelGroup(compiler: Compiler, element: ElementView): ModelGroup {
  const particles = compiler.nested(element, () =>
    partsOf(element).flatMap((part) => buildParticle(compiler, part) ?? []),
  );
  const kind = element.name.local as ModelGroup["kind"];
  for (const { term, min, max, span } of particles) {
    if (kind !== "all" && term.kind === "all")
      compiler.fail("cos-all-limited.1.2", "an all group cannot stand inside a sequence or a choice", span);
    else if (kind === "all" && "particles" in term && (term.kind !== "all" || min !== 1 || max !== 1))
      compiler.fail("cos-all-limited.2", "a group in an all group must be an all group that occurs exactly once", span);
  }
  return modelGroup(compiler, kind, particles, element.span);
}

function buildTerm(compiler: Compiler, element: ElementView): Particle["term"] | undefined {
  switch (element.name.local) {
    case "element": {
      const refers = isReference(compiler, element, ONLY_FOR_DECLARATIONS);
      if (refers === undefined) return undefined;
      return refers ? compiler.resolve("element", element, "ref") : buildElement(compiler, element);
    }
    case "group":
      return compiler.resolve("group", element, "ref");
    case "any":
      return buildWildcard(compiler, element);
    default:
      return buildModelGroup(compiler, element);
  }
}

export function occurrence(element: ElementView): { min: number; max: number } {
  const max = token(element, "maxOccurs") ?? "1";
  return { min: Math.abs(Number(element.get("minOccurs") ?? 1)), max: max === "unbounded" ? Infinity : Number(max) };
}

/** Undefined for one that can never occur. */
export function buildParticle(compiler: Compiler, element: ElementView): Particle | undefined {
  const { min, max } = occurrence(element);
  const term = buildTerm(compiler, element);
  const span = element.valueSpan(element.get("ref") === undefined ? "name" : "ref");
  if (min > max)
    compiler.fail("p-props-correct.2.1", `minOccurs ${min} is above maxOccurs ${max}`, element.valueSpan("minOccurs"));
  if (term?.kind === "all" && max > 1)
    compiler.fail("cos-all-limited.1.2", "an all group cannot repeat", element.valueSpan("maxOccurs"));
  return term === undefined || max === 0 ? undefined : { term, min, max, span };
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
