import { Fault, type Span } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import type { ExpansionMeter } from "../../resources/limits.ts";
import type { Source } from "../../resources/source.ts";
import { forEachPiece } from "../../text/byte-reader.ts";
import { isSpace } from "../../text/characters.ts";
import type { TextFormat } from "../../text/detect-encoding.ts";
import { findEncoding } from "../../text/encodings.ts";
import { Byte } from "../bytes.ts";
import { Text } from "../events.ts";
import type { Handler } from "../handler.ts";
import { flawFinding, illegalCharacter } from "../syntax-faults.ts";

/** XInclude 4.3: sends a file's characters as text. `span` is the `include` element. */
export function includeText(
  source: Source,
  encoding: string | undefined,
  handler: Handler,
  meter: ExpansionMeter,
  span: Span,
): void {
  if (encoding !== undefined && findEncoding(encoding) === undefined) {
    throw new Fault({
      code: "encoding/unsupported",
      message: `the encoding ${quote(encoding)} is not supported`,
      span,
    });
  }
  if (source.decoding !== "binary")
    source.decoding = { encoding: source.decoding.encoding ?? encoding, plainText: true };
  const isFirstRead = meter.isFirstRead(source.uri);
  if (!isFirstRead && !meter.countReopening()) throw meter.fault(span);
  const reader = source.openText();
  const text = new Text();
  let offset = 0;
  forEachPiece(reader, (piece) => {
    const illegal = piece.findIndex((byte) => byte < Byte.Space && !isSpace(byte));
    if (illegal >= 0) {
      const at = { source, start: offset + illegal, end: offset + illegal + 1 };
      if (reader.flaw?.offset !== at.start) throw new Fault(illegalCharacter(piece[illegal], at));
      const help = 'save it as UTF-8, or name its encoding on the include, as in encoding="windows-1252"';
      throw new Fault({ ...flawFinding(reader.flaw, reader.format as TextFormat, at), help });
    }
    if (isFirstRead) meter.countInput(piece.length);
    else if (!meter.countExpansion(piece.length)) throw meter.fault(span);
    text.setBytes(piece, 0, piece.length).place(source, offset, offset + piece.length);
    offset += piece.length;
    handler.text(text);
  });
}
