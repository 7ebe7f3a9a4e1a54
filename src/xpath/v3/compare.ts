/** Value and general comparisons (3.7), and the other kinds of equality. The implicit timezone is UTC. */
import { type DateTime, instantOf } from "../../datatypes/date-time.ts";
import type { Duration } from "../../datatypes/duration.ts";
import type { Prefixes, QName } from "../../datatypes/primitives.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import { atomOf, cast, describe } from "./casts.ts";
import { CODEPOINT, type Collation } from "./collations.ts";
import {
  ArrayItem,
  type Atomic,
  atomize,
  EMPTY,
  exactly,
  FunctionItem,
  fail,
  family,
  type Item,
  isAtomic,
  isList,
  isNotANumber,
  isUntyped,
  itemsOf,
  MapItem,
  numberIn,
  type Sequence,
  Typed,
  textOf,
  toDecimal,
  toDouble,
  typeOf,
} from "./items.ts";

function orderOf<T>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : a === b ? 0 : Number.NaN;
}

function compareStructures(a: Typed, b: Typed, needsOrder: boolean): number | undefined {
  if (a.value instanceof Buffer) return a.value.compare(b.value as Buffer);
  if (a.family === "QName") {
    const [x, y] = [a.value as QName, b.value as QName];
    return needsOrder ? undefined : Number(x.uri !== y.uri || x.local !== y.local);
  }
  if (a.family === "duration") {
    const [x, y] = [a.value as Duration, b.value as Duration];
    if (needsOrder && (a.type !== b.type || a.type === "duration")) return undefined;
    return orderOf(x.months, y.months) || x.seconds.compare(y.seconds);
  }
  return needsOrder && a.family.startsWith("g")
    ? undefined
    : instantOf(a.value as DateTime).compare(instantOf(b.value as DateTime));
}

/** NaN if either is, and undefined if their types cannot be compared. */
export function tryCompare(a: Atomic, b: Atomic, needsOrder: boolean, collation = CODEPOINT): number | undefined {
  const text = textOf(a);
  if (text !== undefined) {
    const other = textOf(b);
    if (other === undefined) return undefined;
    return text === other ? 0 : !needsOrder && collation === CODEPOINT ? 1 : collation.compare(text, other);
  }
  const x = numberIn(a);
  const y = numberIn(b);
  if (x !== undefined && y !== undefined) {
    if (typeof a === "number" || typeof b === "number") return orderOf(toDouble(x), toDouble(y));
    if (typeof x === "number" || typeof y === "number")
      return orderOf(Math.fround(toDouble(x)), Math.fround(toDouble(y)));
    return typeof x === "bigint" && typeof y === "bigint" ? orderOf(x, y) : toDecimal(x).compare(toDecimal(y));
  }
  if (family(a) !== family(b)) return undefined;
  return a instanceof Typed ? compareStructures(a, b as Typed, needsOrder) : orderOf(a, b);
}

export function compare(a: Atomic, b: Atomic, needsOrder: boolean, collation?: Collation, rule = "XPTY0004"): number {
  return (
    tryCompare(a, b, needsOrder, collation) ??
    fail(rule, `${describe(a)} cannot be ${needsOrder ? "ordered against" : "compared with"} ${describe(b)}`)
  );
}

export type Relation = (a: Atomic, b: Atomic) => boolean;

export const RELATIONS: Readonly<Record<string, Relation>> = {
  eq: (a, b) => compare(a, b, false) === 0,
  ne: (a, b) => compare(a, b, false) !== 0,
  lt: (a, b) => compare(a, b, true) < 0,
  le: (a, b) => compare(a, b, true) <= 0,
  gt: (a, b) => compare(a, b, true) > 0,
  ge: (a, b) => compare(a, b, true) >= 0,
};

export function compareValues(relation: Relation, left: Sequence, right: Sequence): Sequence {
  const a = atomOf(left);
  const b = atomOf(right);
  return a === undefined || b === undefined ? EMPTY : relation(a, b);
}

function suitedTo(value: Atomic, other: Atomic, prefixes: Prefixes): Atomic {
  if (!isUntyped(value) || textOf(other) !== undefined) return value;
  return cast(value, numberIn(other) === undefined ? typeOf(other) : "double", prefixes);
}

/** Past this many pairs, strings are compared through a set. */
const MOST_PAIRS = 256;

