/** The serialized result of a transform as DOM nodes. Browsers made theirs from text too. */
import { DomBuilder } from "../normalize/dom/builder.ts";
import { childrenOf, type DomDocument, type DomImplementation, type DomNode } from "../normalize/dom/nodes.ts";
import { readDocument } from "../parser/read-document.ts";
import type { Environment } from "../resources/environment.ts";
import { MemorySource, NO_PROJECT } from "../resources/source.ts";
import { escapeText, TEXT_ESCAPES } from "../serialize/escaping.ts";
import { XHTML_NAMESPACE } from "../serialize/html-elements.ts";

export interface Result {
  readonly method: "xml" | "html" | "text";
  readonly text: string;
}

/** A document that can own the result of `transformToFragment`. */
export interface FragmentOwner<Fragment> {
  createDocumentFragment(): Fragment;
}

/** @internal The parts of a document that are used here. Only a browser's have those that parse HTML. */
export interface OwnerDocument extends DomDocument, FragmentOwner<DomNode> {
  readonly implementation: DomImplementation<DomDocument> & { createHTMLDocument(title: string): OwnerDocument };
  readonly contentType?: string;
  readonly defaultView?: { readonly DOMParser?: HtmlParser } | null;
  importNode(node: DomNode, deep: boolean): DomNode;
  createRange(): { selectNodeContents(node: DomNode): void; createContextualFragment(html: string): DomNode };
}

type HtmlParser = new () => { parseFromString(text: string, type: "text/html"): DomDocument };

/** @internal Undefined where there is no HTML parser, as in Node. */
export function htmlParserFor(owner: OwnerDocument): HtmlParser | undefined {
  if (typeof owner.createRange !== "function") return undefined;
  return owner.defaultView?.DOMParser ?? (globalThis as { DOMParser?: HtmlParser }).DOMParser;
}

function parseXml(text: string, { implementation }: OwnerDocument, environment: Environment): DomDocument {
  const builder = new DomBuilder(implementation, true);
  const source = new MemorySource(text, { name: "<result>", authority: NO_PROJECT });
  readDocument(source, builder, environment, { external: false, skipsEntities: true, checksIds: false });
  return builder.document;
}

function asPage(text: string): string {
  const body = `<body><pre>${escapeText(text, TEXT_ESCAPES)}</pre></body>`;
  return `<html xmlns="${XHTML_NAMESPACE}"><head><title/></head>${body}</html>`;
}

/** @internal */
export function resultDocument({ method, text }: Result, owner: OwnerDocument, environment: Environment): DomDocument {
  const Parser = htmlParserFor(owner);
  if (method === "html" && Parser !== undefined) return new Parser().parseFromString(text, "text/html");
  if (text === "" && method !== "text") return owner.implementation.createDocument(null, "");
  return parseXml(method === "text" ? asPage(text) : text, owner, environment);
}

/** Outside a table, the HTML parser drops the tags of a table's parts. */
const STARTS_WITH_TABLE_PART = /^\s*<(caption|colgroup|col|thead|tbody|tfoot|tr|td|th)[\s/>]/i;

function parseHtmlFragment(html: string, owner: OwnerDocument): DomNode {
  const page = owner.contentType === "text/html" ? owner : owner.implementation.createHTMLDocument("");
  const range = page.createRange();
  const context = page.createElement("body");
  range.selectNodeContents(STARTS_WITH_TABLE_PART.test(html) ? page.createElement("template") : context);
  return range.createContextualFragment(html);
}

/** @internal A result in XML must come with no declaration and no DOCTYPE. */
export function resultFragment({ method, text }: Result, owner: OwnerDocument, environment: Environment): DomNode {
  const fragment = owner.createDocumentFragment();
  if (method === "text") fragment.insertBefore(owner.createTextNode(text), null);
  else if (method === "html") fragment.insertBefore(parseHtmlFragment(text, owner), null);
  else {
    // A fragment may have several elements, and text beside them.
    const wrapper = parseXml(`<result>${text}</result>`, owner, environment).firstChild as DomNode;
    for (const node of childrenOf(wrapper)) fragment.insertBefore(owner.importNode(node, true), null);
  }
  return fragment;
}
