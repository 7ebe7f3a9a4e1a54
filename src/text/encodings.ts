/** The character encodings that can be read and written. */
import { Buffer, type Codec, findCodec } from "../platform/node.ts";

/** Stands in decoded text for bytes that are not valid in their encoding. No XML text can hold it. */
export const UNDECODABLE = "\uffff";

/** Decodes the next piece of a stream, or with no argument what is left at its end. */
export type Decoder = (bytes?: Buffer) => string;

export interface Encoding {
  /** The name to declare. */
  readonly name: string;
  /** The size of a code unit in bytes. */
  readonly unit: 1 | 2 | 4;
  /** Whether it can hold every character. */
  readonly isUnicode: boolean;
  createDecoder(): Decoder;
  canEncode(code: number): boolean;
  /** Pieces encoded one by one may be joined. No byte-order mark is added. */
  encode(text: string): Buffer;
}

function platformDecoder(name: string, fatal: boolean): Decoder {
  const decoder = new TextDecoder(name, { fatal, ignoreBOM: true });
  return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
}

/**
 * Decoders write U+FFFD for bad bytes. Where the encoding can hold that character too, a strict twin tells which it is.
 */
function markingBadBytes(lenient: Decoder, strict?: Decoder): Decoder {
  let suspect = strict === undefined;
  return (bytes) => {
    try {
      if (!suspect) strict?.(bytes);
    } catch {
      suspect = true;
    }
    const text = lenient(bytes);
    return suspect ? text.replaceAll("\ufffd", UNDECODABLE) : text;
  };
}

function unicodeDecoder(name: string): Decoder {
  return markingBadBytes(platformDecoder(name, false), platformDecoder(name, true));
}

/** Decodes whole code units, holding back a partial unit or the first half of a surrogate pair. */
function wideDecoder(unit: 2 | 4, bigEndian: boolean): Decoder {
  let held = Buffer.alloc(0);
  return (piece) => {
    if (piece === undefined) return held.length > 0 ? UNDECODABLE : "";
    const bytes = Buffer.concat([held, piece]);
    let end = bytes.length - (bytes.length % unit);
    if (unit === 2 && end > 0 && (bytes[end - (bigEndian ? 2 : 1)] & 0xfc) === 0xd8) end -= 2;
    held = bytes.subarray(end);
    const units = bytes.subarray(0, end);
    if (unit === 2) return (bigEndian ? units.swap16() : units).toString("utf16le").replace(/\p{Cs}/gu, UNDECODABLE);
    let text = "";
    for (let at = 0; at < end; at += 4) {
      const code = bigEndian ? units.readUInt32BE(at) : units.readUInt32LE(at);
      text += code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ? UNDECODABLE : String.fromCodePoint(code);
    }
    return text;
  };
}

function encodeUtf32(text: string, bigEndian: boolean): Buffer {
  const bytes = Buffer.allocUnsafe(4 * text.length);
  let length = 0;
  for (const character of text) length = bytes.writeUInt32LE(character.codePointAt(0) as number, length);
  const units = bytes.subarray(0, length);
  return bigEndian ? units.swap32() : units;
}

function wide(name: string, unit: 2 | 4, bigEndian: boolean): Encoding {
  return {
    name,
    unit,
    isUnicode: true,
    createDecoder: () => wideDecoder(unit, bigEndian),
    canEncode: () => true,
    encode(text) {
      if (unit === 4) return encodeUtf32(text, bigEndian);
      const bytes = Buffer.from(text, "utf16le");
      return bigEndian ? bytes.swap16() : bytes;
    },
  };
}

/** An encoding whose bytes are the code points below `size`. */
function direct(name: string, size: 0x80 | 0x100): Encoding {
  return {
    name,
    unit: 1,
    isUnicode: false,
    createDecoder: () => (bytes) => {
      const text = bytes?.toString("latin1") ?? "";
      return size === 0x80 ? text.replace(/[\x80-\xff]/g, UNDECODABLE) : text;
    },
    canEncode: (code) => code < size,
    encode: (text) => Buffer.from(text, "latin1"),
  };
}

