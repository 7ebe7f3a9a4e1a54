/** A map keyed by name ids, for lookups on every event. Open addressing makes it several times faster than `Map`. */
export class IdMap<T> {
  size = 0;
  private keys: number[] = [-1, -1, -1, -1];
  private slots: (T | undefined)[] = [undefined, undefined, undefined, undefined];

  get(id: number): T | undefined {
    return this.slots[this.slotOf(id)];
  }

  set(id: number, value: T): void {
    const slot = this.slotOf(id);
    this.slots[slot] = value;
    if (this.keys[slot] === id) return;
    this.keys[slot] = id;
    if (++this.size * 2 > this.keys.length) this.grow();
  }

  private slotOf(id: number): number {
    const keys = this.keys;
    const mask = keys.length - 1;
    // The ids may be node codes, whose lowest three bits are nearly all alike.
    let slot = (id + (id >> 3)) & mask;
    // Growing strides visit every slot of a table whose size is a power of two, and step over runs of dense ids.
    for (let stride = 1; keys[slot] !== id && keys[slot] !== -1; stride++) slot = (slot + stride) & mask;
    return slot;
  }

  private grow(): void {
    const { keys, slots } = this;
    this.keys = keys.concat(keys).fill(-1);
    this.slots = slots.concat(slots).fill(undefined);
    for (let i = 0; i < keys.length; i++) {
      if (keys[i] === -1) continue;
      const slot = this.slotOf(keys[i]);
      this.keys[slot] = keys[i];
      this.slots[slot] = slots[i];
    }
  }
}
