/** Functions on strings and URIs (Functions and Operators, 5 and 6). */
import { quote } from "../../../diagnostics/wording.ts";
import { isAbsoluteUri, resolveUri } from "../../../resources/uri.ts";
import { collapseSpace, countCodePoints, isChar, splitOnSpace, trimSpace } from "../../../text/characters.ts";
import { substring, translate } from "../../functions.ts";
import { stringOf } from "../casts.ts";
import { CODEPOINT_URI, collationFor, findPart } from "../collations.ts";
import type { Call, Declarations } from "../declare.ts";
import { type Atomic, fail, Typed } from "../items.ts";

function percentEncode(text: string, unsafe: RegExp): string {
  return text.replace(unsafe, (run) => Buffer.from(run).toString("hex").toUpperCase().replace(/../g, "%$&"));
}

function hasAffix(text: string, part: string, uri: string | undefined, isAtStart: boolean): boolean {
  const { fold, compare } = collationFor(uri);
  if (fold !== undefined) return isAtStart ? fold(text).startsWith(fold(part)) : fold(text).endsWith(fold(part));
  for (let at = 0; at <= text.length; at++)
    if (compare(isAtStart ? text.slice(0, at) : text.slice(at), part) === 0) return true;
  return false;
}

function resolve({ site }: Call, reference: string | undefined, base = site.written.baseUri): Typed | undefined {
  if (reference === undefined) return undefined;
  if (isAbsoluteUri(reference)) return new Typed("anyURI", reference);
  if (/^[^/?#]*:|%(?![\da-f]{2})/i.test(reference)) fail("FORG0002", `${quote(reference)} is not a URI reference`);
  if (!/^[a-z][a-z\d+.-]*:\/[^#]*$/i.test(base) || /%(?![\da-f]{2})/i.test(base))
    fail("FORG0002", `${quote(base)} cannot be a base URI`);
  return new Typed("anyURI", resolveUri(reference, base));
}

export const STRING_FUNCTIONS: Declarations = {
  "codepoints-to-string(integer*) as string": (codes: bigint[]) =>
    codes
      .map((code) =>
        isChar(Number(code), "1.0")
          ? String.fromCodePoint(Number(code))
          : fail("FOCH0001", `${code} is not the code of an XML character`),
      )
      .join(""),
  "string-to-codepoints(string?) as integer*": (text = "") =>
    Array.from(text as string, (character) => BigInt(character.codePointAt(0) as number)),
  "compare(string?, string?; string) as integer?": (a?: string, b?: string, uri?: string) =>
    a === undefined || b === undefined ? undefined : BigInt(Math.sign(collationFor(uri).compare(a, b))),
  "codepoint-equal(string?, string?) as boolean?": (a?: string, b?: string) =>
    a === undefined || b === undefined ? undefined : a === b,
  "collation-key(string; string) as base64Binary": (text: string, uri?: string) => {
    const fold = collationFor(uri).fold ?? fail("FOCH0004", "this collation has no keys");
    return new Typed("base64Binary", Buffer.from(fold(text)));
  },
  "contains-token(string*, string; string) as boolean": (lists: string[], token: string, uri?: string) =>
    lists.flatMap(splitOnSpace).some((other) => collationFor(uri).compare(other, trimSpace(token)) === 0),
  "concat(anyAtomicType?, anyAtomicType? ...) as string": (...values: (Atomic | undefined)[]) =>
    values.reduce<string>((text, value = "") => text + stringOf(value), ""),
  "string-join(anyAtomicType*; string) as string": (values: Atomic[], separator = "") =>
    values.map(stringOf).join(separator),
  "substring(string?, double; double) as string": (text: string | undefined, start: number, length?: number) =>
    substring(text ?? "", start, length),
  "string-length(; string? = string(.)) as integer": (text = "") => BigInt(countCodePoints(text)),
  "normalize-space(; string? = string(.)) as string": (text = "") => collapseSpace(text),
  "normalize-unicode(string?; string) as string": (text: string | undefined, given = "NFC") => {
    const form = trimSpace(given).toUpperCase();
    if (form === "" || text === undefined) return text ?? "";
    return /^NFK?[CD]$/.test(form)
      ? text.normalize(form)
      : fail("FOCH0003", `the normalization form ${quote(form)} is not supported`);
  },
  "upper-case(string?) as string": (text?: string) => text?.toUpperCase() ?? "",
  "lower-case(string?) as string": (text?: string) => text?.toLowerCase() ?? "",
  "translate(string?, string, string) as string": (text: string | undefined, from: string, to: string) =>
    translate(text ?? "", from, to),
  "contains(string?, string?; string) as boolean": (text = "", part = "", uri?: string) =>
    findPart(text, part, collationFor(uri)) !== undefined,
  "starts-with(string?, string?; string) as boolean": (text = "", part = "", uri?: string) =>
    hasAffix(text, part, uri, true),
  "ends-with(string?, string?; string) as boolean": (text = "", part = "", uri?: string) =>
    hasAffix(text, part, uri, false),
  "substring-before(string?, string?; string) as string": (text: string = "", part = "", uri?: string) =>
    text.slice(0, findPart(text, part, collationFor(uri))?.[0] ?? 0),
  "substring-after(string?, string?; string) as string": (text: string = "", part = "", uri?: string) =>
    text.slice(findPart(text, part, collationFor(uri))?.[1] ?? text.length),
  "default-collation() as string": () => CODEPOINT_URI,
  "default-language() as language": () => new Typed("language", "en"),

  "!resolve-uri(string?; string) as anyURI?": resolve,
  "encode-for-uri(string?) as string": (text = "") => percentEncode(text, /[^\w.~-]+/g),
  "iri-to-uri(string?) as string": (text = "") => percentEncode(text, /[^!-~]+|[<>"{}|\\^`]/g),
  "escape-html-uri(string?) as string": (text = "") => percentEncode(text, /[^ -~]+/g),
};
