/** EXSLT's regular expressions are JavaScript's, by its own definition. */
import { quote } from "../../diagnostics/wording.ts";
import { nameFor } from "../../parser/names.ts";
import { type CallContext, library } from "../../xpath/context.ts";
import type { NodeSet } from "../../xpath/node-sets.ts";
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

function match(call: CallContext, text: string, pattern: string, flags?: string): NodeSet {
  const matches = text.match(compile(call, pattern, flags)) ?? [];
  return elementsOf(
    nameFor("match"),
    Array.from(matches, (part) => part ?? ""),
  );
}

export const REGEXP_FUNCTIONS = library({
  "boolean test(string, string, string?)": {
    call: (call: CallContext, text: string, pattern: string, flags?: string) =>
      compile(call, pattern, flags).test(text),
    contextual: true,
  },
  "node-set match(string, string, string?)": { call: match, contextual: true },
  "string replace(string, string, string, string)": {
    call: (call: CallContext, text: string, pattern: string, flags: string, replacement: string) =>
      text.replace(compile(call, pattern, flags), replacement),
    contextual: true,
  },
});
