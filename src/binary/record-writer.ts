import { ByteBuilder } from "../text/byte-builder.ts";
import { codePointAt, decodeUtf8, isContinuation, sequenceLength } from "../text/utf8.ts";
import type { Dictionary } from "./dictionary.ts";
import { LETTERS, RecordType } from "./records.ts";
import { mayBeTyped, typedRecord } from "./typed-records.ts";

const NOT_BASE64 = 64;
const PAD = 0x3d;
const SEXTETS = new Uint8Array(256).fill(NOT_BASE64);
Buffer.from("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/").forEach((byte, value) => {
  SEXTETS[byte] = value;
});

/** How many bytes a text spells, if it is exactly the base64 that they would be written as; otherwise -1. */
function base64Size(bytes: Uint8Array, start: number, end: number): number {
  if ((end - start) % 4 !== 0) return -1;
  const padding = bytes[end - 1] !== PAD ? 0 : bytes[end - 2] !== PAD ? 1 : 2;
  for (let at = start; at < end - padding; at++) {
    if (SEXTETS[bytes[at]] === NOT_BASE64) return -1;
  }
  const unusedBits = SEXTETS[bytes[end - padding - 1]] & ((1 << (2 * padding)) - 1);
  return unusedBits === 0 ? (3 * (end - start)) / 4 - padding : -1;
}

function utf16Size(bytes: Uint8Array, start: number, end: number): number {
  let size = 0;
  for (let at = start; at < end; at++) {
    if (!isContinuation(bytes[at])) size += bytes[at] >= 0xf0 ? 4 : 2;
  }
  return size;
}

const NO_INTEGER = -1_000_000_000;

/** The value of a text that is exactly how an integer of up to nine digits is written. */
function shortInteger(bytes: Uint8Array, start: number, end: number): number {
  const first = bytes[start] === 0x2d ? start + 1 : start;
  if (first === end || end - first > 9 || (bytes[first] === 0x30 && end - start > 1)) return NO_INTEGER;
  let value = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - 0x30;
    if (digit < 0 || digit > 9) return NO_INTEGER;
    value = value * 10 + digit;
  }
  return first === start ? value : -value;
}

/** The size of a MultiByteInt31. */
export function numberSize(value: number): number {
  return value < 0x80 ? 1 : 1 + numberSize(value >> 7);
}

/** Which of the three records of a family a length needs: that with one, two or four bytes for it. */
function lengthClass(length: number): number {
  return length <= 0xff ? 0 : length <= 0xffff ? 1 : 2;
}

function sizedRecordSize(length: number): number {
  return 1 + (1 << lengthClass(length)) + length;
}

/** The position in the alphabet of a one-letter prefix; -1 for any other. */
export function letterIndex(prefix: string): number {
  const index = prefix.charCodeAt(0) - 0x61;
  return prefix.length === 1 && index >= 0 && index < LETTERS ? index : -1;
}

/** Writes the fields of records, and picks the smallest record for a text. */
export class RecordWriter extends ByteBuilder {
  /** MultiByteInt31 */
  number(value: number): void {
    let rest = value;
    for (; rest >= 0x80; rest >>= 7) this.byte(0x80 | (rest & 0x7f));
    this.byte(rest);
  }

  /** String */
  counted(bytes: Uint8Array): void {
    this.number(bytes.length);
    this.append(bytes);
  }

  /** Writes UTF-8 text as the smallest record that gives it back. `flag` is added to its type. */
  textRecord(bytes: Buffer, start: number, end: number, dictionary: Dictionary, flag: number): void {
    const length = end - start;
    this.reserve(length + 1 + 4);
    const integer = shortInteger(bytes, start, end);
    if (length === 0 || integer === 0 || integer === 1) {
      this.bytes[this.length++] = (length === 0 ? RecordType.EmptyText : RecordType.ZeroText + 2 * integer) + flag;
      return;
    }
    if (integer !== NO_INTEGER) {
      const width = integer === (integer << 24) >> 24 ? 0 : integer === (integer << 16) >> 16 ? 1 : 2;
      if (!this.dictionaryRecord(bytes, start, end, dictionary, 1 + (1 << width), flag))
        this.startRecord(RecordType.Int8Text + flag, width, integer);
      return;
    }
    const asBytes = base64Size(bytes, start, end);
    const size = asBytes >= 0 ? asBytes : Math.min(length, utf16Size(bytes, start, end));
    const typed = mayBeTyped(bytes, start, end)
      ? typedRecord(decodeUtf8(bytes, start, end), sizedRecordSize(size))
      : undefined;
    if (this.dictionaryRecord(bytes, start, end, dictionary, typed?.length ?? sizedRecordSize(size), flag)) return;
    if (typed !== undefined) {
      for (let i = 0; i < typed.length; i++) this.bytes[this.length++] = i === 0 ? typed[i] + flag : typed[i];
      return;
    }
    const family =
      asBytes >= 0 ? RecordType.Bytes8Text : size < length ? RecordType.UnicodeChars8Text : RecordType.Chars8Text;
    this.startRecord(family + flag, lengthClass(size), size);
    if (asBytes >= 0) this.putBase64(bytes, start, end);
    else if (size < length) this.putUtf16(bytes, start, end);
    else this.append(bytes, start, end);
  }

  /** Writes a type of a family of three, and the number of one, two or four bytes that it says follows. */
  private startRecord(family: number, width: number, value: number): void {
    const { bytes } = this;
    bytes[this.length++] = family + 2 * width;
    for (let i = 0; i < 1 << width; i++) bytes[this.length++] = value >> (8 * i);
  }

  private putBase64(from: Uint8Array, start: number, end: number): void {
    for (let at = start, bits = 0, count = 0; at < end && from[at] !== PAD; at++) {
      bits = (bits << 6) | SEXTETS[from[at]];
      count += 6;
      if (count < 8) continue;
      count -= 8;
      this.bytes[this.length++] = bits >> count;
    }
  }

  private putUtf16(from: Uint8Array, start: number, end: number): void {
    for (let at = start; at < end; at += sequenceLength(from[at])) {
      const code = codePointAt(from, at);
      if (code > 0xffff) this.putUnit(0xd7c0 + (code >> 10));
      this.putUnit(code > 0xffff ? 0xdc00 + (code & 0x3ff) : code);
    }
  }

  private putUnit(unit: number): void {
    this.bytes[this.length++] = unit;
    this.bytes[this.length++] = unit >> 8;
  }

  /** Writes the text as a dictionary string or a QName of one, if that takes fewer than `toBeat` bytes. */
  private dictionaryRecord(
    bytes: Buffer,
    start: number,
    end: number,
    dictionary: Dictionary,
    toBeat: number,
    flag: number,
  ): boolean {
    if (end - start > dictionary.longest + "a:".length) return false;
    const text = decodeUtf8(bytes, start, end);
    const whole = dictionary.id(text);
    const prefix = whole === undefined && text[1] === ":" ? letterIndex(text[0]) : -1;
    const id = prefix < 0 ? whole : dictionary.id(text.slice(2));
    if (id === undefined || (prefix < 0 ? 1 : 2) + numberSize(id) >= toBeat) return false;
    this.byte((prefix < 0 ? RecordType.DictionaryText : RecordType.QNameDictionaryText) + flag);
    if (prefix >= 0) this.byte(prefix);
    this.number(id);
    return true;
  }
}
