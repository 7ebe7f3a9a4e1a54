/** Every function of the library, with a value worked out from the specification. */
import { expect, test } from "vitest";
import { evaluateXPath } from "../../src/api/xpath.ts";
import { STANDARD_FUNCTIONS } from "../../src/xpath/functions/registry.ts";
import { STANDARD_PREFIXES } from "../../src/xpath/syntax/namespaces.ts";
import { project, xmlsmith } from "../support/cli.ts";

const DOCUMENT = `<!DOCTYPE r [<!ATTLIST a id ID #IMPLIED to IDREF #IMPLIED>]>
<r xmlns:p="urn:p" xml:lang="en-GB"><a id="one" to="two">x</a><a id="two" xml:base="sub/"><p:b/></a></r>`;

const MOMENT = "xs:dateTime('2024-02-29T13:45:30.5+01:00')";
const DAY = "xs:date('2024-02-29-05:00')";
const TIME = "xs:time('13:45:30.5Z')";
const SPAN = "xs:duration('P1Y14M3DT26H5M6.5S')";
const NAME = "QName('urn:p', 'p:b')";
const MAP = "map { 'a': 1, 'b': 2 }";
const SUBTRACT = "function($a, $b) { $a - $b }";

/** By function: an expression, and its items joined by spaces. One that starts with an argument list follows the name. */
const CASES = {
  boolean: ["('0')", "true"],
  not: ["(())", "true"],
  true: ["()", "true"],
  false: ["()", "false"],
  concat: ["('a', 1, ())", "a1"],
  count: ["(1 to 1000000000)", "1000000000"],
  empty: ["(//none)", "true"],
  exists: ["(//a)", "true"],
  head: ["((3, 4))", "3"],
  tail: ["((3, 4, 5))", "4 5"],
  number: ["('x')", "NaN"],
  string: ["(1e21)", "1.0E21"],
  data: ["([//a[1], 2])", "x 2"],
  subsequence: ["(1 to 9, 1.5, 2.5)", "2 3 4"],
  "insert-before": ["((1, 2), 0, 9)", "9 1 2"],
  remove: ["((1, 2, 3), 2)", "1 3"],
  reverse: ["(1 to 3)", "3 2 1"],
  unordered: ["(7)", "7"],
  "distinct-values": ["((1, 1.0, 1e0, '1', xs:double('NaN'), xs:float('NaN')))", "1 1 NaN"],
  "index-of": ["((5, 'a', 5.0), 5)", "1 3"],
  "deep-equal": ["([1, map { 1: 2 }], [1.0, map { 1e0: 2 }])", "true"],
  "zero-or-one": ["(())", ""],
  "one-or-more": ["((1, 2))", "1 2"],
  "exactly-one": ["(4)", "4"],
  position: ["reverse(7 to 8) ! position()", "1 2"],
  last: ["reverse(7 to 8) ! last()", "2 2"],
  trace: ["((1, 2), 'label')", "1 2"],
  "year-from-dateTime": [`(${MOMENT})`, "2024"],
  "month-from-dateTime": [`(${MOMENT})`, "2"],
  "day-from-dateTime": [`(${MOMENT})`, "29"],
  "hours-from-dateTime": [`(${MOMENT})`, "13"],
  "minutes-from-dateTime": [`(${MOMENT})`, "45"],
  "seconds-from-dateTime": [`(${MOMENT})`, "30.5"],
  "timezone-from-dateTime": [`(${MOMENT})`, "PT1H"],
  "year-from-date": [`(${DAY})`, "2024"],
  "month-from-date": [`(${DAY})`, "2"],
  "day-from-date": [`(${DAY})`, "29"],
  "timezone-from-date": [`(${DAY})`, "-PT5H"],
  "hours-from-time": [`(${TIME})`, "13"],
  "minutes-from-time": [`(${TIME})`, "45"],
  "seconds-from-time": [`(${TIME})`, "30.5"],
  "timezone-from-time": [`(${TIME})`, "PT0S"],
  "years-from-duration": [`(${SPAN})`, "2"],
  "months-from-duration": [`(${SPAN})`, "2"],
  "days-from-duration": [`(${SPAN})`, "4"],
  "hours-from-duration": [`(${SPAN})`, "2"],
  "minutes-from-duration": [`(${SPAN})`, "5"],
  "seconds-from-duration": [`(${SPAN})`, "6.5"],
  "adjust-dateTime-to-timezone": [`(${MOMENT}, xs:dayTimeDuration('PT12H'))`, "2024-03-01T00:45:30.5+12:00"],
  "adjust-date-to-timezone": [`(${DAY}, xs:dayTimeDuration('-PT10H'))`, "2024-02-28-10:00"],
  "adjust-time-to-timezone": [`(${TIME}, ())`, "13:45:30.5"],
  dateTime: ["(xs:date('2024-02-29'), xs:time('24:00:00Z'))", "2024-02-29T00:00:00Z"],
  "current-dateTime": ["() eq current-dateTime()", "true"],
  "current-date": ["() eq xs:date(current-dateTime())", "true"],
  "current-time": ["() eq xs:time(current-dateTime())", "true"],
  "implicit-timezone": ["() eq timezone-from-dateTime(current-dateTime())", "true"],
  "parse-ietf-date": ["('Thu, 29 Feb 24 07:05 EST')", "1924-02-29T07:05:00-05:00"],
  "format-integer": ["(1999, 'I')", "MCMXCIX"],
  "format-number": ["(0.256, '#0.0%')", "25.6%"],
  "format-dateTime": [`(${MOMENT}, '[F] [D1o] [h].[m][P] [Z]')`, "thursday 29th 1.45pm +01:00"],
  "format-date": [`(${DAY}, '[D] [MNn] [Y]', 'de', (), ())`, "29 Februar 2024"],
  "format-time": [`(${TIME}, '[H01]:[m]:[s].[f001]')`, "13:45:30.500"],
  "parse-xml": ["('<a>1</a>')/a + 1", "2"],
  "parse-xml-fragment": ["('t<a/><b/>')/node() => count()", "3"],
  serialize: ["((1, 2), map { 'method': 'text', 'item-separator': '-' })", "1-2"],
  "parse-json": [`('{"a": [1, null, "\\u0041"]}')?a?*`, "1 A"],
  "json-to-xml": [`('{"k": true}')/*/*/concat(local-name(), @key)`, "booleank"],
  "xml-to-json": [`(json-to-xml('[1e2, "/"]'))`, '[100,"\\/"]'],
  "function-name": ["(abs#1) => local-name-from-QName()", "abs"],
  "function-arity": ["(concat(?, 1, ?))", "2"],
  "function-lookup": ["(xs:QName('fn:abs'), 1)(-2)", "2"],
  "for-each": ["((-1, 2), abs#1)", "1 2"],
  filter: ["(0 to 2, boolean#1)", "1 2"],
  "fold-left": [`(1 to 3, 0, ${SUBTRACT})`, "-6"],
  "fold-right": [`(1 to 3, 0, ${SUBTRACT})`, "2"],
  "for-each-pair": [`((5, 7, 9), (1, 2), ${SUBTRACT})`, "4 5"],
  sort: ["((2, -3, 1, -1), (), abs#1)", "1 -1 2 -3"],
  apply: [`(${SUBTRACT}, [5, 3])`, "2"],
  name: ["(//*:b)", "p:b"],
  "local-name": ["(//*:b)", "b"],
  "namespace-uri": ["(//*:b)", "urn:p"],
  "node-name": [`(//*:b) eq ${NAME}`, "true"],
  nilled: ["(/r)", "false"],
  "base-uri": ["(//*:b) => ends-with('/sub/')", "true"],
  "document-uri": ["(/) => ends-with('/doc.xml')", "true"],
  root: ["(//*:b) is (/)", "true"],
  path: ["(//*:b)", "/Q{}r[1]/Q{}a[2]/Q{urn:p}b[1]"],
  "has-children": ["(//*:b)", "false"],
  lang: ["('EN', //*:b)", "true"],
  innermost: ["(//*) ! name()", "a p:b"],
  outermost: ["(//*) ! name()", "r"],
  id: ["('two one') ! @id ! string()", "one two"],
  "element-with-id": ["('two')/* ! name()", "p:b"],
  idref: ["('two')/../@id ! string()", "one"],
  "generate-id": ["(//a[1]) = generate-id(//a[2])", "false"],
  QName: ["('urn:x', 'p:n') eq QName('urn:x', 'q:n')", "true"],
  "resolve-QName": [`('p:b', /r) eq ${NAME}`, "true"],
  "prefix-from-QName": [`(${NAME})`, "p"],
  "local-name-from-QName": [`(${NAME})`, "b"],
  "namespace-uri-from-QName": [`(${NAME})`, "urn:p"],
  "namespace-uri-for-prefix": ["('p', /r)", "urn:p"],
  "in-scope-prefixes": ["(/r) => sort()", "p xml"],
  abs: ["(-9007199254740993)", "9007199254740993"],
  ceiling: ["(-0.5e0)", "-0"],
  floor: ["(-1.5)", "-2"],
  round: ["(-2.5), round(1250, -2)", "-2 1300"],
  "round-half-to-even": ["(2.345, 2)", "2.34"],
  sum: ["((9007199254740991, 2)), sum((), 'none')", "9007199254740993 none"],
  avg: ["((1, 2))", "1.5"],
  max: ["((1, 2.5e0, 2))", "2.5"],
  min: ["(('b', 'B'))", "B"],
  "random-number-generator": ["(7)?permute(1 to 5) => sort()", "1 2 3 4 5"],
  matches: ["('a b', 'A\\sB', 'i')", "true"],
  replace: ["('abc', '(b)', '[$1\\$]')", "a[b$]c"],
  tokenize: ["(',a,,b', ',') => string-join('|')", "|a||b"],
  "analyze-string": ["('a12', '(\\d)2')//* ! local-name()", "non-match match group"],
  "codepoints-to-string": ["((97, 128512))", "a\u{1f600}"],
  "string-to-codepoints": ["('a\u{1f600}')", "97 128512"],
  compare: ["('\uff21', '\u{1f600}')", "-1"],
  "codepoint-equal": ["('a', ())", ""],
  "collation-key": ["('a') eq collation-key('b')", "false"],
  "contains-token": ["(('a b', 'cd'), ' b ')", "true"],
  "string-join": ["(1 to 3, '-')", "1-2-3"],
  substring: ["('a\u{1f600}bc', 2, 2)", "\u{1f600}b"],
  "string-length": ["('a\u{1f600}')", "2"],
  "normalize-space": ["(' a \t b ')", "a b"],
  "normalize-unicode": ["('e\u0301')", "\u00e9"],
  "upper-case": ["('straße')", "STRASSE"],
  "lower-case": ["('ÄB')", "äb"],
  translate: ["('abca', 'aba', 'X')", "XcX"],
  contains: ["((), '')", "true"],
  "starts-with": ["('abc', 'b')", "false"],
  "ends-with": ["('abc', 'bc')", "true"],
  "substring-before": ["('a=b=c', '=')", "a"],
  "substring-after": ["('a=b=c', '=')", "b=c"],
  "default-collation": ["() => ends-with('/codepoint')", "true"],
  "default-language": ["()", "en"],
  "resolve-uri": ["('../c', 'http://h/a/b/')", "http://h/a/c"],
  "encode-for-uri": ["('a/é~')", "a%2F%C3%A9~"],
  "iri-to-uri": ["('a/é b')", "a/%C3%A9%20b"],
  "escape-html-uri": ["('a/é b')", "a/%C3%A9 b"],
  "static-base-uri": ["() => starts-with('file:')", "true"],
  "environment-variable": ["('PATH') => count()", "0"],
  "available-environment-variables": ["() => count()", "0"],
  "math:pi": ["()", "3.141592653589793"],
  "math:exp": ["(0)", "1"],
  "math:exp10": ["(2)", "100"],
  "math:log": ["(0)", "-INF"],
  "math:log10": ["(1000)", "3"],
  "math:pow": ["(2, -1), math:pow(-1, xs:double('INF'))", "0.5 1"],
  "math:sqrt": ["(-1)", "NaN"],
  "math:sin": ["(math:pi() div 2)", "1"],
  "math:cos": ["(math:pi())", "-1"],
  "math:tan": ["(-0e0)", "-0"],
  "math:asin": ["(1) * 2", "3.141592653589793"],
  "math:acos": ["(1)", "0"],
  "math:atan": ["(1) * 4", "3.141592653589793"],
  "math:atan2": ["(0, -1)", "3.141592653589793"],
  "map:merge": [`((${MAP}, map { 'a': 3 }), map { 'duplicates': 'combine' })?a`, "1 3"],
  "map:size": [`(${MAP})`, "2"],
  "map:keys": [`(${MAP}) => sort()`, "a b"],
  "map:contains": ["(map { 1: () }, 1.0)", "true"],
  "map:get": [`(${MAP}, 'b')`, "2"],
  "map:find": [`([${MAP}, map { 'c': ${MAP} }], 'b')?*`, "2 2"],
  "map:put": [`let $m := ${MAP} return (map:put($m, 'a', 5)?a, $m?a)`, "5 1"],
  "map:entry": ["('k', (1, 2))?k", "1 2"],
  "map:remove": [`(${MAP}, ('a', 'z'))?*`, "2"],
  "map:for-each": [`(${MAP}, concat#2) => sort()`, "a1 b2"],
  "array:size": ["([(), (1, 2)])", "2"],
  "array:get": ["([5, 6], 2)", "6"],
  "array:put": ["let $a := [5, 6] return (array:put($a, 1, 0), $a)?*", "0 6 5 6"],
  "array:append": ["let $a := [1] return (array:append($a, 2), array:append($a, 3))?*", "1 2 1 3"],
  "array:subarray": ["([1, 2, 3], 2, 1)?*", "2"],
  "array:remove": ["([1, 2, 3], (1, 3))?*", "2"],
  "array:insert-before": ["([1, 2], 3, 9)?*", "1 2 9"],
  "array:head": ["([(1, 2), 3])", "1 2"],
  "array:tail": ["([(1, 2), 3])?*", "3"],
  "array:reverse": ["([(1, 2), 3])?*", "3 1 2"],
  "array:join": ["(([1], [], [2]))?*", "1 2"],
  "array:flatten": ["([1, [2, [3]]])", "1 2 3"],
  "array:for-each": ["([(), (1, 2)], count#1)?*", "0 2"],
  "array:filter": ["([(), 1], exists#1) => array:size()", "1"],
  "array:fold-left": [`([1, 2, 3], 0, ${SUBTRACT})`, "-6"],
  "array:fold-right": [`([1, 2, 3], 0, ${SUBTRACT})`, "2"],
  "array:for-each-pair": [`([5, 7], [1], ${SUBTRACT})?*`, "4"],
  "array:sort": ["([(2, 1), (1, 9), ()])?*", "1 9 2 1"],
};

