import { Fault, type Span } from "../diagnostics/finding.ts";
import { count } from "../diagnostics/wording.ts";
import { Window } from "../parser/window.ts";
import { Buffer } from "../platform/node.ts";
import { type Limits, limitFault } from "../resources/limits.ts";
import type { Source } from "../resources/source.ts";
import type { ByteReader } from "../text/byte-reader.ts";
import { decodeUtf8, validSequenceLength } from "../text/utf8.ts";

/** One line of `binary-xml inspect`. */
export interface TracedRecord {
  readonly source: Source;
  readonly offset: number;
  readonly length: number;
  /** Its first bytes. */
  readonly head: Buffer;
  readonly name: string;
  readonly meaning: string;
}

export type Trace = (record: TracedRecord) => void;

export const TRACED_BYTES = 10;

/** Reads the fields of records through a window, and knows which record it is in. */
export class RecordReader {
  bytes: Buffer;
  view: DataView;
  pos = 0;
  /** The offset at which the current message ends, if that is before the end of the input. */
  limit = Number.POSITIVE_INFINITY;
  private window = Window.take();
  private end = 0;
  private base = 0;
  private readonly reader: ByteReader;
  private readonly size: number;
  private recordStart = 0;
  private recordType = 0;
  private nameOf: (type: number) => string = String;
  private head: Buffer = Buffer.alloc(0);

  constructor(
    readonly source: Source,
    readonly limits: Limits,
    readonly trace: Trace | undefined,
  ) {
    source.decoding = "binary";
    this.reader = source.open();
    this.size = this.reader.size ?? Number.POSITIVE_INFINITY;
    this.bytes = this.window.bytes;
    this.view = this.window.view;
  }

  get offset(): number {
    return this.base + this.pos;
  }

  close(): void {
    this.reader.close();
    this.window.release();
  }

  /** The byte that is `ahead` of the next one; -1 at the end. */
  peek(ahead = 0): number {
    return this.has(ahead + 1) ? this.bytes[this.pos + ahead] : -1;
  }

  /** Starts a record with no type byte. */
  beginField(nameOf: () => string): void {
    this.recordStart = this.offset;
    this.nameOf = nameOf;
    if (this.trace === undefined) return;
    this.has(TRACED_BYTES);
    this.head = Buffer.from(this.bytes.subarray(this.pos, this.pos + TRACED_BYTES));
  }

  /** Starts a record and returns its type. At the end of the input, it is the record before that is cut short. */
  beginRecord(nameOf: (type: number) => string): number {
    this.need(1);
    this.beginField(nameOf as () => string);
    this.recordType = this.bytes[this.pos++];
    return this.recordType;
  }

  /** Tells the trace what the record up to here means. */
  traceRecord(meaning: string): void {
    const { source, recordStart: offset } = this;
    const length = this.offset - offset;
    this.trace?.({
      source,
      offset,
      length,
      head: this.head.subarray(0, length),
      name: this.nameOf(this.recordType),
      meaning,
    });
  }

  span(start = this.recordStart, length = 1): Span {
    return { source: this.source, start, end: start + length };
  }

  /** A fault in the current record, by default at its first byte. */
  fault(code: string, message: string, span = this.span(), help?: string): Fault {
    const note = { message: `the ${this.nameOf(this.recordType)} record starts`, span: this.span() };
    return new Fault({ code, message, span, help, notes: [note] });
  }

  malformed(message: string, span?: Span): Fault {
    return this.fault("binary/malformed", message, span);
  }

  /** Moves past `length` bytes, and returns their position in `bytes`, where they stay until the next read. */
  take(length: number): number {
    this.need(length);
    this.pos += length;
    return this.pos - length;
  }

  /** An unsigned number of one, two or four bytes. */
  readUnsigned(size: number): number {
    const at = this.take(size);
    return size === 1 ? this.bytes[at] : this.bytes.readUIntLE(at, size);
  }

  /** Seven bits are in each byte, lowest first, and the top bit says that another byte follows. */
  readMultiByteInt31(): number {
    for (let value = 0, shift = 0; ; shift += 7) {
      const byte = this.readUnsigned(1);
      if (shift === 28 && byte > 7)
        throw this.malformed("this number is larger than 31 bits", this.span(this.offset - 1));
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  }

  /** A length, of `size` bytes or by default a MultiByteInt31, checked against what is left where that is known. */
  readLength(size?: number): number {
    const start = this.offset;
    const length = size === undefined ? this.readMultiByteInt31() : this.readUnsigned(size);
    const left = Math.min(this.limit, this.size) - this.offset;
    if (length <= left && length < 2 ** 31) return length;
    const span = this.span(start, this.offset - start);
    if (length >= 2 ** 31) throw this.malformed("this length is negative", span);
    throw this.fault(
      "binary/truncated",
      `this length is ${count(length, "byte")}, but only ${count(left, "byte is", "bytes are")} left`,
      span,
    );
  }

  /** Reads a length, and then that many bytes of UTF-8. */
  readString(): string {
    const length = this.readLength();
    const at = this.take(length);
    this.checkUtf8(at, at + length);
    return decodeUtf8(this.bytes, at, at + length);
  }

  /** Throws unless a range of `bytes` is UTF-8. Returns whether it holds U+FFFE or U+FFFF. */
  checkUtf8(start: number, end: number): boolean {
    const { bytes } = this;
    let hasNoncharacter = false;
    for (let at = start; at < end; ) {
      const length = bytes[at] < 0x80 ? 1 : validSequenceLength(bytes, at, end);
      if (length === 0) throw this.malformed("this text is not valid UTF-8", this.span(this.base + at));
      hasNoncharacter ||= length === 3 && bytes[at] === 0xef && bytes[at + 1] === 0xbf && bytes[at + 2] >= 0xbe;
      at += length;
    }
    return hasNoncharacter;
  }

  private need(length: number): void {
    if (this.has(length)) return;
    const end = Math.min(this.limit, this.base + this.end);
    throw this.fault("binary/truncated", "the message ends in the middle of a record", this.span(end, 0));
  }

  private has(length: number): boolean {
    return this.base + this.pos + length <= this.limit && (this.pos + length <= this.end || this.fill(length));
  }

  /** The window grows only as bytes arrive, so a false length allocates nothing. */
  private fill(length: number): boolean {
    if (length > Math.max(this.limits["markup-length"], this.window.capacity))
      throw limitFault("markup-length", this.limits, this.span());
    this.end = this.bytes.copy(this.bytes, 0, this.pos, this.end);
    this.base += this.pos;
    this.pos = 0;
    while (this.end < length) {
      if (this.end === this.window.capacity) this.grow(Math.min(length, 2 * this.end));
      const read = this.reader.read(this.bytes, this.end, this.window.capacity - this.end);
      if (read <= 0) return false;
      this.end += read;
    }
    return true;
  }

  private grow(capacity: number): void {
    this.window = new Window(capacity);
    this.bytes.copy(this.window.bytes, 0, 0, this.end);
    this.bytes = this.window.bytes;
    this.view = this.window.view;
  }
}
