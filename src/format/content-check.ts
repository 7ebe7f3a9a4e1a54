/**
 * The check before writing. It compares the formatted text with the original, byte by byte, and knows nothing of the
 * plan. Its rule is about what a reader sees:
 *
 * 1. Only white space differs: between markup, between attributes, and at the start of a comment's lines.
 * 2. None differs anywhere inside an element that has text, or whose white space is preserved.
 * 3. Tags that touched still touch, and tags that did not still do not, unless the parent is known to hold only
 *    elements, or nothing suggests text: no line break in or around the parent, and no vocabulary that says so.
 */
import { Byte, isQuote } from "../parser/bytes.ts";
import type { ContentKinds } from "./content-kinds.ts";
import { viewOf } from "./edited-text.ts";
import { isSpaceByte } from "./gaps.ts";
import { DOCUMENT, type Outline } from "./outline.ts";
import type { FormatStyle } from "./style.ts";

/** What has been seen in an element's own gaps, or inside its children. */
const enum Seen {
  LineBreak = 1,
  Text = 2,
  Change = 4,
  ChangeInside = 8,
  /** White space has come where there was none, or the reverse. */
  JoinedOrParted = 16,
  /** That, here or inside, where nothing says that the parent holds only elements. */
  JoinedOrPartedOnTrust = 32,
}

class ContentCheck {
  private readonly before: Buffer;
  private readonly beforeView: DataView;
  private readonly afterView: DataView;
  /** How far the original and the formatted text have been compared. */
  private from = 0;
  private to = 0;

  constructor(
    private readonly outline: Outline,
    private readonly after: Buffer,
    private readonly kinds: ContentKinds,
    private readonly style: FormatStyle,
  ) {
    this.before = outline.bytes;
    this.beforeView = viewOf(outline.bytes);
    this.afterView = viewOf(after);
  }

  findChange(): number | undefined {
    const { outline } = this;
    const open = [DOCUMENT];
    const seen = [0];
    let previous = DOCUMENT;
    for (let node = DOCUMENT + 1; open.length > 0; ) {
      const top = open.length - 1;
      const parent = open[top];
      const next = node < outline.after(parent) ? node : parent;
      const gap = this.compareGap(next === parent ? outline.contentEnd(parent) : outline.start(next));
      if (gap === undefined) return this.from;
      seen[top] |= gap;
      if ((gap & Seen.JoinedOrParted) !== 0 && parent !== DOCUMENT && !this.isData(parent)) {
        if (this.suggestsText(parent, previous, next)) return this.from;
        seen[top] |= Seen.JoinedOrPartedOnTrust;
      }
      previous = next;
      if (next === parent) {
        const inside = seen.pop() as number;
        open.pop();
        if (parent !== DOCUMENT && (inside & (Seen.Change | Seen.ChangeInside)) !== 0) {
          if (!this.allowsChange(parent, inside)) return outline.start(parent);
          seen[top - 1] |= Seen.ChangeInside | (inside & Seen.JoinedOrPartedOnTrust);
        }
        if (!this.compareMarkup(outline.end(parent), parent)) return this.from;
        continue;
      }
      node++;
      if (!outline.hasChildren(next) && this.skipSame(outline.end(next))) continue;
      if (!this.compareMarkup(outline.contentStart(next), next)) return this.from;
      if (outline.contentStart(next) === outline.end(next)) continue;
      open.push(next);
      seen.push(0);
    }
    return this.to === this.after.length ? undefined : this.from;
  }

  /** Rule 2, and the line breaks of rule 3, for an element with a change in or inside it. */
  private allowsChange(element: number, seen: number): boolean {
    const { outline, style } = this;
    if (outline.preserving.has(element) || this.kinds.of(outline.name(element)).holds === "verbatim") return false;
    if ((seen & Seen.Text) !== 0) return style.all && (seen & Seen.Change) === 0;
    if ((seen & Seen.JoinedOrParted) !== 0 && !outline.hasChildren(element)) return false;
    return style.minify || (seen & Seen.JoinedOrPartedOnTrust) === 0 || (seen & Seen.LineBreak) === 0;
  }

