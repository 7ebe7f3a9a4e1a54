/** Decides which markup starts a line, and at what level. Every judgement of what is text and what is layout is here. */
import type { ContentKind, ContentKinds } from "./content-kinds.ts";
import { DocumentFacts } from "./document-facts.ts";
import { findExemptions, isExempt } from "./exemptions.ts";
import { GapCounts } from "./gap-counts.ts";
import { Gap, indentationAt } from "./gaps.ts";
import { DOCUMENT, type Outline } from "./outline.ts";
import type { FormatStyle } from "./style.ts";
import { zeroedArray } from "./zeroed-array.ts";

/** Deeper levels are indented no further, so that output stays linear in size. */
const DEEPEST_LEVEL = 256;

/** Why some content was not laid out. */
export type Reason =
  | "has text"
  | "preserves space"
  | "verbatim"
  | "running text"
  | "mixed elsewhere"
  | "separates words"
  | "in lines"
  | "exempt";

export type OnLeftAlone = (node: number, reason: Reason) => void;

/** What becomes of the gaps in an element that has no text. */
const enum Breaks {
  /** The line breaks that it has are re-indented, and none is added. */
  Existing,
  /** Its blocks get lines of their own. */
  AroundBlocks,
  /** Each child does. */
  Everywhere,
}

/** The bits of a node's entry. The level of its line is in those above them. */
const enum Flag {
  /** The white space before it is replaced. */
  StartsLine = 1,
  /** So is that before its end tag. */
  EndTagStartsLine = 2,
  /** It has a line of its own outside any running text, so line breaks may be added in it. */
  StandsAlone = 4,
  InRunningText = 8,
}
const LEVEL_SHIFT = 4;

export class Plan {
  readonly facts: DocumentFacts;
  private readonly entries: Uint16Array;
  private readonly gaps: GapCounts;

  constructor(
    private readonly outline: Outline,
    private readonly kinds: ContentKinds,
    private readonly style: FormatStyle,
    private readonly onLeftAlone: OnLeftAlone,
  ) {
    this.facts = new DocumentFacts(outline, kinds);
    this.entries = zeroedArray<Uint16Array>(Uint16Array, outline.count);
    this.gaps = new GapCounts(outline);
    this.planProlog();
    // An element plans its children, so each node is planned by the time that it is reached.
    for (let node = outline.root; node < outline.count; ) {
      node = outline.isElement(node) && this.planContent(node) ? node + 1 : outline.after(node);
    }
    this.exempt();
  }

  startsLine(node: number): boolean {
    return (this.entries[node] & Flag.StartsLine) !== 0;
  }

  endTagStartsLine(element: number): boolean {
    return (this.entries[element] & Flag.EndTagStartsLine) !== 0;
  }

  /** The level of the line that a node starts on, which is that of its end tag's line too. */
  level(node: number): number {
    return this.entries[node] >> LEVEL_SHIFT;
  }

  /** White space outside the root is no content. Only a comment may share a line there. */
  private planProlog(): void {
    const { outline } = this;
    for (let node = DOCUMENT + 1; node < outline.count; node = outline.after(node)) {
      const gap = outline.gapBefore(node);
      const mayShareLine = node > DOCUMENT + 1 && outline.isComment(node);
      const sharesLine =
        mayShareLine && (gap === Gap.Space || (gap === Gap.None && !this.style.minify && this.facts.isInLines));
      if (!sharesLine) this.entries[node] = Flag.StartsLine | Flag.StandsAlone;
    }
  }

  /** Plans an element's gaps, and returns whether its children's content is to be planned too. */
  private planContent(element: number): boolean {
    const { outline, style } = this;
    if (!outline.hasChildren(element)) {
      this.planLeaf(element);
      return false;
    }
    const kind = this.kinds.of(outline.name(element));
    const { hasText, hasChildElement } = this.gaps.measure(element);
    const reason = this.reasonToKeep(element, kind) ?? (hasText ? "has text" : undefined);
    if (reason !== undefined) {
      if (hasChildElement) this.onLeftAlone(element, reason);
      if (reason !== "has text" || !style.all) return false;
      for (let child = element + 1; child < outline.after(element); child = outline.after(child)) {
        const startsLine = indentationAt(outline.bytes, outline.start(child)) !== undefined;
        this.entries[child] = Math.min(this.level(element) + (startsLine ? 1 : 0), DEEPEST_LEVEL) << LEVEL_SHIFT;
      }
    } else if (hasChildElement) {
      this.planChildren(element, kind, this.chooseBreaks(element, kind));
    } else if (!style.minify) {
      this.planChildren(element, kind, Breaks.Existing);
    }
    return true;
  }

  private reasonToKeep(element: number, { holds }: ContentKind): Reason | undefined {
    if (this.outline.preserving.has(element)) return "preserves space";
    if (holds === "verbatim") return "verbatim";
    return holds === "mixed" && !this.style.all ? "running text" : undefined;
  }

