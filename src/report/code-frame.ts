/** Lays out an excerpt for a terminal, so that carets stand under the right characters. */
import * as eastAsian from "get-east-asian-width"; // deferred
import { BYTES_PER_ROW, type Excerpt } from "../diagnostics/diagnostic.ts";
import { printable } from "./reporter.ts";

const TAB = "    ";
const WIDEST_LINE = 110;
const WIDEST_MARK = 70;

/** One line of a frame. Its text is safe to print. */
export interface FrameLine {
  readonly gutter: string;
  readonly text: string;
  /** In terminal cells. */
  readonly mark?: { readonly start: number; readonly width: number };
}

/** Text that is safe to print, with its width in terminal cells. */
interface FittedText {
  readonly text: string;
  readonly width: number;
  readonly isCut: boolean;
}

/** What a terminal draws as one: a flag, or a character with its marks, skin tone and joined emoji. */
const GRAPHEME = /\p{RI}{2}|.(?:[\p{Mn}\p{Me}\p{Emoji_Modifier}]|\u200d\p{Extended_Pictographic})*/gu;

const widths = new Map<string, number>();

function measure(grapheme: string): number {
  const isInvisible = /^[\p{Mn}\p{Me}\p{Cf}]+$/u.test(grapheme);
  if (isInvisible) return 0;
  const isEmoji = /\p{Emoji_Presentation}|\ufe0f/u.test(grapheme);
  return isEmoji ? 2 : eastAsian.eastAsianWidth(grapheme.codePointAt(0) as number);
}

function widthOf(grapheme: string): number {
  let width = widths.get(grapheme);
  if (width === undefined) {
    width = measure(grapheme);
    widths.set(grapheme, width);
  }
  return width;
}

/** As much of the start or the end of `raw` as fits in `room`. */
function fit(raw: string, room: number, side: "start" | "end"): FittedText {
  if (/^[ -~]*$/.test(raw)) {
    const text = side === "start" ? raw.slice(0, room) : raw.slice(Math.max(0, raw.length - room));
    return { text, width: text.length, isCut: text.length < raw.length };
  }
  const graphemes: string[] = printable(raw.replaceAll("\t", TAB)).match(GRAPHEME) ?? [];
  let text = "";
  let width = 0;
  for (const grapheme of side === "start" ? graphemes : graphemes.reverse()) {
    if (width + widthOf(grapheme) > room) return { text, width, isCut: true };
    text = side === "start" ? text + grapheme : grapheme + text;
    width += widthOf(grapheme);
  }
  return { text, width, isCut: false };
}

export function textFrame(line: number, { before, marked, after, clippedStart, clippedEnd }: Excerpt): FrameLine[] {
  const middle = fit(marked, WIDEST_MARK, "start");
  const room = WIDEST_LINE - middle.width;
  const wholeRight = fit(middle.isCut ? "" : after, room, "start");
  const left = fit(before, Math.max(room - wholeRight.width, room >> 1), "end");
  const right = left.width + wholeRight.width <= room ? wholeRight : fit(after, room - left.width, "start");
  const opening = left.isCut || clippedStart ? "…" : "";
  const closing = middle.isCut || right.isCut || clippedEnd ? "…" : "";
  const mark = { start: opening.length + left.width, width: Math.max(1, middle.width) };
  return [{ gutter: String(line), text: opening + left.text + middle.text + right.text + closing, mark }];
}

/** Rows of bytes in hexadecimal and as ASCII, ending with the row that holds `offset`. */
export function hexFrame(offset: number, { before, marked, after }: Excerpt): FrameLine[] {
  const bytes = Buffer.from(before + marked + after, "hex");
  const first = offset - before.length / 2;
  const lines: FrameLine[] = [];
  for (let at = 0; first + at <= offset; at += BYTES_PER_ROW) {
    const row = bytes.subarray(at, at + BYTES_PER_ROW);
    const hex = row.toString("hex").replace(/../g, "$& ");
    const text = `${hex.padEnd(3 * BYTES_PER_ROW)} ${row.toString("latin1").replace(/[^ -~]/g, ".")}`.trimEnd();
    const column = offset - first - at;
    const mark =
      column < BYTES_PER_ROW ? { start: 3 * column, width: Math.max(2, (3 * marked.length) / 2 - 1) } : undefined;
    lines.push({ gutter: (first + at).toString(16).padStart(4, "0"), text, mark });
  }
  return lines;
}
