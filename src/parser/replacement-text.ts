import type { Span } from "../diagnostics/finding.ts";
import { MemorySource, Source } from "../resources/source.ts";
import { type ByteBuilder, copyBytes } from "../text/byte-builder.ts";
import type { ByteReader } from "../text/byte-reader.ts";
import { decodeUtf8 } from "../text/utf8.ts";
import { Window } from "./window.ts";

/** From `offset` on, a replacement text was copied from `span`, or stands for the character reference there. */
export interface Segment {
  readonly offset: number;
  readonly span: Span;
}

const SLAB_CAPACITY = 16 * 1024;

/** A DTD may declare thousands of short entities, so their texts share windows, each text followed by a NUL. */
let slab: Window | undefined;
let slabUsed = 0;

/** The replacement text of an internal entity. Its spans lead back to the literal in the declaration. */
export class ReplacementText extends Source {
  /** The text lies at `[start..end)` in it. */
  readonly window: Window;
  readonly start: number;
  readonly end: number;

  /** `segments` is in order and not empty. */
  constructor(
    { bytes, length }: ByteBuilder,
    private readonly segments: readonly Segment[],
  ) {
    const { name, uri, authority } = segments[0].span.source;
    super(uri, name, authority);
    if (slab === undefined || slabUsed + length > slab.capacity) {
      slab = new Window(Math.max(length, SLAB_CAPACITY));
      slabUsed = 0;
    }
    this.window = slab;
    this.start = slabUsed;
    this.end = slabUsed + length;
    copyBytes(bytes, 0, length, slab.bytes, slabUsed);
    slab.bytes[this.end] = 0;
    slabUsed = this.end + 1;
  }

  get length(): number {
    return this.end - this.start;
  }

  override toString(): string {
    return decodeUtf8(this.window.bytes, this.start, this.end);
  }

  override open(): ByteReader {
    return new MemorySource(this.window.bytes.subarray(this.start, this.end), this).open();
  }

  override origin(start: number, end: number): Span {
    const first = this.segmentAt(start);
    const last = this.segmentAt(Math.max(start, end - 1));
    const from = Math.min(first.span.start + start - first.offset, first.span.end);
    const to = last.span.source === first.span.source ? last.span.start + end - last.offset : first.span.end;
    return first.span.source.origin(from, Math.max(from, to));
  }

  private segmentAt(offset: number): Segment {
    let low = 0;
    for (let high = this.segments.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (this.segments[middle].offset <= offset) low = middle;
      else high = middle - 1;
    }
    return this.segments[low];
  }
}
