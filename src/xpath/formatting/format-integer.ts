/** Integers by a format token (Functions and Operators, 4.6), in English. */
import { quote } from "../../diagnostics/wording.ts";
import { fail } from "../runtime/errors.ts";
import { formatOne, groupsOf, isDigit, localDigits, type Separators, zeroFor } from "./numerals.ts";
import { otherNumeral } from "./other-numerals.ts";

const UNITS =
  "Zero One Two Three Four Five Six Seven Eight Nine Ten Eleven Twelve Thirteen Fourteen Fifteen Sixteen Seventeen Eighteen Nineteen".split(
    " ",
  );
const TENS = "Twenty Thirty Forty Fifty Sixty Seventy Eighty Ninety".split(" ");
const SCALES = [
  [1e12, "Trillion"],
  [1e9, "Billion"],
  [1e6, "Million"],
  [1e3, "Thousand"],
  [100, "Hundred"],
] as const;
const ORDINALS: Readonly<Record<string, string>> = {
  One: "First",
  Two: "Second",
  Three: "Third",
  Five: "Fifth",
  Eight: "Eighth",
  Nine: "Ninth",
  Twelve: "Twelfth",
};

function words(number: number): string {
  const scale = SCALES.find(([size]) => number >= size);
  if (scale === undefined)
    return number < 20
      ? UNITS[number]
      : TENS[Math.floor(number / 10) - 2] + (number % 10 ? `-${UNITS[number % 10]}` : "");
  const rest = number % scale[0];
  return `${words(Math.floor(number / scale[0]))} ${scale[1]}${rest === 0 ? "" : `${rest < 100 ? " and" : ""} ${words(rest)}`}`;
}

export interface DigitPattern {
  readonly zero: number;
  readonly mandatory: number;
  readonly places: number;
  /** By the number of digits to their right. */
  readonly separators: ReadonlyMap<number, string>;
}

/** Undefined for a token with no digits. */
export function digitPattern(token: string, rule: string): DigitPattern | undefined {
  const characters = Array.from(token);
  const digits = characters.filter(isDigit);
  if (digits.length === 0) return undefined;
  const zero = zeroFor(digits[0]);
  const isMalformed = /[\p{L}\p{Nl}\p{No}]|\p{Nd}.*#|(^|[^#\p{Nd}])([^#\p{Nd}]|$)/u.test(token);
  if (isMalformed || digits.some((digit) => zeroFor(digit) !== zero))
    fail(rule, `${quote(token)} is not a pattern of digits`);
  const separators = new Map<number, string>();
  let places = 0;
  for (const character of characters.reverse()) {
    if (character === "#" || isDigit(character)) places++;
    else separators.set(places, character);
  }
  return { zero, mandatory: digits.length, places, separators };
}

/** Separators that are regular go on repeating to the left. */
export function separatorsOf({ places, separators }: Pick<DigitPattern, "places" | "separators">): Separators {
  const [[size, mark] = [0, ""]] = separators;
  const isRegular =
    size > 0 &&
    separators.size >= Math.floor((places - 1) / size) &&
    [...separators].every(([at, other], i) => at === size * (i + 1) && other === mark);
  return isRegular ? groupsOf(size, mark) : (following) => separators.get(following);
}

export function grouped(digits: string, pattern: DigitPattern): string {
  return localDigits(digits, pattern.zero, separatorsOf(pattern));
}

/** `width` is the least number of digits. */
export function formatByToken(value: bigint, token: string, isOrdinal: boolean, rule: string, width = 0): string {
  if (value < 0n) return `-${formatByToken(-value, token, isOrdinal, rule, width)}`;
  const pattern = digitPattern(token, rule);
  if (pattern !== undefined) {
    const suffix = isOrdinal
      ? ((value / 10n) % 10n !== 1n && ["th", "st", "nd", "rd"][Number(value % 10n)]) || "th"
      : "";
    return grouped(String(value).padStart(Math.max(pattern.mandatory, width), "0"), pattern) + suffix;
  }
  if (value >= 10n ** 15n) return formatByToken(value, "1", isOrdinal, rule);
  if (!/^(w|W|Ww)$/.test(token)) {
    const text = token === "" ? "" : (otherNumeral(Number(value), token) ?? formatOne(Number(value), token, {}));
    return /^\d*$/.test(text) ? formatByToken(value, "1", isOrdinal, rule, width) : text;
  }
  const cardinal = words(Number(value));
  const text = isOrdinal
    ? cardinal.replace(/\w+$/, (last) => ORDINALS[last] ?? `${last.replace(/y$/, "ie")}th`)
    : cardinal;
  if (token === "w") return text.toLowerCase();
  return token === "W" ? text.toUpperCase() : text;
}

export function formatInteger(value: bigint | undefined, picture: string): string {
  const at = picture.lastIndexOf(";");
  const [token, modifier] = at < 0 ? [picture, ""] : [picture.slice(0, at), picture.slice(at + 1)];
  if (token === "" || !/^([co](\(.+\))?)?[at]?$/.test(modifier))
    fail("FODF1310", `${quote(picture)} is not a picture of an integer`);
  return value === undefined ? "" : formatByToken(value, token, modifier.startsWith("o"), "FODF1310");
}
