/** The values of XPath 3.1, to and from JavaScript. */
import type { DomNode } from "../normalize/dom/nodes.ts";
import { TreeNode } from "../tree/node.ts";
import { toPrimitive } from "../xpath/compile.ts";
import { ArrayItem } from "../xpath/runtime/arrays.ts";
import { type Atomic, double, integer, numberIn } from "../xpath/runtime/atomic-values.ts";
import { MapItem, mapOf } from "../xpath/runtime/maps.ts";
import { type Item, type Items, itemsOf, type Sequence } from "../xpath/runtime/sequences.ts";
import { guard } from "./callbacks.ts";
import { isRecord, tagOf, wrongValue } from "./check-options.ts";
import { ownNode } from "./given-nodes.ts";
import type { FindNode } from "./values.ts";
import { XmlNode } from "./xml-node.ts";

/** Every numeric type is a number, but for an integer that no number holds exactly. Other atomic types are text. */
export type XPathAtomic = string | number | bigint | boolean;

/**
 * An item of a sequence. Inside a map or an array, the empty sequence is null, one item is itself, and several are an
 * array. A function is its name.
 */
export type XPathItem = XPathAtomic | XmlNode | Map<XPathAtomic, XPathItem | null> | (XPathItem | null)[];

/**
 * What XPath 3.1 takes. A bigint is an xs:integer, a number an xs:double, and null the empty sequence. A `Map` or a
 * plain object is a map. The outermost array is a sequence, and any other is an array.
 */
export type XPath31Argument =
  | XPathAtomic
  | XmlNode
  | DomNode
  | null
  | readonly XPath31Argument[]
  | ReadonlyMap<XPathAtomic, XPath31Argument>
  | { readonly [key: string]: XPath31Argument };

/** An argument is an array of items, but for one atomic value or one map, which comes on its own. */
// biome-ignore lint/suspicious/noExplicitAny: a function may declare whichever of the types it expects
export type XPath31Function = (...args: any[]) => XPath31Argument;

/** Functions by namespace and then by local name. What one throws reaches the caller unchanged. */
export type XPath31Functions = Readonly<Record<string, Readonly<Record<string, XPath31Function>>>>;

function fromAtomic(item: Item): XPathAtomic {
  const number = typeof item === "number" ? item : numberIn(item);
  return typeof number === "bigint" ? integer(number) : toPrimitive(item);
}

function fromMember(member: Sequence): XPathItem | null {
  const items = fromItems(itemsOf(member));
  return items.length > 1 ? items : (items[0] ?? null);
}

function fromItem(item: Item): XPathItem {
  if (item instanceof TreeNode) return XmlNode.of(item.tree, item.index);
  if (item instanceof ArrayItem) return item.members.map(fromMember);
  if (!(item instanceof MapItem)) return fromAtomic(item);
  return new Map(item.entries().map(({ key, value }) => [fromAtomic(key), fromMember(value)]));
}

/** @internal */
export function fromItems(items: Items): XPathItem[] {
  return items.map(fromItem);
}

function asAtomic(value: unknown): Atomic | undefined {
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "number") return double(value);
  return typeof value === "bigint" ? integer(value) : undefined;
}

/** @internal `what` names the value, in case it is of no type that XPath has. */
export function toSequence(given: unknown, what: string, findNode: FindNode): Items {
  const around = new Set<unknown>();

  function toKey(key: unknown): Atomic {
    // XPath compares keys by value, and an integer key can also be used where an integer is needed.
    const atomic = Number.isSafeInteger(key) ? (key as number) : asAtomic(key);
    if (atomic === undefined) throw wrongValue(`a key in ${what}`, "a string, a number, a bigint or a boolean", key);
    return atomic;
  }

  function toContainer(value: unknown): Item {
    if (Array.isArray(value)) return new ArrayItem(Array.from(value, toItem));
    if (tagOf(value) === "Map")
      return mapOf(Array.from(value as Map<unknown, unknown>, ([key, member]) => [toKey(key), toItem(member)]));
    if (isRecord(value)) return mapOf(Object.entries(value).map(([key, member]) => [key, toItem(member)]));
    throw wrongValue(what, "made of strings, numbers, bigints, booleans, nodes, arrays, maps and null", value);
  }

  function toItem(value: unknown): Item | undefined {
    if (value === null || (value === undefined && around.size > 0)) return undefined;
    const item = asAtomic(value) ?? findNode(value);
    if (item !== undefined) return item;
    if (around.has(value)) throw new TypeError(`${what} contains itself`);
    around.add(value);
    const container = toContainer(value);
    around.delete(value);
    return container;
  }

  return (Array.isArray(given) ? Array.from(given) : [given]).map(toItem).filter((item) => item !== undefined);
}

function toArgument(items: Items): unknown {
  const values = fromItems(items);
  const [first] = values;
  return values.length === 1 && !(first instanceof XmlNode) && !Array.isArray(first) ? first : values;
}

/** @internal */
export function takingItems(name: string, implementation: XPath31Function): (...args: Items[]) => Sequence {
  return guard((...args) => toSequence(implementation(...args.map(toArgument)), `the result of ${name}()`, ownNode));
}
