import { expect, test } from "vitest";
import { root, run, sheet } from "./support.ts";

const RAW = '<xsl:text disable-output-escaping="yes">&lt;b/></xsl:text>';
const MIXED = `<i>&amp;${RAW}é${RAW}&amp;</i>${RAW}`;
const WRITTEN = "<i>&amp;<b/>é<b/>&amp;</i><b/>";
const ESCAPED = "<i>&amp;&lt;b/&gt;é&lt;b/&gt;&amp;</i>&lt;b/&gt;";
const DECLARATIONS = `<xsl:template name="typed" as="node()+">${MIXED}</xsl:template>
  <xsl:function name="f:f"><xsl:call-template name="typed"/></xsl:function>`;

const contentOf = (body) => run(DECLARATIONS + root(`<e>${body}</e>`)).slice("<e>".length, -"</e>".length);

test.each([
  '<xsl:call-template name="typed"/>',
  '<xsl:try><xsl:call-template name="typed"/><xsl:catch/></xsl:try>',
  `<xsl:try>{error()}<xsl:catch>${MIXED}</xsl:catch></xsl:try>`,
  `<xsl:where-populated>${MIXED}</xsl:where-populated>`,
  `<xsl:on-empty>${MIXED}</xsl:on-empty>`,
  `<xsl:iterate select="1"><xsl:break>${MIXED}</xsl:break></xsl:iterate>`,
])("escaping stays disabled in %s", (body) => expect(contentOf(body)).toBe(WRITTEN));

test.each([
  `<xsl:variable name="v">${MIXED}</xsl:variable><xsl:copy-of select="$v"/>`,
  '<xsl:variable name="v" as="node()+"><xsl:call-template name="typed"/></xsl:variable><xsl:sequence select="$v"/>',
  '<xsl:sequence select="f:f()"/>',
])("escaping cannot be disabled in temporary output state: %s", (body) => expect(contentOf(body)).toBe(ESCAPED));

test("fn:transform disables escaping only in a result that it serializes", () => {
  const files = { "inner.xsl": sheet(`<xsl:output omit-xml-declaration="yes"/>${root(MIXED)}`) };
  const output = (format) =>
    `transform(map { 'stylesheet-location': 'inner.xsl', 'source-node': /, 'delivery-format': '${format}' })?output`;
  expect(run(root(`<xsl:sequence select="${output("document")}"/>`), { files })).toBe(ESCAPED);
  expect(run(`<xsl:output method="text"/>${root(`{${output("serialized")}}`)}`, { files })).toBe(WRITTEN);
});
