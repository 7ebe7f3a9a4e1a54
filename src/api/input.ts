/** The forms that an input may have, and the source that each is read through. */
import { Fault } from "../diagnostics/finding.ts";
import { quote } from "../diagnostics/wording.ts";
import { provenance } from "../normalize/dom/builder.ts";
import { type DomNode, NodeType } from "../normalize/dom/nodes.ts";
import { EventSource } from "../parser/read-document.ts";
import { contentHash } from "../platform/node.ts";
import { exists } from "../resources/disk.ts";
import {
  FileSource,
  MemorySource,
  type MemorySourceOptions,
  NO_PROJECT,
  Source,
  TRUSTED,
  UNNAMED,
} from "../resources/source.ts";
import { displayPath, escapeUri, pathToUri, resolveSystemId, uriToPath } from "../resources/uri.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import { collapseSpace } from "../text/characters.ts";
import type { Reader } from "../workspace/reader.ts";
import { bytesIn } from "./bytes.ts";
import { type Check, checkOptions, expecting, isRecord, tagOf, wrongValue } from "./check-options.ts";
import { DOM_NAME, DomWriter, documentOf, isDomNode } from "./dom-text.ts";
import type { XmlNode } from "./xml-node.ts";

/** A document or an element that is already in memory, or the bytes of a document. */
export type Content = Uint8Array | ArrayBuffer | XmlNode | DomNode;

/**
 * A file by its path or `file:` URL, or content in memory. A string on its own is always a path. `name` is what
 * diagnostics call the content, and the path or URL that its relative references start from.
 */
export type Input =
  string | URL | Content | { readonly content: string | Content; readonly name?: string | URL | undefined } | Source;

/** @internal Marks an `XmlNode`. A test by its class would put the tree into every bundle. */
export const NODE_MARK = Symbol("XmlNode");

/** @internal */
export function isXmlNode(value: unknown): value is XmlNode {
  return typeof value === "object" && value !== null && NODE_MARK in value;
}

function isUrl(value: unknown): value is URL {
  return tagOf(value) === "URL";
}

function isContent(value: unknown): value is Content {
  return bytesIn(value) !== undefined || isXmlNode(value) || isDomNode(value);
}

/** @internal */
export function isWholeDocument(node: XmlNode | DomNode): boolean {
  if (isXmlNode(node)) return node.kind === "root";
  return node.nodeType === NodeType.Document || node.nodeType === NodeType.DocumentFragment;
}

function checkContent(content: unknown, what: string): void {
  if (typeof content !== "string" && !isContent(content)) throw wrongValue(what, "a string, bytes or a node", content);
  if (!isXmlNode(content) && !isDomNode(content)) return;
  const isElement = isXmlNode(content) ? content.kind === "element" : content.nodeType === NodeType.Element;
  if (!isElement && !isWholeDocument(content))
    throw new TypeError(`${what} is a node, but neither a document nor an element`);
}

/** @internal */
export const checkName: Check = expecting("a string or a URL", (name) => typeof name === "string" || isUrl(name));

/** @internal Throws a `TypeError` unless the value is an `Input`. */
export function checkInput(input: unknown, what = "the input"): void {
  if (typeof input === "string" || input instanceof Source) return;
  if (isRecord(input) && "content" in input && !isContent(input)) {
    checkContent(input.content, `the content of ${what}`);
    if (input.name !== undefined) checkOptions({ name: input.name }, { name: checkName }, "field");
  } else if (isContent(input)) checkContent(input, what);
  else if (!isUrl(input)) throw wrongValue(what, "a path, a URL, bytes, a node or { content, name }", input);
}

/** Stricter than a URI's syntax, so that a label such as "upload:7" stays a file name. */
const URL_NAME = /^([a-z][a-z0-9+.-]+:\/|urn:)/i;

/** @internal The name, base URI and read rules of a document that a program has named, or has not. */
export function namedAs(given: string | URL | undefined): MemorySourceOptions {
  const name = String(given ?? "");
  if (name === "") return {};
  if (!URL_NAME.test(name)) return { name, authority: { trusted: false, document: name } };
  const path = uriToPath(name);
  // A document from elsewhere is in no project here.
  if (path === undefined) return { name, uri: escapeUri(name), authority: NO_PROJECT };
  return { name: displayPath(path), uri: pathToUri(path), authority: { trusted: false, document: path } };
}

