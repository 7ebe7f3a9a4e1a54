import { expect, test } from "vitest";
import { readDocument } from "../../src/parser/read-document.ts";
import { XmlWriter } from "../../src/serialize/xml-writer.ts";
import { attempt, places, source, validateText } from "../support/engine.ts";

const XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"';

function include(body, files = {}, options = {}) {
  let text = "";
  const writer = new XmlWriter((bytes) => {
    text += Buffer.from(bytes);
  });
  const document = body.startsWith("<xi:include xmlns") ? body : `<r ${XI}>${body}</r>`;
  const outcome = attempt(
    (context) => readDocument(source(document), writer, context, { xinclude: true }),
    files,
    options,
  );
  return {
    ...outcome,
    text: text.replaceAll(` ${XI}`, "").replace(/^<r>|(<\/r>)?\n$/g, ""),
    codes: outcome.diagnostics.map(({ code }) => code),
  };
}

const TREE = {
  "t.xml": '<!DOCTYPE t [<!ATTLIST b k ID #IMPLIED>]><!--c--><t xml:lang="de"><a/><b k="x"><c/><d xml:id="y"/></b></t>',
};

test("includes a document's top-level nodes, nested includes too, with their base", () => {
  const files = { "sub/a.xml": `<?p?><a ${XI}><xi:include href="b.xml"/></a>`, "sub/b.xml": "<b/>" };
  expect(include('<xi:include href="sub/a.xml"/>', files).text).toBe(
    '<?p?><a xml:base="sub/a.xml"><b xml:base="b.xml"/></a>',
  );
});

test("included elements keep their own namespace and language", () => {
  expect(include('<s xmlns="urn:s" xml:lang="en"><xi:include href="b.xml"/></s>', { "b.xml": "<b/>" }).text).toContain(
    '<b xmlns="" xml:base="b.xml" xml:lang=""/>',
  );
});

test.each([
  ["x", "b"],
  ["y", "d"],
  ["element(/1/1)", "a"],
  ["element(/1)", "t"],
  ["element(x/2)", "d"],
  ["xmlns(p=urn:^)p) other(f(x)) element(/1/9) element(/1/2/1)", "c"],
])("the pointer %s", (pointer, name) => {
  const { text } = include(`<xi:include href="t.xml" xpointer="${pointer}"/>`, TREE);
  expect(text).toMatch(new RegExp(`^<${name} [^>]*xml:lang="de"`));
  expect(text).not.toContain("<!--");
});

test("a pointer into the same document", () => {
  expect(include('<a xml:id="a">1</a><xi:include xpointer="element(/1/1)"/>').text).toBe(
    '<a xml:id="a">1</a><a xml:id="a">1</a>',
  );
});

test("text, in the named encoding", () => {
  expect(
    include('<xi:include href="a.txt" parse="text" encoding="ISO-8859-1"/>', { "a.txt": Buffer.from("<é>", "latin1") })
      .text,
  ).toBe("&lt;é&gt;");
  expect(
    places(include('<xi:include href="a.txt" parse="text"/>', { "a.txt": Buffer.from("a\n<é>", "latin1") })),
  ).toEqual(["encoding/undeclared a.txt:2:2"]);
});

test("a fallback is used only for a resource error", () => {
  const fallback = '><other/><xi:fallback>no <xi:include href="b.xml"/></xi:fallback></xi:include>';
  const files = { "b.xml": "<b/>", "bad.xml": "<b>" };
  expect(include(`<xi:include href="missing.xml"${fallback}`, files).text).toBe('no <b xml:base="b.xml"/>');
  expect(include(`<xi:include href="b.xml" xpointer="nothing"${fallback}`, files).text).toBe(
    'no <b xml:base="b.xml"/>',
  );
  expect(include(`<xi:include href="b.xml"${fallback}`, files).text).toBe('<b xml:base="b.xml"/>');
  expect(places(include(`<xi:include href="bad.xml"${fallback}`, files))).toEqual(["xml/unclosed-element bad.xml:1:2"]);
});

test.each([
  ['<xi:include href="missing.xml"/>', "resource/unreadable"],
  ['<xi:include href="loop.xml"/>', "xinclude/loop"],
  ['<a xml:id="a"><xi:include xpointer="a"/></a>', "xinclude/loop"],
  ['<xi:include href="t.xml" xpointer="z"/>', "xinclude/no-match"],
  ['<xi:include href="t.xml" xpointer="xpointer(//a)"/>', "xinclude/unsupported-pointer"],
  ['<xi:include href="t.xml" xpointer="a b"/>', "xinclude/bad-pointer"],
  ['<xi:include href="t.xml#x"/>', "xinclude/invalid"],
  ['<xi:include href="t.xml" parse="html"/>', "xinclude/invalid"],
  ["<xi:include/>", "xinclude/invalid"],
  ["<xi:fallback/>", "xinclude/invalid"],
  ['<xi:include href="t.xml"><xi:fallback/><xi:fallback/></xi:include>', "xinclude/invalid"],
  [`<xi:include ${XI} href="t.xml" parse="text"/>`, "xinclude/invalid"],
])("%s is %s", (body, code) => {
  expect(include(body, { ...TREE, "loop.xml": `<l ${XI}><xi:include href="loop.xml"/></l>` }).codes).toEqual([code]);
});

test("a bomb meets the expansion limit", () => {
  const files = { "0.xml": "<a/>" };
  for (let i = 1; i < 10; i++) files[`${i}.xml`] = `<a ${XI}>${`<xi:include href="${i - 1}.xml"/>`.repeat(10)}</a>`;
  expect(include('<xi:include href="9.xml"/>', files, { limits: { "expansion-threshold": 100_000 } }).codes).toEqual([
    "limit/expansion-ratio",
  ]);
});

test("validation sees the result without added attributes, and points into the included file", () => {
  const dtd = "<!ELEMENT r (a)><!ATTLIST r xmlns:xi CDATA #IMPLIED><!ELEMENT a EMPTY>";
  const outcome = validateText(
    `<r ${XI}><xi:include href="sub/a.xml"/></r>`,
    ["r.dtd"],
    { "r.dtd": dtd, "sub/a.xml": '\n<a x="1"/>' },
    { xinclude: true },
  );
  expect(places(outcome)).toEqual(["dtd/undeclared-attribute sub/a.xml:2:4"]);
});
