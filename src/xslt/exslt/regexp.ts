/** EXSLT's regular expressions are JavaScript's, by its own definition. */
import { quote } from "../../diagnostics/wording.ts";
import { nameFor } from "../../parser/names.ts";
import { costOf, searchInTime } from "../../xpath/regex/backtracking.ts";
import type { NodeSet } from "../../xpath/runtime/node-sets.ts";
import { type CallContext, library } from "../../xpath/v1/library.ts";
import { elementsOf } from "./common.ts";

function compile({ site }: CallContext, pattern: string, flags = ""): RegExp {
  const known = [..."gims"].filter((flag) => flags.includes(flag)).join("");
  // Unicode mode takes characters whole, but refuses loose escapes that older patterns have.
  for (const mode of ["u", ""]) {
    try {
      return new RegExp(pattern, known + mode);
    } catch {}
  }
  throw site.fault({ code: "xpath/invalid-argument", message: `${quote(pattern)} is not a valid regular expression` });
}

function search<T>(
  call: CallContext,
  text: string,
  pattern: string,
  flags: string | undefined,
  use: (regex: RegExp) => T,
): T {
  const regex = compile(call, pattern, flags);
  return searchInTime(costOf(pattern)(text.length), call.run.limits, call.site, () => use(regex));
}

function match(call: CallContext, text: string, pattern: string, flags?: string): NodeSet {
  const matches = search(call, text, pattern, flags, (regex) => text.match(regex)) ?? [];
  return elementsOf(
    nameFor("match"),
    Array.from(matches, (part) => part ?? ""),
  );
}

export const REGEXP_FUNCTIONS = library({
  "boolean test(string, string, string?)": {
    call: (call: CallContext, text: string, pattern: string, flags?: string) =>
      search(call, text, pattern, flags, (regex) => regex.test(text)),
    contextual: true,
  },
  "node-set match(string, string, string?)": { call: match, contextual: true },
  "string replace(string, string, string, string)": {
    call: (call: CallContext, text: string, pattern: string, flags: string, replacement: string) =>
      search(call, text, pattern, flags, (regex) => text.replace(regex, replacement)),
    contextual: true,
  },
});
