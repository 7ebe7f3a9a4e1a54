/** Derivation by restriction, with the constraints on facets (XML Schema Part 2, section 4.3). */

import type { Span } from "../diagnostics/finding.ts";
import { didYouMean, quote } from "../diagnostics/wording.ts";
import type { Limits } from "../resources/limits.ts";
import { trimSpace } from "../text/characters.ts";
import { isDateTimeKind } from "./date-time.ts";
import {
  BOUND_FACETS,
  type BoundFacet,
  COUNT_FACETS,
  type CountFacet,
  type ExplicitTimezone,
  type Facet,
  type Facets,
  type ValueAssertion,
  type WhiteSpace,
} from "./facets.ts";
import { PRIMITIVES, type Prefixes, type Primitive, type PrimitiveValue, type XsdVersion } from "./primitives.ts";
import { RegexSyntaxError } from "./regex/parser.ts";
import { Regex } from "./regex/regex.ts";
import { SimpleType } from "./simple-type.ts";
import { type Atom, Invalid, valueKey } from "./value.ts";

/** A facet as written: an element of an XML Schema, or a RELAX NG `param`. */
export interface WrittenFacet {
  readonly name: string;
  readonly literal: string;
  readonly fixed?: boolean | undefined;
  readonly prefixes?: Prefixes | undefined;
  readonly assertion?: ValueAssertion | undefined;
  readonly span?: Span | undefined;
}

export interface FacetProblem {
  readonly message: string;
  readonly rule: string;
  readonly span: Span | undefined;
  readonly label?: string | undefined;
  readonly help?: string | undefined;
}

export interface RestrictionOptions {
  readonly name?: string | undefined;
  readonly limits: Limits;
  /** 1.0 unless given. */
  readonly version?: XsdVersion;
  /** Whether faults that change no meaning are passed over, such as a needless escape in a pattern. */
  readonly isLenient?: boolean | undefined;
  /** A facet with a problem of its own is left out of the type. */
  readonly report: (problem: FacetProblem) => void;
}

type Measure = CountFacet | BoundFacet;

const WHITE_SPACE = ["preserve", "replace", "collapse"];

/** Pairs of facets in one type, of which the first may not pass the second, nor reach it if marked. */
const ORDERED: readonly (readonly [Measure, Measure, isStrict?: true])[] = [
  ["minLength", "maxLength"],
  ["minLength", "length"],
  ["length", "maxLength"],
  ["fractionDigits", "totalDigits"],
  ["minInclusive", "maxInclusive"],
  ["minExclusive", "maxExclusive"],
  ["minInclusive", "maxExclusive", true],
  ["minExclusive", "maxInclusive", true],
];

/** Pairs that one step may not give together. */
const EXCLUSIVE: readonly (readonly [Measure, Measure])[] = [
  ["length", "minLength"],
  ["length", "maxLength"],
  ["minInclusive", "minExclusive"],
  ["maxInclusive", "maxExclusive"],
];

/** The facets that may restrict a type (section 4.1.5). */
function applicableFacets({ primitive, itemType, memberTypes }: SimpleType): string[] {
  if (memberTypes !== undefined) return ["pattern", "enumeration"];
  if (primitive === undefined && itemType === undefined) return [];
  const { compare, length }: Primitive = PRIMITIVES[primitive ?? "string"];
  return [
    "pattern",
    "whiteSpace",
    ...(primitive === "boolean" ? [] : ["enumeration"]),
    ...(length ? ["length", "minLength", "maxLength"] : []),
    ...(compare ? BOUND_FACETS : []),
    ...(primitive === "decimal" ? ["totalDigits", "fractionDigits"] : []),
  ];
}

function facetsAddedIn11({ primitive }: SimpleType): string[] {
  return isDateTimeKind(primitive) ? ["assertion", "explicitTimezone"] : ["assertion"];
}

class Restriction {
  private readonly own: Facets = {};
  private readonly patterns: Facet<Regex>[] = [];
  private readonly keys = new Set<string>();
  private readonly literals: string[] = [];

  constructor(
    private readonly base: SimpleType,
    private readonly options: RestrictionOptions,
  ) {}

