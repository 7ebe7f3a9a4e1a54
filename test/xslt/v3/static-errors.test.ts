import { expect, test } from "vitest";
import { failure } from "../../support/xslt.ts";
import { errorCode, root, run, sheet } from "./support.ts";

const named = (content: string) => `<xsl:template name="t">${content}</xsl:template>`;
const inFunction = (content: string) => `<xsl:function name="f:f">${content}</xsl:function>`;
const KEY = '<xsl:merge-key select="."/>';
const merge = (...sources: string[]) => root(`<xsl:merge>${sources.join("")}<xsl:merge-action/></xsl:merge>`);
const source = (attributes: string, keys = KEY) =>
  `<xsl:merge-source select="1" ${attributes}>${keys}</xsl:merge-source>`;
const CASE_BLIND = "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive";

const files = {
  "includes-itself.xsl": sheet('<xsl:include href="includes-itself.xsl"/>'),
  "imports-itself.xsl": sheet('<xsl:import href="imports-itself.xsl"/>'),
  "plain.xml": "<a/>",
};

test.each([
  ["XTSE0010", named('<xsl:param name="p" required="yes" select="1"/>')],
  ["XTSE0010", root("<xsl:valueof/>")],
  ["XTSE0010", root("<xsl:choose/>")],
  ["XTSE0010", root('<xsl:choose><xsl:when test="1"/><xsl:otherwise/><xsl:otherwise/></xsl:choose>')],
  ["XTSE0010", '<xsl:if test="1"/>'],
  ["XTSE0010", '<xsl:variable name="v" static="yes">1</xsl:variable>'],
  ["XTSE0010", root("<e><xsl:on-empty/><a/></e>")],
  ["XTSE0020", '<xsl:param name="p" tunnel="yes"/>'],
  ["XTSE0020", inFunction('<xsl:param name="p" required="no"/>')],
  ["XTSE0020", '<xsl:function name="f:f" override="yes" override-extension-function="no"/>'],
  ["XTSE0020", '<xsl:mode visibility="public"/>'],
  ["XTSE0020", root('<xsl:number start-at="one"/>')],
  ["XTSE0020", named('<xsl:context-item as="item()*"/>')],
  ["XTSE0090", '<xsl:template xsl:name="t" match="a"/>'],
  ["XTSE0120", "text"],
  ["XTSE0125", root('<e xsl:default-collation="urn:unknown"/>')],
  ["XTSE0130", "<data/>"],
  ["XTSE0165", '<xsl:include href="missing.xsl"/>'],
  ["XTSE0170", root('<xsl:include href="plain.xml"/>')],
  ["XTSE0180", '<xsl:include href="includes-itself.xsl"/>'],
  ["XTSE0210", '<xsl:import href="imports-itself.xsl"/>'],
  ["XTSE0270", '<xsl:strip-space elements="a"/><xsl:preserve-space elements="a"/>'],
  ["XTSE0340", '<xsl:template match="a/.."/>'],
  ["XTSE0340", '<xsl:template match="a = b"/>'],
  ["XTSE0340", '<xsl:template match="id(@a)"/>'],
  ["XTSE0340", '<xsl:template match="a/$v"/>'],
  ["XTSE0500", "<xsl:template/>"],
  ["XTSE0650", root('<xsl:call-template name="none"/>')],
  ["XTSE0660", named("") + named("")],
  ["XTSE0680", named("") + root('<xsl:call-template name="t"><xsl:with-param name="p"/></xsl:call-template>')],
  ["XTSE0690", named('<xsl:param name="p" required="yes"/>') + root('<xsl:call-template name="t"/>')],
  ["XTSE0710", root('<e xsl:use-attribute-sets="none"/>')],
  [
    "XTSE0720",
    '<xsl:attribute-set name="a" use-attribute-sets="b"/><xsl:attribute-set name="b" use-attribute-sets="a"/>',
  ],
  ["XTSE0740", '<xsl:function name="f"/>'],
  ["XTSE0760", inFunction('<xsl:param name="p" select="1"/>')],
  ["XTSE0809", root('<e xsl:exclude-result-prefixes="#default"/>')],
  ["XTSE0975", root('<xsl:number value="1" level="any"/>')],
  ["XTSE1017", root('<xsl:for-each select="a"><xsl:sort/><xsl:sort stable="yes"/></xsl:for-each>')],
  ["XTSE1060", '<xsl:template match="a[current-group()]"/>'],
  ["XTSE1080", root('<xsl:for-each-group select="a"/>')],
  ["XTSE1130", root('<xsl:analyze-string select="a" regex="a"/>')],
  ["XTSE1210", '<xsl:key name="k" match="a" use="." collation="urn:unknown"/>'],
  ["XTSE1220", `<xsl:key name="k" match="a" use="."/><xsl:key name="k" match="b" use="." collation="${CASE_BLIND}"/>`],
  ["XTSE1222", '<xsl:key name="k" match="a" use="."/><xsl:key name="k" match="b" use="." composite="yes"/>'],
  ["XTSE1290", '<xsl:decimal-format NaN="a"/><xsl:decimal-format NaN="b"/>'],
  ["XTSE1295", '<xsl:decimal-format zero-digit="1"/>'],
  ["XTSE1300", '<xsl:decimal-format percent="."/>'],
  ["XTSE1505", root('<xsl:element name="e" type="xs:untyped" validation="strip"/>')],
  ["XTSE1590", '<xsl:character-map name="m" use-character-maps="none"/>'],
  ["XTSE2200", merge(source(""), source("", KEY + KEY))],
  ["XTSE3087", "<xsl:global-context-item/><xsl:global-context-item/>"],
  ["XTSE3088", named('<xsl:context-item use="absent" as="node()"/>')],
  ["XTSE3089", '<xsl:global-context-item use="absent" as="node()"/>'],
  ["XTSE3120", root('<xsl:iterate select="1"><xsl:break/><a/></xsl:iterate>')],
  ["XTSE3190", merge(source('name="a"'), source('name="a"'))],
  ["XTSE3195", merge(source(`for-each-item="1" for-each-source="'a'"`))],
  ["XTSE3520", root('<xsl:iterate select="1"><xsl:param name="p" as="xs:integer"/></xsl:iterate>')],
  ["XTDE0050", '<xsl:param name="p" static="yes" required="yes"/>'],
])("%s: %s", (code, declarations) => expect(errorCode(declarations, { files })).toBe(code));

