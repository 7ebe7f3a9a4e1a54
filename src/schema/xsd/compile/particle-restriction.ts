/** Particle Valid (Restriction), 3.9.6. Each function gives the reason why a particle is not a restriction, if any. */

import type { XsdVersion } from "../../../datatypes/primitives.ts";
import type { Span } from "../../../diagnostics/finding.ts";
import {
  ANY_TYPE,
  type ElementDeclaration,
  haveSameAlternatives,
  keepsFixed,
  Method,
  type ModelGroup,
  type Particle,
} from "../components.ts";
import { isEmptiable, substitutionGroup, totalRange } from "../content-model.ts";
import { isDerived } from "../derivation.ts";
import { allowsName, isSubset, isWeaker, type Wildcard } from "../wildcard.ts";

export interface Problem {
  readonly rule: string;
  readonly reason: string;
  readonly span: Span | undefined;
  /** Whether the two particles have nothing to do with each other, so that the reason tells little. */
  readonly isMismatch?: boolean;
}

type Range = Pick<Particle, "min" | "max">;

function describe({ term }: Particle): string {
  if (term.kind === "element") return `<${term.name.local}>`;
  return term.kind === "all" ? "an all group" : `a ${term.kind}`;
}

function group(kind: ModelGroup["kind"], particles: readonly Particle[]): ModelGroup {
  return { kind, particles, size: particles.length, depth: 1 };
}

/** Clause 2: substitution groups become choices, and pointless groups go. Undefined if nothing is left. */
function reduce(particle: Particle): Particle | undefined {
  const { term, min, max, span } = particle;
  if (term.kind === "element" && term.substitutes !== undefined) {
    const members = substitutionGroup(term).sort((a, b) => a.name.id - b.name.id);
    return {
      ...particle,
      term: group(
        "choice",
        members.map((member) => ({ term: member, min: 1, max: 1, span })),
      ),
    };
  }
  if (!("particles" in term)) return particle;
  const particles = term.particles.flatMap((written) => {
    const child = reduce(written);
    if (child === undefined) return [];
    return child.term.kind === term.kind && child.min === 1 && child.max === 1 ? child.term.particles : [child];
  });
  if (particles.length === 0 && (term.kind !== "choice" || min === 0 || term.particles.length > 0)) return undefined;
  return particles.length === 1 && min === 1 && max === 1
    ? particles[0]
    : { ...particle, term: group(term.kind, particles) };
}

/** A restriction may only narrow how often a particle occurs ("Occurrence Range OK"). */
function checkRange(rule: string, own: Particle, base: Range, range: Range = own): Problem | undefined {
  if (range.min >= base.min && range.max <= base.max) return undefined;
  const show = ({ min, max }: Range): string => {
    if (min === max) return `${min}`;
    return max === Infinity ? `${min} or more` : `${min} to ${max}`;
  };
  return {
    rule,
    reason: `${describe(own)} may occur ${show(range)} times, where the base allows ${show(base)}`,
    span: own.span,
  };
}

function mismatch(rule: string, own: Particle): Problem {
  return {
    rule,
    reason: `${describe(own)} has no counterpart at that point in the base`,
    span: own.span,
    isMismatch: true,
  };
}

/** For two declarations of one name. */
export function declarationProblem(
  version: XsdVersion,
  mine: ElementDeclaration,
  theirs: ElementDeclaration,
  span: Span | undefined,
): Problem | undefined {
  const problem = (clause: number, reason: string): Problem => ({
    rule: version === "1.0" ? `rcase-NameAndTypeOK.${clause}` : "cos-content-act-restrict.2",
    reason: `<${mine.name.local}> ${reason}`,
    span,
  });
  const lacksKeysOf = (a: ElementDeclaration, b: ElementDeclaration): boolean =>
    b.identityConstraints.some((constraint) => !a.identityConstraints.includes(constraint));
  if (mine.isNillable && !theirs.isNillable) return problem(2, "is nillable, and in the base it is not");
  if (!keepsFixed(mine.constraint, theirs.constraint)) return problem(4, "must keep the value that the base fixes");
  if (version === "1.0" && lacksKeysOf(theirs, mine))
    return problem(5, "has identity constraints that it lacks in the base");
  if (version === "1.1" && lacksKeysOf(mine, theirs))
    return problem(5, "lacks identity constraints that it has in the base");
  if ((theirs.block & ~mine.block) !== 0) return problem(6, "blocks less than it does in the base");
  if (!isDerived(version, mine.type, theirs.type, Method.Extension))
    return problem(7, "has a type that does not restrict its type in the base");
  return haveSameAlternatives(mine, theirs) ? undefined : problem(7, "has other type alternatives than in the base");
}

function nameAndType(
  version: XsdVersion,
  own: Particle<ElementDeclaration>,
  base: Particle<ElementDeclaration>,
): Problem | undefined {
  if (own.term.name.id !== base.term.name.id) return mismatch("rcase-NameAndTypeOK.1", own);
  return declarationProblem(version, own.term, base.term, own.span) ?? checkRange("rcase-NameAndTypeOK.3", own, base);
}

