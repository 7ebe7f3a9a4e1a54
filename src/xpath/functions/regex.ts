/** Functions that use regular expressions (Functions and Operators, 5.6). */
import { quote } from "../../diagnostics/wording.ts";
import { splitOnSpace } from "../../text/characters.ts";
import { TreeNode } from "../../tree/node.ts";
import { Dependency } from "../ir/expression.ts";
import { type Declarations, withContext } from "../ir/library-function.ts";
import { searchInTime } from "../regex/backtracking.ts";
import { type CompiledRegex, compileRegex } from "../regex/compile.ts";
import type { Match } from "../regex/search.ts";
import { buildDocument, Markup } from "../runtime/construct.ts";
import type { DynamicContext } from "../runtime/dynamic-context.ts";
import { fail } from "../runtime/errors.ts";
import { FUNCTIONS_NAMESPACE } from "../syntax/namespaces.ts";

function consuming(context: DynamicContext, pattern: string, flags: string): CompiledRegex {
  const regex = compileRegex(pattern, flags, context.limits);
  return regex.matchesEmpty
    ? fail("FORX0003", `the regular expression ${quote(pattern)} matches an empty string`)
    : regex;
}

/** Visits the text before each match, with that match, and then the text that is left. */
function scan(
  context: DynamicContext,
  regex: CompiledRegex,
  text: string,
  visit: (between: string, match?: Match) => void,
): void {
  searchInTime(regex.cost(text.length), context.limits, context.site, () => {
    let at = 0;
    for (let match = regex.find(text, 0); match !== undefined; match = regex.find(text, at)) {
      if (match[0] === match[1]) fail("FORX0003", "the regular expression matches an empty string");
      visit(text.slice(at, match[0]), match);
      at = match[1] as number;
    }
    visit(text.slice(at));
  });
}

function matches(context: DynamicContext, given: string | undefined, pattern: string, flags: string): boolean {
  const { limits } = context;
  const [regex, text] = [compileRegex(pattern, flags, limits), given ?? ""];
  return searchInTime(regex.cost(text.length), limits, context.site, () => regex.test(text));
}

/** Text, and the numbers of groups. */
function parseReplacement(replacement: string, groups: number): (string | number)[] {
  return Array.from(replacement.matchAll(/\\([\\$])|([^\\$]+)|\$(\d+)|./gs)).flatMap(([, escaped, plain, digits]) => {
    if (digits === undefined)
      return (
        escaped ??
        plain ??
        fail("FORX0004", `in the replacement ${quote(replacement)}, "\\" and "$" must be escaped with "\\"`)
      );
    let length = digits.length;
    while (length > 1 && Number(digits.slice(0, length)) > Math.max(groups, 9)) length--;
    return [Number(digits.slice(0, length)), digits.slice(length)];
  });
}

function replace(
  context: DynamicContext,
  given: string | undefined,
  pattern: string,
  replacement: string,
  flags: string,
): string {
  const regex = consuming(context, pattern, flags);
  const parts =
    flags.includes("q") || !/[\\$]/.test(replacement)
      ? [replacement]
      : parseReplacement(replacement, regex.parents.length - 1);
  const text = given ?? "";
  let result = "";
  scan(context, regex, text, (between, match) => {
    result += between;
    if (match === undefined) return;
    for (const part of parts)
      result += typeof part === "string" ? part : text.slice(match[2 * part] ?? 0, match[2 * part + 1] ?? 0);
  });
  return result;
}

function tokenize(context: DynamicContext, given: string | undefined, pattern: string, flags: string): string[] {
  const text = given ?? "";
  const regex = consuming(context, pattern, flags);
  const tokens: string[] = [];
  if (text !== "") scan(context, regex, text, (between) => tokens.push(between));
  return tokens;
}

function analyze(context: DynamicContext, given: string | undefined, pattern: string, flags: string): TreeNode {
  const regex = consuming(context, pattern, flags);
  const text = given ?? "";
  const { tree } = buildDocument((handler) => {
    const markup = new Markup(handler, FUNCTIONS_NAMESPACE, "fn");
    const sendGroup = (match: Match, group: number): void => {
      let at = match[2 * group] as number;
      for (const [inner, parent] of regex.parents.entries()) {
        const start = match[2 * inner];
        if (inner === 0 || parent !== group || start === undefined || start < at) continue;
        markup.text(text.slice(at, start));
        markup.element("group", { nr: String(inner) }, () => sendGroup(match, inner));
        at = match[2 * inner + 1] as number;
      }
      markup.text(text.slice(at, match[2 * group + 1]));
    };
    markup.element("analyze-string-result", {}, () =>
      scan(context, regex, text, (between, match) => {
        if (between !== "") markup.element("non-match", {}, between);
        if (match !== undefined) markup.element("match", {}, () => sendGroup(match, 0));
      }),
    );
  });
  tree.orphan(1);
  return new TreeNode(tree, 1);
}

export const REGEX_FUNCTIONS: Declarations = {
  'fn:matches($input as xs:string?, $pattern as xs:string, $flags as xs:string := "") as xs:boolean':
    withContext(matches),
  'fn:replace($input as xs:string?, $pattern as xs:string, $replacement as xs:string, $flags as xs:string := "") as xs:string':
    withContext(replace),
  "fn:tokenize($input as xs:string?) as xs:string*": (text?: string) => splitOnSpace(text ?? ""),
  'fn:tokenize($input as xs:string?, $pattern as xs:string, $flags as xs:string := "") as xs:string*':
    withContext(tokenize),
  'fn:analyze-string($input as xs:string?, $pattern as xs:string, $flags as xs:string := "") as element()': {
    ...withContext(analyze),
    dependencies: Dependency.CreatesNodes,
  },
};
