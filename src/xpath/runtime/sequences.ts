/**
 * Sequences. The empty one may be undefined, and one item may stand for itself. A longer one is an array, or a view
 * whose items are not stored. Nothing changes a sequence once it is made.
 */
import type { TreeNode } from "../../tree/node.ts";
import type { ArrayItem } from "./arrays.ts";
import { type Atomic, type Integer, integer } from "./atomic-values.ts";
import type { FunctionItem } from "./function-items.ts";
import type { MapItem } from "./maps.ts";

export type Item = Atomic | TreeNode | FunctionItem | MapItem | ArrayItem;
export type Items = readonly Item[];
export type Sequence = undefined | Item | Items | LazySequence;

export const NO_ITEMS: readonly never[] = [];

export const isItemArray = Array.isArray as (value: unknown) => value is Items;

export abstract class LazySequence {
  private stored: Items | undefined = undefined;

  constructor(readonly length: number) {}

  /** The index must be in range. */
  abstract at(index: number): Item;
  abstract slice(start: number, end: number): LazySequence;
  protected abstract store(): Items;

  get items(): Items {
    this.stored ??= this.store();
    return this.stored;
  }
}

/** What refuses to store too many items. */
export interface LengthLimit {
  checkLength(length: number): void;
}

export class IntegerRange extends LazySequence {
  constructor(
    private readonly first: Integer,
    length: number,
    private readonly limit: LengthLimit,
  ) {
    super(length);
  }

  at(index: number): Integer {
    const { first } = this;
    if (typeof first === "number" && Number.isSafeInteger(first + index)) return first + index;
    return integer(BigInt(first) + BigInt(index));
  }

  slice(start: number, end: number): LazySequence {
    return new IntegerRange(this.at(start), end - start, this.limit);
  }

  protected store(): Items {
    this.limit.checkLength(this.length);
    const items: Item[] = [];
    for (let i = 0; i < this.length; i++) items.push(this.at(i));
    return items;
  }
}

/** A part of an array, which lets a function recurse over `tail()` in linear time. */
class Slice extends LazySequence {
  constructor(
    private readonly whole: Items,
    private readonly start: number,
    length: number,
  ) {
    super(length);
  }

  at(index: number): Item {
    return this.whole[this.start + index];
  }

  slice(start: number, end: number): LazySequence {
    return new Slice(this.whole, this.start + start, end - start);
  }

  protected store(): Items {
    return this.whole.slice(this.start, this.start + this.length);
  }
}

/** Up to this length, a copy is cheaper than a view. */
const LONGEST_COPIED = 16;

/** Whether the sequence is in a form other than a lone item or undefined. */
export function isList(value: Sequence): value is Items | LazySequence {
  return typeof value === "object" && (isItemArray(value) || value instanceof LazySequence);
}

export function lengthOf(value: Sequence): number {
  if (isList(value)) return value.length;
  return value === undefined ? 0 : 1;
}

/** Undefined if there is no item at this index, which counts from 0. */
export function itemAt(value: Sequence, index: number): Item | undefined {
  if (isItemArray(value)) return value[index];
  if (value instanceof LazySequence) return index >= 0 && index < value.length ? value.at(index) : undefined;
  return index === 0 ? value : undefined;
}

export function firstOf(value: Sequence): Item | undefined {
  return isList(value) ? itemAt(value, 0) : value;
}

export function itemsOf(value: Sequence): Items {
  if (isItemArray(value)) return value;
  if (value instanceof LazySequence) return value.items;
  return value === undefined ? NO_ITEMS : [value];
}

/** The items from index `from` up to `to`. Either may be out of range. */
export function sliceOf(value: Sequence, from: number, to: number): Sequence {
  const length = lengthOf(value);
  const start = Math.max(from, 0);
  const end = Math.min(to, length);
  if (!(start < end)) return undefined;
  if (end - start === length) return value;
  if (value instanceof LazySequence) return value.slice(start, end);
  const items = value as Items;
  return end - start <= LONGEST_COPIED ? items.slice(start, end) : new Slice(items, start, end - start);
}

/** Adds a sequence to an array that is still being made. */
export function append(limit: LengthLimit, items: Item[], value: Sequence): void {
  if (isList(value)) {
    limit.checkLength(items.length + value.length);
    const added = isItemArray(value) ? value : value.items;
    for (let i = 0; i < added.length; i++) items.push(added[i]);
  } else if (value !== undefined) {
    limit.checkLength(items.push(value));
  }
}

export function concatenate(limit: LengthLimit, values: readonly Sequence[]): Items {
  const items: Item[] = [];
  for (const value of values) append(limit, items, value);
  return items;
}
