import { expect, test } from "vitest";
import { validateText } from "../../support/engine.ts";

const DOCUMENT = '<r><a id="x" n="10"/><a id="y" n="9"/></r>';

/** Evaluates `select` at the root element, where `f:f($in)` has this body. */
function run(body, select, attributes = "") {
  const schema = `<s:schema xmlns:s="http://purl.oclc.org/dsdl/schematron" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:f="urn:f" queryBinding="xslt2">
    <xsl:function name="f:f" ${attributes}> <xsl:param name="in"/> ${body} </xsl:function>
    <s:pattern><s:rule context="r"><s:report test="true()"><s:value-of select="${select}"/></s:report></s:rule></s:pattern>
    </s:schema>`;
  return [...validateText(DOCUMENT, ["s.sch"], { "s.sch": schema }).diagnostics];
}

const each = (content) => `<xsl:for-each select="$in">${content}</xsl:for-each>`;
const SELF = '<xsl:sequence select="."/>';

test.each([
  ['<xsl:sequence select="1, 2"/> <xsl:sequence select="$in"/>', "count(f:f((3, 4)))", "4"],
  ['<xsl:value-of select="$in"/>', "f:f((1, 2)), f:f(1) instance of text()", "1 2 true"],
  ['<xsl:value-of select="$in" separator="{count($in)}"/>', "f:f(a/@id)", "x2y"],
  ['<xsl:value-of>a<xsl:sequence select="1, 2"/></xsl:value-of>', "f:f(0)", "a12"],
  [
    '<xsl:value-of separator="-">a<xsl:text>b</xsl:text><xsl:sequence select="1, 2"/></xsl:value-of>',
    "f:f(0)",
    "ab-1-2",
  ],
  [
    '<xsl:variable name="v"><xsl:sequence select="1, [2, 3]"/>x<e/></xsl:variable><xsl:sequence select="$v"/>',
    "string(f:f(0)), count(f:f(0)/node())",
    "1 2 3x 2",
  ],
  [
    '<xsl:variable name="v" as="xs:integer*">1<xsl:text>2</xsl:text></xsl:variable><xsl:sequence select="$v"/>',
    "sum(f:f(0))",
    "3",
  ],
  [
    '<xsl:variable name="in" select="$in + 1"/><xsl:variable name="in" select="$in * 2"/><xsl:sequence select="$in"/>',
    "f:f(1)",
    "4",
  ],
  [
    each(
      '<xsl:variable name="v" select="current()"/><xsl:for-each select="7"><xsl:sequence select="$v, current()"/></xsl:for-each>',
    ),
    "f:f((1, 2))",
    "1 7 2 7",
  ],
  [each('<xsl:sequence select="position() * last()"/>'), "f:f(a)", "2 4"],
  [each(`<xsl:sort select="."/>${SELF}`), "f:f((10, 9, 1.5))", "1.5 9 10"],
  [each(`<xsl:sort select="@n"/>${SELF}`), "f:f(a) ! string(@id)", "x y"],
  [each(`<xsl:sort select="@n" data-type="number"/>${SELF}`), "f:f(a) ! string(@id)", "y x"],
  [each(`<xsl:sort select=".[. gt 1]" order="descending"/>${SELF}`), "f:f((2, 1, 3))", "3 2 1"],
  [
    '<e a="{$in}"><xsl:attribute name="b" select="$in"/><xsl:sequence select="$in"/></e>',
    "f:f((1, 2)) ! (string(@a), string(@b), string())",
    "1 2 1 2 1 2",
  ],
  [
    '<xsl:element name="f:{$in}"><xsl:comment>c</xsl:comment></xsl:element>',
    "f:f('e') ! (namespace-uri(), comment())",
    "urn:f c",
  ],
  ['<xsl:processing-instruction name="p" select="$in"/>', "f:f((1, 2)) ! (name(), string())", "p 1 2"],
  ["<e><g/></e>", "f:f(0) ! (count(..), name(root(g)), count(preceding-sibling::node()))", "0 e 0"],
  ['<xsl:attribute name="b">1</xsl:attribute>', "f:f(0) ! (name(), count(..), . + 1)", "b 0 2"],
  [
    '<xsl:sequence select="$in"/><xsl:copy-of select="$in"/>',
    "for $a in f:f(a[1]) return ($a is a[1], count($a/..))",
    "true 1 false 0",
  ],
  ['<e><xsl:copy-of select="$in"/></e>', "f:f((a[1]/@id, a[2])) ! (string(@id), string(a/@id))", "x y"],
  ['<e xml:space="preserve"> </e><e> </e>', "f:f(0) ! string-length()", "1 0"],
  [
    '<xsl:variable name="v" select="if ($in = 0) then 0 else f:f($in - 1)() + 1"/><xsl:sequence select="function() { $v }"/>',
    "f:f(500)()",
    "500",
  ],
])("%s gives %s", (body, select, expected) => {
  expect(run(body, select).map(({ message }) => message)).toEqual([expected]);
});

test.each([
  ['<e>x<xsl:attribute name="b"/></e>', "XTDE0410"],
  ['<e><xsl:sequence select="map {}"/></e>', "XTDE0450"],
  ['<xsl:sequence select="current()"/>', "XTDE1360"],
  ['<xsl:variable name="v" as="element()"><e/></xsl:variable><xsl:sequence select="$v/(//e)"/>', "XPDY0050"],
  ['<xsl:variable name="v" as="xs:integer" select="1, 2"/><xsl:sequence select="$v"/>', "XTTE0570"],
  [`<xsl:for-each select="1, 'a'"><xsl:sort/>${SELF}</xsl:for-each>`, "XTDE1030"],
])("%s fails with %s", (body, rule) => {
  expect(run(body, "f:f(0)")).toMatchObject([{ code: "schematron/evaluation", rule }]);
});

test.each([
  ['x<xsl:param name="late"/>', "", "xslt/unexpected-content"],
  ['<xsl:variable name="v" select="1">x</xsl:variable>', "", "xslt/unexpected-content"],
  ["<xsl:if/>", "", "xslt/missing-attribute"],
  ['<xsl:if test="1"><xsl:variable name="v"/></xsl:if><xsl:sequence select="$v"/>', "", "xpath/unknown-variable"],
])("%s %s is refused", (body, attributes, code) => {
  expect(run(body, "1", attributes)).toMatchObject([{ code, line: 3 }]);
});

test("a message is reported, and can stop the assertion", () => {
  expect(run('<xsl:message select="$in">!</xsl:message>', "count(f:f((1, 2)))")).toMatchObject([
    { code: "schematron/message", severity: "info", message: "1 2!" },
    { message: "0" },
  ]);
  expect(run('<xsl:message terminate="yes"/>', "f:f(0)").at(-1).code).toBe("schematron/evaluation");
});
