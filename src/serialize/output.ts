import { Fault, type Span } from "../diagnostics/finding.ts";
import type { Located, Text } from "../parser/events.ts";
import type { Name } from "../parser/names.ts";
import type { Write } from "../resources/output-file.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import { formatCodePoint, isChar, isSpace, type XmlVersion } from "../text/characters.ts";
import { type Encoding, UTF_8, UTF_16, UTF_32 } from "../text/encodings.ts";
import { codePointAt, sequenceLength } from "../text/utf8.ts";
import type { Escapes } from "./escaping.ts";
import type { CharacterMap } from "./parameters.ts";

export interface OutputOptions {
  /** Writes the C1 controls and U+2028 as references even in XML 1.0, as Serialization 3.1 asks. */
  readonly escapesControls?: boolean | undefined;
  /** UTF-8 unless given. */
  readonly encoding?: Encoding | undefined;
  /** Decides which control characters are written as references, and which cannot be written. */
  readonly version?: XmlVersion | undefined;
  /** By default only UTF-16 and UTF-32 get one, which need it. */
  readonly byteOrderMark?: boolean | undefined;
  /** These two apply to text and attribute values. */
  readonly characterMap?: CharacterMap | undefined;
  readonly normalizationForm?: string | undefined;
  /** The attributes that the character map leaves alone: URIs, if they were escaped. */
  readonly isEscapedUri?: ((element: Name, attribute: Name) => boolean) | undefined;
  /** How many bytes are gathered before they are passed on. */
  readonly capacity?: number | undefined;
}

/** Long text is escaped in slices of this size, so that the buffer need not grow for it. */
const SLICE = 8 * 1024;

function wordsOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

/** DEL, the C1 controls and the line separator. */
function isHiddenControl(code: number): boolean {
  return (code >= 0x7f && code <= 0x9f) || code === 0x2028;
}

/** In UTF-8, surrogates and noncharacters start with this byte or a higher one. */
const FIRST_DOUBTFUL_BYTE = 0xed;

function mayHoldIllegalCharacter({ bytes, start, end }: Text): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= FIRST_DOUBTFUL_BYTE || (byte < 0x20 && !isSpace(byte))) return true;
  }
  return false;
}

/**
 * Buffered output in any encoding. It gathers UTF-8 and converts it when it flushes. The inherited methods write what
 * they are given unchecked, so they are for ASCII punctuation; text goes through `escaped` or `verbatim`.
 */
export class Output extends ByteBuilder {
  /** How many UTF-8 bytes have left the buffer. */
  flushed = 0;
  /** The same memory as `bytes`, for writing several at once. */
  words = wordsOf(this.bytes);
  readonly encoding: Encoding;
  version: XmlVersion;
  /** Whether text has to go through `mapCharacters`. */
  mapsCharacters: boolean;
  private readonly capacity: number;

  constructor(
    private readonly write: Write,
    private readonly options: OutputOptions = {},
  ) {
    super();
    this.capacity = options.capacity ?? 64 * 1024;
    this.encoding = options.encoding ?? UTF_8;
    this.version = options.version ?? "1.0";
    this.mapsCharacters = options.characterMap !== undefined || options.normalizationForm !== undefined;
    if (options.byteOrderMark ?? (this.encoding === UTF_16 || this.encoding === UTF_32)) this.codePoint(0xfeff);
  }

  flush(): void {
    if (this.length === 0) return;
    const bytes = this.encoding === UTF_8 ? this.view() : this.encoding.encode(this.toString());
    this.flushed += this.length;
    this.length = 0;
    this.write(bytes);
  }

  protected override grow(count: number): void {
    if (this.length + count > this.capacity) this.flush();
    if (this.length + count <= this.bytes.length) return;
    super.grow(count);
    this.words = wordsOf(this.bytes);
  }

  /** Writes text, with references for what `escapes` lists and for what the encoding or the XML version cannot hold. */
  escaped(text: Text, escapes: Escapes): void {
    if (this.mapsCharacters) this.mapCharacters(text.toString(), (part) => this.escapedString(part, escapes, text));
    else if (!text.hasBytes) this.escapedString(text.toString(), escapes, text);
    else for (let at = text.start; at < text.end; ) at = this.escapeSlice(text, at, escapes);
  }

  /** Runs `write` with the character map switched off. */
  withoutMapping(write: () => void): void {
    const { mapsCharacters } = this;
    this.mapsCharacters = false;
    write();
    this.mapsCharacters = mapsCharacters;
  }

  /** Writes what the character map replaces as it is. The parts in between are normalized, and left to `writePart`. */
  mapCharacters(text: string, writePart: (part: string) => void): void {
    const characterMap = this.mapsCharacters ? this.options.characterMap : undefined;
    let start = 0;
    for (let at = 0; characterMap !== undefined && at < text.length; at++) {
      const code = text.codePointAt(at) as number;
      const replacement = characterMap.get(code);
      if (replacement === undefined) continue;
      writePart(this.normalized(text.slice(start, at)));
      this.verbatim(replacement, "a character map");
      if (code > 0xffff) at++;
      start = at + 1;
    }
    writePart(this.normalized(text.slice(start)));
  }

