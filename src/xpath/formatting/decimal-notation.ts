/** Writes a number's digits as `format-number` does. XSLT 1.0 and XPath 3.1 differ in how they read its pictures. */
import { localDigits, type Separators } from "./numerals.ts";

export interface Notation {
  /** The code point of the digit zero. */
  readonly zero: number;
  readonly point: string;
  /** Whether the point stands even if no digit follows it. */
  readonly keepsPoint: boolean;
  readonly leastWhole: number;
  readonly leastFraction: number;
  readonly mostFraction: number;
  readonly wholeSeparators: Separators;
  /** By the number of digits between them and the point. */
  readonly fractionSeparators?: ReadonlyMap<number, string>;
}

/** The significant digits before and after the point, with ties rounded to even at `places`. */
function roundedDigits(magnitude: string, power: number, places: number): [string, string] {
  const [whole, fraction = ""] = magnitude.split(".");
  const all = "0".repeat(Math.max(-power, 0)) + whole + fraction;
  const kept = whole.length + Math.max(power, 0) + places;
  let digits = all.slice(0, kept).padEnd(kept, "0");
  const dropped = all.slice(kept);
  if (dropped[0] > "5" || (dropped[0] === "5" && (/[1-9]/.test(dropped.slice(1)) || Number(digits.at(-1)) % 2 === 1)))
    digits = String(BigInt(digits) + 1n).padStart(kept, "0");
  const point = digits.length - places;
  return [digits.slice(0, point).replace(/^0+/, ""), digits.slice(point).replace(/0+$/, "")];
}

/** Writes `magnitude`, which is digits with at most a point, times ten to `power`. */
export function writeDecimal(magnitude: string, power: number, notation: Notation): string {
  const { zero, fractionSeparators } = notation;
  const [wholeDigits, fractionDigits] = roundedDigits(magnitude, power, notation.mostFraction);
  const fraction = fractionDigits.padEnd(notation.leastFraction, "0");
  const whole = wholeDigits.padStart(Math.max(notation.leastWhole, fraction === "" ? 1 : 0), "0");
  return (
    localDigits(whole, zero, notation.wholeSeparators) +
    (fraction !== "" || notation.keepsPoint ? notation.point : "") +
    localDigits(fraction, zero, (following) => fractionSeparators?.get(fraction.length - following))
  );
}
