/** Functions on numbers (Functions and Operators, 4), and the aggregates (14.4). */
import { Decimal, type Rounding } from "../../../datatypes/decimal.ts";
import { asOperand, calculate } from "../arithmetic.ts";
import { cast, describe, stringOf, unlessError } from "../casts.ts";
import { collationFor } from "../collations.ts";
import { compare, sameKey } from "../compare.ts";
import type { Declarations } from "../declare.ts";
import {
  type Atomic,
  type Entry,
  exactly,
  FunctionItem,
  fail,
  family,
  float,
  isNotANumber,
  itemsOf,
  MapItem,
  type Numeric,
  numberIn,
  type Sequence,
  typeOf,
} from "../items.ts";
import { ANYTHING, one } from "../types.ts";

/** Keeps the primitive type of its argument. */
function unary(
  value: Atomic | undefined,
  floating: (value: number) => number,
  exact: (value: Decimal) => Decimal,
): Atomic | undefined {
  if (value === undefined) return undefined;
  const number = numberIn(value) as Numeric;
  if (typeof number === "number") return typeof value === "number" ? floating(number) : float(floating(number));
  return typeof number === "bigint" ? exact(Decimal.of(number)).unscaled : exact(number);
}

function rounder(rounding: Rounding): (value: Atomic | undefined, precision?: bigint) => Atomic | undefined {
  return (value, precision = 0n) => {
    const exact = (number: Decimal): Decimal => number.round(rounding, Number(precision));
    const floating = (number: number): number => {
      if (rounding === "half-ceiling" && precision === 0n) return Math.round(number);
      return Number.isFinite(number) ? exact(exactly(number)).toNumber() || 0 * number : number;
    };
    return unary(value, floating, exact);
  };
}

function total(values: readonly Atomic[]): Atomic | undefined {
  const operands = values.map(asOperand);
  const kindOf = (value: Atomic): string => (numberIn(value) === undefined ? typeOf(value) : "numeric");
  const stray = operands.find(
    (value) => kindOf(value) !== kindOf(operands[0]) || !/^numeric|.Duration$/.test(kindOf(value)),
  );
  if (stray !== undefined) fail("FORG0006", `${describe(stray)} cannot be added up here`);
  return operands.length === 0 ? undefined : operands.reduce((sum, value) => calculate("+", sum, value));
}

function extreme(sign: number): (values: Atomic[], uri?: string) => Atomic | undefined {
  return (given, uri) => {
    const collation = collationFor(uri);
    const values = given.map(asOperand);
    if (values.length === 0) return undefined;
    const best = values.reduce(
      (a, b) => (compare(b, a, true, collation, "FORG0006") * sign > 0 || isNotANumber(b) ? b : a),
      values[0],
    );
    const families = new Set(values.map(family));
    const promoted = ["double", "float", "string"].find((type) => families.has(type));
    return promoted === undefined || family(best) === promoted ? best : cast(best, promoted);
  };
}

/** Mulberry32: the next state, and a number from 0 up to 1. */
function nextRandom(state: number): [number, number] {
  const next = (state + 0x6d2b79f5) | 0;
  let mixed = Math.imul(next ^ (next >>> 15), next | 1);
  mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
  return [next, ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32];
}

function generator(seed: number): MapItem {
  const [next, number] = nextRandom(seed);
  const permute = (value: Sequence): Sequence => {
    const items = itemsOf(value).slice();
    for (let i = items.length - 1, state = next, random = 0; i > 0; i--) {
      [state, random] = nextRandom(state);
      const j = Math.floor(random * (i + 1));
      [items[i], items[j]] = [items[j], items[i]];
    }
    return items;
  };
  const result = {
    ...ANYTHING,
    item: { kind: "map", key: "string", value: one({ kind: "item" }) },
    allowsEmpty: false,
    allowsMany: false,
  } as const;
  const entries: Entry[] = [
    ["number", number],
    ["next", new FunctionItem({ parameters: [], result }, () => generator(next))],
    ["permute", new FunctionItem({ parameters: [ANYTHING], result: ANYTHING }, permute)],
  ];
  return new MapItem(new Map(entries.map((entry) => [sameKey(entry[0]), entry])));
}

export const NUMBER_FUNCTIONS: Declarations = {
  "abs(numeric?) as numeric?": (value?: Atomic) => unary(value, Math.abs, (number) => number.abs()),
  "ceiling(numeric?) as numeric?": (value?: Atomic) => unary(value, Math.ceil, (number) => number.round("ceiling")),
  "floor(numeric?) as numeric?": (value?: Atomic) => unary(value, Math.floor, (number) => number.round("floor")),
  "round(numeric?; integer) as numeric?": rounder("half-ceiling"),
  "round-half-to-even(numeric?; integer) as numeric?": rounder("half-even"),
  "number(; anyAtomicType? = .) as double": (value: Atomic = "") =>
    unlessError(() => cast(value, "double")) ?? Number.NaN,
  "sum(anyAtomicType*; anyAtomicType?) as anyAtomicType?": (values: Atomic[], ...zero: (Atomic | undefined)[]) =>
    total(values) ?? (zero.length > 0 ? zero[0] : 0n),
  "avg(anyAtomicType*) as anyAtomicType?": (values: Atomic[]) =>
    values.length === 0 ? undefined : calculate("div", total(values) as Atomic, BigInt(values.length)),
  "max(anyAtomicType*; string) as anyAtomicType?": extreme(1),
  "min(anyAtomicType*; string) as anyAtomicType?": extreme(-1),
  "random-number-generator(; anyAtomicType?) as map(string, item())": (seed: Atomic = "") =>
    generator(Buffer.from(stringOf(seed)).reduce((hash, byte) => Math.imul(hash, 31) + byte, 0)),
};

const ofDouble = (apply: (value: number) => number) => (value?: number) =>
  value === undefined ? undefined : apply(value);

export const MATH_FUNCTIONS: Declarations = {
  ...Object.fromEntries(
    (["exp", "log", "log10", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan"] as const).map((name) => [
      `${name}(double?) as double?`,
      ofDouble(Math[name]),
    ]),
  ),
  "pi() as double": () => Math.PI,
  "exp10(double?) as double?": ofDouble((power) => 10 ** power),
  "atan2(double, double) as double": Math.atan2,
  "pow(double?, numeric) as double?": (base: number | undefined, exponent: Atomic) => {
    const power = cast(exponent, "double") as number;
    // IEEE 754 differs from JavaScript for these.
    return ofDouble((x) => (x === 1 || (x === -1 && Math.abs(power) === Infinity) ? 1 : x ** power))(base);
  },
};
