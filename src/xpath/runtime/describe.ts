/** Values as text: their string values, and how messages speak of them. */
import { type Duration, formatDuration } from "../../datatypes/duration.ts";
import { PRIMITIVES, type Primitive, type PrimitiveName } from "../../datatypes/primitives.ts";
import { count, quote } from "../../diagnostics/wording.ts";
import { TreeNode } from "../../tree/node.ts";
import { NODE_KINDS } from "../types/sequence-types.ts";
import { ArrayItem } from "./arrays.ts";
import { isAtomic, TypedValue, typeOf } from "./atomic-values.ts";
import { fail } from "./errors.ts";
import { FunctionItem } from "./function-items.ts";
import { firstOf, type Item, lengthOf, type Sequence } from "./sequences.ts";

/** Between these sizes, a floating-point number is written without an exponent. */
const SMALLEST_PLAIN = 1e-6;
const LARGEST_PLAIN = 1e6;

export function floatingText(value: number, type: "float" | "double"): string {
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  const smallest = type === "float" ? Math.fround(SMALLEST_PLAIN) : SMALLEST_PLAIN;
  const isPlain = Math.abs(value) >= smallest && Math.abs(value) < LARGEST_PLAIN;
  if (isPlain && type === "double") return String(value);
  const canonical = PRIMITIVES[type].canonical(value);
  return isPlain ? String(Number(canonical)) : canonical;
}

/** The string value of an item, as `fn:string` gives it. */
export function stringOf(item: Item): string {
  if (typeof item === "string") return item;
  if (item instanceof TreeNode) return item.value;
  if (!isAtomic(item)) return fail("FOTY0014", `${describe(item)} has no string value`);
  if (!(item instanceof TypedValue)) return String(item);
  const { type, value, primitive } = item;
  if (typeof value === "number") return floatingText(value, primitive as "float" | "double");
  if (typeof value !== "object") return String(value);
  if (type === "yearMonthDuration") return formatDuration(value as Duration, "P0M");
  return (PRIMITIVES[primitive as PrimitiveName] as Primitive).canonical(value);
}

/** A value with its type, for a message. */
export function describe(value: Sequence): string {
  const item = firstOf(value);
  if (item === undefined) return "an empty sequence";
  if (lengthOf(value) > 1) return `a sequence of ${count(lengthOf(value), "item")}`;
  if (item instanceof TreeNode) return `the node ${NODE_KINDS[item.kind]}(${item.name?.qualified ?? ""})`;
  if (isAtomic(item)) return `the xs:${typeOf(item)} ${quote(stringOf(item))}`;
  if (item instanceof FunctionItem) return `a function of ${count(item.arity, "argument")}`;
  return item instanceof ArrayItem ? "an array" : "a map";
}
