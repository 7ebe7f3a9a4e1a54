import { Buffer } from "../platform/node.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import { codePointAt, decodeUtf8, isContinuation, sequenceLength } from "../text/utf8.ts";
import type { Dictionary } from "./dictionary.ts";
import { FieldWriter, multiByteInt31Size } from "./field-writer.ts";
import { letterIndex, RecordType } from "./records.ts";
import { mayBeTyped, plainFloat, SHORTEST_TYPED, TYPED_ALPHABET, typedRecord } from "./typed-records.ts";

const PAD = 0x3d;
const MINUS = 0x2d;
const ZERO = 0x30;
const BASE64_ALPHABET = Buffer.from("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
const NOT_BASE64 = 64;
const SEXTETS = new Uint8Array(256).fill(NOT_BASE64);
BASE64_ALPHABET.forEach((byte, value) => {
  SEXTETS[byte] = value;
});

/** The encodings that may be smallest for a text, as bits. Each byte of the text rules some of them out. */
const enum Candidate {
  Integer = 1,
  Typed = 2,
  Base64 = 4,
  /** UTF-8 is no longer than UTF-16. Only a character of three bytes rules this out. */
  Utf8 = 8,
  All = Integer | Typed | Base64 | Utf8,
}

const ALLOWED = new Uint8Array(256).fill(Candidate.Utf8).fill(0, 0xe0, 0xf0);
for (const byte of Buffer.from("-0123456789")) ALLOWED[byte] |= Candidate.Integer;
for (const byte of Buffer.from(TYPED_ALPHABET)) ALLOWED[byte] |= Candidate.Typed;
for (const byte of [...BASE64_ALPHABET, PAD]) ALLOWED[byte] |= Candidate.Base64;

const FLOAT = new Float32Array(1);
const FLOAT_BITS = new Int32Array(FLOAT.buffer);

/** The type and the length of a Chars8Text record. */
const CHARS8_HEAD = 2;

/** How many bytes a text spells, if it is exactly the base64 that they would be written as; otherwise -1. */
function base64Size(bytes: Uint8Array, start: number, end: number): number {
  if ((end - start) % 4 !== 0) return -1;
  let padding = 0;
  if (bytes[end - 1] === PAD) padding = bytes[end - 2] === PAD ? 2 : 1;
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
  const first = start + (bytes[start] === MINUS ? 1 : 0);
  if (first === end || end - first > 9 || (bytes[first] === ZERO && end - start > 1)) return NO_INTEGER;
  let value = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return NO_INTEGER;
    value = value * 10 + digit;
  }
  return value * (first === start ? 1 : -1);
}

/** Which of the three records of a family a length needs: that with one, two or four bytes for it. */
function lengthClass(length: number): number {
  if (length <= 0xff) return 0;
  return length <= 0xffff ? 1 : 2;
}

/** Which of Int8Text, Int16Text and Int32Text an integer needs. */
function integerClass(value: number): number {
  if (value >= -0x80 && value < 0x80) return 0;
  return value >= -0x8000 && value < 0x8000 ? 1 : 2;
}

function sizedRecordSize(length: number): number {
  return 1 + (1 << lengthClass(length)) + length;
}

/**
 * Writes each text as the smallest record that gives it back. That is mostly Chars8Text, so a text is gathered where
 * that record would have it, and is written again only if its bytes allow something else.
 */
export class RecordWriter extends FieldWriter {
  /** Where the record of the text that is being gathered starts, or -1. */
  private textRecord = -1;
  private allowed = Candidate.All;
  private readonly scratch = new ByteBuilder();

  constructor(private readonly dictionary: Dictionary) {
    super();
  }

  /** Starts a text, or adds to it. */
  text(from: Uint8Array, start: number, end: number): void {
    // The widest head of a record has a length of four bytes.
    this.reserve(end - start + 1 + 4);
    const { bytes } = this;
    let { length, allowed } = this;
    if (this.textRecord < 0) {
      this.textRecord = length;
      length += CHARS8_HEAD;
      allowed = Candidate.All;
    }
    for (let at = start; at < end; at++) {
      const byte = from[at];
      allowed &= ALLOWED[byte];
      bytes[length++] = byte;
    }
    this.length = length;
    this.allowed = allowed;
  }

  /** `flag` is added to the type of the text's record. */
  endText(flag: number): void {
    const { bytes, textRecord, allowed } = this;
    const length = this.length - textRecord - CHARS8_HEAD;
    const ruledOut = ((length & 3) === 0 ? 0 : Candidate.Base64) | (length < SHORTEST_TYPED ? Candidate.Typed : 0);
    bytes[textRecord] = RecordType.Chars8Text;
    bytes[textRecord + 1] = length;
    this.textRecord = -1;
    if ((allowed & ~ruledOut) !== Candidate.Utf8 || length > 0xff || this.dictionary.mayHold(length))
      this.chooseRecord(textRecord, allowed & ~ruledOut);
    bytes[textRecord] += flag;
  }

