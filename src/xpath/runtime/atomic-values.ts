/**
 * Atomic values. The commonest types are JavaScript's own values: xs:string is a string, xs:boolean a boolean, and
 * xs:integer a number, or a bigint beyond the safe range. xs:decimal is a `Decimal`, and all else a `TypedValue`.
 */
import type { DateTime } from "../../datatypes/date-time.ts";
import { Decimal } from "../../datatypes/decimal.ts";
import type { Duration } from "../../datatypes/duration.ts";
import type { QName } from "../../datatypes/primitives.ts";
import { primitiveOf } from "../types/atomic-types.ts";

type Content = string | number | bigint | DateTime | Duration | QName | Buffer;

/** It holds a number for xs:double and xs:float, and a bigint for a type that is derived from xs:integer. */
export class TypedValue<T extends Content = Content> {
  constructor(
    readonly type: string,
    readonly value: T,
    readonly primitive = primitiveOf(type),
  ) {}
}

export type Integer = number | bigint;
export type Atomic = string | boolean | Integer | Decimal | TypedValue;

export function isAtomic(value: unknown): value is Atomic {
  if (typeof value === "object") return value instanceof TypedValue || value instanceof Decimal;
  return value !== undefined;
}

/** An xs:integer has one form, which is a number wherever a number is exact. */
export function integer(value: bigint): Integer {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

export function double(value: number): TypedValue<number> {
  return new TypedValue("double", value, "double");
}

export function float(value: number): TypedValue<number> {
  return new TypedValue("float", Math.fround(value), "float");
}

export function untyped(text: string): TypedValue<string> {
  return new TypedValue("untypedAtomic", text, "untypedAtomic");
}

export function anyUri(text: string): TypedValue<string> {
  return new TypedValue("anyURI", text, "anyURI");
}

export function qualifiedName({ prefix, uri, local }: QName): TypedValue<QName> {
  return new TypedValue("QName", { prefix, uri, local }, "QName");
}

export function isDouble(value: unknown): value is TypedValue<number> {
  return value instanceof TypedValue && value.primitive === "double";
}

export function isUntyped(value: unknown): value is TypedValue<string> {
  return value instanceof TypedValue && value.primitive === "untypedAtomic";
}

export function typeOf(value: Atomic): string {
  switch (typeof value) {
    case "string":
      return "string";
    case "boolean":
      return "boolean";
    case "object":
      return value instanceof TypedValue ? value.type : "decimal";
    default:
      return "integer";
  }
}

export function primitiveTypeOf(value: Atomic): string {
  return value instanceof TypedValue ? value.primitive : typeOf(value);
}

/** The text of a value that compares as a string: an xs:string, an xs:anyURI or an untyped value. */
export function textOf(value: Atomic): string | undefined {
  if (typeof value === "string") return value;
  return value instanceof TypedValue && typeof value.value === "string" ? value.value : undefined;
}

/** A number apart from its type: a bigint for any integer, and a JavaScript number for xs:double and xs:float. */
export type Numeric = number | bigint | Decimal;

/** Undefined unless the value is of a numeric type. */
export function numberIn(value: unknown): Numeric | undefined {
  if (typeof value === "number") return BigInt(value);
  const content = value instanceof TypedValue ? value.value : value;
  return typeof content === "number" || typeof content === "bigint" || content instanceof Decimal ? content : undefined;
}

export function isNumeric(value: unknown): boolean {
  return typeof value === "number" || numberIn(value) !== undefined;
}

/** The nearest JavaScript number to a value of any numeric type. */
export function toDouble(value: Atomic): number {
  if (typeof value === "number") return value;
  if (value instanceof Decimal) return value.toNumber();
  return Number(value instanceof TypedValue ? value.value : value);
}

export function toDecimal(value: Numeric): Decimal {
  if (typeof value === "object") return value;
  return typeof value === "bigint" ? Decimal.of(value) : Decimal.fromNumber(value);
}

/** A finite double with every digit that it has. */
export function exactDecimal(value: number): Decimal {
  let scaled = value;
  let scale = 0;
  for (; !Number.isInteger(scaled); scale++) scaled *= 2;
  return Decimal.of(BigInt(scaled) * 5n ** BigInt(scale), scale);
}

export function isNotANumber(value: unknown): boolean {
  return value instanceof TypedValue && Number.isNaN(value.value);
}
