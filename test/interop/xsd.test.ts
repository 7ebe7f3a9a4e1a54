/** Real schemas, against xmllint and Xerces-J: the same verdict on each document, and on copies with a fault put in. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { project, run, xmlsmith } from "../support/cli.ts";
import { withFaults } from "./faults.ts";

const SSG = "/usr/share/xml/scap/ssg/content";
const SCHEMAS = "/usr/share/openscap/schemas";
const DOCBOOK = "/usr/share/xml/docbook/schema/xsd/5.0/docbook.xsd";
const XERCES = "/usr/share/java/xercesImpl.jar:/usr/share/java/xercesSamples.jar";

/** Each of these returns the files that it finds invalid. */
function ours(schema: string, files: string[]): string[] {
  const { exitCode, stdout } = xmlsmith(["validate", "--format", "json", "--schema", schema, ...files]);
  expect(exitCode, stdout.slice(0, 2000)).toBeLessThan(2);
  const errors = JSON.parse(stdout).diagnostics.filter(({ severity }) => severity === "error");
  return files.filter((path) => errors.some(({ file }) => file.endsWith(baseName(path))));
}

function xmllint(schema: string, files: string[]): string[] {
  const { stderr } = run("xmllint", ["--noout", "--nonet", "--schema", schema, ...files]);
  expect(stderr.match(/ (validates|fails to validate)$/gm)).toHaveLength(files.length);
  return files.filter((path) => stderr.includes(`${path} fails to validate`));
}

function xerces(schema: string, files: string[]): string[] {
  const { exitCode, stderr } = run("java", ["-cp", XERCES, "jaxp.SourceValidator", "-a", schema, "-i", ...files]);
  expect([exitCode, stderr]).toEqual([0, expect.not.stringMatching(/Fatal|^error:/m)]);
  return files.filter((path) => stderr.includes(`[Error] ${baseName(path)}:`));
}

function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** The files of a document and of its copies with each fault at `places` places. */
function faultyFiles(text: string, places: number): string[] {
  const { write, path } = project();
  return [text, ...withFaults(text, places)].map((copy, i) => {
    write(`copy-${i}.xml`, copy);
    return path(`copy-${i}.xml`);
  });
}

const SCAP = [
  ["ds", `${SCHEMAS}/sds/1.3/scap-source-data-stream_1.3.xsd`],
  ["ds-1.2", `${SCHEMAS}/sds/1.2/scap-source-data-stream_1.2.xsd`],
  ["xccdf", `${SCHEMAS}/xccdf/1.2/xccdf_1.2.xsd`],
];

test.each(SCAP)("Debian's SCAP %s files", (kind, schema) => {
  const files = ["debian10", "debian11"].map((product) => `${SSG}/ssg-${product}-${kind}.xml`);
  expect(ours(schema, files)).toEqual(xmllint(schema, files));
});

test.each([SCAP[0], SCAP[2]])("SCAP %s files with faults", (kind, schema) => {
  const files = faultyFiles(readFileSync(`${SSG}/ssg-debian11-${kind}.xml`, "utf8"), 3);
  const invalid = ours(schema, files);
  expect(invalid).toEqual(xmllint(schema, files));
  expect(invalid.length).toBeGreaterThan(files.length / 5);
});

const ARTICLE = `<article xmlns="http://docbook.org/ns/docbook" xmlns:xlink="http://www.w3.org/1999/xlink" version="5.0" xml:lang="en">
  <info><title>Brewing tea</title><author><personname><surname>Okakura</surname></personname></author><pubdate>2026</pubdate></info>
  <section xml:id="water">
    <title>Water</title>
    <para>Heat it as <xref linkend="heat"/> says,<anchor xml:id="here"/> or <link xlink:href="kettles.html">ask</link>.</para>
    <orderedlist numeration="arabic" spacing="compact"><listitem><para>Warm the pot.</para></listitem></orderedlist>
    <mediaobject><imageobject><imagedata fileref="pot.png" align="center" scalefit="1"/></imageobject></mediaobject>
    <table xml:id="heat" frame="all">
      <title>Temperatures</title>
      <tgroup cols="2">
        <colspec colname="tea" colnum="1"/><colspec colname="degrees" align="right"/>
        <tbody><row><entry>Sencha</entry><entry morerows="0">70</entry></row><row><entry>Assam</entry><entry/></row></tbody>
      </tgroup>
    </table>
  </section>
  <index/>
</article>`;

test("DocBook 5 with faults", () => {
  const files = faultyFiles(ARTICLE, 12);
  const invalid = ours(DOCBOOK, files);
  expect(invalid).toEqual(xerces(DOCBOOK, files));
  expect(invalid).not.toContain(files[0]);
  expect(invalid.length).toBeGreaterThan(files.length / 4);
});