  /** An element with nothing but a line break in it is empty, unless that white space may be its value. */
  private planLeaf(element: number): void {
    const { outline } = this;
    if (outline.gapAtEnd(element) !== Gap.Line) return;
    if (this.style.minify || !this.startsLine(element)) return;
    if (this.reasonToKeep(element, this.kinds.of(outline.name(element))) !== undefined) return;
    const isAtMargin = (position: number): boolean => indentationAt(outline.bytes, position) === "";
    const isBareLineEnd = isAtMargin(outline.contentEnd(element)) && !isAtMargin(outline.start(element));
    if (!isBareLineEnd && !this.facts.nameHasText(element)) this.entries[element] |= Flag.EndTagStartsLine;
  }

  /** For an element that has child elements and no text, and whose gaps have just been measured. */
  private chooseBreaks(element: number, kind: ContentKind): Breaks {
    const { gaps, style, facts } = this;
    if (style.all) return Breaks.Everywhere;
    if (gaps.touching + gaps.spaces === 0 && !style.minify) return Breaks.Existing;
    if ((this.entries[element] & Flag.StandsAlone) === 0) return Breaks.Existing;
    if (kind.holds === "elements") return Breaks.Everywhere;
    const isInLines = !style.minify && facts.isInLines;
    let reason: Reason | undefined;
    if (kind.holds === "text" || this.hasChild(element, "isInline")) {
      if (!isInLines && kind.isBlock && this.hasChild(element, "isBlock")) return Breaks.AroundBlocks;
      reason = "running text";
    } else if (isInLines && gaps.touching + gaps.lines > 0) {
      reason = "in lines";
    } else if (element !== this.outline.root && facts.nameIsMixed(element)) {
      reason = "mixed elsewhere";
    } else if (this.spacesSeparateWords(element)) {
      reason = "separates words";
    }
    if (reason === undefined) return Breaks.Everywhere;
    if (gaps.touching + gaps.innerSpaces > 0) this.onLeftAlone(element, reason);
    return Breaks.Existing;
  }

  private hasChild(element: number, quality: "isInline" | "isBlock"): boolean {
    const { outline } = this;
    for (let child = element + 1; child < outline.after(element); child = outline.after(child)) {
      if (outline.isElement(child) && this.kinds.of(outline.name(child))[quality]) return true;
    }
    return false;
  }

  /** Spaces between only some of the tags separate words, unless they are strays in what is plainly structure. */
  private spacesSeparateWords(element: number): boolean {
    const { innerSpaces, innerTouching, touching, lines, hasGrandchildren } = this.gaps;
    if (innerSpaces === 0 || touching + lines === 0) return false;
    const isRoot = element === this.outline.root;
    if (lines > 0) return true;
    if (isRoot && hasGrandchildren) return false;
    return innerSpaces > innerTouching || !(isRoot || hasGrandchildren);
  }

  private planChildren(element: number, kind: ContentKind, breaks: Breaks): void {
    const { outline, entries } = this;
    const keepsLines = this.style.minify && breaks !== Breaks.Everywhere;
    const endsLine = !keepsLines && outline.gapAtEnd(element) === Gap.Line;
    if (breaks !== Breaks.Existing || endsLine) entries[element] |= Flag.EndTagStartsLine;
    const isInText = (entries[element] & Flag.InRunningText) !== 0;
    const holdsText = kind.holds === "text" || (isInText && kind.holds !== "elements");
    const innerLevel = Math.min(this.level(element) + 1, DEEPEST_LEVEL);
    let level = this.level(element);
    // The edge of a block is as good a place for a line break as a block inside it.
    let followsBlock = true;
    for (let child = element + 1; child < outline.after(element); child = outline.after(child)) {
      const gap = outline.gapBefore(child);
      const isBlock = holdsText && outline.isElement(child) && this.kinds.of(outline.name(child)).isBlock;
      const mayBreak = breaks === Breaks.Everywhere || (breaks === Breaks.AroundBlocks && (isBlock || followsBlock));
      // A comment at the end of a line is about that line.
      const isTrailing = gap === Gap.Space && outline.isComment(child) && !this.style.minify;
      let flags = holdsText && !isBlock ? Flag.InRunningText : 0;
      if (gap === Gap.Line || (mayBreak && !isTrailing)) {
        level = innerLevel;
        if (flags === 0) flags = Flag.StandsAlone;
        if (mayBreak || !keepsLines) flags |= Flag.StartsLine;
      }
      entries[child] = (level << LEVEL_SHIFT) | flags;
      followsBlock = isBlock;
    }
  }

  private exempt(): void {
    const { outline, entries } = this;
    const exemptions = findExemptions(outline);
    if (exemptions.length === 0) return;
    for (const { comment } of exemptions) this.onLeftAlone(comment, "exempt");
    for (let node = DOCUMENT + 1; node < outline.count; node++) {
      if (isExempt(exemptions, outline.start(node))) entries[node] &= ~Flag.StartsLine;
      if (isExempt(exemptions, outline.contentEnd(node))) entries[node] &= ~Flag.EndTagStartsLine;
    }
  }
}
