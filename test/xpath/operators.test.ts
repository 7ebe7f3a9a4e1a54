// Most operands come from `$id`, a function that returns its argument, so that the work is not done while compiling.
import { expect, test } from "vitest";
import { evaluateXPath } from "../../src/index.ts";
import { failure } from "../support/xslt.ts";

const DOCUMENT = Buffer.from(
  '<r xmlns:p="urn:p" xml:lang="en"><a n="1">x</a><a n="2" p:m="">y</a><!--c--><?go now?></r>',
);
const UCA = "http://www.w3.org/2013/collation/UCA";
const ASCII_BLIND = "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive";

function evaluate(expression: string): string {
  const whole = `let $id := head(/r ! function($x) { $x }) return string-join((${expression}), ' ')`;
  return evaluateXPath(whole, DOCUMENT, { version: "3.1" })[0];
}

const months = (text) => `xs:yearMonthDuration('${text}')`;
const days = (text) => `xs:dayTimeDuration('${text}')`;

test.each([
  ["$id(7e0) div 2, $id(7e0) mod 2", "3.5 1"],
  ["($id(xs:float(1)) + 1) instance of xs:float, $id(xs:float(0.1)) eq 0.1", "true true"],
  ["$id(7.5) div 2, $id(7.5) mod 2, $id(-7.5) idiv 2", "3.75 1.5 -3"],
  [
    `${months("P2Y11M")} + ${months("P3Y3M")}, ${months("P2Y11M")} * 2.3, ${months("P2Y11M")} div 1.5`,
    "P6Y2M P6Y9M P1Y11M",
  ],
  [`${months("P3Y4M")} div ${months("-P1Y4M")}, ${days("P2DT12H")} - ${days("P1DT10H30M")}`, "-2.5 P1DT1H30M"],
  [`2.1 * ${days("PT2H10M")}, ${days("P1D")} div xs:double('INF')`, "PT4H33M PT0S"],
  [
    "boolean($id(0.0)), boolean($id(1.5)), boolean($id(xs:anyURI(''))), boolean($id(xs:double('NaN')))",
    "false true false false",
  ],
  ["xs:double($id(1)), xs:float($id(0.5)), xs:boolean($id(2)), xs:decimal($id(xs:float(0.1)))", "1 0.5 true 0.1"],
  ["xs:integer($id(-3.9e0)), xs:byte($id(3.9)), xs:decimal($id('1.50')), xs:anyURI($id(' a  b '))", "-3 3 1.5 a b"],
  ["xs:duration('P1Y2M3DT4H') ! (xs:yearMonthDuration(.), xs:dayTimeDuration(.))", "P1Y2M P3DT4H"],
  [
    `compare('a', 'B', '${UCA}?lang=en'), compare('a', 'A', '${UCA}?strength=primary'), compare('a', 'A', '${UCA}?strength=identical')`,
    "-1 0 -1",
  ],
  [
    `contains('Résumé', 'SUM', '${UCA}?strength=primary'), substring-after('Résumé', 'SUM', '${UCA}?strength=primary')`,
    "true é",
  ],
  [
    `contains('abc', 'x', '${UCA}'), contains('abc', '', '${UCA}'), starts-with('Abc', 'aB', '${ASCII_BLIND}')`,
    "false true true",
  ],
  [`distinct-values(('b', 'A', 'a', 'B', 'c'), '${UCA}?strength=primary') => count()`, "3"],
  [
    `count(distinct-values((xs:hexBinary('0a'), xs:hexBinary('0A'), ${days("PT24H")}, ${days("P1D")}, true(), true())))`,
    "3",
  ],
  [
    "count(distinct-values((xs:time('12:00:00Z'), xs:time('13:00:00+01:00'), QName('u', 'p:a'), QName('u', 'q:a'))))",
    "2",
  ],
  ["$id(//a/string()) = $id(('q', 'y')), $id(//a/@n) = $id(2), $id(//a/@n) = $id(true())", "true true true"],
  ["deep-equal(//a[1], //a[2]), deep-equal(//a[1], parse-xml('<a n=\"1\">x<!--c--></a>')/a)", "false true"],
  [
    "deep-equal(parse-xml('<a n=\"1\"/>'), parse-xml('<a n=\"2\"/>')), deep-equal(parse-xml('<a>1</a>'), parse-xml('<a>2</a>'))",
    "false false",
  ],
  [
    "$id(map { 'a': 1 })('a'), $id([5, 6])(2), $id(abs#1)(-1), for-each((1, 2), $id([7, 8])), for-each('k', $id(map { 'k': 9 }))",
    "1 6 1 7 8 9",
  ],
  ["$id((map { 1: 'a', 2: 'b' }, ['c', 'd']))?(1, 2)", "a b c d"],
  [
    "let $f := function($f, $n) { if ($n = 0) then 0 else sum(for-each($n - 1, $f($f, ?))) + 1 } return $f($f, 3000)",
    "3000",
  ],
  [
    "path(//a[2]/@*[2]), path(//a[1]/@n), path(//comment())",
    "/Q{}r[1]/Q{}a[2]/@Q{urn:p}m /Q{}r[1]/Q{}a[1]/@n /Q{}r[1]/comment()[1]",
  ],
  [
    "path(//processing-instruction()), path(/r/namespace::p)",
    "/Q{}r[1]/processing-instruction(go)[1] /Q{}r[1]/namespace::p",
  ],
  ["//a/$id(..)/name(), //a/$id(string(@n))", "r 1 2"],
  [
    "tail(tail($id(reverse(1 to 100) ! (. + 0))))[position() le 2], subsequence(subsequence($id((1 to 200) ! string()), 2), 2)[last()]",
    "98 97 200",
  ],
  ["$id(/) instance of document-node(element(r)), $id(/) instance of document-node(element(a))", "true false"],
  [
    "$id(map { 1: 'a' }) instance of function(xs:anyAtomicType) as xs:string?, $id([1]) instance of function(*), $id(1) instance of function(*)",
    "true true false",
  ],
  [
    "$id([1, 2]) instance of array(xs:integer), $id([1, 'a']) instance of array(xs:integer), $id(1) instance of array(*)",
    "true false false",
  ],
  ["//a[1]/lang('en'), //a[1]/lang('de'), lang('en', /)", "true false false"],
])("%s", (expression, expected) => expect(evaluate(expression)).toBe(expected));

