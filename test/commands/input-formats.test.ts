import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { validate, validateStream } from "../../src/index.ts";
import { project, xmlsmith } from "../support/cli.ts";

test("gzip is read by its first bytes, in several members, and findings have true lines", () => {
  const input = Buffer.concat([gzipSync("<r>\n<a>"), gzipSync("</b></r>"), Buffer.alloc(9)]);
  expect(xmlsmith(["validate", "-"], { input }).stdout).toContain("<stdin>:2:6");
});

test("gzip may arrive a byte at a time", async () => {
  async function* bytes() {
    for (const byte of Buffer.concat([gzipSync("<r>"), gzipSync("</r>")])) yield Buffer.of(byte);
  }
  expect(await validateStream(bytes())).toMatchObject({ valid: true });
});

test.each([
  ["nothing", []],
  ["text", [Buffer.from("<r/>")]],
])("a first byte of 0x1f that arrives alone, with %s after it, is not taken for gzip", async (_, rest) => {
  const pieces = [Buffer.of(0x1f), ...rest];
  const result = await validateStream(Readable.from(pieces));
  expect(result).toMatchObject({
    exitCode: 1,
    diagnostics: [{ line: 1, column: 1, code: expect.stringMatching(/^xml\//) }],
  });
  expect(result).toEqual(validate(Buffer.concat(pieces)));
});

test("damaged gzip is never a pass", () => {
  const packed = gzipSync("<r/>");
  const wrongSum = Buffer.from(packed);
  wrongSum[packed.length - 6] ^= 1;
  for (const input of [packed.subarray(0, -3), wrongSum])
    expect(xmlsmith(["validate", "-"], { input })).toMatchObject({
      exitCode: 2,
      stdout: expect.stringContaining("damaged"),
    });
});

test.each(["validate", "format"])("%s holds gzip to the expansion limit", (command) => {
  const input = gzipSync(`<r>${"x".repeat(9e6)}</r>`);
  const { exitCode, stdout, stderr } = xmlsmith([command, "-"], { input });
  expect([exitCode, stdout + stderr]).toEqual([2, expect.stringContaining("limit/expansion-ratio")]);
  expect(xmlsmith([command, "--limit", "expansion-ratio=2000", "-"], { input }).exitCode).toBe(0);
});

test("--write keeps a file compressed, and leaves an unchanged one alone", () => {
  const packed = gzipSync("<r>1</r>", { level: 0 });
  const { path } = project({ "a.svgz": packed });
  const setTo = (text) => xmlsmith(["edit", "--write", "--set", "/r", text, path("a.svgz")]);
  setTo("1");
  expect(readFileSync(path("a.svgz"))).toEqual(packed);
  setTo("2");
  expect(gunzipSync(readFileSync(path("a.svgz"))).toString()).toBe("<r>2</r>");
});

test("a URL gets advice", () => {
  const { exitCode, stderr } = xmlsmith(["xpath", "/", "https://example.invalid/a.xml?b"]);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining("pipe it in")]);
});

test.each([
  ["<table><tr><td>é\r\n<td a=1>b", ["--locations", "//tbody/tr/td[2]"], '<stdin>:2:2: <td a="1">b</td>\n'],
  ["<svg xmlns='u'><a xlink:href=x @b /></svg>", ["//svg/a"], '<a href="x" U000040b=""/>\n'],
  [Buffer.from("<meta charset=latin1><p>\x80", "latin1"), ["string(//p)"], "€\n"],
  ["", ["/*"], "<html><head/><body/></html>\n"],
])("--html on %j", (input, args, stdout) => {
  expect(xmlsmith(["xpath", "--html", ...args, "-"], { input })).toMatchObject({ stdout, stderr: "" });
});

test("normalize-dom --select", () => {
  const input = '<r xmlns:p="urn:p" xmlns:q="urn:q" xml:lang="en"><s xml:lang="de"><p:a b="1"><c/></p:a></s></r>';
  const run = (...args) => xmlsmith(["normalize-dom", ...args], { input });
  expect(run("--canonical", "--select", "//p:a").stdout).toBe(
    '<p:a xmlns:p="urn:p" xmlns:q="urn:q" b="1" xml:lang="de"><c></c></p:a>',
  );
  expect(run("--exclusive", "--select", "//p:a").stdout).toBe('<p:a xmlns:p="urn:p" b="1"><c></c></p:a>');
  expect(run("--canonical", "--select", "//*")).toMatchObject({ exitCode: 1, stdout: "" });
});

test("binary-xml decode reads gzip", () => {
  const input = gzipSync(Buffer.from("40017201", "hex"));
  expect(xmlsmith(["binary-xml", "decode", "-"], { input }).stdout).toMatch(/<r(\/>|><\/r>)/);
});

test.each([
  ["limit/element-depth", "<b>".repeat(20_000), "1:29995"],
  [
    "limit/expansion-ratio",
    `<p>${Array.from({ length: 200 }, (_, i) => `<b c=${i}>`).join("")}${"<p>x".repeat(20_000)}`,
    "1:",
  ],
])("--html stops at %s while the tree is being built", (code, input, place) => {
  const { exitCode, stderr } = xmlsmith(["xpath", "--html", "count(//*)", "-"], { input });
  expect(exitCode).toBe(2);
  expect(stderr).toContain(`error[${code}]`);
  expect(stderr).toContain(`<stdin>:${place}`);
});
