/** Examples of faulty stylesheets. */
import { type Example, type Examples, indent } from "./example.ts";

function stylesheet(declarations: string, version = "1.0"): string {
  const start = `<xsl:stylesheet version="${version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">`;
  return `${start}\n${indent(declarations)}\n</xsl:stylesheet>`;
}

function template(body: string, match = "book"): string {
  return `<xsl:template match="${match}">\n${indent(body)}\n</xsl:template>`;
}

function inStylesheet(source: string, wrong: string, repaired: string): Example {
  const given = { "book.xml": "<book><title>Dune</title></book>" };
  return { source, given, file: { name: "book.xsl", wrong, repaired }, args: ["xslt", "book.xsl", "book.xml"] };
}

function inTemplate(version: string, section: string, wrong: string, repaired: string): Example {
  const source = `XSLT ${version}, section ${section}`;
  return inStylesheet(source, stylesheet(template(wrong), version), stylesheet(template(repaired), version));
}

const TITLE = '<xsl:value-of select="title"/>';
const CLASS = '<xsl:attribute name="class">title</xsl:attribute>';
const FOOTER = '\n<xsl:template name="footer">The end</xsl:template>';
const NEEDS_TITLE = template(
  '<xsl:if test="not(title)">\n  <xsl:message terminate="yes">A book needs a title.</xsl:message>\n</xsl:if>',
);

export const XSLT_EXAMPLES: Examples = {
  "xpath/not-a-pattern": inStylesheet(
    "XSLT 1.0, section 5.2",
    stylesheet(template(TITLE, "title/..")),
    stylesheet(template(TITLE, "*[title]")),
  ),
  "xslt/duplicate": inTemplate(
    "1.0",
    "11.5, for this example",
    '<xsl:variable name="n" select="1"/>\n<xsl:variable name="n" select="$n + 1"/>',
    '<xsl:variable name="n" select="1"/>\n<xsl:variable name="next" select="$n + 1"/>',
  ),
  "xslt/evaluation": inTemplate(
    "3.0",
    "11.2 (XTDE0820), for this example",
    '<xsl:element name="{title} 1"/>',
    '<xsl:element name="{title}-1"/>',
  ),
  "xslt/late-attribute": inTemplate(
    "1.0",
    "7.1.3",
    `<h1>\n  ${TITLE}\n  ${CLASS}\n</h1>`,
    `<h1>\n  ${CLASS}\n  ${TITLE}\n</h1>`,
  ),
  "xslt/missing-attribute": inTemplate("1.0", "7.6.1, for this example", "<xsl:value-of/>", TITLE),
  "xslt/not-a-stylesheet": {
    source: "XSLT 1.0, section 2.2",
    given: { "book.xml": "<book><title>Dune</title></book>", "book.xsl": stylesheet(template(TITLE)) },
    args: ["xslt", "book.xml", "book.xsl"],
    repairedArgs: ["xslt", "book.xsl", "book.xml"],
  },
  "xslt/terminated": {
    source: "XSLT 1.0, section 13",
    given: { "book.xsl": stylesheet(NEEDS_TITLE) },
    file: { name: "book.xml", wrong: "<book/>", repaired: "<book><title>Dune</title></book>" },
    args: ["xslt", "book.xsl", "book.xml"],
  },
  "xslt/undeclared": inStylesheet(
    "XSLT 1.0, section 6, for this example",
    stylesheet(template('<xsl:call-template name="foot"/>') + FOOTER),
    stylesheet(template('<xsl:call-template name="footer"/>') + FOOTER),
  ),
  "xslt/unexpected-attribute": inTemplate(
    "1.0",
    "2.1",
    '<xsl:apply-templates selct="title"/>',
    '<xsl:apply-templates select="title"/>',
  ),
  "xslt/unexpected-content": inTemplate(
    "1.0",
    "9.2, for this example",
    '<xsl:when test="title">Titled</xsl:when>',
    '<xsl:choose>\n  <xsl:when test="title">Titled</xsl:when>\n</xsl:choose>',
  ),
  "xslt/unknown-element": inStylesheet(
    "XSLT 1.0, section 2.5",
    stylesheet(template('<xsl:sequence select="title"/>')),
    stylesheet(template('<xsl:sequence select="title"/>'), "3.0"),
  ),
};
