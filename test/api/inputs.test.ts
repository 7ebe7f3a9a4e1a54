import { pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { DOMImplementation } from "@xmldom/xmldom";
import fc from "fast-check";
import * as slimdom from "slimdom";
import { describe, expect, test } from "vitest";
import * as x from "../../src/index.ts";
import { project } from "../support/cli.ts";
import { collect, dom, outcomeOf, printing, READERS, rootOf, XS, xsd, xsl } from "./support.ts";

const codeOf = async (action) => (await outcomeOf(action))?.diagnostics?.[0]?.code;
const WHOLE_READERS = Object.keys(READERS).filter((name) => !name.endsWith("Stream"));

describe("names", () => {
  const content = '<!DOCTYPE a [<!ENTITY e SYSTEM "LICENSE">]><a>&e;</a>';

  // Binary XML cannot carry a DOCTYPE, so `encodeBinary` stops before the entity.
  test.each(Object.keys(READERS).filter((name) => name !== "encodeBinary"))(
    "%s keeps a document with no name out of the project",
    async (name) => {
      const { diagnostics } = await outcomeOf(() => READERS[name]({ content }));
      expect(diagnostics.map(({ code }) => code)).toContain("resource/refused");
    },
  );

  test("nor can such a document read the project by another way", async () => {
    const include = '<a><i:include xmlns:i="http://www.w3.org/2001/XInclude" href="LICENSE" parse="text"/></a>';
    const follow = x.compileStylesheet(printing("document(/a)"));
    const fixture = "<a>fixtures/library/library.xml</a>";
    for (const action of [
      () => x.canonicalize({ content: include }, { xinclude: true }),
      () => x.canonicalize(dom(include), { xinclude: true }),
      () => x.canonicalize({ content, name: "" }),
      () => x.evaluateXPath("parse-xml(a)", { content: `<a><![CDATA[${content}]]></a>` }, { version: "3.1" }),
      () => follow.transform({ content: fixture }),
      () => follow.transform(dom(fixture)),
      () => follow.transform(rootOf({ content: fixture })),
      () =>
        x.validate({ content: content.replace("LICENSE", pathToFileURL("LICENSE")), name: "https://example.org/a" }),
    ])
      expect(await codeOf(action), String(action)).toBe("resource/refused");
    const entity = '<!DOCTYPE a [<!ENTITY % e SYSTEM "LICENSE">%e;]><a/>';
    expect(x.normalizeDocument(dom(entity), { validate: true })[0].code).toBe("resource/refused");
  });

  test("a URL is the base URI", async () => {
    const asked = [];
    const resolver = ({ uri }) => void asked.push(uri) || { content: "" };
    for (const name of ["https://example.org/x/a.xml", new URL("https://example.org/x/a.xml")]) {
      x.validate({ content, name }, { resolver });
      await x.parseStream([Buffer.from(content)], {}, { name, resolver });
      x.checkSchema({ ...xsd('<xs:include schemaLocation="LICENSE"/>'), name }, { resolver });
      expect(x.evaluateXPath("base-uri()", { content: "<a/>", name }, { version: "3.1" })).toEqual([String(name)]);
      expect(x.validate({ content: "<a>", name }).diagnostics[0].file).toBe(String(name));
    }
    expect(new Set(asked)).toEqual(new Set(["https://example.org/x/LICENSE"]));
  });

  test("a path or a file: URL gives content its folder", () => {
    const { path } = project({ "a b/LICENSE": "own" });
    for (const name of [path("a b/a.xml"), pathToFileURL(path("a b/a.xml")), pathToFileURL(path("a b/a.xml")).href])
      expect(x.evaluateXPath("string(/)", { content, name })).toBe("own");
  });

  test("schemas with no names are pooled by content", () => {
    const pool = new x.GrammarPool();
    const verdicts = ["int", "date", "int", "date"].map(
      (type) =>
        x.validate({ content: "<a>1</a>" }, { against: xsd(`<xs:element name="a" type="xs:${type}"/>`), pool }).valid,
    );
    expect([verdicts, pool.misses, pool.hits]).toEqual([[true, false, true, false], 2, 2]);
  });

  test.each(WHOLE_READERS)("%s says how to give text that it took for a path", async (name) => {
    expect((await outcomeOf(() => READERS[name]("<a/>"))).diagnostics[0].message).toContain("pass { content }");
  });
});

test("bytes may be an ArrayBuffer, or from another realm", () => {
  for (const bytes of [new Uint8Array([60, 97, 47, 62]).buffer, runInNewContext("new Uint8Array([60, 97, 47, 62])")])
    expect([x.format(bytes).text, x.validate({ content: bytes }).valid]).toEqual(["<a/>\n", true]);
});

test("a lone surrogate in a string is an error", () => {
  const verdicts = ["😀", "\ud800"].map((text) => x.validate({ content: `<a>${text}</a>` }).exitCode);
  expect(verdicts).toEqual([0, 1]);
});

test("a web stream need not be iterable", async () => {
  const stream = new Blob(["<a><b>1</b><b>2</b></a>"]).stream();
  const records = x.evaluateEach("b", "string()", { getReader: () => stream.getReader() });
  expect(await collect(records)).toEqual([["1"], ["2"]]);
});

test("decodeBinary unpacks gzip", () => {
  expect(x.decodeBinary(gzipSync(x.encodeBinary({ content: "<a>1</a>" })))).toBe(
    x.decodeBinary(x.encodeBinary({ content: "<a>1</a>" })),
  );
});

test("bytes come with their text", () => {
  const content = '<?xml version="1.0" encoding="ISO-8859-1"?>\n<a>é</a>\n';
  const latin = Buffer.from(content, "latin1");
  const results = [x.format({ content }), x.format(latin), x.edit(latin, []), x.edit({ content }, [])];
  expect(results.map(({ text }) => text)).toEqual([content, content, content, content]);
  expect(results[0]).toEqual(latin);
  expect(Object.hasOwn(latin, "text")).toBe(false);
  expect(x.format(Buffer.from("\ufeff<a>é</a>\n", "utf16le")).text).toBe("<a>é</a>\n");
});

const NODES = {
  xmldom: (text) => dom(text),
  slimdom: (text) => slimdom.parseXmlDocument(text),
  XmlNode: (content) => rootOf({ content }),
};

describe.each(Object.entries(NODES))("%s", (_, parse) => {
  const text = '<?p d?><r xmlns:q="urn:q" xml:lang="en"><!--c--><a q:k="&lt;&#10;">x<![CDATA[&]]><b/>y</a></r>';
  const childOf = (node, index) => (node.childNodes ?? node.children)[index];
  const elementOf = (document) => childOf(childOf(document, 1), 1);

  test.each(WHOLE_READERS)("is an input of %s", async (name) => {
    const plain = "<a>1<b/></a>";
    const shown = (result) => result?.text ?? JSON.stringify(result?.documentElement?.toString() ?? result);
    expect(shown(await READERS[name](parse(plain)))).toEqual(shown(await READERS[name]({ content: plain })));
  });

  test("an element is a document of its own, with the namespaces around it", () => {
    const element = elementOf(parse(text));
    expect(x.compileStylesheet(printing("concat(name(/*), /*/namespace::q)")).transform(element).text).toBe("aurn:q");
    expect(x.edit(element, [{ action: "delete", select: "//b" }]).text).toMatch(/^<a xmlns:q="urn:q" q:k=.*y<\/a>/s);
    expect(x.format({ content: element }).text).toContain("<b/>y</a>");
  });

  test("in XPath and in canonical form an element keeps its place", () => {
    const element = elementOf(parse(text));
    expect(x.evaluateXPath("concat(name(), name(..), count(node()))", element)).toBe("ar3");
    expect(x.evaluateXPath("count($a | .)", element, { variables: { a: element } })).toBe(1);
    expect(x.evaluateXPath("string()", element.attributes[0])).toBe("<\n");
    expect(x.evaluateXPath("string()", childOf(element, 0))).toBe("x&");
    expect(x.canonicalize(element).text).toBe('<a xmlns:q="urn:q" xml:lang="en" q:k="&lt;&#xA;">x&amp;<b></b>y</a>');
    expect(x.canonicalize(childOf(element, element.childNodes ? 2 : 1), { exclusive: true }).text).toBe("<b></b>");
    expect(x.canonicalize(parse(text)).text).toBe(x.canonicalize({ content: text }).text);
  });

  test("schemas and stylesheets may be nodes, even of one document", () => {
    const inner = (name) => `<xs:schema><xs:element name="${name}" type="xs:int"/></xs:schema>`;
    const types = childOf(parse(`<types ${XS}>${inner("a")}${inner("b")}</types>`), 0);
    const schema = x.compileSchema([childOf(types, 0), childOf(types, 1)]);
    expect(["<a>1</a>", "<b>1</b>", "<b/>"].map((one) => schema.validate(parse(one)).valid)).toEqual([
      true,
      true,
      false,
    ]);
    expect(x.compileStylesheet(parse(printing("1 + 1").content)).transform(parse("<a/>")).text).toBe("2");
  });

  test("other kinds of node are no documents", () => {
    expect(() => x.validate(elementOf(parse(text)).attributes[0])).toThrow("neither a document nor an element");
  });
});

describe("a DOM that a program built", () => {
  const built = (fill) => {
    const document = new DOMImplementation().createDocument("urn:a", "a");
    fill(document.documentElement, document);
    return document;
  };

  test("gets the declarations that it lacks, and is not changed", () => {
    const document = built((root, owner) => {
      root.setAttributeNS("urn:b", "k", "1");
      root.setAttributeNS("urn:c", "NS1:k", "2");
      root.appendChild(owner.createElement("none")).appendChild(owner.createElementNS("urn:d", "p:d"));
    });
    const names = x.evaluateXPath("//(*|@*)/concat(namespace-uri(), ' ', local-name())", document, { version: "3.1" });
    expect(names).toEqual(["urn:a a", "urn:b k", "urn:c k", " none", "urn:d d"]);
    expect(document.documentElement.attributes).toHaveLength(2);
  });

  test("follows an xmlns that was set as a plain attribute", () => {
    const document = new DOMImplementation().createDocument(null, "a");
    document.documentElement.setAttribute("xmlns", "urn:a");
    document.documentElement.appendChild(document.createElement("b"));
    expect(x.canonicalize(document).text).toBe('<a xmlns="urn:a"><b></b></a>');
  });

  test.each([
    ["xml/hyphens-in-comment", (owner) => owner.createComment("--><b/><!--")],
    ["xml/syntax", (owner) => Object.assign(owner.createProcessingInstruction("p", ""), { nodeValue: "?><b/><?p " })],
    ["xml/illegal-character", (owner) => owner.createTextNode("\0")],
  ])("is refused with %s where its data would become markup", (code, make) => {
    const result = x.validate(built((root, owner) => root.appendChild(make(owner))));
    expect(result).toMatchObject({ exitCode: 1, diagnostics: [{ code, file: "<dom>" }] });
  });

  test("keeps any text as text", () => {
    const data = fc
      .array(fc.constantFrom("]]>", "<", "&", '"', "\r", "\n", "\t", "é", "😀", "a"))
      .map((all) => all.join(""));
    const property = fc.property(data, (value) => {
      const document = built((root, owner) => {
        root.setAttribute("k", value);
        Object.assign(root.appendChild(owner.createCDATASection("")), { data: value, nodeValue: value });
        root.appendChild(owner.createTextNode(value));
      });
      expect(x.evaluateXPath("concat(/*/@k, /)", document)).toBe(value.repeat(3));
    });
    fc.assert(property, { seed: 21, numRuns: 60 });
  });

  test("is validated against its DOCTYPE, which is found from where it was parsed", () => {
    const document = x.parseDocument("fixtures/library/library.xml", new DOMImplementation());
    expect(x.validate(document)).toMatchObject({ valid: true, checked: "validated" });
    document.documentElement.appendChild(document.createElement("stray"));
    expect(x.validate(document).diagnostics).toMatchObject([{ file: "<dom>", code: "dtd/unexpected-element" }]);
  });
});

describe("XmlNode", () => {
  const content = '<r xmlns:p="urn:p">\n  <!--c-->\n  <a  n = \'x\' p:k="1">\n    <b>&#49;z</b><stray/></a></r>';
  const root = rootOf({ content, name: "r.xml" });
  const [a] = x.evaluateXPath("//a", root);

  test("has a parent, children, attributes and one identity", () => {
    expect(a).toBeInstanceOf(x.XmlNode);
    expect(a.parent.children.map(({ kind }) => kind)).toEqual(["text", "comment", "text", "element"]);
    expect(a.attributes.map(String)).toEqual(['n="x"', 'p:k="1"']);
    expect([a.parent.parent, root.parent, a.attributes[0].parent, root.children[0].children[3]]).toSatisfy(
      (nodes) => nodes[0] === root && nodes[1] === undefined && nodes[2] === a && nodes[3] === a,
    );
    expect(x.evaluateXPath("..", a.children[1], { version: "3.1" })[0]).toBe(a);
    expect([a.attributes[0].children, a.children[0].attributes]).toEqual([[], []]);
    expect(`${a.children[1]}`).toBe('<b xmlns:p="urn:p">1z</b>');
    expect(x.evaluateXPath("namespace::p", a).map(String)).toEqual(['xmlns:p="urn:p"']);
    expect(JSON.stringify({ node: a.attributes[0] })).toBe('{"node":"n=\\"x\\""}');
  });

  test("findings in one point to where it was written", () => {
    const against = xsd(`<xs:element name="a"><xs:complexType>
      <xs:sequence><xs:element name="b" type="xs:int"/></xs:sequence>
      <xs:attribute name="n" type="xs:int"/></xs:complexType></xs:element>`);
    const places = x.validate(a, { against }).diagnostics.map(({ file, line, column }) => `${file}:${line}:${column}`);
    expect(places).toEqual(["r.xml:3:12", "r.xml:3:15", "r.xml:4:8", "r.xml:4:19"]);
  });

  test("a root keeps the IDs of its DTD", () => {
    const typed = rootOf({ content: '<!DOCTYPE a [<!ATTLIST b k ID #IMPLIED>]><a><b k="x">found</b></a>' });
    expect(x.compileStylesheet(printing("id('x')")).transform(typed).text).toBe("found");
  });

  test("one that a stylesheet made is an input too", () => {
    const functions = { "urn:f": { check: ([tree]) => x.canonicalize(tree).text + x.validate(tree).valid } };
    const stylesheet = xsl(`<xsl:output method="text"/><xsl:variable name="v"><made/></xsl:variable>
      <xsl:template match="/"><xsl:value-of select="f:check($v)"/></xsl:template>`);
    expect(x.compileStylesheet(stylesheet, { functions }).transform(root).text).toBe("<made></made>true");
  });
});

test("canonicalize has the forms of the command", () => {
  const content = '<?xml version="1.0"?><!--c--><a xmlns:p="urn:p" xmlns:q="urn:q" z="1" b="2"><![CDATA[<]]></a>';
  const forms = [{}, { comments: false, exclusive: true }, { comments: false, inclusivePrefixes: ["q"] }];
  expect(forms.map((options) => x.canonicalize({ content }, options).text)).toEqual([
    '<!--c-->\n<a xmlns:p="urn:p" xmlns:q="urn:q" b="2" z="1">&lt;</a>',
    '<a b="2" z="1">&lt;</a>',
    '<a xmlns:q="urn:q" b="2" z="1">&lt;</a>',
  ]);
});
