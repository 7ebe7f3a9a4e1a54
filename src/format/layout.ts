/** The second pass: copies the document, and replaces the white space that is only layout. */
import { Byte } from "../parser/bytes.ts";
import type { DocumentType } from "../parser/dtd/declarations.ts";
import type { EndTag, ProcessingInstruction, StartTag, Text } from "../parser/events.ts";
import { type DocumentStart, Sink } from "../parser/handler.ts";
import type { ContentSurvey } from "./content-survey.ts";
import { layOutStartTag } from "./start-tag-layout.ts";
import type { FormatStyle } from "./style.ts";
import type { WrittenText } from "./written-text.ts";

/** Deeper levels are indented no further, so that output stays linear in size. */
const DEEPEST_LEVEL = 256;

export class Layout extends Sink {
  /** The offset up to which the source has been dealt with. */
  private position = 0;
  private level = 0;
  /** How many elements are open in content that is copied as it is, the element that holds it included. */
  private verbatimDepth = 0;
  private entityDepth = 0;
  private elementCount = 0;

  constructor(
    private readonly written: WrittenText,
    private readonly survey: ContentSurvey,
    private readonly style: FormatStyle,
  ) {
    super();
  }

  override startDocument({ declaration }: DocumentStart): void {
    if (declaration !== undefined) this.keepNode(0, this.written.text.indexOf("?>") + 2);
  }

  override endDocument(): void {
    if (this.style.finalNewline) this.written.addLineEnd();
  }

  override doctype({ span }: DocumentType): void {
    this.keepNode(span.start, span.end);
  }

  override startElement(tag: StartTag): void {
    if (this.entityDepth > 0) return;
    const number = this.elementCount++;
    if (this.verbatimDepth > 0) {
      this.verbatimDepth++;
      return;
    }
    this.separate(tag.from - 1, false);
    this.position = layOutStartTag(tag, this.indentation(), this.style, this.written);
    if (this.survey.isReindentable(tag, number)) this.level++;
    else this.verbatimDepth = 1;
  }

  override endElement({ from, to }: EndTag): void {
    if (this.entityDepth > 0) return;
    const { written } = this;
    const isVerbatim = this.verbatimDepth > 0;
    if (isVerbatim && --this.verbatimDepth > 0) return;
    // The name of an empty-element tag lies behind the position.
    if (from < this.position) return;
    const start = from - "</".length;
    if (isVerbatim) {
      written.keep(this.position, start);
    } else {
      this.level--;
      if (!this.style.minify) this.separate(start, false);
    }
    written.keep(start, to);
    written.add(">");
    this.position = written.text.indexOf(Byte.GreaterThan, to) + 1;
  }

  override comment({ from, to }: Text): void {
    this.keepNode(from - "<!--".length, to + "-->".length, true);
  }

  override processingInstruction({ span }: ProcessingInstruction): void {
    this.keepNode(span.start, span.end);
  }

  override startEntity(): void {
    this.entityDepth++;
  }

  override endEntity(): void {
    this.entityDepth--;
  }

  private keepNode(start: number, end: number, isComment = false): void {
    if (this.verbatimDepth > 0) return;
    this.separate(start, isComment);
    this.written.keep(start, end);
    this.position = end;
  }

  /** Replaces the white space before the node at `start`. */
  private separate(start: number, isComment: boolean): void {
    const { written, position, style } = this;
    if (position === 0 || (style.minify && this.level > 0)) return;
    let lineEnds = 0;
    for (let at = position; at < start; at++) {
      if (written.text[at] === Byte.LineFeed) lineEnds++;
    }
    // A comment at the end of a line is about that line.
    if (isComment && lineEnds === 0 && start > position) {
      written.add(" ");
      return;
    }
    if (lineEnds > 1 && !style.minify) written.addLineEnd();
    this.breakLine();
  }

  private breakLine(): void {
    this.written.addLineEnd();
    this.written.add(this.indentation());
  }

  private indentation(): string {
    return this.style.indent.repeat(Math.min(this.level, DEEPEST_LEVEL));
  }
}
