// The output methods of Serialization 3.1, through fn:serialize.
import { describe, expect, test } from "vitest";
import { evaluateXPath } from "../../src/index.ts";
import { failure } from "../support/xslt.ts";

const XHTML = "http://www.w3.org/1999/xhtml";

function serialize(document: string, parameters: string, value = "/"): string {
  return evaluateXPath(`serialize(${value}, ${parameters})`, { content: document }, { version: "3.1" })[0];
}

const html = (more = "") => `map { 'method': 'html', 'indent': false() ${more && `, ${more}`} }`;
const xhtml = (more = "") => `map { 'method': 'xhtml', 'indent': false() ${more && `, ${more}`} }`;

test.each([html, xhtml])("a character map leaves escaped URIs alone (%#)", (method) => {
  const link = `<a xmlns="${XHTML}" href="x&amp;" title="x"/>`;
  const map = "'use-character-maps': map { 'x': 'y' }";
  expect(serialize(link, method(map))).toContain('href="x&amp;" title="y"');
  expect(serialize(link, method(`${map}, 'escape-uri-attributes': false()`))).toContain('href="y&amp;" title="y"');
});

describe("html", () => {
  test.each([
    ["<html><body><br/><p/></body></html>", "", "<!DOCTYPE html><html><body><br><p></p></body></html>"],
    [
      '<head><meta http-equiv="content-type" content="old">t<b/></meta></head>',
      "",
      '<head><meta http-equiv="Content-Type" content="text/html; charset=UTF-8"></head>',
    ],
    ["<head/>", "'include-content-type': false()", "<head></head>"],
    ['<a href="é b" title="é"/>', "", '<a href="%C3%A9 b" title="é"></a>'],
    ['<p data="é" href="é"><object data="é"/></p>', "", '<p data="é" href="é"><object data="%C3%A9"></object></p>'],
    ['<a href="é"/>', "'escape-uri-attributes': false()", '<a href="é"></a>'],
    ["<script>a &lt; b</script>", "", "<script>a < b</script>"],
    ["<p><?go now?></p>", "", "<p><?go now></p>"],
    [
      '<s:svg xmlns:s="http://www.w3.org/2000/svg"><s:g/></s:svg>',
      "",
      '<svg xmlns="http://www.w3.org/2000/svg"><g/></svg>',
    ],
    [
      '<x xmlns="urn:x">&lt;</x>',
      "'cdata-section-elements': QName('urn:x', 'x')",
      '<x xmlns="urn:x"><![CDATA[<]]></x>',
    ],
    ["<p>a</p>", "'html-version': 4.0, 'doctype-system': 'a.dtd'", '<!DOCTYPE html SYSTEM "a.dtd">\n<p>a</p>'],
  ])("%s with %s", (document, more, expected) => expect(serialize(document, html(more))).toBe(expected));
});

describe("xhtml", () => {
  test.each([
    [`<p xmlns="${XHTML}"><br/><b/></p>`, "", `<p xmlns="${XHTML}"><br /><b></b></p>`],
    [`<html xmlns="${XHTML}"/>`, "'html-version': 5.0", `<!DOCTYPE html>\n<html xmlns="${XHTML}"></html>`],
    ["<p><br/></p>", "'html-version': 5.0", "<p><br /></p>"],
  ])("%s with %s", (document, more, expected) => expect(serialize(document, xhtml(more))).toBe(expected));

  test("indenting adds no space around inline elements", () => {
    const text = serialize(
      `<div xmlns="${XHTML}"><p><b/><i/></p></div>`,
      "map { 'method': 'xhtml', 'indent': true() }",
    );
    expect(text).toContain("\n  <p><b></b><i></i></p>\n");
  });
});

test("indenting leaves alone mixed content, and the elements that are named", () => {
  const parameters = "map { 'indent': true(), 'suppress-indentation': QName('', 'keep') }";
  expect(serialize("<r><p><a/><b/>text</p><keep><a/></keep></r>", parameters).trim()).toBe(
    "<r>\n  <p><a/><b/>text</p>\n  <keep><a/></keep>\n</r>",
  );
});

