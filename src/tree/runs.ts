/** A value for every node, stored only where it differs from the node before. */
export class Runs<T> {
  private readonly starts = [0];
  private readonly values: T[];
  /** The value of the last node so far. */
  last: T;

  constructor(first: T) {
    this.values = [first];
    this.last = first;
  }

  /** Gives `value` to the nodes from `index` on. Indexes must not decrease. */
  set(index: number, value: T): void {
    if (value === this.last) return;
    this.last = value;
    this.starts.push(index);
    this.values.push(value);
  }

  get(index: number): T {
    const { starts } = this;
    if (index >= starts[starts.length - 1]) return this.last;
    let low = 0;
    for (let high = starts.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= index) low = middle;
      else high = middle - 1;
    }
    return this.values[low];
  }

  /** Forgets all but the first value. */
  clear(): void {
    if (this.starts.length === 1) return;
    this.starts.length = this.values.length = 1;
    this.last = this.values[0];
  }

  distinct(): Set<T> {
    return new Set(this.values);
  }
}
