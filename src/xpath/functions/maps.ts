/** Functions on maps (Functions and Operators, 17.1). */
import { quote } from "../../diagnostics/wording.ts";
import { type Declarations, infallible } from "../ir/library-function.ts";
import { ArrayItem } from "../runtime/arrays.ts";
import type { Atomic } from "../runtime/atomic-values.ts";
import { describe } from "../runtime/describe.ts";
import type { DynamicContext } from "../runtime/dynamic-context.ts";
import { fail } from "../runtime/errors.ts";
import type { Calls, FunctionItem } from "../runtime/function-items.ts";
import { MapBuilder, type MapEntry, MapItem } from "../runtime/maps.ts";
import { append, concatenate, type Item, itemsOf, type Sequence } from "../runtime/sequences.ts";
import { stringOption } from "./options.ts";

/** Gives the value for a key that two maps have. */
export type OnDuplicate = (earlier: MapEntry, later: MapEntry) => Sequence;

/** A first map that is this many times larger than the rest is extended, and not copied. */
const EXTENDED_RATIO = 4;

export function mergeMaps(maps: readonly MapItem[], onDuplicate: OnDuplicate): MapItem {
  const total = maps.reduce((sum, map) => sum + map.size, 0);
  const extendsFirst = maps.length > 0 && maps[0].size > EXTENDED_RATIO * (total - maps[0].size);
  const builder = new MapBuilder();
  let extended = maps[0];
  for (const map of extendsFirst ? maps.slice(1) : maps) {
    for (const entry of map.entries()) {
      const earlier = (extendsFirst ? extended : builder).find(entry.key);
      const value = earlier === undefined ? entry.value : onDuplicate(earlier, entry);
      const key = earlier !== undefined && value !== entry.value ? earlier.key : entry.key;
      if (extendsFirst) extended = extended.put(key, value);
      else builder.set(key, value);
    }
  }
  return extendsFirst ? extended : builder.build();
}

function merge(context: DynamicContext, maps: readonly MapItem[], options?: MapItem): MapItem {
  const policy = stringOption(options, "duplicates") ?? "use-first";
  switch (policy) {
    case "use-first":
    case "use-any":
      return mergeMaps(maps, (earlier) => earlier.value);
    case "use-last":
      return mergeMaps(maps, (_, later) => later.value);
    case "combine":
      return mergeMaps(maps, (earlier, later) => concatenate(context, [earlier.value, later.value]));
    case "reject":
      return mergeMaps(maps, ({ key }) => fail("FOJS0003", `${describe(key)} is a key of two of the maps`));
    default:
      return fail("FOJS0005", `${quote(policy)} is not a way to treat duplicates`);
  }
}

function find(value: Sequence, key: Atomic, found: Sequence[] = []): Sequence[] {
  for (const item of itemsOf(value)) {
    if (item instanceof ArrayItem) for (const member of item.members) find(member, key, found);
    if (!(item instanceof MapItem)) continue;
    const match = item.find(key);
    for (const entry of item.entries()) {
      if (entry === match) found.push(entry.value);
      find(entry.value, key, found);
    }
  }
  return found;
}

function* forEach(context: DynamicContext, map: MapItem, action: FunctionItem): Calls {
  const results: Item[] = [];
  for (const { key, value } of map.entries()) append(context, results, yield [action, [key, value]]);
  return results;
}

export const MAP_FUNCTIONS: Declarations = {
  "map:merge($maps as map(*)*, $options as map(*) := ()) as map(*)": { call: merge, usesContext: true },
  "map:size($map as map(*)) as xs:integer": infallible((map: MapItem) => map.size),
  "map:keys($map as map(*)) as xs:anyAtomicType*": infallible((map: MapItem) => map.entries().map(({ key }) => key)),
  "map:contains($map as map(*), $key as xs:anyAtomicType) as xs:boolean": infallible(
    (map: MapItem, key: Atomic) => map.find(key) !== undefined,
  ),
  "map:get($map as map(*), $key as xs:anyAtomicType) as item()*": infallible((map: MapItem, key: Atomic) =>
    map.get(key),
  ),
  "map:find($input as item()*, $key as xs:anyAtomicType) as array(*)": (input: Sequence, key: Atomic) =>
    new ArrayItem(find(input, key)),
  "map:put($map as map(*), $key as xs:anyAtomicType, $value as item()*) as map(*)": infallible(
    (map: MapItem, key: Atomic, value: Sequence) => map.put(key, value),
  ),
  "map:entry($key as xs:anyAtomicType, $value as item()*) as map(*)": infallible((key: Atomic, value: Sequence) =>
    new MapBuilder().set(key, value).build(),
  ),
  "map:remove($map as map(*), $keys as xs:anyAtomicType*) as map(*)": infallible((map: MapItem, keys: Atomic[]) =>
    keys.reduce((rest, key) => rest.remove(key), map),
  ),
  "map:for-each($map as map(*), $action as function(xs:anyAtomicType, item()*) as item()*) as item()*": {
    calls: forEach,
    usesContext: true,
  },
};