/** @internal A DOM has the base URI and the read rules of what it was parsed from, where that is known. */
export function originOfDom(node: DomNode): MemorySourceOptions {
  const document = documentOf(node);
  const parsed = provenance.get(document)?.start.source;
  if (parsed !== undefined) return { name: DOM_NAME, uri: parsed.uri, authority: parsed.authority };
  const { documentURI } = document as { documentURI?: unknown };
  const uri = typeof documentURI === "string" && URL_NAME.test(documentURI) ? documentURI : undefined;
  return { name: DOM_NAME, uri, authority: NO_PROJECT };
}

/** A lone surrogate is no character. It goes in as bytes that are not UTF-8, since U+FFFD in its place would pass. */
function stringSource(text: string, origin: MemorySourceOptions): MemorySource {
  if (text.isWellFormed()) return new MemorySource(text, origin);
  const bytes = new ByteBuilder(text.length);
  for (const character of text) bytes.codePoint(character.codePointAt(0) as number);
  const source = new MemorySource(bytes.view(), origin);
  source.decoding = { encoding: "UTF-8" };
  return source;
}

function memorySource(content: string | Content, origin: MemorySourceOptions): MemorySource {
  if (typeof content === "string") return stringSource(content, origin);
  if (isXmlNode(content)) return content.toSource(origin);
  if (!isDomNode(content)) return new MemorySource(bytesIn(content) as Uint8Array, origin);
  return new MemorySource(new DomWriter(content).text, origin.name === undefined ? originOfDom(content) : origin);
}

function refuseMarkup(path: string): void {
  if (!/^\s*</.test(path) || exists(path)) return;
  throw new Fault({
    code: "resource/unreadable",
    message: `${quote(collapseSpace(path.slice(0, 100)))} is taken for a path, and there is no such file; to give the text itself, pass { content }`,
    file: UNNAMED,
  });
}

type InMemory = Exclude<Input, string | URL | Source>;

function partsOf(input: InMemory): Exclude<InMemory, Content> {
  return isContent(input) ? { content: input } : input;
}

/** @internal The source of an input document that has been checked. `name` serves for content that has none. */
export function documentSource(input: Input, name?: string | URL): Source {
  if (input instanceof Source) return input;
  if (typeof input === "string") {
    refuseMarkup(input);
    return new FileSource(input);
  }
  if (isUrl(input)) {
    const path = uriToPath(input.href);
    if (path !== undefined) return new FileSource(path);
    throw new TypeError("the URL of a document must be that of a local file; fetch it, and pass { content, name }");
  }
  const parts = partsOf(input);
  return memorySource(parts.content, namedAs(parts.name ?? name));
}

/** @internal For a job that rewrites text, and so needs the places in that text and not those of an earlier one. */
export function textSource(input: Input): Source {
  const source = documentSource(input);
  return source instanceof EventSource ? new MemorySource(source.content, source) : source;
}

/** Whether a node is all of a file, and so can go by that file's URI. */
function isNamedDocument(content: string | Content): boolean {
  if (isXmlNode(content)) return isWholeDocument(content) && content.node.tree.source instanceof FileSource;
  if (!isDomNode(content) || !isWholeDocument(content)) return false;
  return provenance.get(documentOf(content))?.start.source instanceof FileSource;
}

/** @internal The source of a schema or stylesheet, whose references may read any local file. */
export function trustedSource(input: Input, reader: Reader): Source {
  if (input instanceof Source) return input;
  if (typeof input === "string") refuseMarkup(input);
  if (typeof input === "string" || isUrl(input)) return reader.openNamed(String(input));
  const { content, name } = partsOf(input);
  const source = memorySource(content, namedAs(name));
  // Schemas are told apart by their URIs, so one with no name gets a URI from its content.
  const form = source.decoding !== "binary" && source.decoding.encoding === undefined ? "bytes" : "text";
  const hasOwnUri = Boolean(name) || isNamedDocument(content);
  const uri = hasOwnUri ? source.uri : resolveSystemId(`<${form} ${contentHash(source.content)}>`, source.uri);
  const trusted = new MemorySource(source.content, { name: source.name, uri, authority: TRUSTED });
  trusted.decoding = source.decoding;
  if (isXmlNode(content)) trusted.origin = (start, end) => source.origin(start, end);
  return trusted;
}