  derive(written: readonly WrittenFacet[]): SimpleType {
    const { base, own, patterns } = this;
    const applicable = applicableFacets(base);
    if (this.options.version === "1.1" && applicable.length > 0) applicable.push(...facetsAddedIn11(base));
    for (const facet of written) {
      const { name } = facet;
      if (!applicable.includes(name)) {
        const help = didYouMean(name, applicable, String);
        this.fail(facet, "cos-applicable-facets", `${base.displayName} has no ${name} facet`, { help });
      } else if (name === "pattern") this.addPattern(facet);
      else if (name === "enumeration") this.addEnumeration(facet);
      else if (name === "assertion") this.addAssertion(facet);
      else if (name in own) this.fail(facet, "src-single-facet-value", `${name} is given twice`);
      else if (name === "whiteSpace") this.setWhiteSpace(facet);
      else if (name === "explicitTimezone") this.setExplicitTimezone(facet);
      else if (COUNT_FACETS.includes(name as CountFacet)) this.setCount(name as CountFacet, facet);
      else this.setBound(name as BoundFacet, facet);
    }
    if (patterns.length > 0) own.pattern = [...(base.facets.pattern ?? []), patterns];
    const facets = { ...base.facets, ...own };
    if (patterns.length + this.literals.length < written.length) this.checkConsistency(facets);
    return new SimpleType(base, { name: this.options.name, facets });
  }

  private fail(
    { span }: { span?: Span | undefined },
    rule: string,
    message: string,
    more?: Partial<FacetProblem>,
  ): void {
    this.options.report({ message, rule, span, label: more?.label, help: more?.help });
  }

  private addPattern(facet: WrittenFacet): void {
    const { literal, span } = facet;
    try {
      this.patterns.push({
        value: new Regex(literal, this.options.limits, span, this.options),
        literal,
        span,
      });
    } catch (error) {
      if (!(error instanceof RegexSyntaxError)) throw error;
      const label = `at character ${error.index + 1}: ${error.message}`;
      this.fail(facet, "st-props-correct.1", `${quote(literal)} is not a regular expression`, { label });
    }
  }

  private addEnumeration(facet: WrittenFacet): void {
    const value = this.base.parse(facet.literal, facet.prefixes);
    if (value instanceof Invalid) {
      this.rejectValue(facet, value);
    } else {
      this.own.enumeration ??= { keys: this.keys, literals: this.literals, span: facet.span };
      this.keys.add(valueKey(value));
      this.literals.push(facet.literal);
    }
  }

  private addAssertion({ assertion }: WrittenFacet): void {
    const earlier = this.own.assertions ?? this.base.facets.assertions ?? [];
    if (assertion !== undefined) this.own.assertions = [...earlier, assertion];
  }

  private setExplicitTimezone(facet: WrittenFacet): void {
    const value = trimSpace(facet.literal) as ExplicitTimezone;
    const inherited = this.base.facets.explicitTimezone?.value;
    if (!["required", "prohibited", "optional"].includes(value)) {
      const message = `explicitTimezone is required, prohibited or optional, not ${quote(value)}`;
      this.fail(facet, "s4s-att-invalid-value", message);
    } else if (this.narrows("explicitTimezone", facet, value === inherited ? 0 : undefined, inherited === "optional")) {
      this.own.explicitTimezone = { ...facet, value };
    }
  }

  private rejectValue(facet: WrittenFacet, invalid: Invalid): void {
    const message = `the ${facet.name} ${quote(facet.literal)} is not a value of ${this.base.displayName}`;
    this.fail(facet, `${facet.name}-valid-restriction`, message, invalid.explain(facet.literal));
  }

  private setWhiteSpace(facet: WrittenFacet): void {
    const value = trimSpace(facet.literal) as WhiteSpace;
    const order = WHITE_SPACE.indexOf(value) - WHITE_SPACE.indexOf(this.base.facets.whiteSpace?.value ?? "preserve");
    if (!WHITE_SPACE.includes(value))
      this.fail(facet, "s4s-att-invalid-value", `whiteSpace is preserve, replace or collapse, not ${quote(value)}`);
    else if (this.narrows("whiteSpace", facet, order, order >= 0)) this.own.whiteSpace = { ...facet, value };
  }

