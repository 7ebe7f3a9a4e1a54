import { Byte } from "../parser/bytes.ts";
import { ByteBuilder } from "../text/byte-builder.ts";

export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Up to this length, a loop copies faster than a call into Node. */
const SHORT_COPY = 256;

/** A copy of a text with replacements, which must come in order. */
export class EditedText extends ByteBuilder {
  private readonly originalView: DataView;
  private copyView = viewOf(this.bytes);
  /** The offset up to which the original has been dealt with. */
  private position = 0;

  constructor(private readonly original: Buffer) {
    super(original.length * 2);
    this.originalView = viewOf(original);
  }

  replace(start: number, end: number, text: string): void {
    this.copyUpTo(start);
    this.string(text);
    this.position = end;
  }

  replaceByLineBreak(start: number, end: number, lineEnds: number, indentation: string): void {
    this.copyUpTo(start);
    this.reserve(lineEnds + indentation.length);
    const { bytes } = this;
    let at = this.length;
    for (let i = 0; i < lineEnds; i++) bytes[at++] = Byte.LineFeed;
    for (let i = 0; i < indentation.length; i++) bytes[at++] = indentation.charCodeAt(i);
    this.length = at;
    this.position = end;
  }

  /** Whether the replacements so far have changed anything. */
  get differs(): boolean {
    return this.length !== this.position || this.original.compare(this.bytes, 0, this.length, 0, this.length) !== 0;
  }

  finish(): Buffer {
    this.copyUpTo(this.original.length);
    return this.view();
  }

  protected override grow(count: number): void {
    super.grow(count);
    this.copyView = viewOf(this.bytes);
  }

  /** What lies between two replacements is mostly one short line, which is copied four bytes at a time. */
  private copyUpTo(end: number): void {
    const { position, original, originalView } = this;
    if (end - position > SHORT_COPY || end + 4 > original.length) {
      this.append(original, position, end);
      return;
    }
    this.reserve(end - position + 4);
    const { copyView } = this;
    for (let from = position, to = this.length; from < end; from += 4, to += 4)
      copyView.setInt32(to, originalView.getInt32(from, true), true);
    this.length += end - position;
  }
}
