import { expect, test } from "vitest";
import { project } from "../support/cli.ts";
import { failure, root, sheet, transformed } from "../support/xslt.ts";

const unused = (body: string) => `<xsl:template name="unused">${body}</xsl:template>`;

// The fault starts after the ▸.
test.each([
  [unused(`<xsl:if test="a &lt; 1 and ▸]"/>`), "xpath/syntax"],
  [unused(`<a href="x{{{b/▸}}}"/>`), "xpath/syntax"],
  [unused(`<a href="x▸{b"/>`), "xslt/invalid-value"],
  [unused(`<b><xsl:variable name="v"/></b><xsl:value-of select="1 + ▸$v"/>`), "xpath/unknown-variable"],
  [unused(`<xsl:call-template name="▸unsued"/>`), "xslt/undeclared"],
  [unused(`<xsl:value-of ▸selcet="."/>`), "xslt/unexpected-attribute"],
  [unused(`<▸xsl:value-of/>`), "xslt/missing-attribute"],
  [unused(`<▸xsl:foreach/>`), "xslt/unknown-element"],
  [unused(`t<▸xsl:param name="p"/>`), "xslt/unexpected-content"],
  [unused(`<xsl:param name="p"/><xsl:variable name="▸p"/>`), "xslt/duplicate"],
  [`<xsl:template match="a/▸ancestor::b"/>`, "xpath/not-a-pattern"],
  [`<xsl:output method="▸xhtml"/>`, "xslt/invalid-value"],
  [`<▸xsl:variable name="a" select="$a"/>`, "xslt/circular"],
  [`<▸xsl:attribute-set name="a" use-attribute-sets="a"/>`, "xslt/circular"],
])("%s is a static error", (marked, code) => {
  const place = { file: "main.xsl", line: 2, column: marked.indexOf("▸") + 1 };
  expect(failure(() => transformed(marked.replace("▸", "")))).toMatchObject({ code, exitCode: 2, ...place });
});

test("a module cannot include itself", () => {
  const files = {
    "a.xsl": `<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform"><include href="a.xsl"/></stylesheet>`,
  };
  expect(failure(() => transformed(`<xsl:import href="a.xsl"/>`, undefined, { files })).code).toBe("xslt/circular");
});

test("a dynamic error gives the expression, the node and the templates", () => {
  const declarations = `${root(`<xsl:call-template name="t"/>`)}
<xsl:template name="t"><xsl:param name="p" select="1"/><xsl:for-each select="//b">
<xsl:copy-of select="$p/x"/></xsl:for-each></xsl:template>`;
  expect(failure(() => transformed(declarations, "<a>\n <b/></a>"))).toMatchObject({
    code: "xpath/type",
    exitCode: 1,
    line: 4,
    column: 22,
    related: [
      { message: "the current node is <b>", file: "doc.xml", line: 2, column: 3 },
      { message: 'in template name="t"', line: 3 },
      { message: 'from template match="/"', line: 2 },
    ],
  });
});

test.each([
  [root(`<a>t<xsl:attribute name="k"/></a>`), "<a>t</a>", "xslt/late-attribute", 1],
  [root(`<a><xsl:attribute name="k">1<b>2</b></xsl:attribute></a>`), `<a k="1"/>`, "xslt/not-text", 1],
  [root(`<a><xsl:element name="{1}">t</xsl:element></a>`), "<a>t</a>", "xslt/invalid-name", 1],
  [root(`<xsl:comment>a--</xsl:comment>`), "<!--a- - -->", "xslt/invalid-value", 0],
  [root(`<a><xsl:copy-of select="document('missing.xml')"/></a>`), "<a/>", "resource/unreadable", 1],
  [root("1") + root("2"), "2", "xslt/conflicting-rules", 0],
])("%s recovers, unless strict", (declarations, expected, code, warningCount) => {
  const warnings = [];
  expect(transformed(declarations, undefined, { onWarning: (warning) => warnings.push(warning) })).toBe(expected);
  expect(warnings).toHaveLength(warningCount);
  expect(failure(() => transformed(declarations, undefined, { strict: true })).code).toBe(code);
});

test.each([
  [root(`<xsl:message terminate="yes"/>`), "xslt/terminated"],
  [root(`<xsl:for-each select="*"><xsl:apply-imports/></xsl:for-each>`), "xslt/no-current-rule"],
  [root(`<xsl:value-of select="my:none()"/>`), "xpath/unknown-function"],
  [root("<my:none/>"), "xslt/unknown-element"],
  [`<xsl:key name="k" match="*" use="key('k', 1)"/>${root(`<xsl:copy-of select="key('k', 1)"/>`)}`, "xslt/circular"],
  [
    `<xsl:variable name="v"><xsl:apply-templates select="/"/></xsl:variable>${root(`<xsl:copy-of select="$v"/>`)}`,
    "xslt/circular",
  ],
  [`<func:function name="my:f">t</func:function>${root(`<xsl:copy-of select="my:f()"/>`)}`, "xslt/function-result"],
])("%s fails when it is run", (declarations, code) => {
  expect(failure(() => transformed(declarations))).toMatchObject({ code, exitCode: 1 });
});

test("an attribute that XSLT lacks is ignored with a warning, unless the run is strict", () => {
  const declarations = root(`<xsl:choose><xsl:when test="0"/><xsl:otherwise test="0">x</xsl:otherwise></xsl:choose>`);
  const { xmlsmith } = project({ "s.xsl": sheet(`<xsl:output method="text"/>${declarations}`), "d.xml": "<d/>" });
  expect(xmlsmith(["xslt", "s.xsl", "d.xml"])).toMatchObject({
    exitCode: 0,
    stdout: "x",
    stderr: expect.stringContaining("warning[xslt/unexpected-attribute]"),
  });
  expect(xmlsmith(["xslt", "--strict", "s.xsl", "d.xml"])).toMatchObject({ exitCode: 2, stdout: "" });
});

test.each([`<xsl:value-of select="$none"/>`, `<xsl:call-template name="none"/>`, "<xsl:choose/>", `<a b="{1 +}"/>`])(
  "when lenient, %s fails only if it is reached",
  (fault) => {
    const declarations = root(`x<xsl:if test="reached">${fault}</xsl:if>`);
    const warnings = [];
    const options = { lenient: true, onWarning: ({ message }) => warnings.push(message) };
    expect(transformed(declarations, "<doc/>", options)).toBe("x");
    expect(warnings).toEqual([expect.stringContaining("so it fails if it is reached")]);
    expect(failure(() => transformed(declarations, "<reached/>", options))).toMatchObject({ line: 2, exitCode: 1 });
  },
);

test("when lenient, the later of two declarations is used", () => {
  const declarations = `<xsl:param name="p" select="1"/><xsl:param name="p" select="2"/>${root(`<xsl:value-of select="$p"/>`)}`;
  expect(transformed(declarations, "<doc/>", { lenient: true })).toBe("2");
});
