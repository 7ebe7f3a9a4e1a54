import type { Span } from "../diagnostics/finding.ts";
import { Locator } from "../diagnostics/locator.ts";
import { Buffer } from "../platform/node.ts";

/** The next character of a value as written: a reference that stands for one character, or the character itself. */
const WRITTEN_CHARACTER = /&#x([0-9a-fA-F]+);|&#([0-9]+);|&(?:lt|gt|amp|apos|quot);|[^&]/uy;

/**
 * The span of `value.slice(from, to)`, given the span where an attribute value or a text was written. It stops at a
 * reference to a declared entity, which then stands for all that follows.
 */
export function spanWithin(written: Span, from: number, to: number): Span {
  const locator = new Locator(written.source);
  const text = locator.read(written.start, written.end).toString();
  locator.close();
  let at = 0;
  let index = 0;
  const offsetOf = (target: number): number => {
    while (index < target) {
      WRITTEN_CHARACTER.lastIndex = at;
      const found = WRITTEN_CHARACTER.exec(text);
      if (found === null) break;
      const [whole, hexadecimal, decimal] = found;
      const isAstral = whole.length === 2 || Number(decimal ?? `0x${hexadecimal}`) > 0xffff;
      index += isAstral ? 2 : 1;
      at += whole.length;
    }
    return written.start + Buffer.byteLength(text.slice(0, at));
  };
  const start = offsetOf(from);
  const end = offsetOf(to);
  return { source: written.source, start, end: index < to ? written.end : end };
}
