/** Maps. They are persistent: a change takes logarithmic time, and leaves the old map as it was. */
import type { DateTime } from "../../datatypes/date-time.ts";
import { type Atomic, exactDecimal, numberIn, TypedValue, toDecimal, toDouble } from "./atomic-values.ts";
import type { CheckedType } from "./checked-type.ts";
import { equalityKey } from "./equality-key.ts";
import { type Trie, type TrieKey, trieForEach, trieGet, trieSet } from "./hash-trie.ts";
import type { Sequence } from "./sequences.ts";

export interface MapEntry {
  readonly key: Atomic;
  readonly value: Sequence;
  /** Entries keep the order in which their keys first came. */
  readonly rank: number;
}

/** Two values give the same result exactly when they are the same key of a map, as `op:same-key` defines it. */
export function keyIdentity(key: Atomic): TrieKey {
  if (typeof key === "string" || typeof key === "number") return key;
  const number = numberIn(key);
  if (number !== undefined && typeof number !== "number") {
    const nearest = toDouble(key);
    const isExact = Number.isFinite(nearest) && exactDecimal(nearest).compare(toDecimal(number)) === 0;
    return isExact ? nearest : `\0${number}`;
  }
  const hasTimezone = key instanceof TypedValue && (key.value as DateTime).timezone !== undefined;
  return hasTimezone ? `${equalityKey(key)}Z` : equalityKey(key);
}

/** Makes a map from many entries at once. */
export class MapBuilder {
  private readonly entries = new Map<TrieKey, MapEntry>();

  find(key: Atomic): MapEntry | undefined {
    return this.entries.get(keyIdentity(key));
  }

  set(key: Atomic, value: Sequence): this {
    const { entries } = this;
    const identity = keyIdentity(key);
    entries.set(identity, { key, value, rank: entries.get(identity)?.rank ?? entries.size });
    return this;
  }

  build(): MapItem {
    const { entries } = this;
    return new MapItem(entries, undefined, entries.size, entries.size);
  }
}

export function mapOf(entries: Iterable<readonly [key: Atomic, value: Sequence]>): MapItem {
  const builder = new MapBuilder();
  for (const [key, value] of entries) builder.set(key, value);
  return builder.build();
}

export class MapItem {
  checked: CheckedType<MapEntry> | undefined = undefined;

  constructor(
    private base: ReadonlyMap<TrieKey, MapEntry>,
    /** How this map differs from `base`. Null stands for an entry that was removed. */
    private changes: Trie<MapEntry | null>,
    readonly size: number,
    private readonly nextRank: number,
  ) {}

  find(key: Atomic): MapEntry | undefined {
    return this.findIdentity(keyIdentity(key));
  }

  get(key: Atomic): Sequence {
    return this.find(key)?.value;
  }

  put(key: Atomic, value: Sequence): MapItem {
    const identity = keyIdentity(key);
    const old = this.findIdentity(identity);
    const entry = { key, value, rank: old?.rank ?? this.nextRank };
    const size = old === undefined ? this.size + 1 : this.size;
    const map = new MapItem(this.base, trieSet(this.changes, identity, entry), size, this.nextRank + 1);
    map.checked = this.checked?.adding(entry);
    return map;
  }

  remove(key: Atomic): MapItem {
    const identity = keyIdentity(key);
    if (this.findIdentity(identity) === undefined) return this;
    const map = new MapItem(this.base, trieSet(this.changes, identity, null), this.size - 1, this.nextRank);
    map.checked = this.checked;
    return map;
  }

  entries(): MapEntry[] {
    if (this.changes !== undefined) this.applyChanges();
    return [...this.base.values()];
  }

  private findIdentity(identity: TrieKey): MapEntry | undefined {
    const changed = this.changes === undefined ? undefined : trieGet(this.changes, identity);
    return changed === undefined ? this.base.get(identity) : (changed ?? undefined);
  }

  /** Listing the entries takes linear time anyway, so it is the moment to give the map a base of its own. */
  private applyChanges(): void {
    const entries = new Map(this.base);
    trieForEach(this.changes, (identity, entry) => {
      if (entry === null) entries.delete(identity);
      else entries.set(identity, entry);
    });
    this.base = new Map([...entries].sort(([, a], [, b]) => a.rank - b.rank));
    this.changes = undefined;
  }
}
