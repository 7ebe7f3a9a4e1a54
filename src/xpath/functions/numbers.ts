/** Functions on numbers, and the aggregates (Functions and Operators, 4 and 14.4). */

import { Decimal, type Rounding } from "../../datatypes/decimal.ts";
import { Buffer } from "../../platform/node.ts";
import { type Declarations, infallible } from "../ir/library-function.ts";
import { add, asOperand, divide, isOrderedDuration } from "../runtime/arithmetic.ts";
import {
  type Atomic,
  double,
  exactDecimal,
  float,
  integer,
  isDouble,
  isNotANumber,
  isNumeric,
  type Numeric,
  numberIn,
  primitiveTypeOf,
  toDouble,
  typeOf,
} from "../runtime/atomic-values.ts";
import { cast } from "../runtime/casts.ts";
import { collationFor } from "../runtime/collations.ts";
import { compare } from "../runtime/comparison.ts";
import { describe, stringOf } from "../runtime/describe.ts";
import { fail } from "../runtime/errors.ts";
import { NativeFunction } from "../runtime/function-items.ts";
import { type MapItem, mapOf } from "../runtime/maps.ts";
import { itemsOf, type Sequence } from "../runtime/sequences.ts";
import { sequenceType } from "../syntax/signature-parser.ts";
import { ANYTHING } from "../types/sequence-types.ts";

/** Applies a function to a number, and keeps its primitive type. */
function keepingType(
  value: Atomic | undefined,
  onFloatingPoint: (value: number) => number,
  onDecimal: (value: Decimal) => Decimal,
): Atomic | undefined {
  if (value === undefined) return undefined;
  const number = numberIn(value) as Numeric;
  if (typeof number === "number") return (isDouble(value) ? double : float)(onFloatingPoint(number));
  return typeof number === "bigint" ? integer(onDecimal(Decimal.of(number)).unscaled) : onDecimal(number);
}

function round(value: Atomic | undefined, precision: number, rounding: Rounding): Atomic | undefined {
  if (typeof value === "number" && precision >= 0) return value;
  const onDecimal = (number: Decimal): Decimal => number.round(rounding, precision);
  const onFloatingPoint = (number: number): number => {
    if (rounding === "half-ceiling" && precision === 0) return Math.round(number);
    // A result of zero keeps the argument's sign.
    return Number.isFinite(number) ? onDecimal(exactDecimal(number)).toNumber() || 0 * number : number;
  };
  return keepingType(value, onFloatingPoint, onDecimal);
}

function total(values: readonly Atomic[]): Atomic | undefined {
  let sum: Atomic | undefined;
  for (const value of values) {
    const operand = asOperand(value);
    const isOfSameKind = isNumeric(operand)
      ? isNumeric(sum ?? operand)
      : isOrderedDuration(operand) && typeOf(sum ?? operand) === operand.type;
    if (!isOfSameKind) fail("FORG0006", `${describe(operand)} cannot be added up here`);
    sum = sum === undefined ? operand : add(sum, operand);
  }
  return sum;
}

/** `sign` is 1 for the greatest value, and -1 for the least. */
function extreme(given: readonly Atomic[], uri: string, sign: number): Atomic | undefined {
  const collation = collationFor(uri);
  const values = given.map(asOperand);
  let best = values[0];
  for (const value of values) {
    if (compare(value, best, true, collation, "FORG0006") * sign > 0 || isNotANumber(value)) best = value;
  }
  const types = new Set(values.map(primitiveTypeOf));
  const promoted = ["double", "float", "string"].find((type) => types.has(type));
  return promoted === undefined || primitiveTypeOf(best) === promoted ? best : cast(best, promoted);
}

/** The Mulberry32 generator. It gives the next state, and a number from 0 up to 1. */
function nextRandom(state: number): [state: number, random: number] {
  const next = (state + 0x6d2b79f5) | 0;
  let mixed = Math.imul(next ^ (next >>> 15), next | 1);
  mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
  return [next, ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32];
}

function randomGenerator(seed: number): MapItem {
  const [next, number] = nextRandom(seed);
  const permute = (value: Sequence): Sequence => {
    const items = [...itemsOf(value)];
    for (let i = items.length - 1, state = next, random = 0; i > 0; i--) {
      [state, random] = nextRandom(state);
      const j = Math.floor(random * (i + 1));
      [items[i], items[j]] = [items[j], items[i]];
    }
    return items;
  };
  const result = sequenceType("map(xs:string, item())");
  return mapOf([
    ["number", double(number)],
    ["next", new NativeFunction({ parameters: [], result }, () => randomGenerator(next))],
    ["permute", new NativeFunction({ parameters: [ANYTHING], result: ANYTHING }, permute)],
  ]);
}

