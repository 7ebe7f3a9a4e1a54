// What commit baffa2c released must keep working. The list beside this file is never edited: a later release adds its own.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createProgram } from "../../commands/program/main.ts";
import * as library from "../../src/index.ts";
import { project, xmlsmith } from "../support/cli.ts";
import released from "./baffa2c.json" with { type: "json" };

/** "<file> [path...]" becomes "<> [...]", since the names of arguments are only for the help. */
const withoutNames = (usage: string) => usage.replace(/([<[])[^>\]]*?(\.\.\.)?([>\]])/g, "$1$2$3");

function commandNamed(line: string) {
  const silent = { write() {}, isTerminal: false };
  let command = createProgram({ stdout: silent, stderr: silent }, () => {});
  for (const name of line.split(" ").slice(1)) command = command.commands.find((each) => each.name() === name);
  return command;
}

describe.each(Object.entries(released.commands))("%s", (line, { arguments: usage, flags, takesCommonFlags }) => {
  test("takes the same arguments", () => {
    const current = commandNamed(line).registeredArguments;
    const expected = usage.split(" ").filter(Boolean);
    for (const [i, argument] of expected.entries()) {
      expect(current[i]?.variadic, argument).toBe(argument.includes("..."));
    }
    const required = current.filter((argument) => argument.required);
    expect(required.length).toBeLessThanOrEqual(expected.filter((argument) => argument.startsWith("<")).length);
  });

  test("has each flag, with its short form, its values and its choices", () => {
    const { options } = commandNamed(line);
    for (const flag of takesCommonFlags ? [...flags, ...released.commonFlags] : flags) {
      const [, short, long, values, choices] = /^(?:(-\w), )?(--[\w-]+)((?: <[^>]+>)*)(?: (.+))?$/.exec(flag);
      const option = options.find((each) => each.long === long);
      expect(option, flag).toMatchObject(short === undefined ? { long } : { long, short });
      expect(withoutNames(option.flags.split(long)[1]), flag).toBe(withoutNames(values));
      if (option.argChoices !== undefined)
        expect(option.argChoices, flag).toEqual(expect.arrayContaining(choices.split("|")));
    }
  });
});

test("every diagnostic code is still explained", () => {
  const current = xmlsmith(["explain"]).stdout.split(/\s+/);
  expect(released.codes.filter((code) => !current.includes(code))).toEqual([]);
});

test("every limit can still be set", () => {
  const flags = released.limits.flatMap((name) => ["--limit", `${name}=1000`]);
  expect(xmlsmith(["validate", ...flags], { input: "<a/>" }).exitCode).toBe(0);
});

test("every function and class is still exported", () => {
  expect({ ...library }).toMatchObject(
    Object.fromEntries(released.exports.map((name) => [name, expect.any(Function)])),
  );
});

test("every type is still exported", () => {
  // CI holds this report to the declarations that are shipped.
  const [exported] = /^export \{[^}]*\}/m.exec(readFileSync("docs/api-report.md", "utf8"));
  const current = exported.match(/\w+/g);
  expect(released.types.filter((name) => !current.includes(name))).toEqual([]);
});

const stylesheet = (body: string) =>
  `<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform"><template match="/">${body}</template></stylesheet>`;

const FILES = {
  "a.dtd": "<!ELEMENT a (title)><!ELEMENT title EMPTY>",
  "broken.dtd": "<!ELEMENT",
  "valid.xml": '<!DOCTYPE a SYSTEM "a.dtd">\n<a>\n  <title/>\n</a>\n',
  "invalid.xml": '<!DOCTYPE a SYSTEM "a.dtd">\n<a><titel/></a>',
  "plain.xml": "<a><b/></a>",
  "broken.xml": "<a>",
  "remote.xml": '<!DOCTYPE a SYSTEM "http://example.org/a.dtd"><a/>',
  "good.xsl": stylesheet("text"),
  "stops.xsl": stylesheet('<message terminate="yes"/>'),
  "broken.xsl": stylesheet("<value-of/>"),
  "a.sch": `<schema xmlns="http://purl.oclc.org/dsdl/schematron">
    <pattern><rule context="a"><assert id="R1" test="c">no c</assert></rule></pattern></schema>`,
  "good.bin": Buffer.from("40016101", "hex"),
  "broken.bin": Buffer.from("4001617f", "hex"),
};

