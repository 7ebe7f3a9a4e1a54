/** Lays out an excerpt for a terminal, so that carets stand under the right characters. */
import * as eastAsian from "get-east-asian-width"; // deferred
import { BYTES_PER_ROW, type Excerpt } from "../diagnostics/diagnostic.ts";
import { printable } from "./reporter.ts";

const TAB = "    ";
const WIDEST_LINE = 110;
const WIDEST_MARK = 70;
const LEAST_CONTEXT = 20;

/** One line of a frame. Its text is safe to print. */
export interface FrameLine {
  readonly gutter: string;
  readonly text: string;
  /** In terminal cells. */
  readonly mark?: { readonly start: number; readonly width: number };
}

interface Cell {
  readonly text: string;
  readonly width: number;
}

let segmenter: Intl.Segmenter | undefined;

function widthOf(grapheme: string): number {
  if (/^[\p{Mn}\p{Me}\p{Cf}]+$/u.test(grapheme)) return 0;
  if (/\p{Emoji_Presentation}|\ufe0f/u.test(grapheme)) return 2;
  return eastAsian.eastAsianWidth(grapheme.codePointAt(0) as number);
}

function cellsOf(raw: string): Cell[] {
  const text = printable(raw.replaceAll("\t", TAB));
  if (/^[ -~]*$/.test(text)) return Array.from(text, (character) => ({ text: character, width: 1 }));
  segmenter ??= new Intl.Segmenter("en");
  return Array.from(segmenter.segment(text), ({ segment }) => ({ text: segment, width: widthOf(segment) }));
}

function widthOfAll(cells: readonly Cell[]): number {
  return cells.reduce((sum, { width }) => sum + width, 0);
}

/** The first cells that fit, and an ellipsis if there were more. */
function clip(cells: readonly Cell[], room: number, isClipped: boolean): Cell[] {
  let used = 0;
  const kept = cells.filter(({ width }) => {
    used += width;
    return used <= room;
  });
  return isClipped || kept.length < cells.length ? [...kept, { text: "…", width: 1 }] : kept;
}

export function textFrame(line: number, excerpt: Excerpt): FrameLine[] {
  const [before, marked, after] = [excerpt.before, excerpt.marked, excerpt.after].map(cellsOf);
  const middle = clip(marked, WIDEST_MARK, false);
  const room = WIDEST_LINE - widthOfAll(middle);
  const roomBefore = Math.max(room - widthOfAll(after), room / 2, LEAST_CONTEXT);
  const left = clip(before.reverse(), roomBefore, excerpt.clippedStart).reverse();
  const right = widthOfAll(marked) > WIDEST_MARK ? [] : clip(after, room - widthOfAll(left), excerpt.clippedEnd);
  const text = [...left, ...middle, ...right].map((cell) => cell.text).join("");
  return [{ gutter: String(line), text, mark: { start: widthOfAll(left), width: Math.max(1, widthOfAll(middle)) } }];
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
