/** Debian's DocBook XSL gives the same results here as in xsltproc. Needs xsltproc, docbook-xsl and docbook-xml. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { project, run, xmlsmith } from "../support/cli.ts";
import { canonicalOutput, firstDifference } from "../support/compare-output.ts";
import { unpackSuite } from "../support/suites.ts";

const STYLESHEETS = "http://docbook.sourceforge.net/release/xsl/current";
const MANUAL_PAGE = "/usr/share/doc/docbook-xsl/examples/foo.1.example_manpage.xml";
const env = { XML_CATALOG_FILES: "/etc/xml/catalog", SOURCE_DATE_EPOCH: "1000000000", TZ: "UTC" };

const folder = join(unpackSuite("docbook"), "test");
const documents = [
  ...readdirSync(folder)
    .filter((name) => name.endsWith(".xml"))
    .map((name) => join(folder, name)),
  MANUAL_PAGE,
];

const GENERATED_ID = /id[mp]?\d+/g;

/** Numbers the generated ids as they appear, and rounds numbers to the 15 digits at which xsltproc cuts them short. */
function levelled(bytes: Buffer): Buffer {
  const ids = new Map<string, string>();
  const text = bytes
    .toString("latin1")
    .replace(GENERATED_ID, (id) => ids.get(id) ?? ids.set(id, `id${ids.size}`).get(id))
    .replace(/\d+\.\d{12,}/g, (number) => String(Number(Number(number).toPrecision(15))));
  return Buffer.from(text, "latin1");
}

/** The files in a folder. Those named after a generated id are told apart by their order. */
function results(root: string): Map<string, Buffer> {
  const names = readdirSync(root, { recursive: true })
    .filter((name) => statSync(join(root, name)).isFile())
    .sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return new Map(
    names.map((name, i) => [name.replace(GENERATED_ID, `id${i}`), levelled(readFileSync(join(root, name)))]),
  );
}

describe.each([
  ["html/docbook.xsl", "html", []],
  ["html/chunk.xsl", "html", ["--stringparam", "base.dir", "pages/"]],
  ["fo/docbook.xsl", "xml", []],
  ["manpages/docbook.xsl", "text", []],
])("%s", (stylesheet, compare, options) => {
  const hasManualPage = (document: string) => readFileSync(document, "latin1").includes("<refentry");
  const inputs = compare === "text" ? documents.filter(hasManualPage) : documents;

  test.each(inputs.map((document) => [document.split("/").at(-1), document]))("%s", (_, document) => {
    const [ours, theirs] = [project(), project()];
    const args = ["--nonet", ...options, `${STYLESHEETS}/${stylesheet}`, document];
    const expected = run("xsltproc", args, { cwd: theirs.root, env });
    const actual = xmlsmith(["xslt", ...args], { cwd: ours.root, env });
    expect(actual.exitCode === 0, actual.stderr).toBe(expected.exitCode === 0);
    if (expected.exitCode !== 0) return;
    ours.write("principal", actual.bytes);
    theirs.write("principal", expected.bytes);
    const [ourFiles, theirFiles] = [results(ours.root), results(theirs.root)];
    expect([...ourFiles.keys()].sort()).toEqual([...theirFiles.keys()].sort());
    for (const [name, bytes] of theirFiles) {
      const outlines = [ourFiles.get(name), bytes].map((output) => canonicalOutput(output, compare));
      expect(firstDifference(outlines[0], outlines[1]), name).toBeUndefined();
    }
  });
});
