import { describe, expect, test } from "vitest";
import { LAUNCHER, project, run, spawnXmlsmith, xmlsmith } from "../support/cli.ts";

const DTD = "<!ELEMENT a (b*)><!ELEMENT b EMPTY>";
const FILES = {
  "a.dtd": DTD,
  "valid.xml": '<!DOCTYPE a SYSTEM "a.dtd"><a/>',
  "invalid.xml": '<!DOCTYPE a SYSTEM "a.dtd"><a><c/>\n<d/></a>',
  "plain.xml": "<a/>",
  "broken.xml": "<a>",
  "remote.xml": '<!DOCTYPE a SYSTEM "http://example.org/a.dtd"><a>&nbsp;</a>',
  "entities.xml": '<!DOCTYPE a [<!ENTITY e "">]><a>&e;</a>',
  "lost.xml": '<!DOCTYPE a SYSTEM "lost.dtd"><a/>',
  "model.xml": '<?xml-model href="a.dtd"?><a><c/></a>',
  "odd-hint.xml": '<a xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:schemaLocation="a.xsd"/>',
  "bad.dtd": "<!ELEMENT a (b,|c)>",
};

describe("exit codes", () => {
  test.each([
    ["validate valid.xml plain.xml entities.xml remote.xml", 0],
    ["validate invalid.xml", 1],
    ["validate model.xml", 1],
    ["validate --deny-warnings odd-hint.xml", 1],
    ["validate --well-formed invalid.xml remote.xml", 0],
    ["validate --dtd plain.xml", 1],
    ["validate --dtd remote.xml", 2],
    ["validate --require-schema remote.xml", 2],
    ["validate --require-schema plain.xml", 2],
    ["validate --deny-warnings remote.xml", 1],
    ["validate -s a.dtd plain.xml", 0],
    ["validate -s bad.dtd plain.xml", 2],
    ["validate -s plain.xml plain.xml", 2],
    ["validate lost.xml", 2],
    ["validate broken.xml missing.xml", 2],
    ["validate none-*.xml", 2],
    ["validate", 2],
    ["validate --dtd --well-formed plain.xml", 2],
    ["validate --limit depth=1 plain.xml", 2],
    ["validate --limit element-depth=1 invalid.xml", 2],
    ["check-schema a.dtd", 0],
    ["check-schema a.dtd bad.dtd", 1],
    ["check-schema missing.dtd", 2],
    ["frobnicate", 2],
    ["--help", 0],
  ])("%s", (line, expected) => {
    const { exitCode, stdout, stderr } = project(FILES).xmlsmith(line.split(" "));
    expect(exitCode).toBe(expected);
    expect(stdout + stderr).not.toMatch(/internal|\n\s+at /);
  });
});

test("one bad file never stops the others, and the summary says how far each was checked", () => {
  const { stdout } = project(FILES).xmlsmith([
    "validate",
    "missing.xml",
    "broken.xml",
    "valid.xml",
    "plain.xml",
    "remote.xml",
  ]);
  expect(stdout).toContain("so only well-formedness was checked");
  expect(stdout).toMatch(
    /5 files \(1 validated, 2 only well-formed, 2 ill-formed or not checked\): 2 errors, 1 warning\n$/,
  );
});

test("JSON has the contract's fields", () => {
  const { stdout } = project(FILES).xmlsmith(["validate", "--format", "json", "--max-errors", "1", "invalid.xml"]);
  expect(JSON.parse(stdout)).toEqual({
    diagnostics: [
      {
        file: "invalid.xml",
        line: 1,
        column: 32,
        endLine: 1,
        endColumn: 33,
        severity: "error",
        code: "dtd/unexpected-element",
        message: "<c> is not allowed here in <a>; expected <b> or </a>",
        help: "the DTD declares no <c>",
        related: [{ file: "a.dtd", line: 1, column: 11, endLine: 1, endColumn: 12, message: "<a> is declared" }],
      },
    ],
    summary: { files: 1, errors: 2, warnings: 0, validated: 1, wellFormedOnly: 0, incomplete: 0 },
  });
  expect(JSON.parse(xmlsmith(["validate", "--format", "json"], { input: "<a/>" }).stdout).diagnostics).toEqual([]);
});

