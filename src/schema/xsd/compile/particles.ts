/** Particles and model groups (3.7 to 3.9). */

import type { Span } from "../../../diagnostics/finding.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { ModelGroup, Particle } from "../components.ts";
import type { Compiler } from "./compiler.ts";
import { buildElement } from "./elements.ts";
import { isReference } from "./local-declarations.ts";
import { partsOf, token } from "./schema-element.ts";
import { buildWildcard } from "./wildcards.ts";

const ONLY_FOR_DECLARATIONS = ["type", "form", "nillable", "default", "fixed", "block", "targetNamespace"];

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