/** These read files. */
const FILE_CASES = {
  doc: ["doc('a.xml') is doc('./a.xml')", "true"],
  "doc-available": ["doc-available('a.xml'), doc-available('t.txt')", "true false"],
  collection: ["collection('.?select=*.xml')/* ! name()", "a b"],
  "uri-collection": ["uri-collection('.?select=*.txt') ! replace(., '.*/', '')", "t.txt"],
  "unparsed-text": ["string-length(unparsed-text('t.txt'))", "5"],
  "unparsed-text-lines": ["unparsed-text-lines('t.txt')", "1 2"],
  "unparsed-text-available": ["unparsed-text-available('t.txt'), unparsed-text-available('none')", "true false"],
  "json-doc": ["json-doc('j.json')?k", "7"],
};

function evaluate(expression: string) {
  const document = { content: DOCUMENT, name: "doc.xml" };
  return evaluateXPath(`string-join((${expression}) ! string(), ' ')`, document, { version: "3.1" })[0];
}

test.each(Object.entries(CASES))("%s", (name, [text, expected]) => {
  expect(evaluate(text.startsWith("(") ? name + text : text)).toBe(expected);
});

test("error", () => {
  expect(() => evaluate("error(QName('urn:e', 'e:mine'), 'it went wrong')")).toThrow("it went wrong");
});

test("the functions that read files", () => {
  const { path } = project({ "a.xml": "<a/>", "b.xml": "<b/>", "t.txt": "1\r\n2\n", "j.json": '{"k": 7}' });
  const lines = Object.values(FILE_CASES).map(([expression]) => `string-join((${expression}), ' ')`);
  const { stdout } = xmlsmith(["xpath", "--no-input", lines.join(", ")], { cwd: path(".") });
  expect(stdout.trimEnd().split("\n")).toEqual(Object.values(FILE_CASES).map(([, expected]) => expected));
});

test("no function is without a case", () => {
  const declared = ["fn", "math", "map", "array"].flatMap((prefix) =>
    Array.from(STANDARD_FUNCTIONS.functionsIn(STANDARD_PREFIXES.get(prefix)).keys(), (local) =>
      prefix === "fn" ? local : `${prefix}:${local}`,
    ),
  );
  expect([...Object.keys(CASES), ...Object.keys(FILE_CASES), "error"].sort()).toEqual(declared.sort());
});
