import { type StartTag, Text } from "../parser/events.ts";
import { Filter, type Handler } from "../parser/handler.ts";
import type { Name } from "../parser/names.ts";
import type { ProcessingInstruction } from "../parser/processing-instruction.ts";
import { NO_SOURCE } from "../resources/source.ts";
import { isWhitespace } from "../text/characters.ts";

/** What an output method is given a result tree through. */
export interface Writer extends Handler {
  /** Writes text with no escaping, for XSLT's `disable-output-escaping`. */
  raw(text: string): void;
  /** Passes on what is buffered. No element may be open. */
  flush(): void;
}

/** Writes a result tree whose output method may depend on its first element. It needs no `startDocument`. */
export class MethodChooser extends Filter implements Writer {
  private writer: Writer | undefined = undefined;
  /** What came before the method was known. */
  private readonly held: ((writer: Writer) => void)[] = [];

  /** `createWriter` is given the first element, unless text comes before it or there is none. */
  constructor(
    private readonly createWriter: (firstElement: Name | undefined) => Writer,
    private readonly writesEmptyResult: boolean,
  ) {
    super();
  }

  override startElement(tag: StartTag): void {
    (this.writer ?? this.open(tag.name)).startElement(tag);
  }

  override text(text: Text): void {
    if (this.writer !== undefined || !text.isWhitespace()) {
      (this.writer ?? this.open(undefined)).text(text);
      return;
    }
    const copy = new Text().setString(text.toString());
    this.held.push((writer) => writer.text(copy));
  }

  raw(text: string): void {
    if (this.writer === undefined && isWhitespace(text)) this.held.push((writer) => writer.raw(text));
    else (this.writer ?? this.open(undefined)).raw(text);
  }

  flush(): void {
    this.writer?.flush();
  }

  override comment(text: Text): void {
    const copy = new Text().setString(text.toString());
    this.whenOpen((writer) => writer.comment(copy));
  }

  override processingInstruction(instruction: ProcessingInstruction): void {
    this.whenOpen((writer) => writer.processingInstruction(instruction));
  }

  override endDocument(): void {
    if (this.writer === undefined && (this.held.length > 0 || this.writesEmptyResult)) this.open(undefined);
    this.next.endDocument();
  }

  private whenOpen(send: (writer: Writer) => void): void {
    if (this.writer === undefined) this.held.push(send);
    else send(this.writer);
  }

  private open(firstElement: Name | undefined): Writer {
    const writer = this.createWriter(firstElement);
    this.next = this.writer = writer;
    writer.startDocument({ source: NO_SOURCE, version: "1.0" });
    for (const send of this.held) send(writer);
    return writer;
  }
}
