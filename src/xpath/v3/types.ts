/** Sequence types: matching (2.5.5), subtypes (2.5.6) and the function conversion rules (3.1.5.2). */
import { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import { cast, describe } from "./casts.ts";
import { sameKey } from "./compare.ts";
import {
  ArrayItem,
  type Atomic,
  atomize,
  type Callable,
  EMPTY,
  FunctionItem,
  fail,
  family,
  type Item,
  type Items,
  isAtomic,
  isCallable,
  isUntyped,
  itemsOf,
  lineageOf,
  MapItem,
  numberIn,
  type Sequence,
  typeOf,
} from "./items.ts";

export interface NodeType {
  readonly kind: "node";
  readonly node?: NodeKind | undefined;
  readonly uri?: string | undefined;
  readonly local?: string | undefined;
  /** For `document-node(element(…))`. */
  readonly element?: NodeType | undefined;
  /** Whether it asks for a type annotation that only a validated node has. */
  readonly isAnnotated?: boolean | undefined;
}

export type ItemType =
  | NodeType
  | { readonly kind: "item" | "none" }
  | { readonly kind: "atomic"; readonly name: string }
  | { readonly kind: "function"; readonly signature: Signature | undefined }
  | { readonly kind: "map"; readonly key: string; readonly value: SequenceType }
  | { readonly kind: "array"; readonly value: SequenceType };

export interface SequenceType {
  readonly item: ItemType;
  readonly allowsEmpty: boolean;
  readonly allowsMany: boolean;
  /** As written, for messages. */
  readonly text: string;
}

export interface Signature {
  readonly parameters: readonly SequenceType[];
  readonly result: SequenceType;
}

export const ANYTHING: SequenceType = { item: { kind: "item" }, allowsEmpty: true, allowsMany: true, text: "item()*" };

export function one(item: ItemType, text = ""): SequenceType {
  return { item, allowsEmpty: false, allowsMany: false, text };
}

export function atomicType(name: string): SequenceType {
  return one({ kind: "atomic", name }, `xs:${name}`);
}

function derivesFrom(type: string, ancestor: string): boolean {
  if (type === ancestor || ancestor === "anyAtomicType" || type === "error") return true;
  if (ancestor === "numeric") return ["decimal", "double", "float"].some((member) => derivesFrom(type, member));
  return lineageOf(type).includes(ancestor);
}

function isNodeOf(node: TreeNode, type: NodeType): boolean {
  if (type.isAnnotated || (type.node !== undefined && node.kind !== type.node)) return false;
  if (type.local !== undefined && node.name?.local !== type.local) return false;
  if (type.uri !== undefined && node.name?.uri !== type.uri) return false;
  if (type.element === undefined) return true;
  const { tree } = node;
  const content: TreeNode[] = [];
  for (let at = 1; at < tree.size; at = tree.ends[at])
    if (tree.kind(at) < NodeKind.Comment) content.push(new TreeNode(tree, at));
  return content.length === 1 && isNodeOf(content[0], type.element);
}

function isItemOf(item: Item, type: ItemType): boolean {
  switch (type.kind) {
    case "item":
    case "none":
      return type.kind === "item";
    case "atomic":
      return isAtomic(item) && derivesFrom(typeOf(item), type.name);
    case "node":
      return item instanceof TreeNode && isNodeOf(item, type);
    case "array":
      return (
        item instanceof ArrayItem &&
        (type.value === ANYTHING || item.members.every((member) => matches(member, type.value)))
      );
    case "map":
      if (!(item instanceof MapItem) || type.value === ANYTHING) return item instanceof MapItem;
      return [...item.entries.values()].every(
        ([key, value]) => derivesFrom(typeOf(key), type.key) && matches(value, type.value),
      );
    case "function": {
      const { signature } = type;
      if (!isCallable(item) || signature === undefined) return isCallable(item);
      if (item instanceof FunctionItem) return isSubsignature(item.signature, signature);
      const results =
        item instanceof ArrayItem ? item.members : [EMPTY, ...Array.from(item.entries.values(), ([, value]) => value)];
      return (
        isSubsignature({ ...asFunction(item).signature, result: signature.result }, signature) &&
        results.every((result) => matches(result, signature.result))
      );
    }
  }
}

export function matches(value: Sequence, type: SequenceType): boolean {
  const items = itemsOf(value);
  if (items.length === 0 ? !type.allowsEmpty : items.length > 1 && !type.allowsMany) return false;
  return type.item.kind === "item" || items.every((item) => isItemOf(item, type.item));
}

function isSubsignature(a: Signature, b: Signature): boolean {
  return (
    a.parameters.length === b.parameters.length &&
    isSubtype(a.result, b.result) &&
    b.parameters.every((type, i) => isSubtype(type, a.parameters[i]))
  );
}

function isItemSubtype(a: ItemType, b: ItemType): boolean {
  if (b.kind === "item" || a.kind === "none") return true;
  if (a.kind === "atomic") return b.kind === "atomic" && derivesFrom(a.name, b.name);
  if (a.kind === "node") {
    if (b.kind !== "node" || (b.isAnnotated && !a.isAnnotated)) return false;
    if (b.element !== undefined && !(a.element && isItemSubtype(a.element, b.element))) return false;
    return (["node", "uri", "local"] as const).every((part) => b[part] === undefined || a[part] === b[part]);
  }
  if (a.kind === "map" && b.kind === "map") return derivesFrom(a.key, b.key) && isSubtype(a.value, b.value);
  if (a.kind === "array" && b.kind === "array") return isSubtype(a.value, b.value);
  if (b.kind !== "function" || a.kind === "item") return false;
  if (b.signature === undefined) return true;
  if (a.kind === "map")
    return isSubsignature(
      { parameters: [atomicType("anyAtomicType")], result: { ...a.value, allowsEmpty: true } },
      b.signature,
    );
  if (a.kind === "array") return isSubsignature({ parameters: [atomicType("integer")], result: a.value }, b.signature);
  return a.kind === "function" && a.signature !== undefined && isSubsignature(a.signature, b.signature);
}

function isSubtype(a: SequenceType, b: SequenceType): boolean {
  return (b.allowsEmpty || !a.allowsEmpty) && (b.allowsMany || !a.allowsMany) && isItemSubtype(a.item, b.item);
}

export function memberAt({ members }: ArrayItem, position: bigint): Sequence {
  return (
    members[Number(position) - 1] ?? fail("FOAY0001", `an array of size ${members.length} has no member ${position}`)
  );
}

/** Maps and arrays are functions of their keys. */
export function asFunction(item: Callable): FunctionItem {
  if (item instanceof FunctionItem) return item;
  const keyType = atomicType(item instanceof MapItem ? "anyAtomicType" : "integer");
  return new FunctionItem({ parameters: [keyType], result: ANYTHING }, (given) => {
    const key = coerce(keyType, "the key", given)[0] as Atomic;
    return item instanceof MapItem
      ? (item.entries.get(sameKey(key))?.[1] ?? EMPTY)
      : memberAt(item, numberIn(key) as bigint);
  });
}

/** A function that converts its arguments and its result. */
export function typedFunction(
  signature: Signature,
  body: FunctionItem["invoke"],
  name?: FunctionItem["name"],
): FunctionItem {
  const { parameters, result } = signature;
  const invoke = (...args: Sequence[]): Sequence =>
    coerce(
      result,
      "the function's result",
      body(...args.map((value, i) => coerce(parameters[i], `argument ${i + 1}`, value))),
    );
  return new FunctionItem(signature, invoke, name);
}

function promote(atom: Atomic, type: string): Atomic {
  if (isUntyped(atom)) {
    if (type === "QName" || type === "NOTATION")
      fail("XPTY0117", `${describe(atom)} cannot be converted to xs:${type}`);
    return type === "anyAtomicType" ? atom : cast(atom, type);
  }
  const isPromoted =
    type === "string"
      ? family(atom) === "anyURI"
      : (type === "double" || (type === "float" && typeof atom !== "number")) && numberIn(atom) !== undefined;
  return isPromoted ? cast(atom, type) : atom;
}

/** `what` names the value in the error if it cannot be converted. */
export function coerce(type: SequenceType, what: string, value: Sequence): Items {
  const { item: wanted } = type;
  const items = wanted.kind === "atomic" ? atomize(value).map((atom) => promote(atom, wanted.name)) : itemsOf(value);
  const signature = wanted.kind === "function" ? wanted.signature : undefined;
  const refuse = (): never => fail("XPTY0004", `${what} must be ${type.text}, and is ${describe(items)}`);
  if (signature === undefined) return matches(items, type) ? items : refuse();
  if (!matches(items, { ...type, item: { kind: "function", signature: undefined } })) refuse();
  return items.map((item) => {
    const given = asFunction(item as Callable);
    return given.signature.parameters.length === signature.parameters.length
      ? typedFunction(signature, given.invoke, given.name)
      : refuse();
  });
}
