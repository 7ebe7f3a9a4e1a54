/** A document's bytes as the text that spans are offsets into, and the way back to its encoding and line ends. */

import { Byte } from "../parser/bytes.ts";
import { Buffer } from "../platform/node.ts";
import type { MemorySource } from "../resources/source.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import { readAll } from "../text/byte-reader.ts";
import { detectFormat, type TextFormat } from "../text/detect-encoding.ts";
import { type Encoding, UTF_8 } from "../text/encodings.ts";
import { EditedText } from "./edited-text.ts";
import { isSpaceByte } from "./gaps.ts";

/** Enough for any usual XML declaration. */
const HEAD_LENGTH = 128;

function withLineEnd(text: Buffer, lineEnd: string): Buffer {
  if (lineEnd === "\n") return text;
  const edited = new EditedText(text);
  for (let at = 0; at < text.length; at++) {
    if (text[at] === Byte.LineFeed) edited.replace(at, at + 1, lineEnd);
  }
  return edited.finish();
}

export class WrittenText {
  readonly original: Buffer;
  /** UTF-8, with line feeds for line ends. */
  readonly text: Buffer;
  readonly format: TextFormat;
  /** How each line end was written. Empty if the text needed no converting. */
  readonly lineEnds: string[] = [];

  constructor(source: MemorySource) {
    const { content, decoding } = source;
    const bytes = Buffer.isBuffer(content) ? content : Buffer.from(content.buffer, content.byteOffset, content.length);
    const head = bytes.subarray(0, HEAD_LENGTH);
    const format = detectFormat(head, bytes.length <= HEAD_LENGTH, decoding === "binary" ? {} : decoding);
    this.original = bytes;
    if (format?.encoding === UTF_8 && !format.xml11 && !bytes.includes(Byte.CarriageReturn)) {
      this.format = format;
      this.text = format.markLength === 0 ? bytes : bytes.subarray(format.markLength);
      return;
    }
    const reader = source.openText();
    reader.onLineEnd = (written) => this.lineEnds.push(written);
    this.text = readAll(reader);
    this.format = reader.format as TextFormat;
  }

  /** The last line end, which is the model for new ones. */
  get lineEnd(): string {
    return this.lineEnds.at(-1) ?? "\n";
  }

  /** The bytes of a text that differs from this one only in white space. With `lineEnd`, they have only that one. */
  encode(formatted: Buffer, lineEnd: string | undefined, encoding: Encoding, hasMark: boolean): Buffer {
    const { lineEnds, format } = this;
    const usual = lineEnd ?? this.lineEnd;
    const isUniform = lineEnds.every((written) => written === usual);
    const keepsLineEnds = lineEnd === undefined || (lineEnds.length > 0 ? isUniform : lineEnd === "\n");
    if (formatted === this.text && keepsLineEnds && encoding === format.encoding) return this.original;
    const text = isUniform || lineEnd !== undefined ? withLineEnd(formatted, usual) : this.withOwnLineEnds(formatted);
    if (encoding !== UTF_8) return encoding.encode((hasMark ? "\ufeff" : "") + text.toString());
    return hasMark ? Buffer.concat([Buffer.from("\ufeff"), text]) : text;
  }

  /** Each run of white space takes the line ends that it had, and any more that it needs are like the last. */
  private withOwnLineEnds(formatted: Buffer): Buffer {
    const { text, lineEnds, lineEnd } = this;
    const copy = new ByteBuilder(formatted.length + (formatted.length >> 3));
    let from = 0;
    let line = 0;
    let previous = "";
    for (const byte of formatted) {
      if (byte === Byte.LineFeed) {
        while (text[from] !== Byte.LineFeed && isSpaceByte(text[from])) from++;
        const wasThere = text[from] === Byte.LineFeed;
        const written = wasThere ? lineEnds[line++] : lineEnd;
        if (wasThere) from++;
        // A carriage return and a line feed that come together would be read as one line end.
        previous = previous === "\r" && !written.startsWith("\r") ? previous : written;
        copy.string(previous);
        continue;
      }
      previous = "";
      copy.byte(byte);
      if (isSpaceByte(byte)) continue;
      for (; isSpaceByte(text[from]); from++) {
        if (text[from] === Byte.LineFeed) line++;
      }
      from++;
    }
    return copy.view();
  }
}
