/** `format-number` (Functions and Operators, 4.7). Its pictures differ from those of XSLT 1.0, and it is exact. */
import type { Decimal } from "../../../datatypes/decimal.ts";
import { quote } from "../../../diagnostics/wording.ts";
import { writeDecimal } from "../../decimal-notation.ts";
import { calculate } from "../arithmetic.ts";
import { cast } from "../casts.ts";
import type { Declarations } from "../declare.ts";
import { type Atomic, fail, type Numeric, numberIn, toDouble } from "../items.ts";
import { formatInteger, separatorsOf } from "./format-integer.ts";

const SUBPICTURE = /^([^\d#.,]*)([#,]*[\d,]*)(?:\.([\d,]*[#,]*))?(?:e(\d+))?([^\d#.,]*)$/;

interface Subpicture {
  readonly prefix: string;
  readonly whole: string;
  readonly fraction: string;
  readonly exponent: string;
  readonly suffix: string;
  readonly factor: bigint;
}

function parseSubpicture(text: string): Subpicture | undefined {
  const [, prefix, whole = "", fraction = "", exponent = "", suffix] = SUBPICTURE.exec(text) ?? [];
  const signs = text.match(/[%\u2030]/g) ?? [];
  if (
    !/[\d#]/.test(whole + fraction) ||
    /,,|,\.|\.,/.test(text) ||
    whole.endsWith(",") ||
    signs.length > (exponent ? 0 : 1)
  )
    return undefined;
  return {
    prefix,
    whole,
    fraction,
    exponent,
    suffix,
    factor: signs.length === 0 ? 1n : signs[0] === "%" ? 100n : 1000n,
  };
}

const countOf = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** For each comma, the number of digits before it. */
function commasIn(characters: readonly string[]): Map<number, string> {
  const commas = new Map<number, string>();
  for (const [i, character] of characters.entries()) if (character === ",") commas.set(i - commas.size, character);
  return commas;
}

function formatMagnitude(magnitude: Decimal, { whole, fraction, exponent }: Subpicture): string {
  const scaling = countOf(whole, /\d/g);
  let [leastWhole, leastFraction, mostFraction] = [scaling, countOf(fraction, /\d/g), countOf(fraction, /[\d#]/g)];
  if (leastWhole === 0 && mostFraction === 0) {
    if (exponent) leastFraction = mostFraction = 1;
    else leastWhole = 1;
  }
  if (exponent && leastWhole === 0 && whole.includes("#")) leastWhole = 1;
  if (leastWhole === 0 && leastFraction === 0) leastFraction = 1;
  const power = exponent && magnitude.sign !== 0 ? String(magnitude.unscaled).length - magnitude.scale - scaling : 0;
  const digits = writeDecimal(String(magnitude), -power, {
    zero: 0x30,
    point: ".",
    keepsPoint: false,
    leastWhole,
    leastFraction,
    mostFraction,
    wholeSeparators: separatorsOf({ places: countOf(whole, /[\d#]/g), separators: commasIn([...whole].reverse()) }),
    fractionSeparators: commasIn([...fraction]),
  });
  return digits + (exponent && `e${power < 0 ? "-" : ""}${String(Math.abs(power)).padStart(exponent.length, "0")}`);
}

function formatNumber(given: Atomic | undefined, picture: string, formatName?: string): string {
  if (formatName !== undefined) fail("FODF1280", `there is no decimal format ${quote(formatName)}`);
  const refuse = (): never => fail("FODF1310", `${quote(picture)} is not a picture of a number`);
  const [positive, negative, extra] = picture.split(";").map((text) => parseSubpicture(text) ?? refuse());
  if (extra !== undefined) refuse();
  const value = given ?? Number.NaN;
  const double = toDouble(numberIn(value) as Numeric);
  if (Number.isNaN(double)) return "NaN";
  const isNegative = double < 0 || Object.is(double, -0);
  const chosen = isNegative ? (negative ?? { ...positive, prefix: `-${positive.prefix}` }) : positive;
  const scaled = calculate("*", value, chosen.factor);
  const isInfinite = numberIn(scaled) === Infinity || numberIn(scaled) === -Infinity;
  return (
    chosen.prefix +
    (isInfinite ? "Infinity" : formatMagnitude((cast(scaled, "decimal") as Decimal).abs(), chosen)) +
    chosen.suffix
  );
}

export const NUMBER_FORMATTING: Declarations = {
  "format-integer(integer?, string; string?) as string": formatInteger,
  "format-number(numeric?, string; string?) as string": formatNumber,
};
