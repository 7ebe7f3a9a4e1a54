/**
 * A file's name need not be UTF-8. In a string, each byte that is not stands as a lone surrogate, U+DC00 plus its
 * value, so that the name can be given back to the system as it was.
 */
import { Buffer, isUtf8 } from "../platform/node.ts";
import { validSequenceLength } from "../text/utf8.ts";

const ESCAPED_BYTE = /([\udc80-\udcff])/u;
const ESCAPE_BASE = 0xdc00;

export function decodeName(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let name = "";
  for (let at = 0; at < bytes.length; ) {
    const length = bytes[at] < 0x80 ? 1 : validSequenceLength(bytes, at, bytes.length);
    name += length === 0 ? String.fromCharCode(ESCAPE_BASE + bytes[at]) : bytes.toString("utf8", at, at + length);
    at += Math.max(length, 1);
  }
  return name;
}

export function encodeName(name: string): Buffer {
  if (name.isWellFormed()) return Buffer.from(name);
  // Splitting at a captured pattern puts the matches at the odd places.
  const parts = name.split(ESCAPED_BYTE);
  return Buffer.concat(
    parts.map((part, i) => (i % 2 === 1 ? Buffer.of(part.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(part))),
  );
}

/** A path as `node:fs` must be given it. */
export function systemPath(path: string): string | Buffer {
  return path.isWellFormed() ? path : encodeName(path);
}
