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

/** Seven digits are the most that a float is given, and where the runtimes' ways of printing it part. */
const floats = fc
  .tuple(fc.integer({ min: 8_000_001, max: 9_999_999 }), fc.integer({ min: 7, max: 37 }))
  .map(([digits, exponent]) => `${digits / 1e6}E+${String(exponent).padStart(2, "0")}`);
const values = [
  ...fc.sample(typedText, 20_000),
  ...fc.sample(decimals, 50_000),
  ...fc.sample(floats, 20_000),
  ...["6515.4034987", "3.4475309529", "0.0009976299"],
];

/** The command that starts a program, for each runtime. Mono prints values as .NET Framework does. */
const RUNTIMES = {
  Mono: ["mono"],
  ".NET": ["dotnet", "exec", "--runtimeconfig", "test/interop/oracle.runtimeconfig.json"],
};

const DOCUMENTS = {
  "a SOAP request": readFileSync("fixtures/binary/request.xml", "utf8"),
  "typed values": `<all>${values.map((text) => `<v a="${text}">${text}</v>\n`).join("")}</all>`,
  "random documents": `<all xml:space="preserve">${fc
    .sample(xmlDocument, 40)
    .map((text) => canonical(text).replace(/<\?go( now)?\?>/g, ""))
    .join("")}</all>`,
  KANJIDIC2: kanjidic.slice(kanjidic.indexOf("<kanjidic2>")),
};

test("the built-in SOAP dictionary is the reference's", () => {
  expect(Dictionary.soap()).toEqual(Dictionary.read(new FileSource(SOAP_TABLE)));
});

describe.each([
  ["Mono", "none"],
  ["Mono", "soap"],
  [".NET", "none"],
  [".NET", "soap"],
])("beside %s, with the dictionary %s", (runtime, dictionary) => {
  const [program, ...options] = RUNTIMES[runtime];
  test.each(Object.keys(DOCUMENTS))("each side reads what the other writes: %s", (name) => {
    const { path, read } = project({ "in.xml": DOCUMENTS[name] });
    const theirs = (verb, from, to) =>
      expect(
        run(program, [
          ...options,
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
    theirs("decode", "ours.bin", "by-them.xml");
    theirs("encode", "in.xml", "theirs.bin");
    ours("decode", "theirs.bin", "by-us.xml");
    const expected = canonical(DOCUMENTS[name]).split("\n");
    for (const file of ["by-them.xml", "by-us.xml"]) {
      const lines = canonical(read(file)).split("\n");
      expect([lines.length, lines.filter((line, i) => line !== expected[i]).slice(0, 10)]).toEqual([
        expected.length,
        [],
      ]);
    }
    expect(statSync(path("ours.bin")).size).toBeLessThanOrEqual(statSync(path("theirs.bin")).size);
  });
});
