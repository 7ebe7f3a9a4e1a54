/** The first pass: finds the elements whose white space is only layout. */
import type { DocumentType } from "../parser/dtd/declarations.ts";
import type { SkippedEntity, StartTag, Text } from "../parser/events.ts";
import { Sink } from "../parser/handler.ts";
import type { Name } from "../parser/names.ts";

/** Elements of well-known vocabularies in which white space is data, although no `xml:space` in the file says so. */
const VERBATIM_ELEMENTS: Readonly<Record<string, readonly string[]>> = {
  "http://www.w3.org/1999/XSL/Transform": ["text"],
  "http://www.w3.org/1999/xhtml": ["pre", "textarea"],
  "http://www.w3.org/2000/svg": ["text"],
  "http://docbook.org/ns/docbook": ["address", "literallayout", "programlisting", "screen", "synopsis"],
  "": ["xsl:text", "pre", "literallayout", "programlisting", "screen"],
};

export function preservesSpace(tag: StartTag): boolean {
  return tag.attributes.get("xml:space")?.value.toString().trim() === "preserve";
}

class OpenElement {
  hasElement = false;
  hasText = false;
  /** What has come since the last child element: white space, and whether a line end was in it. */
  gap: "none" | "space" | "line" = "none";

  constructor(
    readonly name: Name,
    readonly number: number,
  ) {}
}

export class ContentSurvey extends Sink {
  /** Whether the document has a DTD that was not read whole. */
  hasUnreadDtd = false;
  /** By element number, in document order and leaving out the elements that entities hold. */
  private readonly elementOnly: boolean[] = [];
  /** By `Name.expanded`. */
  private readonly mixedNames = new Set<number>();
  private readonly open: OpenElement[] = [];
  private entityDepth = 0;

  constructor(private readonly preserve: readonly string[]) {
    super();
  }

  /** Whether the white space between an element's children may be changed. */
  isReindentable({ name }: StartTag, number: number): boolean {
    return this.elementOnly[number] && !this.mixedNames.has(name.expanded);
  }

  override doctype({ dtd }: DocumentType): void {
    this.hasUnreadDtd = dtd.subsets.some(({ unread }) => unread.length > 0);
  }

  override startElement(tag: StartTag): void {
    if (this.entityDepth > 0) return;
    const { name, type } = tag;
    const parent = this.open.at(-1);
    if (parent !== undefined) {
      // A space between two elements on one line separates words.
      if (parent.hasElement && parent.gap === "space") parent.hasText = true;
      parent.hasElement = true;
      parent.gap = "none";
    }
    const isVerbatim =
      preservesSpace(tag) ||
      type?.declaration?.content.kind === "mixed" ||
      this.preserve.includes(name.qualified) ||
      (Object.hasOwn(VERBATIM_ELEMENTS, name.uri) && VERBATIM_ELEMENTS[name.uri].includes(name.local));
    this.open.push(new OpenElement(name, this.elementOnly.push(!isVerbatim) - 1));
  }

  override endElement(): void {
    if (this.entityDepth > 0) return;
    const { name, number, hasElement, hasText } = this.open.pop() as OpenElement;
    if (hasElement && hasText) this.mixedNames.add(name.expanded);
    if (!hasElement) this.elementOnly[number] = false;
  }

  override text(text: Text): void {
    const element = this.open[this.open.length - 1];
    if (element.hasText) return;
    if (text.escaped || !text.isWhitespace()) element.hasText = true;
    else if (element.gap !== "line") element.gap = text.toString().includes("\n") ? "line" : "space";
  }

  override startCdata(): void {
    this.markText();
  }

  override startEntity(): void {
    this.markText();
    this.entityDepth++;
  }

  override endEntity(): void {
    this.entityDepth--;
  }

  override skippedEntity({ inAttribute }: SkippedEntity): void {
    if (!inAttribute) this.markText();
  }

  private markText(): void {
    this.open[this.open.length - 1].hasText = true;
  }
}
