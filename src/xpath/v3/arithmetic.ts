/** Arithmetic on numbers, durations, dates and times (3.5). */
import { addMonths, addSeconds, type DateTime, instantOf } from "../../datatypes/date-time.ts";
import { Decimal } from "../../datatypes/decimal.ts";
import type { Duration } from "../../datatypes/duration.ts";
import { atomOf, cast, dated, describe, duration } from "./casts.ts";
import {
  type Atomic,
  EMPTY,
  fail,
  family,
  float,
  isUntyped,
  type Numeric,
  numberIn,
  type Sequence,
  type Typed,
  toDecimal,
  toDouble,
  typeOf,
} from "./items.ts";

function byZero(): never {
  return fail("FOAR0001", "division by zero");
}

function floating(operator: string, a: number, b: number, round: (value: number) => number): number | bigint {
  if (operator !== "idiv")
    return operator === "+"
      ? a + b
      : operator === "-"
        ? a - b
        : operator === "*"
          ? a * b
          : operator === "div"
            ? a / b
            : a % b;
  const quotient = b === 0 ? byZero() : Math.trunc(round(a / b));
  return Number.isFinite(quotient) ? BigInt(quotient) : fail("FOAR0002", `${a} idiv ${b} is not an integer`);
}

function exact(operator: string, x: Numeric, y: Numeric): Numeric {
  if (typeof x === "bigint" && typeof y === "bigint" && operator !== "div") {
    if (operator.length === 1) return operator === "+" ? x + y : operator === "-" ? x - y : x * y;
    return y === 0n ? byZero() : operator === "mod" ? x % y : x / y;
  }
  const [a, b] = [toDecimal(x), toDecimal(y)];
  if (operator.length === 1) return operator === "+" ? a.add(b) : operator === "-" ? a.subtract(b) : a.multiply(b);
  if (b.sign === 0) byZero();
  return operator === "div" ? a.divide(b) : operator === "mod" ? a.remainder(b) : a.divideToInteger(b);
}

function isOrderedDuration(value: Atomic): value is Typed<Duration> {
  return typeOf(value) === "dayTimeDuration" || typeOf(value) === "yearMonthDuration";
}

function isMoment(value: Atomic): boolean {
  return ["dateTime", "date", "time"].includes(family(value));
}

function onDuration(operator: string, a: Typed<Duration>, b: Atomic): Atomic | undefined {
  const isMonths = a.type === "yearMonthDuration";
  const sizeOf = ({ months, seconds }: Duration): Decimal => (isMonths ? Decimal.of(months) : seconds);
  const sized = (size: Numeric): Atomic =>
    isMonths
      ? duration(a.type, toDecimal(size).round("half-ceiling").unscaled, Decimal.ZERO)
      : duration(a.type, 0n, toDecimal(size));
  const size = sizeOf(a.value);
  if (typeOf(b) === a.type) {
    const other = sizeOf((b as Typed<Duration>).value);
    return operator === "div"
      ? exact(operator, size, other)
      : operator === "+" || operator === "-"
        ? sized(exact(operator, size, other))
        : undefined;
  }
  const number = numberIn(b);
  if (number === undefined || (operator !== "*" && operator !== "div")) return undefined;
  const factor = toDouble(number);
  if (Number.isNaN(factor)) fail("FOCA0005", "a duration cannot be scaled by NaN");
  if (operator === "*" ? !Number.isFinite(factor) : factor === 0) fail("FODT0002", "the duration is too long");
  return sized(Number.isFinite(factor) ? exact(operator, size, number) : 0n);
}

function onMoment(operator: string, moment: DateTime, b: Atomic): Atomic | undefined {
  if (operator === "-" && family(b) === moment.kind)
    return duration("dayTimeDuration", 0n, instantOf(moment).subtract(instantOf((b as Typed<DateTime>).value)));
  if ((operator !== "+" && operator !== "-") || !isOrderedDuration(b)) return undefined;
  const { months, seconds } = b.value;
  if (b.type === "dayTimeDuration") return dated(addSeconds(moment, operator === "+" ? seconds : seconds.negate()));
  return moment.kind === "time" ? undefined : dated(addMonths(moment, operator === "+" ? months : -months));
}

export function calculate(operator: string, a: Atomic, b: Atomic): Atomic {
  const x = numberIn(a);
  const y = numberIn(b);
  if (x !== undefined && y !== undefined) {
    if (typeof a === "number" || typeof b === "number") return floating(operator, toDouble(x), toDouble(y), Number);
    if (typeof x !== "number" && typeof y !== "number") return exact(operator, x, y);
    const result = floating(operator, Math.fround(toDouble(x)), Math.fround(toDouble(y)), Math.fround);
    return typeof result === "number" ? float(result) : result;
  }
  const isCommuted = operator === "*" ? isOrderedDuration(b) : operator === "+" && isMoment(b);
  const [left, right] = isCommuted ? [b, a] : [a, b];
  const result = isMoment(left)
    ? onMoment(operator, (left as Typed<DateTime>).value, right)
    : isOrderedDuration(left)
      ? onDuration(operator, left, right)
      : undefined;
  return result ?? fail("XPTY0004", `"${operator}" cannot be applied to ${describe(a)} and ${describe(b)}`);
}

export function asOperand(atom: Atomic): Atomic {
  return isUntyped(atom) ? cast(atom, "double") : atom;
}

export function arithmetic(operator: string, left: Sequence, right: Sequence): Sequence {
  const a = atomOf(left);
  const b = atomOf(right);
  return a === undefined || b === undefined ? EMPTY : calculate(operator, asOperand(a), asOperand(b));
}

export function signed(isNegated: boolean, operand: Sequence): Sequence {
  const atom = atomOf(operand);
  if (atom === undefined) return EMPTY;
  if (numberIn(asOperand(atom)) === undefined) fail("XPTY0004", `a sign cannot be applied to ${describe(atom)}`);
  return calculate("*", asOperand(atom), isNegated ? -1n : 1n);
}
