/** A tree as a source of events. */
import { EndTag, StartTag, Text } from "../parser/events.ts";
import type { Handler } from "../parser/handler.ts";
import type { Name } from "../parser/names.ts";
import { decodeUtf8 } from "../text/utf8.ts";
import { NodeKind, type Tree } from "./tree.ts";

/** Unless a handler has `raw`, it gets text whose escaping is disabled as ordinary text. */
export type ResultHandler = Handler & { raw?(text: string): void };

/** Reuses its events from one subtree to the next. */
export class TreeSender {
  private readonly tag = new StartTag();
  private readonly endTag = new EndTag();
  private readonly text = new Text();

  send(tree: Tree, top: number, handler: ResultHandler): void {
    const { ends, parents, offsets, starts, stops, sources } = tree;
    const { bytes } = tree.text;
    const { tag, endTag, text } = this;
    let open = -1;
    for (let node = top; node < ends[top]; ) {
      const kind = tree.kind(node);
      let next = node + 1;
      if (kind === NodeKind.Element) {
        next = fillStartTag(tag, tree, node);
        handler.startElement(tag);
        open = node;
      } else if (tree.rawRanges?.has(node) && handler.raw !== undefined) {
        this.sendPartlyRaw(tree, node, handler);
      } else if (kind === NodeKind.Text || kind === NodeKind.Comment) {
        text.setBytes(bytes, offsets[node], offsets[node + 1]).place(sources.get(node), starts[node], stops[node]);
        if (kind === NodeKind.Text) handler.text(text);
        else handler.comment(text);
      } else if (kind === NodeKind.Instruction) {
        const target = (tree.name(node) as Name).local;
        handler.processingInstruction({ target, data: tree.stringValue(node), span: tree.span(node) });
      }
      for (
        node = next;
        open >= top && ends[open] === node && tree.kind(open) === NodeKind.Element;
        open = parents[open]
      ) {
        endTag.name = tree.name(open) as Name;
        endTag.place(sources.get(open), stops[open], stops[open] + endTag.name.symbol.length);
        handler.endElement(endTag);
      }
    }
  }

  private sendPartlyRaw({ text, offsets, rawRanges }: Tree, node: number, handler: ResultHandler): void {
    let at = offsets[node];
    const sendUpTo = (end: number): void => {
      if (end > at) handler.text(this.text.setBytes(text.bytes, at, end));
    };
    for (const [start, end] of rawRanges?.get(node) ?? []) {
      sendUpTo(start);
      handler.raw?.(decodeUtf8(text.bytes, start, end));
      at = end;
    }
    sendUpTo(offsets[node + 1]);
  }
}

/** Sends a node and its descendants, with their original spans. For the root that is its children alone. */
export function sendSubtree(tree: Tree, top: number, handler: Handler): void {
  new TreeSender().send(tree, top, handler);
}

/** Sends a node as a document of its own. */
export function sendDocument(tree: Tree, top: number, handler: Handler): void {
  handler.startDocument({ source: tree.source, version: tree.version });
  sendSubtree(tree, top, handler);
  handler.endDocument();
}

/** Returns the index after the element's attributes. */
function fillStartTag(tag: StartTag, tree: Tree, element: number): number {
  const { offsets, starts } = tree;
  tag.name = tree.name(element) as Name;
  tag.place(tree.sources.get(element), starts[element], starts[element] + tag.name.symbol.length);
  tag.namespaces = tree.scopes.get(element);
  tag.baseUri = tree.baseUris.get(element);
  tag.selfClosing = tree.stops[element] === starts[element];
  tag.attributes.length = 0;
  const end = tree.contentStart(element);
  for (let node = element + 1; node < end; node++) {
    const attribute = tag.attributes.add(tree.name(node) as Name);
    const name = tree.span(node);
    const value = tree.valueSpan(node);
    attribute.place(name.source, name.start, name.end);
    attribute.value.setBytes(tree.text.bytes, offsets[node], offsets[node + 1]);
    attribute.value.place(value.source, value.start, value.end);
    if (tree.ids.size > 0 && tree.ids.get(attribute.value.toString()) === element) attribute.type = "ID";
  }
  return end;
}
