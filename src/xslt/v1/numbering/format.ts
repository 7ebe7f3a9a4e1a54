/** Number to string conversion for `xsl:number` (7.7.1). */
import type { Span } from "../../../diagnostics/finding.ts";
import { formatOne } from "../../../xpath/formatting/numerals.ts";
import { numberToString } from "../../../xpath/v1/values.ts";
import { oneOf } from "../names.ts";
import type { Evaluated } from "../run/construct.ts";

export function formatNumbers(numbers: readonly number[], settings: Evaluated, span: Span): string {
  const { format = "1", "letter-value": letterValue } = settings;
  if (letterValue !== undefined) oneOf("letter-value", letterValue, ["alphabetic", "traditional"], span);
  if (numbers.length === 0) return "";
  // Punctuation and tokens alternate. Unicode's classes are slow to set up, and seldom needed.
  const parts = format.split(/[^ -~]/.test(format) ? /([\p{L}\p{N}]+)/u : /([A-Za-z0-9]+)/);
  if (parts.length === 1) parts.push("1", "");
  const last = parts.length - 2;
  const formatted = numbers.map((number, i) => {
    const at = Math.min(2 * i + 1, last);
    return (i === 0 ? "" : at === 1 ? "." : parts[at - 1]) + formatOne(number, parts[at], settings);
  });
  return parts[0] + formatted.join("") + parts[last + 1];
}

/** A value that is no positive number is written as `string()` would write it (erratum 24). */
export function formatValue(value: number, settings: Evaluated, span: Span): string {
  if (!Number.isFinite(value) || value < 0.5) return numberToString(value);
  return formatNumbers([Math.round(value)], settings, span);
}
