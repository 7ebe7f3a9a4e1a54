/** Bytes as text, the way captures get pasted. */

import { Fault } from "../diagnostics/finding.ts";
import { textOf } from "../diagnostics/locator.ts";
import { quote } from "../diagnostics/wording.ts";
import { Buffer } from "../platform/node.ts";
import type { Write } from "../resources/output-file.ts";
import { MemorySource, type Source } from "../resources/source.ts";
import { readDump } from "./hex-dump.ts";

export type ByteNotation = "hex" | "base64";

const NOTATIONS = {
  /** Pairs of digits, as Wireshark, a debugger or `BitConverter` sets them out. */
  hex: { token: /[\s,:-]+|(?:0x|\\x)?((?:[0-9a-f]{2}){1,4096})/iy, expected: "pairs of hexadecimal digits" },
  base64: { token: /\s+|([\w+/-]{1,8192})|=+\s*$/y, expected: "base64" },
};

/** The bytes that a source spells out, as a source of the same name. */
export function readPasted(source: Source, notation: ByteNotation): Source {
  source.decoding = { plainText: true };
  const text = textOf(source).toString();
  const { token, expected } = NOTATIONS[notation];
  const dumped = notation === "hex" ? readDump(source, text) : undefined;
  if (dumped !== undefined) return new MemorySource(dumped, source);
  const digits: string[] = [];
  for (let at = 0; at < text.length; at = token.lastIndex) {
    token.lastIndex = at;
    const found = token.exec(text);
    if (found === null) {
      const start = Buffer.byteLength(text.slice(0, at));
      const span = { source, start, end: start + 1 };
      throw new Fault({
        code: "binary/bad-notation",
        message: `expected ${expected}, but found ${quote(text.slice(at, at + 2))}`,
        span,
      });
    }
    digits.push(found[1] ?? "");
  }
  return new MemorySource(Buffer.from(digits.join(""), notation), source);
}

/** Calls `produce` with a writer that spells bytes out, on one line. */
export function writePasted(notation: ByteNotation, write: Write, produce: (write: Write) => void): void {
  let held: Buffer = Buffer.alloc(0);
  produce((bytes) => {
    const all = Buffer.concat([held, bytes]);
    held = all.subarray(all.length - (all.length % 3));
    write(Buffer.from(all.toString(notation, 0, all.length - held.length)));
  });
  write(Buffer.from(`${held.toString(notation)}\n`));
}
