/** Functions on strings and URIs (Functions and Operators, 5 and 6). */

import { quote } from "../../diagnostics/wording.ts";
import { Buffer } from "../../platform/node.ts";
import { isAbsoluteUri, resolveUri } from "../../resources/uri.ts";
import { collapseSpace, isChar, splitOnSpace, trimSpace } from "../../text/characters.ts";
import { literal } from "../ir/build.ts";
import { type CallSite, type Declarations, infallible } from "../ir/library-function.ts";
import { type Atomic, anyUri, TypedValue } from "../runtime/atomic-values.ts";
import { collationFor, findPart } from "../runtime/collations.ts";
import { stringOf } from "../runtime/describe.ts";
import { fail } from "../runtime/errors.ts";
import { stringLength, substring, translate } from "../runtime/strings.ts";
import { staticBaseUri } from "./uris.ts";

const COLLATION = "$collation as xs:string := fn:default-collation()";

function percentEncode(text: string, unsafe: RegExp): string {
  return text.replace(unsafe, (run) => Buffer.from(run).toString("hex").toUpperCase().replace(/../g, "%$&"));
}

function hasAffix(text: string, part: string, uri: string, isAtStart: boolean): boolean {
  const { fold, compare } = collationFor(uri);
  if (fold !== undefined) return isAtStart ? fold(text).startsWith(fold(part)) : fold(text).endsWith(fold(part));
  for (let at = 0; at <= text.length; at++) {
    if (compare(isAtStart ? text.slice(0, at) : text.slice(at), part) === 0) return true;
  }
  return false;
}

const BAD_ESCAPE = /%(?![\da-f]{2})/i;

