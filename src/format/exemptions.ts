/** The parts of a document that comments exempt from formatting. */
import { Gap, gapBetween, isSpaceByte } from "./gaps.ts";
import type { Outline } from "./outline.ts";

/** Markup that starts from `start` to `end`, both included, stays as it is, and so does the white space before it. */
export interface Exemption {
  readonly comment: number;
  readonly start: number;
  readonly end: number;
}

const MARKER = /^(@formatter:off|@formatter:on|prettier-ignore(?:-start|-end)?)(?=\s|-->)/;

function markerIn(bytes: Buffer, start: number, end: number): string | undefined {
  let at = start;
  while (isSpaceByte(bytes[at])) at++;
  // The first letter spares making a string of most comments.
  const first = String.fromCharCode(bytes[at]);
  return first === "@" || first === "p" ? MARKER.exec(bytes.toString("latin1", at, end))?.[1] : undefined;
}

/** In document order, and none inside another. */
export function findExemptions(outline: Outline): Exemption[] {
  const { bytes } = outline;
  const exemptions: Exemption[] = [];
  let off: number | undefined;
  for (const comment of outline.comments) {
    const marker = markerIn(bytes, outline.start(comment) + "<!--".length, outline.end(comment));
    if (marker === undefined || isExempt(exemptions, outline.start(comment))) continue;
    if (marker === "@formatter:off" || marker === "prettier-ignore-start") {
      off ??= comment;
    } else if (off !== undefined && (marker === "@formatter:on" || marker === "prettier-ignore-end")) {
      exemptions.push({ comment: off, start: outline.end(off), end: outline.start(comment) });
      off = undefined;
    } else if (off === undefined && marker === "prettier-ignore" && hasNextSibling(outline, comment)) {
      exemptions.push({ comment, start: outline.end(comment), end: outline.end(comment + 1) - 1 });
    }
  }
  if (off !== undefined) exemptions.push({ comment: off, start: outline.end(off), end: bytes.length });
  return exemptions;
}

function hasNextSibling(outline: Outline, comment: number): boolean {
  const next = comment + 1;
  return next < outline.count && gapBetween(outline.bytes, outline.end(comment), outline.start(next)) !== Gap.Text;
}

/** Whether the markup at `position` is exempt. */
export function isExempt(exemptions: readonly Exemption[], position: number): boolean {
  let low = 0;
  let high = exemptions.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (exemptions[middle].start <= position) low = middle + 1;
    else high = middle;
  }
  return low > 0 && position <= exemptions[low - 1].end;
}
