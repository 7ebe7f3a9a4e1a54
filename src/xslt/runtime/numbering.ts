/** `xsl:number` (XSLT 3.0, 12). */
import { splitOnSpace } from "../../text/characters.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import { formatByToken } from "../../xpath/formatting/format-integer.ts";
import { formatOne, groupsOf, isDigit, zeroFor } from "../../xpath/formatting/numerals.ts";
import { type Atomic, isNumeric, numberIn, toDecimal } from "../../xpath/runtime/atomic-values.ts";
import { previousSibling } from "../../xpath/runtime/axes.ts";
import { toNumber } from "../../xpath/runtime/casts.ts";
import { describe } from "../../xpath/runtime/describe.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import { countBack, type KnownNumbers } from "./counting.ts";

export type NodeTest = (node: TreeNode) => boolean;

/** The place of a node among those that `count` matches. With no `count`, those are the nodes of its kind and name. */
export function placeMarker(
  { tree, index }: TreeNode,
  level: string,
  count: NodeTest | undefined,
  from: NodeTest | undefined,
  known: KnownNumbers,
): number[] {
  const counts = (at: number): boolean =>
    count ? count(new TreeNode(tree, at)) : tree.codes[at] === tree.codes[index];
  const isStart = (at: number): boolean => at === tree.top || from?.(new TreeNode(tree, at)) === true;
  if (level === "any") {
    const previous = (at: number): number => {
      if (isStart(at)) return -1;
      let before = at < tree.size ? at - 1 : tree.parents[at];
      while (tree.kind(before) === NodeKind.Attribute) before--;
      return before;
    };
    const total = countBack(index, previous, counts, known);
    return total === 0 ? [] : [total];
  }
  const numbers: number[] = [];
  for (let at = index; level === "multiple" || numbers.length === 0; at = tree.parents[at]) {
    if (counts(at)) numbers.push(countBack(at, (sibling) => previousSibling(tree, sibling), counts, known));
    if (isStart(at)) break;
  }
  return numbers.reverse();
}

/** One of the values in a `value` attribute, rounded. */
export function toWholeNumber(value: Atomic): bigint {
  const number = isNumeric(value) ? numberIn(value) : toNumber(value);
  const hasDigits = typeof number !== "number" || Number.isFinite(number);
  const whole = hasDigits && number !== undefined ? toDecimal(number).round("half-ceiling").unscaled : -1n;
  return whole >= 0n ? whole : fail("XTDE0980", `${describe(value)} is not a number that can be formatted`);
}

type Settings = Readonly<Record<string, string | undefined>>;

function isDecimalToken(token: string): boolean {
  const characters = Array.from(token);
  const zero = isDigit(characters[0]) ? zeroFor(characters[0]) : -1;
  return characters.every((character) => isDigit(character) && zeroFor(character) === zero);
}

function formatNumber(number: bigint, given: string, settings: Settings): string {
  const { ordinal = "", "grouping-separator": separator, "grouping-size": size } = settings;
  if (given.toLowerCase() === "i" && settings["letter-value"]?.trim() === "alphabetic")
    return formatOne(Number(number), given, settings);
  const token = /\p{Nd}/u.test(given) && !isDecimalToken(given) ? "1" : given;
  const text = formatByToken(number, token, !/^(|no|false|0)$/.test(ordinal.trim()), "XTDE0030");
  if (separator === undefined || size === undefined) return text;
  const separatorAt = groupsOf(Number(size), separator);
  return text.replace(/\p{Nd}+/u, (digits) =>
    Array.from(digits)
      .map((digit, i, { length }) => (i === 0 ? digit : (separatorAt(length - i) ?? "") + digit))
      .join(""),
  );
}

export function formatNumbers(numbers: readonly bigint[], settings: Settings): string {
  const { format = "1", "start-at": startAt = "1" } = settings;
  const starts = splitOnSpace(startAt).map(BigInt);
  // Punctuation and tokens alternate. Unicode's classes are slow to set up, and seldom needed.
  const parts = format.split(/[^ -~]/.test(format) ? /([\p{L}\p{N}]+)/u : /([A-Za-z0-9]+)/);
  if (parts.length === 1) parts.push("1", parts[0]);
  const lastToken = parts.length - 2;
  const formatted = numbers.map((number, i) => {
    const at = Math.min(2 * i + 1, lastToken);
    const separator = at === 1 ? "." : parts[at - 1];
    const rebased = number + starts[Math.min(i, starts.length - 1)] - 1n;
    return (i === 0 ? "" : separator) + formatNumber(rebased, parts[at], settings);
  });
  return parts[0] + formatted.join("") + parts[lastToken + 1];
}
