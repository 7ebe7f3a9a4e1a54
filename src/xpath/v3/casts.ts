/** Casting (Functions and Operators, 19), and values as text. */
import { builtInType } from "../../datatypes/built-in-types.ts";
import { asKind, type DateTime, type DateTimeKind, parseDateTime } from "../../datatypes/date-time.ts";
import { Decimal } from "../../datatypes/decimal.ts";
import { type Duration, formatDuration } from "../../datatypes/duration.ts";
import { PRIMITIVES, type Prefixes, type Primitive, type PrimitiveName } from "../../datatypes/primitives.ts";
import type { SimpleType } from "../../datatypes/simple-type.ts";
import { type Atom, Invalid } from "../../datatypes/value.ts";
import { count, quote } from "../../diagnostics/wording.ts";
import { collapseSpace, isQName, splitOnSpace } from "../../text/characters.ts";
import { TreeNode } from "../../tree/node.ts";
import {
  ArrayItem,
  type Atomic,
  atomize,
  EMPTY,
  fail,
  family,
  familyOf,
  float,
  type Item,
  isAtomic,
  isList,
  isUntyped,
  itemsOf,
  MapItem,
  type Numeric,
  numberIn,
  type Sequence,
  Typed,
  textOf,
  toDecimal,
  toDouble,
  typeOf,
  untyped,
  XPathError,
} from "./items.ts";

export const NODE_KINDS = [
  "document-node",
  "element",
  "attribute",
  "text",
  "comment",
  "processing-instruction",
  "namespace-node",
];

export const LIST_TYPES = new Map([
  ["NMTOKENS", "NMTOKEN"],
  ["IDREFS", "IDREF"],
  ["ENTITIES", "ENTITY"],
]);

const DATE_KINDS = new Set(["dateTime", "date", "time", "gYearMonth", "gYear", "gMonthDay", "gDay", "gMonth"]);

function floatingText(value: number, type: "float" | "double"): string {
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  const isPlain = Math.abs(value) >= (type === "float" ? Math.fround(1e-6) : 1e-6) && Math.abs(value) < 1e6;
  if (isPlain && type === "double") return String(value);
  const canonical = PRIMITIVES[type].canonical(value);
  return isPlain ? String(Number(canonical)) : canonical;
}

/** `fn:string` */
export function stringOf(item: Item): string {
  if (typeof item === "string") return item;
  if (item instanceof TreeNode) return item.value;
  if (!isAtomic(item)) return fail("FOTY0014", `${describe(item)} has no string value`);
  if (typeof item === "number") return floatingText(item, "double");
  if (!(item instanceof Typed)) return String(item);
  const { type, value } = item;
  if (typeof value === "number") return floatingText(value, "float");
  if (typeof value !== "object") return String(value);
  if (type === "yearMonthDuration") return formatDuration(value as Duration, "P0M");
  return (PRIMITIVES[item.family as PrimitiveName] as Primitive).canonical(value);
}

/** A value with its type, for a message. */
export function describe(value: Sequence): string {
  if (isList(value)) {
    if (value.length === 1) return describe(value[0]);
    return value.length === 0 ? "an empty sequence" : `a sequence of ${count(value.length, "item")}`;
  }
  if (value instanceof TreeNode) return `the node ${NODE_KINDS[value.kind]}(${value.name?.qualified ?? ""})`;
  if (isAtomic(value)) return `the xs:${typeOf(value)} ${quote(stringOf(value))}`;
  return value instanceof MapItem ? "a map" : value instanceof ArrayItem ? "an array" : "a function";
}

/** The one atomic value of an operand, if it has any. */
export function atomOf(value: Sequence): Atomic | undefined {
  if (!isList(value) && isAtomic(value)) return value;
  const atoms = atomize(value);
  return atoms.length > 1 ? fail("XPTY0004", `expected at most one value, and found ${describe(atoms)}`) : atoms[0];
}

/** The effective boolean value (2.4.3). */
export function truthOf(value: Sequence): boolean {
  if (typeof value === "boolean") return value;
  const items = itemsOf(value);
  const first = items[0];
  if (first === undefined || first instanceof TreeNode) return first !== undefined;
  if (items.length === 1 && isAtomic(first)) {
    const plain = textOf(first) ?? numberIn(first) ?? first;
    if (typeof plain !== "object") return Boolean(plain);
    if (plain instanceof Decimal) return plain.sign !== 0;
  }
  return fail("FORG0006", `${describe(value)} is neither true nor false`);
}

function invalid(text: string, type: string, expected?: string): never {
  return fail("FORG0001", `${quote(text)} is not a valid xs:${type}${expected ? `: expected ${expected}` : ""}`);
}

/** A date or time, if its year is one that the datatypes hold. */
export function dated(value: DateTime, type: string = value.kind): Typed<DateTime> {
  return Math.abs(value.year) < 1e9
    ? new Typed(type, value)
    : fail("FODT0001", `the year ${value.year} is out of range`);
}

export function duration(type: string, months: bigint, seconds: Decimal): Typed<Duration> {
  const isInRange = (amount: bigint): boolean => BigInt.asIntN(64, amount) === amount;
  if (!isInRange(months) || !isInRange(seconds.toBigInt() / 86_400n)) fail("FODT0002", "the duration is too long");
  return new Typed(type, { months, seconds }, "duration");
}

