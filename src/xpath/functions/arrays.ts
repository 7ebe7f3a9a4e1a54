/** Functions on arrays (Functions and Operators, 17.3). */
import { type Declarations, infallible } from "../ir/library-function.ts";
import { ArrayItem, flatten } from "../runtime/arrays.ts";
import { fail } from "../runtime/errors.ts";
import type { Calls, FunctionItem } from "../runtime/function-items.ts";
import type { Sequence } from "../runtime/sequences.ts";
import { callForEach, callForPairs, foldLeft, foldRight, keepMatching, sorted } from "./higher-order.ts";

function subarray(array: ArrayItem, start: number, length?: number): ArrayItem {
  const from = array.indexOf(start, 1);
  if (length !== undefined && length < 0) fail("FOAY0002", `the length ${length} is negative`);
  return array.slice(from, length === undefined ? array.size : array.indexOf(start + length, 1));
}

function remove(array: ArrayItem, positions: readonly number[]): ArrayItem {
  const removed = new Set(positions.map((position) => array.indexOf(position)));
  if (removed.size === 1 && removed.has(array.size - 1)) return array.slice(0, array.size - 1);
  return new ArrayItem(array.members.filter((_, i) => !removed.has(i)));
}

function* asArray(members: Calls<Sequence[]>): Calls {
  return new ArrayItem(yield* members);
}

export const ARRAY_FUNCTIONS: Declarations = {
  "array:size($array as array(*)) as xs:integer": infallible((array: ArrayItem) => array.size),
  "array:get($array as array(*), $position as xs:integer) as item()*": (array: ArrayItem, position: number) =>
    array.get(position),
  "array:put($array as array(*), $position as xs:integer, $member as item()*) as array(*)": (
    array: ArrayItem,
    position: number,
    member: Sequence,
  ) => array.put(position, member),
  "array:append($array as array(*), $appendage as item()*) as array(*)": infallible(
    (array: ArrayItem, member: Sequence) => array.append(member),
  ),
  "array:subarray($array as array(*), $start as xs:integer, $length as xs:integer := ()) as array(*)": subarray,
  "array:remove($array as array(*), $positions as xs:integer*) as array(*)": remove,
  "array:insert-before($array as array(*), $position as xs:integer, $member as item()*) as array(*)": (
    array: ArrayItem,
    position: number,
    member: Sequence,
  ) => new ArrayItem(array.members.toSpliced(array.indexOf(position, 1), 0, member)),
  "array:head($array as array(*)) as item()*": (array: ArrayItem) => array.get(1),
  "array:tail($array as array(*)) as array(*)": (array: ArrayItem) => array.slice(array.indexOf(1) + 1, array.size),
  "array:reverse($array as array(*)) as array(*)": ({ members }: ArrayItem) => new ArrayItem(members.toReversed()),
  "array:join($arrays as array(*)*) as array(*)": (arrays: ArrayItem[]) =>
    new ArrayItem(arrays.flatMap(({ members }) => members)),
  "array:flatten($input as item()*) as item()*": flatten,
  "array:for-each($array as array(*), $action as function(item()*) as item()*) as array(*)": {
    calls: ({ members }: ArrayItem, action: FunctionItem) => asArray(callForEach(members, action)),
  },
  "array:filter($array as array(*), $function as function(item()*) as xs:boolean) as array(*)": {
    calls: ({ members }: ArrayItem, test: FunctionItem) => asArray(keepMatching(members, test)),
  },
  "array:fold-left($array as array(*), $zero as item()*, $function as function(item()*, item()*) as item()*) as item()*":
    {
      calls: ({ members }: ArrayItem, zero: Sequence, step: FunctionItem) => foldLeft(members, zero, step),
    },
  "array:fold-right($array as array(*), $zero as item()*, $function as function(item()*, item()*) as item()*) as item()*":
    {
      calls: ({ members }: ArrayItem, zero: Sequence, step: FunctionItem) => foldRight(members, zero, step),
    },
  "array:for-each-pair($array1 as array(*), $array2 as array(*), $function as function(item()*, item()*) as item()*) as array(*)":
    {
      calls: (a: ArrayItem, b: ArrayItem, action: FunctionItem) => asArray(callForPairs(a.members, b.members, action)),
    },
  "array:sort($array as array(*), $collation as xs:string? := (), $key as function(item()*) as xs:anyAtomicType* := ()) as array(*)":
    {
      calls: (callSite, { members }: ArrayItem, uri?: string, key?: FunctionItem) =>
        asArray(sorted(callSite, members, uri, key)),
      usesCallSite: true,
    },
};