test.each([
  [0, "validate valid.xml remote.xml"],
  [0, "check-schema a.dtd"],
  [0, "xslt good.xsl plain.xml"],
  [0, "xpath //nothing plain.xml"],
  [0, "normalize-dom plain.xml"],
  [0, "format --check valid.xml"],
  [0, "binary-xml encode plain.xml"],
  [0, "binary-xml decode good.bin"],
  [0, "binary-xml inspect good.bin"],
  [0, "fetch plain.xml"],
  [0, "explain xml/mismatched-tag"],
  [0, "completions bash"],
  [0, "--noout --valid valid.xml"],
  [0, "--c14n plain.xml"],
  [0, "--exc-c14n plain.xml"],
  [0, "--format plain.xml"],
  [0, "--xpath /a plain.xml"],
  [1, "validate broken.xml"],
  [1, "validate invalid.xml valid.xml"],
  [1, "validate --deny-warnings remote.xml"],
  [1, "check-schema broken.dtd"],
  [1, "xslt stops.xsl plain.xml"],
  [1, "xpath / broken.xml"],
  [1, "normalize-dom broken.xml"],
  [1, "format --check plain.xml"],
  [1, "binary-xml decode broken.bin"],
  [2, "validate --no-such-flag plain.xml"],
  [2, "validate none-*.xml"],
  [2, "validate invalid.xml missing.xml"],
  [2, "validate --schema broken.dtd plain.xml"],
  [2, "validate --require-schema plain.xml"],
  [2, "validate --limit element-depth=1 plain.xml"],
  [2, "xslt broken.xsl plain.xml"],
  [2, "xpath ( plain.xml"],
])("exit code %i: %s", (exitCode, line) => {
  expect(project(FILES).xmlsmith(line.split(" ")).exitCode).toBe(exitCode);
});

describe("--format json", () => {
  const report = (line: string) => {
    const { stdout, stderr } = project(FILES).xmlsmith([...line.split(" "), "--format", "json"]);
    return JSON.parse(line.startsWith("validate") ? stdout : stderr);
  };
  const text = expect.any(String);
  const number = expect.any(Number);

  test("a diagnostic and the summary of validate", () => {
    expect(report("validate --max-errors 1 invalid.xml plain.xml")).toMatchObject({
      diagnostics: [
        {
          file: "invalid.xml",
          line: 2,
          column: 5,
          endLine: 2,
          endColumn: 10,
          severity: "error",
          code: "dtd/unexpected-element",
          message: text,
          help: text,
          related: [{ file: "a.dtd", line: 1, column: 11, endLine: 1, endColumn: 12, message: text }],
        },
      ],
      summary: { files: 2, errors: 1, warnings: 0, validated: 1, wellFormedOnly: 1, incomplete: 0 },
    });
  });

  test("rule", () => {
    expect(report("validate -s a.sch plain.xml").diagnostics).toMatchObject([
      { code: "schematron/assert", rule: "R1" },
    ]);
  });

  test("offset, and the summary of another command", () => {
    expect(report("binary-xml decode broken.bin")).toMatchObject({
      diagnostics: [{ code: "binary/malformed", offset: 3 }],
      summary: { files: 1, errors: 1, warnings: 0 },
    });
  });

  test("stats", () => {
    expect(report("validate --stats valid.xml").summary.stats).toMatchObject({
      bytes: number,
      milliseconds: number,
      poolHits: 0,
      poolMisses: 1,
    });
  });
});
