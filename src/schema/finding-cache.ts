import type { Name } from "../parser/names.ts";

/** Remembers the last finding for each name. Documents repeat their mistakes, and wording one takes a search of the schema. */
export class FindingCache<T> {
  private readonly byName = new Map<Name, { readonly circumstances: readonly unknown[]; readonly result: T }>();

  /** Calls `work`, unless the last call for this name had the same `circumstances`, which are compared by identity. */
  getOrCompute(name: Name, circumstances: readonly unknown[], work: () => T): T {
    const last = this.byName.get(name);
    if (last?.circumstances.every((one, i) => one === circumstances[i])) return last.result;
    const result = work();
    this.byName.set(name, { circumstances, result });
    return result;
  }
}
