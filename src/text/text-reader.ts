import { Buffer, isUtf8 } from "../platform/node.ts";
import { type ByteReader, STARVED } from "./byte-reader.ts";
import { type Decoding, detectFormat, type TextFormat } from "./detect-encoding.ts";
import { type Decoder, UTF_8 } from "./encodings.ts";
import { codePointAt, isContinuation, sequenceLength, validSequenceLength } from "./utf8.ts";

const LF = 0x0a;
const CR = 0x0d;
const HEAD_PIECE = 256;
/** An XML declaration is looked for within this many bytes. */
const LONGEST_HEAD = 64 * 1024;
const RAW_PIECE = 32 * 1024;
/** More than the parser reports before it gives up. */
const MOST_ILLEGAL_BYTES = 4096;
const EMPTY: Buffer = Buffer.alloc(0);
const NONCHARACTER_START = Buffer.of(0xef, 0xbf);

/** The first thing in a text that could not be passed on. A NUL byte stands in its place. */
export type TextFlaw =
  | { readonly kind: "bytes"; readonly offset: number; readonly byte: number | undefined }
  | { readonly kind: "character"; readonly offset: number; readonly code: number };

/**
 * Turns bytes in any encoding into valid UTF-8 with line ends normalized (XML 2.11), in whole characters. Spans are
 * offsets into this form. Bad bytes and illegal characters above ASCII become NUL, which the scanner stops at anyway,
 * so its loops need to look at single bytes only.
 */
export class TextReader implements ByteReader {
  /** Known after the first `read` that does not starve. */
  format: TextFormat | undefined = undefined;
  flaw: TextFlaw | undefined = undefined;
  private firstBadBytes: TextFlaw | undefined = undefined;
  /** The first illegal characters, by the offsets of the NULs that stand for them. */
  private illegalCharacters: Map<number, TextFlaw> | undefined = undefined;
  /** Told of the characters that each line end was written with, for those who must write them back. */
  onLineEnd: ((written: string) => void) | undefined = undefined;
  /** For those who count columns or show the text, to whom a NUL for each byte would be several characters. */
  keepsIllegalCharacters = false;
  /** Raw bytes until the format is known, then UTF-8 that is yet to be delivered. */
  private pending = EMPTY;
  /** The end of the last piece, where it might have stopped within a character or a CR LF pair. */
  private heldBack = EMPTY;
  private decoder: Decoder | undefined = undefined;
  private rawEnded = false;
  private delivered = 0;

  constructor(
    private readonly raw: ByteReader,
    private readonly decoding: Decoding,
  ) {}

  get size(): number | undefined {
    return this.raw.size;
  }

  get isAtEnd(): boolean {
    const holdsNothing = this.pending.length === 0 && this.heldBack.length === 0 && this.decoder === undefined;
    return this.raw.isAtEnd === true && this.format !== undefined && holdsNothing;
  }

  /** `length` must be 16 or more. */
  read(into: Buffer, at: number, length: number): number {
    if (this.format === undefined && this.pending.length === 0) {
      const count = this.readFirst(into, at, length);
      if (count !== 0) return count;
    }
    if (this.format === undefined && !this.detect()) return STARVED;
    for (;;) {
      const held = this.heldBack.length === 0 ? 0 : this.heldBack.copy(into, at);
      const count = this.readUtf8(into, at + held, length - held);
      if (count === STARVED) return STARVED;
      const cleaned = this.deliver(into.subarray(at, at + held + count), count === 0);
      if (cleaned > 0 || count === 0) return cleaned;
    }
  }

  close(): void {
    this.raw.close();
  }

  /** The illegal character for which the NUL at `offset` stands, alone or with others. */
  illegalCharacterAt(offset: number): TextFlaw | undefined {
    return this.illegalCharacters?.get(offset);
  }

  /** The flaw for which the NUL at `offset` stands, if that is known. */
  flawAt(offset: number): TextFlaw | undefined {
    if (this.flaw?.offset === offset) return this.flaw;
    return this.firstBadBytes?.offset === offset ? this.firstBadBytes : this.illegalCharacterAt(offset);
  }

  private note(flaw: TextFlaw, length: number): void {
    this.flaw ??= flaw;
    if (flaw.kind === "bytes") {
      this.firstBadBytes ??= flaw;
      return;
    }
    this.illegalCharacters ??= new Map();
    if (this.illegalCharacters.size > MOST_ILLEGAL_BYTES) return;
    for (let i = 0; i < length; i++) this.illegalCharacters.set(flaw.offset + i, flaw);
  }

  /** The start of a file in UTF-8 is read straight into its place. Any other start is left pending, and gives 0. */
  private readFirst(into: Buffer, at: number, length: number): number {
    const count = this.raw.read(into, at, length);
    if (count <= 0) return count;
    const piece = into.subarray(at, at + count);
    const isWhole = this.raw.isAtEnd === true;
    const format = detectFormat(piece, isWhole, this.decoding);
    if (format?.encoding !== UTF_8 || format.markLength > 0) {
      this.pending = Buffer.from(piece);
      return 0;
    }
    this.format = format;
    return this.deliver(piece, isWhole);
  }

