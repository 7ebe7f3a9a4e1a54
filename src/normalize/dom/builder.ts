import type { DocumentType } from "../../parser/dtd/declarations.ts";
import type { StartTag, Text } from "../../parser/events.ts";
import { type DocumentStart, Sink } from "../../parser/handler.ts";
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import type { ProcessingInstruction } from "../../parser/processing-instruction.ts";
import { XMLNS_NAMESPACE } from "../../parser/standard-namespaces.ts";
import type { DomDocument, DomElement, DomImplementation, DomNode } from "./nodes.ts";

/** What the parser knew of a document and a DOM has no place for. */
export interface Provenance {
  readonly start: DocumentStart;
  readonly doctype: DocumentType | undefined;
}

export const provenance = new WeakMap<DomDocument, Provenance>();

/** Builds a document of any DOM implementation. Entities are expanded, as the living standard has no node for them. */
export class DomBuilder<Document extends DomDocument> extends Sink {
  readonly document: Document;
  private parent: DomNode;
  private pendingText = "";
  private readonly scopes = [NamespaceScope.EMPTY];

  constructor(
    private readonly implementation: DomImplementation<Document>,
    private readonly namespaces: boolean,
  ) {
    super();
    this.document = implementation.createDocument(null, "");
    this.parent = this.document;
  }

  override startDocument(start: DocumentStart): void {
    provenance.set(this.document, { start, doctype: undefined });
  }

  override doctype(doctype: DocumentType): void {
    const { name, publicId = "", systemId = "", internalSubset } = doctype;
    provenance.set(this.document, { ...(provenance.get(this.document) as Provenance), doctype });
    this.append(this.implementation.createDocumentType(name, publicId, systemId, internalSubset));
  }

  override startElement({ name, attributes, namespaces }: StartTag): void {
    const { document, scopes } = this;
    const element = (
      this.namespaces
        ? document.createElementNS(name.uri || null, name.qualified)
        : document.createElement(name.qualified)
    ) as DomElement;
    for (const [prefix, uri] of namespaces.declarationsWithin(scopes[scopes.length - 1])) {
      element.setAttributeNS(XMLNS_NAMESPACE, prefix === "" ? "xmlns" : `xmlns:${prefix}`, uri);
    }
    for (const attribute of attributes) {
      const { uri, qualified } = attribute.name;
      if (this.namespaces) element.setAttributeNS(uri || null, qualified, attribute.value.toString());
      else element.setAttribute(qualified, attribute.value.toString());
    }
    this.append(element);
    this.parent = element;
    scopes.push(namespaces);
  }

  override endElement(): void {
    this.flushText();
    this.parent = this.parent.parentNode as DomNode;
    this.scopes.pop();
  }

  override text(text: Text): void {
    this.pendingText += text.toString();
  }

  override startCdata(): void {
    this.flushText();
  }

  override endCdata(): void {
    const data = this.pendingText;
    this.pendingText = "";
    this.append(this.document.createCDATASection(data));
  }

  override comment(text: Text): void {
    this.append(this.document.createComment(text.toString()));
  }

  override processingInstruction({ target, data }: ProcessingInstruction): void {
    this.append(this.document.createProcessingInstruction(target, data));
  }

  private append(node: DomNode): void {
    this.flushText();
    this.parent.insertBefore(node, null);
  }

  private flushText(): void {
    if (this.pendingText !== "") this.parent.insertBefore(this.document.createTextNode(this.pendingText), null);
    this.pendingText = "";
  }
}