export function compareGenerally(relation: Relation, prefixes: Prefixes, left: Sequence, right: Sequence): boolean {
  if (isList(left) && left.length === 0) return false;
  const as = atomize(left);
  const bs = atomize(right);
  if (relation === RELATIONS.eq && as.length > 1 && as.length * bs.length > MOST_PAIRS) {
    const [texts, others] = [new Set(as.map(textOf)), bs.map(textOf)];
    if (!texts.has(undefined) && !others.includes(undefined)) return others.some((text) => texts.has(text));
  }
  for (let i = 0; i < as.length; i++) {
    for (let j = 0; j < bs.length; j++) {
      if (relation(suitedTo(as[i], bs[j], prefixes), suitedTo(bs[j], as[i], prefixes))) return true;
    }
  }
  return false;
}

/** A string that equal values share. Numbers that `round` makes equal share one too. */
export function roughKey(value: Atomic, round: (number: number) => number = Number): string {
  const text = textOf(value);
  if (text !== undefined) return `"${text}`;
  const number = numberIn(value);
  if (number !== undefined) return String(round(toDouble(number)));
  if (!(value instanceof Typed)) return String(value);
  const content = value.value as Buffer | QName | Duration | DateTime;
  if ("kind" in content) return `${content.kind} ${instantOf(content)}`;
  if ("months" in content) return `P${content.months} ${content.seconds}`;
  return "uri" in content ? `{${content.uri}}${content.local}` : `${value.family} ${content.toString("hex")}`;
}

/** A string that two values share exactly when they are the same key of a map (op:same-key). */
export function sameKey(value: Atomic): string {
  const number = numberIn(value);
  if (typeof number === "number") return String(Number.isFinite(number) ? exactly(number) : number);
  if (number !== undefined) return String(number);
  const isZoned = value instanceof Typed && (value.value as DateTime).timezone !== undefined;
  return isZoned ? `${roughKey(value)}Z` : roughKey(value);
}

export function isSameValue(a: Atomic, b: Atomic, collation: Collation): boolean {
  return tryCompare(a, b, false, collation) === 0 || (isNotANumber(a) && isNotANumber(b));
}

/** The nodes of a subtree that count for equality, with each element's attributes in one order. */
function significantNodes({ tree, index }: TreeNode): { code: number; depth: number; text: string }[] {
  const nodes = [];
  const depths = new Map([[tree.parents[index], 0]]);
  for (let at = index; at < tree.ends[index]; ) {
    const kind = tree.kind(at);
    const depth = (depths.get(tree.parents[at]) as number) + 1;
    if (at === index || kind < NodeKind.Comment)
      nodes.push({ code: tree.codes[at], depth, text: kind > NodeKind.Element ? tree.stringValue(at) : "" });
    depths.set(at, depth);
    const attributes = [];
    const content = tree.contentStart(at);
    for (at++; at < content; at++) attributes.push({ code: tree.codes[at], depth, text: tree.stringValue(at) });
    for (const attribute of attributes.sort((a, b) => a.code - b.code)) nodes.push(attribute);
  }
  return nodes;
}

function isDeepEqualItem(a: Item, b: Item, collation: Collation): boolean {
  if (a instanceof FunctionItem || b instanceof FunctionItem) return fail("FOTY0015", "functions cannot be compared");
  if (isAtomic(a)) return isAtomic(b) && isSameValue(a, b, collation);
  if (a instanceof ArrayItem)
    return (
      b instanceof ArrayItem &&
      a.members.length === b.members.length &&
      a.members.every((member, i) => isDeepEqual(member, b.members[i], collation))
    );
  if (a instanceof MapItem) {
    if (!(b instanceof MapItem) || a.entries.size !== b.entries.size) return false;
    return [...a.entries].every(([key, [, value]]) => {
      const other = b.entries.get(key);
      return other !== undefined && isDeepEqual(value, other[1], collation);
    });
  }
  if (!(b instanceof TreeNode)) return false;
  const [xs, ys] = [significantNodes(a), significantNodes(b)];
  return (
    xs.length === ys.length &&
    xs.every(
      ({ code, depth, text }, i) =>
        code === ys[i].code && depth === ys[i].depth && collation.compare(text, ys[i].text) === 0,
    )
  );
}

export function isDeepEqual(a: Sequence, b: Sequence, collation: Collation): boolean {
  const [xs, ys] = [itemsOf(a), itemsOf(b)];
  return xs.length === ys.length && xs.every((item, i) => isDeepEqualItem(item, ys[i], collation));
}
