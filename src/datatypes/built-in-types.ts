/** The built-in types of XML Schema, each made when it is first asked for. */
import { isName, isNCName, isNmtoken } from "../text/characters.ts";
import { Decimal } from "./decimal.ts";
import type { Facet, Facets, WhiteSpace } from "./facets.ts";
import { PRIMITIVES, type PrimitiveName, primitiveIn, type XsdVersion } from "./primitives.ts";
import { type Derivation, SimpleType } from "./simple-type.ts";

export const ANY_SIMPLE_TYPE = new SimpleType(undefined, { name: "xs:anySimpleType", builtIn: "anySimpleType" });

/** These two are XSD 1.1's. No literal is valid for the second. */
export const ANY_ATOMIC_TYPE = new SimpleType(ANY_SIMPLE_TYPE, { name: "xs:anyAtomicType", builtIn: "anyAtomicType" });
export const ERROR_TYPE = new SimpleType(ANY_SIMPLE_TYPE, { name: "xs:error", builtIn: "error", memberTypes: [] });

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

function nonEmptyList(item: string, version: XsdVersion): Derivation {
  return {
    itemType: builtInType(item, version),
    facets: { ...whiteSpace("collapse"), minLength: { value: 1, literal: "1" } },
  };
}

function isLanguage(text: string): boolean {
  return text.split("-").every((part, i) => (i === 0 ? /^[a-zA-Z]{1,8}$/ : /^[a-zA-Z0-9]{1,8}$/).test(part));
}

/** Each derived type's base, and what it adds. */
type DerivedTypes = Readonly<Record<string, readonly [base: string, derive?: (version: XsdVersion) => Derivation]>>;

const DERIVED_IN_1_0: DerivedTypes = {
  normalizedString: ["string", () => ({ facets: whiteSpace("replace") })],
  token: ["normalizedString", () => ({ facets: whiteSpace("collapse") })],
  language: ["token", () => ({ syntax: { form: "a language tag such as en-GB", test: isLanguage } })],
  NMTOKEN: ["token", () => ({ syntax: { form: "a name token", test: isNmtoken } })],
  Name: ["token", () => ({ syntax: { form: "a name", test: isName } })],
  NCName: ["Name", () => ({ syntax: { form: "a name without a colon", test: isNCName } })],
  ID: ["NCName"],
  IDREF: ["NCName"],
  ENTITY: ["NCName"],
  NMTOKENS: ["anySimpleType", (version) => nonEmptyList("NMTOKEN", version)],
  IDREFS: ["anySimpleType", (version) => nonEmptyList("IDREF", version)],
  ENTITIES: ["anySimpleType", (version) => nonEmptyList("ENTITY", version)],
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

const DERIVED_IN_1_1: DerivedTypes = {
  ...DERIVED_IN_1_0,
  dateTimeStamp: [
    "dateTime",
    () => ({ facets: { explicitTimezone: { value: "required", literal: "required", fixed: true } } }),
  ],
  dayTimeDuration: [
    "duration",
    () => ({
      syntax: { form: "a duration without years or months, such as P3DT4H", test: (text) => !/^[^T]*[YM]/.test(text) },
    }),
  ],
  yearMonthDuration: [
    "duration",
    () => ({ syntax: { form: "a duration of years and months, such as P1Y2M", test: (text) => !/[DT]/.test(text) } }),
  ],
};

const DERIVED = { "1.0": DERIVED_IN_1_0, "1.1": DERIVED_IN_1_1 };
const SPECIAL = { "1.0": [ANY_SIMPLE_TYPE], "1.1": [ANY_SIMPLE_TYPE, ANY_ATOMIC_TYPE, ERROR_TYPE] };

/** Each version has types of its own, since their lexical spaces differ. */
const made = { "1.0": new Map<string, SimpleType>(), "1.1": new Map<string, SimpleType>() };

function make(local: string, version: XsdVersion): SimpleType | undefined {
  const names = { name: `xs:${local}`, builtIn: local };
  if (Object.hasOwn(PRIMITIVES, local)) {
    const primitive = local as PrimitiveName;
    const facets = whiteSpace(local === "string" ? "preserve" : "collapse");
    const base = version === "1.0" ? ANY_SIMPLE_TYPE : ANY_ATOMIC_TYPE;
    return new SimpleType(base, { ...names, primitive, lexicalMapping: primitiveIn(version, primitive), facets });
  }
  if (!Object.hasOwn(DERIVED[version], local)) return SPECIAL[version].find(({ builtIn }) => builtIn === local);
  const [baseName, derive] = DERIVED[version][local];
  const base = builtInType(baseName, version);
  const derivation = derive?.(version);
  return new SimpleType(base, { ...names, ...derivation, facets: { ...base?.facets, ...derivation?.facets } });
}

/** By its local name in the XML Schema namespace. */
export function builtInType(local: string, version: XsdVersion = "1.0"): SimpleType | undefined {
  const type = made[version].get(local) ?? make(local, version);
  if (type !== undefined) made[version].set(local, type);
  return type;
}

export function builtInTypeNames(version: XsdVersion = "1.0"): string[] {
  const special = SPECIAL[version].map(({ builtIn }) => builtIn);
  return [...special, ...Object.keys(PRIMITIVES), ...Object.keys(DERIVED[version])];
}

export function listType(itemType: SimpleType, name?: string): SimpleType {
  return new SimpleType(ANY_SIMPLE_TYPE, { name, itemType, facets: whiteSpace("collapse") });
}

export function unionType(memberTypes: readonly SimpleType[], name?: string): SimpleType {
  return new SimpleType(ANY_SIMPLE_TYPE, { name, memberTypes });
}
