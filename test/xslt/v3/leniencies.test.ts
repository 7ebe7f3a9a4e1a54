/** What published stylesheets rely on because Saxon allows it. */
import { expect, test } from "vitest";
import { project } from "../../support/cli.ts";
import { errorCode, root, run, sheet } from "./support.ts";

const result = (expression: string) => run(root(`<xsl:value-of select="${expression}"/>`));
const SAXON = "http://saxon.sf.net/collation";

test.each([
  [String.raw`matches('a-_', '^[\w\d-_:]+$')`, "true"],
  ["matches('b', '[a-c-e]'), matches('-', '[a-c-e]'), matches('d', '[a-c-e]')", "true true false"],
  [String.raw`replace('{a}', '\{(.*)}', '$1')`, "a"],
  [`compare('a', 'A', '${SAXON}?ignore-case=yes'), compare('e', 'é', '${SAXON}?ignore-case=yes')`, "0 -1"],
  [`compare('E', 'é', '${SAXON}?lang=de_DE;ignore-modifiers=yes')`, "0"],
  [`compare('a9', 'a10', '${SAXON}?alphanumeric=yes'), compare('a9', 'a10', '${SAXON}')`, "-1 1"],
  [`compare('a', 'A', '${SAXON}?case-order=upper-first'), compare('z', 'ä', '${SAXON}?lang=sv')`, "1 -1"],
  ["(1, 11, 110, 2345, 10000) ! format-integer(., '一')", "一 十一 百十 二千三百四十五 10000"],
  ["(3, 50, 51) ! format-integer(., '①'), format-integer(3, 'あ'), format-integer(23, 'א')", "③ ㊿ 51 う אא"],
])("%s is %s", (expression, expected) => {
  expect(result(expression)).toBe(expected);
});

test.each(["class=com.example.Order", "rules=a&lt;b", "strength=none"])("a collation with %s is refused", (setting) => {
  expect(errorCode(root(`{compare('a', 'b', '${SAXON}?${setting}')}`))).toBe("FOCH0002");
});

test("a pattern may have a dot after a slash, but cannot start a path with one", () => {
  expect(run('<xsl:template match="w/(.//v)">inner</xsl:template>')).toBe("31inner");
  expect(errorCode('<xsl:template match=".//v"/>')).toBe("XTSE0340");
});

test("an unreadable document is one warning in version 2.0, and an error in 3.0", () => {
  const text = sheet(root(`<xsl:value-of select="for $i in 1 to 2 return count(document(concat('none', '.xml')))"/>`));
  const files = project({ "3.xsl": text, "2.xsl": text.replace('version="3.0"', 'version="2.0"'), "d.xml": "<d/>" });
  const earlier = files.xmlsmith(["xslt", "2.xsl", "d.xml"]);
  expect(earlier).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(/>0 0$/) });
  expect(earlier.stderr.match(/warning\[xslt\/unreadable-document]: cannot read none.xml/g)).toHaveLength(1);
  expect(files.xmlsmith(["xslt", "3.xsl", "d.xml"])).toMatchObject({ exitCode: 1, stdout: "" });
});

test("white space may stand beside a root that has a DOCTYPE, and other text may not", () => {
  const beside = (text) => `<xsl:output doctype-system="a.dtd"/>${root(`<xsl:text>${text}</xsl:text><a/>`)}`;
  expect(run(beside("\n"))).toMatch(/^\n<!DOCTYPE a SYSTEM "a.dtd">\s*<a\/>$/);
  expect(errorCode(beside("x"))).toBe("SEPM0004");
});

test("white space is no part of the tree where the DTD allows only elements", () => {
  const dtd = "<!DOCTYPE r [<!ELEMENT r (p*)> <!ELEMENT p (#PCDATA | b)*> <!ELEMENT b (i)>]>";
  const files = project({
    "d.xml": `${dtd}<r> <p> <b> <i> </i> </b></p> <p/> </r>`,
    "s.xsl": sheet('<xsl:output omit-xml-declaration="yes"/><xsl:mode on-no-match="shallow-copy"/>'),
    "1.xsl": sheet(root('<xsl:value-of select="count(r/node())"/>')).replace(
      /version="3.0"(.*?) exc[^>]*/,
      'version="1.0"$1',
    ),
  });
  expect(files.xmlsmith(["xslt", "s.xsl", "d.xml"]).stdout).toBe("<r><p> <b><i> </i></b></p><p/></r>");
  expect(files.xmlsmith(["xslt", "s.xsl", "d.xml", "--each", "b"]).stdout).toContain("<b><i> </i></b>");
  expect(files.xmlsmith(["xslt", "1.xsl", "d.xml"]).stdout).toMatch(/5\n?$/);
});

test("a file's URI has one slash, and names the same document with three", () => {
  const uris = "base-uri(), document-uri(), static-base-uri(), resolve-uri('x')";
  const same = "(base-uri(), replace(base-uri(), '^file:', 'file://')) ! (doc(.) is current())";
  expect(result(`(${uris}) ! matches(., '^file:/[^/]'), ${same}`)).toBe("true true true true true true");
});

test("two spellings of one result's URI are one result", () => {
  const twice = (href) => `<xsl:result-document href="a.xml"/><xsl:result-document href="{${href}}"/>`;
  expect(errorCode(root(twice("resolve-uri('a.xml', current-output-uri())")))).toBe("XTDE1490");
});
