import { mkdirSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { project, run, xmlsmith } from "../support/cli.ts";

const EPUB = ".cache/epubcheck/com/adobe/epubcheck/schema/30";
const DOCBOOK = "/usr/share/xml/docbook/schema";

beforeAll(() => {
  mkdirSync(".cache", { recursive: true });
  expect(run("unzip", ["-qo", "/usr/share/java/epubcheck.jar", "*/schema/*", "-d", ".cache/epubcheck"]).exitCode).toBe(
    0,
  );
});

function findings(schema: string, document: string) {
  const { path } = project({ "doc.xml": document });
  const { stdout } = xmlsmith(["validate", "--schema", schema, "--format", "json", path("doc.xml")]);
  return JSON.parse(stdout).diagnostics.map(({ code, line, message }) => `${line} ${code} ${message}`);
}

test("the EPUB 3 scripts load", () => {
  const scripts = ["epub-nav", "epub-svg", "epub-xhtml", "media-overlay", "ocf-container", "ocf-metadata", "package"];
  expect(xmlsmith(["check-schema", ...scripts.map((name) => `${EPUB}/${name}-30.nvdl`)]).exitCode).toBe(0);
});

test("EPUB content documents", () => {
  const page = (body: string) =>
    `<html xmlns="http://www.w3.org/1999/xhtml"><head><title>T</title></head><body>\n${body}</body></html>`;
  const script = `${EPUB}/epub-xhtml-30.nvdl`;
  expect(findings(script, page('<p id="a">one</p>'))).toEqual([]);
  expect(findings(script, page('<p id="a"/>\n<p id="a"/>'))).toEqual([
    expect.stringMatching(/^2 schematron.*Duplicate/),
    expect.stringMatching(/^3 schematron.*Duplicate/),
  ]);
});

test("EPUB package documents", () => {
  const opf = (modified: string) => `<package xmlns="http://www.idpf.org/2007/opf" version="3.0" unique-identifier="u">
    <metadata xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:identifier id="u">urn:x:1</dc:identifier>
    <dc:title>T</dc:title><dc:language>en</dc:language><meta property="dcterms:modified">${modified}</meta></metadata>
    <manifest><item id="n" href="n.xhtml" media-type="application/xhtml+xml" properties="nav"/></manifest>
    <spine><itemref idref="n"/></spine></package>`;
  const script = `${EPUB}/package-30.nvdl`;
  expect(findings(script, opf("2020-01-01T00:00:00Z"))).toEqual([]);
  expect(findings(script, opf("yesterday"))).toEqual([expect.stringMatching(/^3 schematron\/assert dcterms:modified/)]);
});

test.each(["schematron/5.0/docbook.sch", "rng/5.0/docbook.rng", "rng/5.0/docbook.rnc"])(
  "DocBook's rules in %s",
  (schema) => {
    const article = (target: string) => `<article xmlns="http://docbook.org/ns/docbook" version="5.0"><title>T</title>
    <para xml:id="p">a<footnote xml:id="f"><para>b</para></footnote>
    <footnoteref linkend="${target}"/></para></article>`;
    expect(findings(`${DOCBOOK}/${schema}`, article("f"))).toEqual([]);
    expect(findings(`${DOCBOOK}/${schema}`, article("p"))).toEqual([
      expect.stringMatching(/^3 schematron\/assert .*must point to a footnote/),
    ]);
  },
);