  /** Replaces the Chars8Text record at `record` with the smallest for its text. */
  private chooseRecord(record: number, allowed: Candidate): void {
    const { bytes, length: end } = this;
    const start = record + CHARS8_HEAD;
    const integer = allowed & Candidate.Integer ? shortInteger(bytes, start, end) : NO_INTEGER;
    this.length = record;
    if (start === end) this.byte(RecordType.EmptyText);
    else if (integer === 0 || integer === 1) this.byte(RecordType.ZeroText + 2 * integer);
    else if (integer !== NO_INTEGER) this.integerRecord(start, end, integer);
    else if (!(allowed & Candidate.Typed && this.floatRecord(start, end))) this.stringRecord(start, end, allowed);
  }

  private integerRecord(start: number, end: number, value: number): void {
    const width = integerClass(value);
    if (!this.dictionaryRecord(start, end, 1 + (1 << width)))
      this.startRecord(RecordType.Int8Text + 2 * width, 1 << width, value);
  }

  /** Takes the commonest real numbers, for which no string need be made. */
  private floatRecord(start: number, end: number): boolean {
    FLOAT[0] = plainFloat(this.bytes, start, end);
    if (Number.isNaN(FLOAT[0])) return false;
    if (!this.dictionaryRecord(start, end, 1 + 4)) this.startRecord(RecordType.FloatText, 4, FLOAT_BITS[0]);
    return true;
  }

  private stringRecord(start: number, end: number, allowed: Candidate): void {
    const { bytes } = this;
    const length = end - start;
    const asBytes = allowed & Candidate.Base64 ? base64Size(bytes, start, end) : -1;
    let size = length;
    if (asBytes >= 0) size = asBytes;
    else if (!(allowed & Candidate.Utf8)) size = Math.min(length, utf16Size(bytes, start, end));
    const typed =
      allowed & Candidate.Typed && mayBeTyped(bytes, start, end)
        ? typedRecord(bytes, start, end, sizedRecordSize(size))
        : undefined;
    if (this.dictionaryRecord(start, end, typed?.length ?? sizedRecordSize(size))) return;
    if (typed !== undefined) for (let i = 0; i < typed.length; i++) bytes[this.length++] = typed[i];
    else if (size === length && length <= 0xff) this.length = end;
    else if (asBytes >= 0) this.sizedRecord(RecordType.Bytes8Text, size, start, end);
    else this.sizedRecord(size < length ? RecordType.UnicodeChars8Text : RecordType.Chars8Text, size, start, end);
  }

  /** `family` is the type with a one-byte length. The text is moved aside first, since the record overwrites it. */
  private sizedRecord(family: RecordType, size: number, start: number, end: number): void {
    const { scratch } = this;
    scratch.length = 0;
    scratch.append(this.bytes, start, end);
    this.startRecord(family + 2 * lengthClass(size), 1 << lengthClass(size), size);
    if (family === RecordType.Bytes8Text) this.putBase64(scratch);
    else if (family === RecordType.UnicodeChars8Text) this.putUtf16(scratch);
    else this.append(scratch.bytes, 0, scratch.length);
  }

  /** Writes a type, and the number of one, two or four bytes that follows it. */
  private startRecord(type: number, size: number, value: number): void {
    const { bytes, length } = this;
    bytes[length] = type;
    for (let i = 0; i < size; i++) bytes[length + 1 + i] = value >> (8 * i);
    this.length = length + 1 + size;
  }

  private putBase64({ bytes: from, length }: ByteBuilder): void {
    for (let at = 0, bits = 0, count = 0; at < length && from[at] !== PAD; at++) {
      bits = (bits << 6) | SEXTETS[from[at]];
      count += 6;
      if (count < 8) continue;
      count -= 8;
      this.bytes[this.length++] = bits >> count;
    }
  }

  private putUtf16({ bytes: from, length }: ByteBuilder): void {
    for (let at = 0; at < length; at += sequenceLength(from[at])) {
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
  private dictionaryRecord(start: number, end: number, toBeat: number): boolean {
    const { dictionary } = this;
    if (!dictionary.mayHold(end - start)) return false;
    const text = decodeUtf8(this.bytes, start, end);
    const whole = dictionary.id(text);
    const prefix = whole === undefined && text[1] === ":" ? letterIndex(text[0]) : -1;
    const id = prefix < 0 ? whole : dictionary.id(text.slice(2));
    if (id === undefined || (prefix < 0 ? 1 : 2) + multiByteInt31Size(id) >= toBeat) return false;
    this.byte(prefix < 0 ? RecordType.DictionaryText : RecordType.QNameDictionaryText);
    if (prefix >= 0) this.byte(prefix);
    this.multiByteInt31(id);
    return true;
  }
}
