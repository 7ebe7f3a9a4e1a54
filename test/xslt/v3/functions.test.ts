import { expect, test } from "vitest";
import { errorCode, root, run, sheet } from "./support.ts";

const DECLARATIONS = `<xsl:key name="k" match="v" use="@k"/><xsl:key name="both" match="v" use="@k, string()" composite="yes"/>
  <xsl:mode use-accumulators="count"/>
  <xsl:accumulator name="count" initial-value="0"><xsl:accumulator-rule match="v" select="$value + 1"/></xsl:accumulator>
  <xsl:accumulator name="unused" initial-value="0"><xsl:accumulator-rule match="v" select="1"/></xsl:accumulator>`;

const files = {
  "entities.xml": '<!DOCTYPE e [<!NOTATION n SYSTEM "n"><!ENTITY pic PUBLIC "-//P//EN" "pic.png" NDATA n>]><e/>',
  "double.xsl": sheet('<xsl:param name="n"/><xsl:template match="/">{$n * 2}</xsl:template>'),
  "stops.xsl": sheet(root('<xsl:message terminate="yes"/>')),
};
const show = (expression: string) => DECLARATIONS + root(`<xsl:value-of select="${expression}"/>`);
const transform = (file: string, more = "") =>
  `transform(map { 'stylesheet-location': '${file}', 'source-node': / ${more} })?output`;

test.each([
  [
    "system-property('xsl:version'), system-property('xsl:is-schema-aware'), system-property('f:version') = ''",
    "3.0 no true",
  ],
  ["available-system-properties() = xs:QName('xsl:vendor')", "true"],
  ["function-available('concat'), function-available('true', 1), function-available('f:none')", "true false false"],
  [
    "element-available('xsl:iterate'), element-available('xsl:none'), element-available('f:iterate')",
    "true false false",
  ],
  ["type-available('xs:date'), type-available('xs:none')", "true false"],
  ["copy-of(//w) ! (name(), count(..), . is current()//w), copy-of(1)", "w 0 false 1"],
  ["snapshot(//w/v) ! (ancestor::*/name(), /r/@id, count(//v))", "r w top 1"],
  ["snapshot(//w/v/@k) ! (string(), name(..), count(../node()))", "a v 0"],
  ["snapshot(/r/namespace::xml) ! (name(), name(..)), count(snapshot(/)//v), snapshot(1)", "xml r 3 1"],
  ["(//w, copy-of(//w), snapshot(//w)) ! (accumulator-before('count'), accumulator-after('count'))", "2 3 2 3 2 3"],
  ["key('k', 'a', //w), key('both', ('a', '3')), count(key('both', ('b', '3')))", "2 3 0"],
  [
    "doc('entities.xml') ! (ends-with(unparsed-entity-uri('pic'), '/pic.png'), unparsed-entity-public-id('pic'))",
    "true -//P//EN",
  ],
  ["unparsed-entity-uri('none', /) = ''", "true"],
  ["stream-available('entities.xml'), stream-available('missing.xml')", "true false"],
  [transform("double.xsl", ", 'stylesheet-params': map { xs:QName('n'): 21 }"), "42"],
])("%s", (expression, expected) => expect(run(show(expression), { files })).toBe(expected));

test.each([
  ["XTDE1390", "system-property(name(r) || ':x')"],
  ["XTDE1400", "function-available(name(r) || ' x')"],
  ["XTDE1260", "key(name(r), 1)"],
  ["XTDE1270", "key('k', 1, copy-of(r))"],
  ["XTTE3360", "r/@id/accumulator-before('count')"],
  ["XTDE3362", "r/accumulator-before('unused')"],
  ["XTDE3510", "current-merge-key()"],
  ["FOXT0002", "transform(map { 'source-node': / })"],
  ["XTMM9000", transform("stops.xsl")],
])("%s: %s", (code, expression) => expect(errorCode(show(expression), { files })).toBe(code));

test("current-output-uri() is that of the result document, and absent in a variable", () => {
  const messages = [];
  const body = `<xsl:result-document href="out.xml"><xsl:variable name="v">{count(current-output-uri())}</xsl:variable>
    <xsl:message select="ends-with(current-output-uri(), '/out.xml'), string($v)"/></xsl:result-document>`;
  run(root(body), { onMessage: (text) => messages.push(text) });
  expect(messages).toEqual(["true 0"]);
});

test("EXSLT's functions convert their arguments as XPath 1.0 does", () => {
  const prefixes = 'xmlns:str="http://exslt.org/strings" xmlns:exsl="http://exslt.org/common"';
  const select =
    "str:padding('3', 1), str:encode-uri('/', 1), exsl:object-type(1), exsl:object-type(true()), exsl:object-type('a')";
  expect(run(root(`<xsl:value-of ${prefixes} select="${select}"/>`))).toBe("111 %2F number boolean string");
  for (const wrong of ["str:concat(1)", "exsl:object-type((1, 2))"])
    expect(errorCode(root(`<xsl:value-of ${prefixes} select="${wrong}"/>`))).toBe("XPTY0004");
});
