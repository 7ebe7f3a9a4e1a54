/** Where a start tag's attributes go. They keep the lines and the alignment that the author gave them. */
import type { Indentation } from "./indentation.ts";
import { joinStartTag, splitStartTag, type WrittenAttribute, type WrittenStartTag } from "./start-tag.ts";
import type { FormatStyle } from "./style.ts";

function startsLine({ space }: WrittenAttribute): boolean {
  return space.includes("\n");
}

function lastLineOf(text: string): string {
  return text.slice(text.lastIndexOf("\n") + 1);
}

/** The line ends of some white space, followed by a new indentation. */
function reindented(space: string, indentation: string): string {
  return space.replace(/[ \t]+/g, "") + indentation;
}

/** How many of the attributes, which all start lines, have each indentation. */
function countIndentations(lines: readonly WrittenAttribute[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { space } of lines) counts.set(lastLineOf(space), (counts.get(lastLineOf(space)) ?? 0) + 1);
  return counts;
}

/** If several lines, and at least half, have one indentation, gives it to all of them and returns it. */
function alignWithMajority(lines: readonly WrittenAttribute[]): string | undefined {
  for (const [indentation, count] of countIndentations(lines)) {
    if (count < 2 || count * 2 < lines.length) continue;
    for (const attribute of lines) attribute.space = reindented(attribute.space, indentation);
    return indentation;
  }
  return undefined;
}

/** Leaves single spaces within the tag's lines. */
function dropPadding(tag: WrittenStartTag): void {
  for (const attribute of tag.attributes) {
    if (!startsLine(attribute)) attribute.space = " ";
  }
  if (tag.spaceAtEnd !== "" && !tag.spaceAtEnd.includes("\n")) tag.spaceAtEnd = tag.closing === "/>" ? " " : "";
}

export function minifyStartTag(written: string): string {
  const tag = splitStartTag(written);
  for (const attribute of tag.attributes) {
    attribute.space = " ";
    attribute.equals = "=";
  }
  if (tag.spaceAtEnd !== "") tag.spaceAtEnd = " ";
  dropPadding(tag);
  return joinStartTag(tag);
}

export class StartTagLayout {
  /** How far the attribute lines stood in from the last tag that did not align them: the best guess at what this author does. */
  private lastOffset: number | undefined = undefined;

  constructor(
    private readonly style: FormatStyle,
    private readonly own: Indentation,
    private readonly wanted: Indentation,
  ) {}

  /** `found` is the indentation that the tag has. Padding is kept where it may line attributes up in columns. */
  layOut(written: string, found: string, level: number, keepsPadding: boolean): string {
    const tag = splitStartTag(written);
    const indentation = this.wanted.at(level);
    if (!keepsPadding) dropPadding(tag);
    const hasLines = tag.attributes.some(startsLine);
    const continuation = hasLines ? this.moveLines(tag, found, level) : indentation + this.wanted.unit;
    if (!hasLines && tag.spaceAtEnd.includes("\n")) tag.spaceAtEnd = reindented(tag.spaceAtEnd, indentation);
    if (this.overflows(tag, indentation, continuation)) {
      for (const attribute of tag.attributes.slice(hasLines ? 1 : 0)) {
        if (!startsLine(attribute)) attribute.space = `\n${continuation}`;
      }
    }
    return joinStartTag(tag);
  }

