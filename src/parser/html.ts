/** HTML as a source of events: parse5 builds the tree that a browser would, and its names are put in no namespace. */

import type { DefaultTreeAdapterTypes as Html } from "parse5";
import { Buffer } from "../platform/node.ts";
import { type Limits, limitFault } from "../resources/limits.ts";
import type { Source } from "../resources/source.ts";
import { isNameChar, isNameStartChar, isNCName } from "../text/characters.ts";
import { EndTag, StartTag, Text } from "./events.ts";
import type { Handler } from "./handler.ts";
import { parseHtml } from "./html-tree.ts";
import { type Name, nameFor } from "./names.ts";
import { XML_NAMESPACE } from "./standard-namespaces.ts";

/** This and the next follow the HTML standard's "Coercing an HTML DOM into an infoset". */
function xmlName(name: string): Name {
  if (isNCName(name)) return nameFor(name);
  const characters = Array.from(name, (character, i) => {
    const code = character.codePointAt(0) as number;
    const isAllowed = character !== ":" && (i === 0 ? isNameStartChar(code) : isNameChar(code));
    return isAllowed ? character : `U${code.toString(16).toUpperCase().padStart(6, "0")}`;
  });
  return nameFor(characters.join(""));
}

function xmlText(text: string): string {
  return text.replaceAll("\f", " ").replace(/[^\t\n\r -\ufffd]/g, "\ufffd");
}

/** For each index into a string, the offset in its UTF-8 form. */
function byteOffsets(text: string): Uint32Array {
  const offsets = new Uint32Array(text.length + 1);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    const isHalfOfPair = unit >= 0xd800 && unit <= 0xdfff;
    let length = 3;
    if (unit < 0x80) length = 1;
    else if (unit < 0x800 || isHalfOfPair) length = 2;
    offsets[i + 1] = offsets[i] + length;
  }
  return offsets;
}

interface OpenNode {
  readonly children: Iterator<Html.ChildNode, undefined>;
  readonly name: Name | undefined;
  readonly from: number;
}

function fillAttributes(tag: StartTag, element: Html.Element, offsets: Uint32Array): void {
  const seen = new Set<Name>();
  tag.attributes.length = 0;
  for (const { prefix, name: local, value } of element.attrs) {
    const written = prefix ? `${prefix}:${local}` : local;
    if (/^xmlns(:|$)/.test(written)) continue;
    const name = /^xml:(lang|space)$/.test(written) ? nameFor(written, XML_NAMESPACE) : xmlName(local);
    if (seen.has(name)) continue;
    seen.add(name);
    const place = element.sourceCodeLocation?.attrs?.[written.toLowerCase()];
    const from = place === undefined ? tag.from : offsets[place.startOffset];
    const to = place === undefined ? tag.to : offsets[place.endOffset];
    const attribute = tag.attributes.add(name);
    attribute.place(tag.source, from, to);
    attribute.value.setString(xmlText(value)).place(tag.source, from, to);
  }
}

/** `source` is in UTF-8, with line feeds for line ends. */
export function readHtml(source: Source, handler: Handler, limits: Limits): void {
  const content = Buffer.from(source.read()).toString();
  const offsets = byteOffsets(content);
  const document = parseHtml(content, limits, (index) => ({ source, start: offsets[index], end: offsets[index + 1] }));
  const [tag, endTag, text] = [new StartTag(), new EndTag(), new Text()];
  tag.baseUri = source.uri;
  handler.startDocument({ source, version: "1.0" });
  const open: OpenNode[] = [{ children: document.childNodes.values(), name: undefined, from: 0 }];
  while (open.length > 0) {
    const parent = open[open.length - 1];
    const node = parent.children.next().value;
    if (node === undefined) {
      open.pop();
      if (parent.name === undefined) continue;
      endTag.name = parent.name;
      endTag.place(source, parent.from, parent.from + parent.name.symbol.length);
      handler.endElement(endTag);
      continue;
    }
    // An element that was only implied stands where its parent does.
    const place = node.sourceCodeLocation;
    const start = place ? offsets[place.startOffset] : parent.from;
    if ("tagName" in node) {
      const from = place ? start + "<".length : start;
      tag.name = xmlName(node.tagName);
      tag.place(source, from, from + tag.name.symbol.length);
      if (open.length > limits["element-depth"]) throw limitFault("element-depth", limits, tag.span());
      fillAttributes(tag, node, offsets);
      handler.startElement(tag);
      open.push({ children: ("content" in node ? node.content : node).childNodes.values(), name: tag.name, from });
      continue;
    }
    text.place(source, start, place ? offsets[place.endOffset] : start);
    if ("value" in node) handler.text(text.setString(xmlText(node.value)));
    else if ("data" in node) handler.comment(text.setString(xmlText(node.data).replace(/-(?=-|$)/g, "- ")));
  }
  handler.endDocument();
}
