/** XML appendix F: working out the encoding from the first bytes. */
import {
  type Encoding,
  findEncoding,
  UTF_8,
  UTF_16,
  UTF_16BE,
  UTF_16LE,
  UTF_32,
  UTF_32BE,
  UTF_32LE,
} from "./encodings.ts";

/** What is known about a source's text before it is read. */
export interface Decoding {
  /** Takes precedence over a declaration in the text. */
  readonly encoding?: string | undefined;
  /** The document is XML 1.1, whose line ends and restricted characters hold for all its entities. */
  readonly xml11?: boolean;
  /** It is not XML, so what looks like a declaration is only text. */
  readonly plainText?: boolean;
}

export interface TextFormat {
  readonly encoding: Encoding;
  /** The length of the byte-order mark; 0 if there is none. */
  readonly markLength: number;
  /** Whether the encoding was only assumed. */
  readonly assumed: boolean;
  readonly xml11: boolean;
  /** Why the encoding that was named could not be used. `encoding` is then the best guess, for showing the line. */
  readonly conflict?: "unsupported" | "contradicted";
}

const MARKS: readonly (readonly [hex: string, encoding: Encoding])[] = [
  ["0000feff", UTF_32BE],
  ["fffe0000", UTF_32LE],
  ["feff", UTF_16BE],
  ["fffe", UTF_16LE],
  ["efbbbf", UTF_8],
];

/** XML starts with an ASCII character, so without a mark the zero bytes give away the code unit. */
function fromZeroBytes({ 0: a, 1: b, 2: c, 3: d }: Buffer): Encoding {
  if (a === 0 && b === 0 && c === 0 && d > 0) return UTF_32BE;
  if (a === 0) return b > 0 ? UTF_16BE : UTF_8;
  if (b !== 0) return UTF_8;
  return c === 0 && d === 0 ? UTF_32LE : UTF_16LE;
}

/** Whether text in the detected encoding may carry a declaration of `named`. */
function agrees(named: Encoding, detected: Encoding, hasMark: boolean): boolean {
  if (named === UTF_16 || named === UTF_32) return named.unit === detected.unit;
  return named === detected || (named.unit === 1 && detected === UTF_8 && !hasMark);
}

function pseudoAttribute(declaration: string, name: "version" | "encoding"): string | undefined {
  const pattern = name === "version" ? /\sversion\s*=\s*["']([^"']*)/ : /\sencoding\s*=\s*["']([^"']*)/;
  return pattern.exec(declaration)?.[1];
}

const ASSUMED_UTF_8: TextFormat = { encoding: UTF_8, markLength: 0, xml11: false, assumed: true };
/** A declaration ends at the first of these. */
const GREATER_THAN = 0x3e;

/** Whether the bytes are "<" and then neither "?" nor the zero of a wider encoding. */
function startsWithTag(head: Buffer): boolean {
  return head[0] === 0x3c && head[1] !== 0x3f && head[1] > 0;
}

function markOf(head: Buffer): (typeof MARKS)[number] | undefined {
  if (head[0] === 0x3c) return undefined;
  const signature = head.toString("hex", 0, 4);
  return MARKS.find(([hex]) => signature.startsWith(hex));
}

/** The format of text that starts with `head`; undefined if that takes more bytes and `head` is not `complete`. */
export function detectFormat(head: Buffer, complete: boolean, known: Decoding): TextFormat | undefined {
  if (head.length < 4 && !complete) return undefined;
  if (startsWithTag(head) && known.encoding === undefined && !known.xml11) return ASSUMED_UTF_8;
  const mark = markOf(head);
  const markLength = (mark?.[0].length ?? 0) / 2;
  const detected = mark?.[1] ?? fromZeroBytes(head);

  const start =
    detected === UTF_8
      ? head.toString("latin1", markLength, head.indexOf(GREATER_THAN) + 1 || head.length)
      : detected.createDecoder()(head.subarray(markLength));
  const declaration = known.plainText ? "" : (/^<\?xml[ \t\r\n][^>]*>?/.exec(start)?.[0] ?? "");
  if (!complete && (declaration === "" ? "<?xml".startsWith(start) : !declaration.endsWith(">"))) return undefined;

  // XML 1.1 2.11: NEL and U+2028 are no line ends inside the declaration, so they are left for the scanner to refuse.
  const xml11 = (known.xml11 || pseudoAttribute(declaration, "version") === "1.1") && !/[^\0-~]/.test(declaration);
  const name = known.encoding ?? pseudoAttribute(declaration, "encoding");
  const format = { encoding: detected, markLength, xml11, assumed: name === undefined && mark === undefined };
  if (name === undefined) return format;
  const named = findEncoding(name);
  if (named === undefined) return { ...format, conflict: "unsupported" };
  if (known.encoding !== undefined && mark === undefined && named.unit !== detected.unit) {
    return { ...format, encoding: named };
  }
  if (!agrees(named, detected, mark !== undefined)) return { ...format, conflict: "contradicted" };
  return named.unit === 1 ? { ...format, encoding: named } : format;
}
