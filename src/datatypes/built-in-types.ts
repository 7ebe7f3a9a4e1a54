/** The built-in types of XML Schema 1.0, each made when it is first asked for. */
import { isName, isNCName, isNmtoken } from "../text/characters.ts";
import { Decimal } from "./decimal.ts";
import type { Facet, Facets, WhiteSpace } from "./facets.ts";
import { PRIMITIVES, type PrimitiveName } from "./primitives.ts";
import { type Derivation, SimpleType } from "./simple-type.ts";

export const ANY_SIMPLE_TYPE = new SimpleType(undefined, { name: "xs:anySimpleType", builtIn: "anySimpleType" });

function whiteSpace(value: WhiteSpace): Facets {
  return { whiteSpace: { value, literal: value } };
}

function range(min: bigint | undefined, max?: bigint): Derivation {
  const bound = (value: bigint): Facet<Decimal> => ({ value: Decimal.of(value), literal: String(value) });
  return {
    facets: {
      ...(min !== undefined && { minInclusive: bound(min) }),
      ...(max !== undefined && { maxInclusive: bound(max) }),
    },
  };
}

function signed(bits: bigint): Derivation {
  return range(-(1n << (bits - 1n)), (1n << (bits - 1n)) - 1n);
}

function unsigned(bits: bigint): Derivation {
  return range(0n, (1n << bits) - 1n);
}

function nonEmptyList(item: string): Derivation {
  return { itemType: builtInType(item), facets: { ...whiteSpace("collapse"), minLength: { value: 1, literal: "1" } } };
}

function isLanguage(text: string): boolean {
  return text.split("-").every((part, i) => (i === 0 ? /^[a-zA-Z]{1,8}$/ : /^[a-zA-Z0-9]{1,8}$/).test(part));
}

/** 3.3: each derived type's base, and what it adds. */
const DERIVED: Readonly<Record<string, readonly [base: string, derive?: () => Derivation]>> = {
  normalizedString: ["string", () => ({ facets: whiteSpace("replace") })],
  token: ["normalizedString", () => ({ facets: whiteSpace("collapse") })],
  language: ["token", () => ({ syntax: { form: "a language tag such as en-GB", test: isLanguage } })],
  NMTOKEN: ["token", () => ({ syntax: { form: "a name token", test: isNmtoken } })],
  Name: ["token", () => ({ syntax: { form: "a name", test: isName } })],
  NCName: ["Name", () => ({ syntax: { form: "a name without a colon", test: isNCName } })],
  ID: ["NCName"],
  IDREF: ["NCName"],
  ENTITY: ["NCName"],
  NMTOKENS: ["anySimpleType", () => nonEmptyList("NMTOKEN")],
  IDREFS: ["anySimpleType", () => nonEmptyList("IDREF")],
  ENTITIES: ["anySimpleType", () => nonEmptyList("ENTITY")],
  integer: [
    "decimal",
    () => ({
      syntax: { form: "an integer", test: (text) => !text.includes(".") },
      facets: { fractionDigits: { value: 0, literal: "0", fixed: true } },
    }),
  ],
  nonPositiveInteger: ["integer", () => range(undefined, 0n)],
  negativeInteger: ["nonPositiveInteger", () => range(undefined, -1n)],
  long: ["integer", () => signed(64n)],
  int: ["long", () => signed(32n)],
  short: ["int", () => signed(16n)],
  byte: ["short", () => signed(8n)],
  nonNegativeInteger: ["integer", () => range(0n)],
  positiveInteger: ["nonNegativeInteger", () => range(1n)],
  unsignedLong: ["nonNegativeInteger", () => unsigned(64n)],
  unsignedInt: ["unsignedLong", () => unsigned(32n)],
  unsignedShort: ["unsignedInt", () => unsigned(16n)],
  unsignedByte: ["unsignedShort", () => unsigned(8n)],
};

const made = new Map([["anySimpleType", ANY_SIMPLE_TYPE]]);

function make(local: string): SimpleType | undefined {
  const names = { name: `xs:${local}`, builtIn: local };
  if (Object.hasOwn(PRIMITIVES, local)) {
    const facets = whiteSpace(local === "string" ? "preserve" : "collapse");
    return new SimpleType(ANY_SIMPLE_TYPE, { ...names, primitive: local as PrimitiveName, facets });
  }
  if (!Object.hasOwn(DERIVED, local)) return undefined;
  const base = builtInType(DERIVED[local][0]);
  const derivation = DERIVED[local][1]?.();
  return new SimpleType(base, { ...names, ...derivation, facets: { ...base?.facets, ...derivation?.facets } });
}

/** By its local name in the XML Schema namespace. */
export function builtInType(local: string): SimpleType | undefined {
  const type = made.get(local) ?? make(local);
  if (type !== undefined) made.set(local, type);
  return type;
}

export function builtInTypeNames(): string[] {
  return ["anySimpleType", ...Object.keys(PRIMITIVES), ...Object.keys(DERIVED)];
}

export function listType(itemType: SimpleType, name?: string): SimpleType {
  return new SimpleType(ANY_SIMPLE_TYPE, { name, itemType, facets: whiteSpace("collapse") });
}

export function unionType(memberTypes: readonly SimpleType[], name?: string): SimpleType {
  return new SimpleType(ANY_SIMPLE_TYPE, { name, memberTypes });
}
