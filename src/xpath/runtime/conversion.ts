/** The function conversion rules (XPath 3.1, 3.1.5.2), and the plain type checks that share their errors. */
import { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import {
  ANY_ATOMIC,
  ANY_FUNCTION,
  ANYTHING,
  formatType,
  INTEGER,
  one,
  type SequenceType,
  type Signature,
} from "../types/sequence-types.ts";
import { isSubtype } from "../types/subtypes.ts";
import type { ArrayItem } from "./arrays.ts";
import { type Atomic, isDouble, isNumeric, isUntyped, primitiveTypeOf, textOf, toDouble } from "./atomic-values.ts";
import { atomize, atomized } from "./atomization.ts";
import { cast, textToDouble } from "./casts.ts";
import { describe } from "./describe.ts";
import { DynamicError, fail } from "./errors.ts";
import { AdaptedFunction, FunctionItem, NativeFunction } from "./function-items.ts";
import { MapItem } from "./maps.ts";
import { firstOf, type Item, isItemArray, isList, itemsOf, lengthOf, type Sequence } from "./sequences.ts";
import { isItemOfType, isOfType } from "./type-matching.ts";

/** A type that a value must have, and what to say if it does not. */
export interface RequiredType {
  readonly type: SequenceType;
  /** Names the value, as in "argument 2 of substring()". */
  readonly role: string;
  readonly rule: string;
}

export function requiredType(type: SequenceType, role: string, rule = "XPTY0004"): RequiredType {
  return { type, role, rule };
}

function refuse(value: Sequence, { type, role, rule }: RequiredType): never {
  const items = type.allowsMany && lengthOf(value) > 1 ? itemsOf(value) : [];
  const stray = items.find((item) => !isItemOfType(item, type.item));
  const found = stray === undefined ? `is ${describe(value)}` : `holds ${describe(stray)}`;
  return fail(rule, `${role} must be ${formatType(type)}, and ${found}`);
}

/** Checks a value without converting it. If the type allows one item at most, the result is not a list. */
export function checkType(value: Sequence, required: RequiredType): Sequence {
  if (!isOfType(value, required.type)) refuse(value, required);
  return required.type.allowsMany ? value : firstOf(value);
}

/** Maps and arrays are functions of their keys. */
export function asFunction(item: FunctionItem | MapItem | ArrayItem): FunctionItem {
  if (item instanceof FunctionItem) return item;
  const key = requiredType(item instanceof MapItem ? one(ANY_ATOMIC) : INTEGER, "the key");
  return new NativeFunction({ parameters: [key.type], result: ANYTHING }, (given) => {
    const converted = convert(given, key) as Atomic;
    return item instanceof MapItem ? item.get(converted) : item.get(toDouble(converted));
  });
}

/** Function coercion: the function's arguments and its result are converted at each call. */
function coerceFunction(item: Item, signature: Signature, required: RequiredType): FunctionItem {
  const given = asFunction(item as FunctionItem);
  if (given.arity !== signature.parameters.length) refuse(item, required);
  const isSame = (a: SequenceType, b: SequenceType): boolean => isSubtype(a, b) && isSubtype(b, a);
  const own = given.signature;
  if (isSame(own.result, signature.result) && own.parameters.every((type, i) => isSame(type, signature.parameters[i])))
    return given;
  const parameters = signature.parameters.map((type, i) => requiredType(type, `argument ${i + 1}`));
  const result = requiredType(signature.result, "the function's result");
  return new AdaptedFunction(
    signature,
    given.name,
    given,
    (args) => args.map((value, i) => convert(value, parameters[i])),
    (value) => convert(value, result),
  );
}

function castUntyped(value: Atomic, type: string, { role, rule }: RequiredType): Atomic {
  if (type === "QName" || type === "NOTATION")
    fail(rule === "XPTY0004" ? "XPTY0117" : rule, `${describe(value)} cannot be converted to xs:${type}`);
  if (rule === "XPTY0004") return cast(value, type);
  // XSLT gives a failed cast the code of the declaration.
  try {
    return cast(value, type);
  } catch (error) {
    throw error instanceof DynamicError ? new DynamicError(rule, `in ${role}, ${error.message}`) : error;
  }
}

function promote(value: Atomic, type: string, required: RequiredType): Atomic {
  if (isUntyped(value)) return type === "anyAtomicType" ? value : castUntyped(value, type, required);
  if (type === "string") return primitiveTypeOf(value) === "anyURI" ? cast(value, type) : value;
  const isPromoted = isNumeric(value) && (type === "double" || (type === "float" && !isDouble(value)));
  return isPromoted ? cast(value, type) : value;
}

/** If the type allows one item at most, the result is not a list. */
export function convert(value: Sequence, required: RequiredType): Sequence {
  const { item: wanted } = required.type;
  if (wanted.kind === "atomic") {
    if (isOfType(value, required.type)) return required.type.allowsMany ? value : firstOf(value);
    const atoms = atomized(value);
    if (atoms === undefined || (lengthOf(atoms) > 1 && !required.type.allowsMany)) return checkType(atoms, required);
    if (!isList(atoms)) return checkType(promote(atoms as Atomic, wanted.name, required), required);
    return checkType(
      atomize(atoms).map((atom) => promote(atom, wanted.name, required)),
      required,
    );
  }
  const signature = wanted.kind === "function" ? wanted.signature : undefined;
  if (signature === undefined) return checkType(value, required);
  if (!isOfType(value, { ...required.type, item: ANY_FUNCTION })) refuse(value, required);
  const coerced = itemsOf(value).map((item) => coerceFunction(item, signature, required));
  return required.type.allowsMany ? coerced : coerced[0];
}

// Generated code calls the functions below for the commonest types. Each starts with the case that needs no work.

function unwrapped(value: Sequence): Sequence {
  return isItemArray(value) && value.length === 1 ? value[0] : value;
}

export function convertToAtomic(value: Sequence, required: RequiredType): Sequence {
  return typeof value !== "object" && value !== undefined ? value : convert(value, required);
}

export function convertToInteger(value: Sequence, required: RequiredType): Sequence {
  return typeof value === "number" ? value : convert(value, required);
}

export function convertToString(value: Sequence, required: RequiredType): Sequence {
  const item = unwrapped(value);
  if (typeof item === "string") return item;
  return item instanceof TreeNode ? item.value : convert(value, required);
}

/** Gives a JavaScript string, so a value of a derived type loses that type. */
export function convertToText(value: Sequence, required: RequiredType): string | undefined {
  const converted = convertToString(value, required);
  return converted === undefined ? undefined : textOf(converted as Atomic);
}

/** Gives a JavaScript number. */
export function convertToDouble(value: Sequence, required: RequiredType): number | undefined {
  const item = unwrapped(value);
  if (typeof item === "number") return item;
  if (item instanceof TreeNode && item.kind < NodeKind.Comment && required.rule === "XPTY0004")
    return textToDouble(item.value);
  const converted = convert(value, required);
  return converted === undefined ? undefined : toDouble(converted as Atomic);
}
