/** Functions that read or parse documents and text (Functions and Operators, 14.6 and 14.7). */

import { Fault } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { Buffer } from "../../platform/node.ts";
import type { Reference } from "../../resources/reference.ts";
import { MemorySource, type Source, UNTRUSTED } from "../../resources/source.ts";
import { findEncoding, UNDECODABLE } from "../../text/encodings.ts";
import { readTree } from "../../tree/builder.ts";
import { TreeNode } from "../../tree/node.ts";
import { sendSubtree } from "../../tree/send.ts";
import { literal } from "../ir/build.ts";
import { Dependency } from "../ir/expression.ts";
import {
  type CallSite,
  type Declarations,
  type Implementation,
  withContextAndCallSite,
} from "../ir/library-function.ts";
import { anyUri } from "../runtime/atomic-values.ts";
import { buildDocument } from "../runtime/construct.ts";
import type { DynamicContext } from "../runtime/dynamic-context.ts";
import { DynamicError, fail, unlessError } from "../runtime/errors.ts";
import { failInText, type NamedText, noteOnText, PARSED_TEXT } from "../runtime/text-errors.ts";
import * as collections from "./collections.ts"; // deferred
import { optionalUri, spelledFor, staticBaseUri } from "./uris.ts";

/** Turns a fault in what is read into a dynamic error. A refusal or a limit still ends the job. */
export function reading<T>(rule: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Fault) || /^(limit\/|resource\/refused)/.test(error.findings[0].code)) throw error;
    const [{ code, help, span }] = error.findings;
    // A file that cannot be opened has only the place of the call, which the error gets anyway.
    const notes = code.startsWith("resource/") ? [] : [noteOnText(span)];
    throw new DynamicError(rule, error.message, { help, notes });
  }
}

export function referenceTo({ expressionText }: CallSite, href: string): Reference {
  return { href, baseUri: expressionText.baseUri, span: expressionText.span };
}

function readDocument(context: DynamicContext, callSite: CallSite, href: string | undefined): TreeNode | undefined {
  if (href === undefined) return undefined;
  if (/^:|%(?![\da-f]{2})/i.test(href)) fail("FODC0005", `${quote(href)} is not a URI`);
  return reading("FODC0002", () => context.document(referenceTo(callSite, href), callSite.staticContext));
}

export function readNamedText(context: DynamicContext, callSite: CallSite, href: string, encoding?: string): NamedText {
  if (href.includes("#")) fail("FOUT1170", `${quote(href)} has a fragment identifier`);
  return reading("FOUT1170", () =>
    decodeText(context.environment.resources.open(referenceTo(callSite, href)), encoding),
  );
}

function readText(context: DynamicContext, callSite: CallSite, href?: string, encoding?: string): string | undefined {
  return href === undefined ? undefined : readNamedText(context, callSite, href, encoding).text;
}

export function decodeText(source: Source, encoding?: string): NamedText {
  const bytes = Buffer.from(source.read());
  const marked = { feff: "UTF-16BE", fffe: "UTF-16LE", efbb: "UTF-8" }[bytes.toString("hex", 0, 2)];
  const name = marked ?? encoding ?? "UTF-8";
  const decode = (findEncoding(name) ?? fail("FOUT1190", `the encoding ${quote(name)} is not known`)).createDecoder();
  const text = (decode(bytes) + decode()).replace(/^\ufeff/, "");
  const wrongAt = text.includes(UNDECODABLE) ? text.indexOf(UNDECODABLE) : text.indexOf("\0");
  if (wrongAt < 0) return { text, name: source.name };
  const shown = { text: text.replaceAll(UNDECODABLE, "\ufffd"), name: source.name };
  return failInText("FOUT1190", `${source.name} is not text in ${name}`, shown, wrongAt, wrongAt + 1);
}

/** The text may come from any document, so the references in it have no more than a document's rights. */
function parseXml(context: DynamicContext, { expressionText }: CallSite, text: string): TreeNode {
  const source = new MemorySource(text, { name: PARSED_TEXT, uri: expressionText.baseUri, authority: UNTRUSTED });
  return reading("FODC0006", () => new TreeNode(readTree(source, context.environment), 0));
}

function parseFragment(context: DynamicContext, callSite: CallSite, text: string): TreeNode {
  const content = text.replace(/^<\?xml(\s+version\s*=\s*["'][\d.]+["'])?\s+encoding\s*=\s*["'][\w.-]+["']\s*\?>/, "");
  const { tree } = parseXml(context, callSite, `<fragment>${content}</fragment>`);
  return buildDocument((handler) => {
    for (let at = 2; at < tree.size; at = tree.ends[at]) sendSubtree(tree, at, handler);
  }, callSite.expressionText.baseUri);
}

function readLines(
  context: DynamicContext,
  callSite: CallSite,
  href?: string,
  encoding?: string,
): string[] | undefined {
  const lines = readText(context, callSite, href, encoding)?.split(/\r\n?|\n/);
  return lines?.at(-1) === "" ? lines.slice(0, -1) : lines;
}

function succeeds(read: (...args: never[]) => unknown): Implementation {
  return withContextAndCallSite((...args: never[]) => unlessError(() => read(...args)) !== undefined);
}

function parser(parse: typeof parseXml): Implementation {
  const call = (context: DynamicContext, callSite: CallSite, text?: string): TreeNode | undefined =>
    text === undefined ? undefined : parse(context, callSite, text);
  return { ...withContextAndCallSite(call), dependencies: Dependency.CreatesNodes };
}

function collectionUris(context: DynamicContext, callSite: CallSite, href: string | undefined): string[] {
  if (href === undefined) fail("FODC0002", "there is no default collection");
  return reading("FODC0002", () => collections.listCollection(referenceTo(callSite, href), context.environment));
}

export const DOCUMENT_FUNCTIONS: Declarations = {
  "fn:doc($uri as xs:string?) as document-node()?": withContextAndCallSite(readDocument),
  "fn:doc-available($uri as xs:string?) as xs:boolean": succeeds(readDocument),
  "fn:collection($arg as xs:string? := ()) as item()*": withContextAndCallSite(
    (context: DynamicContext, callSite: CallSite, href?: string) =>
      collectionUris(context, callSite, href).map((uri) => readDocument(context, callSite, uri) as TreeNode),
  ),
  "fn:uri-collection($arg as xs:string? := ()) as xs:anyURI*": withContextAndCallSite(
    (context: DynamicContext, callSite: CallSite, href?: string) =>
      collectionUris(context, callSite, href).map((uri) => anyUri(spelledFor(callSite, uri))),
  ),
  "fn:unparsed-text($href as xs:string?, $encoding as xs:string := ()) as xs:string?": withContextAndCallSite(readText),
  "fn:unparsed-text-lines($href as xs:string?, $encoding as xs:string := ()) as xs:string*":
    withContextAndCallSite(readLines),
  "fn:unparsed-text-available($href as xs:string?, $encoding as xs:string := ()) as xs:boolean": succeeds(readText),
  // A schema must not be able to copy secrets into a report.
  "fn:environment-variable($name as xs:string) as xs:string?": () => undefined,
  "fn:available-environment-variables() as xs:string*": () => undefined,
  "fn:static-base-uri() as xs:anyURI?": {
    expand: (_, callSite) => literal(callSite.site, optionalUri(staticBaseUri(callSite))),
  },
  "fn:parse-xml($arg as xs:string?) as document-node(element(*))?": parser(parseXml),
  "fn:parse-xml-fragment($arg as xs:string?) as document-node()?": parser(parseFragment),
};
