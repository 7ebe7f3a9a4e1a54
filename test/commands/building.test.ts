import { existsSync, mkdirSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { git, project, ROOT, startXmlsmith } from "../support/cli.ts";
import { isMeasuringCoverage } from "../support/coverage.js";

const DOCUMENT = '<!DOCTYPE a SYSTEM "my a.dtd"><a/>';
const SCHEMA = { "my a.dtd": '<!ENTITY % m SYSTEM "m.mod">%m;', "m.mod": "<!ELEMENT a EMPTY>" };
const XSL = (body) =>
  `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">${body}</xsl:stylesheet>`;
const SHEETS = {
  "main.xsl": XSL('<xsl:include href="part.xsl"/><xsl:output method="text"/>'),
  "part.xsl": XSL('<xsl:template match="/">one</xsl:template>'),
  "a.xml": "<a/>",
};
const WAIT = { timeout: 20_000 };

describe("--staged", () => {
  test("checks the index, for documents and their schemas alike", () => {
    const { root, write, xmlsmith, path } = project({ ...SCHEMA, "a.xml": DOCUMENT, "old.xml": "<", "notes.txt": "<" });
    git(root, "init", "-q");
    git(root, "add", "old.xml");
    git(root, "commit", "-qm", "Start");
    expect(xmlsmith(["validate", "--staged"])).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/^0 files/),
    });
    git(root, "add", ".");
    write("a.xml", "<broken");
    rmSync(path("m.mod"));
    expect(xmlsmith(["validate", "--staged"])).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/^1 file \(1 validated/),
    });
    git(root, "add", "a.xml");
    write("a.xml", "<a/>\n");
    expect(xmlsmith(["validate", "--staged", "."])).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining("1 | <broken"),
    });
    expect([
      xmlsmith(["format", "--check", "--staged"]).exitCode,
      xmlsmith(["format", "--write", "--staged"]).exitCode,
    ]).toEqual([1, 2]);
  });

  test("needs a repository", () => {
    expect(project().xmlsmith(["validate", "--staged"])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining("git's index"),
    });
  });
});

describe("many files", () => {
  const files = { ...SCHEMA, "bad.dtd": "<!ELEMENT" };
  for (let i = 0; i < 400; i++)
    files[`${i}.xml`] = [
      DOCUMENT,
      DOCUMENT.replace("<a/>", `\n<a>${"\n  <b/>".repeat(8 * i)}</a>`),
      "<a>",
      DOCUMENT.replace("my a", "bad"),
    ][i % 4];

  test("--jobs gives the same output in the same order", () => {
    const { xmlsmith } = project(files);
    const one = xmlsmith(["validate", "--jobs", "1", "--max-errors", "300", "."]);
    expect(xmlsmith(["validate", "--jobs", "3", "--max-errors", "300", "."])).toEqual(one);
    // A second thread compiles the two DTDs again. Under coverage it starts too slowly to get any of the work.
    const { stderr } = xmlsmith(["validate", "--jobs", "2", "--stats", "-q", "--max-errors", "0", "."]);
    expect(stderr).toMatch(isMeasuringCoverage ? / [234] misses/ : / [34] misses/);
  });

  test.each([["format", "--diff"], ["normalize-dom"], ["xslt", join(ROOT, "fixtures/xslt/identity.xsl")]])(
    "so it does for %s",
    (...line) => {
      const { xmlsmith } = project(files);
      expect(xmlsmith([...line, "--jobs", "2", "."])).toEqual(xmlsmith([...line, "--jobs", "1", "."]));
    },
  );

  test("--shard splits a run without overlap", () => {
    const { xmlsmith } = project({ "a.xml": "<", "b.xml": "<", "c.xml": "<" });
    const shard = (which) =>
      JSON.parse(xmlsmith(["validate", "--format", "json", "--shard", which, "."]).stdout).diagnostics.map(
        ({ file }) => file,
      );
    expect(["1/2", "2/2", "4/4"].map(shard)).toEqual([["a.xml", "c.xml"], ["b.xml"], []]);
    expect(xmlsmith(["validate", "--shard", "3/2", "."]).exitCode).toBe(2);
  });
});