/** NSCompat, NSSubset and NSRecurseCheckCardinality */
function withinWildcard(own: Particle, base: Particle<Wildcard>): Problem | undefined {
  const { term, span } = own;
  const { process } = base.term;
  if (term.kind === "element")
    return allowsName(base.term, term.name.id)
      ? checkRange("rcase-NSCompat.2", own, base)
      : mismatch("rcase-NSCompat.1", own);
  if (term.kind === "wildcard") {
    if (!isSubset(term, base.term))
      return { rule: "rcase-NSSubset.2", reason: "a wildcard allows namespaces that the base's does not", span };
    if (isWeaker(term, base.term) && base.term !== ANY_TYPE.wildcard)
      return {
        rule: "rcase-NSSubset.3",
        reason: `a wildcard cannot be ${term.process} where the base's is ${process}`,
        span,
      };
    return checkRange("rcase-NSSubset.1", own, base);
  }
  for (const child of term.particles) {
    const problem = withinWildcard(child, { ...base, min: 0, max: Infinity });
    if (problem !== undefined) return problem;
  }
  return checkRange("rcase-NSRecurseCheckCardinality.2", own, base, totalRange(own));
}

function leftOut(rule: string, missing: Particle, span: Span | undefined): Problem {
  return { rule, reason: `it leaves out ${describe(missing)}, which the base requires`, span };
}

/** Recurse and RecurseLax: the particles map to the base's in order. A choice may pass over any. */
function inOrder(version: XsdVersion, own: Particle<ModelGroup>, base: ModelGroup): Problem | undefined {
  const rule = base.kind === "choice" ? "rcase-RecurseLax.2" : "rcase-Recurse.2";
  const mayPass = (particle: Particle): boolean => base.kind === "choice" || isEmptiable(particle);
  let next = 0;
  for (const child of own.term.particles) {
    let best = mismatch(rule, child);
    for (;;) {
      const candidate = base.particles[next++];
      if (candidate === undefined) return best;
      const problem = restricts(version, child, candidate);
      if (problem === undefined) break;
      if (best.isMismatch && !problem.isMismatch) best = problem;
      if (!mayPass(candidate)) return best;
    }
  }
  const missing = base.particles.slice(next).find((particle) => !mayPass(particle));
  return missing && leftOut(rule, missing, own.span);
}

/** RecurseUnordered and MapAndSum: a sequence's particles map to the base's in any order, those of `all` once each. */
function inAnyOrder(version: XsdVersion, own: Particle<ModelGroup>, base: ModelGroup): Problem | undefined {
  const rule = base.kind === "all" ? "rcase-RecurseUnordered.2" : "rcase-MapAndSum.1";
  const unused = [...base.particles];
  for (const child of own.term.particles) {
    const index = unused.findIndex((candidate) => restricts(version, child, candidate) === undefined);
    if (index < 0)
      return (
        unused.map((candidate) => restricts(version, child, candidate)).find((problem) => !problem?.isMismatch) ??
        mismatch(rule, child)
      );
    if (base.kind === "all") unused.splice(index, 1);
  }
  const missing = base.kind === "all" ? unused.find((particle) => !isEmptiable(particle)) : undefined;
  return missing && leftOut(rule, missing, own.span);
}

function restricts(version: XsdVersion, own: Particle, base: Particle): Problem | undefined {
  const [mine, theirs] = [own.term, base.term];
  if (theirs.kind === "wildcard") return withinWildcard(own, { ...base, term: theirs });
  if (mine.kind === "element" && theirs.kind === "element")
    return nameAndType(version, { ...own, term: mine }, { ...base, term: theirs });
  if (mine.kind === "wildcard" || theirs.kind === "element") return mismatch("cos-particle-restrict.2", own);
  // An element restricts a group as if it stood alone in one ("RecurseAsIfGroup").
  if (mine.kind === "element")
    return restricts(version, { term: group(theirs.kind, [own]), min: 1, max: 1, span: own.span }, base);
  const ownGroup = { ...own, term: mine };
  if (version === "1.1" && mine.kind === "all" && theirs.kind === "all")
    return inAnyOrder(version, ownGroup, theirs) ?? checkRange("rcase-Recurse.1", own, base);
  if (mine.kind === theirs.kind) return inOrder(version, ownGroup, theirs) ?? checkRange("rcase-Recurse.1", own, base);
  if (mine.kind !== "sequence")
    return {
      rule: "cos-particle-restrict.2",
      reason: `${describe(own)} cannot restrict ${describe(base)}`,
      span: own.span,
    };
  const rounds = theirs.kind === "choice" ? mine.particles.length : 1;
  const range = { min: own.min * rounds, max: own.max * rounds };
  return (
    inAnyOrder(version, ownGroup, theirs) ??
    checkRange(theirs.kind === "all" ? "rcase-RecurseUnordered.1" : "rcase-MapAndSum.2", own, base, range)
  );
}

export function particleProblem(
  version: XsdVersion,
  particle: Particle | undefined,
  baseParticle: Particle | undefined,
): Problem | undefined {
  const own = particle && reduce(particle);
  const base = baseParticle && reduce(baseParticle);
  if (own !== undefined)
    return base === undefined ? mismatch("derivation-ok-restriction.5.4.2", own) : restricts(version, own, base);
  return base === undefined || isEmptiable(base)
    ? undefined
    : leftOut("derivation-ok-restriction.5.3.2", base, undefined);
}
