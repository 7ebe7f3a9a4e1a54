/** Constraining facets, and whether a value satisfies them (XML Schema Part 2, section 4.3). */

import type { Span } from "../diagnostics/finding.ts";
import { count, listOf, quote } from "../diagnostics/wording.ts";
import type { DateTime } from "./date-time.ts";
import type { Decimal } from "./decimal.ts";
import type { PrimitiveValue } from "./primitives.ts";
import type { Regex } from "./regex/regex.ts";
import { type Atom, Invalid, primitiveOf, type Value, valueKey } from "./value.ts";

export type WhiteSpace = "preserve" | "replace" | "collapse";

export type ExplicitTimezone = "required" | "prohibited" | "optional";

/** XSD 1.1's assertion facet. It is compiled by the schema's engine, since XPath rests on these types. */
export type ValueAssertion = (value: Value) => Invalid | undefined;

export interface Facet<T> {
  readonly value: T;
  readonly literal: string;
  readonly fixed?: boolean | undefined;
  readonly span?: Span | undefined;
}

export const COUNT_FACETS = ["length", "minLength", "maxLength", "totalDigits", "fractionDigits"] as const;
export const BOUND_FACETS = ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"] as const;

export type CountFacet = (typeof COUNT_FACETS)[number];
export type BoundFacet = (typeof BOUND_FACETS)[number];

export type Facets = { [Name in CountFacet]?: Facet<number> } & { [Name in BoundFacet]?: Facet<PrimitiveValue> } & {
  whiteSpace?: Facet<WhiteSpace>;
  /** The alternatives of each derivation step. A literal must match one of every step's. */
  pattern?: readonly (readonly Facet<Regex>[])[];
  enumeration?: Enumeration;
  explicitTimezone?: Facet<ExplicitTimezone>;
  assertions?: readonly ValueAssertion[];
};

interface Enumeration {
  readonly keys: ReadonlySet<string>;
  readonly literals: readonly string[];
  /** Kept, since a union may try a long enumeration for every value. */
  refusal?: Invalid;
  readonly span: Span | undefined;
}

const BOUNDS: Readonly<Record<BoundFacet, { readonly words: string; readonly orders: readonly unknown[] }>> = {
  minInclusive: { words: "at least", orders: [0, 1] },
  minExclusive: { words: "more than", orders: [1] },
  maxInclusive: { words: "at most", orders: [-1, 0] },
  maxExclusive: { words: "less than", orders: [-1] },
};

function refusal(name: string, span: Span | undefined, expected: string, allowed?: readonly string[]): Invalid {
  return new Invalid(`cvc-${name}-valid`, expected, { facet: { name, span }, allowed });
}

/** In most other languages, a "^" at the start or a "$" at the end would be an anchor. */
function seemsAnchored({ literal }: Facet<Regex>): boolean {
  return /^\(*\^|[^\\]\$\)*$/.test(literal);
}

export function checkPatterns({ pattern }: Facets, text: string): Invalid | undefined {
  const failed = pattern?.find((step) => !step.some(({ value }) => value.matches(text)));
  if (failed === undefined) return undefined;
  const help = failed.some(seemsAnchored)
    ? 'in a schema\'s pattern, "^" and "$" are ordinary characters; it always matches the whole value, so remove them'
    : undefined;
  const expected = `a match for ${listOf(failed.map(({ literal }) => quote(literal)))}`;
  return new Invalid("cvc-pattern-valid", expected, { facet: { name: "pattern", span: failed[0].span }, help });
}

function unitOfLength(value: Value): string {
  if (Array.isArray(value)) return "item";
  return typeof value.value === "string" ? "character" : "byte";
}

function checkLength({ length, minLength, maxLength }: Facets, value: Value): Invalid | undefined {
  if (length === undefined && minLength === undefined && maxLength === undefined) return undefined;
  const actual = Array.isArray(value) ? value.length : primitiveOf(value).length?.(value.value);
  if (actual === undefined) return undefined;
  const refuse = (name: string, words: string, facet: Facet<number>): Invalid => {
    return refusal(name, facet.span, `${words} ${count(facet.value, unitOfLength(value))}, not ${actual}`);
  };
  if (length && actual !== length.value) return refuse("length", "exactly", length);
  if (minLength && actual < minLength.value) return refuse("minLength", "at least", minLength);
  if (maxLength && actual > maxLength.value) return refuse("maxLength", "at most", maxLength);
  return undefined;
}

function checkMagnitude(facets: Facets, atom: Atom): Invalid | undefined {
  const { compare } = primitiveOf(atom);
  if (compare === undefined) return undefined;
  for (const name of BOUND_FACETS) {
    const bound = facets[name];
    if (bound && !BOUNDS[name].orders.includes(compare(atom.value, bound.value)))
      return refusal(name, bound.span, `${BOUNDS[name].words} ${bound.literal}`);
  }
  const { totalDigits: total, fractionDigits: fraction } = facets;
  if (total && (atom.value as Decimal).hasMoreDigitsThan(total.value))
    return refusal("totalDigits", total.span, `at most ${count(total.value, "digit")}`);
  if (fraction && (atom.value as Decimal).scale > fraction.value)
    return refusal("fractionDigits", fraction.span, `at most ${count(fraction.value, "digit")} after the point`);
  return undefined;
}

function checkTimezone({ explicitTimezone: facet }: Facets, { value }: Atom): Invalid | undefined {
  if (facet === undefined || facet.value === "optional") return undefined;
  const isRequired = facet.value === "required";
  if (((value as DateTime).timezone !== undefined) === isRequired) return undefined;
  return refusal("explicitTimezone", facet.span, isRequired ? "a timezone, such as Z or +01:00" : "no timezone");
}

export function checkAssertions({ assertions }: Facets, value: Value): Invalid | undefined {
  if (assertions === undefined) return undefined;
  for (const assertion of assertions) {
    const invalid = assertion(value);
    if (invalid !== undefined) return invalid;
  }
  return undefined;
}

/** All but the patterns, which constrain the literal, and the assertions, which come last. */
export function checkFacets(facets: Facets, value: Value): Invalid | undefined {
  const { enumeration } = facets;
  if (enumeration !== undefined && !enumeration.keys.has(valueKey(value))) {
    const { literals, span } = enumeration;
    enumeration.refusal ??= refusal("enumeration", span, listOf(literals.map(quote)), literals);
    return enumeration.refusal;
  }
  if (Array.isArray(value)) return checkLength(facets, value);
  return checkLength(facets, value) ?? checkMagnitude(facets, value) ?? checkTimezone(facets, value);
}
