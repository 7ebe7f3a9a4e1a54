/** The XPointer framework: shorthand pointers and the element() scheme. */
import { Fault, type Span } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { isNCName, isQName, trimSpace } from "../../text/characters.ts";

/** An element found by its ID, or the document, and then by child numbers that start at 1. */
export interface ElementPointer {
  readonly id: string | undefined;
  readonly children: readonly number[];
}

export interface Pointer {
  /** Tried in order until one identifies an element. */
  readonly parts: readonly ElementPointer[];
  /** Schemes that were skipped. */
  readonly unsupported: readonly string[];
}

/** Undefined for data that is not valid in the scheme, which then identifies nothing. */
function parseElementScheme(data: string): ElementPointer | undefined {
  const [id, ...steps] = data.split("/");
  if (!(id === "" ? steps.length > 0 : isNCName(id)) || !steps.every((step) => /^[1-9][0-9]*$/.test(step)))
    return undefined;
  return { id: id || undefined, children: steps.map(Number) };
}

/** The position of the `)` that balances the `(` at `open`, where `^` escapes the next character; -1 if there is none. */
function closingParenthesis(text: string, open: number): number {
  for (let at = open, depth = 0; at < text.length; at++) {
    if (text[at] === "^") at++;
    else if (text[at] === "(") depth++;
    else if (text[at] === ")" && --depth === 0) return at;
  }
  return -1;
}

/** [1] Pointer ::= Shorthand | SchemeBased */
export function parsePointer(text: string, span: Span): Pointer {
  if (isNCName(text)) return { parts: [{ id: text, children: [] }], unsupported: [] };
  const parts: ElementPointer[] = [];
  const unsupported: string[] = [];
  let rest = text;
  do {
    const open = rest.indexOf("(");
    const scheme = rest.slice(0, open);
    const close = open > 0 && isQName(scheme) ? closingParenthesis(rest, open) : -1;
    if (close < 0) {
      throw new Fault({
        code: "xinclude/bad-pointer",
        message: `${quote(text)} is not an XPointer`,
        label: "expected an ID, or a form such as element(/1/2)",
        span,
      });
    }
    const part = scheme === "element" ? parseElementScheme(rest.slice(open + 1, close)) : undefined;
    if (part !== undefined) parts.push(part);
    else if (scheme !== "element" && scheme !== "xmlns") unsupported.push(scheme);
    rest = trimSpace(rest.slice(close + 1));
  } while (rest !== "");
  return { parts, unsupported };
}
