import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { builtInType, builtInTypeNames, listType, unionType } from "../../src/datatypes/built-in-types.ts";
import { QuickCheck } from "../../src/datatypes/quick-check.ts";
import { restrict } from "../../src/datatypes/restriction.ts";
import { appendKey, canonicalForm, Invalid, valueKey } from "../../src/datatypes/value.ts";
import { DEFAULT_LIMITS } from "../../src/resources/limits.ts";

function restricted(base, facets: Record<string, string | string[]>, problems = []) {
  const written = Object.entries(facets).flatMap(([name, values]) =>
    [values].flat().map((literal) => ({ name, literal })),
  );
  const report = ({ rule }) => problems.push(rule);
  return restrict(typeof base === "string" ? builtInType(base) : base, written, { limits: DEFAULT_LIMITS, report });
}

describe("built-in types", () => {
  test.each([
    ["boolean", " 1 ", "true", "yes"],
    ["decimal", "+01.500", "1.5", "1e3"],
    ["integer", "-000123456789012345678901234567890", "-123456789012345678901234567890", "1.0"],
    ["long", "9223372036854775807", "9223372036854775807", "9223372036854775808"],
    ["unsignedByte", "255", "255", "-1"],
    ["float", "0.1", "1.0E-1", "+INF"],
    ["double", "-0", "-0.0E0", "1e"],
    ["duration", "PT36H", "P1DT12H", "P1DT"],
    ["dateTime", "1999-12-31T24:00:00+00:00", "2000-01-01T00:00:00Z", "1999-12-31T24:00:01"],
    ["date", "2000-02-29", "2000-02-29", "1900-02-29"],
    ["gYear", "-0044", "-0044", "0000"],
    ["gMonthDay", "--02-29", "--02-29", "--04-31"],
    ["time", "09:30:00.50-05:00", "09:30:00.5-05:00", "09:30:00+14:01"],
    ["hexBinary", "0aff", "0AFF", "abc"],
    ["base64Binary", "aG k=", "aGk=", "aGl="],
    ["anyURI", "a b#c", "a b#c", "%zz"],
    ["language", "en-GB", "en-GB", "en-"],
    ["NMTOKENS", " a\t1 ", "a 1", ""],
    ["QName", "a", "a", "p:a"],
  ])("%s", (name, literal, canonical, invalid) => {
    expect(canonicalForm(builtInType(name).parse(literal))).toBe(canonical);
    expect(builtInType(name).parse(invalid)).toBeInstanceOf(Invalid);
  });

  test("the time 24:00:00 equals 00:00:00, and in 1.0 alone is ordered last", () => {
    const accepts = (base, facets, literal) => !(restricted(base, facets).parse(literal) instanceof Invalid);
    expect(accepts("time", { maxInclusive: "24:00:00" }, "15:00:00")).toBe(true);
    expect(accepts("time", { maxInclusive: "23:59:59" }, "24:00:00")).toBe(false);
    expect(accepts("time", { enumeration: "00:00:00" }, "24:00:00")).toBe(true);
    expect(accepts(builtInType("time", "1.1"), { maxInclusive: "23:59:59" }, "24:00:00")).toBe(true);
    expect(canonicalForm(builtInType("time").parse("24:00:00Z"))).toBe("00:00:00Z");
  });

  test("equality is by value, within one primitive", () => {
    const key = (name, literal) => valueKey(builtInType(name).parse(literal));
    expect(key("byte", "+1")).toBe(key("decimal", "1.0"));
    expect(key("double", "1")).not.toBe(key("decimal", "1"));
    expect(key("time", "13:00:00+01:00")).toBe(key("time", "12:00:00Z"));
    expect(key("time", "12:00:00")).not.toBe(key("time", "12:00:00Z"));
    expect(key("string", "decimal 1")).not.toBe(key("decimal", "1"));
    expect(key("NMTOKENS", "a")).toBe(key("string", "a"));
    expect(key("NMTOKENS", "a b")).not.toBe(key("string", "a\tb"));
  });

  test("sequences of values have one key only if they are equal", () => {
    const literals = [
      ["string", ""],
      ["string", "a"],
      ["string", "decimal 1"],
      ["string", "list a\tb"],
      ["decimal", "1"],
      ["NMTOKENS", "a b"],
    ];
    const values = literals.map(([name, literal]) => builtInType(name).parse(literal));
    const triples = values.flatMap((a) =>
      values.flatMap((b) => values.map((c) => appendKey(appendKey(valueKey(a), b), c))),
    );
    expect(new Set(triples).size).toBe(values.length ** 3);
  });
});

describe("facets", () => {
  test.each([
    ["string", { maxLength: "1" }, "😀", "ab", "at most 1 character, not 2"],
    ["hexBinary", { length: "2" }, "0000", "00", "exactly 2 bytes, not 1"],
    ["decimal", { totalDigits: "3" }, "01.230", "0.0001", "at most 3 digits"],
    ["double", { maxExclusive: "INF" }, "1e308", "NaN", "less than INF"],
    ["int", { enumeration: ["1", "2"] }, "+02", "3", '"1" or "2"'],
    ["token", { pattern: ["a", "b c"] }, " b  c", "c", 'a match for "a" or "b c"'],
  ])("%s with %j", (base, facets, good, bad, expected) => {
    const type = restricted(base, facets);
    expect(type.parse(good)).not.toBeInstanceOf(Invalid);
    expect(type.parse(bad).expected).toBe(expected);
  });

  test.each([
    [restricted("string", { length: "2" }), { maxLength: "3" }, "length-maxLength"],
    ["boolean", { length: "1" }, "cos-applicable-facets"],
    ["byte", { maxInclusive: "200" }, "maxInclusive-valid-restriction"],
    ["integer", { fractionDigits: "1" }, "fractionDigits-valid-restriction"],
    ["token", { whiteSpace: "preserve" }, "whiteSpace-valid-restriction"],
    ["string", { minLength: "3", maxLength: "2" }, "minLength-less-than-equal-to-maxLength"],
    ["int", { minInclusive: "1", maxExclusive: "1" }, "minInclusive-less-than-maxExclusive"],
  ])("%s cannot have %j", (base, facets, rule) => {
    const problems = [];
    restricted(base, facets, problems);
    expect(problems).toEqual([rule]);
  });
});

test("the quick check accepts nothing that is invalid", () => {
  const types = [
    ...["1.0", "1.1"].flatMap((version) => builtInTypeNames(version).map((name) => builtInType(name, version))),
    restricted("decimal", { minExclusive: "0.1", maxInclusive: "12", fractionDigits: "1", totalDigits: "2" }),
    restricted("token", { minLength: "2", maxLength: "4", pattern: "[a1 ]*" }),
    restricted(restricted("token", { enumeration: ["a", "a1"] }), { length: "2" }),
    restricted(listType(builtInType("byte")), { maxLength: "2" }),
    unionType([builtInType("date"), builtInType("boolean")]),
  ];
  const pieces = [..."01279a.-+: \t#%TZé", "12", "128", "2023-", "02-", "04-", "29", "31", "T23:59:59"];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => parts.join(""));
  fc.assert(
    fc.property(text, (literal) => {
      const bytes = Buffer.from(literal);
      const accepting = types.filter((type) => QuickCheck.of(type).accepts(bytes, 0, bytes.length));
      return accepting.every((type) => !(type.parse(literal) instanceof Invalid));
    }),
    { numRuns: 5000 },
  );
});
