import type { SpanSource } from "../diagnostics/span.ts";
import { Buffer } from "../platform/node.ts";
import { type ByteReader, STARVED } from "../text/byte-reader.ts";
import * as gzip from "./gzip-reader.ts"; // deferred

/** No text in any encoding that XML can be in starts with this byte. */
const GZIP_FIRST_BYTE = 0x1f;
const GZIP_SECOND_BYTE = 0x8b;

export function isGzip(head: Uint8Array): boolean {
  return head[0] === GZIP_FIRST_BYTE && head[1] === GZIP_SECOND_BYTE;
}

/** Passes a source's bytes on, unpacked if they are gzip. The first read tells which, so other files cost nothing more. */
export class UnpackingReader implements ByteReader {
  private reader: ByteReader;
  private isKnown = false;
  private holdsFirstByte = false;

  constructor(private readonly source: SpanSource) {
    this.reader = source.open();
  }

  get size(): number | undefined {
    return this.reader.size;
  }

  get isAtEnd(): boolean {
    return this.reader.isAtEnd === true;
  }

  read(into: Buffer, at: number, length: number): number {
    if (this.isKnown) return this.reader.read(into, at, length);
    const count = this.readFirst(into, at, length);
    if (count === STARVED) return count;
    this.isKnown = true;
    if (count < 2 || into[at] !== GZIP_FIRST_BYTE || into[at + 1] !== GZIP_SECOND_BYTE) return count;
    const { name, limits } = this.source;
    this.reader = new gzip.GzipReader(this.reader, Buffer.from(into.subarray(at, at + count)), name, limits);
    return this.reader.read(into, at, length);
  }

  /** A pipe may give gzip's first byte alone, which is then held until the next one tells. */
  private readFirst(into: Buffer, at: number, length: number): number {
    if (!this.holdsFirstByte) {
      const count = this.reader.read(into, at, length);
      if (count !== 1 || into[at] !== GZIP_FIRST_BYTE) return count;
      this.holdsFirstByte = true;
    }
    into[at] = GZIP_FIRST_BYTE;
    const more = this.reader.read(into, at + 1, length - 1);
    return more === STARVED ? more : more + 1;
  }

  close(): void {
    this.reader.close();
  }
}
