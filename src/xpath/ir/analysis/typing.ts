/** The static type of an expression, worked out from those of its operands. */
import { TreeNode } from "../../../tree/node.ts";
import { NodeKind } from "../../../tree/tree.ts";
import { isAtomic, typeOf } from "../../runtime/atomic-values.ts";
import { type Item, isList, itemsOf, type Sequence } from "../../runtime/sequences.ts";
import { LIST_TYPES } from "../../types/atomic-types.ts";
import {
  ANY_ATOMIC,
  ANY_ITEM,
  ANYTHING,
  atomic,
  BOOLEAN,
  EMPTY_SEQUENCE,
  INTEGER,
  type ItemType,
  isAtomicType,
  many,
  NO_ITEM,
  nodeOfKind,
  one,
  optional,
  type SequenceType,
  STRING,
} from "../../types/sequence-types.ts";
import {
  commonItemType,
  concatenatedType,
  eitherType,
  isAtomicSubtype,
  isItemSubtype,
  repeatedType,
} from "../../types/subtypes.ts";
import { Dependency, type Expression, type Shape } from "../expression.ts";

const UNTYPED = atomic("untypedAtomic");

export function isNumericType({ item }: SequenceType): boolean {
  return isAtomicSubtype(item, "numeric");
}

/** Whether its items, once atomized, compare as strings. */
export function isTextualType({ item }: SequenceType): boolean {
  if (item.kind !== "atomic") return item.kind === "node";
  return isAtomicSubtype(item, "string") || item.name === "untypedAtomic" || item.name === "anyURI";
}

/** Whether its items, once atomized, are xs:untypedAtomic. */
export function isUntypedType({ item }: SequenceType): boolean {
  if (item.kind === "node") return item.node !== undefined && item.node < NodeKind.Comment;
  return isAtomicType(item, "untypedAtomic");
}

/** Whether a predicate may look at the position of its item, or be a number that stands for one. */
export function isPositional({ type: { item }, dependencies }: Expression): boolean {
  if (dependencies & (Dependency.Position | Dependency.Size)) return true;
  return item.kind === "item" || isAtomicType(item, "anyAtomicType") || isAtomicSubtype(item, "numeric");
}

function typeOfItem(item: Item): ItemType {
  if (item instanceof TreeNode) return nodeOfKind(item.kind);
  return isAtomic(item) ? atomic(typeOf(item)) : ANY_ITEM;
}

export function typeOfValue(value: Sequence): SequenceType {
  if (value === undefined) return EMPTY_SEQUENCE;
  if (typeof value === "string") return STRING;
  if (typeof value === "number") return INTEGER;
  if (!isList(value)) return one(typeOfItem(value));
  const items = itemsOf(value);
  const item = items.map(typeOfItem).reduce(commonItemType, NO_ITEM);
  return { item, allowsEmpty: items.length === 0, allowsMany: items.length > 1 };
}

function atomizedType(type: SequenceType): SequenceType {
  const { item } = type;
  if (item.kind === "atomic" || item.kind === "none") return type;
  if (item.kind !== "node") return many(ANY_ATOMIC);
  if (item.node === undefined) return { ...type, item: ANY_ATOMIC };
  return { ...type, item: isUntypedType(type) ? UNTYPED : atomic("string") };
}

/** The type of a value that has passed a check. */
function checkedType(given: SequenceType, required: SequenceType): SequenceType {
  return {
    item: isItemSubtype(given.item, required.item) ? given.item : required.item,
    allowsEmpty: given.allowsEmpty && required.allowsEmpty,
    allowsMany: given.allowsMany && required.allowsMany,
  };
}

function convertedType(given: SequenceType, required: SequenceType): SequenceType {
  if (required.item.kind === "function") return { ...checkedType(given, required), item: required.item };
  if (required.item.kind !== "atomic") return checkedType(given, required);
  const type = checkedType(atomizedType(given), required);
  return isUntypedType(given) && required.item.name === "numeric" ? { ...type, item: atomic("double") } : type;
}

