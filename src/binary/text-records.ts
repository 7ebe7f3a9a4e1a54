import { quote } from "../diagnostics/wording.ts";
import { Text } from "../parser/events.ts";
import type { ExpansionMeter } from "../resources/limits.ts";
import { isContinuation } from "../text/utf8.ts";
import type { Dictionary } from "./dictionary.ts";
import type { RecordReader } from "./record-reader.ts";
import { isTextRecord, LETTERS, letter, RecordType, recordName, WITH_END_ELEMENT } from "./records.ts";
import { FIXED_VALUES, type FixedValue } from "./values.ts";

/** Long records are sent in pieces of this size: whole UTF-16 units, and whole groups of base64. */
const PIECE = 48 * 1024;

export interface StringSettings {
  readonly dictionary: Dictionary;
  /** Whether an id that is in no dictionary stands for `strN`. Otherwise it is a fault. */
  readonly placeholders: boolean;
  readonly meter: ExpansionMeter;
}

/** Takes the next piece of a record's text, which may be empty. */
export type TextSink = (text: Text) => void;

/** Reads text records, lists and dictionary strings. */
export class TextRecords {
  private readonly text = new Text();
  /** The offset up to which input has been counted for the expansion limit. */
  private countedUpTo: number;

  constructor(
    private readonly reader: RecordReader,
    private readonly settings: StringSettings,
  ) {
    this.countedUpTo = reader.offset;
  }

  /** Counts text that the message gives without holding it. */
  countExpansion(length: number): void {
    const { reader } = this;
    const { meter } = this.settings;
    meter.countInput(reader.offset - this.countedUpTo);
    this.countedUpTo = reader.offset;
    if (!meter.countExpansion(length)) throw meter.fault(reader.span());
  }

  /** Reads a DictionaryString: an id, which stands for a string of the dictionary. */
  readDictionaryString(): string {
    const { reader, settings } = this;
    const start = reader.offset;
    const id = reader.readMultiByteInt31();
    const text = settings.dictionary.text(id) ?? (settings.placeholders ? `str${id}` : undefined);
    this.countExpansion(text?.length ?? 0);
    if (text !== undefined) return text;
    const fix =
      id % 2 === 0
        ? "name the sender's strings with --dictionary"
        : "odd ids come from a session's earlier messages: decode those first, with --session";
    const span = reader.span(start, reader.offset - start);
    throw reader.fault(
      "binary/unknown-id",
      `the dictionary has no string with the id ${id}`,
      span,
      `${fix}, or pass --placeholders`,
    );
  }

  /** Reads the fields of a text record whose type has been read. */
  read(type: number, send: TextSink): void {
    const { reader, text } = this;
    // Each text record has two types, of which the odd one also ends the element.
    const even = type & ~WITH_END_ELEMENT;
    text.place(reader.source, reader.offset - 1, reader.offset);
    if (even >= RecordType.Chars8Text && even < RecordType.Bytes8Text)
      this.readPieces(even, RecordType.Chars8Text, send);
    else if (even >= RecordType.Bytes8Text && even < RecordType.StartListText)
      this.readPieces(even, RecordType.Bytes8Text, send);
    else if (even >= RecordType.UnicodeChars8Text && even < RecordType.QNameDictionaryText)
      this.readPieces(even, RecordType.UnicodeChars8Text, send);
    else if (even === RecordType.StartListText) this.readList(send);
    else {
      text.setString(this.readValue(even));
      if (reader.trace) reader.traceRecord(quote(text.toString()));
      send(text);
    }
  }

  readFixed({ size, render }: FixedValue): string {
    const { reader } = this;
    const at = reader.take(size);
    const value = render(reader.bytes, at);
    if (value === undefined)
      throw reader.malformed("these bytes are no value of the record's type", reader.span(reader.offset - size, size));
    return value;
  }

  private readValue(type: number): string {
    const { reader } = this;
    const fixed = FIXED_VALUES.get(type);
    if (fixed !== undefined) return this.readFixed(fixed);
    if (type === RecordType.DictionaryText) return this.readDictionaryString();
    if (type === RecordType.EndListText) throw reader.malformed("this ends a list, but none has started");
    const prefix = reader.readUnsigned(1);
    if (prefix >= LETTERS)
      throw reader.malformed("a prefix letter must be from 0 to 25", reader.span(reader.offset - 1));
    return `${letter(prefix)}:${this.readDictionaryString()}`;
  }

  private readList(send: TextSink): void {
    const { reader } = this;
    reader.traceRecord("");
    for (let items = 0; ; items++) {
      const type = reader.beginRecord(recordName);
      if (type === RecordType.EndListText) break;
      if (!isTextRecord(type) || type & WITH_END_ELEMENT || type === RecordType.StartListText) {
        throw reader.malformed("a list may hold only plain text records");
      }
      if (items > 0) send(this.text.setString(" "));
      this.read(type, send);
    }
    reader.traceRecord("");
  }

  /** A record of characters or bytes. `family` is its type with the one-byte length; those with two and four follow it. */
  private readPieces(type: number, family: number, send: TextSink): void {
    const { reader, text } = this;
    let left = reader.readLength(1 << ((type - family) >> 1));
    if (family === RecordType.UnicodeChars8Text && left % 2 === 1)
      throw reader.malformed("UTF-16 text cannot have an odd number of bytes");
    let meaning = "";
    do {
      const length = left > PIECE ? this.wholeCharacters(family) : left;
      const at = reader.take(length);
      const { bytes } = reader;
      if (family === RecordType.Bytes8Text) text.setString(bytes.toString("base64", at, at + length));
      else if (family === RecordType.UnicodeChars8Text) text.setString(this.decodeUtf16(at, length));
      // Writers trust bytes to hold no noncharacter, and look at every character of a string.
      else if (reader.checkUtf8(at, at + length)) text.setString(bytes.toString(undefined, at, at + length));
      else text.setBytes(bytes, at, at + length);
      if (reader.trace) meaning ||= quote(text.toString());
      send(text);
      left -= length;
    } while (left > 0);
    if (reader.trace) reader.traceRecord(meaning);
  }

  /** The length of the next piece of a long record, which must not end inside a character. */
  private wholeCharacters(family: number): number {
    const { reader } = this;
    let length = PIECE;
    if (family === RecordType.UnicodeChars8Text && (reader.peek(length - 1) & 0xfc) === 0xd8) length -= 2;
    while (family === RecordType.Chars8Text && length > PIECE - 3 && isContinuation(reader.peek(length))) length--;
    return length;
  }

  private decodeUtf16(at: number, length: number): string {
    const { reader } = this;
    const text = reader.bytes.toString("utf16le", at, at + length);
    if (text.isWellFormed()) return text;
    throw reader.malformed(
      "this is half of a surrogate pair",
      reader.span(reader.offset - length + 2 * text.search(/\p{Cs}/u), 2),
    );
  }
}
