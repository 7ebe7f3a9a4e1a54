/** What lies between two pieces of markup. */
import { BYTE_CLASS, Byte, Plain } from "../parser/bytes.ts";

export const enum Gap {
  /** The tags touch. */
  None,
  /** White space within one line. */
  Space,
  /** White space with a line end. */
  Line,
  Text,
}

export function isSpaceByte(byte: number): boolean {
  return (BYTE_CLASS[byte] & Plain.Space) !== 0;
}

export function gapBetween(bytes: Buffer, start: number, end: number): Gap {
  let gap = start === end ? Gap.None : Gap.Space;
  for (let at = start; at < end; at++) {
    if (bytes[at] === Byte.LineFeed) gap = Gap.Line;
    else if (!isSpaceByte(bytes[at])) return Gap.Text;
  }
  return gap;
}

/** Where the spaces and tabs before `position` begin. */
export function indentationStart(bytes: Buffer, position: number): number {
  let at = position;
  while (at > 0 && (bytes[at - 1] === Byte.Space || bytes[at - 1] === Byte.Tab)) at--;
  return at;
}

/** The indentation of the markup at `position`; undefined if it does not start a line. */
export function indentationAt(bytes: Buffer, position: number): string | undefined {
  const start = indentationStart(bytes, position);
  return start === 0 || bytes[start - 1] === Byte.LineFeed ? bytes.toString("latin1", start, position) : undefined;
}
