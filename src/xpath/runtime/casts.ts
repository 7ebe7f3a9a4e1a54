/** Casting (Functions and Operators, 19). */
import { builtInType } from "../../datatypes/built-in-types.ts";
import { asKind, type DateTime, type DateTimeKind, parseDateTime } from "../../datatypes/date-time.ts";
import { Decimal } from "../../datatypes/decimal.ts";
import type { Duration } from "../../datatypes/duration.ts";
import { PRIMITIVES, type Prefixes, type PrimitiveName } from "../../datatypes/primitives.ts";
import type { SimpleType } from "../../datatypes/simple-type.ts";
import { type Atom, Invalid } from "../../datatypes/value.ts";
import { quote } from "../../diagnostics/wording.ts";
import { collapseSpace, isQName, splitOnSpace, trimSpace } from "../../text/characters.ts";
import { LIST_TYPES, primitiveOf } from "../types/atomic-types.ts";
import {
  type Atomic,
  anyUri,
  double,
  float,
  integer,
  isNumeric,
  isUntyped,
  numberIn,
  primitiveTypeOf,
  TypedValue,
  textOf,
  toDecimal,
  toDouble,
  typeOf,
  untyped,
} from "./atomic-values.ts";
import { atomize, effectiveBoolean } from "./atomization.ts";
import { describe, stringOf } from "./describe.ts";
import { fail, unlessError } from "./errors.ts";
import type { Sequence } from "./sequences.ts";

const DATE_KINDS = new Set(["dateTime", "date", "time", "gYearMonth", "gYear", "gMonthDay", "gDay", "gMonth"]);
const FINITE_DOUBLE = /^[ \t\r\n]*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[ \t\r\n]*$/;
const SAFE_INTEGER = /^-?\d{1,15}$/;
const INFINITIES = new Map([
  ["INF", Number.POSITIVE_INFINITY],
  ["+INF", Number.POSITIVE_INFINITY],
  ["-INF", Number.NEGATIVE_INFINITY],
]);

function invalid(text: string, type: string, expected?: string): never {
  return fail("FORG0001", `${quote(text)} is not a valid xs:${type}${expected ? `: expected ${expected}` : ""}`);
}

/** A date or time, if its year is one that the datatypes hold. */
export function dateTimeValue(value: DateTime, type: string = value.kind): TypedValue<DateTime> {
  if (Math.abs(value.year) >= 1e9) fail("FODT0001", `the year ${value.year} is out of range`);
  return new TypedValue(type, value, value.kind);
}

export function durationValue(type: string, months: bigint, seconds: Decimal): TypedValue<Duration> {
  const isInRange = (amount: bigint): boolean => BigInt.asIntN(64, amount) === amount;
  if (!isInRange(months) || !isInRange(seconds.toBigInt() / 86_400n)) fail("FODT0002", "the duration is too long");
  return new TypedValue(type, { months, seconds }, "duration");
}

/** NaN for text that is not a number, as `fn:number` has it. */
export function textToNumber(text: string): number {
  return FINITE_DOUBLE.test(text) ? Number(text) : (INFINITIES.get(trimSpace(text)) ?? Number.NaN);
}

export function textToDouble(text: string): number {
  const number = textToNumber(text);
  if (Number.isNaN(number) && trimSpace(text) !== "NaN") invalid(text, "double", PRIMITIVES.double.form);
  return number;
}

/** `fn:number` of any atomic value. */
export function toNumber(value: Atomic | undefined): number {
  if (value === undefined) return Number.NaN;
  if (typeof value === "boolean" || isNumeric(value)) return toDouble(value);
  return isUntyped(value) || primitiveTypeOf(value) === "string" ? textToNumber(stringOf(value)) : Number.NaN;
}

function textToDateTime(text: string, type: string, kind: DateTimeKind): Atomic {
  const value = parseDateTime(kind, collapseSpace(text), true);
  if (value === undefined) {
    const withSmallerYear = parseDateTime(kind, text.replace(/^-?[1-9]\d{15,}/, "2000"));
    if (withSmallerYear !== undefined) fail("FODT0001", `the year of ${quote(text)} is out of range`);
    return invalid(text, type, PRIMITIVES[kind as PrimitiveName].form);
  }
  if (type === "dateTimeStamp" && value.timezone === undefined) invalid(text, type, "a timezone");
  return dateTimeValue(value, type);
}

/** Has the datatypes of XML Schema check the text. */
function parseAs(text: string, type: string, prefixes?: Prefixes, reported = type): Atom["value"] {
  const parsed = (builtInType(type) as SimpleType).parse(text, prefixes);
  if (!(parsed instanceof Invalid)) return (parsed as Atom).value;
  if (type === "QName" && isQName(collapseSpace(text)))
    fail("FONS0004", `the prefix of ${quote(text)} is not bound to a namespace`);
  return invalid(text, reported, parsed.expected);
}

