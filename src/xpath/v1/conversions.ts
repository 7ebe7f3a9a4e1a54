/**
 * The types of XPath 1.0 in the intermediate form, and the conversions between them. A string, a number, a boolean or
 * a node-set whose type is known has the form that XPath 3.1 gives it. Anything else is an object: a `Value`, which
 * passes through the intermediate form as if it were one item.
 */
import { isNumericType } from "../ir/analysis/typing.ts";
import { callWith, contextItem, convert, literal, make, opaque, simpleMap } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import { operation } from "../ir/library-function.ts";
import { BOOLEAN_VALUE, STRING_VALUE } from "../ir/operators.ts";
import { double } from "../runtime/atomic-values.ts";
import { requiredType } from "../runtime/conversion.ts";
import { ANY_ITEM, atomic, isAtomicType, one } from "../types/sequence-types.ts";
import {
  asBoolean,
  asNodeSet,
  asNumber,
  asPredicate,
  asString,
  asStrings,
  numberToString,
  stringToNumber,
} from "./values.ts";

export type Type = "string" | "number" | "boolean" | "node-set" | "object";

/** "node" is the first node of a node-set, or undefined. */
export type ParameterType = Type | "node";

export const OBJECT = one(ANY_ITEM);

const CANNOT_FAIL = { cannotFail: true };
const UNCHANGED = { cannotFail: true, isIdentity: true };
const unchanged = (value: unknown): unknown => value;

const NODES_AS_OBJECT = operation("object($nodes as node()*) as item()", unchanged, UNCHANGED);
const NUMBER_AS_OBJECT = operation("object($number as xs:double) as item()", unchanged, UNCHANGED);
const NUMBER_TO_STRING = operation("number-to-string($number as xs:double) as xs:string", numberToString, CANNOT_FAIL);
const STRING_TO_NUMBER = operation("string-to-number($text as xs:string) as xs:double", stringToNumber, CANNOT_FAIL);
const AS_STRING = operation("as-string($object as item()) as xs:string", asString, CANNOT_FAIL);
const AS_STRINGS = operation("as-strings($object as item()) as xs:string*", asStrings, CANNOT_FAIL);
const AS_NUMBER = operation("as-number($object as item()) as xs:double", asNumber, CANNOT_FAIL);
const AS_BOOLEAN = operation("as-boolean($object as item()) as xs:boolean", asBoolean, CANNOT_FAIL);
const AS_PREDICATE = operation("as-predicate($object as item()) as item()", asPredicate, CANNOT_FAIL);
const AS_NODE_SET = operation("as-node-set($object as item(), $site as item()) as node()*", asNodeSet, {
  isSorted: true,
});

const DOUBLE = requiredType(one(atomic("double")), "a number");

export function typeOf({ type }: Expression): Type {
  const { item } = type;
  if (item.kind === "node") return "node-set";
  if (item.kind !== "atomic") return "object";
  if (isNumericType(type)) return "number";
  return item.name === "boolean" ? "boolean" : "string";
}

export function toObject(value: Expression): Expression {
  const type = typeOf(value);
  if (type === "node-set") return callWith(value.site, NODES_AS_OBJECT, [value]);
  return type === "number" ? callWith(value.site, NUMBER_AS_OBJECT, [value]) : value;
}

export function toNodeSet(value: Expression): Expression {
  const { site } = value;
  return typeOf(value) === "node-set" ? value : callWith(site, AS_NODE_SET, [toObject(value), opaque(site, site)]);
}

function firstNode(nodes: Expression): Expression {
  const { site } = nodes;
  return nodes.type.allowsMany ? make(site, { kind: "subscript", operands: [nodes, literal(site, 1)] }) : nodes;
}

export function toText(value: Expression): Expression {
  const { site } = value;
  switch (typeOf(value)) {
    case "string":
      return value;
    case "node-set":
      return callWith(site, STRING_VALUE, [firstNode(value)]);
    case "number":
      return callWith(site, NUMBER_TO_STRING, [value]);
    default:
      return callWith(site, AS_STRING, [value]);
  }
}

/** A string for each node of a node-set, and one for any other value. */
export function toStrings(value: Expression): Expression {
  const { site } = value;
  if (typeOf(value) === "object") return callWith(site, AS_STRINGS, [value]);
  if (typeOf(value) !== "node-set") return toText(value);
  return simpleMap(site, value, (focus) => toText(contextItem(site, focus)));
}

/** The result may be an integer, such as a count. */
export function toNumber(value: Expression): Expression {
  const type = typeOf(value);
  if (type === "number") return value;
  if (type === "object" || type === "boolean") return callWith(value.site, AS_NUMBER, [value]);
  return callWith(value.site, STRING_TO_NUMBER, [toText(value)]);
}

export function toDouble(value: Expression): Expression {
  if (value.kind === "literal" && typeof value.value === "number") return literal(value.site, double(value.value));
  return convert(toNumber(value), DOUBLE);
}

/** An expression whose effective boolean value is `boolean(value)`. */
export function toCondition(value: Expression): Expression {
  const type = typeOf(value);
  return type === "number" || type === "object" ? callWith(value.site, AS_BOOLEAN, [toObject(value)]) : value;
}

export function toBoolean(value: Expression): Expression {
  const condition = toCondition(value);
  return isAtomicType(condition.type.item, "boolean") ? condition : callWith(value.site, BOOLEAN_VALUE, [condition]);
}

/** A number selects a position, and any other value is a verdict. */
export function toPredicate(value: Expression): Expression {
  return typeOf(value) === "object" ? callWith(value.site, AS_PREDICATE, [value]) : value;
}

export const CONVERSIONS: Readonly<Record<ParameterType, (value: Expression) => Expression>> = {
  string: toText,
  number: toNumber,
  boolean: toBoolean,
  "node-set": toNodeSet,
  node: (value) => firstNode(toNodeSet(value)),
  object: toObject,
};
