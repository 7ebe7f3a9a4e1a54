/** The four ways in which `xsl:for-each-group` makes groups (XSLT 3.0, 14). */
import type { Atomic } from "../../xpath/runtime/atomic-values.ts";
import type { Collation } from "../../xpath/runtime/collations.ts";
import { isDeepEqual } from "../../xpath/runtime/deep-equal.ts";
import { describe } from "../../xpath/runtime/describe.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import type { Item, Items } from "../../xpath/runtime/sequences.ts";
import { CompositeMap } from "./composite-map.ts";
import type { Group } from "./state.ts";

/** The values of the grouping key, for each item. */
type Keys = readonly (readonly Atomic[])[];

interface GrowingGroup extends Group {
  readonly items: Item[];
  /** The index of its last item, since an item may have one key twice. */
  last: number;
}

export function groupBy(items: Items, keys: Keys, collation: Collation, isComposite: boolean): Group[] {
  const groups: GrowingGroup[] = [];
  const byKey = new CompositeMap<GrowingGroup>(collation);
  const add = (index: number, key: readonly Atomic[]): void => {
    const group = byKey.getOrAdd(key, () => ({ items: [], key, last: -1 }));
    if (group.last < 0) groups.push(group);
    if (group.last !== index) group.items.push(items[index]);
    group.last = index;
  };
  for (const [i, values] of keys.entries()) {
    if (isComposite || values.length === 1) add(i, values);
    else for (const value of values) add(i, [value]);
  }
  return groups;
}

/** Starts a new group at the first item, and at each one that `startsGroup`. */
function split(items: Items, startsGroup: (index: number) => boolean, keys?: Keys): Group[] {
  const groups: { readonly items: Item[]; readonly key: Group["key"] }[] = [];
  for (const [i, item] of items.entries()) {
    if (i === 0 || startsGroup(i)) groups.push({ items: [], key: keys?.[i] });
    groups[groups.length - 1].items.push(item);
  }
  return groups;
}

export function groupAdjacent(items: Items, keys: Keys, collation: Collation, isComposite: boolean): Group[] {
  const stray = isComposite ? undefined : keys.find((key) => key.length !== 1);
  if (stray !== undefined)
    fail("XTTE1100", `the value of group-adjacent must be one atomic value, and is ${describe(stray)}`);
  return split(items, (i) => !isDeepEqual(keys[i - 1], keys[i], collation), keys);
}

export function groupStartingWith(items: Items, matches: Items): Group[] {
  return split(items, (i) => matches[i] === true);
}

export function groupEndingWith(items: Items, matches: Items): Group[] {
  return split(items, (i) => matches[i - 1] === true);
}
