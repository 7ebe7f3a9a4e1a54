/** Recognizes the usual spellings of valid values in UTF-8 bytes, without allocating. */

import { BYTE_CLASS, Byte, Plain } from "../parser/bytes.ts";
import { Buffer } from "../platform/node.ts";
import { DEFAULT_LIMITS } from "../resources/limits.ts";
import { isNameStartChar, isSpace } from "../text/characters.ts";
import type { Decimal } from "./decimal.ts";
import type { Facets } from "./facets.ts";
import { Regex } from "./regex/regex.ts";
import type { SimpleType } from "./simple-type.ts";
import { Invalid } from "./value.ts";

const enum Kind {
  Never,
  Always,
  Enumeration,
  Nmtoken,
  NCName,
  /** Printable ASCII, with single spaces between words. */
  Words,
  Number,
  UsualForm,
  List,
  Union,
}

/** Numbers with up to this many digits keep their order as doubles. */
const EXACT_DIGITS = 15;

/** Longer literals of an enumeration, and more than this many of one length, are looked up by value. */
const LONGEST_LITERAL = 256;
const MOST_LITERALS = 32;

const [MINUS, POINT, COLON] = [0x2d, 0x2e, 0x3a];

const DATE = "[1-9][0-9]{3}-((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)";
const TIME = "([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\\.[0-9]+)?";
const ZONE = "(Z|[+\\-](0[0-9]|1[0-3]):[0-5][0-9])?";
const FLOAT = "-?[0-9]+(\\.[0-9]+)?([eE][+\\-]?[0-9]+)?";

/** Part of the lexical space of each of these built-in types. */
const USUAL_FORMS: Readonly<Record<string, string>> = {
  boolean: "true|false|0|1",
  float: FLOAT,
  double: FLOAT,
  date: DATE + ZONE,
  time: TIME + ZONE,
  dateTime: `${DATE}T${TIME}${ZONE}`,
  gYear: "[1-9][0-9]{3}",
  language: "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
  anyURI: "([a-zA-Z]+:[!$&-~]+|[!$&-9;-~]*)(#[!$&-~]*)?",
};

const forms = new Map<string, Regex>();
const checks = new WeakMap<SimpleType, QuickCheck>();

function kindOf({ primitive, builtIn, itemType, memberTypes, facets, syntax }: SimpleType): Kind {
  const { enumeration, pattern, length, minLength, maxLength } = facets;
  if (primitive === "QName" || primitive === "NOTATION") return Kind.Never;
  if (facets.assertions !== undefined || facets.explicitTimezone !== undefined) return Kind.Never;
  if (enumeration !== undefined) return itemType || memberTypes ? Kind.Never : Kind.Enumeration;
  if (itemType !== undefined) return pattern ? Kind.Never : Kind.List;
  if (memberTypes !== undefined) return pattern ? Kind.Never : Kind.Union;
  if (primitive === "decimal") return Kind.Number;
  if (Object.hasOwn(USUAL_FORMS, builtIn)) {
    const isBounded = facets.minInclusive ?? facets.minExclusive ?? facets.maxInclusive ?? facets.maxExclusive;
    return isBounded ? Kind.Never : Kind.UsualForm;
  }
  if (primitive !== undefined && primitive !== "string") return Kind.Never;
  if (syntax !== undefined) return builtIn === "NMTOKEN" ? Kind.Nmtoken : Kind.NCName;
  return pattern || length || minLength || maxLength ? Kind.Words : Kind.Always;
}

/** True means valid. False means only that `SimpleType.parse` must decide. */
export class QuickCheck {
  /** Whether every literal is valid. */
  readonly acceptsAnyText: boolean;
  private readonly kind: Kind;
  private readonly patterns: Facets["pattern"];
  private readonly shortest: number;
  private readonly longest: number;
  /** Numbers strictly between these are in range. */
  private readonly exclusiveMin: number = -Infinity;
  private readonly exclusiveMax: number = Infinity;
  private readonly totalDigits: number;
  private readonly fractionDigits: number;
  /** An enumeration's literals, by their length in bytes. */
  private readonly literals: Buffer[][] = [];
  private readonly form: Regex | undefined = undefined;
  /** For the items of a list or the members of a union. */
  private readonly parts: readonly QuickCheck[];

  static of(type: SimpleType): QuickCheck {
    const check = checks.get(type) ?? new QuickCheck(type);
    checks.set(type, check);
    return check;
  }

