/** Makes replacements in a document's own bytes, so that the rest is copied and never encoded again. */

import { Fault } from "../diagnostics/finding.ts";
import { textOf } from "../diagnostics/locator.ts";
import { EditedText } from "../format/edited-text.ts";
import type { WrittenText } from "../format/written-text.ts";
import { Buffer } from "../platform/node.ts";
import { MemorySource } from "../resources/source.ts";
import type { Range, WrittenDocument } from "./written-document.ts";

export interface Replacement extends Range {
  /** With line feeds for line ends. */
  readonly text: string;
}

/** In order. A replacement inside another is dropped, since what it would change is gone. */
function outermost(replacements: readonly Replacement[]): Replacement[] {
  const kept: Replacement[] = [];
  for (const replacement of replacements.toSorted((a, b) => a.start - b.start)) {
    if (replacement.start >= (kept.at(-1)?.end ?? 0)) kept.push(replacement);
  }
  return kept;
}

/** The replacements made in bytes that have another encoding than the text, or other line ends. */
function spliceEncoded(written: WrittenText, replacements: readonly Replacement[]): Buffer {
  const { original, text, lineEnds, format } = written;
  const { encoding } = format;
  const pieces: Uint8Array[] = [original.subarray(0, format.markLength)];
  let textOffset = 0;
  let byteOffset = format.markLength;
  let line = 0;
  /** Moves on to an offset in the text, and gives the original bytes on the way. */
  const advance = (offset: number): Uint8Array => {
    const passed = text.toString(undefined, textOffset, offset).replace(/\n/g, () => lineEnds[line++] ?? "\n");
    const start = byteOffset;
    textOffset = offset;
    byteOffset += encoding.encode(passed).length;
    return original.subarray(start, byteOffset);
  };
  for (const replacement of replacements) {
    pieces.push(advance(replacement.start));
    pieces.push(encoding.encode(replacement.text.replaceAll("\n", lineEnds[line] ?? written.lineEnd)));
    advance(replacement.end);
  }
  pieces.push(original.subarray(byteOffset));
  return Buffer.concat(pieces);
}

export function splice({ source, written }: WrittenDocument, all: readonly Replacement[]): MemorySource {
  const replacements = outermost(all);
  const edited = new EditedText(written.text);
  for (const { start, end, text } of replacements) edited.replace(start, end, text);
  const expected = edited.finish();
  const isAsWritten = written.text === written.original;
  const result = new MemorySource(isAsWritten ? expected : spliceEncoded(written, replacements), source);
  result.decoding = source.decoding;
  // An encoding with shift states can write the same text in bytes of another length.
  if (isAsWritten || textOf(result).equals(expected)) return result;
  throw new Fault({
    code: "edit/unencodable",
    message: `${source.name} cannot be edited without changing other bytes`,
    help: "convert it to UTF-8, with one kind of line end",
    file: source.name,
  });
}
