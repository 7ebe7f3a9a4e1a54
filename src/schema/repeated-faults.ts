import type { Name } from "../parser/names.ts";

/** A document tends to repeat a mistake, and wording one takes a search of the model or the schema. */
export class RepeatedFaults<T> {
  private readonly byName = new Map<Name, { readonly circumstances: readonly unknown[]; readonly result: T }>();

  /** What `work` gave when this name was last at fault in the same circumstances. */
  recall(name: Name, circumstances: readonly unknown[], work: () => T): T {
    const last = this.byName.get(name);
    if (last?.circumstances.every((one, i) => one === circumstances[i])) return last.result;
    const result = work();
    this.byName.set(name, { circumstances, result });
    return result;
  }
}