test("the GNU format is one line for each diagnostic, and --quiet keeps only errors", () => {
  const { stdout, stderr } = project(FILES).xmlsmith(["validate", "--format", "gnu", "-q", "broken.xml", "remote.xml"]);
  expect([stdout, stderr]).toEqual([
    "broken.xml:1:2: error: <a> is still open at the end of the file (close it with </a>) [xml/unclosed-element]\n",
    "",
  ]);
});

test("a fault in a shared DTD is shown once", () => {
  const document = '<!DOCTYPE a SYSTEM "bad.dtd"><a/>';
  const { stdout } = project({ ...FILES, "1.xml": document, "2.xml": document }).xmlsmith([
    "validate",
    "1.xml",
    "2.xml",
  ]);
  expect(stdout.match(/--> bad.dtd:1:16/g)).toHaveLength(1);
});

test("folders and globs", () => {
  const { xmlsmith: inProject } = project({
    ".git/HEAD": "",
    ".gitignore": "out/\n*.gen.xml",
    "src/.gitignore": "!kept.gen.xml",
    "src/a.XML": "<",
    "src/b.csproj": "<",
    "src/c.txt": "<",
    "src/x.gen.xml": "<",
    "src/kept.gen.xml": "<",
    "src/out/d.xml": "<",
    "src/deep/[e].svg": "<",
    "node_modules/f.xml": "<",
  });
  const files = (...paths) =>
    JSON.parse(inProject(["validate", "--format", "json", ...paths]).stdout).diagnostics.map(({ file }) => file);
  expect(files(".")).toEqual(["src/a.XML", "src/b.csproj", "src/deep/[e].svg", "src/kept.gen.xml"]);
  expect(files("src")).toEqual(files("."));
  expect(files("src/*.{txt,csproj}", "**/*.svg", "src/c.txt")).toEqual([
    "src/b.csproj",
    "src/c.txt",
    "src/deep/[e].svg",
  ]);
  expect(files("src/deep/[e].svg", "src/x.gen.xml", "src/out")).toEqual([
    "src/deep/[e].svg",
    "src/x.gen.xml",
    "src/out/d.xml",
  ]);
});

test("standard input is located like a file", () => {
  const { exitCode, stdout } = spawnXmlsmith(["validate", "-"], { input: `<a>\n${"<b/>\n".repeat(3_000_000)}</c>` });
  expect(exitCode).toBe(1);
  expect(stdout).toContain("<stdin>:3000002:3");
  expect(stdout).toContain("1 | <a>");
});

test("--stats shows that a DTD is compiled once", () => {
  expect(project(FILES).xmlsmith(["validate", "--stats", "valid.xml", "invalid.xml"]).stderr).toMatch(
    /^2 files, 74 bytes, \d+ ms; grammar pool: 1 hit, 1 miss\n$/,
  );
});

test("colour follows the flags, then the environment", () => {
  const isColoured = (flags, env = {}) =>
    xmlsmith(["validate", ...flags, "fixtures/library/broken.xml"], { env }).stdout.includes("\x1b[");
  expect([
    isColoured([]),
    isColoured([], { FORCE_COLOR: "1" }),
    isColoured(["--color=never"], { FORCE_COLOR: "1" }),
  ]).toEqual([false, true, false]);
  expect([
    isColoured(["--color"], { NO_COLOR: "1" }),
    isColoured(["--color", "always"]),
    isColoured(["--no-color"], { FORCE_COLOR: "1" }),
  ]).toEqual([true, true, false]);
});

test("a closed pipe ends the run quietly", () => {
  const { root } = project({ "many.xml": `<!DOCTYPE a [${DTD}]><a>${"<c/>".repeat(5000)}</a>` });
  const { stdout, stderr } = run(
    "sh",
    ["-c", '"$@" | head -n 1', "sh", process.execPath, LAUNCHER, "validate", "many.xml"],
    { cwd: root },
  );
  expect([stdout.split("\n").length, stderr]).toEqual([2, ""]);
});

test("HTML's about:legacy-compat names no DTD, so none is missed", () => {
  const files = project({ "page.xhtml": '<!DOCTYPE html SYSTEM "about:legacy-compat"><html/>' });
  expect(files.xmlsmith(["validate", "--deny-warnings", "page.xhtml"]).exitCode).toBe(0);
  expect(files.xmlsmith(["normalize-dom", "--canonical", "page.xhtml"])).toMatchObject({ exitCode: 0, stderr: "" });
});
