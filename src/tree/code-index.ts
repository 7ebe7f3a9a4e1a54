import { IdMap } from "../parser/id-map.ts";

/** Links the nodes of a tree that have the same code, so that a search for a name visits only the nodes that have it. */
export class CodeIndex {
  /** For each node, the next one with its code, or -1. */
  readonly next: Int32Array;
  private readonly firsts = new IdMap<number>();

  /** Nodes with the code `skipped` are left out. */
  constructor(codes: Int32Array, size: number, skipped: number) {
    this.next = new Int32Array(size);
    for (let node = size - 1; node >= 0; node--) {
      const code = codes[node];
      if (code === skipped) continue;
      this.next[node] = this.first(code);
      this.firsts.set(code, node);
    }
  }

  /** The first node with this code, or -1. */
  first(code: number): number {
    return this.firsts.get(code) ?? -1;
  }
}
