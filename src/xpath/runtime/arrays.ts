/** Arrays. They are persistent: `put`, `append` and `slice` never copy the members. */
import type { CheckedType } from "./checked-type.ts";
import { fail } from "./errors.ts";
import { type Trie, trieGet, trieSet } from "./hash-trie.ts";
import { type Item, itemsOf, NO_ITEMS, type Sequence } from "./sequences.ts";

export class ArrayItem {
  checked: CheckedType<Sequence> | undefined = undefined;

  constructor(
    private base: readonly Sequence[],
    readonly size = base.length,
    /** The index in `base` of the first member. */
    private offset = 0,
    /** The members that differ from those of `base`, by their index there. */
    private changes: Trie<NonNullable<Sequence>> = undefined,
  ) {}

  /** Listing the members takes linear time anyway, so it is the moment to give the array a base of its own. */
  get members(): readonly Sequence[] {
    if (this.changes !== undefined || this.size !== this.base.length) {
      this.base = Array.from({ length: this.size }, (_, index) => this.at(index));
      this.offset = 0;
      this.changes = undefined;
    }
    return this.base;
  }

  /** The index of a position, which may be up to `beyond` past the last member. */
  indexOf(position: number, beyond = 0): number {
    if (position >= 1 && position <= this.size + beyond) return position - 1;
    return fail("FOAY0001", `an array of size ${this.size} has no member ${position}`);
  }

  get(position: number): Sequence {
    return this.at(this.indexOf(position));
  }

  put(position: number, member: Sequence): ArrayItem {
    return this.changed(this.indexOf(position), member, this.size);
  }

  append(member: Sequence): ArrayItem {
    return this.changed(this.size, member, this.size + 1);
  }

  /** The members from index `start` up to `end`. */
  slice(start: number, end: number): ArrayItem {
    const array = new ArrayItem(this.base, end - start, this.offset + start, this.changes);
    array.checked = this.checked;
    return array;
  }

  private at(index: number): Sequence {
    const changed = this.changes === undefined ? undefined : trieGet(this.changes, this.offset + index);
    return changed ?? this.base[this.offset + index];
  }

  private changed(index: number, member: Sequence, size: number): ArrayItem {
    const changes = trieSet(this.changes, this.offset + index, member ?? NO_ITEMS);
    const array = new ArrayItem(this.base, size, this.offset, changes);
    array.checked = this.checked?.adding(member);
    return array;
  }
}

/** Replaces each array by its members, at any depth. */
export function flatten(value: Sequence): Item[] {
  return itemsOf(value).flatMap((item) => (item instanceof ArrayItem ? item.members.flatMap(flatten) : item));
}
