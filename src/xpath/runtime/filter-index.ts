/** Answers a filter such as `$items[@key = $wanted]` without going through all the items each time. */
import { type Atomic, textOf, untyped } from "./atomic-values.ts";
import { atomize } from "./atomization.ts";
import { type Comparison, compareGenerally } from "./comparison.ts";
import type { DynamicContext } from "./dynamic-context.ts";
import { type Item, type Items, itemAt, type Sequence } from "./sequences.ts";

export class FilterIndex {
  /** The sequence that is indexed. */
  private items: Sequence | null = null;
  /** Each key, with the index of the item that has it. An item may have several keys, or none. */
  private keys: string[] = [];
  private owners: number[] = [];
  private byKey: Map<string, number[]> | undefined = undefined;
  private searches = 0;

  /** Whether the keys of `items` have to be added, since the index was made for another sequence. */
  isStaleFor(items: Sequence): boolean {
    if (this.items === items) return false;
    this.items = items;
    this.keys = [];
    this.owners = [];
    this.byKey = undefined;
    this.searches = 0;
    return true;
  }

  add(owner: number, key: string): void {
    this.keys.push(key);
    this.owners.push(owner);
  }

  /** The items that have a key equal to one of `wanted`. The keys are strings, unless they `areUntyped`. */
  search(comparison: Comparison, areUntyped: boolean, wanted: Sequence): Items {
    const atoms = typeof wanted === "string" ? [wanted] : atomize(wanted);
    const texts = atoms.map(textOf);
    let found: readonly number[];
    if (texts.includes(undefined)) found = this.compareEach(comparison, areUntyped, atoms);
    else if (texts.length === 1) found = this.ownersOf(texts[0] as string);
    else found = texts.flatMap((text) => this.ownersOf(text as string)).sort((a, b) => a - b);
    const items: Item[] = [];
    for (let i = 0; i < found.length; i++) {
      if (i === 0 || found[i] !== found[i - 1]) items.push(itemAt(this.items as Sequence, found[i]) as Item);
    }
    return items;
  }

  /** A value that is not text has the keys converted to its type, which can fail. */
  private compareEach(comparison: Comparison, areUntyped: boolean, atoms: readonly Atomic[]): number[] {
    const found: number[] = [];
    for (const [i, owner] of this.owners.entries()) {
      if (found.at(-1) === owner) continue;
      const key = this.keys[i];
      if (compareGenerally(comparison, areUntyped ? untyped(key) : key, atoms)) found.push(owner);
    }
    return found;
  }

  /** The table pays for itself only from the second search on. */
  private ownersOf(text: string): readonly number[] {
    const { keys, owners } = this;
    if (this.searches++ === 0) return owners.filter((_, i) => keys[i] === text);
    if (this.byKey === undefined) {
      this.byKey = new Map();
      for (let i = 0; i < keys.length; i++) {
        const listed = this.byKey.get(keys[i]);
        if (listed === undefined) this.byKey.set(keys[i], [owners[i]]);
        else listed.push(owners[i]);
      }
    }
    return this.byKey.get(text) ?? [];
  }
}

/** The index that belongs to one filter of an expression. */
export function filterIndexFor(context: DynamicContext, filter: object): FilterIndex {
  return context.remember(filter, undefined, () => new FilterIndex());
}
