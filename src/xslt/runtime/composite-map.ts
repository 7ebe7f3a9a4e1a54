import type { Atomic } from "../../xpath/runtime/atomic-values.ts";
import type { Collation } from "../../xpath/runtime/collations.ts";
import { ValueMap } from "../../xpath/runtime/value-map.ts";

/** A dictionary whose keys are sequences of atomic values, for keys and groups. */
export class CompositeMap<V> {
  private readonly singles: ValueMap<V>;
  /** A longer key is known by the numbers of its values. */
  private readonly numbers: ValueMap<number>;
  private readonly others = new Map<string, V>();
  private numbered = 0;

  constructor(collation: Collation) {
    this.singles = new ValueMap(collation);
    this.numbers = new ValueMap(collation);
  }

  get(key: readonly Atomic[]): V | undefined {
    return key.length === 1
      ? this.singles.get(key[0])
      : this.others.get(key.map((value) => this.numbers.get(value) ?? "none").join());
  }

  getOrAdd(key: readonly Atomic[], create: () => V): V {
    if (key.length === 1) return this.singles.getOrAdd(key[0], create);
    const identity = key.map((value) => this.numbers.getOrAdd(value, () => this.numbered++)).join();
    const value = this.others.get(identity) ?? create();
    this.others.set(identity, value);
    return value;
  }
}
