/** `fn:format-number` (Functions and Operators, 4.7). Its pictures differ from those of XSLT 1.0, and it is exact. */

import type { Decimal } from "../../datatypes/decimal.ts";
import { quote } from "../../diagnostics/wording.ts";
import { multiply } from "../runtime/arithmetic.ts";
import { type Atomic, isNotANumber, numberIn, toDouble } from "../runtime/atomic-values.ts";
import { cast } from "../runtime/casts.ts";
import { fail } from "../runtime/errors.ts";
import { DEFAULT_DECIMAL_FORMAT, type DecimalFormat } from "./decimal-format.ts";
import { writeDecimal } from "./decimal-notation.ts";
import { separatorsOf } from "./format-integer.ts";
import { localDigits } from "./numerals.ts";

/** The parts other than `prefix` and `suffix` are in the characters of the default format. */
interface Subpicture {
  readonly prefix: string;
  readonly whole: string;
  readonly fraction: string;
  readonly exponent: string;
  readonly suffix: string;
  readonly factor: number;
}

const SUBPICTURE = /^([^0#.,]*)([#,]*[0,]*)(?:\.([0,]*[#,]*))?(?:e(0+))?([^0#.,]*)$/;

/** The character that has the same part in the default format. "_" stands for any that has none. */
function inDefaultFormat(character: string, format: DecimalFormat): string {
  const digit = (character.codePointAt(0) as number) - (format["zero-digit"].codePointAt(0) as number);
  if (digit >= 0 && digit <= 9) return "0";
  const roles = [
    "digit",
    "decimal-separator",
    "grouping-separator",
    "exponent-separator",
    "percent",
    "per-mille",
  ] as const;
  const role = roles.find((name) => format[name] === character);
  return role === undefined ? "_" : DEFAULT_DECIMAL_FORMAT[role];
}

function parseSubpicture(text: string, format: DecimalFormat): Subpicture | undefined {
  const characters = Array.from(text);
  const standard = characters.map((character) => inDefaultFormat(character, format)).join("");
  const [, prefix, whole = "", fraction = "", exponent = "", suffix] = SUBPICTURE.exec(standard) ?? [];
  const signs = standard.match(/[%\u2030]/g) ?? [];
  const hasStraySeparator = /,,|,\.|\.,/.test(standard) || whole.endsWith(",");
  if (!/[0#]/.test(whole + fraction) || hasStraySeparator || signs.length > (exponent ? 0 : 1)) return undefined;
  return {
    prefix: characters.slice(0, prefix.length).join(""),
    whole,
    fraction,
    exponent,
    suffix: characters.slice(characters.length - suffix.length).join(""),
    factor: { "%": 100, "\u2030": 1000 }[signs[0] as string] ?? 1,
  };
}

function countOf(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}

/** `separator` for each comma, by the number of digits before it. */
function separatorsIn(characters: readonly string[], separator: string): Map<number, string> {
  const separators = new Map<number, string>();
  for (const [i, character] of characters.entries())
    if (character === ",") separators.set(i - separators.size, separator);
  return separators;
}

function formatMagnitude(magnitude: Decimal, { whole, fraction, exponent }: Subpicture, format: DecimalFormat): string {
  const scaling = countOf(whole, /0/g);
  let leastWhole = scaling;
  let leastFraction = countOf(fraction, /0/g);
  let mostFraction = countOf(fraction, /[0#]/g);
  if (leastWhole === 0 && mostFraction === 0) {
    if (exponent) leastFraction = mostFraction = 1;
    else leastWhole = 1;
  }
  if (exponent && leastWhole === 0 && whole.includes("#")) leastWhole = 1;
  if (leastWhole === 0 && leastFraction === 0) leastFraction = 1;
  const power = exponent && magnitude.sign !== 0 ? String(magnitude.unscaled).length - magnitude.scale - scaling : 0;
  const zero = format["zero-digit"].codePointAt(0) as number;
  const separator = format["grouping-separator"];
  const digits = writeDecimal(String(magnitude), -power, {
    zero,
    point: format["decimal-separator"],
    keepsPoint: false,
    leastWhole,
    leastFraction,
    mostFraction,
    wholeSeparators: separatorsOf({
      places: countOf(whole, /[0#]/g),
      separators: separatorsIn([...whole].reverse(), separator),
    }),
    fractionSeparators: separatorsIn([...fraction], separator),
  });
  if (!exponent) return digits;
  const powerDigits = localDigits(String(Math.abs(power)).padStart(exponent.length, "0"), zero);
  return `${digits}${format["exponent-separator"]}${power < 0 ? format["minus-sign"] : ""}${powerDigits}`;
}

export function formatNumber(value: Atomic | undefined, picture: string, format: DecimalFormat): string {
  const refuse = (): never => fail("FODF1310", `${quote(picture)} is not a picture of a number`);
  const subpictures = picture.split(format["pattern-separator"]);
  const [positive, negative, extra] = subpictures.map((text) => parseSubpicture(text, format) ?? refuse());
  if (extra !== undefined) refuse();
  if (value === undefined || isNotANumber(value)) return format.NaN;
  const isNegative = toDouble(value) < 0 || Object.is(toDouble(value), -0);
  const chosen = isNegative ? (negative ?? { ...positive, prefix: format["minus-sign"] + positive.prefix }) : positive;
  const scaled = multiply(value, chosen.factor);
  const isInfinite = numberIn(scaled) === Infinity || numberIn(scaled) === -Infinity;
  const digits = isInfinite
    ? format.infinity
    : formatMagnitude((cast(scaled, "decimal") as Decimal).abs(), chosen, format);
  return chosen.prefix + digits + chosen.suffix;
}