  /** Whether the user, the DTD or a vocabulary says that an element holds no running text. */
  private isData(element: number): boolean {
    return this.style.all || this.kinds.of(this.outline.name(element)).holds === "elements";
  }

  /** The vocabularies of rule 3, for a gap. At the parent's start or end, `previous` or `next` is the parent. */
  private suggestsText(parent: number, previous: number, next: number): boolean {
    if (this.isBlock(parent) && (this.isBlock(previous) || this.isBlock(next))) return false;
    const isUnknown = this.kinds.of(this.outline.name(parent)).holds === "unknown";
    return !isUnknown || this.isInline(previous) || this.isInline(next);
  }

  private isInline(node: number): boolean {
    return this.outline.isElement(node) && this.kinds.of(this.outline.name(node)).isInline;
  }

  private isBlock(node: number): boolean {
    return this.outline.isElement(node) && this.kinds.of(this.outline.name(node)).isBlock;
  }

  /** Passes over the original up to `end`, if the formatted text is the same that far. */
  private skipSame(end: number): boolean {
    const { before, after, beforeView, afterView } = this;
    let { from, to } = this;
    if (to + end - from > after.length) return false;
    for (; from + 4 <= end; from += 4, to += 4) {
      if (beforeView.getInt32(from, true) !== afterView.getInt32(to, true)) return false;
    }
    for (; from < end; from++, to++) {
      if (before[from] !== after[to]) return false;
    }
    this.from = end;
    this.to = to;
    return true;
  }

  /** Compares the character data up to `end`. Returns what it saw, or undefined if text differs. */
  private compareGap(end: number): number | undefined {
    const { before, after, from, to } = this;
    let seen = 0;
    for (let at = from; at < end; at++) {
      if (before[at] === Byte.LineFeed) seen = Seen.LineBreak;
      else if (!isSpaceByte(before[at])) return this.skipSame(end) ? Seen.Text : undefined;
    }
    let spaceEnd = to;
    while (spaceEnd < after.length && isSpaceByte(after[spaceEnd])) spaceEnd++;
    if (spaceEnd - to === end - from && this.skipSame(end)) return seen;
    this.from = end;
    this.to = spaceEnd;
    return seen | Seen.Change | (from === end || to === spaceEnd ? Seen.JoinedOrParted : 0);
  }

  /** Rule 1, for the tag or comment that ends at `end`. */
  private compareMarkup(end: number, node: number): boolean {
    if (this.skipSame(end)) return true;
    if (this.outline.isComment(node)) return this.compareComment(end);
    return this.outline.isElement(node) && this.compareTag(end);
  }

  private compareComment(end: number): boolean {
    const { before, after } = this;
    while (this.from < end) {
      const byte = before[this.from++];
      if (byte !== after[this.to++]) return false;
      if (byte === Byte.LineFeed) this.skipSpace();
    }
    return true;
  }

  private compareTag(end: number): boolean {
    const { before, after } = this;
    let quote: number | undefined;
    while (this.from < end) {
      if (quote === undefined) {
        const { from, to } = this;
        this.skipSpace();
        const isOptional = before[from - 1] === Byte.Equals || TAG_PUNCTUATION.includes(before[this.from]);
        const hadSpace = this.from > from;
        const hasSpace = this.to > to;
        if (hadSpace !== hasSpace && !(hadSpace && isOptional)) return false;
      }
      const byte = before[this.from++];
      if (byte !== after[this.to++]) return false;
      if (byte === quote) quote = undefined;
      else if (isQuote(byte)) quote ??= byte;
    }
    return true;
  }

  private skipSpace(): void {
    while (isSpaceByte(this.before[this.from])) this.from++;
    while (isSpaceByte(this.after[this.to])) this.to++;
  }
}

/** White space before these may be left out of a tag. */
const TAG_PUNCTUATION: readonly number[] = [Byte.Equals, Byte.Slash, Byte.GreaterThan];

/** The offset in the original of the first change that a reader could see, if `formatted` has one. */
export function findVisibleChange(
  outline: Outline,
  formatted: Buffer,
  kinds: ContentKinds,
  style: FormatStyle,
): number | undefined {
  return new ContentCheck(outline, formatted, kinds, style).findChange();
}
