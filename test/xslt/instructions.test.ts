import { describe, expect, test } from "vitest";
import { root, sheet, transformed, valueIn } from "../support/xslt.ts";

const LIST = `<l><i n="10">b</i><i n="9">B</i><i n="x">ä</i><i n="1">z</i></l>`;

describe("rules", () => {
  test.each([
    ["i[2]", "B"],
    ["l/i[last()]", "z"],
    ["/l//i[@n > 5][2]", "B"],
    ["i[position() mod 2 = 1]", "bä"],
    ["key('k', '9') | id('none')", "B"],
    ["x//i", ""],
  ])("%s matches %s", (pattern, expected) => {
    const rules = `<xsl:template match="${pattern}"><xsl:value-of select="."/></xsl:template><xsl:template match="text()"/>`;
    expect(transformed(`<xsl:key name="k" match="i" use="@n"/>${rules}`, LIST)).toBe(expected);
  });

  test("precedence comes before priority, and apply-imports reaches only the imports", () => {
    const rule = (text: string, priority = 0) =>
      `<xsl:template match="doc" priority="${priority}">${text}<xsl:apply-imports/></xsl:template>`;
    const files = {
      "a.xsl": sheet(rule("a", 9)),
      "b.xsl": sheet(`<xsl:import href="c.xsl"/>${rule("b")}`),
      "c.xsl": sheet(rule("c")),
    };
    const main = `<xsl:import href="a.xsl"/><xsl:import href="b.xsl"/>${rule("m")}`;
    expect(transformed(main, "<doc>t</doc>", { files })).toBe("mbct");
  });
});

test.each([
  ["", "Bbzä"],
  ['lang="de" case-order="lower-first"', "äbBz"],
  ['lang="sv" case-order="upper-first"', "Bbzä"],
  ['select="@n" data-type="number"', "äzBb"],
  ["select=\"position()\" order=\"{concat('de', 'scending')}\"", "zäBb"],
])("sort %s", (attributes, expected) => {
  const body = `<xsl:for-each select="//i"><xsl:sort ${attributes}/><xsl:value-of select="."/></xsl:for-each>`;
  expect(transformed(root(body), LIST)).toBe(expected);
});

test.each([
  ['level="multiple" count="s|p" format="(I.a)"', "(I.a)(I.b)(II.a)"],
  ['level="any" format="01 "', "01 02 03 "],
  ['level="any" from="s"', "121"],
  ['value="position() * 1000" grouping-size="3" grouping-separator="," format="١;"', "١,٠٠٠;٢,٠٠٠;٣,٠٠٠;"],
  ['value="25 + position()" format="A "', "Z AA AB "],
])("number %s", (attributes, expected) => {
  const body = `<xsl:for-each select="//p"><xsl:number ${attributes}/></xsl:for-each>`;
  expect(transformed(root(body), "<d><s><p/><p/></s><s><p/></s></d>")).toBe(expected);
});

test.each([
  ["1234567.891, '#,##0.00'", "1,234,567.89"],
  ["0.125, '0.00'", "0.12"],
  ["9.999, '0.##'", "10"],
  ["0.256, '#.0%'", "25.6%"],
  ["-5, '000;(0)'", "(005)"],
  ["1 div 0, '$0'", "$Infinity"],
  ["-1234.5, '#.##0,00', 'my:eu'", "-1.234,50"],
])("format-number(%s)", (args, expected) => {
  const format = `<xsl:decimal-format name="my:eu" decimal-separator="," grouping-separator="."/>`;
  expect(valueIn(`format-number(${args})`, undefined, format)).toBe(expected);
});

