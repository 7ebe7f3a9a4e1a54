import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluateXPath } from "../../src/api/xpath.ts";
import { xmlsmith } from "../support/cli.ts";

const DOCUMENT = Buffer.from('<r xmlns:p="urn:p"><a n="1">x</a><a n="2"><p:b/></a></r>');
const evaluate = (expression: string, options = {}) =>
  evaluateXPath(expression, DOCUMENT, { ...options, version: "3.1" });

function failureOf(expression: string) {
  try {
    evaluate(expression);
  } catch (error) {
    return error.diagnostics[0];
  }
}

test.each([
  ["string(0.1 + 0.2), string(99999999999999999999 + 1)", ["0.3", "100000000000000000000"]],
  ["for $a in //a return $a/@n * 2", [2, 4]],
  ["//a[2]/*:b/name(), count(//Q{urn:p}*)", ["p:b", 1]],
  ["(//a)[last()]/@n ! string(), //a[@n = 1]/string()", ["2", "x"]],
  ["every $a in //a satisfies $a/@n castable as xs:byte", [true]],
  ["map { 1: [1, (2, 3)] }?1?2, map { 'a': [true()] }", [2, 3, new Map([["a", [true]]])]],
  ["fold-left(1 to 4, 1, function($a, $b) { $a * $b }), concat('a', ?)('b')", [24, "ab"]],
  ["xs:date('2024-01-31') + xs:yearMonthDuration('P1M')", ["2024-02-29"]],
  ["replace('a1b22', '(\\d)+', '[$1]'), matches('K', '[a-z-[k]]', 'i')", ["a[1]b[2]", false]],
  ["format-number(-1234.565, '#,##0.00;(#)'), format-integer(21, 'Ww;o')", ["(1235)", "Twenty-First"]],
  ["xml-to-json(json-to-xml('{\"a\":[1,null]}'))", ['{"a":[1,null]}']],
  ["serialize(//a[1], map { 'use-character-maps': map { 'x': '&x;' } })", ['<a xmlns:p="urn:p" n="1">&x;</a>']],
])("%s", (expression, expected) => {
  expect(evaluate(expression)).toEqual(expected);
});

test.each([
  ["1 + 'a'", "XPTY0004", 'the xs:integer "1" and the xs:string "a"'],
  ["xs:integer(//a[1])", "FORG0001", '"x" is not a valid xs:integer'],
  ["upper-case(//a)", "XPTY0004", "must be xs:string?, and is a sequence of 2 items"],
  ["transform(map {})", "XPST0017", "not supported"],
  ["count(reverse((1 to 100000000) ! string()))", "XPDY0130", "sequence-length"],
  ["let $f := function($f) { 1 + $f($f) } return $f($f)", "XPDY0130", "template-depth"],
])("%s fails with %s", (expression, rule, text) => {
  expect(failureOf(expression)).toMatchObject({ rule, message: expect.stringContaining(text) });
});

test.each([
  ["(", ")"],
  ["[", "]"],
  ["-", ""],
  ["if (1) then 1 else ", ""],
  ["let $a := 1 return ", ""],
  ["1!", ""],
  ["a[", "]"],
  ["not(", ")"],
])("deep %s is refused by name", (open, close) => {
  expect(failureOf(`${open.repeat(5000)}1${close.repeat(5000)}`).code).toBe("limit/syntax-depth");
});

test("nested paths from the root are generated once each", () => {
  expect(evaluate(`count(${"//a[".repeat(60)}1${"]".repeat(60)})`)).toEqual([2]);
});

test("recursion works up to its limit, with other calls beside it", () => {
  const sum = "function($f, $n) { if ($n = 0) then 0 else $same($n) + $f($f, $n - 1) + $same($n) }";
  expect(evaluate(`let $same := function($x) { $x }, $f := ${sum} return $f($f, 99000)`)).toEqual([99000 * 99001]);
});

test("nested repetition does not go exponential", () => {
  expect(evaluate(`matches("${"a".repeat(5000)}!", "^(a+)+$")`)).toEqual([false]);
});

