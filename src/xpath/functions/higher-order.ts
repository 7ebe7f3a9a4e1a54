/** Higher-order functions (Functions and Operators, 16). Their loops serve the functions on arrays too. */
import type { CallSite, Declarations } from "../ir/library-function.ts";
import type { ArrayItem } from "../runtime/arrays.ts";
import { type Atomic, qualifiedName } from "../runtime/atomic-values.ts";
import { atomize } from "../runtime/atomization.ts";
import { collationFor } from "../runtime/collations.ts";
import { compareForSorting, isSameValue } from "../runtime/comparison.ts";
import { asFunction } from "../runtime/conversion.ts";
import type { DynamicContext } from "../runtime/dynamic-context.ts";
import { fail } from "../runtime/errors.ts";
import type { Calls, FunctionItem } from "../runtime/function-items.ts";
import { concatenate, firstOf, isItemArray, isList, itemsOf, type Sequence } from "../runtime/sequences.ts";

/** The items of a sequence or the members of an array. A range among them stays lazy. */
interface Values<T> {
  readonly length: number;
  at(index: number): T | undefined;
}

function valuesOf(items: Sequence): Values<Sequence> {
  return isList(items) && !isItemArray(items) ? items : itemsOf(items);
}

export function* callForEach(values: Values<Sequence>, action: FunctionItem): Calls<Sequence[]> {
  const results: Sequence[] = [];
  for (let i = 0; i < values.length; i++) results.push(yield [action, [values.at(i)]]);
  return results;
}

export function* callForPairs(as: Values<Sequence>, bs: Values<Sequence>, action: FunctionItem): Calls<Sequence[]> {
  const results: Sequence[] = [];
  for (let i = 0; i < as.length && i < bs.length; i++) results.push(yield [action, [as.at(i), bs.at(i)]]);
  return results;
}

export function* keepMatching<T extends Sequence>(values: readonly T[], test: FunctionItem): Calls<T[]> {
  const kept: T[] = [];
  for (const value of values) if (firstOf(yield [test, [value]]) === true) kept.push(value);
  return kept;
}

export function* foldLeft(values: Values<Sequence>, zero: Sequence, step: FunctionItem): Calls {
  let result = zero;
  for (let i = 0; i < values.length; i++) result = yield [step, [result, values.at(i)]];
  return result;
}

export function* foldRight(values: Values<Sequence>, zero: Sequence, step: FunctionItem): Calls {
  let result = zero;
  for (let i = values.length - 1; i >= 0; i--) result = yield [step, [values.at(i), result]];
  return result;
}

export function* sorted<T extends Sequence>(
  { staticContext }: CallSite,
  values: readonly T[],
  uri: string | undefined,
  key: FunctionItem | undefined,
): Calls<T[]> {
  const collation = collationFor(uri ?? staticContext.defaultCollation);
  const compareKeys = (a: readonly Atomic[], b: readonly Atomic[]): number => {
    for (let i = 0; i < a.length && i < b.length; i++) {
      if (!isSameValue(a[i], b[i], collation)) return compareForSorting(a[i], b[i], collation, "XPTY0004");
    }
    return a.length - b.length;
  };
  const keys = key === undefined ? values : yield* callForEach(values, key);
  const keyed = values.map((value, i) => ({ value, keys: atomize(keys[i]) }));
  return keyed.sort((a, b) => compareKeys(a.keys, b.keys)).map(({ value }) => value);
}

function* concatenated(context: DynamicContext, results: Calls<Sequence[]>): Calls {
  return concatenate(context, yield* results);
}

function* apply(item: FunctionItem, { members }: ArrayItem): Calls {
  const callee = asFunction(item);
  if (callee.arity !== members.length)
    fail("FOAP0001", `a function of arity ${callee.arity} is given an array of size ${members.length}`);
  return yield [callee, members];
}

export const HIGHER_ORDER_FUNCTIONS: Declarations = {
  "fn:function-name($func as function(*)) as xs:QName?": (item: FunctionItem) => {
    const { name } = asFunction(item);
    return name && qualifiedName(name);
  },
  "fn:function-arity($func as function(*)) as xs:integer": (item: FunctionItem) => asFunction(item).arity,
  "fn:for-each($seq as item()*, $action as function(item()) as item()*) as item()*": {
    calls: (context: DynamicContext, items: Sequence, action: FunctionItem) =>
      concatenated(context, callForEach(itemsOf(items), action)),
    usesContext: true,
  },
  "fn:filter($seq as item()*, $f as function(item()) as xs:boolean) as item()*": {
    calls: (items: Sequence, test: FunctionItem) => keepMatching(itemsOf(items), test),
    selectsFrom: 1,
  },
  "fn:fold-left($seq as item()*, $zero as item()*, $f as function(item()*, item()) as item()*) as item()*": {
    calls: (items: Sequence, zero: Sequence, step: FunctionItem) => foldLeft(valuesOf(items), zero, step),
  },
  "fn:fold-right($seq as item()*, $zero as item()*, $f as function(item(), item()*) as item()*) as item()*": {
    calls: (items: Sequence, zero: Sequence, step: FunctionItem) => foldRight(valuesOf(items), zero, step),
  },
  "fn:for-each-pair($seq1 as item()*, $seq2 as item()*, $action as function(item(), item()) as item()*) as item()*": {
    calls: (context: DynamicContext, as: Sequence, bs: Sequence, action: FunctionItem) =>
      concatenated(context, callForPairs(itemsOf(as), valuesOf(bs), action)),
    usesContext: true,
  },
  "fn:sort($input as item()*, $collation as xs:string? := (), $key as function(item()) as xs:anyAtomicType* := ()) as item()*":
    {
      calls: (callSite: CallSite, items: Sequence, uri?: string, key?: FunctionItem) =>
        sorted(callSite, itemsOf(items), uri, key),
      usesCallSite: true,
      selectsFrom: 1,
    },
  "fn:apply($function as function(*), $array as array(*)) as item()*": { calls: apply },
};
