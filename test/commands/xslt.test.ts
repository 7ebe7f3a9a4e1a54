import { existsSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { project, xmlsmith } from "../support/cli.ts";
import { root, sheet } from "../support/xslt.ts";

const text = (body: string, more = "") => sheet(`${more}<xsl:output method="text"/>${root(body)}`);
const VALUE = text(`<xsl:value-of select="."/>`);

test("the example", () => {
  const { stdout, stderr } = xmlsmith([
    "xslt",
    "fixtures/xslt/catalogue.xsl",
    "fixtures/library/library.xml",
    "--profile",
  ]);
  expect(stdout).toContain(`<cite>Dune Messiah</cite> (1969), E-book, after <a href="#id1">Dune</a>`);
  expect(stderr).toMatch(/\d +2 {2}template match="book" at fixtures\/xslt\/catalogue.xsl:\d+/);
});

test("xsltproc's options, before or after the files", () => {
  const { xmlsmith, read } = project({
    "s.xsl": text(`<xsl:value-of select="concat($a, $b, .)"/>`, `<xsl:import href="lib.xsl"/>`),
    "lib/lib.xsl": sheet(`<xsl:param name="a"/><xsl:param name="b"/>`),
    "d.xml": `<!DOCTYPE d SYSTEM "missing.dtd"><d n="2"><include xmlns="http://www.w3.org/2001/XInclude" href="t" parse="text"/></d>`,
    t: "included",
  });
  const before = [
    "--nonet",
    "--novalid",
    "--xinclude",
    "--path",
    "none lib",
    "--stringparam",
    "a",
    `-"'`,
    "-o",
    "out.txt",
  ];
  expect(xmlsmith(["xslt", ...before, "s.xsl", "d.xml", "--param", "b", "-d/@n"])).toMatchObject({
    exitCode: 0,
    stderr: "",
  });
  expect(read("out.txt")).toBe(`-"'-2included`);
});

test("a stylesheet by URL, by instruction, embedded, simplified and piped", () => {
  const xsl = `xmlns:xsl="http://www.w3.org/1999/XSL/Transform"`;
  const { xmlsmith } = project({
    "s.xsl": VALUE,
    "c.xml": `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><uri name="http://example.invalid/s" uri="s.xsl"/></catalog>`,
    "d.xml": `<?xml-stylesheet type="text/css" href="no.css"?><?xml-stylesheet type="text/xsl" href="s.xsl"?><d>t</d>`,
    "e.xml": `<?xml-stylesheet type="text/xsl" href="#s"?><d><xsl:stylesheet ${xsl} id="s" version="1.0">${root("<e/>")}</xsl:stylesheet></d>`,
    "simple.xsl": `<p xsl:version="1.0" ${xsl}><xsl:value-of select="."/></p>`,
  });
  expect(xmlsmith(["xslt", "--catalog", "c.xml", "http://example.invalid/s", "d.xml"]).stdout).toBe("t");
  expect(xmlsmith(["xslt", "d.xml"]).stdout).toBe("t");
  expect(xmlsmith(["xslt", "e.xml"]).stdout).toContain("<e/>");
  expect(xmlsmith(["xslt", "e.xml#s", "d.xml"]).stdout).toContain("<e/>");
  expect(xmlsmith(["xslt", "simple.xsl"], { input: "<d>in</d>" }).stdout).toContain("<p>in</p>");
  expect(xmlsmith(["xslt", "-", "d.xml"], { input: VALUE }).stdout).toBe("t");
});

test("--out-dir keeps folders, goes on past a bad file, and replaces no input", () => {
  const { xmlsmith, read } = project({
    "s.xsl": VALUE,
    "in/a.xml": "<a>",
    "in/b.xml": "<a>1</a>",
    "in/c/b.xml": "<a>2</a>",
  });
  expect(xmlsmith(["xslt", "s.xsl", "in", "--out-dir", "out"]).exitCode).toBe(1);
  expect([read("out/b.txt"), read("out/c/b.txt")]).toEqual(["1", "2"]);
  expect(xmlsmith(["xslt", "s.xsl", "in/b.xml", "--out-dir", "in", "--out-ext", "xml"]).exitCode).toBe(2);
  expect(xmlsmith(["xslt", "s.xsl", "in", "-o", "one.txt"]).exitCode).toBe(2);
});

test("a failed run changes no file, and its message is shown as text", () => {
  const body = `new<exsl:document href="more.txt"/><xsl:message terminate="yes">stop&#x9b;</xsl:message>`;
  const { xmlsmith, read, path } = project({ "s.xsl": text(body), "d.xml": "<d/>", "out.txt": "old" });
  const { exitCode, stderr } = xmlsmith(["xslt", "s.xsl", "d.xml", "-o", "out.txt"]);
  expect([exitCode, stderr.split("\n")[0], read("out.txt"), existsSync(path("more.txt"))]).toEqual([
    1,
    "stop\\u{9b}",
    "old",
    false,
  ]);
});

test("a stylesheet writes only below its output folder", () => {
  const stylesheet = text(`<exsl:document href="{.}" method="text">x</exsl:document>`);
  const { xmlsmith, read, path } = project({ "s.xsl": stylesheet, "out/keep": "", "other/keep": "" });
  symlinkSync(path("other"), path("out/link"));
  const write = (href: string) => xmlsmith(["xslt", "s.xsl", "-o", "out/"], { input: `<d>${href}</d>` });
  for (const href of ["../other/x", "link/x", path("other/x"), `file://${path("other/x")}`])
    expect(write(href)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("--out-dir") });
  expect(existsSync(path("other/x"))).toBe(false);
  expect([write("sub/x").exitCode, read("out/sub/x")]).toEqual([0, "x"]);
});