function textToDuration(text: string, type: string): Atomic {
  const { months, seconds } = parseAs(text, "duration", undefined, type) as Duration;
  if (type === "yearMonthDuration" && /[DT]/.test(text)) invalid(text, type);
  if (type === "dayTimeDuration" && /^[^T]*[YM]/.test(text)) invalid(text, type);
  return durationValue(type, months, seconds);
}

function fromText(text: string, type: string, prefixes: Prefixes | undefined): Atomic {
  if (type === "integer" && SAFE_INTEGER.test(text)) return Number(text) + 0;
  const primitive = primitiveOf(type);
  switch (primitive) {
    case "double":
      return double(textToDouble(text));
    case "float":
      return float(parseAs(text.replace(/^\s*\+INF/, "INF"), type) as number);
    case "decimal":
      return Decimal.parse(text) ?? (parseAs(text, type) as Decimal);
    case "integer": {
      const { unscaled } = parseAs(text, type) as Decimal;
      return type === "integer" ? integer(unscaled) : new TypedValue(type, unscaled);
    }
    case "boolean":
      return text === "true" || (text !== "false" && (parseAs(text, type) as boolean));
    case "anyURI":
      return anyUri(collapseSpace(text));
    case "duration":
      return textToDuration(text, type);
    default:
      if (DATE_KINDS.has(primitive)) return textToDateTime(text, type, primitive as DateTimeKind);
      return new TypedValue(type, parseAs(text, type, prefixes) as TypedValue["value"]);
  }
}

function fromNumber(source: Atomic, type: string): Atomic | undefined {
  if (type === "double") return double(toDouble(source));
  if (type === "float") return float(toDouble(source));
  if (type === "boolean") return effectiveBoolean(source);
  if (type !== "decimal" && primitiveOf(type) !== "integer") return undefined;
  const number = numberIn(source) ?? 0n;
  if (typeof number === "number" && !Number.isFinite(number))
    fail("FOCA0002", `${describe(source)} cannot be an xs:${type}`);
  // A float stands for the shortest decimal that identifies it, and not for all the digits of the double that holds it.
  if (type === "decimal") return toDecimal(typeOf(source) === "float" ? Number(stringOf(source)) : number);
  const whole = typeof number === "number" ? BigInt(Math.trunc(number)) : toDecimal(number).toBigInt();
  return type === "integer" ? integer(whole) : fromText(String(whole), type, undefined);
}

/** Casts between durations, between binary types, and between dates and times. */
function fromStructure({ primitive: source, value }: TypedValue, type: string): Atomic | undefined {
  const target = primitiveOf(type);
  if (source === "duration" && target === source) {
    const { months, seconds } = value as Duration;
    if (type === "dayTimeDuration") return durationValue(type, 0n, seconds);
    return durationValue(type, months, type === "yearMonthDuration" ? Decimal.ZERO : seconds);
  }
  if (source.endsWith("Binary") && target.endsWith("Binary")) return new TypedValue(type, value);
  const hasTheParts = source === "dateTime" || (source === "date" && target !== "time");
  if (!hasTheParts || !DATE_KINDS.has(target)) return undefined;
  if (type === "dateTimeStamp" && (value as DateTime).timezone === undefined)
    fail("FORG0001", "an xs:dateTimeStamp needs a timezone");
  return new TypedValue(type, asKind(value as DateTime, target as DateTimeKind));
}

/** `prefixes` are for a cast from text to xs:QName. */
export function cast(value: Atomic, type: string, prefixes?: Prefixes): Atomic {
  if (typeOf(value) === type) return value;
  if (type === "string") return stringOf(value);
  if (type === "untypedAtomic") return untyped(stringOf(value));
  if (type === "numeric") return isNumeric(value) ? value : cast(value, "double");
  if (type === "error") return invalid(stringOf(value), type);
  if (isUntyped(value) || primitiveTypeOf(value) === "string" || primitiveOf(type) === "string")
    return fromText(stringOf(value), type, prefixes);
  let result: Atomic | undefined;
  if (typeof value === "boolean") result = fromNumber(Number(value), type);
  else result = isNumeric(value) ? fromNumber(value, type) : fromStructure(value as TypedValue, type);
  return result ?? fail("XPTY0004", `${describe(value)} cannot be cast to xs:${type}`);
}

/** A cast expression, whose type may also be a list type. */
export function castToSimpleType(value: Atomic | undefined, type: string, prefixes: Prefixes): Sequence {
  if (value === undefined) return undefined;
  const itemType = LIST_TYPES.get(type);
  if (itemType === undefined) return cast(value, type, prefixes);
  const text = textOf(value) ?? fail("XPTY0004", `${describe(value)} cannot be cast to xs:${type}`);
  const tokens = splitOnSpace(text);
  return tokens.length === 0 ? invalid(text, type) : tokens.map((token) => cast(token, itemType));
}

export function isCastable(value: Sequence, type: string, allowsEmpty: boolean, prefixes: Prefixes): boolean {
  const atoms = atomize(value);
  if (atoms.length !== 1) return atoms.length === 0 && allowsEmpty;
  return unlessError(() => castToSimpleType(atoms[0], type, prefixes)) !== undefined;
}
