import type { Output } from "./output.ts";

/** How far back indentation can be taken out again: the `capacity` to give an output that is indented. */
export const INDENT_LOOKBACK = 1024 * 1024;

/** Deeper levels are indented no further, so that output stays linear in size. */
const DEEPEST_LEVEL = 64;

/**
 * Indents element-only content while streaming. An element is taken to hold only elements until text shows otherwise;
 * the line breaks put inside it are then taken out of the buffer again.
 */
export class Indenter {
  /** The start and end, in the whole output, of each line break that may still be taken back. */
  private breaks: number[] = [];
  /** For each open element, where its content starts in the output. */
  private readonly contentStarts: number[] = [];
  /** Nothing is indented at this depth or below it. */
  private verbatimFrom = Number.POSITIVE_INFINITY;

  constructor(
    private readonly output: Output,
    private readonly unit: string,
  ) {}

  /** Starts a line for a tag, a comment or an instruction inside the current element. */
  breakLine(level = this.contentStarts.length): void {
    if (this.contentStarts.length >= this.verbatimFrom) return;
    const { output } = this;
    const text = `\n${this.unit.repeat(Math.min(level, DEEPEST_LEVEL))}`;
    output.string(text);
    if (this.breaks.length > 0 && this.breaks[0] < output.flushed) this.breaks = [];
    const end = output.flushed + output.length;
    this.breaks.push(end - text.length, end);
  }

  enter(preservesSpace: boolean): void {
    this.contentStarts.push(this.output.flushed + this.output.length);
    if (preservesSpace) this.verbatimFrom = Math.min(this.verbatimFrom, this.contentStarts.length);
  }

  /** Called before an end tag, or for an element that has none. */
  leave(hasChildren: boolean): void {
    const depth = this.contentStarts.length;
    if (hasChildren) this.breakLine(depth - 1);
    if (this.verbatimFrom === depth) this.verbatimFrom = Number.POSITIVE_INFINITY;
    this.contentStarts.pop();
  }

  /** Called before text is written into the current element. */
  text(): void {
    const depth = this.contentStarts.length;
    if (depth >= this.verbatimFrom) return;
    this.verbatimFrom = depth;
    const { breaks, output } = this;
    const from = Math.max(this.contentStarts[depth - 1] ?? 0, output.flushed);
    let first = breaks.length;
    while (first > 0 && breaks[first - 2] >= from) first -= 2;
    if (first === breaks.length) return;
    let length = breaks[first] - output.flushed;
    for (let i = first; i < breaks.length; i += 2) {
      const keptEnd = i + 2 < breaks.length ? breaks[i + 2] - output.flushed : output.length;
      length += output.bytes.copy(output.bytes, length, breaks[i + 1] - output.flushed, keptEnd);
    }
    output.length = length;
    breaks.length = first;
  }
}
