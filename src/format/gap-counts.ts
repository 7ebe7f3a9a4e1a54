import { Gap } from "./gaps.ts";
import type { Outline } from "./outline.ts";

/** How many gaps of each kind an element has. One object is used for element after element. */
export class GapCounts {
  hasText = false;
  hasChildElement = false;
  hasGrandchildren = false;
  lines = 0;
  spaces = 0;
  touching = 0;
  /** These two count only between child elements, leaving out the gaps at the element's own tags. */
  innerSpaces = 0;
  innerTouching = 0;

  constructor(private readonly outline: Outline) {}

  measure(element: number): this {
    const { outline } = this;
    this.hasText = this.hasChildElement = this.hasGrandchildren = false;
    this.lines = this.spaces = this.touching = this.innerSpaces = this.innerTouching = 0;
    this.count(outline.gapAtEnd(element));
    /** The widest gap since the last child element. */
    let widest = Gap.None;
    for (let child = element + 1; child < outline.after(element); child = outline.after(child)) {
      const gap = outline.gapBefore(child);
      this.count(gap);
      if (gap > widest) widest = gap;
      if (!outline.isElement(child)) continue;
      if (this.hasChildElement && widest === Gap.Space) this.innerSpaces++;
      if (this.hasChildElement && widest === Gap.None) this.innerTouching++;
      if (outline.hasChildren(child)) this.hasGrandchildren = true;
      this.hasChildElement = true;
      widest = Gap.None;
    }
    return this;
  }

  private count(gap: Gap): void {
    if (gap === Gap.Line) this.lines++;
    else if (gap === Gap.None) this.touching++;
    else if (gap === Gap.Space) this.spaces++;
    else this.hasText = true;
  }
}
