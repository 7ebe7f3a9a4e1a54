import { describe, expect, test } from "vitest";
import { formatted, lines, XHTML } from "./support.ts";

/** The start of a document, an element of running text in it, and its end. */
const RUNNING_TEXT = [
  ["XHTML", `<body ${XHTML}>`, "<p><b>un</b><i>done</i></p>", "</body>"],
  ["XHTML with no namespace", "<html>", "<li><a>un</a><i>done</i></li>", "</html>"],
  ["XHTML in another vocabulary", "<feed>", `<title><b ${XHTML}>un</b><i ${XHTML}>done</i></title>`, "</feed>"],
  ["SVG", '<svg xmlns="http://www.w3.org/2000/svg">', "<text><tspan>5</tspan><tspan>%</tspan></text>", "</svg>"],
  [
    "XAML",
    '<Grid xmlns="http://schemas.microsoft.com/winfx/2006/xaml/presentation">',
    '<TextBlock><Run Text="5"/><Run Text="%"/></TextBlock>',
    "</Grid>",
  ],
  [
    "a XAML control",
    '<Grid xmlns="https://github.com/avaloniaui" xmlns:u="urn:u">',
    "<u:Label><Run/><Run/></u:Label>",
    "</Grid>",
  ],
  [
    "XLIFF 1.2",
    '<trans-unit xmlns="urn:oasis:names:tc:xliff:document:1.2">',
    '<source><x id="A"/><x id="B"/></source>',
    "</trans-unit>",
  ],
  ["XLIFF 2", '<segment xmlns="urn:oasis:names:tc:xliff:document:2.0">', "<target><ph/><ph/></target>", "</segment>"],
  ["Android", "<resources>", '<string name="help"><u>Help</u></string>', "</resources>"],
  [
    "DocBook 5",
    '<section xmlns="http://docbook.org/ns/docbook">',
    "<para><option>-</option><literal>x</literal></para>",
    "</section>",
  ],
  ["DocBook 4", "<chapter>", "<term><option>-</option><literal>x</literal></term>", "</chapter>"],
  ["DITA", "<task>", "<cmd><b>un</b><i>done</i></cmd>", "</task>"],
  ["TEI", '<lg xmlns="http://www.tei-c.org/ns/1.0">', "<l><w>un</w><w>done</w></l>", "</lg>"],
  ["JATS", "<article>", "<article-title><italic>H</italic><sub>2</sub></article-title>", "</article>"],
  [
    "ODF",
    '<r xmlns:t="urn:oasis:names:tc:opendocument:xmlns:text:1.0">',
    "<t:p><t:span>un</t:span><t:span>done</t:span></t:p>",
    "</r>",
  ],
];

describe.each(RUNNING_TEXT)("running text in %s", (_, start, text, end) => {
  const tidy = lines(start, `  ${text}`, end);

  test("stays touching in lines, on one line, and when it is minified", () => {
    expect(formatted(tidy)).toBe(tidy);
    expect(formatted(start + text + end)).toContain(text);
    expect(formatted(tidy, { minify: true })).toContain(text);
  });
});

test("an XHTML page on one line is broken beside its blocks", () => {
  expect(
    formatted(`<body ${XHTML}><div><p><b>un</b><i>done</i></p></div><a>x</a><img/><ul><li><a>y</a></li></ul></body>`),
  ).toBe(
    lines(
      `<body ${XHTML}>`,
      "  <div>",
      "    <p><b>un</b><i>done</i></p>",
      "  </div>",
      "  <a>x</a><img/>",
      "  <ul>",
      "    <li><a>y</a></li>",
      "  </ul>",
      "</body>",
    ),
  );
});

describe("in a document that is laid out in lines", () => {
  test("tags that touch stay touching in any vocabulary, and the lines among them are indented", () => {
    expect(formatted(lines("<r>", "  <x><y/><z/></x>", "  <x><y>", "<z/>", "</y></x>", "</r>"))).toBe(
      lines("<r>", "  <x><y/><z/></x>", "  <x><y>", "    <z/>", "  </y></x>", "</r>"),
    );
  });

  test("so they do if its only line breaks are inside tags", () => {
    const document = lines("<r><x\n  ><y/><z/></x></r>");
    expect(formatted(document)).toBe(document);
  });

  test("they part where the DTD or the vocabulary allows only elements", () => {
    expect(formatted("<!DOCTYPE r [<!ELEMENT x (y*)>]>\n<r>\n  <x><y/></x>\n</r>\n")).toContain(
      "<x>\n    <y/>\n  </x>",
    );
    expect(formatted(`<div ${XHTML}>\n  <ul><li/></ul>\n</div>\n`)).toContain("<ul>\n    <li/>\n  </ul>");
  });

  test("a vocabulary that is only guessed parts nothing", () => {
    const document = lines("<book>", "  <chapter><a/><b/></chapter>", "</book>");
    expect(formatted(document)).toBe(document);
  });
});

test.each([
  ["a text leaf", `<t>  ${"long ".repeat(60)}\n </t>`],
  ["a space", "<t> </t>"],
  ["a line end", "<t>\n\n\n</t>"],
  ["white space where others of the name have text", "<t>\n     </t>\n  <t>x</t>"],
  ["a leaf with a comment", "<t> <!--c--> </t>"],
  ["mixed content", "<p>a<b><c/><c   x='1'/></b></p>"],
  ["a space between words", "<p><b>a</b> <i>b</i></p>"],
  ["xml:space", '<t xml:space="preserve"><u/>\n<u><v/></u></t>'],
  ["CSS white-space", '<t style="white-space: pre-wrap">\n<u/>\n</t>'],
  ["xsl:text", '<x:text xmlns:x="http://www.w3.org/1999/XSL/Transform">\n     </x:text>'],
  ["CDATA", "<t><![CDATA[ ]]><u/></t>"],
  ["references", '<t x="&#x41;&amp;">&#32;<u/>&lt;</t>'],
])("leaves %s alone", (_, content) => {
  const tidy = lines("<r>", `  ${content}`, "</r>");
  expect(formatted(tidy)).toBe(tidy);
  expect(formatted(`<r>${content.replace("</t>\n  ", "</t>")}</r>`)).toBe(tidy);
});

test("on one line, a name that has mixed content elsewhere holds text", () => {
  expect(formatted("<r><p><b/><i/></p><p>a<b/></p></r>")).toBe(
    lines("<r>", "  <p><b/><i/></p>", "  <p>a<b/></p>", "</r>"),
  );
});

test("keeps the DOCTYPE and entity references, writes no default, and needs no external DTD", () => {
  const doctype =
    '<!DOCTYPE  r SYSTEM "missing.dtd" [\n   <!--c--><?p?><!ATTLIST a d CDATA "1"><!ENTITY e "<a/><!--c-->"><!ELEMENT m (#PCDATA|a)*> ]>';
  expect(formatted(`${doctype}<r><a l:href="&far;"/><a>&e;&far;</a><m><a/></m></r>`)).toBe(
    `${doctype}\n<r>\n  <a l:href="&far;"/>\n  <a>&e;&far;</a>\n  <m><a/></m>\n</r>\n`,
  );
});
