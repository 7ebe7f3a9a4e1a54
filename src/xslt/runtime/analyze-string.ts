/** `xsl:analyze-string` (XSLT 3.0, 17.1). */
import { searchInTime } from "../../xpath/regex/backtracking.ts";
import { type CompiledRegex, compileRegex } from "../../xpath/regex/compile.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import { DynamicError } from "../../xpath/runtime/errors.ts";

export interface Substring {
  readonly text: string;
  /** What each group has captured, the whole match first. Undefined for a substring that does not match. */
  readonly captured: readonly string[] | undefined;
}

const XSLT_RULES: Readonly<Record<string, string>> = { FORX0001: "XTDE1145", FORX0002: "XTDE1140" };

function compile({ limits }: DynamicContext, pattern: string, flags: string): CompiledRegex {
  try {
    return compileRegex(pattern, flags, limits);
  } catch (error) {
    throw error instanceof DynamicError ? new DynamicError(XSLT_RULES[error.rule], error.message) : error;
  }
}

export function analyzeString(context: DynamicContext, text: string, pattern: string, flags: string): Substring[] {
  const regex = compile(context, pattern, flags);
  return searchInTime(regex.cost(text.length), context.limits, context.site, () => {
    const substrings: Substring[] = [];
    let end = 0;
    for (let from = 0; from <= text.length; ) {
      const match = regex.find(text, from);
      if (match === undefined) break;
      const start = match[0] as number;
      if (start > end) substrings.push({ text: text.slice(end, start), captured: undefined });
      const captured = regex.parents.map((_, group) => text.slice(match[2 * group] ?? 0, match[2 * group + 1] ?? 0));
      substrings.push({ text: captured[0], captured });
      end = match[1] as number;
      if (end === text.length) break;
      // After a match of no length, the search goes on from the next character.
      from = end > start ? end : end + String.fromCodePoint(text.codePointAt(end) as number).length;
    }
    if (end < text.length) substrings.push({ text: text.slice(end), captured: undefined });
    return substrings;
  });
}
