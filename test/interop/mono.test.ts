import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Dictionary } from "../../src/binary/dictionary.ts";
import { FileSource } from "../../src/resources/source.ts";
import { typedText, xmlDocument } from "../support/arbitraries.ts";
import { project, run, xmlsmith } from "../support/cli.ts";
import { buildOracle, NBFX } from "../support/suites.ts";

const SOAP_TABLE = join(NBFX, "soap-dictionary.tsv");

const canonical = (input, ...flags) => xmlsmith(["normalize-dom", "--canonical", ...flags], { input }).stdout;
const kanjidic = gunzipSync(readFileSync("/usr/share/edict/kanjidic2.xml.gz")).toString();
const decimals = fc
  .tuple(fc.nat(99_999), fc.bigInt(1n, 9_999_999_999n))
  .map(([whole, fraction]) => `${whole}.${fraction}`);

const DOCUMENTS = {
  "a SOAP request": readFileSync("fixtures/binary/request.xml", "utf8"),
  "typed values": `<all>${[...fc.sample(typedText, 20_000), ...fc.sample(decimals, 50_000), "6515.4034987", "3.4475309529"].map((text) => `<v a="${text}">${text}</v>\n`).join("")}</all>`,
  "random documents": `<all xml:space="preserve">${fc
    .sample(xmlDocument, 40)
    .map((text) => canonical(text).replace(/<\?go( now)?\?>/g, ""))
    .join("")}</all>`,
  KANJIDIC2: kanjidic.slice(kanjidic.indexOf("<kanjidic2>")),
};

test("the built-in SOAP dictionary is the reference's", () => {
  expect(Dictionary.soap()).toEqual(Dictionary.read(new FileSource(SOAP_TABLE)));
});

describe.each(["none", "soap"])("with the dictionary %s", (dictionary) => {
  test.each(Object.keys(DOCUMENTS))("each side reads what the other writes: %s", (name) => {
    const { path, read } = project({ "in.xml": DOCUMENTS[name] });
    const mono = (verb, from, to) =>
      expect(
        run("mono", [
          buildOracle(),
          verb,
          ...(dictionary === "soap" ? ["--soap", SOAP_TABLE] : []),
          path(from),
          path(to),
        ]).stderr,
      ).toBe("");
    const ours = (verb, from, to) =>
      expect(xmlsmith(["binary-xml", verb, "--dictionary", dictionary, path(from), "-o", path(to)]).stderr).toBe("");
    ours("encode", "in.xml", "ours.bin");
    mono("decode", "ours.bin", "by-mono.xml");
    mono("encode", "in.xml", "mono.bin");
    ours("decode", "mono.bin", "by-us.xml");
    const expected = canonical(DOCUMENTS[name]).split("\n");
    for (const file of ["by-mono.xml", "by-us.xml"]) {
      const lines = canonical(read(file)).split("\n");
      expect([lines.length, lines.filter((line, i) => line !== expected[i]).slice(0, 10)]).toEqual([
        expected.length,
        [],
      ]);
    }
    expect(statSync(path("ours.bin")).size).toBeLessThanOrEqual(statSync(path("mono.bin")).size);
  });
});
