/** How sequence types relate to each other (XPath 3.1, 2.5.6). */
import { commonAncestor, derivesFrom } from "./atomic-types.ts";
import {
  ANY_ATOMIC,
  ANY_ITEM,
  INTEGER,
  type ItemType,
  type NodeType,
  nodeOfKind,
  one,
  type SequenceType,
  type Signature,
} from "./sequence-types.ts";

export function isSubsignature(a: Signature, b: Signature): boolean {
  return (
    a.parameters.length === b.parameters.length &&
    isSubtype(a.result, b.result) &&
    b.parameters.every((type, i) => isSubtype(type, a.parameters[i]))
  );
}

function isNodeSubtype(a: NodeType, b: NodeType): boolean {
  if (b.element !== undefined && !(a.element !== undefined && isNodeSubtype(a.element, b.element))) return false;
  if (b.annotation !== undefined && !(a.annotation !== undefined && derivesFrom(a.annotation, b.annotation)))
    return false;
  return (b.node ?? a.node) === a.node && (b.uri ?? a.uri) === a.uri && (b.local ?? a.local) === a.local;
}

/** Maps and arrays are functions of their keys. */
function signatureOf(type: ItemType): Signature | undefined {
  if (type.kind === "map") return { parameters: [one(ANY_ATOMIC)], result: { ...type.value, allowsEmpty: true } };
  if (type.kind === "array") return { parameters: [INTEGER], result: type.value };
  return type.kind === "function" ? type.signature : undefined;
}

export function isItemSubtype(a: ItemType, b: ItemType): boolean {
  if (a === b || b.kind === "item" || a.kind === "none") return true;
  if (a.kind === "atomic") return b.kind === "atomic" && derivesFrom(a.name, b.name);
  if (a.kind === "node") return b.kind === "node" && isNodeSubtype(a, b);
  if (a.kind === "map" && b.kind === "map") return derivesFrom(a.key, b.key) && isSubtype(a.value, b.value);
  if (a.kind === "array" && b.kind === "array") return isSubtype(a.value, b.value);
  if (b.kind !== "function" || a.kind === "item") return false;
  if (b.signature === undefined) return true;
  const signature = signatureOf(a);
  return signature !== undefined && isSubsignature(signature, b.signature);
}

export function isSubtype(a: SequenceType, b: SequenceType): boolean {
  return (b.allowsEmpty || !a.allowsEmpty) && (b.allowsMany || !a.allowsMany) && isItemSubtype(a.item, b.item);
}

/** Whether every item of the type is an atomic value of the type `name`. */
export function isAtomicSubtype(type: ItemType, name: string): boolean {
  return type.kind === "atomic" && derivesFrom(type.name, name);
}

/** An item type that includes both. */
export function commonItemType(a: ItemType, b: ItemType): ItemType {
  if (isItemSubtype(a, b)) return b;
  if (isItemSubtype(b, a)) return a;
  if (a.kind === "atomic" && b.kind === "atomic") return { kind: "atomic", name: commonAncestor(a.name, b.name) };
  if (a.kind === "node" && b.kind === "node") return nodeOfKind(a.node === b.node ? a.node : undefined);
  return ANY_ITEM;
}

/** The type of a value that is of one type or the other. */
export function eitherType(a: SequenceType, b: SequenceType): SequenceType {
  return {
    item: commonItemType(a.item, b.item),
    allowsEmpty: a.allowsEmpty || b.allowsEmpty,
    allowsMany: a.allowsMany || b.allowsMany,
  };
}

/** The type of one value followed by another. */
export function concatenatedType(a: SequenceType, b: SequenceType): SequenceType {
  return {
    item: commonItemType(a.item, b.item),
    allowsEmpty: a.allowsEmpty && b.allowsEmpty,
    allowsMany: a.allowsMany || b.allowsMany || (a.item.kind !== "none" && b.item.kind !== "none"),
  };
}

/** The type of what a loop gives, when its body is evaluated once for each item of its input. */
export function repeatedType(input: SequenceType, body: SequenceType): SequenceType {
  return {
    item: body.item,
    allowsEmpty: input.allowsEmpty || body.allowsEmpty,
    allowsMany: input.allowsMany || body.allowsMany,
  };
}