test("the text method writes only the text", () => {
  expect(serialize("<?go?> <r>a &lt;<!--c--><b>b</b></r>", "map { 'method': 'text' }")).toBe("a <b");
});

test.each([
  ["1, 1.5, 1e0, xs:double('NaN'), 'a\"b', true()", '1|1.5|1.0e0|NaN|"a""b"|true()'],
  ["0e0, -0e0, [-0e0]", "0.0e0|-0.0e0|[-0.0e0]"],
  ["xs:date('2024-01-02'), QName('urn:x', 'p:a')", 'xs:date("2024-01-02")|Q{urn:x}a'],
  ["r, r/@a, r/namespace::p", '<r xmlns:p="urn:p" a="&lt;"/>|a="&lt;"|xmlns:p="urn:p"'],
  ["abs#1, function($a) { $a }, [1, (2, 3)]", "fn:abs#1|(anonymous-function)#1|[1,(2,3)]"],
])("the adaptive method writes %s", (value, expected) => {
  const parameters = "map { 'method': 'adaptive', 'item-separator': '|' }";
  expect(serialize('<r xmlns:p="urn:p" a="&lt;"/>', parameters, `(${value})`)).toBe(expected);
});

describe("parameters in an element", () => {
  const withParameters = (content: string) =>
    serialize(
      `<t><r xmlns:p="urn:p"><p:a>1</p:a><b>2</b>x</r>
      <o:serialization-parameters xmlns:o="http://www.w3.org/2010/xslt-xquery-serialization" xmlns:q="urn:p">${content}</o:serialization-parameters></t>`,
      "t/*[2]",
      "t/r",
    );
  const characterMap = (...characters: string[]) =>
    `<o:use-character-maps>${characters.map((one) => `<o:character-map character="${one}" map-string="&amp;x;"/>`).join("")}</o:use-character-maps>`;

  test("are read by their kinds, and those of other processors are ignored", () => {
    const content = `<o:omit-xml-declaration value="yes"/><o:html-version value="5.0"/><q:other/>
      <o:cdata-section-elements value="q:a Q{}b"/>${characterMap("x")}`;
    expect(withParameters(content)).toBe('<r xmlns:p="urn:p"><p:a><![CDATA[1]]></p:a><b><![CDATA[2]]></b>&x;</r>');
  });

  test.each([
    ["SEPM0017", '<o:unknown value="yes"/>'],
    ["SEPM0017", '<o:indent value="perhaps"/>'],
    ["SEPM0017", '<o:cdata-section-elements value="none:a"/>'],
    ["SEPM0017", characterMap("xy")],
    ["SEPM0018", characterMap("x", "x")],
    ["SEPM0019", '<o:indent value="no"/><o:indent value="no"/>'],
  ])("%s: %s", (code, content) => expect(failure(() => withParameters(content)).rule).toBe(code));
});

test.each([
  ["SENR0001", "map {}", "r/@a"],
  ["SEPM0004", "map { 'doctype-system': 'a.dtd' }", "(r, r)"],
  ["SEPM0004", "map { 'doctype-system': 'a.dtd' }", "(r, 'text')"],
  ["SEPM0009", "map { 'omit-xml-declaration': true(), 'standalone': true() }", "r"],
  ["SEPM0010", "map { 'undeclare-prefixes': true(), 'version': '1.0' }", "r"],
  ["SESU0011", "map { 'normalization-form': 'unknown' }", "r"],
  ["SESU0013", html("'html-version': 9.0"), "r"],
  ["SERE0014", html("'html-version': 4.0"), "codepoints-to-string(128)"],
  ["SERE0015", html(), "r"],
  ["SERE0020", "map { 'method': 'json' }", "xs:double('NaN')"],
  ["SERE0022", "map { 'method': 'json' }", "map { 1: 0, '1': 0 }"],
  ["XPTY0004", "r", "r"],
  ["XPTY0004", "map { 'method': 1 }", "r"],
])("%s: %s", (code, parameters, value) => {
  expect(failure(() => serialize('<r a=""><?go a>b?></r>', parameters, value)).rule).toBe(code);
});
