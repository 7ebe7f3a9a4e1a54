/** Arithmetic on numbers, durations, dates and times (XPath 3.1, 3.5). */
import { addMonths, addSeconds, type DateTime, instantOf } from "../../datatypes/date-time.ts";
import { Decimal } from "../../datatypes/decimal.ts";
import type { Duration } from "../../datatypes/duration.ts";
import {
  type Atomic,
  double,
  float,
  integer,
  isDouble,
  isNumeric,
  isUntyped,
  type Numeric,
  numberIn,
  primitiveTypeOf,
  type TypedValue,
  toDecimal,
  toDouble,
  typeOf,
} from "./atomic-values.ts";
import { dateTimeValue, durationValue, textToDouble } from "./casts.ts";
import { describe } from "./describe.ts";
import { fail } from "./errors.ts";

export type ArithmeticOperator = "+" | "-" | "*" | "div" | "idiv" | "mod";

function refuseZero(): never {
  return fail("FOAR0001", "division by zero");
}

function onFloatingPoint(operator: ArithmeticOperator, a: number, b: number, box: typeof double): Atomic {
  switch (operator) {
    case "+":
      return box(a + b);
    case "-":
      return box(a - b);
    case "*":
      return box(a * b);
    case "div":
      return box(a / b);
    case "mod":
      return box(a % b);
    case "idiv": {
      if (b === 0) refuseZero();
      const quotient = Math.trunc(box(a / b).value);
      if (!Number.isFinite(quotient)) fail("FOAR0002", `${a} idiv ${b} is not an integer`);
      return integer(BigInt(quotient));
    }
  }
}

function onDecimals(operator: ArithmeticOperator, a: Decimal, b: Decimal): Atomic {
  if (operator === "+") return a.add(b);
  if (operator === "-") return a.subtract(b);
  if (operator === "*") return a.multiply(b);
  if (b.sign === 0) refuseZero();
  if (operator === "div") return a.divide(b);
  return operator === "mod" ? a.remainder(b) : integer(a.divideToInteger(b));
}

function onIntegers(operator: ArithmeticOperator, a: bigint, b: bigint): Atomic {
  if (operator === "+") return integer(a + b);
  if (operator === "-") return integer(a - b);
  if (operator === "*") return integer(a * b);
  if (b === 0n) refuseZero();
  if (operator === "div") return Decimal.of(a).divide(Decimal.of(b));
  return integer(operator === "mod" ? a % b : a / b);
}

function onNumbers(operator: ArithmeticOperator, a: Atomic, b: Atomic): Atomic {
  if (isDouble(a) || isDouble(b)) return onFloatingPoint(operator, toDouble(a), toDouble(b), double);
  const x = numberIn(a) as Numeric;
  const y = numberIn(b) as Numeric;
  if (typeof x === "bigint" && typeof y === "bigint") return onIntegers(operator, x, y);
  if (typeof x !== "number" && typeof y !== "number") return onDecimals(operator, toDecimal(x), toDecimal(y));
  return onFloatingPoint(operator, Math.fround(toDouble(a)), Math.fround(toDouble(b)), float);
}

/** Only these two kinds of duration have an order, and arithmetic. */
export function isOrderedDuration(value: Atomic): value is TypedValue<Duration> {
  return typeOf(value) === "dayTimeDuration" || typeOf(value) === "yearMonthDuration";
}

function isDateOrTime(value: Atomic): value is TypedValue<DateTime> {
  const primitive = primitiveTypeOf(value);
  return primitive === "dateTime" || primitive === "date" || primitive === "time";
}

function onDuration(operator: ArithmeticOperator, a: TypedValue<Duration>, b: Atomic): Atomic | undefined {
  const isInMonths = a.type === "yearMonthDuration";
  const sizeOf = ({ months, seconds }: Duration): Decimal => (isInMonths ? Decimal.of(months) : seconds);
  const ofSize = (size: Atomic): Atomic => {
    if (!isInMonths) return durationValue(a.type, 0n, size as Decimal);
    return durationValue(a.type, (size as Decimal).round("half-ceiling").unscaled, Decimal.ZERO);
  };
  if (typeOf(b) === a.type) {
    if (operator !== "+" && operator !== "-" && operator !== "div") return undefined;
    const result = onDecimals(operator, sizeOf(a.value), sizeOf((b as TypedValue<Duration>).value));
    return operator === "div" ? result : ofSize(result);
  }
  if (!isNumeric(b) || (operator !== "*" && operator !== "div")) return undefined;
  const factor = toDouble(b);
  if (Number.isNaN(factor)) fail("FOCA0005", "a duration cannot be scaled by NaN");
  if (operator === "*" ? !Number.isFinite(factor) : factor === 0) fail("FODT0002", "the duration is too long");
  if (!Number.isFinite(factor)) return ofSize(Decimal.ZERO);
  return ofSize(onDecimals(operator, sizeOf(a.value), toDecimal(numberIn(b) as Numeric)));
}

function onDateOrTime(operator: ArithmeticOperator, a: DateTime, b: Atomic): Atomic | undefined {
  if (operator === "-" && isDateOrTime(b) && b.value.kind === a.kind)
    return durationValue("dayTimeDuration", 0n, instantOf(a).subtract(instantOf(b.value)));
  if ((operator !== "+" && operator !== "-") || !isOrderedDuration(b)) return undefined;
  const { months, seconds } = b.value;
  if (b.type === "dayTimeDuration") return dateTimeValue(addSeconds(a, operator === "+" ? seconds : seconds.negate()));
  return a.kind === "time" ? undefined : dateTimeValue(addMonths(a, operator === "+" ? months : -months));
}

/** In arithmetic an untyped value is a double. */
export function asOperand(value: Atomic): Atomic {
  return isUntyped(value) ? double(textToDouble(value.value)) : value;
}

export function calculate(operator: ArithmeticOperator, left: Atomic, right: Atomic): Atomic {
  const a = asOperand(left);
  const b = asOperand(right);
  if (isNumeric(a) && isNumeric(b)) return onNumbers(operator, a, b);
  const isCommuted = (operator === "*" && isOrderedDuration(b)) || (operator === "+" && isDateOrTime(b));
  const [first, second] = isCommuted ? [b, a] : [a, b];
  let result: Atomic | undefined;
  if (isDateOrTime(first)) result = onDateOrTime(operator, first.value, second);
  else if (isOrderedDuration(first)) result = onDuration(operator, first, second);
  return result ?? fail("XPTY0004", `"${operator}" cannot be applied to ${describe(a)} and ${describe(b)}`);
}

// Generated code calls the functions below. Each is small enough for V8 to inline its case of two small integers.
// Adding 0 turns JavaScript's negative zero, which no integer has, into 0.

export function add(a: Atomic, b: Atomic): Atomic {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a + b)) return a + b;
  return calculate("+", a, b);
}

export function subtract(a: Atomic, b: Atomic): Atomic {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a - b)) return a - b;
  return calculate("-", a, b);
}

export function multiply(a: Atomic, b: Atomic): Atomic {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a * b)) return a * b + 0;
  return calculate("*", a, b);
}

export function divide(a: Atomic, b: Atomic): Atomic {
  return calculate("div", a, b);
}

export function integerDivide(a: Atomic, b: Atomic): Atomic {
  if (typeof a === "number" && typeof b === "number" && b !== 0) return (a - (a % b)) / b + 0;
  return calculate("idiv", a, b);
}

export function modulo(a: Atomic, b: Atomic): Atomic {
  if (typeof a === "number" && typeof b === "number" && b !== 0) return (a % b) + 0;
  return calculate("mod", a, b);
}
