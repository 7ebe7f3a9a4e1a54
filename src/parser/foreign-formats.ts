/** Names a file that is not XML text at all, which says more than a complaint about its first byte. */
import type { Finding } from "../diagnostics/finding.ts";
import { UnpackingReader } from "../resources/unpacking-reader.ts";
import { readHead } from "../text/byte-reader.ts";
import { isSpace } from "../text/characters.ts";
import { Byte } from "./bytes.ts";
import type { Input } from "./input.ts";

const HEAD_LENGTH = 48;
const DECODE_BINARY = "turn it into text with `xmlsmith binary-xml decode`";

/** Each pattern is matched against the first bytes, as Latin-1. */
const FORMATS: readonly (readonly [pattern: RegExp, name: string, help: string])[] = [
  [/^\x1f\x8b/, "gzip data inside gzip data", "unpack it once first, as in `gunzip -c FILE | xmlsmith validate -`"],
  [/^PK\x03\x04/, "a zip archive", "unpack it, and name the XML files inside"],
  [/^bplist0/, "a binary property list", "convert it with `plutil -convert xml1`"],
  [/^\x4c\x6f\xa7\x94/, "in an EBCDIC encoding, which is not supported", "convert it to UTF-8"],
  [/^\0\x01\0\x01[\x01-\x04]/, "a .NET message framing stream", DECODE_BINARY],
  [/^[\x02\x03\x40-\x77][^<]*[\x01-\x08\x0b\x0e-\x1f]/, ".NET binary XML", DECODE_BINARY],
  [/^[{[]\s*["{[]/, "JSON", "check that this is the file you meant"],
];

export function foreignFormat(input: Input): Finding | undefined {
  input.require(0);
  const first = input.bytes[0];
  if (first === Byte.LessThan || isSpace(first) || input.reader?.format?.markLength !== 0) return undefined;
  input.require(HEAD_LENGTH);
  const head = readHead(new UnpackingReader(input.source), HEAD_LENGTH).toString("latin1");
  const [, name, help] = FORMATS.find(([pattern]) => pattern.test(head)) ?? [];
  if (name === undefined) return undefined;
  return { code: "xml/not-xml", message: `this file is ${name}, not XML text`, help, file: input.source.name };
}
