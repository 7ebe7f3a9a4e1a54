import type { Span } from "../diagnostics/finding.ts";
import { Located, type Text } from "../parser/events.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import { isSpace } from "../text/characters.ts";
import { decodeUtf8 } from "../text/utf8.ts";

/** The text of the element whose value is being gathered. It has no children, so there is only one at a time. */
export class ElementText {
  readonly content = new ByteBuilder();
  /** Where the text was written, or the element's name while there is none. */
  private readonly place = new Located();

  begin({ source, from, to }: Located): void {
    this.content.length = 0;
    this.place.place(source, from, to);
  }

  append(text: Text): void {
    const { content, place } = this;
    if (content.length === 0) place.place(text.source, text.from, text.to);
    else if (text.source === place.source && text.to > place.to) place.to = text.to;
    if (text.hasBytes) content.append(text.bytes, text.start, text.end);
    else content.string(text.toString());
  }

  /** Where the text is. White space around it is left out, unless references make its offsets uncertain. */
  span(): Span {
    const { bytes, length } = this.content;
    const { source, from, to } = this.place;
    let first = 0;
    let last = length;
    while (first < last && isSpace(bytes[first])) first++;
    while (last > first && isSpace(bytes[last - 1])) last--;
    return first < last && to - from === length ? { source, start: from + first, end: from + last } : this.place.span();
  }

  toString(): string {
    return decodeUtf8(this.content.bytes, 0, this.content.length);
  }
}