test("saxon:output writes a document, and its older form is left to its fallback", () => {
  const saxon = `xmlns:saxon="http://icl.com/saxon" xsl:extension-element-prefixes="saxon"`;
  const body = `<saxon:output href="a.txt" method="text">a</saxon:output>
    <saxon:output file="b.txt"><xsl:fallback>b</xsl:fallback></saxon:output>`;
  const { xmlsmith, read } = project({ "s.xsl": text(`<x ${saxon}>${body}</x>`), "d.xml": "<d/>" });
  expect([xmlsmith(["xslt", "s.xsl", "d.xml"]).stdout, read("a.txt")]).toEqual(["b", "a"]);
});

test("xsl:document writes a document", () => {
  const { xmlsmith, read } = project({
    "s.xsl": text(`<xsl:document href="a.txt" method="text">a</xsl:document>`),
    "d.xml": "<d/>",
  });
  expect([xmlsmith(["xslt", "s.xsl", "d.xml"]).exitCode, read("a.txt")]).toEqual([0, "a"]);
});

test("a reference from the input has the input's read rules", () => {
  const outside = project({ "private.xml": "<s>private</s>" }).path("private.xml");
  const reading = (select: string) => text(`<xsl:value-of select="document(${select})"/>`);
  const { xmlsmith } = project({
    "node.xsl": reading("d/@href"),
    "own.xsl": reading(`'${outside}'`),
    "d.xml": `<?xml-stylesheet type="text/xsl" href="own.xsl"?><d href="${outside}"/>`,
  });
  expect(xmlsmith(["xslt", "own.xsl", "d.xml"]).stdout).toBe("private");
  for (const args of [
    ["node.xsl", "d.xml"],
    ["d.xml"],
    ["own.xsl", "d.xml", "--sandbox"],
    ["own.xsl", "d.xml", "--no-document-function"],
  ])
    expect(xmlsmith(["xslt", ...args])).toMatchObject({ exitCode: 2, stdout: "" });
});

test("a stylesheet may write the file that -o names, if it writes nothing else there", () => {
  const { xmlsmith, read } = project({
    "s.xsl": text(`<exsl:document href="page.1" method="text">x</exsl:document>`),
    "d.xml": "<d/>",
  });
  expect(xmlsmith(["xslt", "s.xsl", "d.xml", "-o", "man/page.1"]).exitCode).toBe(0);
  expect(read("man/page.1")).toBe("x");
});

test("an unparsed entity is named the way its document was", () => {
  const { xmlsmith, path } = project({
    "s.xsl": text(`<xsl:value-of select="unparsed-entity-uri('e')"/>`),
    "in/d.xml": `<!DOCTYPE d [<!ENTITY e SYSTEM "e.png" NDATA png>]><d/>`,
  });
  expect(xmlsmith(["xslt", "s.xsl", "in/d.xml"]).stdout).toBe("in/e.png");
  expect(xmlsmith(["xslt", "s.xsl", path("in/d.xml")]).stdout).toBe(path("in/e.png"));
});