describe("namespaces in the result", () => {
  test.each([
    [`<a xmlns="u"><xsl:element name="b" namespace=""/></a>`, `<a xmlns="u"><b xmlns=""/></a>`],
    [`<a xmlns="u"><xsl:copy-of select="*"/></a>`, `<a xmlns="u"><doc xmlns=""/></a>`],
    [
      `<p:a xmlns:p="u"><xsl:attribute name="p:k" namespace="v">1</xsl:attribute></p:a>`,
      `<p:a xmlns:p="u" xmlns:ns_1="v" ns_1:k="1"/>`,
    ],
    [`<a k="1" j="{{}}"><xsl:attribute name="k">2</xsl:attribute></a>`, `<a k="2" j="{}"/>`],
    [`<a xmlns:p="u" xsl:exclude-result-prefixes="p"><p:b/></a>`, `<a><p:b xmlns:p="u"/></a>`],
  ])("%s", (body, expected) => expect(transformed(root(body))).toBe(expected));

  test("aliases", () => {
    const alias = `<xsl:namespace-alias xmlns:a="alias" stylesheet-prefix="a" result-prefix="xsl"/>`;
    expect(transformed(alias + root(`<a:if xmlns:a="alias"/>`))).toBe(
      `<xsl:if xmlns:xsl="http://www.w3.org/1999/XSL/Transform"/>`,
    );
  });
});

describe("output", () => {
  const output = (attributes: string, body: string) => transformed(`<xsl:output ${attributes}/>${root(body)}`);

  test("xml", () => {
    const attributes = 'encoding="US-ASCII" doctype-system="a.dtd" cdata-section-elements="c" indent="yes"';
    expect(output(attributes, "<a><c>]]&gt;</c><d>é</d></a>")).toBe(
      `<!DOCTYPE a SYSTEM "a.dtd">\n<a>\n  <c><![CDATA[]]]]><![CDATA[>]]></c>\n  <d>&#233;</d>\n</a>`,
    );
  });

  test("html is chosen by the first element", () => {
    const body = `<HTML><head><script>a&lt;b</script></head><input checked="checked" value="&lt;&amp;{{x}}&amp;"/><a href="é"/></HTML>`;
    expect(output('indent="no"', body)).toBe(
      `<HTML><head><meta http-equiv="Content-Type" content="text/html; charset=UTF-8"><script>a<b</script></head><input checked value="<&{x}&amp;"><a href="%C3%A9"></a></HTML>`,
    );
  });

  test("html escapes only the attributes that hold one URI", () => {
    const body = '<div data="a é" href="a b"><object archive="a b" data="a é"/></div>';
    expect(output('method="html" indent="no"', body)).toBe(
      '<div data="a é" href="a%20b"><object archive="a b" data="a%20%C3%A9"></object></div>',
    );
  });

  test("text, in UTF-16", () => expect(output('method="text" encoding="UTF-16"', "<a>&lt;é</a>")).toBe("<é"));

  test("disabled escaping survives a variable", () => {
    const variable = `<xsl:variable name="v"><xsl:text disable-output-escaping="yes">&lt;</xsl:text></xsl:variable>`;
    expect(output("", `${variable}<a k="{$v}"><xsl:copy-of select="$v"/></a>`)).toBe(`<a k="&lt;"><</a>`);
  });
});

test("document() gives the stylesheet, and resolves against the node that holds the reference", () => {
  const files = { "sub/a.xml": `<a href="b.xml"/>`, "sub/b.xml": "<b> <c>found</c> </b>" };
  const body = `<xsl:value-of select="concat(document('')/*/my:data, document(document('sub/a.xml')/a/@href))"/>`;
  expect(transformed(`<my:data>own</my:data><xsl:strip-space elements="b"/>${root(body)}`, undefined, { files })).toBe(
    "ownfound",
  );
});

test("forwards-compatible mode passes over what it does not have to run", () => {
  const body = `<xsl:if test="false()" new="1"><xsl:value-of select="1 to 3"/><xsl:later/></xsl:if><xsl:later><xsl:fallback>ok</xsl:fallback></xsl:later>`;
  expect(transformed(`<xsl:function name="my:f"/>${root(body)}`, undefined, { version: "1.5" })).toBe("ok");
});

test.each([
  [`doctype-system="xhtml1-strict.dtd" doctype-public="-//W3C//DTD XHTML 1.0 Strict//EN"`, "<br /><script></script>"],
  [`method="html"`, "<br/><script></script>"],
  [`method="xml"`, "<br/><script/>"],
])("empty XHTML elements with %s", (output, expected) => {
  const page = `<p xmlns="http://www.w3.org/1999/xhtml"><br/><script/></p>`;
  expect(transformed(`<xsl:output ${output}/>${root(page)}`)).toContain(expected);
});
