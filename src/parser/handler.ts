import type { Span } from "../diagnostics/finding.ts";
import type { Source } from "../resources/source.ts";
import type { XmlVersion } from "../text/characters.ts";
import type { DocumentType } from "./dtd/declarations.ts";
import type { EndTag, EntityReference, SkippedEntity, StartTag, Text } from "./events.ts";
import type { ProcessingInstruction } from "./processing-instruction.ts";

export interface DocumentStart {
  readonly source: Source;
  readonly version: XmlVersion;
  /** The XML declaration, if there is one. */
  readonly declaration?: { readonly encoding: string | undefined; readonly standalone: boolean | undefined };
}

/** The one interface between sources, filters and sinks. */
export interface Handler {
  startDocument(document: DocumentStart): void;
  endDocument(): void;
  /** The document type declaration, once both its subsets are read. */
  doctype(doctype: DocumentType): void;
  startElement(tag: StartTag): void;
  endElement(tag: EndTag): void;
  /** A run of character data may come in several pieces, none empty. White space outside the root is not sent. */
  text(text: Text): void;
  comment(text: Text): void;
  processingInstruction(instruction: ProcessingInstruction): void;
  /** The section's content comes as `text`. The spans are those of the delimiters. */
  startCdata(span: Span): void;
  endCdata(span: Span): void;
  /** The entity's content comes between these two. */
  startEntity(reference: EntityReference): void;
  endEntity(reference: EntityReference): void;
  skippedEntity(entity: SkippedEntity): void;
}

/** Ignores every event. Sinks extend it. */
export class Sink implements Handler {
  startDocument(_document: DocumentStart): void {}
  endDocument(): void {}
  doctype(_doctype: DocumentType): void {}
  startElement(_tag: StartTag): void {}
  endElement(_tag: EndTag): void {}
  text(_text: Text): void {}
  comment(_text: Text): void {}
  processingInstruction(_instruction: ProcessingInstruction): void {}
  startCdata(_span: Span): void {}
  endCdata(_span: Span): void {}
  startEntity(_reference: EntityReference): void {}
  endEntity(_reference: EntityReference): void {}
  skippedEntity(_entity: SkippedEntity): void {}
}

export const DISCARD: Handler = new Sink();

/** Passes every event on. Filters extend it. */
export class Filter implements Handler {
  protected next: Handler;

  constructor(next: Handler = DISCARD) {
    this.next = next;
  }

  startDocument(document: DocumentStart): void {
    this.next.startDocument(document);
  }
  endDocument(): void {
    this.next.endDocument();
  }
  doctype(doctype: DocumentType): void {
    this.next.doctype(doctype);
  }
  startElement(tag: StartTag): void {
    this.next.startElement(tag);
  }
  endElement(tag: EndTag): void {
    this.next.endElement(tag);
  }
  text(text: Text): void {
    this.next.text(text);
  }
  comment(text: Text): void {
    this.next.comment(text);
  }
  processingInstruction(instruction: ProcessingInstruction): void {
    this.next.processingInstruction(instruction);
  }
  startCdata(span: Span): void {
    this.next.startCdata(span);
  }
  endCdata(span: Span): void {
    this.next.endCdata(span);
  }
  startEntity(reference: EntityReference): void {
    this.next.startEntity(reference);
  }
  endEntity(reference: EntityReference): void {
    this.next.endEntity(reference);
  }
  skippedEntity(entity: SkippedEntity): void {
    this.next.skippedEntity(entity);
  }
}

/** A handler that gives each event to `deliver`, as a function that sends it to any handler. */
function intercept(deliver: (send: (handler: Handler) => void) => void): Handler {
  return {
    startDocument: (document) => deliver((handler) => handler.startDocument(document)),
    endDocument: () => deliver((handler) => handler.endDocument()),
    doctype: (doctype) => deliver((handler) => handler.doctype(doctype)),
    startElement: (tag) => deliver((handler) => handler.startElement(tag)),
    endElement: (tag) => deliver((handler) => handler.endElement(tag)),
    text: (text) => deliver((handler) => handler.text(text)),
    comment: (text) => deliver((handler) => handler.comment(text)),
    processingInstruction: (instruction) => deliver((handler) => handler.processingInstruction(instruction)),
    startCdata: (span) => deliver((handler) => handler.startCdata(span)),
    endCdata: (span) => deliver((handler) => handler.endCdata(span)),
    startEntity: (reference) => deliver((handler) => handler.startEntity(reference)),
    endEntity: (reference) => deliver((handler) => handler.endEntity(reference)),
    skippedEntity: (entity) => deliver((handler) => handler.skippedEntity(entity)),
  };
}

/** A handler that sends each event to all of `handlers`. */
export function tee(handlers: readonly Handler[]): Handler {
  if (handlers.length <= 1) return handlers[0] ?? DISCARD;
  return intercept((send) => handlers.forEach(send));
}
