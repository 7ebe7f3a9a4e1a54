/** UTF-8 is the form in which all text moves between the reader, the scanner and the writers. */

export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** The length of the sequence that `lead` starts. */
export function sequenceLength(lead: number): number {
  if (lead < 0xc0) return 1;
  if (lead < 0xe0) return 2;
  return lead < 0xf0 ? 3 : 4;
}

/** The code point that starts at `at` in valid UTF-8. */
export function codePointAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return lead;
  const second = bytes[at + 1] & 0x3f;
  if (lead < 0xe0) return ((lead & 0x1f) << 6) | second;
  const third = bytes[at + 2] & 0x3f;
  if (lead < 0xf0) return ((lead & 0x0f) << 12) | (second << 6) | third;
  return ((lead & 0x07) << 18) | (second << 12) | (third << 6) | (bytes[at + 3] & 0x3f);
}

/** Writes one code point and returns the position after it. */
export function putCodePoint(bytes: Uint8Array, at: number, code: number): number {
  if (code < 0x80) {
    bytes[at] = code;
    return at + 1;
  }
  let length = 2;
  if (code >= 0x800) length = code < 0x10000 ? 3 : 4;
  for (let i = length - 1, rest = code; i >= 0; i--, rest >>= 6) {
    bytes[at + i] = i > 0 ? 0x80 | (rest & 0x3f) : (0xf00 >> length) | rest;
  }
  return at + length;
}

/** Below this length, building a string in JavaScript beats a call into Node. */
const SHORT_STRING = 12;

/** The string for valid UTF-8. */
export function decodeUtf8(bytes: Buffer, start: number, end: number): string {
  if (end - start > SHORT_STRING) return bytes.toString(undefined, start, end);
  let text = "";
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const a = bytes[at];
    const b = bytes[at + 1];
    const c = bytes[at + 2];
    const d = bytes[at + 3];
    if ((a | b | c | d) >= 0x80) break;
    text += String.fromCharCode(a, b, c, d);
  }
  for (; at < end; at += sequenceLength(bytes[at])) {
    const code = codePointAt(bytes, at);
    text += code > 0xffff ? String.fromCodePoint(code) : String.fromCharCode(code);
  }
  return text;
}

const SMALLEST_OF_LENGTH = [0, 0, 0x80, 0x800, 0x10000];

/** The length of the UTF-8 sequence at `at`; 0 if it is not a valid one (RFC 3629). */
export function validSequenceLength(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at];
  const length = sequenceLength(lead);
  if (isContinuation(lead) || lead > 0xf4 || at + length > end) return 0;
  for (let i = 1; i < length; i++) {
    if (!isContinuation(bytes[at + i])) return 0;
  }
  const code = codePointAt(bytes, at);
  return code < SMALLEST_OF_LENGTH[length] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ? 0 : length;
}
