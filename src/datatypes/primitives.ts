/** The nineteen primitive types: their lexical spaces, values, order and canonical forms. */

import type { NamespaceScope } from "../parser/namespace-scope.ts";
import { Buffer } from "../platform/node.ts";
import { countCodePoints, isQName } from "../text/characters.ts";
import {
  compareDateTimes,
  type DateTime,
  type DateTimeKind,
  formatDateTime,
  instantOf,
  isDateTimeKind,
  parseDateTime,
} from "./date-time.ts";
import { Decimal } from "./decimal.ts";
import { compareDurations, type Duration, formatDuration, parseDuration } from "./duration.ts";

export interface QName {
  readonly prefix: string;
  readonly local: string;
  readonly uri: string;
}

/** Floats and doubles are numbers; every decimal, integers included, is a `Decimal`. */
export type PrimitiveValue = string | boolean | number | Decimal | DateTime | Duration | Buffer | QName;

/** What a QName's prefix is looked up in. */
export type Prefixes = Pick<NamespaceScope, "lookup">;

export interface Primitive<T extends PrimitiveValue = PrimitiveValue> {
  /** What a literal looks like, to follow "expected". */
  readonly form: string;
  /** `text` has had its white space normalized. Undefined if it is not in the lexical space. */
  parse(text: string, prefixes?: Prefixes): T | undefined;
  canonical(value: T): string;
  /** Equal for equal values, where their canonical forms may differ. */
  key?(value: T): string;
  /** For ordered types. Undefined for values that cannot be compared. */
  compare?(a: T, b: T): number | undefined;
  /** For types with length facets. Undefined where any length satisfies them. */
  length?(value: T): number | undefined;
}

