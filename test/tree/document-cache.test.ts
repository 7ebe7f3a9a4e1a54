import { expect, test } from "vitest";
import { compileStylesheet } from "../../src/index.ts";
import { FileSource, TRUSTED, UNTRUSTED } from "../../src/resources/source.ts";
import { DocumentCache } from "../../src/tree/document-cache.ts";
import { Workspace } from "../../src/workspace/workspace.ts";
import { project } from "../support/cli.ts";

const stylesheet = (version, body) =>
  `<xsl:stylesheet version="${version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:output method="text"/>
   <xsl:template match="/">${body}</xsl:template></xsl:stylesheet>`;
const LOOK_UP = `<xsl:value-of select="document('list.xml')"/>`;

/** Gives a function that reads `list.xml` in an evaluation of its own. */
function listReader(files) {
  const cache = new DocumentCache();
  const source = (authority) => new FileSource(files.path("list.xml"), authority);
  return (options = {}, authority = TRUSTED) =>
    cache.use((read) =>
      read(
        source(authority),
        new Workspace({}).context(() => {}),
        options,
      ),
    );
}

test("a tree is used again only if it would be read in the same way", () => {
  const read = listReader(project({ "list.xml": "<l>one</l>" }));
  const first = read();
  expect(read()).toBe(first);
  expect(read({}, UNTRUSTED)).not.toBe(first);
  expect(read()).not.toBe(read({ xinclude: true }));
});

test.each(["1.0", "3.0"])("a compiled %s stylesheet sees a change to a file that it has read", (version) => {
  const files = project({ "s.xsl": stylesheet(version, LOOK_UP), "list.xml": "<l>one</l>", "e.txt": "three" });
  const compiled = compileStylesheet(files.path("s.xsl"));
  const result = () => compiled.transform({ content: "<a/>" }).text;
  expect([result(), result()]).toEqual(["one", "one"]);
  files.write("list.xml", "<l>second</l>");
  expect(result()).toBe("second");
  files.write("list.xml", '<!DOCTYPE l [<!ENTITY e SYSTEM "e.txt">]><l>&e;</l>');
  expect(result()).toBe("three");
  files.write("e.txt", "four");
  expect(result()).toBe("four");
});

test.each(["1.0", "3.0"])("in %s, every input of a batch has the same order of documents", (version) => {
  const body = `<xsl:for-each select="/* | document('list.xml')/*"><xsl:value-of select="name()"/></xsl:for-each>`;
  const files = project({ "s.xsl": stylesheet(version, body), "list.xml": "<l/>", "1.xml": "<a/>", "2.xml": "<b/>" });
  expect(files.xmlsmith(["xslt", "s.xsl", "1.xml", "2.xml"]).stdout).toBe("albl");
});

test("each transform gets the warnings about a file that the stylesheet reads", () => {
  const files = project({ "s.xsl": stylesheet("3.0", LOOK_UP), "list.xml": '<l xml:id="1"/>' });
  const compiled = compileStylesheet(files.path("s.xsl"));
  const codes = [];
  const onWarning = ({ code }) => codes.push(code);
  compiled.transform({ content: "<a/>" }, { onWarning });
  compiled.transform({ content: "<b/>" }, { onWarning });
  expect(codes).toEqual(["xml/bad-id", "xml/bad-id"]);
});

test("a stylesheet that fn:transform runs strips a file by its own rules", () => {
  const count = `<xsl:value-of select="count(doc('list.xml')/l/node())"/>`;
  const inner = `<xsl:value-of select="transform(map { 'stylesheet-location': 'inner.xsl', 'source-node': . })?output"/>`;
  const files = project({
    "s.xsl": stylesheet("3.0", count + inner),
    "inner.xsl": stylesheet("3.0", count).replace("<xsl:output", '<xsl:strip-space elements="*"/><xsl:output'),
    "list.xml": "<l> <i/> </l>",
    "1.xml": "<a/>",
    "2.xml": "<a/>",
  });
  expect(files.xmlsmith(["xslt", "s.xsl", "1.xml", "2.xml"]).stdout).toBe("3131");
});