function ofDouble(apply: (value: number) => number): Declarations[string] {
  return infallible((value?: number) => (value === undefined ? undefined : apply(value)));
}

/** IEEE 754 differs from JavaScript where the base is 1 or -1. */
function power(base: number | undefined, exponent: Atomic): number | undefined {
  if (base === undefined) return undefined;
  return base === 1 || (base === -1 && Math.abs(toDouble(exponent)) === Infinity) ? 1 : base ** toDouble(exponent);
}

export const NUMBER_FUNCTIONS: Declarations = {
  "fn:abs($arg as xs:numeric?) as xs:numeric?": infallible((value?: Atomic) =>
    keepingType(value, Math.abs, (number) => number.abs()),
  ),
  "fn:ceiling($arg as xs:numeric?) as xs:numeric?": infallible((value?: Atomic) =>
    keepingType(value, Math.ceil, (number) => number.round("ceiling")),
  ),
  "fn:floor($arg as xs:numeric?) as xs:numeric?": infallible((value?: Atomic) =>
    keepingType(value, Math.floor, (number) => number.round("floor")),
  ),
  "fn:round($arg as xs:numeric?, $precision as xs:integer := 0) as xs:numeric?": (
    value: Atomic | undefined,
    precision: number,
  ) => round(value, precision, "half-ceiling"),
  "fn:round-half-to-even($arg as xs:numeric?, $precision as xs:integer := 0) as xs:numeric?": (
    value: Atomic | undefined,
    precision: number,
  ) => round(value, precision, "half-even"),
  "fn:sum($arg as xs:anyAtomicType*, $zero as xs:anyAtomicType? := 0) as xs:anyAtomicType?": (
    values: Atomic[],
    zero?: Atomic,
  ) => total(values) ?? zero,
  "fn:avg($arg as xs:anyAtomicType*) as xs:anyAtomicType?": (values: Atomic[]) =>
    values.length === 0 ? undefined : divide(total(values) as Atomic, values.length),
  "fn:max($arg as xs:anyAtomicType*, $collation as xs:string := fn:default-collation()) as xs:anyAtomicType?": (
    values: Atomic[],
    uri: string,
  ) => extreme(values, uri, 1),
  "fn:min($arg as xs:anyAtomicType*, $collation as xs:string := fn:default-collation()) as xs:anyAtomicType?": (
    values: Atomic[],
    uri: string,
  ) => extreme(values, uri, -1),
  "fn:random-number-generator($seed as xs:anyAtomicType? := ()) as map(xs:string, item())": (seed: Atomic = "") =>
    randomGenerator(Buffer.from(stringOf(seed)).reduce((hash, byte) => Math.imul(hash, 31) + byte, 0)),

  "math:pi() as xs:double": infallible(() => Math.PI),
  "math:exp($arg as xs:double?) as xs:double?": ofDouble(Math.exp),
  "math:exp10($arg as xs:double?) as xs:double?": ofDouble((exponent) => 10 ** exponent),
  "math:log($arg as xs:double?) as xs:double?": ofDouble(Math.log),
  "math:log10($arg as xs:double?) as xs:double?": ofDouble(Math.log10),
  "math:pow($x as xs:double?, $y as xs:numeric) as xs:double?": infallible(power),
  "math:sqrt($arg as xs:double?) as xs:double?": ofDouble(Math.sqrt),
  "math:sin($arg as xs:double?) as xs:double?": ofDouble(Math.sin),
  "math:cos($arg as xs:double?) as xs:double?": ofDouble(Math.cos),
  "math:tan($arg as xs:double?) as xs:double?": ofDouble(Math.tan),
  "math:asin($arg as xs:double?) as xs:double?": ofDouble(Math.asin),
  "math:acos($arg as xs:double?) as xs:double?": ofDouble(Math.acos),
  "math:atan($arg as xs:double?) as xs:double?": ofDouble(Math.atan),
  "math:atan2($y as xs:double, $x as xs:double) as xs:double": infallible(Math.atan2),
};