  private setCount(name: CountFacet, facet: WrittenFacet): void {
    const literal = trimSpace(facet.literal);
    const value = Number(literal);
    const least = name === "totalDigits" ? 1 : 0;
    if (!/^[+-]?[0-9]+$/.test(literal) || value < least) {
      this.fail(facet, "s4s-att-invalid-value", `${name} is an integer of at least ${least}, not ${quote(literal)}`);
      return;
    }
    const order = value - (this.base.facets[name]?.value ?? value);
    // A minimum may only rise and a maximum only fall, and an exact length cannot change.
    const isNarrower = name === "minLength" ? order >= 0 : order <= 0 && name !== "length";
    if (this.narrows(name, facet, order, isNarrower)) this.own[name] = { ...facet, value };
  }

  private setBound(name: BoundFacet, facet: WrittenFacet): void {
    const { base } = this;
    const literal = trimSpace(facet.literal);
    const parsed = base.parse(literal);
    const inherited = base.facets[name];
    const value = base.lexicalMapping.parse(literal);
    const order = inherited && value !== undefined ? this.compare(name, value, inherited.value) : undefined;
    // An exclusive bound may be repeated, though it is not itself a value of the base.
    if (parsed instanceof Invalid && order !== 0) this.rejectValue(facet, parsed);
    else if (this.narrows(name, facet, order, true))
      this.own[name] = { ...facet, literal, value: value as Atom["value"] };
  }

  /** `order` compares the facet with the base's. */
  private narrows(
    name: Measure | "whiteSpace" | "explicitTimezone",
    facet: WrittenFacet,
    order: number | undefined,
    isNarrower: boolean,
  ): boolean {
    const inherited = this.base.facets[name];
    if (inherited === undefined || order === 0 || (isNarrower && !inherited.fixed)) return true;
    const { displayName } = this.base;
    const reason = isNarrower ? `${displayName} fixes it at` : `a restriction cannot widen ${displayName}, where it is`;
    this.fail(facet, `${name}-valid-restriction`, `${name} cannot be ${facet.literal}: ${reason} ${inherited.literal}`);
    return false;
  }

  private compare(name: Measure, a: PrimitiveValue, b: PrimitiveValue): number | undefined {
    const primitive: Primitive =
      PRIMITIVES[COUNT_FACETS.includes(name as CountFacet) ? "double" : (this.base.primitive ?? "double")];
    return primitive.compare?.(a, b);
  }

  private checkConsistency(facets: Facets): void {
    const { own } = this;
    for (const [first, second] of EXCLUSIVE) {
      const facet = own[first] && own[second];
      // Beside length, the base's own minLength or maxLength may be repeated (4.3.1.4).
      const isRepeated = first === "length" && facet?.value === this.base.facets[second]?.value;
      if (facet && !isRepeated)
        this.fail(facet, `${first}-${second}`, `${first} and ${second} cannot be given together`);
    }
    for (const name of ["minLength", "maxLength"] as const) {
      const facet = own[name];
      if (facet === undefined || own.length !== undefined || facets.length === undefined) continue;
      if (this.options.isLenient || facet.value === this.base.facets[name]?.value) continue;
      this.fail(facet, `length-${name}`, `${name} cannot be given, since ${this.base.displayName} has a length`);
    }
    for (const [lowName, highName, isStrict] of ORDERED) {
      const [low, high, culprit] = [facets[lowName], facets[highName], own[lowName] ?? own[highName]];
      const order = low && high && culprit && this.compare(lowName, low.value, high.value);
      if (culprit === undefined || order === undefined || order < (isStrict ? 0 : 1)) continue;
      const message = `${lowName} ${low?.literal} ${isStrict ? "is not below" : "is above"} ${highName} ${high?.literal}`;
      this.fail(culprit, `${lowName}-less-than-${isStrict ? "" : "equal-to-"}${highName}`, message);
    }
  }
}

/** One step of derivation. Its patterns are alternatives, so RELAX NG, where all must match, takes a step for each. */
export function restrict(base: SimpleType, facets: readonly WrittenFacet[], options: RestrictionOptions): SimpleType {
  return new Restriction(base, options).derive(facets);
}