  /** Cleans a piece of UTF-8 in place, holding back an end that the next piece may complete. Returns its new length. */
  private deliver(piece: Buffer, isLast: boolean): number {
    const whole = isLast ? piece.length : endOfWholeCharacters(piece);
    this.heldBack = whole === piece.length ? EMPTY : Buffer.from(piece.subarray(whole));
    const cleaned = this.clean(whole === piece.length ? piece : piece.subarray(0, whole));
    this.delivered += cleaned;
    return cleaned;
  }

  private detect(): boolean {
    this.format = detectFormat(this.pending, false, this.decoding);
    while (this.format === undefined) {
      const piece = Buffer.allocUnsafe(HEAD_PIECE);
      const count = this.raw.read(piece, 0, HEAD_PIECE);
      if (count === STARVED) return false;
      this.pending = Buffer.concat([this.pending, piece.subarray(0, count)]);
      this.format = detectFormat(this.pending, count === 0 || this.pending.length > LONGEST_HEAD, this.decoding);
    }
    this.pending = this.pending.subarray(this.format.markLength);
    if (this.format.encoding !== UTF_8) {
      this.decoder = this.format.encoding.createDecoder();
      this.pending = Buffer.from(this.decoder(this.pending));
    }
    return true;
  }

  private readUtf8(into: Buffer, at: number, length: number): number {
    while (this.pending.length === 0) {
      if (this.decoder === undefined) return this.raw.read(into, at, length);
      if (this.rawEnded) return 0;
      // The caller's buffer is free to hold the raw bytes for a moment.
      const count = this.raw.read(into, at, Math.min(length, RAW_PIECE));
      if (count === STARVED) return STARVED;
      this.rawEnded = count === 0;
      this.pending = Buffer.from(this.decoder(this.rawEnded ? undefined : into.subarray(at, at + count)));
    }
    const count = this.pending.copy(into, at, 0, length);
    this.pending = this.pending.subarray(count);
    return count;
  }

  /** Normalizes and checks a piece in place, and returns its new length. */
  private clean(raw: Buffer): number {
    const { xml11 } = this.format as TextFormat;
    const needsNormalizing = xml11 || this.onLineEnd !== undefined || raw.includes(CR);
    const piece = needsNormalizing ? raw.subarray(0, this.normalizeLineEnds(raw, xml11)) : raw;
    if (xml11 || !isUtf8(piece) || hasNoncharacter(piece)) this.blankFlaws(piece, xml11);
    return piece.length;
  }

  private normalizeLineEnds(piece: Buffer, xml11: boolean): number {
    let length = 0;
    for (let at = 0; at < piece.length; ) {
      const byte = piece[at];
      const taken = byte === CR || byte === LF || (xml11 && byte >= 0xc2) ? lineEndLength(piece, at, xml11) : 0;
      if (taken > 0) this.onLineEnd?.(piece.toString(undefined, at, at + taken));
      piece[length++] = taken > 0 ? LF : byte;
      at += taken || 1;
    }
    return length;
  }

  private blankFlaws(piece: Buffer, xml11: boolean): void {
    for (let at = 0; at < piece.length; ) {
      if (piece[at] < 0x7f) {
        at++;
        continue;
      }
      const offset = this.delivered + at;
      const length = validSequenceLength(piece, at, piece.length);
      if (length === 0) {
        this.note({ kind: "bytes", offset, byte: piece[at] }, 1);
        piece[at++] = 0;
        continue;
      }
      const code = codePointAt(piece, at);
      // XML 1.1 [2a] RestrictedChar; NEL has become a line feed by now.
      if (code === 0xfffe || code === 0xffff || (xml11 && code <= 0x9f)) {
        const isUndecodable = code === 0xffff && this.decoder !== undefined;
        this.note(
          isUndecodable ? { kind: "bytes", offset, byte: undefined } : { kind: "character", offset, code },
          length,
        );
        if (isUndecodable || !this.keepsIllegalCharacters) piece.fill(0, at, at + length);
      }
      at += length;
    }
  }
}

/** Where a piece can be cut without splitting a character or a two-character line end. */
function endOfWholeCharacters(piece: Buffer): number {
  let lead = piece.length - 1;
  while (lead > 0 && lead > piece.length - 4 && isContinuation(piece[lead])) lead--;
  const end = lead + sequenceLength(piece[lead]) > piece.length ? lead : piece.length;
  return piece[end - 1] === CR ? end - 1 : end;
}

/** The length in bytes of the line end at `at`; 0 if there is none. */
function lineEndLength(piece: Buffer, at: number, xml11: boolean): number {
  const isNel = (i: number): boolean => xml11 && piece[i] === 0xc2 && piece[i + 1] === 0x85;
  if (piece[at] === LF) return 1;
  if (piece[at] === CR && piece[at + 1] === LF) return 2;
  if (piece[at] === CR) return isNel(at + 1) ? 3 : 1;
  if (isNel(at)) return 2;
  return piece[at] === 0xe2 && piece[at + 1] === 0x80 && piece[at + 2] === 0xa8 ? 3 : 0;
}

/** Whether U+FFFE or U+FFFF occurs. */
function hasNoncharacter(piece: Buffer): boolean {
  for (let at = piece.indexOf(NONCHARACTER_START); at >= 0; at = piece.indexOf(NONCHARACTER_START, at + 2)) {
    if (piece[at + 2] >= 0xbe) return true;
  }
  return false;
}
