/** Where a start tag's attributes go. Only the white space between them changes. */
import { Byte } from "../parser/bytes.ts";
import type { StartTag } from "../parser/events.ts";
import { isContinuation } from "../text/utf8.ts";
import type { FormatStyle } from "./style.ts";
import type { WrittenText } from "./written-text.ts";

interface WrittenAttribute {
  readonly nameStart: number;
  readonly nameEnd: number;
  /** With its quotes. */
  readonly valueStart: number;
  readonly valueEnd: number;
  /** Whether the author started a line with it. */
  readonly startsLine: boolean;
}

function hasLineEnd(text: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    if (text[at] === Byte.LineFeed) return true;
  }
  return false;
}

/** The column after the text in a range, if it starts at `column`. */
function columnAfter(text: Buffer, start: number, end: number, column: number): number {
  let result = column;
  for (let at = start; at < end; at++) {
    if (text[at] === Byte.LineFeed) result = 0;
    else if (!isContinuation(text[at])) result++;
  }
  return result;
}

function writtenAttributes(tag: StartTag, text: Buffer): WrittenAttribute[] {
  if (tag.attributes.length + tag.namespaceAttributes.length === 0) return [];
  const specified = [...tag.attributes, ...tag.namespaceAttributes]
    .filter(({ specified }) => specified)
    .sort((a, b) => a.from - b.from);
  return specified.map(({ from, to, value }, i) => ({
    nameStart: from,
    nameEnd: to,
    valueStart: value.from - 1,
    valueEnd: value.to + 1,
    startsLine: hasLineEnd(text, i === 0 ? tag.to : specified[i - 1].value.to, from),
  }));
}

/** Whether the author lined the later attributes up under the first. */
function isAligned([first, ...rest]: readonly WrittenAttribute[], text: Buffer): boolean {
  const next = rest.find(({ startsLine }) => startsLine);
  if (next === undefined || first.startsLine) return false;
  const column = (at: number): number => columnAfter(text, text.lastIndexOf(Byte.LineFeed, at) + 1, at, 0);
  return column(first.nameStart) === column(next.nameStart);
}

/** Whether a line with several attributes on it would pass the width. */
function overflows(
  attributes: readonly WrittenAttribute[],
  text: Buffer,
  afterName: number,
  continuation: number,
  room: number,
): boolean {
  let column = afterName;
  return attributes.some(({ nameStart, nameEnd, valueStart, valueEnd, startsLine }, i) => {
    column = columnAfter(text, nameStart, nameEnd, startsLine ? continuation : column + 1) + 1;
    column = columnAfter(text, valueStart, valueEnd, column);
    return i > 0 && !startsLine && column > room;
  });
}

/** Writes a start tag that begins a line indented by `indent`, and returns the offset after it in the source. */
export function layOutStartTag(tag: StartTag, indent: string, style: FormatStyle, written: WrittenText): number {
  const { text } = written;
  const attributes = writtenAttributes(tag, text);
  const lastEnd = attributes.at(-1)?.valueEnd ?? tag.to;
  const end = text.indexOf(Byte.GreaterThan, lastEnd) + 1;
  const closing = tag.selfClosing ? "/>" : ">";
  const hasSpaceAtEnd = end - lastEnd > closing.length;
  const width = (whitespace: string): number =>
    whitespace.length + (whitespace.split("\t").length - 1) * (style.tabWidth - 1);

  written.keep(tag.from - 1, tag.to);
  const nameWidth = columnAfter(text, tag.from - 1, tag.to, 0);
  const aligned = attributes.length > 1 && isAligned(attributes, text);
  const continuation = indent + (aligned ? " ".repeat(nameWidth + 1) : style.indent);
  const room = style.width - closing.length - (tag.selfClosing && hasSpaceAtEnd ? 1 : 0);
  const wraps =
    attributes.length > 1 && overflows(attributes, text, width(indent) + nameWidth, width(continuation), room);
  const breakLine = (indentation: string): void => {
    written.addLineEnd();
    written.add(indentation);
  };
  let isBroken = false;
  attributes.forEach(({ nameStart, nameEnd, valueStart, valueEnd, startsLine }, i) => {
    const breaks = !style.minify && (startsLine || (wraps && !(aligned && i === 0)));
    isBroken ||= breaks;
    if (breaks) breakLine(continuation);
    else written.add(" ");
    written.keep(nameStart, nameEnd);
    written.add("=");
    written.keep(valueStart, valueEnd);
  });
  if (isBroken && hasLineEnd(text, lastEnd, end)) breakLine(indent);
  else if (tag.selfClosing && hasSpaceAtEnd) written.add(" ");
  written.add(closing);
  return end;
}
