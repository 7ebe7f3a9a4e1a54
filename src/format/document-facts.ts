/** What a document as a whole shows about its elements. A tidy one needs few of these facts, so each is found when first asked for. */
import type { ContentKinds } from "./content-kinds.ts";
import { GapCounts } from "./gap-counts.ts";
import type { Outline } from "./outline.ts";
import { splitStartTag } from "./start-tag.ts";

/** How the elements of one name are used. */
interface Use {
  withText: number;
  /** With text and child elements. */
  mixed: number;
  /** With child elements and no text. */
  elementOnly: number;
}

/** One element with mixed content is taken for a mistake if at least this many of its name have none. */
const OUTWEIGHS_ONE = 3;

export class DocumentFacts {
  private isLined: boolean | undefined = undefined;
  /** By `Name.expanded`. */
  private uses: Map<number, Use> | undefined = undefined;

  constructor(
    private readonly outline: Outline,
    private readonly kinds: ContentKinds,
  ) {}

  /** Whether someone has laid the document out in lines, so that tags which touch may be meant to. */
  get isInLines(): boolean {
    this.isLined ??= this.findLineBreak();
    return this.isLined;
  }

  /** Whether any element of this one's name has text. */
  nameHasText(element: number): boolean {
    return this.useOf(element).withText > 0;
  }

  /** Whether elements of this one's name have text among their child elements. */
  nameIsMixed(element: number): boolean {
    const { mixed, elementOnly } = this.useOf(element);
    return mixed > 1 || (mixed === 1 && elementOnly < OUTWEIGHS_ONE);
  }

  private findLineBreak(): boolean {
    const { outline, kinds } = this;
    const gaps = new GapCounts(outline);
    const { root } = outline;
    for (let node = root; node < outline.after(root); ) {
      let next = outline.after(node);
      if (outline.isElement(node)) {
        if (node !== root && this.hasBrokenStartTag(node)) return true;
        if (outline.hasChildren(node) && !outline.preserving.has(node)) {
          const isLayout = !gaps.measure(node).hasText && kinds.of(outline.name(node)).holds !== "verbatim";
          if (isLayout && gaps.lines > 0) return true;
          if (isLayout) next = node + 1;
        }
      }
      node = next;
    }
    return false;
  }

  private hasBrokenStartTag(element: number): boolean {
    const { outline } = this;
    if (outline.hasCompactTag(element)) return false;
    const written = outline.bytes.toString(undefined, outline.start(element), outline.contentStart(element));
    const { attributes, spaceAtEnd } = splitStartTag(written);
    return spaceAtEnd.includes("\n") || attributes.some(({ space }) => space.includes("\n"));
  }

  private useOf(element: number): Use {
    this.uses ??= this.countUses();
    return this.uses.get(this.outline.name(element).expanded) as Use;
  }

  private countUses(): Map<number, Use> {
    const { outline } = this;
    const gaps = new GapCounts(outline);
    const uses = new Map<number, Use>();
    for (let node = outline.root; node < outline.count; node++) {
      if (!outline.isElement(node)) continue;
      const { expanded } = outline.name(node);
      let use = uses.get(expanded);
      if (use === undefined) {
        use = { withText: 0, mixed: 0, elementOnly: 0 };
        uses.set(expanded, use);
      }
      const { hasText, hasChildElement } = gaps.measure(node);
      if (hasText) use.withText++;
      if (hasChildElement && hasText) use.mixed++;
      if (hasChildElement && !hasText) use.elementOnly++;
    }
    return uses;
  }
}