function fromText(text: string, type: string, prefixes: Prefixes | undefined): Atomic {
  const amount = type === "decimal" ? Decimal.parse(text) : undefined;
  if (amount !== undefined) return amount;
  const target = familyOf(type);
  if (target === "anyURI") return new Typed(type, collapseSpace(text));
  if (DATE_KINDS.has(target)) {
    const value = parseDateTime(target as DateTimeKind, collapseSpace(text), true);
    if (value === undefined && parseDateTime(target as DateTimeKind, text.replace(/^-?[1-9]\d{15,}/, "2000")))
      fail("FODT0001", `the year of ${quote(text)} is out of range`);
    if (value === undefined) return invalid(text, type, PRIMITIVES[target as PrimitiveName].form);
    return type === "dateTimeStamp" && value.timezone === undefined
      ? invalid(text, type, "a timezone")
      : dated(value, type);
  }
  const literal = target === "double" || target === "float" ? text.replace(/^\s*\+INF/, "INF") : text;
  const parsed = (builtInType(target === "duration" ? target : type) as SimpleType).parse(literal, prefixes);
  if (parsed instanceof Invalid) {
    if (target === "QName" && isQName(collapseSpace(text)))
      fail("FONS0004", `the prefix of ${quote(text)} is not bound to a namespace`);
    return invalid(text, type, parsed.expected);
  }
  const { value } = parsed as Atom;
  if (target === "integer")
    return type === target ? (value as Decimal).unscaled : new Typed(type, (value as Decimal).unscaled);
  if (typeof value === "boolean" || value instanceof Decimal || type === "double") return value as Atomic;
  if (target !== "duration") return new Typed(type, value);
  if (type === "yearMonthDuration" ? /[DT]/.test(text) : type === "dayTimeDuration" && /^[^T]*[YM]/.test(text))
    invalid(text, type);
  return duration(type, (value as Duration).months, (value as Duration).seconds);
}

function fromNumber(number: Numeric, source: Atomic, type: string): Atomic | undefined {
  if (type === "double") return toDouble(number);
  if (type === "float") return float(toDouble(number));
  if (type === "boolean") return truthOf(number);
  if (type !== "decimal" && familyOf(type) !== "integer") return undefined;
  if (typeof number === "number" && !Number.isFinite(number))
    fail("FOCA0002", `${describe(source)} cannot be an xs:${type}`);
  if (type === "decimal") return toDecimal(family(source) === "float" ? Number(stringOf(source)) : number);
  const integer = typeof number === "number" ? BigInt(Math.trunc(number)) : toDecimal(number).toBigInt();
  return type === "integer" ? integer : fromText(String(integer), type, undefined);
}

function fromStructure({ family: source, value }: Typed, type: string): Atomic | undefined {
  const target = familyOf(type);
  if (source === "duration" && target === source) {
    const { months, seconds } = value as Duration;
    return duration(
      type,
      type === "dayTimeDuration" ? 0n : months,
      type === "yearMonthDuration" ? Decimal.ZERO : seconds,
    );
  }
  if (source.endsWith("Binary") && target.endsWith("Binary")) return new Typed(type, value);
  if (!DATE_KINDS.has(target) || !(source === "dateTime" || (source === "date" && target !== "time"))) return undefined;
  if (type === "dateTimeStamp" && (value as DateTime).timezone === undefined)
    fail("FORG0001", "an xs:dateTimeStamp needs a timezone");
  return new Typed(type, asKind(value as DateTime, target as DateTimeKind));
}

export function cast(value: Atomic, type: string, prefixes?: Prefixes): Atomic {
  if (typeOf(value) === type) return value;
  if (type === "string") return stringOf(value);
  if (type === "untypedAtomic") return untyped(stringOf(value));
  if (type === "numeric") return numberIn(value) === undefined ? cast(value, "double") : value;
  if (type === "error") return invalid(stringOf(value), type);
  if (isUntyped(value) || family(value) === "string" || familyOf(type) === "string")
    return fromText(stringOf(value), type, prefixes);
  const number = typeof value === "boolean" ? BigInt(value) : numberIn(value);
  const result = number === undefined ? fromStructure(value as Typed, type) : fromNumber(number, value, type);
  return result ?? fail("XPTY0004", `${describe(value)} cannot be cast to xs:${type}`);
}

/** 3.14.2 */
export function castSequence(type: string, allowsEmpty: boolean, prefixes: Prefixes, value: Sequence): Sequence {
  const atom = atomOf(value);
  if (atom === undefined)
    return allowsEmpty ? EMPTY : fail("XPTY0004", `an empty sequence cannot be cast to xs:${type}`);
  const itemType = LIST_TYPES.get(type);
  if (itemType === undefined) return cast(atom, type, prefixes);
  const text = textOf(atom) ?? fail("XPTY0004", `${describe(atom)} cannot be cast to xs:${type}`);
  const tokens = splitOnSpace(text);
  return tokens.length === 0 ? invalid(text, type) : tokens.map((token) => cast(token, itemType));
}

/** Undefined if `compute` raises a dynamic error. */
export function unlessError<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof XPathError) return undefined;
    throw error;
  }
}

export function isCastable(type: string, allowsEmpty: boolean, prefixes: Prefixes, value: Sequence): boolean {
  const atoms = atomize(value);
  return unlessError(() => castSequence(type, allowsEmpty, prefixes, atoms)) !== undefined;
}