const FLOATING_POINT = /^(?:[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|-?INF|NaN)$/;

/** In XML Schema, NaN equals itself and cannot be compared with anything else. */
function compareNumbers(a: number, b: number): number | undefined {
  if (a < b) return -1;
  if (a > b) return 1;
  return a === b || Object.is(a, b) ? 0 : undefined;
}

function floatingPoint(round: (value: number) => number): Primitive<number> {
  return {
    form: "a number such as 1.5, -2E3, INF or NaN",
    parse: (text) => (FLOATING_POINT.test(text) ? round(Number(text.replace("INF", "Infinity"))) : undefined),
    canonical(value) {
      if (!Number.isFinite(value)) return String(value).replace("Infinity", "INF");
      let digits = 0;
      while (round(Number(value.toExponential(digits))) !== value) digits++;
      const [mantissa, exponent] = value.toExponential(digits).split("e");
      return `${Object.is(value, -0) ? "-" : ""}${mantissa}${digits === 0 ? ".0" : ""}E${Number(exponent)}`;
    },
    key: String,
    compare: compareNumbers,
  };
}

function dateTimeKey(value: DateTime): string {
  return `${instantOf(value)}${value.timezone === undefined ? "" : "Z"}`;
}

function dateTime(kind: DateTimeKind, form: string): Primitive<DateTime> {
  return {
    form,
    parse: (text) => parseDateTime(kind, text),
    canonical: formatDateTime,
    key: dateTimeKey,
    compare: compareDateTimes,
  };
}

/**
 * XSD 1.0 orders times as it would on one date, where 24:00:00 comes last. Schemas rely on that, with a bound of
 * 24:00:00 to allow every time, or of 23:59:59 to forbid that one. In all else it is the same as 00:00:00.
 */
function time(): Primitive<DateTime> {
  const plain = dateTime("time", "a time of day, as hh:mm:ss");
  const fromMidnight = (value: DateTime): DateTime => ({ ...value, hour: value.hour % 24 });
  return {
    ...plain,
    parse(text) {
      const value = plain.parse(text);
      return value !== undefined && text.startsWith("24") ? { ...value, hour: 24 } : value;
    },
    canonical: (value) => formatDateTime(fromMidnight(value)),
    key: (value) => dateTimeKey(fromMidnight(value)),
  };
}

function qualifiedName(): Primitive<QName> {
  return {
    form: "a name, with a declared prefix if it has one",
    parse(text, prefixes) {
      const colon = text.indexOf(":");
      const prefix = text.slice(0, Math.max(colon, 0));
      const uri = prefixes?.lookup(prefix) ?? (prefix === "" ? "" : undefined);
      return uri !== undefined && isQName(text) ? { prefix, local: text.slice(colon + 1), uri } : undefined;
    },
    canonical: ({ prefix, local }) => (prefix === "" ? local : `${prefix}:${local}`),
    key: ({ uri, local }) => `{${uri}}${local}`,
    length: () => undefined,
  };
}

/** RFC 2396, once the characters that XLink escapes are allowed: escapes are whole, and a scheme is a proper one. */
function isUriReference(text: string): boolean {
  if (/%(?![0-9a-fA-F]{2})/.test(text) || text.indexOf("#") !== text.lastIndexOf("#")) return false;
  return !/^[^/?#:]*:/.test(text) || /^[a-zA-Z][a-zA-Z0-9+.-]*:[^#]/.test(text);
}

function parseBase64(text: string): Buffer | undefined {
  const digits = text.replaceAll(" ", "");
  const padding = /[AEIMQUYcgkosw048]=$|[AQgw]==$/.exec(digits.slice(-3))?.[0].length ?? 0;
  const isValid = digits.length % 4 === 0 && !/[^A-Za-z0-9+/]/.test(digits.slice(0, digits.length - padding));
  return isValid ? Buffer.from(digits, "base64") : undefined;
}

const BOOLEANS = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);

export const PRIMITIVES = {
  string: { form: "text", parse: (text) => text, canonical: String, length: countCodePoints } as Primitive<string>,
  boolean: {
    form: "true, false, 1 or 0",
    parse: (text) => BOOLEANS.get(text),
    canonical: String,
  } as Primitive<boolean>,
  decimal: {
    form: "a decimal number such as -1.25",
    parse: Decimal.parse,
    canonical: String,
    compare: (a, b) => a.compare(b),
  } as Primitive<Decimal>,
  float: floatingPoint(Math.fround),
  double: floatingPoint(Number),
  duration: {
    form: "a duration such as P1Y2M3DT4H5M6S",
    parse: parseDuration,
    canonical: (value) => formatDuration(value),
    compare: compareDurations,
  } as Primitive<Duration>,
  dateTime: dateTime("dateTime", "a real date and time, as YYYY-MM-DDThh:mm:ss"),
  time: time(),
  date: dateTime("date", "a real date, as YYYY-MM-DD"),
  gYearMonth: dateTime("gYearMonth", "a month of a year, as YYYY-MM"),
  gYear: dateTime("gYear", "a year, as YYYY"),
  gMonthDay: dateTime("gMonthDay", "a day of the year, as --MM-DD"),
  gDay: dateTime("gDay", "a day of the month, as ---DD"),
  gMonth: dateTime("gMonth", "a month, as --MM"),
  hexBinary: {
    form: "pairs of hexadecimal digits",
    parse: (text) => (text.length % 2 === 0 && !/[^0-9a-fA-F]/.test(text) ? Buffer.from(text, "hex") : undefined),
    canonical: (value) => value.toString("hex").toUpperCase(),
    length: (value) => value.length,
  } as Primitive<Buffer>,
  base64Binary: {
    form: "Base64 data",
    parse: parseBase64,
    canonical: (value) => value.toString("base64"),
    length: (value) => value.length,
  } as Primitive<Buffer>,
  anyURI: {
    form: "a URI reference",
    parse: (text) => (isUriReference(text) ? text : undefined),
    canonical: String,
    length: countCodePoints,
  } as Primitive<string>,
  QName: qualifiedName(),
  NOTATION: qualifiedName(),
};

export type PrimitiveName = keyof typeof PRIMITIVES;

/** A version of XML Schema. */
export type XsdVersion = "1.0" | "1.1";

/** XSD 1.1 adds `+INF` and the year 0000, takes any text for a URI, and orders the time 24:00:00 first. */
export function primitiveIn(version: XsdVersion, name: PrimitiveName): Primitive {
  const primitive: Primitive = PRIMITIVES[name];
  if (version === "1.0") return primitive;
  if (name === "anyURI") return { ...primitive, parse: (text) => text };
  if (name === "float" || name === "double")
    return { ...primitive, parse: (text) => primitive.parse(text === "+INF" ? "INF" : text) };
  return isDateTimeKind(name) ? { ...primitive, parse: (text) => parseDateTime(name, text, true) } : primitive;
}
