import { expect, test } from "vitest";
import { failure, root, transformed, valueIn } from "../support/xslt.ts";

const NAMED = '<xsl:template name="t"><xsl:param name="p"/><xsl:value-of select="$p"/></xsl:template>';
const APPLY = root("<xsl:apply-templates/>");

test.each([
  [
    root(
      '<xsl:choose><xsl:when test="a">yes</xsl:when><xsl:otherwise>no</xsl:otherwise><xsl:value-of select="a"/></xsl:choose>',
    ),
    "yes",
  ],
  [
    root(
      '<xsl:choose><xsl:when test="z"/><xsl:otherwise>no</xsl:otherwise><xsl:when test="a">yes</xsl:when></xsl:choose>',
    ),
    "no",
  ],
  [root('<xsl:value-of select="2" disable-output-escaping="true">x</xsl:value-of>'), "2"],
  [root('<xsl:value-of select="2" disable-output-escapin="yes"/>'), "2"],
  [
    NAMED +
      root('<xsl:call-template name="t">x<xsl:with-param name="p" select="2">y</xsl:with-param></xsl:call-template>'),
    "2",
  ],
  [root('<xsl:variable name="v" select="1"/><xsl:variable name="v" select="$v + 1"/><xsl:value-of select="$v"/>'), "2"],
  [root('x<xsl:param name="p" select="2"/><xsl:value-of select="$p"/>'), "x2"],
  [root('<xsl:copy use-attribute-sets="none">x</xsl:copy>'), "x"],
  [root('<p xsl:exclude-result-prefixes="none"/>'), "<p/>"],
  [root("<xsl:later><xsl:fallback>x</xsl:fallback></xsl:later>"), "x"],
  [root('x<xsl:if test="z"><p a="}"/><xsl:message terminate="true"/></xsl:if>'), "x"],
  [`<xsl:template match="a" priority="high">x</xsl:template>${APPLY}`, "x"],
  [`<xsl:template match="a|">x</xsl:template>${APPLY}`, "x"],
  [`<xsl:template match="a" mode="#all">x</xsl:template><xsl:template match="z[f() or q:z]"/>${APPLY}`, "1"],
  [`<xsl:output method="xhtml"/><xsl:strip-space elements="a,b"/><xsl:decimal-format digit="ab"/>${APPLY}`, "1"],
])("%s passes only when lenient, which the refusal says", (declarations, expected) => {
  expect(transformed(declarations, "<a>1</a>", { lenient: true })).toBe(expected);
  expect(failure(() => transformed(declarations))).toMatchObject({
    exitCode: 2,
    help: expect.stringContaining("--lenient"),
  });
});

test("a wrong sort order is ignored when lenient", () => {
  const declarations = root(
    '<xsl:for-each select="//b"><xsl:sort order="up"/><xsl:value-of select="."/></xsl:for-each>',
  );
  expect(transformed(declarations, "<a><b>2</b><b>1</b></a>", { lenient: true })).toBe("12");
  expect(failure(() => transformed(declarations, "<a><b>2</b><b>1</b></a>")).exitCode).toBe(1);
});

test.each([
  `<xsl:if test="function-available('current-date')"><xsl:value-of select="current-date()"/></xsl:if>`,
  `<xsl:if test="function-available('matches') and matches(., 'a')">x</xsl:if>`,
  `<xsl:if test="element-available('xsl:result-document')"><xsl:result-document/></xsl:if>`,
])("what the stylesheet tests for needs no flag: %s", (body) => expect(transformed(root(`${body}none`))).toBe("none"));

test("an xml:id in a stylesheet may be a template", () => {
  const warnings = [];
  expect(transformed(root('<d xml:id="n{1}"/>'), "<a/>", { onWarning: (warning) => warnings.push(warning) })).toBe(
    '<d xml:id="n1"/>',
  );
  expect(warnings).toEqual([]);
});

test.each([
  ["date:add('2000-01-01T00:00:00', 'P1D')", "2000-01-02T00:00:00Z"],
  ["date:date('2000-01-01+00:00')", "2000-01-01"],
  ["date:date('2000-01-01+15:00')", "2000-01-01+15:00"],
  ["date:date('-0005-02-29Z')", "-0005-02-29Z"],
  ["date:date('-0004-02-29')", ""],
  ["date:time('24:00:00')", ""],
  ["concat(date:month-in-year('--03'), date:month-in-year('--03--'))", "NaN3"],
  ["str:encode-uri('a@b/', true())", "a@b%2F"],
])("%s is %j, as in xsltproc", (expression, expected) => expect(valueIn(expression)).toBe(expected));
