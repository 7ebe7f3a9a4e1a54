import type { Span } from "../../diagnostics/finding.ts";
import type { DocumentType } from "../../parser/dtd/declarations.ts";
import { EndTag, StartTag, Text } from "../../parser/events.ts";
import type { DocumentStart, Handler } from "../../parser/handler.ts";
import { nameFor } from "../../parser/names.ts";
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import { XMLNS_NAMESPACE } from "../../parser/standard-namespaces.ts";
import { MemorySource, type Source } from "../../resources/source.ts";
import {
  attributesOf,
  type DomDocument,
  type DomElement,
  type DomNode,
  dataOf,
  declaredPrefix,
  NodeType,
  walk,
} from "./nodes.ts";

/** A DOM as an event source. It has no text, so the offsets in its spans are the numbers of its nodes. */
export class DomSource {
  private readonly nodes: DomNode[] = [];
  private readonly source: Source;
  private readonly scopes = [NamespaceScope.EMPTY];

  constructor(
    private readonly document: DomDocument,
    private readonly start: DocumentStart,
    private readonly doctype: DocumentType | undefined,
  ) {
    this.source = new MemorySource("", start.source);
  }

  nodeAt(span: Span | undefined): DomNode | undefined {
    return span?.source === this.source ? this.nodes[span.start] : undefined;
  }

  send(handler: Handler): void {
    handler.startDocument(this.start);
    if (this.doctype !== undefined) handler.doctype(this.doctype);
    walk(
      this.document,
      (node) => this.enter(node, handler),
      (node) => this.leave(node, handler),
    );
    handler.endDocument();
  }

  private placed<T extends EndTag | Text>(event: T, node: DomNode): T {
    const number = this.nodes.push(node) - 1;
    event.place(this.source, number, number);
    return event;
  }

  private enter(node: DomNode, handler: Handler): void {
    if (node.nodeType === NodeType.Element) {
      handler.startElement(this.startTag(node as DomElement));
      return;
    }
    const text = this.placed(new Text().setString(dataOf(node)), node);
    if (node.nodeType === NodeType.Comment) handler.comment(text);
    else if (node.nodeType === NodeType.ProcessingInstruction)
      handler.processingInstruction({ target: node.nodeName, data: dataOf(node), span: text.span() });
    else if (node.nodeType === NodeType.Text && this.scopes.length > 1) handler.text(text);
    else if (node.nodeType === NodeType.Cdata) {
      handler.startCdata(text.span());
      if (!text.isEmpty) handler.text(text);
      handler.endCdata(text.span());
    }
  }

  private leave(node: DomNode, handler: Handler): void {
    if (node.nodeType !== NodeType.Element) return;
    const tag = this.placed(new EndTag(), node);
    tag.name = nameFor(node.nodeName, (node as DomElement).namespaceURI ?? "");
    this.scopes.pop();
    handler.endElement(tag);
  }

  private startTag(element: DomElement): StartTag {
    const tag = this.placed(new StartTag(), element);
    tag.name = nameFor(element.nodeName, element.namespaceURI ?? "");
    tag.baseUri = this.source.uri;
    tag.type = this.doctype?.dtd.elements.get(tag.name.symbol);
    const declared = new Map<string, string>();
    const add = (name: string, uri: string, value: string, node: DomNode): void => {
      const attribute = (uri === XMLNS_NAMESPACE ? tag.namespaceAttributes : tag.attributes).add(nameFor(name, uri));
      const { source, from } = this.placed(attribute.value.setString(value), node);
      attribute.place(source, from, from);
    };
    for (const attribute of attributesOf(element)) {
      const prefix = declaredPrefix(attribute);
      if (prefix !== undefined) declared.set(prefix, attribute.value);
      add(
        attribute.nodeName,
        prefix === undefined ? (attribute.namespaceURI ?? "") : XMLNS_NAMESPACE,
        attribute.value,
        attribute,
      );
    }
    tag.namespaces = this.scopes[this.scopes.length - 1].extend(declared);
    this.scopes.push(tag.namespaces);
    // A parser would have added the DTD's defaults. A default cannot move a node to another namespace, so those are left out.
    for (const { declaration } of tag.type?.defaults ?? []) {
      const { text } = declaration.name;
      const [prefix, local] = text.split(":");
      if (prefix === "xmlns" || tag.attributes.get(text) !== undefined) continue;
      add(
        text,
        local === undefined ? "" : (tag.namespaces.lookup(prefix) ?? ""),
        declaration.defaultValue as string,
        element,
      );
    }
    return tag;
  }
}
