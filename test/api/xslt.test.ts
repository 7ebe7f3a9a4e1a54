import { expect, test } from "vitest";
import { evaluateXPath } from "../../src/api/xpath.ts";
import { compileStylesheet } from "../../src/api/xslt.ts";
import { failure, root, sheet } from "../support/xslt.ts";

const compile = (declarations: string, options = {}) =>
  compileStylesheet({ content: sheet(`<xsl:output method="text"/>${declarations}`) }, options);

test("a stylesheet is used again with other parameters, even after a failure", () => {
  const stylesheet = compile(`<xsl:param name="p" select="/*"/>${root(`<xsl:value-of select="count($p)"/>`)}`);
  const nodes = evaluateXPath("//b", { content: "<a><b/><b/></a>" }, { version: "1.0" });
  expect(stylesheet.transform({ content: "<a/>" }, { parameters: { p: nodes } }).text).toBe("2");
  expect(failure(() => stylesheet.transform({ content: "<a/>" }, { parameters: { p: 1 } })).code).toBe("xpath/type");
  expect(stylesheet.transform({ content: "<a/>" }).text).toBe("1");
});

test("extension functions take and give values and nodes, and their exceptions pass", () => {
  const mine = new Error("mine");
  const functions = {
    "urn:my": {
      last: (nodes) => nodes.slice(-1),
      fail: () => {
        throw mine;
      },
    },
  };
  const call = (select: string) =>
    compile(root(`<xsl:value-of select="${select}"/>`), { functions }).transform({ content: "<a><b/><c k='v'/></a>" });
  expect(call("concat(my:last(a/*)/@k, function-available('my:last'))").text).toBe("vtrue");
  expect(() => call("my:fail()")).toThrow(mine);
});

test("messages and further documents come back to the caller", () => {
  const messages = [];
  const body = `<xsl:message>hi</xsl:message><exsl:document href="sub/x.txt" method="text">x</exsl:document>`;
  const { documents } = compile(root(body)).transform(
    { content: "<a/>" },
    { onMessage: (text) => messages.push(text) },
  );
  expect([messages, [...documents]]).toEqual([["hi"], [["sub/x.txt", Buffer.from("x")]]]);
});

test("nodes have names, places and markup, and are contexts in turn", () => {
  const options = { version: "1.0", prefixes: { q: "u" }, variables: { n: 1 } };
  const [node] = evaluateXPath("//q:b[$n]", { content: `<a xmlns:p="u">\n<p:b k="v"/></a>`, name: "x.xml" }, options);
  expect(node).toMatchObject({ kind: "element", name: "p:b", localName: "b", namespaceUri: "u" });
  expect(node.locate()).toMatchObject({ file: "x.xml", line: 2, column: 2 });
  expect(node.toXml()).toBe(`<p:b xmlns:p="u" k="v"/>`);
  expect(evaluateXPath("string(@k)", node, options)).toBe("v");
});

test("document('') is the stylesheet, though neither it nor the input has a name", () => {
  expect(compile(root(`<xsl:value-of select="local-name(document('')/*)"/>`)).transform({ content: "<a/>" }).text).toBe(
    "stylesheet",
  );
});
