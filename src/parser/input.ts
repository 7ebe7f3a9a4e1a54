import type { Note, Span } from "../diagnostics/finding.ts";
import { type Limits, limitFault } from "../resources/limits.ts";
import type { Source } from "../resources/source.ts";
import { STARVED } from "../text/byte-reader.ts";
import type { TextReader } from "../text/text-reader.ts";
import type { EntityDeclaration } from "./dtd/declarations.ts";
import { ReplacementText } from "./replacement-text.ts";
import { STANDARD_CAPACITY, Window } from "./window.ts";

/**
 * Thrown when a construct runs past the window. The parser refills it and scans the construct again from `pos`, so
 * scanning has no effect until a construct is whole, and no scanner keeps state between pieces of input.
 */
export const NEED_MORE = Symbol("need more input");

/** A construct longer than this is scanned again only when its known part has doubled, which keeps time linear. */
const RESCAN_FREELY = 128;
const SMALLEST_READ = 1024;

/**
 * Content is refilled when this little is left and more is at hand. Few constructs then run past the window, each way
 * of which would deoptimize the scanner when it first happened.
 */
const MARGIN = 2048;
/** The first reads of a process are short, so that refilling has happened before the scanners are optimized. */
let longestRead = 2 * MARGIN;

/** How an input came to be read. */
export interface Inclusion {
  readonly entity: EntityDeclaration;
  /** The reference to the entity. */
  readonly span: Span;
}

export function referenceNote({ entity: { name, parameter }, span }: Inclusion): Note {
  return { message: `the entity ${parameter ? "%" : "&"}${name}; is referenced`, span };
}

/** One entity being read: the document, an external entity or a replacement text. */
export class Input {
  bytes: Buffer;
  view: DataView;
  /** Where the next construct starts. */
  pos = 0;
  /** `bytes[end]` is NUL. */
  end = 0;
  /** The source offset of `bytes[0]`. */
  base = 0;
  /** Whether the window holds all that is left. */
  complete = false;
  /** The position past which it is better to refill than to start another construct. */
  refillMark = 0;
  /** Absent for a replacement text, which is in memory and already checked. */
  readonly reader: TextReader | undefined;
  private window: Window;
  private wanted = 0;
  private closed = false;

  constructor(
    readonly source: Source,
    readonly inclusion?: Inclusion,
  ) {
    if (source instanceof ReplacementText) {
      this.reader = undefined;
      this.window = source.window;
      this.pos = source.start;
      // Not a negation, whose -0 would make V8 box every offset from then on.
      this.base = 0 - source.start;
      this.end = this.refillMark = source.end;
      this.complete = true;
    } else {
      this.reader = source.openText();
      this.window = Window.take();
      this.window.bytes[0] = 0;
    }
    this.bytes = this.window.bytes;
    this.view = this.window.view;
  }

  span(start: number, end: number): Span {
    return { source: this.source, start: this.base + start, end: this.base + end };
  }

  /** Throws `NEED_MORE` unless the window reaches past `at` or there is no more. */
  require(at: number): void {
    if (at >= this.end && !this.complete) throw NEED_MORE;
  }

  /** Whether the ASCII `text` stands at `at`. */
  has(text: string, at: number): boolean {
    for (let i = 0; i < text.length; i++) {
      if (this.bytes[at + i] === text.charCodeAt(i)) continue;
      this.require(at + i);
      return false;
    }
    return true;
  }

  /** Drops what is before `pos` and reads on. Returns false if it has to wait for more to arrive. */
  refill(limits: Limits): boolean {
    this.source.limits = limits;
    if (this.wanted === 0) {
      const kept = this.end - this.pos;
      // The scanner holds the exact limit. This check stops a construct that never ends from filling memory.
      const longest = Math.max(limits["markup-length"], STANDARD_CAPACITY);
      if (kept > longest) throw limitFault("markup-length", limits, this.span(this.pos, this.pos + 1));
      this.wanted = Math.min(kept > RESCAN_FREELY ? kept * 2 : kept + 1, longest + 1);
      this.keepRest(this.wanted + SMALLEST_READ);
    }
    while (this.end < this.wanted && !this.complete) {
      const room = Math.min(this.window.capacity - this.end, longestRead);
      if (longestRead < STANDARD_CAPACITY) longestRead += MARGIN;
      const reader = this.reader as TextReader;
      const count = reader.read(this.bytes, this.end, room);
      this.complete = count === 0 || reader.isAtEnd;
      this.end += Math.max(count, 0);
      this.refillMark = count > 2 * MARGIN && !this.complete ? this.end - MARGIN : this.end;
      this.bytes[this.end] = 0;
      if (count === STARVED) return false;
    }
    this.wanted = 0;
    return true;
  }

  /** Brings the whole rest into the window. */
  readWhole(limits: Limits): void {
    while (!this.complete) this.refill(limits);
  }

  close(): void {
    if (this.reader === undefined || this.closed) return;
    this.closed = true;
    this.reader.close();
    this.window.release();
  }

  /** Moves the unscanned bytes to the start of a window with at least this capacity. */
  private keepRest(capacity: number): void {
    const old = this.window;
    if (capacity > old.capacity) this.window = new Window(capacity);
    this.bytes = this.window.bytes;
    this.view = this.window.view;
    this.end = this.pos === this.end ? 0 : old.bytes.copy(this.bytes, 0, this.pos, this.end);
    this.base += this.pos;
    this.pos = 0;
    if (old !== this.window) old.release();
  }
}
