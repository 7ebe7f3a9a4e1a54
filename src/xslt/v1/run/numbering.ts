/** What `xsl:number` does in XSLT 1.0 (7.7). Unlike later versions, it never counts the node that `from` matches. */
import type { Span } from "../../../diagnostics/finding.ts";
import { TreeNode } from "../../../tree/node.ts";
import { NodeKind } from "../../../tree/tree.ts";
import { formatOne } from "../../../xpath/formatting/numerals.ts";
import { previousSibling } from "../../../xpath/runtime/axes.ts";
import type { DynamicContext } from "../../../xpath/runtime/dynamic-context.ts";
import type { Calls, FunctionItem } from "../../../xpath/runtime/function-items.ts";
import { numberToString } from "../../../xpath/v1/values.ts";
import { countBack, type KnownNumbers } from "../../runtime/counting.ts";
import type { Level } from "../instructions.ts";
import { oneOf } from "../names.ts";
import type { Evaluated } from "./construct.ts";

export interface Counting {
  readonly level: Level;
  /** Whether the patterns use no variables, so that earlier numbers still hold. */
  readonly isStable: boolean;
}

type Pattern = FunctionItem | undefined;
type Matches = (pattern: FunctionItem, node: TreeNode) => boolean;

function numbersOf(
  { tree, index }: TreeNode,
  level: Level,
  [count, from]: readonly Pattern[],
  matches: Matches,
  known: KnownNumbers,
): number[] {
  const counts = (at: number): boolean =>
    count ? matches(count, new TreeNode(tree, at)) : tree.codes[at] === tree.codes[index];
  const isStart = (at: number): boolean => from !== undefined && matches(from, new TreeNode(tree, at));
  if (level === "any") {
    const previous = (at: number): number => {
      if (isStart(at)) return -1;
      let before = at < tree.size ? at - 1 : tree.parents[at];
      while (before > 0 && tree.kind(before) === NodeKind.Attribute) before--;
      return before;
    };
    return [countBack(index, previous, counts, known)];
  }
  const numbers: number[] = [];
  for (let at = index; at >= 0 && !isStart(at); at = tree.parents[at]) {
    if (!counts(at)) continue;
    numbers.push(countBack(at, (sibling) => previousSibling(tree, sibling), counts, known));
    if (level === "single") break;
  }
  return numbers.reverse();
}

export function countNodes(
  context: DynamicContext,
  counting: Counting,
  node: TreeNode,
  ...patterns: Pattern[]
): number[] {
  const known: KnownNumbers = counting.isStable ? context.remember(counting, node.tree, () => new Map()) : new Map();
  const matches: Matches = (pattern, other) => pattern.direct(context, [other]) === true;
  return numbersOf(node, counting.level, patterns, matches, known);
}

/**
 * The same, for patterns that call the stylesheet's functions and so may recurse without bound. Counting cannot wait
 * for a call, so it starts again after each, with the verdicts so far.
 */
export function* countNodesByCalls({ level }: Counting, node: TreeNode, ...patterns: Pattern[]): Calls {
  for (const verdicts: boolean[] = []; ; ) {
    const asked: [FunctionItem, TreeNode[]][] = [];
    const matches: Matches = (pattern, other) => verdicts[asked.push([pattern, [other]]) - 1] ?? false;
    const numbers = numbersOf(node, level, patterns, matches, new Map());
    if (asked.length === verdicts.length) return numbers;
    verdicts.push((yield asked[verdicts.length]) === true);
  }
}

export function formatNumbers(numbers: readonly number[], settings: Evaluated, span: Span): string {
  const { format = "1", "letter-value": letterValue } = settings;
  if (letterValue !== undefined) oneOf("letter-value", letterValue, ["alphabetic", "traditional"], span);
  if (numbers.length === 0) return "";
  // Punctuation and tokens alternate. Unicode's classes are slow to set up, and seldom needed.
  const parts = format.split(/[^ -~]/.test(format) ? /([\p{L}\p{N}]+)/u : /([A-Za-z0-9]+)/);
  if (parts.length === 1) parts.push("1", "");
  const lastToken = parts.length - 2;
  const formatted = numbers.map((number, i) => {
    const at = Math.min(2 * i + 1, lastToken);
    const separator = at === 1 ? "." : parts[at - 1];
    return (i === 0 ? "" : separator) + formatOne(number, parts[at], settings);
  });
  return parts[0] + formatted.join("") + parts[lastToken + 1];
}

/** A value that is no positive number is written as `string()` would write it (erratum 24). */
export function formatValue(value: number, settings: Evaluated, span: Span): string {
  if (!Number.isFinite(value) || value < 0.5) return numberToString(value);
  return formatNumbers([Math.round(value)], settings, span);
}
