/** Brings the results of transforms to a form in which only what matters differs. */
import { DOMParser } from "@xmldom/xmldom";
import { type DocumentFragment, parseXmlFragment } from "slimdom";

function decode(bytes: Buffer, fallback = "latin1"): string {
  if (bytes[0] === 0xfe || bytes[0] === 0xff)
    return new TextDecoder(bytes[0] === 0xfe ? "utf-16be" : "utf-16le").decode(bytes);
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)|charset=([\w-]+)/.exec(bytes.toString("latin1"));
  try {
    return new TextDecoder(declared?.[1] ?? declared?.[2] ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return /^(utf|latin1|iso-8859-1$)/i.test(fallback)
      ? bytes.toString("latin1")
      : new TextDecoder(fallback).decode(bytes);
  }
}

function collapse(text: string): string {
  return text.replace(/[ \t\r\n]+/g, " ").replace(/^ | $/g, "");
}

/** A line for each tag, text, comment and instruction. */
function outline(parent, tidy: (text: string) => string, lines: string[] = []): string[] {
  let text = "";
  const endText = () => {
    if (tidy(text) !== "") lines.push(JSON.stringify(tidy(text)));
    text = "";
  };
  const nameOf = ({ namespaceURI, localName }) => `{${namespaceURI ?? ""}}${localName}`;
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    if (node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE) {
      text += node.data;
      continue;
    }
    endText();
    if (node.nodeType !== node.ELEMENT_NODE) {
      lines.push(`${node.nodeName} ${JSON.stringify(tidy(node.data))}`);
      continue;
    }
    const attributes = Array.from(node.attributes).filter(({ name }) => !/^xmlns(:|$)/.test(name));
    lines.push(
      `<${nameOf(node)}${attributes
        .map((one) => ` ${nameOf(one)}=${JSON.stringify(one.value)}`)
        .sort()
        .join("")}>`,
    );
    outline(node, tidy, lines).push("</>");
  }
  endText();
  return lines;
}

const HTML_TOKEN = /<!--.*?-->|<\/?[a-z][^\s/>]*(?:"[^"]*"|'[^']*'|[^>"'])*>/gis;
const HTML_ATTRIBUTE = /([^\s=/>]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*)))?/g;

const references = new Map<string, string>();

function expandReferences(text: string): string {
  return text.replace(/&#?\w+;/g, (reference) => {
    if (!references.has(reference)) {
      const page = new DOMParser({ onError() {} }).parseFromString(`<p>${reference}</p>`, "text/html");
      references.set(reference, page.documentElement.textContent);
    }
    return references.get(reference);
  });
}

/** Tags as they come, since a parser would mend what it should show. */
function htmlOutline(html: string): string[] {
  const source = html.replace(/<meta( charset=|[^>]*content-type)[^>]*>/gi, "");
  const texts = source.split(HTML_TOKEN).map((text) => collapse(expandReferences(text)));
  const tags = Array.from(source.matchAll(HTML_TOKEN), ([tag]) => {
    if (tag.startsWith("<!--")) return collapse(tag);
    const [name] = /^<\/?[^\s/>]+/.exec(tag);
    const attributes = Array.from(tag.slice(name.length).matchAll(HTML_ATTRIBUTE))
      .filter(([, attribute]) => !/^xmlns(:|$)/.test(attribute))
      .map(([, attribute, ...values]) => ` ${attribute.toLowerCase()}="${expandReferences(values.join(""))}"`);
    return `${name.toLowerCase()}${attributes.sort().join("")}>${tag.endsWith("/>") ? `\n</${name.slice(1)}>` : ""}`;
  });
  return texts.flatMap((text, i) => [text, ...(tags[i] ?? "").split("\n")]).filter(Boolean);
}

/** `compare` is "xml", "indented-xml", "html" or "text". */
export function canonicalOutput(bytes: Buffer, compare: string, encoding?: string): string[] {
  const text = decode(bytes, encoding)
    .replaceAll("\r\n", "\n")
    .replace(/^\s*<\?xml\s[^>]*>/, "")
    .replace(/<!DOCTYPE[^>[]*(\[.*?\]\s*)?>\n?/is, "")
    .replace(/^[ \t\n]+|[ \t\n]+$/g, "");
  if (compare === "text") return text.split("\n");
  if (compare === "html") return htmlOutline(text);
  // With output escaping disabled, a result need not be well-formed.
  let fragment: DocumentFragment;
  try {
    fragment = parseXmlFragment(text);
  } catch {
    return text.split("\n");
  }
  const isDocument = fragment.children.length === 1;
  for (const node of [...fragment.childNodes])
    if (isDocument && node.nodeType === 3 && node.data.trim() === "") node.remove();
  return outline(fragment, compare === "xml" ? (data) => data : (data) => data.trim());
}

export function firstDifference(ours: string[], theirs: string[]): string | undefined {
  const at = [...ours, undefined].findIndex((line, i) => line !== theirs[i]);
  if (at < 0) return undefined;
  let from = 0;
  while (from < ours[at]?.length && ours[at][from] === theirs[at]?.[from]) from++;
  const show = (lines: string[]) =>
    lines
      .slice(at, at + 2)
      .join(" ")
      .slice(Math.max(0, from - 30), from + 70);
  return `after ${ours[at - 1]?.slice(0, 30)}: got ${show(ours)} but expected ${show(theirs)}`;
}
