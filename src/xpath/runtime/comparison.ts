/** Value comparisons and general comparisons (XPath 3.1, 3.7). The implicit timezone is UTC. */

import { type DateTime, instantOf } from "../../datatypes/date-time.ts";
import type { Duration } from "../../datatypes/duration.ts";
import type { Prefixes, QName } from "../../datatypes/primitives.ts";
import { Buffer } from "../../platform/node.ts";
import { TreeNode } from "../../tree/node.ts";
import {
  type Atomic,
  double,
  isAtomic,
  isDouble,
  isNotANumber,
  isNumeric,
  isUntyped,
  type Numeric,
  numberIn,
  primitiveTypeOf,
  TypedValue,
  textOf,
  toDecimal,
  toDouble,
  typeOf,
} from "./atomic-values.ts";
import { atomize, atomized, effectiveBoolean } from "./atomization.ts";
import { cast, toNumber } from "./casts.ts";
import { CODEPOINT, type Collation } from "./collations.ts";
import { describe, stringOf } from "./describe.ts";
import { fail } from "./errors.ts";
import { firstOf, isItemArray, itemAt, lengthOf, type Sequence } from "./sequences.ts";

export type Relation = "eq" | "ne" | "lt" | "le" | "gt" | "ge";

export const GENERAL_COMPARISONS: Readonly<Record<string, Relation>> = {
  "=": "eq",
  "!=": "ne",
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
};

/** What a comparison takes from the place where it is written. */
export interface Comparison {
  readonly relation: Relation;
  readonly collation: Collation;
  /** For an untyped value that meets an xs:QName. */
  readonly prefixes: Prefixes;
}

function orderOf<T>(a: T, b: T): number {
  if (a === b) return 0;
  if (a < b) return -1;
  return a > b ? 1 : Number.NaN;
}

function compareNumbers(a: Atomic, b: Atomic): number {
  if (isDouble(a) || isDouble(b)) return orderOf(toDouble(a), toDouble(b));
  const x = numberIn(a) as Numeric;
  const y = numberIn(b) as Numeric;
  if (typeof x === "number" || typeof y === "number")
    return orderOf(Math.fround(toDouble(a)), Math.fround(toDouble(b)));
  return typeof x === "bigint" && typeof y === "bigint" ? orderOf(x, y) : toDecimal(x).compare(toDecimal(y));
}

/** Both have the same primitive type. */
function compareStructures(a: TypedValue, b: TypedValue, needsOrder: boolean): number | undefined {
  if (a.value instanceof Buffer) return a.value.compare(b.value as Buffer);
  if (a.primitive === "QName") {
    const [x, y] = [a.value as QName, b.value as QName];
    return needsOrder ? undefined : Number(x.uri !== y.uri || x.local !== y.local);
  }
  if (a.primitive === "duration") {
    const [x, y] = [a.value as Duration, b.value as Duration];
    if (needsOrder && (a.type !== b.type || a.type === "duration")) return undefined;
    return orderOf(x.months, y.months) || x.seconds.compare(y.seconds);
  }
  const isPartialDate = a.primitive.startsWith("g");
  if (needsOrder && isPartialDate) return undefined;
  return instantOf(a.value as DateTime).compare(instantOf(b.value as DateTime));
}

/** Negative if `a` is less. NaN if either is NaN, and undefined if their types cannot be compared. */
export function tryCompare(a: Atomic, b: Atomic, needsOrder: boolean, collation: Collation): number | undefined {
  if (typeof a === "number" && typeof b === "number") return a - b;
  const text = textOf(a);
  if (text !== undefined) {
    const other = textOf(b);
    if (other === undefined) return undefined;
    if (text === other) return 0;
    return needsOrder || collation !== CODEPOINT ? collation.compare(text, other) : 1;
  }
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(a, b);
  if (primitiveTypeOf(a) !== primitiveTypeOf(b)) return undefined;
  return a instanceof TypedValue ? compareStructures(a, b as TypedValue, needsOrder) : orderOf(a, b);
}

export function compare(a: Atomic, b: Atomic, needsOrder: boolean, collation: Collation, rule = "XPTY0004"): number {
  return (
    tryCompare(a, b, needsOrder, collation) ??
    fail(rule, `${describe(a)} cannot be ${needsOrder ? "ordered against" : "compared with"} ${describe(b)}`)
  );
}

/** The order of sorting, in which NaN comes first. */
export function compareForSorting(a: Atomic, b: Atomic, collation: Collation, rule: string): number {
  const order = compare(a, b, true, collation, rule);
  return Number.isNaN(order) ? Number(isNotANumber(b)) - Number(isNotANumber(a)) : order;
}

