/** A small generator whose sequence depends on its seed alone (mulberry32). */
export function randomFrom(seed: number) {
  let state = seed;
  const below = (bound: number) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % bound;
  };
  return { below, pick: <T>(items: readonly T[]) => items[below(items.length)] };
}

export type Random = ReturnType<typeof randomFrom>;

/** One of `seeds` after a few edits: bytes changed, cut or repeated, or `tokens` and pieces of other seeds put in. */
export function mutate(seeds: readonly Buffer[], tokens: readonly string[], { below, pick }: Random): Buffer {
  let bytes = pick(seeds);
  for (let edits = pick([1, 1, 1, 2, 3, 5]); edits > 0; edits--) {
    const start = below(bytes.length + 1);
    const end = Math.min(bytes.length, start + pick([0, 0, 1, 1, 2, below(12), below(80)]));
    const other = pick(seeds);
    const from = below(other.length);
    const replacement = pick([
      Buffer.alloc(0),
      Buffer.of(below(256)),
      Buffer.from(pick(tokens)),
      Buffer.from(pick(tokens)),
      other.subarray(from, from + below(40)),
      Buffer.concat(Array(2 + below(3)).fill(bytes.subarray(start, end))),
    ]);
    bytes = Buffer.concat([
      bytes.subarray(0, start),
      replacement,
      bytes.subarray(below(50) === 0 ? bytes.length : end),
    ]);
  }
  return bytes;
}
