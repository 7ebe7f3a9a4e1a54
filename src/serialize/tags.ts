/**
 * The parts of tags that every writer of XML writes alike. The names must be ones that the output's encoding can hold.
 * Most of a document is tags, so each part makes room once and then writes straight into the buffer.
 */
import { Byte } from "../parser/bytes.ts";
import type { Attribute } from "../parser/events.ts";
import type { Name, NameSymbol } from "../parser/names.ts";
import type { Escapes } from "./escaping.ts";
import type { Output } from "./output.ts";

/** For the punctuation around a name, and for the rest of a word where the name is shorter than one. */
const SPARE_ROOM = 8;

/** Copies a name four bytes at a time, and returns the position after it. */
function putName(words: DataView, at: number, { length, head, middle, tail }: NameSymbol): number {
  words.setInt32(at, head, true);
  for (let i = 0; i < middle.length; i++) words.setInt32(at + 4 + 4 * i, middle[i], true);
  if (length > 4) words.setInt32(at + length - 4, tail, true);
  return at + length;
}

/** Writes `<name`. */
export function writeTagName(output: Output, { symbol }: Name): void {
  output.reserve(symbol.length + SPARE_ROOM);
  const { words, length } = output;
  words.setUint8(length, Byte.LessThan);
  output.length = putName(words, length + 1, symbol);
}

export function writeAttribute(output: Output, { name: { symbol }, value }: Attribute, escapes: Escapes): void {
  output.reserve(symbol.length + SPARE_ROOM);
  const { words, length } = output;
  words.setUint8(length, Byte.Space);
  const nameEnd = putName(words, length + 1, symbol);
  words.setUint8(nameEnd, Byte.Equals);
  words.setUint8(nameEnd + 1, Byte.Quote);
  output.length = nameEnd + 2;
  output.escaped(value, escapes);
  output.byte(Byte.Quote);
}

export function writeEndTag(output: Output, { symbol }: Name): void {
  output.reserve(symbol.length + SPARE_ROOM);
  const { words, length } = output;
  words.setUint8(length, Byte.LessThan);
  words.setUint8(length + 1, Byte.Slash);
  const nameEnd = putName(words, length + 2, symbol);
  words.setUint8(nameEnd, Byte.GreaterThan);
  output.length = nameEnd + 1;
}