/** The equality of `fn:distinct-values` and `fn:deep-equal`, in which NaN equals itself and nothing is an error. */
export function isSameValue(a: Atomic, b: Atomic, collation: Collation): boolean {
  return tryCompare(a, b, false, collation) === 0 || (isNotANumber(a) && isNotANumber(b));
}

export function compareValues({ relation, collation }: Comparison, a: Atomic, b: Atomic): boolean {
  const order = compare(a, b, relation !== "eq" && relation !== "ne", collation);
  switch (relation) {
    case "eq":
      return order === 0;
    case "ne":
      return order !== 0;
    case "lt":
      return order < 0;
    case "le":
      return order <= 0;
    case "gt":
      return order > 0;
    case "ge":
      return order >= 0;
  }
}

/** An untyped value takes the type of the value that it meets. */
function suitedTo(value: Atomic, other: Atomic, prefixes: Prefixes): Atomic {
  if (!isUntyped(value) || textOf(other) !== undefined) return value;
  return cast(value, isNumeric(other) ? "double" : typeOf(other), prefixes);
}

function comparePair(comparison: Comparison, a: Atomic, b: Atomic): boolean {
  const { prefixes } = comparison;
  return compareValues(comparison, suitedTo(a, b, prefixes), suitedTo(b, a, prefixes));
}

/** Past this many pairs, strings are compared through a set. */
const MOST_PAIRS = 256;

/** Whether two lists of strings have one in common. Undefined if they hold anything else. */
function shareText(as: readonly Atomic[], bs: readonly Atomic[]): boolean | undefined {
  const texts = new Set(as.map(textOf));
  const others = bs.map(textOf);
  if (texts.has(undefined) || others.includes(undefined)) return undefined;
  return others.some((text) => texts.has(text));
}

export function compareGenerally(comparison: Comparison, left: Sequence, right: Sequence): boolean {
  if (isAtomic(left) && isAtomic(right)) return comparePair(comparison, left, right);
  if (lengthOf(left) === 0 || lengthOf(right) === 0) return false;
  const as = atomized(left);
  const bs = atomized(right);
  const leftLength = lengthOf(as);
  const rightLength = lengthOf(bs);
  const isLarge = leftLength > 1 && rightLength > 1 && leftLength * rightLength > MOST_PAIRS;
  if (isLarge && comparison.relation === "eq" && comparison.collation === CODEPOINT) {
    const verdict = isItemArray(as) && isItemArray(bs) ? shareText(as as Atomic[], bs as Atomic[]) : undefined;
    if (verdict !== undefined) return verdict;
  }
  for (let i = 0; i < leftLength; i++) {
    for (let j = 0; j < rightLength; j++) {
      if (comparePair(comparison, itemAt(as, i) as Atomic, itemAt(bs, j) as Atomic)) return true;
    }
  }
  return false;
}

function isOneBoolean(value: Sequence): boolean {
  return lengthOf(value) === 1 && typeof firstOf(value) === "boolean";
}

/** A general comparison in XPath 1.0 compatibility mode. */
export function compareCompatibly(comparison: Comparison, left: Sequence, right: Sequence): boolean {
  const isOrdering = comparison.relation !== "eq" && comparison.relation !== "ne";
  if (isOneBoolean(left) || isOneBoolean(right))
    return compareValues(comparison, effectiveBoolean(left), effectiveBoolean(right));
  const bs = atomize(right);
  return atomize(left).some((a) =>
    bs.some((b) => {
      if (isOrdering || isNumeric(a) || isNumeric(b))
        return compareValues(comparison, double(toNumber(a)), double(toNumber(b)));
      if (primitiveTypeOf(a) === "string" || primitiveTypeOf(b) === "string")
        return compareValues(comparison, stringOf(a), stringOf(b));
      return comparePair(comparison, a, b);
    }),
  );
}

/** The text of a value that is one node or one string, which is what most general comparisons meet. */
function singleText(value: Sequence): string | undefined {
  if (typeof value === "string") return value;
  return value instanceof TreeNode ? value.value : undefined;
}

/** `left = right` or `left != right`, under the code point collation. */
export function compareForEquality(comparison: Comparison, left: Sequence, right: Sequence): boolean {
  const a = singleText(left);
  const b = a === undefined ? undefined : singleText(right);
  if (b === undefined) return compareGenerally(comparison, left, right);
  return (a === b) === (comparison.relation === "eq");
}
