import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  addMonths,
  addSeconds,
  compareDateTimes,
  formatDateTime,
  parseDateTime,
} from "../../src/datatypes/date-time.ts";
import { Decimal } from "../../src/datatypes/decimal.ts";
import { compareDurations, parseDuration } from "../../src/datatypes/duration.ts";

describe("decimals", () => {
  const decimal = fc.tuple(fc.bigInt(), fc.nat(30)).map(([unscaled, scale]) => Decimal.of(unscaled, scale));

  test("arithmetic is exact", () => {
    fc.assert(
      fc.property(decimal, decimal, (a, b) => {
        expect(Decimal.parse(String(a))).toEqual(a);
        const digits = Math.max(String(a.abs().unscaled).length, a.scale);
        if (a.sign !== 0) expect([a.hasMoreDigitsThan(digits - 1), a.hasMoreDigitsThan(digits)]).toEqual([true, false]);
        expect(a.add(b).subtract(b)).toEqual(a);
        expect(a.subtract(b).sign).toBe(a.compare(b));
        if (b.sign !== 0) expect(Decimal.of(a.divideToInteger(b)).multiply(b).add(a.remainder(b))).toEqual(a);
      }),
    );
  });

  test.each([
    ["+.50", "0.5"],
    ["-.0", "0"],
    [".0", "0"],
    ["-0", "0"],
    ["1200.", "1200"],
    ["007.100", "7.1"],
    ["9007199254740993", "9007199254740993"],
    ["+90071992547409.930", "90071992547409.93"],
  ])("%s is read as %s", (text, canonical) => {
    expect(String(Decimal.parse(text))).toBe(canonical);
  });

  test.each(["", ".", "+", "-.", "1e3", " 1", "0x10", "1.2.3"])("%j is not a decimal", (text) => {
    expect(Decimal.parse(text)).toBeUndefined();
  });

  test("doubles survive the round trip", () => {
    const doubles = fc.double({ noNaN: true, noDefaultInfinity: true });
    fc.assert(fc.property(doubles, (value) => Decimal.fromNumber(value).toNumber() === value));
  });

  test.each([
    ["2.5", "half-even", 0, "2"],
    ["-2.5", "half-ceiling", 0, "-2"],
    ["-2.1", "floor", 0, "-3"],
    ["1250", "half-even", -2, "1200"],
    ["0.001", "ceiling", 2, "0.01"],
  ])("%s rounded %s to %i places is %s", (text, rounding, places, expected) => {
    expect(String(Decimal.parse(text).round(rounding, places))).toBe(expected);
  });

  test("a quotient keeps eighteen digits", () => {
    expect(String(Decimal.of(2n).divide(Decimal.of(3n)))).toBe("0.666666666666666667");
    expect(String(Decimal.of(1n).divide(Decimal.of(8n)))).toBe("0.125");
  });
});

describe("dates and durations", () => {
  const at = (text: string) => parseDateTime("dateTime", text);

  test("adding seconds agrees with Date", () => {
    const iso = (seconds: number) => new Date(seconds * 1000).toISOString().replace(".000", "");
    const moments = fc.integer({ min: -6e10, max: 2e11 });
    fc.assert(
      fc.property(moments, moments, (a, b) => {
        expect(formatDateTime(addSeconds(at(iso(a)), Decimal.of(BigInt(b - a))))).toBe(iso(b));
      }),
    );
  });

  test("adding months keeps within the month", () => {
    expect(formatDateTime(addMonths(parseDateTime("date", "2024-03-31"), -13n))).toBe("2023-02-28");
  });

  test("a missing timezone leaves near moments unordered", () => {
    expect(compareDateTimes(at("2000-01-15T12:00:00"), at("2000-01-16T12:00:00Z"))).toBe(-1);
    expect(compareDateTimes(at("2000-01-16T00:00:00"), at("2000-01-16T12:00:00Z"))).toBeUndefined();
    expect(compareDateTimes(at("2000-01-16T13:00:00+01:00"), at("2000-01-16T12:00:00Z"))).toBe(0);
  });

  test.each([
    ["P1M", "P27D", 1],
    ["P1M", "P30D", undefined],
    ["P1Y", "P367D", -1],
    ["P1D", "PT24H", 0],
  ])("%s against %s", (a, b, order) => expect(compareDurations(parseDuration(a), parseDuration(b))).toBe(order));
});