test("a repeated choice matches as it does in JavaScript", () => {
  const piece = fc.tuple(
    fc.constantFrom("a", "b", "(a|ab)", "(b+a?)", "[ab]"),
    fc.constantFrom("", "+", "+?", "{1,2}"),
  );
  const text = fc.string({ unit: fc.constantFrom("a", "b", "c") });
  const property = fc.property(fc.array(piece, { minLength: 1, maxLength: 3 }), text, (pieces, text) => {
    const pattern = `(${pieces.flat().join("")}|c)+`;
    const expected = text.replace(new RegExp(pattern, "g"), "<$1>");
    expect(evaluate("replace($text, $pattern, '<$1>')", { variables: { text, pattern } })).toEqual([expected]);
  });
  fc.assert(property, { seed: 1 });
});

test("adding to a map or an array leaves the old one as it was", () => {
  const maps = "let $m := map { 1: 1 }, $a := map:put($m, 2, 2), $b := map:put($m, 3, 3) return ($a, $b, $m)";
  expect(evaluate(maps).map(Object.fromEntries)).toEqual([{ 1: 1, 2: 2 }, { 1: 1, 3: 3 }, { 1: 1 }]);
  const arrays =
    "let $m := array:append([], 1), $a := array:append($m, 2), $b := array:append($m, 3) return ($a, $b, $m)";
  expect(evaluate(arrays)).toEqual([[1, 2], [1, 3], [1]]);
});

test("variables and extension functions", () => {
  const options = { variables: { n: 2 }, prefixes: { e: "urn:e" }, functions: { "urn:e": { twice: (n) => n * 2 } } };
  expect(evaluate("e:twice($n), 'x'", options)).toEqual([4, "x"]);
});

test("integer division and remainder agree", () => {
  const property = fc.property(fc.bigInt(), fc.bigInt().filter(Boolean), (a, b) => {
    expect(evaluate(`string((${a}) idiv (${b}) * (${b}) + (${a}) mod (${b}))`)).toEqual([String(a)]);
  });
  fc.assert(property, { seed: 1 });
});

test("any string survives JSON", () => {
  const property = fc.property(fc.string({ unit: "grapheme" }), (text) => {
    expect(evaluate("parse-json(serialize($text, map { 'method': 'json' }))", { variables: { text } })).toEqual([text]);
  });
  fc.assert(property, { seed: 1 });
});

test("the command uses 3.1 by default", () => {
  expect(xmlsmith(["xpath", "--no-input", "1 to 2, math:sqrt(9)"]).stdout).toBe("1\n2\n3\n");
  expect(xmlsmith(["xpath", "/project/version", "fixtures/xslt/pom.xml"]).stderr).toContain("--default-ns");
});

test("back-references in a pattern that could backtrack exponentially", () => {
  expect(evaluate(String.raw`replace("abab-cdcd-abcd", "((?:a|b|c|d)+)\1", "[$1]")`)).toEqual(["[ab]-[cd]-abcd"]);
  expect(evaluate(String.raw`("", "i") ! matches("abAB", "^((?:a|b)+)\1$", .)`)).toEqual([false, true]);
  expect(evaluate(String.raw`matches("b", "^(?:(a)|b)+\1$")`)).toEqual([true]);
  expect(evaluate(String.raw`matches("${"a".repeat(60)}", "^(a+)+\1b")`)).toEqual([false]);
  expect(() =>
    evaluate(String.raw`matches("${"a".repeat(60)}", "^(a+)+\1b", "s")`, { limits: { "automaton-size": 500 } }),
  ).toThrow(/automaton-size/);
});

test("every version of a map keeps its own entries", () => {
  const puts = fc.array(fc.tuple(fc.nat(), fc.nat(3)), { minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(puts, (steps) => {
      const expected = [new Map()];
      const clauses = steps.map(([from, key], i) => {
        expected.push(new Map(expected[from % (i + 1)]).set(key, i));
        return `$m${i + 1} := map:put($m${from % (i + 1)}, ${key}, ${i})`;
      });
      const shown = expected.map((_, i) => `string-join(map:for-each($m${i}, concat(?, ",", ?)), ",")`);
      expect(evaluate(`let $m0 := map {}, ${clauses} return (${shown})`)).toEqual(expected.map((map) => `${[...map]}`));
    }),
  );
});
