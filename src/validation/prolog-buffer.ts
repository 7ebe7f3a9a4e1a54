import type { DocumentType } from "../parser/dtd/declarations.ts";
import { type SkippedEntity, type StartTag, Text } from "../parser/events.ts";
import { DISCARD, type DocumentStart, Filter, type Handler } from "../parser/handler.ts";
import type { ProcessingInstruction } from "../parser/processing-instruction.ts";
import type { Prolog } from "./schema-hints.ts";

/** Holds events back until the root's start tag, when the prolog shows which handler the document needs. */
export class PrologBuffer extends Filter {
  /** Undefined once the events have been passed on. */
  private held: ((handler: Handler) => void)[] | undefined = [];
  private heldDoctype: DocumentType | undefined = undefined;
  private readonly instructions: ProcessingInstruction[] = [];

  constructor(private readonly choose: (prolog: Prolog) => Handler) {
    super(DISCARD);
  }

  override startDocument(document: DocumentStart): void {
    this.send((handler) => handler.startDocument(document));
  }

  override doctype(doctype: DocumentType): void {
    this.heldDoctype = doctype;
    this.send((handler) => handler.doctype(doctype));
  }

  override comment(text: Text): void {
    const kept = this.held === undefined ? text : new Text().setString(text.toString());
    kept.place(text.source, text.from, text.to);
    this.send((handler) => handler.comment(kept));
  }

  override processingInstruction(instruction: ProcessingInstruction): void {
    if (this.held !== undefined) this.instructions.push(instruction);
    this.send((handler) => handler.processingInstruction(instruction));
  }

  override skippedEntity(entity: SkippedEntity): void {
    this.send((handler) => handler.skippedEntity(entity));
  }

  override startElement(tag: StartTag): void {
    if (this.held !== undefined) this.open(tag, this.held);
    this.next.startElement(tag);
  }

  private send(event: (handler: Handler) => void): void {
    if (this.held === undefined) event(this.next);
    else this.held.push(event);
  }

  private open(root: StartTag, held: readonly ((handler: Handler) => void)[]): void {
    this.held = undefined;
    this.next = this.choose({ doctype: this.heldDoctype, instructions: this.instructions, root });
    for (const event of held) event(this.next);
  }
}
