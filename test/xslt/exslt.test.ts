import { expect, test } from "vitest";
import { failure, root, transformed, valueIn } from "../support/xslt.ts";

const DOCUMENT = "<l><i>3</i><i>1</i><i>3</i><i>2</i></l>";

test.each([
  ["concat(exsl:object-type($tree), exsl:object-type(/), count(exsl:node-set($tree)/*))", "RTFnode-set2"],
  ["str:tokenize('a, b;c', ',; ')[3]", "c"],
  ["count(str:split('a--b--', '--'))", "2"],
  ["str:replace('a.b.c', '.', '$&')", "a$&b$&c"],
  ["concat(str:padding(5, 'ab'), str:align('x', '-----', 'center'))", "ababa--x--"],
  ["str:encode-uri('é /', false())", "%C3%A9%20/"],
  ["str:decode-uri('%E9', 'ISO-8859-1')", "é"],
  ["str:replace('abc', '', '-')", "a-b-c"],
  ["str:replace('312', //i, //i[2])", "1"],
  ["concat(str:align('x', '...', 'right'), set:has-same-node(//i, //i[2]), math:lowest(//i))", "..xtrue1"],
  ["concat(dyn:min(//i, '-.'), dyn:max(//i, '-.'))", "-3-1"],
  ["concat(math:min(//i), math:max(//i), count(math:highest(//i)), math:max(/none))", "132NaN"],
  ["math:constant('PI', 4)", "3.14"],
  ["str:concat(set:distinct(//i))", "312"],
  ["concat(str:concat(set:leading(//i, //i[2])), '|', str:concat(set:trailing(//i, //i[2])))", "3|32"],
  ["str:concat(set:difference(//i, set:intersection(//i, //i[. = 3])))", "12"],
  ["date:add('2000-01-31', 'P1M')", "2000-02-29"],
  ["date:add('2001', 'P1M')", "2001-02"],
  ["date:add('0001-01-01', '-P1D')", "-0001-12-31"],
  ["date:difference('2000-01-01T00:00:00Z', '2000-03-01T01:00:00+02:00')", "P59DT23H"],
  ["concat(date:day-name('2024-02-29'), date:week-in-year('2021-01-03'), date:year('nonsense'))", "Thursday53NaN"],
  ["concat(date:seconds('1970-01-02'), date:duration(90061.5))", "86400P1DT1H1M1.5S"],
  [`date:format-date('2001-07-04T12:08:56', "EEE d MMMM ''yy 'at' h:mm a")`, "Wed 4 July '01 at 12:08 PM"],
  ["date:parse-date('4 Jul 2001 1:05 PM', 'd MMM yyyy h:mm a')", "2001-07-04T13:05:00"],
  ["dyn:evaluate('count(//i) + string-length($tree)')", "5"],
  ["count(dyn:evaluate('not ('))", "0"],
  ["concat(dyn:sum(//i, '. * position()'), str:concat(dyn:map(//i, '. + 1')), count(dyn:closure(/, '*')))", "2242435"],
  ["regexp:replace('aXbx', 'x', 'gi', '-')", "a-b-"],
  ["regexp:match('k=v', '(\\w)=(\\w)')[3]", "v"],
  ["regexp:test('😀', '^.$')", "true"],
  [
    "function-available('str:split') and element-available('exsl:document') and not(function-available('str:x'))",
    "true",
  ],
])("%s", (expression, expected) => {
  expect(valueIn(expression, DOCUMENT, `<xsl:variable name="tree"><a>t</a><b/></xsl:variable>`)).toBe(expected);
});

test("a function has defaults, the caller's context, and may be called in a predicate", () => {
  const declaration = `<func:function name="my:f"><xsl:param name="a"/><xsl:param name="b" select="position()"/>
    <func:result select=". + $a = $b"/></func:function>`;
  expect(valueIn("//i[my:f(1)]", DOCUMENT, declaration)).toBe("1");
});

test("dyn:evaluate sees local variables", () => {
  expect(transformed(root(`<xsl:variable name="v" select="2"/><xsl:value-of select="dyn:evaluate('$v * 3')"/>`))).toBe(
    "6",
  );
});

test("random numbers and ids are the same on every run", () => {
  const expression = "concat(math:random(), generate-id(//i[2]), generate-id(exsl:node-set('t')))";
  expect(valueIn(expression, DOCUMENT)).toBe(valueIn(expression, DOCUMENT));
});

test("a regular expression that backtracks without end is refused", () => {
  const search = (text) => root(`<xsl:value-of select="regexp:test('${text}', '^(a+)+$')"/>`);
  expect(transformed(search("a".repeat(99)))).toBe("true");
  expect(
    failure(() => transformed(search(`${"a".repeat(99)}!`), "<a/>", { limits: { "regex-time": 20 } })),
  ).toMatchObject({
    code: "limit/regex-time",
    line: 2,
    exitCode: 2,
  });
});
