import { Buffer } from "../platform/node.ts";
import { putCodePoint } from "./utf8.ts";

/** Below this length, a loop copies faster than a call into Node. */
const SHORT_COPY = 48;
const NO_ROOM = Buffer.alloc(0);

export function copyBytes(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): void {
  if (end - start > SHORT_COPY) to.set(new Uint8Array(from.buffer, from.byteOffset + start, end - start), at);
  else for (let i = start, j = at; i < end; i++) to[j++] = from[i];
}

/** A growing run of bytes. Only `bytes[0..length)` is meaningful, and `bytes` is replaced as it grows. */
export class ByteBuilder {
  bytes: Buffer;
  length = 0;

  constructor(capacity = 256) {
    this.bytes = capacity === 0 ? NO_ROOM : Buffer.allocUnsafe(capacity);
  }

  /** Makes room for `count` more bytes. */
  reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.grow(count);
  }

  protected grow(count: number): void {
    const larger = Buffer.allocUnsafe(Math.max(this.bytes.length * 2, this.length + count));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  codePoint(code: number): void {
    this.reserve(4);
    this.length = putCodePoint(this.bytes, this.length, code);
  }

  append(from: Uint8Array, start = 0, end = from.length): void {
    this.reserve(end - start);
    copyBytes(from, start, end, this.bytes, this.length);
    this.length += end - start;
  }

  /** Appends the UTF-8 form of `text`. */
  string(text: string): void {
    if (text.length > SHORT_COPY) {
      this.reserve(Buffer.byteLength(text));
      this.length += this.bytes.write(text, this.length);
      return;
    }
    this.reserve(text.length * 3);
    const bytes = this.bytes;
    let at = this.length;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit < 0x80) bytes[at++] = unit;
      else {
        const code = text.codePointAt(i) as number;
        if (code > 0xffff) i++;
        at = putCodePoint(bytes, at, code);
      }
    }
    this.length = at;
  }

  /** The content, sharing memory with the builder. */
  view(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  toString(): string {
    return this.bytes.toString(undefined, 0, this.length);
  }
}
