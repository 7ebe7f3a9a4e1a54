/** `xsl:merge` (XSLT 3.0, 15). */
import type { Atomic } from "../../xpath/runtime/atomic-values.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import type { Item, Items } from "../../xpath/runtime/sequences.ts";
import type { SortKey, SortOrder } from "./sorting.ts";
import type { MergeGroup } from "./state.ts";

/** One of the sequences that an `xsl:merge-source` selects. */
export interface MergeInput {
  readonly sourceName: string | undefined;
  readonly items: Items;
  readonly keys: readonly SortKey[];
  readonly needsSorting: boolean;
}

interface Entry {
  readonly sourceName: string | undefined;
  readonly item: Item;
  readonly key: readonly (Atomic | undefined)[];
}

function checkSameOrders(inputs: readonly MergeInput[]): void {
  for (const { keys } of inputs) {
    for (const [i, { order }] of keys.entries()) {
      const [own, first] = [order.settings, inputs[0].keys[i].order.settings];
      const differing = ["lang", "order", "collation", "case-order", "data-type"].find(
        (name) => (own[name]?.trim() ?? DEFAULTS[name]) !== (first[name]?.trim() ?? DEFAULTS[name]),
      );
      if (differing !== undefined) fail("XTDE2210", `the merge keys of two sources differ in their ${differing}`);
    }
  }
}

const DEFAULTS: Readonly<Record<string, string>> = { order: "ascending" };

function compareEntries(orders: readonly SortOrder[], a: Entry, b: Entry): number {
  for (const [i, order] of orders.entries()) {
    const result = order.compare(a.key[i], b.key[i], "XTTE2230");
    if (result !== 0) return result;
  }
  return 0;
}

/** `sourceNames` are those of all the sources, even of one that selects nothing. */
export function merge(inputs: readonly MergeInput[], sourceNames: readonly string[]): MergeGroup[] {
  checkSameOrders(inputs);
  const orders = inputs[0]?.keys.map(({ order }) => order) ?? [];
  const compare = (a: Entry, b: Entry): number => compareEntries(orders, a, b);
  const entries = inputs.flatMap(({ sourceName, items, keys, needsSorting }) => {
    const own = items.map((item, i) => ({ sourceName, item, key: keys.map(({ values }) => values[i]) }));
    if (!needsSorting && own.some((entry, i) => i > 0 && compare(own[i - 1], entry) > 0))
      fail("XTDE2220", "a merge source is not sorted by its merge keys");
    return own;
  });
  const runs: Entry[][] = [];
  for (const entry of entries.sort(compare)) {
    const last = runs.at(-1);
    if (last !== undefined && compare(last[0], entry) === 0) last.push(entry);
    else runs.push([entry]);
  }
  const itemsIn = (run: readonly Entry[]): Item[] => run.map(({ item }) => item);
  return runs.map((run) => ({
    items: itemsIn(run),
    key: run[0].key.filter((value) => value !== undefined),
    bySource: new Map(sourceNames.map((name) => [name, itemsIn(run.filter(({ sourceName }) => sourceName === name))])),
  }));
}
