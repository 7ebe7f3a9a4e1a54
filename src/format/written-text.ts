import type { Source } from "../resources/source.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import { readAll } from "../text/byte-reader.ts";
import type { TextFormat } from "../text/detect-encoding.ts";
import { UTF_8 } from "../text/encodings.ts";

const LF = 0x0a;

/** A document's text, which spans are offsets into, and a copy being made of it in its own encoding and line ends. */
export class WrittenText {
  readonly text: Buffer;
  private readonly format: TextFormat;
  /** How each line end was written. */
  private readonly lineEnds: string[] = [];
  private readonly copy: ByteBuilder;
  /** How far `text` has been looked through for line ends, and how many were found. */
  private scanned = 0;
  private linesScanned = 0;

  /** With `forcedLineEnd`, the copy has only that one. */
  constructor(
    source: Source,
    private readonly forcedLineEnd: string | undefined,
  ) {
    const reader = source.openText();
    reader.onLineEnd = (written) => this.lineEnds.push(written);
    this.text = readAll(reader);
    this.format = reader.format as TextFormat;
    this.copy = new ByteBuilder(this.text.length + 256);
    if (this.format.markLength > 0) this.copy.codePoint(0xfeff);
  }

  /** Copies a range of the text. Ranges must come in order. */
  keep(start: number, end: number): void {
    const { text, copy } = this;
    let from = start;
    for (let at = this.scanned; at < end; at++) {
      if (text[at] !== LF) continue;
      const written = this.lineEnds[this.linesScanned++];
      if (at < start) continue;
      copy.append(text, from, at);
      copy.string(this.forcedLineEnd ?? written);
      from = at + 1;
    }
    copy.append(text, from, end);
    this.scanned = end;
  }

  /** Adds text that has no line end. */
  add(text: string): void {
    this.copy.string(text);
  }

  /** Adds a line end like the document's last, which the formatted document ends with too. */
  addLineEnd(): void {
    const last = this.lineEnds.at(-1);
    this.copy.string(this.forcedLineEnd ?? last ?? "\n");
  }

  finish(): Buffer {
    const { encoding } = this.format;
    return encoding === UTF_8 ? this.copy.view() : encoding.encode(this.copy.toString());
  }
}
