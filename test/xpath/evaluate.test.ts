import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluateXPath } from "../../src/api/xpath.ts";
import { numberToString, stringToNumber } from "../../src/xpath/v1/values.ts";
import { failure } from "../support/xslt.ts";

const DOCUMENT = `<!DOCTYPE r [<!ATTLIST a id ID #IMPLIED>]><r xmlns:p="urn:p" xml:lang="en-GB"><a id="x" n="1">1<b>2</b></a><!--c--><a id="y" n="5"><b>3</b><p:b>4</p:b></a><?t d?></r>`;

function evaluate(expression: string, content = DOCUMENT) {
  const value = evaluateXPath(expression, { content }, { version: "1.0" });
  return Array.isArray(value) ? value.map((node) => node.value).join(",") : value;
}

test.each([
  ["//b", "2,3"],
  ["//b[1]", "2,3"],
  ["(//b)[last()]", "3"],
  ["//p:*", "4"],
  ["//p:b/preceding::*[1]", "3"],
  ["//p:b/preceding::*", "12,2,3"],
  ["//p:b/ancestor::*[last()]/@xml:lang", "en-GB"],
  ["//a[1]/@id/following::text()", "1,2,3,4"],
  ["/r/namespace::*", "http://www.w3.org/XML/1998/namespace,urn:p"],
  ["name((/r/@* | /r/namespace::p)[1])", "p"],
  ["//comment() | //processing-instruction('t')", "c,d"],
  ["id('y x')/@n", "1,5"],
  ["count(//b[lang('EN')])", 2],
  ["//@n > 4 and //@n < 2 and //@n != //@n", true],
  ["//missing = false()", true],
  ["//missing != ''", false],
  ["//b = //p:b - 1", true],
  ["'1.0' = 1 and '1.0' != '1' and 2 = true()", true],
  ["3 > 2 > 1", false],
  ["-5 mod 2 - -1", 0],
  ["div div div", Number.NaN],
  ["count(*) * 2", 2],
  ["1 div round(-0.2)", Number.NEGATIVE_INFINITY],
  ["number('1e3')", Number.NaN],
  ["string(1000000 * 1000000 * 1000000 * 1000)", "1000000000000000000000"],
  ["string(-1 div 10000000)", "-0.0000001"],
  ["substring('12345', 1.5, 2.6)", "234"],
  ["substring('12345', -1 div 0, 1 div 0)", ""],
  ["substring('a😀b', 2, 1)", "😀"],
  ["string-length('a😀')", 2],
  ["translate('a😀b', '😀b', 'x')", "ax"],
  ["'\"+process.exit()+\"`'", '"+process.exit()+"`'],
])("%s", (expression, expected) => {
  expect(evaluate(expression)).toBe(expected);
});

test.each([
  ["//a[@n == 1]", "xpath/syntax", 9],
  ["//a/chlid::b", "xpath/syntax", 5],
  ["'é' = 'x", "xpath/syntax", 7],
  ["1 + cuont(a)", "xpath/unknown-function", 5],
  ["not()", "xpath/argument-count", 1],
  ["1 + $v", "xpath/unknown-variable", 5],
  ["//q:a", "xpath/unknown-prefix", 3],
  ["count('a')", "xpath/type", 7],
])("%s is %s", (expression, code, column) => {
  expect(failure(() => evaluate(expression))).toMatchObject({ code, column });
});

describe("size", () => {
  test.each([
    `${"(".repeat(5000)}1`,
    `${"-".repeat(5000)}1`,
    `1${"+1".repeat(5000)}`,
    `a${"/a".repeat(5000)}`,
    `a${"[1]".repeat(5000)}`,
  ])("a deep expression is refused by its limit (%#)", (expression) =>
    expect(failure(() => evaluate(expression)).code).toBe("limit/syntax-depth"),
  );

  test("what is below the limit works", () => {
    expect(evaluate(`${"not(".repeat(490)}1${")".repeat(490)}`)).toBe(true);
    expect(evaluate(`count(${"self::node()[".repeat(240)}.${"]".repeat(240)})`)).toBe(1);
    expect(evaluate(Array.from({ length: 10_000 }, (_, i) => `//b = 'x${i}'`).join(" or "))).toBe(false);
  });

  test("steps from many nodes do not cover the same ground twice", () => {
    const wide = `<r>${"<a/>".repeat(100_000)}</r>`;
    for (const axis of ["following-sibling", "preceding-sibling", "following", "preceding"])
      expect(evaluate(`count(//a/${axis}::a) + count(//a/${axis}::a[1])`, wide)).toBe(199_998);
    const deep = "<a>".repeat(9999) + "</a>".repeat(9999);
    expect(evaluate("count(//a//a/ancestor::a)", deep)).toBe(9998);
  });
});

test("a number's string gives the number back, without an exponent", () => {
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(fc.property(finite, (number) => stringToNumber(numberToString(number)) === number));
});

test("shortcuts give what the plain evaluation of each step gives", () => {
  const { element } = fc.letrec((tie) => ({
    element: fc
      .tuple(
        fc.constantFrom("a", "b"),
        fc.boolean(),
        fc.array(fc.oneof({ maxDepth: 3 }, fc.constant("t"), tie("element")), { maxLength: 3 }),
      )
      .map(([name, has, content]) => `<${name}${has ? ' k="v"' : ""}>${content.join("")}</${name}>`),
  }));
  const axes =
    "ancestor ancestor-or-self attribute child descendant descendant-or-self following following-sibling namespace parent preceding preceding-sibling self";
  const step = fc.tuple(
    fc.constantFrom(...axes.split(" ")),
    fc.constantFrom("a", "*", "node()"),
    fc.constantFrom("", "[1]", "[2]", "[last()]", "[@k]", "[@k][1]", "[1][@k]"),
  );
  const property = fc.property(element, fc.array(step, { minLength: 1, maxLength: 3 }), (content, steps) => {
    const [top] = evaluateXPath("/", { content }, { version: "1.0" });
    const at = (expression: string, node = top, variables = {}) =>
      evaluateXPath(expression, node, { version: "1.0", variables });
    let nodes = at("/descendant::node()");
    for (const [axis, nodeTest, predicates] of steps) {
      const found = nodes.flatMap((node) => at(`${axis}::${nodeTest}[position() > 0]${predicates}`, node));
      nodes = at("$found", top, { found });
    }
    const path = `/descendant::node()/${steps.map(([axis, ...rest]) => `${axis}::${rest.join("")}`).join("/")}`;
    const indexes = (list) => list.map(({ node }) => node.index);
    expect(indexes(at(path))).toEqual(indexes(nodes));
    expect(indexes(at(`(${path})[1]`))).toEqual(indexes(nodes.slice(0, 1)));
    expect(at(`boolean(${path})`)).toBe(nodes.length > 0);
  });
  fc.assert(property, { numRuns: 300 });
});
