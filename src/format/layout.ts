/** Carries out a plan: copies the document, and replaces the white space that the plan found to be layout. */
import { Byte } from "../parser/bytes.ts";
import { moveComment } from "./comment-layout.ts";
import type { ContentKinds } from "./content-kinds.ts";
import { EditedText } from "./edited-text.ts";
import { findExemptions, isExempt } from "./exemptions.ts";
import { indentationAt, isSpaceByte } from "./gaps.ts";
import { type Indentation, ownIndentation, wantedIndentation } from "./indentation.ts";
import { alikeAfterComments, belongsAtMargin } from "./kept-indentation.ts";
import { DOCUMENT, type Outline } from "./outline.ts";
import type { Plan } from "./plan.ts";
import { minifyStartTag, StartTagLayout } from "./start-tag-layout.ts";
import type { FormatStyle } from "./style.ts";

/** Runs of blank lines become one. */
const MOST_LINE_ENDS = 2;

class Layout {
  private readonly bytes: Buffer;
  private readonly own: Indentation;
  private readonly wanted: Indentation;
  private readonly startTags: StartTagLayout;
  private readonly afterComments: ReadonlySet<number> | undefined;
  /** Begun at the first change, so that a formatted document costs no copy. */
  private edited: EditedText | undefined = undefined;

  constructor(
    private readonly outline: Outline,
    private readonly kinds: ContentKinds,
    private readonly plan: Plan,
    private readonly style: FormatStyle,
  ) {
    this.bytes = outline.bytes;
    this.own = ownIndentation(outline, plan);
    this.wanted = wantedIndentation(this.own, style);
    this.startTags = new StartTagLayout(style, this.own, this.wanted);
    this.afterComments = this.own === this.wanted ? alikeAfterComments(outline, this.own.at(1)) : undefined;
  }

  /** With `stopsAtFirstChange` the rest stays as it is, which is enough to tell whether and where the text changes. */
  write(stopsAtFirstChange: boolean): Buffer {
    const { outline, plan, bytes } = this;
    /** The elements whose end tags are yet to be placed. */
    const open: number[] = [];
    for (let node = DOCUMENT + 1; node < outline.count; node++) {
      if (stopsAtFirstChange && this.edited?.differs) return this.edited.finish();
      if (plan.startsLine(node)) this.placeNode(node);
      if (plan.endTagStartsLine(node)) open.push(node);
      while (open.length > 0 && outline.after(open[open.length - 1]) === node + 1)
        this.placeEndTag(open.pop() as number);
    }
    this.endFile();
    return this.edited?.finish() ?? bytes;
  }

  private placeNode(node: number): void {
    const { outline, style } = this;
    const start = outline.start(node);
    const level = this.plan.level(node);
    if (style.minify) {
      this.breakLine(start, node > outline.root && node < outline.after(outline.root) ? 0 : 1, "");
    } else if (this.keepsIndentation(node, level)) {
      this.breakLine(start, MOST_LINE_ENDS, indentationAt(this.bytes, start) as string);
      return;
    } else {
      this.breakLine(start, MOST_LINE_ENDS, this.wanted.at(level));
    }
    if (outline.isElement(node)) this.layOutStartTag(node, level);
    else if (outline.isComment(node) && !style.minify) this.layOutComment(start, outline.end(node), level);
  }

  private keepsIndentation(node: number, level: number): boolean {
    const { outline, own } = this;
    if (own.unit === "") return false;
    if (this.afterComments?.has(node)) return true;
    const isAtMargin = this.bytes[outline.start(node) - 1] === Byte.LineFeed;
    return isAtMargin && own.at(level) !== "" && belongsAtMargin(outline, this.kinds, node);
  }

  private placeEndTag(element: number): void {
    const { outline } = this;
    const start = outline.contentEnd(element);
    const indentation = this.wanted.at(this.plan.level(element));
    if (!outline.hasChildren(element)) {
      // The white space is all the content there is, so as little of it changes as can.
      const found = indentationAt(this.bytes, start) as string;
      if (found !== indentation) this.edit().replace(start - found.length, start, indentation);
      return;
    }
    if (this.style.minify) this.breakLine(start, 0, "");
    else this.breakLine(start, MOST_LINE_ENDS, indentation);
    const close = outline.end(element) - 1;
    if (isSpaceByte(this.bytes[close - 1])) this.edit().replace(this.spaceStart(close), close, "");
  }

  private layOutComment(start: number, end: number, level: number): void {
    const { bytes, own, wanted } = this;
    if (own.unit === "") return;
    const found = indentationAt(bytes, start);
    if (found === undefined || found === wanted.at(level)) return;
    this.edit().replace(start, end, moveComment(bytes.toString(undefined, start, end), found, level, own, wanted));
  }

  private layOutStartTag(element: number, level: number): void {
    const { outline, bytes, style } = this;
    const start = outline.start(element);
    const end = outline.contentStart(element);
    const longestIndentation = this.wanted.at(level).length * style.tabWidth;
    if (outline.hasCompactTag(element) && longestIndentation + end - start <= style.width) return;
    const written = bytes.toString(undefined, start, end);
    const found = indentationAt(bytes, start);
    // Padding can line attributes up only in a tag that the author gave a line.
    const keepsPadding = found !== undefined && (this.plan.facts.isInLines || written.includes("\n"));
    const tag = style.minify
      ? minifyStartTag(written)
      : this.startTags.layOut(written, found ?? this.own.at(level), level, keepsPadding);
    if (tag !== written) this.edit().replace(start, end, tag);
  }

  private endFile(): void {
    const { bytes, style } = this;
    const end = bytes.length;
    const start = this.spaceStart(end);
    const followsFile = this.own.unit !== "" && this.wanted.unit !== "" && !style.minify;
    const ending = (style.finalNewline ?? (!followsFile || bytes.includes(Byte.LineFeed, start))) ? "\n" : "";
    const isRight = end - start === ending.length && (ending === "" || bytes[start] === Byte.LineFeed);
    if (!isRight && !isExempt(findExemptions(this.outline), end)) this.edit().replace(start, end, ending);
  }

  /** Replaces the white space before `end` by line ends, as many as it has from one to `most`, and an indentation. */
  private breakLine(end: number, most: number, indentation: string): void {
    const { bytes } = this;
    let start = end;
    let found = 0;
    for (; start > 0 && isSpaceByte(bytes[start - 1]); start--) {
      if (bytes[start - 1] === Byte.LineFeed) found++;
    }
    const lineEnds = start === 0 ? 0 : Math.min(Math.max(found, 1), most);
    if (found === lineEnds && end - start === lineEnds + indentation.length && endsWith(bytes, end, indentation))
      return;
    this.edit().replaceByLineBreak(start, end, lineEnds, indentation);
  }

  private spaceStart(end: number): number {
    let start = end;
    while (isSpaceByte(this.bytes[start - 1])) start--;
    return start;
  }

  private edit(): EditedText {
    this.edited ??= new EditedText(this.bytes);
    return this.edited;
  }
}

function endsWith(bytes: Buffer, end: number, ascii: string): boolean {
  for (let i = 0; i < ascii.length; i++) {
    if (bytes[end - ascii.length + i] !== ascii.charCodeAt(i)) return false;
  }
  return true;
}

/** The formatted text, with line feeds for line ends. If nothing changes, it is the outline's own buffer. */
export function layOut(
  outline: Outline,
  kinds: ContentKinds,
  plan: Plan,
  style: FormatStyle,
  stopsAtFirstChange = false,
): Buffer {
  return new Layout(outline, kinds, plan, style).write(stopsAtFirstChange);
}
