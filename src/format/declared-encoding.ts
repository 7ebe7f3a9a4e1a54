/** A document given as a string has no encoding of its own, so it is written in the one that it declares. */

import { Fault } from "../diagnostics/finding.ts";
import { quote } from "../diagnostics/wording.ts";
import { Byte } from "../parser/bytes.ts";
import type { StartTag, Text } from "../parser/events.ts";
import { Sink } from "../parser/handler.ts";
import { Buffer } from "../platform/node.ts";
import type { Source } from "../resources/source.ts";
import { type Encoding, findEncoding } from "../text/encodings.ts";
import { EditedText } from "./edited-text.ts";
import type { Outline } from "./outline.ts";

const HELP = 'declare encoding="UTF-8"';
const NOT_ASCII = /[^\0-\x7f]/gu;

export function declaredEncoding(source: Source, { bytes, declaredEncoding: name = "UTF-8" }: Outline): Encoding {
  const encoding = findEncoding(name);
  if (encoding !== undefined) return encoding;
  const start = bytes.indexOf(name);
  throw new Fault({
    code: "encoding/unsupported",
    message: `the encoding ${quote(name)} is not supported`,
    help: HELP,
    span: { source, start, end: start + name.length },
  });
}

/** The first character of a text that the encoding lacks. */
export function firstUnencodable(text: Buffer, encoding: Encoding): string | undefined {
  if (encoding.isUnicode) return undefined;
  return text
    .toString()
    .match(NOT_ASCII)
    ?.find((character) => !encoding.canEncode(character.codePointAt(0) as number));
}

/** Writes the characters that an encoding lacks as references, in text and attribute values. */
export class UnencodableEscaper extends Sink {
  private readonly edited: EditedText;
  private isInCdata = false;

  constructor(
    private readonly source: Source,
    private readonly original: Buffer,
    private readonly encoding: Encoding,
  ) {
    super();
    this.edited = new EditedText(original);
  }

  /** The text with its references. Throws if such a character is left where no reference can stand. */
  finish(): string {
    const { source, original, encoding } = this;
    const escaped = this.edited.finish();
    const character = firstUnencodable(escaped, encoding);
    if (character === undefined) return escaped.toString();
    // The two texts have the same lines, and the character is on the same one in both.
    let lineStart = 0;
    for (const byte of escaped.subarray(0, escaped.indexOf(character))) {
      if (byte === Byte.LineFeed) lineStart = original.indexOf(Byte.LineFeed, lineStart) + 1;
    }
    const start = original.indexOf(character, lineStart);
    throw new Fault({
      code: "format/unencodable",
      message: `${quote(character)} cannot be written here in ${encoding.name}, which the document declares`,
      help: HELP,
      span: { source, start, end: start + Buffer.byteLength(character) },
    });
  }

  override startElement({ attributes, namespaceAttributes }: StartTag): void {
    const written = [...attributes, ...namespaceAttributes].filter(({ specified }) => specified);
    for (const { value } of written.sort((a, b) => a.from - b.from)) this.escape(value);
  }

  override text(text: Text): void {
    if (!this.isInCdata) this.escape(text);
  }

  override startCdata(): void {
    this.isInCdata = true;
  }

  override endCdata(): void {
    this.isInCdata = false;
  }

  private escape({ source, from, to }: Text): void {
    // What an entity holds was written in the DOCTYPE.
    if (source !== this.source) return;
    const escaped = this.original.toString(undefined, from, to).replace(NOT_ASCII, (character) => {
      const code = character.codePointAt(0) as number;
      return this.encoding.canEncode(code) ? character : `&#x${code.toString(16).toUpperCase()};`;
    });
    this.edited.replace(from, to, escaped);
  }
}