function arithmeticType({ operator, operands: [left, right] }: Shape<"arithmetic">): SequenceType {
  const either = (name: string): boolean =>
    isAtomicSubtype(left.type.item, name) || isAtomicSubtype(right.type.item, name);
  const both = (name: string): boolean =>
    isAtomicSubtype(left.type.item, name) && isAtomicSubtype(right.type.item, name);
  let name = "anyAtomicType";
  if (operator === "idiv" || (both("integer") && operator !== "div")) name = "integer";
  else if (both("decimal")) name = "decimal";
  else if (both("numeric")) name = either("double") ? "double" : "numeric";
  return { item: atomic(name), allowsEmpty: left.type.allowsEmpty || right.type.allowsEmpty, allowsMany: false };
}

function stepType({ axis, test }: Shape<"step">): SequenceType {
  const isNamed = test.uri !== undefined && test.local !== undefined;
  const isSingle = axis === "self" || axis === "parent" || (axis === "attribute" && isNamed);
  const item = test.node === undefined && axis.endsWith("attribute") ? nodeOfKind(NodeKind.Attribute) : test;
  return { item, allowsEmpty: true, allowsMany: !isSingle };
}

function callType({ callee, operands }: Shape<"call">): SequenceType {
  const { selectsFrom } = callee.implementation;
  if (selectsFrom === undefined) return callee.result;
  const item = operands.slice(0, selectsFrom).reduce((all, { type }) => commonItemType(all, type.item), NO_ITEM);
  return { ...callee.result, item };
}

function dynamicCallType({ item }: SequenceType): SequenceType {
  return item.kind === "function" && item.signature !== undefined ? item.signature.result : ANYTHING;
}

export function typeOfShape(shape: Shape): SequenceType {
  switch (shape.kind) {
    case "literal":
      return typeOfValue(shape.value);
    case "context-item":
      return one(shape.itemType);
    case "context-item-if-any":
      return optional(ANY_ITEM);
    case "position":
    case "size":
      return INTEGER;
    case "variable":
    case "global":
      return shape.variable.type;
    case "let":
      return shape.operands[1].type;
    case "for":
    case "simple-map":
      return repeatedType(shape.operands[0].type, shape.operands[1].type);
    case "sequence":
      return shape.operands.reduce((all, { type }) => concatenatedType(all, type), EMPTY_SEQUENCE);
    case "choose": {
      const results = shape.operands.filter((_, i, { length }) => i % 2 === 1 || i === length - 1);
      return results.map(({ type }) => type).reduce(eitherType);
    }
    case "some":
    case "every":
    case "and":
    case "or":
    case "castable":
    case "instance-of":
      return BOOLEAN;
    case "root":
      return one(nodeOfKind(shape.isDocument ? NodeKind.Root : undefined));
    case "step":
      return stepType(shape);
    case "child-path":
      return many(shape.tests[shape.tests.length - 1]);
    case "document-order":
    case "cached":
      return shape.operands[0].type;
    case "filter":
    case "indexed-filter":
      return { ...shape.operands[0].type, allowsEmpty: true };
    case "subscript": {
      const [input, predicate] = shape.operands;
      const allowsMany = input.type.allowsMany && !isNumericType(predicate.type);
      return { item: input.type.item, allowsEmpty: true, allowsMany };
    }
    case "atomize":
      return atomizedType(shape.operands[0].type);
    case "convert":
      return convertedType(shape.operands[0].type, shape.required.type);
    case "check":
      return checkedType(shape.operands[0].type, shape.required.type);
    case "cast": {
      const listItem = LIST_TYPES.get(shape.target);
      const { allowsEmpty } = shape.operands[0].type;
      return { item: atomic(listItem ?? shape.target), allowsEmpty, allowsMany: listItem !== undefined };
    }
    case "arithmetic":
      return arithmeticType(shape);
    case "compare":
      return { ...BOOLEAN, allowsEmpty: shape.mode === "value" && shape.operands.some(({ type }) => type.allowsEmpty) };
    case "call":
      return callType(shape);
    case "user-call":
      return shape.callee.signature.result;
    case "dynamic-call":
      return dynamicCallType(shape.operands[0].type);
    case "function":
      return one({ kind: "function", signature: shape.signature });
    case "instruction":
      return shape.instruction.typeOf(shape.operands);
  }
}
