/** Atomization, and the effective boolean value (XPath 3.1, 2.4.2 and 2.4.3). */
import { Decimal } from "../../datatypes/decimal.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import { ArrayItem } from "./arrays.ts";
import { type Atomic, isAtomic, isNumeric, numberIn, textOf, toDouble, untyped } from "./atomic-values.ts";
import { describe } from "./describe.ts";
import { fail } from "./errors.ts";
import { firstOf, IntegerRange, isList, itemsOf, lengthOf, type Sequence } from "./sequences.ts";

export function typedValue(node: TreeNode): Atomic {
  return node.kind >= NodeKind.Comment ? node.value : untyped(node.value);
}

/** Always makes a new array. */
export function atomize(value: Sequence, atoms: Atomic[] = []): Atomic[] {
  const items = itemsOf(value);
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (item instanceof TreeNode) atoms.push(typedValue(item));
    else if (isAtomic(item)) atoms.push(item);
    else if (item instanceof ArrayItem) for (const member of item.members) atomize(member, atoms);
    else fail("FOTY0013", `${describe(item)} has no atomic value`);
  }
  return atoms;
}

/** Like `atomize`, but it leaves one item unboxed and a range lazy. */
export function atomized(value: Sequence): Sequence {
  if (value === undefined || isAtomic(value) || value instanceof IntegerRange) return value;
  return value instanceof TreeNode ? typedValue(value) : atomize(value);
}

export function effectiveBoolean(value: Sequence): boolean {
  if (typeof value !== "object") return Boolean(value);
  const first = firstOf(value);
  if (first === undefined) return false;
  if (first instanceof TreeNode) return true;
  if (lengthOf(value) === 1 && isAtomic(first)) {
    const content = textOf(first) ?? numberIn(first) ?? first;
    if (typeof content !== "object") return Boolean(content);
    if (content instanceof Decimal) return content.sign !== 0;
  }
  return fail("FORG0006", `${describe(value)} is neither true nor false`);
}

/** What a value means as a predicate: the position that it selects, or else a verdict. */
export function predicateMeaning(value: Sequence): number | boolean {
  if (typeof value === "number" || typeof value === "boolean") return value;
  const item = isList(value) && value.length === 1 ? firstOf(value) : value;
  if (!isNumeric(item)) return effectiveBoolean(value);
  return item instanceof Decimal && item.scale > 0 ? false : toDouble(item as Atomic);
}

export function predicateHolds(value: Sequence, position: number): boolean {
  const meaning = predicateMeaning(value);
  return meaning === true || meaning === position;
}