function resolve(callSite: CallSite, reference: string | undefined, given?: string): TypedValue | undefined {
  if (reference === undefined) return undefined;
  if (isAbsoluteUri(reference)) return anyUri(reference);
  const base = given ?? staticBaseUri(callSite);
  if (/^[^/?#]*:|#.*#/.test(reference) || BAD_ESCAPE.test(reference))
    fail("FORG0002", `${quote(reference)} is not a URI reference`);
  if (!/^[a-z][a-z\d+.-]*:\/[^#]*$/i.test(base) || BAD_ESCAPE.test(base))
    fail("FORG0002", `${quote(base)} cannot be a base URI`);
  return anyUri(resolveUri(reference, base));
}

function fromCodePoints(codes: readonly number[]): string {
  let text = "";
  for (const code of codes) {
    if (!isChar(code, "1.0")) fail("FOCH0001", `${code} is not the code of an XML character`);
    text += String.fromCodePoint(code);
  }
  return text;
}

function toCodePoints(text = ""): number[] {
  const codes: number[] = [];
  for (let i = 0; i < text.length; i++) {
    const code = text.codePointAt(i) as number;
    codes.push(code);
    if (code > 0xffff) i++;
  }
  return codes;
}

/** JavaScript's collators give no sort keys, and a made-up one would not sort as its collation does. */
function collationKey(text: string, uri: string): TypedValue {
  const fold = collationFor(uri).fold ?? fail("FOCH0004", "this collation has no keys");
  return new TypedValue("base64Binary", Buffer.from(fold(text)));
}

function normalizeUnicode(text: string | undefined, given: string): string {
  const form = trimSpace(given).toUpperCase();
  if (form === "" || text === undefined) return text ?? "";
  if (!/^NFK?[CD]$/.test(form)) fail("FOCH0003", `the normalization form ${quote(form)} is not supported`);
  return text.normalize(form);
}

type Text = string | undefined;

export const STRING_FUNCTIONS: Declarations = {
  "fn:codepoints-to-string($arg as xs:integer*) as xs:string": fromCodePoints,
  "fn:string-to-codepoints($arg as xs:string?) as xs:integer*": infallible(toCodePoints),
  [`fn:compare($comparand1 as xs:string?, $comparand2 as xs:string?, ${COLLATION}) as xs:integer?`]: (
    a: Text,
    b: Text,
    uri: string,
  ) => (a === undefined || b === undefined ? undefined : Math.sign(collationFor(uri).compare(a, b))),
  "fn:codepoint-equal($comparand1 as xs:string?, $comparand2 as xs:string?) as xs:boolean?": infallible(
    (a: Text, b: Text) => (a === undefined || b === undefined ? undefined : a === b),
  ),
  [`fn:collation-key($key as xs:string, ${COLLATION}) as xs:base64Binary`]: collationKey,
  [`fn:contains-token($input as xs:string*, $token as xs:string, ${COLLATION}) as xs:boolean`]: (
    lists: string[],
    token: string,
    uri: string,
  ) => lists.flatMap(splitOnSpace).some((other) => collationFor(uri).compare(other, trimSpace(token)) === 0),
  'fn:string-join($arg1 as xs:anyAtomicType*, $arg2 as xs:string := "") as xs:string': (
    values: Atomic[],
    separator: string,
  ) => values.map(stringOf).join(separator),
  "fn:substring($sourceString as xs:string?, $start as xs:double, $length as xs:double := ()) as xs:string": infallible(
    (text: Text, start: number, length?: number) => substring(text ?? "", start, length),
  ),
  "fn:string-length($arg as xs:string? := fn:string(.)) as xs:integer": infallible((text: Text) =>
    stringLength(text ?? ""),
  ),
  "fn:normalize-space($arg as xs:string? := fn:string(.)) as xs:string": infallible((text: Text) =>
    collapseSpace(text ?? ""),
  ),
  'fn:normalize-unicode($arg as xs:string?, $normalizationForm as xs:string := "NFC") as xs:string': normalizeUnicode,
  "fn:upper-case($arg as xs:string?) as xs:string": infallible((text: Text) => text?.toUpperCase() ?? ""),
  "fn:lower-case($arg as xs:string?) as xs:string": infallible((text: Text) => text?.toLowerCase() ?? ""),
  "fn:translate($arg as xs:string?, $mapString as xs:string, $transString as xs:string) as xs:string": infallible(
    (text: Text, from: string, to: string) => translate(text ?? "", from, to),
  ),
  [`fn:contains($arg1 as xs:string?, $arg2 as xs:string?, ${COLLATION}) as xs:boolean`]: (
    text: Text,
    part: Text,
    uri: string,
  ) => findPart(text ?? "", part ?? "", collationFor(uri)) !== undefined,
  [`fn:starts-with($arg1 as xs:string?, $arg2 as xs:string?, ${COLLATION}) as xs:boolean`]: (
    text: Text,
    part: Text,
    uri: string,
  ) => hasAffix(text ?? "", part ?? "", uri, true),
  [`fn:ends-with($arg1 as xs:string?, $arg2 as xs:string?, ${COLLATION}) as xs:boolean`]: (
    text: Text,
    part: Text,
    uri: string,
  ) => hasAffix(text ?? "", part ?? "", uri, false),
  [`fn:substring-before($arg1 as xs:string?, $arg2 as xs:string?, ${COLLATION}) as xs:string`]: (
    text: Text,
    part: Text,
    uri: string,
  ) => text?.slice(0, findPart(text, part ?? "", collationFor(uri))?.[0] ?? 0) ?? "",
  [`fn:substring-after($arg1 as xs:string?, $arg2 as xs:string?, ${COLLATION}) as xs:string`]: (
    text: Text,
    part: Text,
    uri: string,
  ) => text?.slice(findPart(text, part ?? "", collationFor(uri))?.[1] ?? text.length) ?? "",
  "fn:default-collation() as xs:string": {
    expand: (_, { site, staticContext }) => literal(site, staticContext.defaultCollation),
  },
  "fn:default-language() as xs:language": () => new TypedValue("language", "en"),

  "fn:resolve-uri($relative as xs:string?, $base as xs:string := ()) as xs:anyURI?": {
    call: resolve,
    usesCallSite: true,
  },
  "fn:encode-for-uri($uri-part as xs:string?) as xs:string": (text: Text) => percentEncode(text ?? "", /[^\w.~-]+/g),
  "fn:iri-to-uri($iri as xs:string?) as xs:string": (text: Text) => percentEncode(text ?? "", /[^!-~]+|[<>"{}|\\^`]/g),
  "fn:escape-html-uri($uri as xs:string?) as xs:string": (text: Text) => percentEncode(text ?? "", /[^ -~]+/g),
};