  normalized(text: string): string {
    const { normalizationForm } = this.options;
    return normalizationForm === undefined ? text : text.normalize(normalizationForm);
  }

  escapedString(text: string, escapes: Escapes, at?: Text): void {
    for (let i = this.copyPlain(text, 0, escapes); i < text.length; i = this.copyPlain(text, i, escapes)) {
      const code = text.codePointAt(i) as number;
      i += code > 0xffff ? 2 : 1;
      this.escapeCharacter(code, escapes, at);
    }
  }

  /** Writes the printable ASCII from `start` on that needs no escape, up to one slice of it, and returns where it ends. */
  private copyPlain(text: string, start: number, escapes: Escapes): number {
    const end = Math.min(text.length, start + SLICE);
    this.reserve(end - start);
    const { bytes } = this;
    let { length } = this;
    let i = start;
    for (; i < end; i++) {
      const unit = text.charCodeAt(i);
      if (unit < 0x20 || unit >= 0x7f || escapes[unit] !== undefined) break;
      bytes[length++] = unit;
    }
    this.length = length;
    return i;
  }

  /** Writes text where no reference can stand, such as a name or a comment. `what` names that place in a fault. */
  verbatim(text: string, what: string, span?: Span): void {
    this.checkLiteral(text, what, span);
    this.string(text);
  }

  comment(text: Text): void {
    this.string("<!--");
    if (text.hasBytes && this.passesAllOfUnicode && !mayHoldIllegalCharacter(text))
      this.append(text.bytes, text.start, text.end);
    else this.verbatim(text.toString(), "a comment", text.span());
    this.string("-->");
  }

  private get passesAllOfUnicode(): boolean {
    return this.encoding.isUnicode && this.version === "1.0" && !this.options.escapesControls;
  }

  /** Throws unless the encoding can hold a name. */
  checkName(text: string, at: Located): void {
    if (!this.encoding.isUnicode) this.checkLiteral(text, "a name", at.span());
  }

  private checkLiteral(text: string, what: string, span: Span | undefined): void {
    if (!/[^\t\n -~]/.test(text)) return;
    for (const character of text) {
      const code = character.codePointAt(0) as number;
      if (!this.isLiteral(code)) throw this.unwritable(code, ` in ${what}`, span);
    }
  }

  /** Whether a character, written as itself, is read back as itself or as a line end. */
  isLiteral(code: number): boolean {
    if (!isChar(code, "1.0") || (code >= 0x80 && !this.encoding.canEncode(code))) return false;
    // XML 1.1 allows these controls only as references, or reads them as line ends (its sections 2.2 and 2.11).
    return this.version === "1.0" || !isHiddenControl(code);
  }

  /** Writes a character reference, or throws if XML has none for this character. */
  reference(code: number, at?: Text): void {
    if (!isChar(code, this.version)) throw this.unwritable(code, "", at?.span());
    this.string(`&#${code};`);
  }

  /** Returns the position after what it wrote. */
  private escapeSlice(text: Text, start: number, escapes: Escapes): number {
    const from = text.bytes;
    let end = Math.min(text.end, start + SLICE);
    while (end < text.end && (from[end] & 0xc0) === 0x80) end++;
    // Bytes from this one up need a look: 0x100 when all of Unicode passes as it is.
    const checkedFrom = this.passesAllOfUnicode ? 0x100 : 0x7f;
    this.reserve(end - start);
    const to = this.bytes;
    let length = this.length;
    let at = start;
    for (; at < end; at++) {
      const byte = from[at];
      if (byte >= checkedFrom || (byte < 0x80 && (escapes[byte] !== undefined || (byte < 0x20 && byte !== 0x0a))))
        break;
      to[length++] = byte;
    }
    this.length = length;
    if (at === end) return at;
    this.escapeCharacter(codePointAt(from, at), escapes, text);
    return at + sequenceLength(from[at]);
  }

  private escapeCharacter(code: number, escapes: Escapes, at: Text | undefined): void {
    const replacement = code < 0x80 ? escapes[code] : undefined;
    if (replacement !== undefined) this.string(replacement);
    else if (this.isLiteral(code) && !(this.options.escapesControls && isHiddenControl(code) && escapes.length > 0))
      this.codePoint(code);
    else this.reference(code, at);
  }

  private unwritable(code: number, where: string, span: Span | undefined): Fault {
    const isEncodable = !isChar(code, "1.0") || this.encoding.canEncode(code);
    return new Fault({
      code: "output/unwritable-character",
      message: `${formatCodePoint(code)} cannot be written${where} in ${isEncodable ? `XML ${this.version}` : this.encoding.name}`,
      rule: isEncodable ? "SERE0006" : "SERE0008",
      help: isEncodable ? undefined : "choose UTF-8 as the output encoding",
      span,
    });
  }
}
