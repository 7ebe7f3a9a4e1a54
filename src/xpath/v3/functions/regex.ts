/** Functions that use regular expressions (Functions and Operators, 5.6). */
import { quote } from "../../../diagnostics/wording.ts";
import { splitOnSpace } from "../../../text/characters.ts";
import { TreeNode } from "../../../tree/node.ts";
import { buildDocument, Markup } from "../construct.ts";
import { type Call, type Declarations, FUNCTIONS_NAMESPACE } from "../declare.ts";
import { fail } from "../items.ts";
import { type CompiledRegex, compileRegex } from "../regex.ts";

function consuming({ run }: Call, pattern: string, flags: string): CompiledRegex {
  const compiled = compileRegex(pattern, flags, run.environment.limits);
  return "".search(compiled.regex) < 0
    ? compiled
    : fail("FORX0003", `the regular expression ${quote(pattern)} matches an empty string`);
}

function replace(call: Call, text: string | undefined, pattern: string, replacement: string, flags = ""): string {
  const { regex, parents } = consuming(call, pattern, flags);
  if (flags.includes("q")) return (text ?? "").replace(regex, () => replacement);
  const template = replacement.replace(/\\([\\$])|\$(\d+)|[\\$]/g, (_, literal?: string, digits?: string) => {
    if (literal !== undefined) return literal === "$" ? "$$" : literal;
    if (digits === undefined)
      return fail("FORX0004", `in the replacement ${quote(replacement)}, "\\" and "$" must be escaped with "\\"`);
    let length = digits.length;
    while (length > 1 && Number(digits.slice(0, length)) > Math.max(parents.length - 1, 9)) length--;
    const group = Number(digits.slice(0, length));
    return (
      (group === 0 ? "$&" : group < parents.length ? `$${String(group).padStart(2, "0")}` : "") + digits.slice(length)
    );
  });
  return (text ?? "").replace(regex, template);
}

function tokenize(call: Call, text = "", pattern?: string, flags = ""): string[] {
  if (pattern === undefined) return splitOnSpace(text);
  const { regex, parents } = consuming(call, pattern, flags);
  return text === "" ? [] : text.split(regex).filter((_, i) => i % parents.length === 0);
}

function analyze(call: Call, given: string | undefined, pattern: string, flags = ""): TreeNode {
  const { regex, parents } = consuming(call, pattern, flags);
  const text = given ?? "";
  const { tree } = buildDocument((handler) => {
    const markup = new Markup(handler, FUNCTIONS_NAMESPACE, "fn");
    const sendGroup = (ranges: RegExpIndicesArray, group: number): void => {
      let [at, end] = ranges[group] as [number, number];
      for (const [inner, range] of ranges.entries()) {
        if (inner === 0 || parents[inner] !== group || range === undefined || range[0] < at) continue;
        markup.text(text.slice(at, range[0]));
        markup.element("group", { nr: String(inner) }, () => sendGroup(ranges, inner));
        at = range[1];
      }
      markup.text(text.slice(at, end));
    };
    markup.element("analyze-string-result", {}, () => {
      let at = 0;
      for (const match of text.matchAll(new RegExp(regex, `d${regex.flags}`))) {
        if (match.index > at) markup.element("non-match", {}, text.slice(at, match.index));
        markup.element("match", {}, () => sendGroup(match.indices as RegExpIndicesArray, 0));
        at = match.index + match[0].length;
      }
      if (at < text.length) markup.element("non-match", {}, text.slice(at));
    });
  });
  return new TreeNode(tree, 1);
}

export const REGEX_FUNCTIONS: Declarations = {
  "!matches(string?, string; string) as boolean": (
    { run }: Call,
    text: string | undefined,
    pattern: string,
    flags = "",
  ) => (text ?? "").search(compileRegex(pattern, flags, run.environment.limits).regex) >= 0,
  "!replace(string?, string, string; string) as string": replace,
  "!tokenize(string?; string, string) as string*": tokenize,
  "!analyze-string(string?, string; string) as element()": analyze,
};
