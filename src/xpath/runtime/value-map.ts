/** A dictionary whose keys are atomic values that compare as `eq` does. It serves grouping, keys and `distinct-values`. */

import { type Atomic, textOf, typeOf } from "./atomic-values.ts";
import type { Collation } from "./collations.ts";
import { isSameValue } from "./comparison.ts";
import { equalityKey } from "./equality-key.ts";

interface Entry<V> {
  readonly key: Atomic;
  readonly value: V;
}

export class ValueMap<V> {
  private readonly byText = new Map<string, V>();
  /** For a collation that has no folded form, the distinct strings in its order. */
  private readonly sortedTexts: string[] = [];
  /** Other values. Those in one list are equal as doubles, but may differ as integers or decimals. */
  private others = new Map<string | number, Entry<V>[]>();
  private roundsToFloat = false;

  constructor(private readonly collation: Collation) {}

  get(key: Atomic): V | undefined {
    const text = textOf(key);
    if (text !== undefined) return this.byText.get(this.representative(text, false));
    if (!this.roundsToFloat && typeOf(key) === "float") this.startRounding();
    return this.others.get(this.listFor(key))?.find((entry) => isSameValue(entry.key, key, this.collation))?.value;
  }

  /** Gives the value for `key`, which is made if there is none yet. */
  getOrAdd(key: Atomic, create: () => V): V {
    const known = this.get(key);
    if (known !== undefined) return known;
    const value = create();
    const text = textOf(key);
    if (text === undefined) this.addOther({ key, value });
    else this.byText.set(this.representative(text, true), value);
    return value;
  }

  private listFor(key: Atomic): string | number {
    const list = equalityKey(key);
    return this.roundsToFloat && typeof list === "number" ? Math.fround(list) : list;
  }

  private addOther(entry: Entry<V>): void {
    const list = this.listFor(entry.key);
    const entries = this.others.get(list);
    if (entries === undefined) this.others.set(list, [entry]);
    else entries.push(entry);
  }

  /** A float equals every decimal that rounds to it, so all numbers are listed by that rounding from then on. */
  private startRounding(): void {
    const entries = [...this.others.values()].flat();
    this.roundsToFloat = true;
    this.others = new Map();
    for (const entry of entries) this.addOther(entry);
  }

  /** The one string that stands for all those that the collation takes as equal to `text`. */
  private representative(text: string, isAdded: boolean): string {
    const { collation, sortedTexts } = this;
    if (collation.fold !== undefined) return collation.fold(text);
    let low = 0;
    for (let high = sortedTexts.length; low < high; ) {
      const middle = (low + high) >> 1;
      const order = collation.compare(sortedTexts[middle], text);
      if (order === 0) return sortedTexts[middle];
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    if (isAdded) sortedTexts.splice(low, 0, text);
    return text;
  }
}
