/** Functions on maps and arrays (Functions and Operators, 17.1 and 17.3). */
import { quote } from "../../../diagnostics/wording.ts";
import { describe, truthOf } from "../casts.ts";
import { sameKey } from "../compare.ts";
import { type Call, type Declarations, option } from "../declare.ts";
import {
  ArrayItem,
  type Atomic,
  type Entry,
  type FunctionItem,
  fail,
  type Items,
  itemsOf,
  MapItem,
  type Sequence,
} from "../items.ts";
import { forEach } from "../operations.ts";
import { memberAt } from "../types.ts";
import { foldLeft, foldRight, sorted } from "./sequences.ts";

function merge(maps: readonly MapItem[], options?: MapItem): MapItem {
  const policy = option<string>(options, "duplicates", "string") ?? "use-first";
  if (!["reject", "use-first", "use-last", "use-any", "combine"].includes(policy))
    fail("FOJS0005", `${quote(policy)} is not a way to treat duplicates`);
  const entries = new Map<string, Entry>();
  for (const map of maps) {
    for (const [identity, entry] of map.entries) {
      const earlier = entries.get(identity);
      if (earlier === undefined || policy === "use-last") entries.set(identity, entry);
      else if (policy === "combine") entries.set(identity, [earlier[0], itemsOf(earlier[1]).concat(entry[1])]);
      else if (policy === "reject") fail("FOJS0003", `${describe(entry[0])} is a key of two of the maps`);
    }
  }
  return new MapItem(entries);
}

function find(value: Sequence, identity: string): Sequence[] {
  return itemsOf(value).flatMap((item) => {
    if (item instanceof ArrayItem) return item.members.flatMap((member) => find(member, identity));
    if (!(item instanceof MapItem)) return [];
    return [...item.entries].flatMap(([key, [, inner]]) => [
      ...(key === identity ? [inner] : []),
      ...find(inner, identity),
    ]);
  });
}

export const MAP_FUNCTIONS: Declarations = {
  "merge(map(*)*; map(*)) as map(*)": merge,
  "size(map(*)) as integer": ({ entries }: MapItem) => BigInt(entries.size),
  "keys(map(*)) as anyAtomicType*": ({ entries }: MapItem) => Array.from(entries.values(), ([key]) => key),
  "contains(map(*), anyAtomicType) as boolean": ({ entries }: MapItem, key: Atomic) => entries.has(sameKey(key)),
  "get(map(*), anyAtomicType) as item()*": ({ entries }: MapItem, key: Atomic) => entries.get(sameKey(key))?.[1],
  "find(item()*, anyAtomicType) as array(*)": (items: Items, key: Atomic) => new ArrayItem(find(items, sameKey(key))),
  "put(map(*), anyAtomicType, item()*) as map(*)": (map: MapItem, key: Atomic, value: Items) =>
    map.with(sameKey(key), [key, value]),
  "entry(anyAtomicType, item()*) as map(*)": (key: Atomic, value: Items) =>
    new MapItem(new Map([[sameKey(key), [key, value]]])),
  "remove(map(*), anyAtomicType*) as map(*)": ({ entries }: MapItem, keys: Atomic[]) => {
    const rest = new Map(entries);
    for (const key of keys) rest.delete(sameKey(key));
    return new MapItem(rest);
  },
  "!for-each(map(*), function(anyAtomicType, item()*) as item()*) as item()*": (
    { run }: Call,
    { entries }: MapItem,
    { invoke }: FunctionItem,
  ) => forEach(run, [...entries.values()], (entry) => invoke(...entry)),
};

/** The index of a position, which may be up to `beyond` past the last member. */
function indexIn({ members }: ArrayItem, position: bigint, beyond = 0): number {
  return position >= 1n && position <= members.length + beyond
    ? Number(position) - 1
    : fail("FOAY0001", `an array of size ${members.length} has no position ${position}`);
}

function spliced({ members }: ArrayItem, at: number, removed: number, added: Sequence): ArrayItem {
  return new ArrayItem([...members.slice(0, at), added, ...members.slice(at + removed)]);
}

export function flatten(value: Sequence): Items {
  return itemsOf(value).flatMap((item) => (item instanceof ArrayItem ? item.members.flatMap(flatten) : item));
}

export const ARRAY_FUNCTIONS: Declarations = {
  "size(array(*)) as integer": ({ members }: ArrayItem) => BigInt(members.length),
  "get(array(*), integer) as item()*": memberAt,
  "put(array(*), integer, item()*) as array(*)": (array: ArrayItem, position: bigint, value: Items) =>
    spliced(array, indexIn(array, position), 1, value),
  "append(array(*), item()*) as array(*)": (array: ArrayItem, value: Items) => array.append(value),
  "subarray(array(*), integer; integer) as array(*)": (array: ArrayItem, start: bigint, length?: bigint) => {
    const from = indexIn(array, start, 1);
    if (length !== undefined && length < 0n) fail("FOAY0002", `the length ${length} is negative`);
    return new ArrayItem(
      array.members.slice(from, length === undefined ? undefined : indexIn(array, start + length, 1)),
    );
  },
  "remove(array(*), integer*) as array(*)": (array: ArrayItem, positions: bigint[]) => {
    const removed = new Set(positions.map((position) => indexIn(array, position)));
    return new ArrayItem(array.members.filter((_, i) => !removed.has(i)));
  },
  "insert-before(array(*), integer, item()*) as array(*)": (array: ArrayItem, position: bigint, value: Items) =>
    spliced(array, indexIn(array, position, 1), 0, value),
  "head(array(*)) as item()*": (array: ArrayItem) => memberAt(array, 1n),
  "tail(array(*)) as array(*)": (array: ArrayItem) => new ArrayItem(array.members.slice(indexIn(array, 1n) + 1)),
  "reverse(array(*)) as array(*)": ({ members }: ArrayItem) => new ArrayItem(members.slice().reverse()),
  "join(array(*)*) as array(*)": (arrays: ArrayItem[]) => new ArrayItem(arrays.flatMap(({ members }) => members)),
  "flatten(item()*) as item()*": flatten,
  "for-each(array(*), function(item()*) as item()*) as array(*)": ({ members }: ArrayItem, { invoke }: FunctionItem) =>
    new ArrayItem(members.map((member) => invoke(member))),
  "filter(array(*), function(item()*) as boolean) as array(*)": ({ members }: ArrayItem, { invoke }: FunctionItem) =>
    new ArrayItem(members.filter((member) => truthOf(invoke(member)))),
  "fold-left(array(*), item()*, function(item()*, item()*) as item()*) as item()*": (
    { members }: ArrayItem,
    zero: Items,
    step: FunctionItem,
  ) => foldLeft(members, zero, step),
  "fold-right(array(*), item()*, function(item()*, item()*) as item()*) as item()*": (
    { members }: ArrayItem,
    zero: Items,
    step: FunctionItem,
  ) => foldRight(members, zero, step),
  "for-each-pair(array(*), array(*), function(item()*, item()*) as item()*) as array(*)": (
    a: ArrayItem,
    b: ArrayItem,
    { invoke }: FunctionItem,
  ) => new ArrayItem(a.members.slice(0, b.members.length).map((member, i) => invoke(member, b.members[i]))),
  "sort(array(*); string?, function(item()*) as anyAtomicType*) as array(*)": (
    { members }: ArrayItem,
    uri?: string,
    key?: FunctionItem,
  ) => new ArrayItem(sorted(members, uri, key)),
};
