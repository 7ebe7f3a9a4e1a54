/** Dynamic errors in a text that a function reads, such as JSON. They show the place in that text. */
import type { Note } from "../../diagnostics/finding.ts";
import type { Span } from "../../diagnostics/span.ts";
import { Buffer } from "../../platform/node.ts";
import { MemorySource } from "../../resources/source.ts";
import { DynamicError } from "./errors.ts";

export interface NamedText {
  readonly text: string;
  /** How reports name it. */
  readonly name: string;
}

/** What reports call a string that is given to a function to be parsed. */
export const PARSED_TEXT = "<parsed text>";

/** A span counts bytes of UTF-8, with line ends normalized. */
function spanIn({ text, name }: NamedText, start: number, end: number): Span {
  const offset = (index: number): number => Buffer.byteLength(text.slice(0, index).replace(/\r\n/g, "\n"));
  return { source: new MemorySource(text, { name }), start: offset(start), end: offset(end) };
}

/** The finding itself points at the call, so a note shows the place in the text. */
export function noteOnText(span: Span | undefined): Note {
  return { message: "in the text that is read", span, frame: true };
}

/** `start` and `end` are indexes into the text. */
export function failInText(rule: string, message: string, where: NamedText, start: number, end: number): never {
  throw new DynamicError(rule, message, { notes: [noteOnText(spanIn(where, start, end))] });
}
