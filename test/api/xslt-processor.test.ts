import * as slimdom from "slimdom";
import { expect, test } from "vitest";
import { XmlError, XSLTProcessor } from "../../src/index.ts";
import { dom, printing, xsl } from "./support.ts";

function processorFor({ content }, parse = dom) {
  const processor = new XSLTProcessor();
  processor.importStylesheet(parse(content));
  return processor;
}

const root = (body, more = "") => xsl(`${more}<xsl:template match="/">${body}</xsl:template>`);

test("a fragment may hold several nodes, and belongs to the output document", () => {
  const output = new slimdom.Document();
  const stylesheet = root('one<b><xsl:value-of select="a"/></b><c/>', '<xsl:output doctype-system="a.dtd"/>');
  const fragment = processorFor(stylesheet, slimdom.parseXmlDocument).transformToFragment(dom("<a>&lt;</a>"), output);
  expect(slimdom.serializeToWellFormedString(fragment)).toBe("one<b>&lt;</b><c/>");
  expect(fragment.lastChild.ownerDocument).toBe(output);
});

test("a document is made in the source's DOM, and text stands in a page", () => {
  const source = dom("<a>&lt;é</a>");
  const html = root('<html><br/><xsl:value-of select="a"/></html>', '<xsl:output encoding="US-ASCII"/>');
  expect(processorFor(html).transformToDocument(source).toString()).toBe("<html><br/>&lt;é</html>");
  expect(processorFor(printing("a")).transformToDocument(source).toString()).toContain("<pre>&lt;é</pre>");
  expect(processorFor(root("")).transformToDocument(source).firstChild).toBe(null);
});

test("parameters", () => {
  const declarations = `<xsl:param name="p" select="'default'"/><xsl:param name="f:p" select="/none"/>`;
  const processor = processorFor(printing("concat($p, count($f:p/*))", "1.0", declarations));
  const source = dom("<a><b/><b/></a>");
  const result = () => processor.transformToFragment(source, source).firstChild.nodeValue;
  processor.setParameter(null, "p", `"'`);
  processor.setParameter("urn:f", "p", source.documentElement);
  expect([result(), processor.getParameter("", "p"), processor.getParameter(null, "q")]).toEqual([`"'2`, `"'`, null]);
  processor.removeParameter(null, "p");
  expect(result()).toBe("default2");
  processor.clearParameters();
  expect(result()).toBe("default0");
  processor.reset();
  expect(result).toThrow("call importStylesheet first");
});

test("a failure says what is wrong", () => {
  expect(() => processorFor({ content: "<a/>" })).toThrow(XmlError);
  const stopping = processorFor(root('<xsl:message terminate="yes">no</xsl:message>'));
  expect(() => stopping.transformToDocument(dom("<a/>"))).toThrow(XmlError);
  expect(() => stopping.transformToDocument("<a/>")).toThrow("must be a DOM document or element");
  expect(() => stopping.transformToFragment(dom("<a/>"))).toThrow(TypeError);
});