  private constructor(type: SimpleType) {
    const { facets, builtIn, itemType, memberTypes = [] } = type;
    this.kind = kindOf(type);
    this.acceptsAnyText = this.kind === Kind.Always;
    this.patterns = facets.pattern;
    this.shortest = (facets.length ?? facets.minLength)?.value ?? 0;
    this.longest = (facets.length ?? facets.maxLength)?.value ?? Infinity;
    this.totalDigits = Math.min(facets.totalDigits?.value ?? Infinity, EXACT_DIGITS);
    this.fractionDigits = facets.fractionDigits?.value ?? EXACT_DIGITS;
    this.parts = (itemType ? [itemType] : memberTypes).map(QuickCheck.of);
    if (this.kind === Kind.Number) {
      const bound = (name: `${"min" | "max"}${"In" | "Ex"}clusive`, absent: number): number =>
        (facets[name]?.value as Decimal | undefined)?.toNumber() ?? absent;
      // The bounds are held as exclusive. For an integer type, an inclusive one is exactly one further out.
      const slack = this.fractionDigits === 0 && type.syntax !== undefined ? 1 : 0;
      this.exclusiveMin = Math.max(bound("minInclusive", -Infinity) - slack, bound("minExclusive", -Infinity));
      this.exclusiveMax = Math.min(bound("maxInclusive", Infinity) + slack, bound("maxExclusive", Infinity));
    } else if (this.kind === Kind.UsualForm) {
      this.form = forms.get(builtIn) ?? new Regex(USUAL_FORMS[builtIn], DEFAULT_LIMITS);
      forms.set(builtIn, this.form);
    } else if (this.kind === Kind.Enumeration) {
      this.addLiterals(type);
    }
  }

  accepts(bytes: Uint8Array, start: number, end: number): boolean {
    switch (this.kind) {
      case Kind.Always:
        return true;
      case Kind.Enumeration:
        return this.isLiteral(bytes, start, end);
      case Kind.Nmtoken:
        return isAsciiNmtoken(bytes, start, end, -1) && this.meetsFacets(bytes, start, end);
      case Kind.NCName:
        return (
          isAsciiNmtoken(bytes, start, end, COLON) &&
          isNameStartChar(bytes[start]) &&
          this.meetsFacets(bytes, start, end)
        );
      case Kind.Words:
        return isAsciiWords(bytes, start, end) && this.meetsFacets(bytes, start, end);
      case Kind.Number:
        return this.isNumber(bytes, start, end) && this.meetsFacets(bytes, start, end);
      case Kind.UsualForm:
        return (this.form as Regex).matchesAscii(bytes, start, end) && this.meetsFacets(bytes, start, end);
      case Kind.List:
        return this.isList(bytes, start, end);
      case Kind.Union:
        for (const member of this.parts) if (member.accepts(bytes, start, end)) return true;
        return false;
      default:
        return false;
    }
  }

  private addLiterals(type: SimpleType): void {
    for (const literal of type.facets.enumeration?.literals ?? []) {
      const bytes = Buffer.from(literal);
      if (bytes.length > LONGEST_LITERAL) continue;
      this.literals[bytes.length] ??= [];
      const ofSameLength = this.literals[bytes.length];
      if (ofSameLength.length < MOST_LITERALS && !(type.parse(literal) instanceof Invalid)) ofSameLength.push(bytes);
    }
  }

  private isLiteral(bytes: Uint8Array, start: number, end: number): boolean {
    const length = end - start;
    const literals = length < this.literals.length ? this.literals[length] : undefined;
    for (let i = 0; literals !== undefined && i < literals.length; i++) {
      const literal = literals[i];
      let same = 0;
      while (same < length && literal[same] === bytes[start + same]) same++;
      if (same === length) return true;
    }
    return false;
  }

  /** The length and pattern facets, for ASCII that needs no normalizing. */
  private meetsFacets(bytes: Uint8Array, start: number, end: number): boolean {
    if (end - start < this.shortest || end - start > this.longest) return false;
    const { patterns } = this;
    for (let i = 0; patterns !== undefined && i < patterns.length; i++) {
      let tried = 0;
      while (!patterns[i][tried].value.matchesAscii(bytes, start, end)) {
        if (++tried === patterns[i].length) return false;
      }
    }
    return true;
  }

  private isNumber(bytes: Uint8Array, start: number, end: number): boolean {
    const first = bytes[start] === MINUS ? start + 1 : start;
    let point = -1;
    let value = 0;
    for (let at = first; at < end; at++) {
      const digit = bytes[at] - 0x30;
      if (digit >= 0 && digit <= 9) value = value * 10 + digit;
      else if (bytes[at] === POINT && point < 0 && at + 1 < end) point = at;
      else return false;
    }
    const places = point < 0 ? 0 : end - point - 1;
    if (first >= end || places > this.fractionDigits || end - first - Math.sign(places) > this.totalDigits)
      return false;
    if (places > 0) value /= 10 ** places;
    if (first > start) value = -value;
    return value > this.exclusiveMin && value < this.exclusiveMax;
  }

  private isList(bytes: Uint8Array, start: number, end: number): boolean {
    let items = 0;
    for (let from = start, at = start; at <= end; at++) {
      if (at < end && !isSpace(bytes[at])) continue;
      if (at === from || !this.parts[0].accepts(bytes, from, at)) return false;
      items++;
      from = at + 1;
    }
    return items >= this.shortest && items <= this.longest;
  }
}

function isAsciiNmtoken(bytes: Uint8Array, start: number, end: number, except: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= 0x80 || (BYTE_CLASS[byte] & Plain.InName) === 0 || byte === except) return false;
  }
  return start < end;
}

function isAsciiWords(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte > Byte.Space && byte < 0x80) continue;
    if (byte !== Byte.Space || at === start || at === end - 1 || bytes[at - 1] === Byte.Space) return false;
  }
  return true;
}
