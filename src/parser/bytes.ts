/** The bytes that markup is made of, and the tables that the scanning loops run on. */

export const enum Byte {
  /** Follows the last byte of every window, so that no loop needs a bounds check. */
  Nul = 0x00,
  Tab = 0x09,
  LineFeed = 0x0a,
  CarriageReturn = 0x0d,
  Space = 0x20,
  Bang = 0x21,
  Quote = 0x22,
  Hash = 0x23,
  Percent = 0x25,
  Ampersand = 0x26,
  Apostrophe = 0x27,
  OpenParen = 0x28,
  CloseParen = 0x29,
  Star = 0x2a,
  Plus = 0x2b,
  Comma = 0x2c,
  Hyphen = 0x2d,
  Slash = 0x2f,
  Semicolon = 0x3b,
  LessThan = 0x3c,
  Equals = 0x3d,
  GreaterThan = 0x3e,
  Question = 0x3f,
  OpenBracket = 0x5b,
  CloseBracket = 0x5d,
  LowerX = 0x78,
  Bar = 0x7c,
}

/** A byte has a flag when the loop for that construct may pass over it without a second look. */
export const enum Plain {
  /** Bytes above ASCII count as name bytes; a name is checked in full the first time that it is seen. */
  InName = 1,
  InText = 2,
  InAttribute = 4,
  InComment = 8,
  InInstruction = 16,
  InCdata = 32,
  Space = 64,
  AfterName = 128,
  InEntityValue = 256,
}

const IN_ALL_TEXT =
  Plain.InText | Plain.InAttribute | Plain.InComment | Plain.InInstruction | Plain.InCdata | Plain.InEntityValue;

/** Control characters have no flag at all. */
export const BYTE_CLASS = new Uint16Array(256)
  .fill(IN_ALL_TEXT | Plain.AfterName, Byte.Space)
  .fill(IN_ALL_TEXT | Plain.InName, 0x80);

function reclassify(characters: string, added: number, removed: number): void {
  for (let i = 0; i < characters.length; i++) {
    const byte = characters.charCodeAt(i);
    BYTE_CLASS[byte] = (BYTE_CLASS[byte] | added) & ~removed;
  }
}

reclassify("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_:.-", Plain.InName, Plain.AfterName);
reclassify(" \t\n\r", IN_ALL_TEXT | Plain.AfterName | Plain.Space, 0);
reclassify("<&]", 0, Plain.InText);
reclassify("<&\"'\t\n\r", 0, Plain.InAttribute);
reclassify("-", 0, Plain.InComment);
reclassify("?", 0, Plain.InInstruction);
reclassify("]", 0, Plain.InCdata);
reclassify("%&\"'", 0, Plain.InEntityValue);

/** The position of the first byte from `start` on that lacks the flag. */
export function skipPlain(bytes: Uint8Array, start: number, flag: Plain): number {
  const classes = BYTE_CLASS;
  let at = start;
  while ((classes[bytes[at]] & flag) !== 0) at++;
  return at;
}

export function isAllSpace(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    if ((BYTE_CLASS[bytes[at]] & Plain.Space) === 0) return false;
  }
  return true;
}

export function isQuote(byte: number): boolean {
  return byte === Byte.Quote || byte === Byte.Apostrophe;
}