test.each([
  ["FOAR0001", "$id(1.5) div 0"],
  ["FOCA0005", `${days("P1D")} * xs:double('NaN')`],
  ["FODT0002", `${days("P1D")} div 0`],
  ["XPTY0004", `$id(${days("P1D")}) + ${months("P1M")}`],
  ["FOAY0001", "$id([1])(2)"],
  ["FOTY0013", "data($id(map {}))"],
  ["FORG0006", "boolean($id((1, 2)))"],
  ["FOCA0002", "xs:integer($id(xs:double('INF')))"],
  ["FORG0001", "xs:byte($id(128))"],
  ["FORG0001", "xs:date($id('2023-02-29'))"],
  ["FORG0001", "xs:dateTimeStamp($id(xs:dateTime('2024-01-01T00:00:00')))"],
  ["FODT0001", "xs:date($id('99999999999999999999-01-01'))"],
  ["FONS0004", "xs:QName($id('none:a'))"],
  ["FOCH0002", "compare('a', 'b', $id('urn:unknown'))"],
  ["FOCH0002", `compare('a', 'b', $id('${UCA}?fallback=no;unknown=1'))`],
  ["XPTY0117", "local-name-from-QName($id(//a[1]))"],
  ["XPTY0004", "$id(1)(1)"],
  ["XPTY0004", "$id(abs#1)(1, 2)"],
  ["XPTY0004", "$id(1)?a"],
  ["XPTY0018", "//a/$id((., 1))"],
])("%s: %s", (code, expression) => expect(failure(() => evaluate(expression)).rule).toBe(code));
