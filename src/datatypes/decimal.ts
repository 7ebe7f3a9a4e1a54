const DECIMAL = /^[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)$/;
/** A double holds an integer of this many digits exactly, and is much quicker to read than a bigint. */
const SAFE_DIGITS = 15;

/** Where a value between two neighbours goes. "half-ceiling" is XPath's `round`. */
export type Rounding = "floor" | "ceiling" | "truncate" | "half-ceiling" | "half-even";

/** A quotient that does not end keeps at least this many significant digits, and this many places. */
const DIVISION_DIGITS = 18;

const smallPowers: bigint[] = [];
const MOST_REMEMBERED_POWERS = 64;

function powerOfTen(exponent: number): bigint {
  if (exponent >= MOST_REMEMBERED_POWERS) return 10n ** BigInt(exponent);
  smallPowers[exponent] ??= 10n ** BigInt(exponent);
  return smallPowers[exponent];
}

function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

function compareIntegers(a: bigint, b: bigint): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

function trailingZeros(digits: string, most: number): number {
  let zeros = 0;
  while (zeros < most && digits[digits.length - 1 - zeros] === "0") zeros++;
  return zeros;
}

function divideRounding(dividend: bigint, divisor: bigint, rounding: Rounding): bigint {
  if (divisor < 0n) return divideRounding(-dividend, -divisor, rounding);
  const truncated = dividend / divisor;
  if (rounding === "truncate" || truncated * divisor === dividend) return truncated;
  const floor = dividend < 0n ? truncated - 1n : truncated;
  if (rounding === "floor") return floor;
  if (rounding === "ceiling") return floor + 1n;
  const pastHalf = 2n * (dividend - floor * divisor) - divisor;
  if (pastHalf !== 0n) return pastHalf > 0n ? floor + 1n : floor;
  return rounding === "half-even" && floor % 2n === 0n ? floor : floor + 1n;
}

/** An exact decimal of any length: `unscaled` × 10^-`scale`, with the least scale that is not negative. */
export class Decimal {
  static readonly ZERO: Decimal = new Decimal(0n, 0);

  private constructor(
    readonly unscaled: bigint,
    readonly scale: number,
  ) {}

  static of(unscaled: bigint, scale = 0): Decimal {
    if (unscaled === 0n) return Decimal.ZERO;
    if (scale < 0) return new Decimal(unscaled * powerOfTen(-scale), 0);
    if (scale === 0 || unscaled % 10n !== 0n) return new Decimal(unscaled, scale);
    const zeros = trailingZeros(String(unscaled), scale);
    return new Decimal(unscaled / powerOfTen(zeros), scale - zeros);
  }

  /** Undefined unless `text` is in the lexical space of xs:decimal. */
  static parse(text: string): Decimal | undefined {
    if (!DECIMAL.test(text)) return undefined;
    const point = text.indexOf(".");
    const places = point < 0 ? 0 : text.length - point - 1;
    const scale = places - trailingZeros(text, places);
    const digits = point < 0 ? text : text.slice(0, point) + text.slice(point + 1, point + 1 + scale);
    // Of ".0" no digit is left.
    if (digits === "+" || digits === "-") return Decimal.ZERO;
    return new Decimal(digits.length <= SAFE_DIGITS ? BigInt(Number(digits)) : BigInt(digits), scale);
  }

  /** The shortest decimal that reads back as this finite number. */
  static fromNumber(value: number): Decimal {
    const [mantissa, exponent = "0"] = String(value).split("e");
    const { unscaled, scale } = Decimal.parse(mantissa) as Decimal;
    return Decimal.of(unscaled, scale - Number(exponent));
  }

  get sign(): number {
    return compareIntegers(this.unscaled, 0n);
  }

  /**
   * Counts digits as the totalDigits facet does. The length in hexadecimal, which takes only linear time to find, spares
   * most numbers the exact comparison.
   */
  hasMoreDigitsThan(count: number): boolean {
    const size = magnitude(this.unscaled);
    return this.scale > count || (size.toString(16).length * Math.log10(16) > count && size >= powerOfTen(count));
  }

  negate(): Decimal {
    return new Decimal(-this.unscaled, this.scale);
  }

  abs(): Decimal {
    return this.unscaled < 0n ? this.negate() : this;
  }

  add(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return Decimal.of(this.scaledTo(scale) + other.scaledTo(scale), scale);
  }

  subtract(other: Decimal): Decimal {
    return this.add(other.negate());
  }

  multiply(other: Decimal): Decimal {
    return Decimal.of(this.unscaled * other.unscaled, this.scale + other.scale);
  }

  /** Like the other divisions, it throws a `RangeError` for a divisor of zero. */
  divide(other: Decimal): Decimal {
    const common = Math.max(this.scale, other.scale);
    const [dividend, divisor] = [this.scaledTo(common), other.scaledTo(common)];
    const leadingZeros = String(magnitude(divisor)).length - String(magnitude(dividend)).length;
    const scale = Math.max(DIVISION_DIGITS + Math.max(leadingZeros, 0), this.scale);
    return Decimal.of(divideRounding(dividend * powerOfTen(scale), divisor, "half-even"), scale);
  }

  divideToInteger(other: Decimal, rounding: Rounding = "truncate"): bigint {
    const scale = Math.max(this.scale, other.scale);
    return divideRounding(this.scaledTo(scale), other.scaledTo(scale), rounding);
  }

  /** It has the sign of the dividend. */
  remainder(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return Decimal.of(this.scaledTo(scale) % other.scaledTo(scale), scale);
  }

  /** To `places` after the point; a negative number rounds to tens, hundreds and so on. */
  round(rounding: Rounding, places = 0): Decimal {
    if (places >= this.scale) return this;
    if (rounding.startsWith("half") && places < -1 && !this.hasMoreDigitsThan(-places - 1)) return Decimal.ZERO;
    return Decimal.of(divideRounding(this.unscaled, powerOfTen(this.scale - places), rounding), places);
  }

  compare(other: Decimal): number {
    if (this.sign !== other.sign) return this.sign < other.sign ? -1 : 1;
    const scale = Math.max(this.scale, other.scale);
    return compareIntegers(this.scaledTo(scale), other.scaledTo(scale));
  }

  /** Without its fraction. */
  toBigInt(): bigint {
    return this.round("truncate").unscaled;
  }

  toNumber(): number {
    return Number(this.scale === 0 ? this.unscaled : this.toString());
  }

  /** The canonical form of XSD 1.1 and XPath, in which an integer has no point. */
  toString(): string {
    if (this.scale === 0) return String(this.unscaled);
    const digits = String(magnitude(this.unscaled)).padStart(this.scale + 1, "0");
    return `${this.unscaled < 0n ? "-" : ""}${digits.slice(0, -this.scale)}.${digits.slice(-this.scale)}`;
  }

  private scaledTo(scale: number): bigint {
    return scale === this.scale ? this.unscaled : this.unscaled * powerOfTen(scale - this.scale);
  }
}
