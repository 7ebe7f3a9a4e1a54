/** `format-number()` (12.3), whose patterns are those of the JDK 1.1 DecimalFormat class. */

import { quote } from "../../diagnostics/wording.ts";
import type { DecimalFormat } from "../../xpath/formatting/decimal-format.ts";
import { writeDecimal } from "../../xpath/formatting/decimal-notation.ts";
import { groupsOf } from "../../xpath/formatting/numerals.ts";
import type { Site } from "../../xpath/syntax/expression-text.ts";
import { numberToString } from "../../xpath/v1/values.ts";

class Subpattern {
  prefix = "";
  suffix = "";
  /** The number part, in the default symbols. */
  shape = "";
  /** The power of ten that a percent or per-mille sign multiplies by. */
  scale = 0;
}

const SHAPE = /^[#,]*[0,]*(\.0*#*)?$/;

function parsePattern(pattern: string, symbols: DecimalFormat, site: Site): Subpattern[] {
  const refuse = (problem: string): never => {
    throw site.fault({ code: "xpath/invalid-argument", message: `the number pattern ${quote(pattern)} ${problem}` });
  };
  const active = [symbols.digit, symbols["zero-digit"], symbols["grouping-separator"], symbols["decimal-separator"]];
  const subpatterns = [new Subpattern()];
  let isQuoted = false;
  let previous = "";
  for (const character of pattern) {
    const current = subpatterns[subpatterns.length - 1];
    const symbol = isQuoted ? undefined : "#0,."[active.indexOf(character)];
    const affix = current.shape === "" ? "prefix" : "suffix";
    if (symbol !== undefined) {
      if (current.suffix === "") current.shape += symbol;
      else if (symbol === "#" || symbol === "0") refuse("has digits after its suffix");
      else current.suffix += character;
    } else if (character === "'") {
      isQuoted = !isQuoted;
      if (previous === "'") current[affix] += "'";
    } else if (!isQuoted && character === symbols["pattern-separator"]) {
      if (subpatterns.push(new Subpattern()) > 2) refuse("has more than two parts");
    } else {
      if (!isQuoted && character === symbols.percent) current.scale = 2;
      if (!isQuoted && character === symbols["per-mille"]) current.scale = 3;
      current[affix] += character;
    }
    previous = previous === "'" && character === "'" ? "" : character;
  }
  if (!SHAPE.test(subpatterns[0].shape)) refuse("has its digits and separators out of order");
  return subpatterns;
}

function formatMagnitude(magnitude: number, { shape, scale }: Subpattern, symbols: DecimalFormat): string {
  const [integerShape, fractionShape] = shape.split(".");
  const zeros = (part = ""): number => part.split("0").length - 1;
  const groupSize = integerShape.includes(",") ? integerShape.length - integerShape.lastIndexOf(",") - 1 : 0;
  return writeDecimal(numberToString(magnitude), scale, {
    zero: symbols["zero-digit"].codePointAt(0) as number,
    point: symbols["decimal-separator"],
    keepsPoint: fractionShape === "",
    // A pattern with no zero at all, such as #.##, still has one digit before the point.
    leastWhole: zeros(shape) === 0 && integerShape !== "" ? 1 : zeros(integerShape),
    leastFraction: zeros(fractionShape),
    mostFraction: fractionShape?.length ?? 0,
    wholeSeparators: groupsOf(groupSize, symbols["grouping-separator"]),
  });
}

export function formatNumber(number: number, pattern: string, symbols: DecimalFormat, site: Site): string {
  const [positive, negative] = parsePattern(pattern, symbols, site);
  if (Number.isNaN(number)) return symbols.NaN;
  const digits = Number.isFinite(number) ? formatMagnitude(Math.abs(number), positive, symbols) : symbols.infinity;
  if (number >= 0) return positive.prefix + digits + positive.suffix;
  const isMarked = negative?.shape && (negative.prefix !== positive.prefix || negative.suffix !== positive.suffix);
  return isMarked
    ? negative.prefix + digits + negative.suffix
    : symbols["minus-sign"] + positive.prefix + digits + positive.suffix;
}
