/** The rules that the streaming path and the DOM path share. `what` names a construct, as in "this comment". */
import type { Finding } from "../diagnostics/finding.ts";
import type { ElementType } from "../parser/dtd/declarations.ts";
import type { NamespaceScope } from "../parser/namespace-scope.ts";
import type { Settings } from "./parameters.ts";

/** A character that can combine with the one before it: a mark, or a Hangul vowel or final consonant. */
const COMPOSING = /[\p{M}\u1161-\u1175\u11a8-\u11c2]/u;

export function normalizeCharacters(text: string, settings: Settings): string {
  return settings["normalize-characters"] ? text.normalize("NFC") : text;
}

/** The last position at which `text` can be cut so that its two parts may be normalized apart; 0 if there is none. */
export function lastStableBoundary(text: string): number {
  for (let at = text.length - 1; at > 0; at--) {
    const code = text.codePointAt(at) as number;
    if ((code < 0xdc00 || code > 0xdfff) && !COMPOSING.test(String.fromCodePoint(code))) return at;
  }
  return 0;
}

/** Checks full normalization (XML 1.1, section 2.13). With `followsMarkup`, the text must not start with a character that would combine with the markup. */
export function normalizationProblem(text: string, what: string, followsMarkup: boolean): Finding | undefined {
  if (!/[^\0-\xff]/.test(text)) return undefined;
  const code = "normalize/not-normalized";
  if (text !== text.normalize("NFC")) {
    return {
      code,
      message: `${what} is not in Unicode normalization form C`,
      help: "normalize-characters converts text and values",
    };
  }
  const first = String.fromCodePoint(text.codePointAt(0) as number);
  const combines = COMPOSING.test(first) && !/\p{Variation_Selector}/u.test(first);
  return followsMarkup && combines ? { code, message: `${what} starts with a combining character` } : undefined;
}

/** The finding for a CDATA section that cannot be written whole, `because` of something. */
export function cdataSplit(because: string, settings: Settings): Finding {
  return settings["split-cdata-sections"]
    ? {
        code: "normalize/cdata-split",
        severity: "warning",
        message: `this CDATA section was split, because ${because}`,
      }
    : {
        code: "normalize/cdata-split",
        message: `this CDATA section cannot be written, because ${because}`,
        help: "allow split-cdata-sections",
      };
}

/** Whether a declaration only repeats what is in scope around its element. */
export function isRedundant(prefix: string, uri: string, outer: NamespaceScope): boolean {
  return (outer.lookup(prefix) ?? "") === uri;
}

export function hasElementContent(type: ElementType | undefined): boolean {
  return type?.declaration?.content.kind === "children";
}