function legacy(name: string, createDecoder: () => Decoder, encode: (text: string) => Buffer): Encoding {
  const known = new Map<number, boolean>();
  const roundTrips = (character: string): boolean => createDecoder()(encode(character)) === character;
  return {
    name,
    unit: 1,
    isUnicode: false,
    createDecoder,
    encode,
    canEncode(code) {
      if (!known.has(code)) known.set(code, roundTrips(String.fromCodePoint(code)));
      return known.get(code) as boolean;
    },
  };
}

/** ISO-2022-JP is the JIS X 0208 part of EUC-JP, without its high bits and between escape sequences (RFC 1468). */
function encodeIso2022Jp(text: string): Buffer {
  const shifted = text.replace(/[^\0-\x7f]+/g, (run) => {
    const pairs = (findCodec("euc-jp") as Codec).encode(run).map((byte) => byte & 0x7f);
    return `\x1b$B${Buffer.from(pairs).toString("latin1")}\x1b(B`;
  });
  return Buffer.from(shifted, "latin1");
}

export const UTF_8: Encoding = {
  name: "UTF-8",
  unit: 1,
  isUnicode: true,
  createDecoder: () => unicodeDecoder("utf-8"),
  canEncode: () => true,
  encode: (text) => Buffer.from(text),
};
export const UTF_16BE = wide("UTF-16BE", 2, true);
export const UTF_16LE = wide("UTF-16LE", 2, false);
export const UTF_32BE = wide("UTF-32BE", 4, true);
export const UTF_32LE = wide("UTF-32LE", 4, false);
/** These two names leave the byte order to a mark. Unmarked text is big-endian (RFC 2781). */
export const UTF_16 = wide("UTF-16", 2, true);
export const UTF_32 = wide("UTF-32", 4, true);

const BUILT_IN: readonly (readonly [aliases: RegExp, encoding: Encoding])[] = [
  [/^utf8$/, UTF_8],
  [/^(utf16|(iso10646)?ucs2|unicode)$/, UTF_16],
  [/^(utf16|ucs2)be$/, UTF_16BE],
  [/^(utf16|ucs2)le$/, UTF_16LE],
  [/^(utf32|(iso10646)?ucs4)$/, UTF_32],
  [/^(utf32|ucs4)be$/, UTF_32BE],
  [/^(utf32|ucs4)le$/, UTF_32LE],
  [/^((us)?ascii|iso646us|ansix341968)$/, direct("US-ASCII", 0x80)],
  [/^(iso88591|latin1|l1)$/, direct("ISO-8859-1", 0x100)],
];

/** Names that iconv-lite knows but that are no character encoding of XML text. */
const NOT_A_CHARSET = /^(base64|hex|binary|cesu8|utf7|unicode11utf[78]|internal)/;

/** By name as it was written, of which documents can make up any number. */
const legacyEncodings = new Map<string, Encoding>();
const MOST_REMEMBERED = 100;

function legacyEncoding(name: string, key: string): Encoding | undefined {
  if (/^(cs)?iso2022jp$/.test(key)) {
    return legacy("ISO-2022-JP", () => markingBadBytes(platformDecoder("iso-2022-jp", false)), encodeIso2022Jp);
  }
  const codec = NOT_A_CHARSET.test(key) ? undefined : findCodec(name);
  if (codec === undefined) return undefined;
  // iconv-lite loses a four-byte character of GB18030 that is split between pieces.
  const createDecoder = (): Decoder =>
    key === "gb18030" ? unicodeDecoder(key) : markingBadBytes(codec.createDecoder());
  return legacy(name, createDecoder, codec.encode);
}

/** The encoding with an IANA name or alias, in any letter case. */
export function findEncoding(name: string): Encoding | undefined {
  if (name === UTF_8.name) return UTF_8;
  const key = name.toLowerCase().replace(/[^a-z0-9]/g, "");
  const known = BUILT_IN.find(([aliases]) => aliases.test(key))?.[1] ?? legacyEncodings.get(name);
  if (known !== undefined) return known;
  const encoding = legacyEncoding(name, key);
  if (legacyEncodings.size >= MOST_REMEMBERED) legacyEncodings.clear();
  if (encoding !== undefined) legacyEncodings.set(name, encoding);
  return encoding;
}
