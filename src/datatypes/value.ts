/** Values of simple types, and the reasons why a literal has none. */
import type { Finding, Note, Span } from "../diagnostics/finding.ts";
import { didYouMean, listOf, nearestFirst, quote } from "../diagnostics/wording.ts";
import { PRIMITIVES, type Primitive, type PrimitiveValue } from "./primitives.ts";
import type { SimpleType } from "./simple-type.ts";

export interface Atom {
  /** The atomic type that took the literal, which for a union is one of its members. */
  readonly type: SimpleType;
  readonly value: PrimitiveValue;
}

export type Value = Atom | Atom[];

export function primitiveOf({ type }: Atom): Primitive {
  return PRIMITIVES[type.primitive ?? "string"];
}

export function canonicalForm(value: Value): string {
  return Array.isArray(value) ? value.map(canonicalForm).join(" ") : primitiveOf(value).canonical(value.value);
}

/**
 * A string that two values share exactly when they are equal. Values of different primitives never are. Most keys are
 * of strings, so a string is its own key, and any other key starts with a NUL, which XML cannot hold.
 */
export function valueKey(value: Value): string {
  if (Array.isArray(value)) return value.length === 1 ? valueKey(value[0]) : `\0list ${value.map(valueKey).join("\t")}`;
  const { primitive = "string" } = value.type;
  if (primitive === "string") return value.value as string;
  const { key, canonical } = primitiveOf(value);
  return `\0${primitive} ${(key ?? canonical)(value.value)}`;
}

/** The key for a sequence of values, given that of all but the last. No key of one value has two NULs in a row. */
export function appendKey(key: string, value: Value): string {
  return `${key}\0\0${valueKey(value)}`;
}

interface Details {
  /** The facet that refused it, and where that was written. */
  readonly facet?: { readonly name: string; readonly span: Span | undefined };
  /** The literals of an enumeration. */
  readonly allowed?: readonly string[];
  readonly help?: string | undefined;
  /** For an assertion: the values that made it fail, and the schema's own words. */
  readonly reason?: string | undefined;
  readonly message?: string | undefined;
  /** The item at fault, in a list. */
  readonly item?: string;
}

type Explanation = Pick<Finding, "label" | "help" | "notes" | "rule">;

function facetNote(name: string, span: Span): Note {
  return name === "assertion"
    ? { message: "the assertion", span, frame: true }
    : { message: `the ${name} facet is`, span };
}

/** Why a literal is not valid. */
export class Invalid {
  private last: { literal: string; explanation: Explanation } | undefined = undefined;

  /** `rule` is the standard's code, and `expected` follows that word in a message. */
  constructor(
    readonly rule: string,
    readonly expected: string,
    readonly details: Details = {},
  ) {}

  /** The parts of a finding that every schema language words alike. */
  explain(literal: string): Explanation {
    // An enumeration uses one `Invalid` for all literals. Its suggestions are costly, and documents repeat mistakes.
    if (this.last?.literal !== literal) this.last = { literal, explanation: this.describe(literal) };
    return this.last.explanation;
  }

  private describe(literal: string): Explanation {
    const { facet, allowed = [], item, reason } = this.details;
    const found = item ?? literal.trim();
    const expected = facet?.name === "enumeration" ? listOf(nearestFirst(found, allowed).map(quote)) : this.expected;
    return {
      rule: this.rule,
      label: `${item === undefined ? "" : `for the item ${quote(item)}, `}${reason ?? `expected ${expected}`}`,
      help: this.details.help ?? didYouMean(found, allowed),
      notes: facet?.span && [facetNote(facet.name, facet.span)],
    };
  }
}