test("a root that is not XSLT's needs xsl:version", () => {
  expect(errorCode("<a/>", { wrap: String, xsltVersion: "3.0" })).toBe("XTSE0150");
});

test("the global context item may be declared", () => {
  expect(
    run(
      `<xsl:global-context-item use="required" as="document-node()"/><xsl:variable name="v" select="name(*)"/>${root("{$v}")}`,
    ),
  ).toBe("r");
});

test("space is stripped by the most specific name test", () => {
  const rules = '<xsl:strip-space elements="* f:keep"/><xsl:preserve-space elements="f:*"/>';
  const document = '<r xmlns:f="urn:f"> <f:a> </f:a><f:keep> </f:keep></r>';
  expect(run(rules + root("{//text()/name(..)}"), { document })).toBe("f:a");
});

test("character maps use others, and xsl:output may take its parameters from a document", () => {
  const maps = `<xsl:character-map name="a" use-character-maps="b"><xsl:output-character character="1" string="one"/></xsl:character-map>
    <xsl:character-map name="b"><xsl:output-character character="1" string="lost"/><xsl:output-character character="2" string="two"/></xsl:character-map>
    <xsl:output use-character-maps="a" parameter-document="p.xml"/>`;
  const parameters =
    '<serialization-parameters xmlns="http://www.w3.org/2010/xslt-xquery-serialization"><method value="text"/></serialization-parameters>';
  expect(run(maps + root("<e>1 2 3</e>"), { files: { "p.xml": parameters } })).toBe("one two 3");
});

test.each([
  [String.raw`\d{4}`, ["write {{4}} for the braces of a regular expression"]],
  ["a{1,2}", ["write {{1,2}} for the braces of a regular expression"]],
  [String.raw`\d{{4}}{'\p{L}{2}'}\p{{L}}`, []],
])("the regex %s gives the warnings %j", (regex, expected) => {
  const helps = [];
  const body = `<xsl:analyze-string select="'a'" regex="${regex}"><xsl:matching-substring/></xsl:analyze-string>`;
  run(root(body), { onWarning: ({ help }) => helps.push(help) });
  expect(helps).toEqual(expected);
});

test.each([
  ["map:size(map {})", "it usually stands for http://www.w3.org/2005/xpath-functions/map"],
  ["Q{java:java.util.UUID}randomUUID()", "functions of Java and Saxon are not available"],
  [String.raw`matches('a', '\ba')`, "XPath has no word boundary"],
  ["matches('a', 'a(?=b)')", "XPath has no lookahead"],
  ["matches('a', 'a', ';j')", "Saxon's flag"],
])("the error for %s says why", (expression, help) => {
  expect(failure(() => run(root(`<xsl:value-of select="${expression}"/>`))).help).toContain(help);
});