describe("--depfile", () => {
  test("of validate is its own target, and is written only on success", () => {
    const { xmlsmith, read, path } = project({ ...SCHEMA, "a.xml": DOCUMENT, "bad.xml": "<" });
    xmlsmith(["validate", "a.xml", "--depfile", "a.d"]);
    expect(read("a.d")).toBe("a.d: \\\n  a.xml \\\n  my\\ a.dtd \\\n  m.mod\n\na.xml:\n\nmy\\ a.dtd:\n\nm.mod:\n");
    xmlsmith(["validate", "bad.xml", "--depfile", "bad.d"]);
    expect(existsSync(path("bad.d"))).toBe(false);
  });

  test("names the searched folders, empty ones too, and is newer than the one that holds it", () => {
    const { xmlsmith, read, path } = project({ "docs/a.xml": "<a/>" });
    mkdirSync(path("docs/empty"));
    xmlsmith(["validate", ".", "--depfile", "a.d"]);
    expect(
      read("a.d")
        .split("\n\n")[0]
        .split(/[\s\\]+/),
    ).toEqual(["a.d:", "docs/a.xml", ".", "docs", "docs/empty"]);
    expect(statSync(path("a.d")).mtimeMs).toBeGreaterThanOrEqual(statSync(path(".")).mtimeMs);
  });

  test("makes an unchanged result newer than its sources", () => {
    const { xmlsmith, path } = project({ ...SHEETS, "a.txt": "one" });
    utimesSync(path("a.txt"), 1000, 1000);
    xmlsmith(["xslt", "main.xsl", "a.xml", "-o", "a.txt", "--depfile", "a.d"]);
    expect(statSync(path("a.txt")).mtimeMs).toBeGreaterThanOrEqual(statSync(path("a.xml")).mtimeMs);
  });

  test("of xslt has the result as its target", () => {
    const { xmlsmith, read } = project(SHEETS);
    xmlsmith(["xslt", "main.xsl", "a.xml", "-o", "a.txt", "--depfile", "a.d"]);
    expect(read("a.d")).toMatch(/^a.txt: \\\n {2}main.xsl \\\n {2}part.xsl \\\n {2}a.xml\n/);
  });
});

describe("--watch", () => {
  const watch = (args, cwd) => {
    const { seen } = startXmlsmith([...args, "--watch"], { cwd });
    return {
      seen,
      run: (number) => vi.waitFor(() => expect(seen.stderr.split("Watching").length).toBeGreaterThan(number), WAIT),
    };
  };

  test("validate reacts to documents, new files and schema modules, with a warm pool", async () => {
    const { root, write } = project({ ...SCHEMA, "a.xml": DOCUMENT });
    const { seen, run } = watch(["validate", ".", "--stats"], root);
    await run(1);
    write("b.xml", DOCUMENT);
    await run(2);
    expect(seen.stderr).toContain("2 hits, 0 misses");
    write("m.mod", "<!ELEMENT a (b)>");
    await vi.waitFor(() => expect(seen.stdout).toContain("2 files (2 validated, 0 only well-formed): 2 errors"), WAIT);
  });

  test("validate sees new folders of any name, and a file that becomes XML", async () => {
    const { root, write } = project({ "a.xml": "<a/>", "App.config": "" });
    const { seen, run } = watch(["validate", "."], root);
    await run(1);
    for (const name of ["2026/c.xml", ".hidden/d.xml", "App.config"]) {
      write(name, "<c>");
      await vi.waitFor(() => expect(seen.stdout).toContain(name), WAIT);
    }
  });

  test("xslt reacts to an included stylesheet, and survives a broken one", async () => {
    const { root, write, read } = project(SHEETS);
    const { seen, run } = watch(["xslt", "main.xsl", "a.xml", "-o", "a.txt"], root);
    await run(1);
    write("part.xsl", "<");
    await vi.waitFor(() => expect(seen.stderr).toContain("part.xsl:1:"), WAIT);
    expect(read("a.txt")).toBe("one");
    write("part.xsl", SHEETS["part.xsl"].replace("one", "two"));
    await vi.waitFor(() => expect(read("a.txt")).toBe("two"), WAIT);
  });
});
