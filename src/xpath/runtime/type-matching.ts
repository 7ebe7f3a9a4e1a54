/** Whether a value is of a sequence type (XPath 3.1, 2.5.5). */
import { TreeNode } from "../../tree/node.ts";
import { NodeKind, type Tree } from "../../tree/tree.ts";
import { derivesFrom } from "../types/atomic-types.ts";
import {
  ANY_ATOMIC,
  INTEGER,
  type ItemType,
  isAnything,
  type NodeType,
  one,
  type SequenceType,
  type Signature,
} from "../types/sequence-types.ts";
import { isItemSubtype, isSubsignature } from "../types/subtypes.ts";
import { ArrayItem } from "./arrays.ts";
import { isAtomic, typeOf } from "./atomic-values.ts";
import { CheckedType } from "./checked-type.ts";
import { FunctionItem } from "./function-items.ts";
import { type MapEntry, MapItem } from "./maps.ts";
import { IntegerRange, type Item, isList, itemsOf, type Sequence } from "./sequences.ts";

/** Whether a node has this built-in type, or one that is derived from it. */
function hasAnnotation(tree: Tree, index: number, builtIn: string): boolean {
  let type = tree.annotations?.[index]?.simpleType;
  if (builtIn === "untyped") return tree.annotations === undefined && tree.kind(index) === NodeKind.Element;
  if (type === undefined && tree.kind(index) === NodeKind.Attribute) return derivesFrom("untypedAtomic", builtIn);
  while (type !== undefined && type.builtIn !== builtIn) type = type.base;
  return type !== undefined;
}

export function isNodeOfType(tree: Tree, index: number, type: NodeType): boolean {
  if (type.node !== undefined && tree.kind(index) !== type.node) return false;
  if (type.annotation !== undefined && !hasAnnotation(tree, index, type.annotation)) return false;
  if (type.local !== undefined && tree.name(index)?.local !== type.local) return false;
  if (type.uri !== undefined && tree.name(index)?.uri !== type.uri) return false;
  if (type.element === undefined) return true;
  const content: number[] = [];
  for (let at = 1; at < tree.size; at = tree.ends[at]) if (tree.kind(at) < NodeKind.Comment) content.push(at);
  return content.length === 1 && isNodeOfType(tree, content[0], type.element);
}

/** Checks the parts of a map or an array, but for those that an earlier check has covered. */
function arePartsOfType<Part>(
  container: { checked: CheckedType<Part> | undefined },
  type: ItemType,
  allParts: () => readonly Part[],
  isOfType: (part: Part) => boolean,
): boolean {
  const { checked } = container;
  const isCovered = checked !== undefined && isItemSubtype(checked.type, type);
  if (isCovered && checked.added.length === 0) return true;
  if (!(isCovered && checked.added.every(isOfType)) && !allParts().every(isOfType)) return false;
  container.checked = new CheckedType(type);
  return true;
}

function isFunctionOfType(item: Item, signature: Signature | undefined): boolean {
  if (item instanceof FunctionItem) return signature === undefined || isSubsignature(item.signature, signature);
  if (!(item instanceof MapItem || item instanceof ArrayItem)) return false;
  if (signature === undefined) return true;
  const { result } = signature;
  const key = item instanceof MapItem ? one(ANY_ATOMIC) : INTEGER;
  const results = item instanceof MapItem ? [undefined, ...item.entries().map(({ value }) => value)] : item.members;
  return isSubsignature({ parameters: [key], result }, signature) && results.every((value) => isOfType(value, result));
}

export function isItemOfType(item: Item, type: ItemType): boolean {
  switch (type.kind) {
    case "item":
      return true;
    case "none":
      return false;
    case "atomic":
      return isAtomic(item) && derivesFrom(typeOf(item), type.name);
    case "node":
      return item instanceof TreeNode && isNodeOfType(item.tree, item.index, type);
    case "array": {
      if (!(item instanceof ArrayItem)) return false;
      const isMemberOfType = (member: Sequence): boolean => isOfType(member, type.value);
      return isAnything(type.value) || arePartsOfType(item, type, () => item.members, isMemberOfType);
    }
    case "map": {
      if (!(item instanceof MapItem)) return false;
      if (type.key === "anyAtomicType" && isAnything(type.value)) return true;
      const isEntryOfType = ({ key, value }: MapEntry): boolean =>
        derivesFrom(typeOf(key), type.key) && isOfType(value, type.value);
      return arePartsOfType(item, type, () => item.entries(), isEntryOfType);
    }
    case "function":
      return isFunctionOfType(item, type.signature);
  }
}

export function isOfType(value: Sequence, type: SequenceType): boolean {
  if (!isList(value)) return value === undefined ? type.allowsEmpty : isItemOfType(value, type.item);
  if (value.length === 0) return type.allowsEmpty;
  if (value.length > 1 && !type.allowsMany) return false;
  if (type.item.kind === "item") return true;
  if (value instanceof IntegerRange) return isItemOfType(value.at(0), type.item);
  const items = itemsOf(value);
  for (let i = 0; i < items.length; i++) if (!isItemOfType(items[i], type.item)) return false;
  return true;
}
