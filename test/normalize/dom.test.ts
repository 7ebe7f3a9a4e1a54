import * as xmldom from "@xmldom/xmldom";
import fc from "fast-check";
import * as slimdom from "slimdom";
import { describe, expect, test } from "vitest";
import { normalizeDocument, parseDocument } from "../../src/index.ts";
import { xmlDocument } from "../support/arbitraries.ts";
import { runInProcess } from "../support/run.ts";

const XMLNS = "http://www.w3.org/2000/xmlns/";
const escaped = (text) => text.replace(/[&<"\t\n\r]|>/g, (character) => `&#${character.charCodeAt(0)};`);

/** The tree exactly as it is: the libraries' own serializers would repair namespaces. */
function show(node) {
  const children = Array.from(node.childNodes ?? [], show).join("");
  if (node.nodeType === 1) {
    return `<${node.nodeName}${Array.from(node.attributes, ({ name, value }) => ` ${name}="${escaped(value)}"`).join("")}>${children}</${node.nodeName}>`;
  }
  const forms = {
    3: () => escaped(node.data),
    4: () => `<![CDATA[${node.data}]]>`,
    7: () => `<?${node.target} ${node.data}?>`,
    8: () => `<!--${node.data}-->`,
  };
  return forms[node.nodeType]?.() ?? children;
}

describe.each([
  ["xmldom", new xmldom.DOMImplementation()],
  ["slimdom", new slimdom.Document().implementation],
])("%s", (_, implementation) => {
  const parse = (content) => parseDocument({ content }, implementation);
  const codes = (problems) => problems.map(({ severity, code }) => `${severity} ${code}`);

  test("joins text, and drops what the parameters say", () => {
    const document = parse("<a>1<!--c--><![CDATA[2]]></a>");
    for (const data of ["", "3"]) document.documentElement.appendChild(document.createTextNode(data));
    expect(normalizeDocument(document)).toEqual([]);
    expect(document.documentElement.childNodes.length).toBe(4);
    normalizeDocument(document, { comments: false, "cdata-sections": false });
    expect(Array.from(document.documentElement.childNodes, ({ data }) => data)).toEqual(["123"]);
  });

  test("repairs namespaces by the standard's algorithm", () => {
    const document = parse('<r xmlns="urn:r" xmlns:k="urn:known" xmlns:NS1="urn:taken"/>');
    const child = document.documentElement.appendChild(document.createElementNS("urn:c", "p:c"));
    child.setAttributeNS(XMLNS, "xmlns:p", "urn:wrong");
    child.setAttributeNS("urn:known", "x:a", "1");
    child.setAttributeNS("urn:new", "n:b", "2");
    child.setAttributeNS("urn:clash", "p:d", "3");
    child.setAttributeNS("urn:bare", "e", "4");
    child.appendChild(document.createElementNS(null, "plain"));
    expect(normalizeDocument(document)).toEqual([]);
    expect(Object.fromEntries(Array.from(child.attributes, ({ name, value }) => [name, value]))).toEqual({
      "xmlns:p": "urn:c",
      "k:a": "1",
      "xmlns:n": "urn:new",
      "n:b": "2",
      "xmlns:NS2": "urn:clash",
      "NS2:d": "3",
      "xmlns:NS3": "urn:bare",
      "NS3:e": "4",
    });
    expect(show(child.firstChild)).toBe('<plain xmlns=""></plain>');
  });

  test("splits a CDATA section with a warning, or reports it", () => {
    const document = parse("<a><![CDATA[x]]></a>");
    const section = document.documentElement.firstChild;
    section.appendData("]]>y");
    expect(codes(normalizeDocument(document, { "split-cdata-sections": false }))).toEqual([
      "error normalize/cdata-split",
    ]);
    expect(normalizeDocument(document)).toMatchObject([{ severity: "warning", node: section }]);
    expect(show(document)).toBe("<a><![CDATA[x]]]]><![CDATA[>y]]></a>");
  });

  test("reports illegal names, characters and comments", () => {
    const document = parse("<a><b/></a>");
    const root = document.documentElement;
    Object.defineProperty(root.firstChild, "nodeName", { value: "1b" });
    root.setAttribute("x", "\x01");
    root.appendChild(document.createComment("a--b"));
    root.appendChild(document.createTextNode("\ud800"));
    expect(codes(normalizeDocument(document))).toEqual(
      ["xml/illegal-character", "normalize/illegal-name", "xml/hyphens-in-comment", "xml/illegal-character"].map(
        (code) => `error ${code}`,
      ),
    );
    expect(normalizeDocument(document, { "well-formed": false })).toEqual([]);
  });

  test("revalidates after a change, with defaults, types and ignorable white space", () => {
    const document = parse(
      '<!DOCTYPE a [<!ELEMENT a (b*)><!ELEMENT b EMPTY><!ATTLIST b t NMTOKENS #IMPLIED d CDATA "1">]><a> </a>',
    );
    document.documentElement.appendChild(document.createElement("b")).setAttribute("t", " x  y ");
    expect(
      normalizeDocument(document, { "datatype-normalization": true, "element-content-whitespace": false }),
    ).toEqual([]);
    expect(show(document)).toBe('<a><b t="x y" d="1"></b></a>');
    const stray = document.documentElement.appendChild(document.createElement("c"));
    const [problem] = normalizeDocument(document, { validate: true });
    expect([problem.code, problem.node === stray]).toEqual(["dtd/unexpected-element", true]);
  });

  test("validates a built tree by its doctype node, or by a given schema", () => {
    const document = implementation.createDocument(
      null,
      "library",
      implementation.createDocumentType("library", "", "fixtures/library/library.dtd"),
    );
    expect(normalizeDocument(document, { validate: true })).toEqual([]);
    expect(codes(normalizeDocument(parse("<book/>"), {}, { schemas: ["fixtures/library/library.dtd"] }))).toEqual([
      "error dtd/missing-attribute",
      "error dtd/missing-element",
    ]);
    expect(codes(normalizeDocument(parse("<a/>"), { validate: true }))).toEqual(["error normalize/no-schema"]);
  });

  test("a deep tree needs no stack", () => {
    expect(normalizeDocument(parse("<a>".repeat(5000) + "</a>".repeat(5000)), { "validate-if-schema": true })).toEqual(
      [],
    );
  });

  test("agrees with the streaming path", async () => {
    await fc.assert(
      fc.asyncProperty(
        xmlDocument,
        fc.subarray(["comments", "cdata-sections", "redundant-namespaces"]),
        fc.boolean(),
        async (text, dropped, composes) => {
          const document = parse(text);
          normalizeDocument(document, {
            ...Object.fromEntries(dropped.map((name) => [name, false])),
            "normalize-characters": composes,
          });
          const flags = [...dropped.map((name) => `--no-${name}`), ...(composes ? ["--normalize-characters"] : [])];
          const streamed = await runInProcess(["normalize-dom", "--no-entities", ...flags], text);
          expect(show(document)).toBe(show(parse(streamed.stdout)));
        },
      ),
    );
  });
});

test("an unknown parameter is refused", () => {
  expect(() => normalizeDocument(new slimdom.Document(), { comment: false })).toThrow('did you mean "comments"?');
});
