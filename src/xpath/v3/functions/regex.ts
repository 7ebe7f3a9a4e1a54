/** Functions that use regular expressions (Functions and Operators, 5.6). */
import { quote } from "../../../diagnostics/wording.ts";
import { splitOnSpace } from "../../../text/characters.ts";
import { TreeNode } from "../../../tree/node.ts";
import { searchInTime } from "../../backtracking.ts";
import { buildDocument, Markup } from "../construct.ts";
import { type Call, type Declarations, FUNCTIONS_NAMESPACE } from "../declare.ts";
import { fail } from "../items.ts";
import { type CompiledRegex, compileRegex } from "../regex.ts";
import type { Match } from "../regex-search.ts";

function consuming({ run }: Call, pattern: string, flags: string): CompiledRegex {
  const regex = compileRegex(pattern, flags, run.environment.limits);
  return regex.test("") ? fail("FORX0003", `the regular expression ${quote(pattern)} matches an empty string`) : regex;
}

/** Visits the text before each match, with that match, and then the text that is left. */
function scan(
  { run, site }: Call,
  regex: CompiledRegex,
  text: string,
  visit: (between: string, match?: Match) => void,
): void {
  searchInTime(regex.cost(text.length), run.environment.limits, site, () => {
    let at = 0;
    for (let match = regex.find(text, 0); match !== undefined; match = regex.find(text, at)) {
      if (match[0] === match[1]) fail("FORX0003", "the regular expression matches an empty string");
      visit(text.slice(at, match[0]), match);
      at = match[1] as number;
    }
    visit(text.slice(at));
  });
}

function matches({ run, site }: Call, given: string | undefined, pattern: string, flags = ""): boolean {
  const { limits } = run.environment;
  const [regex, text] = [compileRegex(pattern, flags, limits), given ?? ""];
  return searchInTime(regex.cost(text.length), limits, site, () => regex.test(text));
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

function replace(call: Call, given: string | undefined, pattern: string, replacement: string, flags = ""): string {
  const regex = consuming(call, pattern, flags);
  const parts = flags.includes("q") ? [replacement] : parseReplacement(replacement, regex.parents.length - 1);
  const text = given ?? "";
  let result = "";
  scan(call, regex, text, (between, match) => {
    result += between;
    if (match === undefined) return;
    for (const part of parts)
      result += typeof part === "string" ? part : text.slice(match[2 * part] ?? 0, match[2 * part + 1] ?? 0);
  });
  return result;
}

function tokenize(call: Call, text = "", pattern?: string, flags = ""): string[] {
  if (pattern === undefined) return splitOnSpace(text);
  const regex = consuming(call, pattern, flags);
  const tokens: string[] = [];
  if (text !== "") scan(call, regex, text, (between) => tokens.push(between));
  return tokens;
}

function analyze(call: Call, given: string | undefined, pattern: string, flags = ""): TreeNode {
  const regex = consuming(call, pattern, flags);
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
      scan(call, regex, text, (between, match) => {
        if (between !== "") markup.element("non-match", {}, between);
        if (match !== undefined) markup.element("match", {}, () => sendGroup(match, 0));
      }),
    );
  });
  return new TreeNode(tree, 1);
}

export const REGEX_FUNCTIONS: Declarations = {
  "!matches(string?, string; string) as boolean": matches,
  "!replace(string?, string, string; string) as string": replace,
  "!tokenize(string?; string, string) as string*": tokenize,
  "!analyze-string(string?, string; string) as element()": analyze,
};
