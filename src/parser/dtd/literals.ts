/** The quoted strings of a DTD. */
import type { ByteBuilder } from "../../text/byte-builder.ts";
import { collapseSpace, isSpace } from "../../text/characters.ts";
import { Byte, isQuote, Plain, skipPlain } from "../bytes.ts";
import { ReplacementText, type Segment } from "../replacement-text.ts";
import type { ExternalId } from "./declarations.ts";
import type { DtdCursor } from "./dtd-cursor.ts";

/** The characters that a public identifier may hold (XML production 13). */
const PUBID_CHAR = /[ \r\na-zA-Z0-9\-'()+,./:=?;!*#@$_%]/;

/** [11] SystemLiteral and [12] PubidLiteral */
function readLiteral(cursor: DtdCursor, kind: "system" | "public"): string {
  const { input, scanner } = cursor;
  const open = input.pos;
  const quote = cursor.byte;
  if (!isQuote(quote)) throw cursor.unexpected(`a quoted ${kind} identifier`);
  for (input.pos++; cursor.byte !== quote; input.pos++) {
    const { byte } = cursor;
    if (byte < Byte.Space && !isSpace(byte)) scanner.checkControl(input.pos, open, `${kind} identifier`);
    if (kind === "public" && !PUBID_CHAR.test(String.fromCharCode(byte))) {
      throw cursor.unexpected("a character that a public identifier may hold");
    }
  }
  return scanner.string(open + 1, input.pos++);
}

/** [75] ExternalID, or for a notation also [83] PublicID. Undefined if neither keyword is next. */
export function readExternalId(cursor: DtdCursor, isNotation = false): ExternalId | undefined {
  const keyword = cursor.acceptOneOf(["SYSTEM", "PUBLIC"]);
  if (keyword === undefined) return undefined;
  cursor.expectSpace(`the ${keyword.toLowerCase()} identifier`);
  if (keyword === "SYSTEM") return { publicId: undefined, systemId: readLiteral(cursor, "system") };
  const publicId = collapseSpace(readLiteral(cursor, "public"));
  const isSpaced = cursor.skipSpace();
  if (isNotation && !isQuote(cursor.byte)) return { publicId, systemId: undefined };
  if (!isSpaced)
    throw cursor.unexpected("white space and a system identifier", "PUBLIC needs a file name or URL as well");
  return { publicId, systemId: readLiteral(cursor, "system") };
}

/** [9] EntityValue. Character references and parameter entities are replaced; general entities are bypassed (4.5). */
export function readEntityValue(cursor: DtdCursor, text: ByteBuilder): ReplacementText {
  const { scanner, input: home, byte: quote } = cursor;
  const open = home.pos++;
  text.length = 0;
  const segments: Segment[] = [];
  for (;;) {
    const { input } = scanner;
    const { bytes, pos: start } = input;
    let at = skipPlain(bytes, start, Plain.InEntityValue);
    for (; ; at = skipPlain(bytes, at + 1, Plain.InEntityValue)) {
      const byte = bytes[at];
      if (byte === Byte.Percent || (input === home ? byte === quote : at === input.end)) break;
      if (byte === Byte.Ampersand && bytes[at + 1] === Byte.Hash) break;
      if (byte === Byte.Ampersand) scanner.readReferenceName(at);
      else if (!isQuote(byte)) scanner.checkControl(at, open, "entity value");
    }
    if (at > start || segments.length === 0) segments.push({ offset: text.length, span: input.span(start, at) });
    text.append(bytes, start, at);
    input.pos = at;

    if (bytes[at] === Byte.Ampersand) {
      const code = scanner.readCharacterReference(at);
      input.pos = scanner.after;
      segments.push({ offset: text.length, span: input.span(at, input.pos) });
      text.codePoint(code);
    } else if (bytes[at] === Byte.Percent) {
      cursor.checkReferenceAllowed();
      cursor.enterParameterEntity();
    } else if (input !== home) {
      cursor.entities.leave();
    } else {
      input.pos++;
      return new ReplacementText(text, segments.slice());
    }
  }
}
