/** Functions on sequences (Functions and Operators, 14), higher-order functions (16), and errors (3). */
import type { QName } from "../../../datatypes/primitives.ts";
import { describe, stringOf, truthOf } from "../casts.ts";
import { CODEPOINT, type Collation, collationFor } from "../collations.ts";
import { compare, isDeepEqual, isSameValue, roughKey, tryCompare } from "../compare.ts";
import type { Call, Declarations } from "../declare.ts";
import {
  type ArrayItem,
  type Atomic,
  atomize,
  type Callable,
  type FunctionItem,
  fail,
  family,
  type Items,
  isNotANumber,
  type Sequence,
  Typed,
  textOf,
} from "../items.ts";
import { apply, contextItem, forEach } from "../operations.ts";
import { asFunction } from "../types.ts";

const ERRORS_NAMESPACE = "http://www.w3.org/2005/xqt-errors";

function distinct(values: readonly Atomic[], collation: Collation): Atomic[] {
  const round = values.some((value) => family(value) === "float") ? Math.fround : Number;
  const seen = new Map<string, Atomic[]>();
  return values.filter((value) => {
    const text = collation === CODEPOINT ? undefined : textOf(value);
    const key = roughKey(text === undefined ? value : (collation.fold?.(text) ?? ""), round);
    const alike = seen.get(key) ?? [];
    if (alike.some((other) => isSameValue(value, other, collation))) return false;
    alike.push(value);
    seen.set(key, alike);
    return true;
  });
}

export function sorted<T extends Sequence>(values: readonly T[], uri?: string, key?: FunctionItem): T[] {
  const collation = collationFor(uri);
  const order = (a: readonly Atomic[], b: readonly Atomic[]): number => {
    for (let i = 0; i < a.length && i < b.length; i++) {
      if (isSameValue(a[i], b[i], collation)) continue;
      const result = compare(a[i], b[i], true, collation);
      return Number.isNaN(result) ? (isNotANumber(a[i]) ? -1 : 1) : result;
    }
    return a.length - b.length;
  };
  const keyed = values.map((value) => ({ value, keys: atomize(key ? key.invoke(value) : value) }));
  return keyed.sort((a, b) => order(a.keys, b.keys)).map(({ value }) => value);
}

export function foldLeft(values: readonly Sequence[], zero: Sequence, { invoke }: FunctionItem): Sequence {
  return values.reduce((result, value) => invoke(result, value), zero);
}

export function foldRight(values: readonly Sequence[], zero: Sequence, { invoke }: FunctionItem): Sequence {
  return values.reduceRight((result, value) => invoke(value, result), zero);
}

function subsequence(items: Items, start: number, length?: number): Items {
  const first = Math.round(start) - 1;
  const end = length === undefined ? items.length : first + Math.round(length);
  return Math.max(first, 0) < end ? items.slice(Math.max(first, 0), end) : [];
}

function sized(rule: string, expected: string, holds: (length: number) => boolean): (items: Items) => Items {
  return (items) => (holds(items.length) ? items : fail(rule, `expected ${expected}, and found ${describe(items)}`));
}

function raise(code: Typed<QName> | undefined, description = "error() was called"): never {
  const { uri, local } = code?.value ?? { uri: ERRORS_NAMESPACE, local: "FOER0000" };
  return fail(uri === ERRORS_NAMESPACE ? local : `Q{${uri}}${local}`, description);
}

function trace({ run, site }: Call, items: Items, label?: string): Items {
  const message = `${label === undefined ? "" : `${label}: `}${items.map(describe).join(", ") || describe(items)}`;
  run.environment.report({ code: "xpath/trace", severity: "info", message, span: site.span });
  return items;
}

function ofFocus(part: "position" | "size"): (call: Call) => bigint {
  return (call) => {
    contextItem(call.item);
    return BigInt(call[part]);
  };
}

