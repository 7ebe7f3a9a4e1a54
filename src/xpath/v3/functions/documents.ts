/** Functions that read or parse documents and text (Functions and Operators, 14.6 and 14.7). */
import { Fault } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import type { Reference } from "../../../resources/resources.ts";
import { MemorySource, UNTRUSTED } from "../../../resources/source.ts";
import { findEncoding, UNDECODABLE } from "../../../text/encodings.ts";
import { readTree } from "../../../tree/builder.ts";
import { TreeNode } from "../../../tree/node.ts";
import { sendSubtree } from "../../../tree/send.ts";
import { unlessError } from "../casts.ts";
import { buildDocument } from "../construct.ts";
import type { Call, Declarations } from "../declare.ts";
import { EMPTY, fail } from "../items.ts";
import { anyUri } from "./nodes.ts";

/** Turns a fault in what is read into a dynamic error. A refusal or a limit still ends the job. */
function reading<T>(rule: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Fault) || /^(limit\/|resource\/refused)/.test(error.findings[0].code)) throw error;
    return fail(rule, error.message);
  }
}

function referenceTo({ site }: Call, href: string): Reference {
  return { href, baseUri: site.written.baseUri, span: site.written.span };
}

function readDocument(call: Call, href: string | undefined): TreeNode | undefined {
  if (href === undefined) return undefined;
  if (/^:|%(?![\da-f]{2})/i.test(href)) fail("FODC0005", `${quote(href)} is not a URI`);
  return reading("FODC0002", () => call.run.document(referenceTo(call, href)));
}

export function readText(call: Call, href: string | undefined, encoding?: string): string | undefined {
  if (href === undefined) return undefined;
  if (href.includes("#")) fail("FOUT1170", `${quote(href)} has a fragment identifier`);
  const bytes = reading("FOUT1170", () =>
    Buffer.from(call.run.environment.resources.open(referenceTo(call, href)).read()),
  );
  const marked = { feff: "UTF-16BE", fffe: "UTF-16LE", efbb: "UTF-8" }[bytes.toString("hex", 0, 2)];
  const name = marked ?? encoding ?? "UTF-8";
  const decode = (findEncoding(name) ?? fail("FOUT1190", `the encoding ${quote(name)} is not known`)).createDecoder();
  const text = (decode(bytes) + decode()).replace(/^\ufeff/, "");
  return text.includes(UNDECODABLE) || text.includes("\0")
    ? fail("FOUT1190", `${quote(href)} is not text in ${name}`)
    : text;
}

/** The text may come from any document, so the references in it have no more than a document's rights. */
function parseXml({ run, site }: Call, text: string): TreeNode {
  const source = new MemorySource(text, { name: "<parsed text>", uri: site.written.baseUri, authority: UNTRUSTED });
  return reading("FODC0006", () => new TreeNode(readTree(source, run.environment), 0));
}

function parseFragment(call: Call, text: string): TreeNode {
  const content = text.replace(/^<\?xml(\s+version\s*=\s*["'][\d.]+["'])?\s+encoding\s*=\s*["'][\w.-]+["']\s*\?>/, "");
  const { tree } = parseXml(call, `<fragment>${content}</fragment>`);
  return buildDocument((handler) => {
    for (let at = 2; at < tree.size; at = tree.ends[at]) sendSubtree(tree, at, handler);
  });
}

const noCollection = (): never => fail("FODC0002", "there are no collections");

export const DOCUMENT_FUNCTIONS: Declarations = {
  "!doc(string?) as document-node()?": readDocument,
  "!doc-available(string?) as boolean": (call: Call, href?: string) =>
    unlessError(() => readDocument(call, href)) !== undefined,
  "collection(; string?) as item()*": noCollection,
  "uri-collection(; string?) as anyURI*": noCollection,
  "!unparsed-text(string?; string) as string?": readText,
  "!unparsed-text-lines(string?; string) as string*": (call: Call, href?: string, encoding?: string) => {
    const lines = readText(call, href, encoding)?.split(/\r\n?|\n/);
    return lines?.at(-1) === "" ? lines.slice(0, -1) : lines;
  },
  "!unparsed-text-available(string?; string) as boolean": (call: Call, href?: string, encoding?: string) =>
    unlessError(() => readText(call, href, encoding)) !== undefined,
  // A schema must not be able to copy secrets into a report.
  "environment-variable(string) as string?": () => EMPTY,
  "available-environment-variables() as string*": () => EMPTY,
  "!static-base-uri() as anyURI?": ({ site }: Call) => anyUri(site.written.baseUri),
  "!parse-xml(string?) as document-node(element(*))?": (call: Call, text?: string) =>
    text === undefined ? text : parseXml(call, text),
  "!parse-xml-fragment(string?) as document-node()?": (call: Call, text?: string) =>
    text === undefined ? text : parseFragment(call, text),
};
