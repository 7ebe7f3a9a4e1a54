/** EXSLT's regular expressions are JavaScript's, by its own definition. */
import { quote } from "../../diagnostics/wording.ts";
import { nameFor } from "../../parser/names.ts";
import type { Limits } from "../../resources/limits.ts";
import { costOf, searchInTime } from "../../xpath/regex/backtracking.ts";
import { type CallContext, type DynamicContext, library } from "../../xpath/v1/context.ts";
import type { NodeSet } from "../../xpath/v1/node-sets.ts";
import { elementsOf } from "./common.ts";

type Call = CallContext<DynamicContext & { readonly limits: Limits }>;

function compile({ site }: Call, pattern: string, flags = ""): RegExp {
  const known = [..."gims"].filter((flag) => flags.includes(flag)).join("");
  // Unicode mode takes characters whole, but refuses loose escapes that older patterns have.
  for (const mode of ["u", ""]) {
    try {
      return new RegExp(pattern, known + mode);
    } catch {}
  }
  throw site.fault({ code: "xpath/invalid-argument", message: `${quote(pattern)} is not a valid regular expression` });
}

function search<T>(call: Call, text: string, pattern: string, flags: string | undefined, use: (regex: RegExp) => T): T {
  const regex = compile(call, pattern, flags);
  return searchInTime(costOf(pattern)(text.length), call.run.limits, call.site, () => use(regex));
}

function match(call: Call, text: string, pattern: string, flags?: string): NodeSet {
  const matches = search(call, text, pattern, flags, (regex) => text.match(regex)) ?? [];
  return elementsOf(
    nameFor("match"),
    Array.from(matches, (part) => part ?? ""),
  );
}

export const REGEXP_FUNCTIONS = library({
  "boolean test(string, string, string?)": {
    call: (call: Call, text: string, pattern: string, flags?: string) =>
      search(call, text, pattern, flags, (regex) => regex.test(text)),
    contextual: true,
  },
  "node-set match(string, string, string?)": { call: match, contextual: true },
  "string replace(string, string, string, string)": {
    call: (call: Call, text: string, pattern: string, flags: string, replacement: string) =>
      search(call, text, pattern, flags, (regex) => text.replace(regex, replacement)),
    contextual: true,
  },
});
