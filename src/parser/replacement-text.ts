import type { Span } from "../diagnostics/finding.ts";
import { MemorySource } from "../resources/source.ts";
import { Window } from "./window.ts";

/** From `offset` on, a replacement text was copied from `span`, or stands for the character reference there. */
export interface Segment {
  readonly offset: number;
  readonly span: Span;
}

/** The replacement text of an internal entity. Its spans lead back to the literal in the declaration. */
export class ReplacementText extends MemorySource {
  readonly window: Window;

  /** `segments` is in order and not empty. */
  constructor(
    text: Buffer,
    private readonly segments: readonly Segment[],
  ) {
    const { name, uri, authority } = segments[0].span.source;
    const window = Window.holding(text);
    super(window.bytes.subarray(0, text.length), { name, uri, authority });
    this.window = window;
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
