import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { project, run, xmlsmith } from "../support/cli.ts";
import { unpackSuite } from "../support/suites.ts";

const SYSTEM_CATALOG = { env: { XML_CATALOG_FILES: undefined } };

function xmlFilesBelow(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".xml"))
    .map((name) => join(folder, name));
}

function expectSameVerdicts(files) {
  const accepts = (file) => ({
    ours: xmlsmith(["validate", "--dtd", file], SYSTEM_CATALOG).exitCode === 0,
    theirs: run("xmllint", ["--noout", "--nonet", "--valid", file], SYSTEM_CATALOG).exitCode === 0,
  });
  const verdicts = files.map((file) => ({ file, ...accepts(file) }));
  expect(verdicts.filter(({ ours, theirs }) => ours !== theirs)).toEqual([]);
  return verdicts.map(({ ours }) => ours);
}

test("all of CLDR is valid for both", () => {
  const files = xmlFilesBelow("/usr/share/unicode/cldr/common");
  const { summary } = JSON.parse(xmlsmith(["validate", "--dtd", "--format", "json", ...files]).stdout);
  expect(summary).toMatchObject({ validated: files.length, errors: 0 });
  expect(run("xmllint", ["--noout", "--valid", ...files]).exitCode).toBe(0);
});

test("KANJIDIC2 and a CLDR locale, as they are and with faults put in", () => {
  const kanjidic = gunzipSync(readFileSync("/usr/share/edict/kanjidic2.xml.gz")).toString();
  const locale = readFileSync("/usr/share/unicode/cldr/common/main/de.xml", "utf8").replace(
    "../../",
    "/usr/share/unicode/cldr/",
  );
  const files = {
    "kanjidic.xml": kanjidic,
    "no-literal.xml": kanjidic.replace(/<literal>.<\/literal>/u, ""),
    "no-type.xml": kanjidic.replace('<cp_value cp_type="ucs">', "<cp_value>"),
    "de.xml": locale,
    "bad-draft.xml": locale.replace('draft="contributed"', 'draft="maybe"'),
  };
  expect(expectSameVerdicts(Object.keys(files).map(project(files).path))).toEqual([true, false, false, true, false]);
});

test("the DocBook 4 examples, through the system catalog", () => {
  const files = xmlFilesBelow("/usr/share/doc/docbook-xml/examples");
  expect(expectSameVerdicts(files).filter(Boolean).length).toBeGreaterThan(10);
});

test("the documents of the docbook archive", () => {
  const files = xmlFilesBelow(join(unpackSuite("docbook"), "test")).filter((file) => dirname(file).endsWith("test"));
  expect(expectSameVerdicts(files)).toContain(true);
});