export const SEQUENCE_FUNCTIONS: Declarations = {
  "true() as boolean": () => true,
  "false() as boolean": () => false,
  "boolean(item()*) as boolean": truthOf,
  "not(item()*) as boolean": (items: Items) => !truthOf(items),
  "string(; item()? = .) as string": (item: Items[number] = "") => stringOf(item),
  "data(; item()* = .) as anyAtomicType*": atomize,
  "!position() as integer": ofFocus("position"),
  "!last() as integer": ofFocus("size"),
  "error(; QName?, string, item()*) as item()*": raise,
  "!trace(item()*; string) as item()*": trace,

  "empty(item()*) as boolean": (items: Items) => items.length === 0,
  "exists(item()*) as boolean": (items: Items) => items.length > 0,
  "count(item()*) as integer": (items: Items) => BigInt(items.length),
  "head(item()*) as item()?": (items: Items) => items[0],
  "tail(item()*) as item()*": (items: Items) => items.slice(1),
  "insert-before(item()*, integer, item()*) as item()*": (items: Items, position: bigint, inserts: Items) => {
    const at = Math.max(Number(position) - 1, 0);
    return items.slice(0, at).concat(inserts, items.slice(at));
  },
  "remove(item()*, integer) as item()*": (items: Items, position: bigint) =>
    items.filter((_, i) => i + 1 !== Number(position)),
  "reverse(item()*) as item()*": (items: Items) => items.slice().reverse(),
  "subsequence(item()*, double; double) as item()*": subsequence,
  "unordered(item()*) as item()*": (items: Items) => items,
  "distinct-values(anyAtomicType*; string) as anyAtomicType*": (values: Atomic[], uri?: string) =>
    distinct(values, collationFor(uri)),
  "index-of(anyAtomicType*, anyAtomicType; string) as integer*": (values: Atomic[], wanted: Atomic, uri?: string) => {
    const collation = collationFor(uri);
    return values.flatMap((value, i) => (tryCompare(value, wanted, false, collation) === 0 ? BigInt(i + 1) : []));
  },
  "deep-equal(item()*, item()*; string) as boolean": (a: Items, b: Items, uri?: string) =>
    isDeepEqual(a, b, collationFor(uri)),
  "zero-or-one(item()*) as item()?": sized("FORG0003", "at most one item", (length) => length <= 1),
  "one-or-more(item()*) as item()+": sized("FORG0004", "at least one item", (length) => length >= 1),
  "exactly-one(item()*) as item()": sized("FORG0005", "exactly one item", (length) => length === 1),

  "function-name(function(*)) as QName?": (item: Callable) => {
    const { name } = asFunction(item);
    return name && new Typed("QName", name);
  },
  "function-arity(function(*)) as integer": (item: Callable) => BigInt(asFunction(item).signature.parameters.length),
  "!for-each(item()*, function(item()) as item()*) as item()*": (
    { run }: Call,
    items: Items,
    { invoke }: FunctionItem,
  ) => forEach(run, items, (item) => invoke(item)),
  "filter(item()*, function(item()) as boolean) as item()*": (items: Items, { invoke }: FunctionItem) =>
    items.filter((item) => truthOf(invoke(item))),
  "fold-left(item()*, item()*, function(item()*, item()) as item()*) as item()*": foldLeft,
  "fold-right(item()*, item()*, function(item(), item()*) as item()*) as item()*": foldRight,
  "!for-each-pair(item()*, item()*, function(item(), item()) as item()*) as item()*": (
    { run }: Call,
    as: Items,
    bs: Items,
    { invoke }: FunctionItem,
  ) => forEach(run, as.slice(0, bs.length), (item, position) => invoke(item, bs[position - 1])),
  "sort(item()*; string?, function(item()) as anyAtomicType*) as item()*": (
    items: Items,
    uri?: string,
    key?: FunctionItem,
  ) => sorted(items, uri, key),
  "apply(function(*), array(*)) as item()*": (callee: Callable, { members }: ArrayItem) => {
    const { length } = asFunction(callee).signature.parameters;
    return length === members.length
      ? apply(callee, members)
      : fail("FOAP0001", `a function of arity ${length} is given an array of size ${members.length}`);
  },
};
