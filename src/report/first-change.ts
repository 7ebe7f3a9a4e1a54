/** Where a rewritten document first differs from the original, and how, since a change of white space cannot be seen. */
import { count } from "../diagnostics/wording.ts";
import { WrittenText } from "../format/written-text.ts";
import { Byte } from "../parser/bytes.ts";
import type { MemorySource } from "../resources/source.ts";
import { isBlank } from "../text/characters.ts";
import { isContinuation } from "../text/utf8.ts";

export interface FirstChange {
  /** In the original's text. */
  readonly offset: number;
  readonly description?: string | undefined;
  /** The name of the new line end, if that is what changes. */
  readonly lineEnd?: string;
}

const LINE_END_NAMES: Readonly<Record<string, string>> = {
  "\n": "LF",
  "\r\n": "CRLF",
  "\r": "CR",
  "\x85": "NEL",
  "\r\x85": "CR NEL",
  "\u2028": "U+2028",
};

function nameLineEnd({ lineEnds }: WrittenText, line: number): string {
  return LINE_END_NAMES[lineEnds[line] ?? "\n"];
}

/** The spaces and tabs from `start` on. */
function blanksAt(text: Buffer, start: number): string {
  let end = start;
  while (isBlank(text[end])) end++;
  return text.toString("latin1", start, end);
}

function nameIndentation(blanks: string): string {
  const tabs = blanks.replaceAll(" ", "").length;
  const parts = [];
  if (tabs > 0) parts.push(count(tabs, "tab"));
  if (tabs < blanks.length) parts.push(count(blanks.length - tabs, "space"));
  return parts.join(" and ") || "none";
}

/** For two texts that differ only in white space, and first at `offset`. */
function describeLayoutChange(before: Buffer, after: Buffer, offset: number): string | undefined {
  let start = offset;
  while (isBlank(before[start - 1])) start--;
  const [oldBlanks, newBlanks] = [blanksAt(before, start), blanksAt(after, start)];
  const [oldNext, newNext] = [before[start + oldBlanks.length], after[start + newBlanks.length]];
  const endsOldLine = oldNext === Byte.LineFeed || oldNext === undefined;
  const endsNewLine = newNext === Byte.LineFeed || newNext === undefined;
  const startsLine = start === 0 || before[start - 1] === Byte.LineFeed;

  if (endsOldLine && endsNewLine && oldBlanks !== newBlanks) return "the white space that ends the line is removed";
  if (oldNext === undefined) return "a final line end is added";
  if (endsOldLine && startsLine) return "this blank line is removed";
  if (newNext === undefined) return "the final line end is removed";
  if (endsOldLine) return "the line break is removed";
  if (endsNewLine) return "a line break is added";
  if (startsLine) return `the indentation goes from ${nameIndentation(oldBlanks)} to ${nameIndentation(newBlanks)}`;
  return undefined;
}

/** `isLayout` says that only white space can differ. */
export function firstChange(original: MemorySource, updated: MemorySource, isLayout: boolean): FirstChange {
  const [before, after] = [new WrittenText(original), new WrittenText(updated)];
  let offset = 0;
  for (let line = 0; offset < before.text.length && before.text[offset] === after.text[offset]; offset++) {
    if (before.text[offset] !== Byte.LineFeed) continue;
    const [oldEnd, lineEnd] = [nameLineEnd(before, line), nameLineEnd(after, line)];
    if (oldEnd !== lineEnd) return { offset, description: `the line end goes from ${oldEnd} to ${lineEnd}`, lineEnd };
    line++;
  }
  if (before.text.equals(after.text)) return { offset: 0, description: "the encoding or byte-order mark changes" };
  while (isContinuation(before.text[offset])) offset--;
  return { offset, description: isLayout ? describeLayoutChange(before.text, after.text, offset) : undefined };
}
