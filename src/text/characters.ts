/** Character classes of XML 1.0 fifth edition and XML 1.1, which agree on names. */

export type XmlVersion = "1.0" | "1.1";

export type CodePointRange = readonly [first: number, last: number];

/** The characters that may start a name (XML production 4). */
export const NAME_START_RANGES: readonly CodePointRange[] = [
  [0x3a, 0x3a],
  [0x41, 0x5a],
  [0x5f, 0x5f],
  [0x61, 0x7a],
  [0xc0, 0xd6],
  [0xd8, 0xf6],
  [0xf8, 0x2ff],
  [0x370, 0x37d],
  [0x37f, 0x1fff],
  [0x200c, 0x200d],
  [0x2070, 0x218f],
  [0x2c00, 0x2fef],
  [0x3001, 0xd7ff],
  [0xf900, 0xfdcf],
  [0xfdf0, 0xfffd],
  [0x10000, 0xeffff],
];

/** What [4a] NameChar adds to NameStartChar. */
export const NAME_REST_RANGES: readonly CodePointRange[] = [
  [0x2d, 0x2e],
  [0x30, 0x39],
  [0xb7, 0xb7],
  [0x300, 0x36f],
  [0x203f, 0x2040],
];

function inRanges(ranges: readonly CodePointRange[], code: number): boolean {
  for (let i = 0; i < ranges.length && code >= ranges[i][0]; i++) {
    if (code <= ranges[i][1]) return true;
  }
  return false;
}

export function isNameStartChar(code: number): boolean {
  return (code >= 0x61 && code <= 0x7a) || inRanges(NAME_START_RANGES, code);
}

export function isNameChar(code: number): boolean {
  return isNameStartChar(code) || inRanges(NAME_REST_RANGES, code);
}

/** Whether a document of this version may hold the character (XML production 2). */
export function isChar(code: number, version: XmlVersion): boolean {
  if (code < 0x20) return version === "1.1" ? code > 0 : code === 0x9 || code === 0xa || code === 0xd;
  return code <= 0xd7ff || (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff);
}

/** [3] S, for one character or byte. */
export function isSpace(code: number): boolean {
  return code === 0x20 || code === 0xa || code === 0x9 || code === 0xd;
}

/** White space that does not end a line. */
export function isBlank(code: number): boolean {
  return code === 0x20 || code === 0x9;
}

/** Whether the text is one or more name characters (XML production 7). */
export function isNmtoken(text: string): boolean {
  for (let i = 0; i < text.length; i++) {
    const code = text.codePointAt(i) as number;
    if (!isNameChar(code)) return false;
    if (code > 0xffff) i++;
  }
  return text.length > 0;
}

/** Whether the text is a name, with or without colons (XML production 5). */
export function isName(text: string): boolean {
  return isNmtoken(text) && isNameStartChar(text.codePointAt(0) as number);
}

/** Namespaces [4] NCName */
export function isNCName(text: string): boolean {
  return /^[A-Z_a-z][\w.-]*$/.test(text) || (isName(text) && !text.includes(":"));
}

/** Namespaces [7] QName */
export function isQName(text: string): boolean {
  const colon = text.indexOf(":");
  return colon < 0 ? isName(text) : isName(text.slice(0, colon)) && isNCName(text.slice(colon + 1));
}

export function isWhitespace(text: string): boolean {
  for (let i = 0; i < text.length; i++) {
    if (!isSpace(text.charCodeAt(i))) return false;
  }
  return true;
}

/** Unlike `String.trim`, removes XML white space only. */
export function trimSpace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Trims, and turns each inner run of white space into one space. */
export function collapseSpace(text: string): string {
  const trimmed = trimSpace(text);
  return /[\t\n\r]| {2}/.test(trimmed) ? trimmed.replace(/[ \t\n\r]+/g, " ") : trimmed;
}

export function splitOnSpace(text: string): string[] {
  const trimmed = trimSpace(text);
  return trimmed === "" ? [] : trimmed.split(/[ \t\n\r]+/);
}

export function countCodePoints(text: string): number {
  let count = text.length;
  for (let i = 0; i < text.length; i++) {
    if ((text.charCodeAt(i) & 0xfc00) === 0xdc00) count--;
  }
  return count;
}

/** Orders by code point, where `<` on strings orders by UTF-16 unit. */
export function compareCodePoints(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) as number) - (b.codePointAt(i) as number);
  }
  return a.length - b.length;
}

/** `U+00E9` */
export function formatCodePoint(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
}
