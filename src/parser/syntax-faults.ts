/** Says what stands where the scanner expected something else, and names the usual causes. */
import type { Finding, Span } from "../diagnostics/finding.ts";
import { quote } from "../diagnostics/wording.ts";
import { formatCodePoint, isSpace } from "../text/characters.ts";
import type { TextFormat } from "../text/detect-encoding.ts";
import type { TextFlaw } from "../text/text-reader.ts";
import { codePointAt, sequenceLength } from "../text/utf8.ts";
import { Byte } from "./bytes.ts";
import type { Input } from "./input.ts";

const CONFLICT_MARKERS = ["<<<<<<<", "=======", ">>>>>>>"];

export function flawFinding(flaw: TextFlaw, format: TextFormat, span: Span): Finding {
  if (flaw.kind === "character") return illegalCharacter(flaw.code, span);
  const what = flaw.byte === undefined ? "these bytes are" : `byte 0x${flaw.byte.toString(16).toUpperCase()} is`;
  const { name } = format.encoding;
  if (!format.assumed) {
    return {
      code: "encoding/invalid-bytes",
      message: `${what} not valid in ${name}, the encoding that the file claims`,
      help: `save the file as ${name}, or declare the encoding that it really has`,
      span,
    };
  }
  return {
    code: "encoding/undeclared",
    message: `${what} not valid ${name}, and the file declares no other encoding`,
    help: 'save it as UTF-8, or declare its encoding, as in <?xml version="1.0" encoding="windows-1252"?>',
    span,
  };
}

export function illegalCharacter(code: number, span: Span): Finding {
  const reference = `&#x${code.toString(16).toUpperCase()};`;
  const isControl = code > 0 && code <= 0x9f;
  return {
    code: "xml/illegal-character",
    message: `the character ${formatCodePoint(code)} is not allowed in XML`,
    help: isControl ? `remove it; only XML 1.1 can hold it, and only written as ${reference}` : "remove it",
    span,
  };
}

/** A cause that explains the byte at `at` whatever was expected there. */
export function evidentCause(input: Input, at: number): Finding | undefined {
  const { bytes, reader } = input;
  if (at >= input.end) return undefined;
  const span = input.span(at, at + 1);
  const flaw = reader?.flawAt(span.start);
  if (flaw !== undefined) return flawFinding(flaw, reader?.format as TextFormat, span);
  if (bytes[at] < Byte.Space && !isSpace(bytes[at])) return illegalCharacter(bytes[at], span);
  // The first `<` of a marker passes for the start of a tag.
  const start = bytes[at] === Byte.LessThan && at > input.pos && bytes[at - 1] === Byte.LessThan ? at - 1 : at;
  if (!CONFLICT_MARKERS.some((marker) => input.has(marker, start))) return undefined;
  return {
    code: "xml/merge-conflict",
    message: "this is a merge-conflict marker",
    help: "resolve the conflict, and remove the <<<<<<<, ======= and >>>>>>> lines",
    span: input.span(start, start + CONFLICT_MARKERS[0].length),
  };
}

/** What a message calls the end of this input. */
export function endOf({ inclusion }: Input): string {
  if (inclusion === undefined) return "the end of the file";
  return `the end of the entity ${inclusion.entity.parameter ? "%" : "&"}${inclusion.entity.name};`;
}

export function unexpectedFinding(input: Input, at: number, expected: string, help: string | undefined): Finding {
  if (at >= input.end) {
    return {
      code: "xml/unexpected-end",
      message: `expected ${expected}, but found ${endOf(input)}`,
      span: input.span(at, at),
    };
  }
  const code = codePointAt(input.bytes, at);
  const character = String.fromCodePoint(code);
  const shown = code < 0x7f ? quote(character) : `${quote(character)} (${formatCodePoint(code)})`;
  const found = isSpace(code) ? "white space" : shown;
  return {
    code: "xml/syntax",
    message: `expected ${expected}, but found ${found}`,
    help: helpForLookalike(character) ?? help,
    span: input.span(at, at + sequenceLength(input.bytes[at])),
  };
}

/** Word processors put in characters that look like the ones that XML needs. */
function helpForLookalike(character: string): string | undefined {
  if (/[\u2018-\u201f]/.test(character)) return "replace the typographic quote with a straight one";
  return character === "\u00a0" ? "replace the no-break space with a plain one" : undefined;
}