  /** Moves the tag's later lines along with its first, and returns the indentation that most of them then have. */
  private moveLines(tag: WrittenStartTag, found: string, level: number): string {
    const lines = tag.attributes.filter(startsLine);
    const aligned = this.alignedOffsets(tag);

    // If the other lines fit the place where the tag belongs better than the place where it is, only its first slipped.
    const proper = this.own.at(level);
    const fit = (base: string, line: string): number => this.fitOf(this.width(line) - this.width(base), aligned);
    const bestFit = (line: string): number => Math.max(fit(found, line), fit(proper, line));
    let [usual, most] = ["", 0];
    for (const [line, count] of countIndentations(lines)) {
      if (count > most || (count === most && bestFit(line) > bestFit(usual))) [usual, most] = [line, count];
    }
    const base = fit(proper, usual) > fit(found, usual) ? proper : found;

    // A ">" on a line of its own stays under the attribute that it stands under.
    const end = lastLineOf(tag.spaceAtEnd);
    const aboveEnd = end === base ? undefined : lines.findLast(({ space }) => lastLineOf(space) === end);

    const move = (line: string): string => this.moveLine(line, base, level, aligned);
    for (const attribute of lines) {
      const line = lastLineOf(attribute.space);
      const isAligned = aligned.has(this.width(line) - this.width(base));
      const isSlip = most * 2 >= lines.length && (!isAligned || most > 1);
      attribute.space = reindented(attribute.space, move(isSlip ? usual : line));
    }
    // Lines that differed may now be alike. If that makes a majority, the next run would align the rest with it.
    const continuation = alignWithMajority(lines) ?? move(usual);
    if (tag.spaceAtEnd.includes("\n"))
      tag.spaceAtEnd = reindented(
        tag.spaceAtEnd,
        aboveEnd === undefined ? this.wanted.at(level) : lastLineOf(aboveEnd.space),
      );
    const offset = this.width(usual) - this.width(base);
    if (!aligned.has(offset)) this.lastOffset = offset;
    return continuation;
  }

  /** How likely an author is to put attributes this far in from their tag. More is likelier. */
  private fitOf(offset: number, aligned: ReadonlySet<number>): number {
    const unit = this.width(this.own.unit);
    if (offset <= 0) return 0;
    if (offset === aligned.values().next().value) return 5;
    if (offset === this.lastOffset) return 4;
    if (offset === unit) return 3;
    return offset === 2 * unit ? 2 : 1;
  }

  /** The new indentation of an attribute's line, whose tag was indented by `base`. */
  private moveLine(line: string, base: string, level: number, aligned: ReadonlySet<number>): string {
    const { own, wanted } = this;
    const indentation = wanted.at(level);
    const offset = this.width(line) - this.width(base);
    if (offset <= 0) return indentation + wanted.unit;
    if (base === indentation && (own === wanted || own.unit === "")) return line;
    if (aligned.has(offset)) return indentation + " ".repeat(offset);
    const units = offset / this.width(own.unit);
    return indentation + (units === 1 || units === 2 ? wanted.unit.repeat(units) : " ".repeat(offset));
  }

  /** How far in from the tag each attribute on its first line starts. */
  private alignedOffsets({ opening, attributes }: WrittenStartTag): Set<number> {
    const offsets = new Set<number>();
    let column = this.width(opening);
    for (const attribute of attributes) {
      if (startsLine(attribute)) break;
      const { space, name, equals, value } = attribute;
      column = this.width(space, column);
      offsets.add(column);
      column = this.width(name + equals + value, column);
    }
    return offsets;
  }

  /** Whether a line with several attributes on it passes the width, and wrapping would help. */
  private overflows(
    { opening, attributes, spaceAtEnd, closing }: WrittenStartTag,
    indentation: string,
    continuation: string,
  ): boolean {
    if (this.style.width === Number.POSITIVE_INFINITY) return false;
    const room = this.style.width - closing.length - (spaceAtEnd === " " ? 1 : 0);
    let column = this.width(indentation + opening);
    return attributes.some((attribute, i) => {
      const { space, name, equals, value } = attribute;
      column = this.width(space + name + equals + value, column);
      if (i === 0 || startsLine(attribute) || column <= room) return false;
      // A last value that fits on no line, such as a path's data, may as well stay where it is.
      return i < attributes.length - 1 || this.width(continuation + name + equals + value) <= room;
    });
  }

  /** The column after `text`, if it starts at `from`. */
  private width(text: string, from = 0): number {
    let column = from;
    for (const character of text) {
      if (character === "\n") column = 0;
      else column += character === "\t" ? this.style.tabWidth : 1;
    }
    return column;
  }
}
