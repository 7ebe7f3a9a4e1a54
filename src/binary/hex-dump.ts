/** Dumps with offsets at the left and text at the right, as `xxd`, `hexdump -C` and Wireshark write them. */

import { Fault } from "../diagnostics/finding.ts";
import { Buffer } from "../platform/node.ts";
import type { Source } from "../resources/source.ts";

/** An offset, and groups of digits up to the two spaces before the text. Two may also divide a row of bytes in halves. */
const ROW =
  /^\s*([0-9a-f]{4,16})(?::\s+|\s{2,})((?:[0-9a-f]{2} ){8} [0-9a-f]{2}(?: [0-9a-f]{2}(?!\S)){0,7}(?!\S)|(?:[0-9a-f]{2})+(?: (?:[0-9a-f]{2})+(?!\S))*(?!\S))/i;
const LAST_OFFSET = /^\s*([0-9a-f]{4,16})\s*$/i;

/** Plain pairs of digits can look like a row too, so a dump must have an offset that is round or ends in a colon and a space. */
export function isDump(text: string): boolean {
  return /^\s*(?:[0-9a-f]{7,16}: |[0-9a-f]{3,15}0(?:: |\s{2,})[0-9a-f]{2}\s)/i.test(text) && ROW.test(text);
}

/** The bytes of a dump; undefined if the text is none. The offsets show whether a row is missing. */
export function readDump(source: Source, text: string): Buffer | undefined {
  if (!isDump(text)) return undefined;
  const rows: Buffer[] = [];
  let expected: number | undefined;
  let start = 0;
  for (const line of text.split("\n")) {
    const span = { source, start, end: start + Buffer.byteLength(line) };
    start = span.end + 1;
    if (line.trim() === "") continue;
    const [, offset, digits = ""] = ROW.exec(line) ?? LAST_OFFSET.exec(line) ?? [];
    if (offset === undefined) {
      const help =
        line.trim() === "*"
          ? "it stands for repeated rows; make the dump with hexdump -v, or xxd without -a"
          : undefined;
      throw new Fault({ code: "binary/bad-notation", message: "this line is no row of the dump", help, span });
    }
    const at = Number.parseInt(offset, 16);
    if (at !== (expected ?? at)) {
      const message = `this row starts at offset 0x${at.toString(16)}, but the one before ends at 0x${expected?.toString(16)}`;
      throw new Fault({
        code: "binary/bad-notation",
        message,
        help: "paste one direction of the connection, whole",
        span,
      });
    }
    const row = Buffer.from(digits.replaceAll(" ", ""), "hex");
    rows.push(row);
    expected = at + row.length;
  }
  return Buffer.concat(rows);
}
