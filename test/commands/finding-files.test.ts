import { readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { GIT_ENV, LAUNCHER, project, repository, run, xmlsmith } from "../support/cli.ts";

const DECLARED = '<?xml version="1.0"?>\n<a>';

/** Every file of these tests is ill-formed, so the findings show which were taken. */
function taken({ xmlsmith }, args = ["."], env = {}) {
  const { stdout } = xmlsmith(["validate", "--format", "json", ...args], { env: { ...GIT_ENV, ...env } });
  return JSON.parse(stdout).diagnostics.map(({ file }) => file);
}

const broken = (...names) => Object.fromEntries(names.map((name) => [name, "<a>"]));

describe("in a repository", () => {
  test("a tracked file is checked though .gitignore matches it, unless it is gone", () => {
    const files = repository(broken("pom.xml", "gone.xml", "out/kept.xml"));
    files.git("add", ".");
    files.write(".gitignore", "*.xml\nout/");
    files.write("out/new.xml", "<a>");
    rmSync(files.path("gone.xml"));
    expect(taken(files)).toEqual(["out/kept.xml", "pom.xml"]);
    expect(taken(files, ["**/p*.xml"])).toEqual(["pom.xml"]);
  });

  test("info/exclude and the user's own patterns are followed", () => {
    const files = repository({ ...broken("a.xml", "b.xml", "c.xml"), mine: "b.xml" });
    files.write(".git/info/exclude", "a.xml");
    files.git("config", "core.excludesFile", files.path("mine"));
    expect(taken(files)).toEqual(["c.xml"]);
  });

  test("an ignored folder gives its files when it is named, and installed packages only then", () => {
    const files = repository({ ...broken("a.xml", "out/b.xml", "node_modules/p/c.xml"), ".gitignore": "out/" });
    expect(taken(files)).toEqual(["a.xml"]);
    expect(taken(files, ["out", "node_modules/p"])).toEqual(["out/b.xml", "node_modules/p/c.xml"]);
  });

  test("a hook's variables do not mislead the search", () => {
    const files = repository({ ...broken("d/a.xml", "d/b.xml"), ".gitignore": "/d/b.xml" });
    expect(taken(files, ["d"], { GIT_DIR: files.path(".git") })).toEqual(["d/a.xml"]);
  });
});

describe.each([
  ["with git", repository, {}],
  ["where git is not installed", repository, { PATH: "/nowhere" }],
  ["outside a repository", project, {}],
])("%s", (_, make, env) => {
  test("a nested .gitignore can bring a folder back", () => {
    const files = make({
      ...broken("build/a.xml", "s/build/a.xml", "s/build/b.xml"),
      ".gitignore": "build/\nb.xml",
      "s/.gitignore": "!build/",
    });
    expect(taken(files, ["."], env)).toEqual(["s/build/a.xml"]);
  });

  test("files come in one order, with links to files and not to folders", () => {
    const files = make(broken("a.xml", "a/z.xml", "a-b.xml"));
    symlinkSync("a.xml", files.path("file.xml"));
    symlinkSync("a", files.path("folder.xml"));
    expect(taken(files, ["."], env)).toEqual(["a/z.xml", "a-b.xml", "a.xml", "file.xml"]);
  });
});

test("a folder gives the XML files of common ecosystems, and not their namesakes", () => {
  const declared =
    "App.config app.manifest form.ui p.projitems r.urdf r.xacro a.mei P.xcprivacy de.ts x.novel LICENCES".split(" ");
  const xml = {
    ...Object.fromEntries(declared.map((name) => [name, DECLARED])),
    "web/app_pt_BR.ts": DECLARED,
    "r.launch": "\n<launch>",
    "fr.ts": "<!DOCTYPE TS><TS>",
    "wide.config": Buffer.from(`\ufeff${DECLARED}`, "utf16le"),
    "y.novel": '<!-- Mine -->\n<a xmlns="urn:a">',
  };
  const others = {
    "web/tsconfig.json": "{}",
    "web/never-opened.ts": DECLARED,
    "main.ts": "export const a = 1;",
    "cast.ts": "<T>(a: T) => a;",
    "tool.config": "key = value",
    "site.config": "<VirtualHost *:80>",
    "Info.plist": "bplist00",
    "page.html": "<!DOCTYPE html><p>",
    "part.novel": "<p>One<br>",
    "a.dtd": DECLARED,
    "feed.xml.erb": DECLARED,
    "a.xml.orig": DECLARED,
  };
  const files = repository({ ...xml, ...others });
  files.git("add", ".");
  for (const args of [["."], ["--staged"]]) expect(taken(files, args).sort()).toEqual(Object.keys(xml).sort());
});

test("the hooks take names that start with a dash, and skip what is not XML", () => {
  const hooks = readFileSync(".pre-commit-hooks.yaml", "utf8");
  const pattern = new RegExp(/files: '\(\?i\)(.*)'/.exec(hooks)[1], "i");
  const contents = { ...broken("-s.xml", "--help.urdf", "App.config"), "main.ts": "let a;", "types.d.ts": "let b;" };
  const names = Object.keys(contents);
  expect(names.filter((name) => !pattern.test(name))).toEqual([]);
  for (const [, entry] of hooks.matchAll(/entry: xmlsmith (.*)/g)) {
    const { exitCode, stdout, stderr } = project(contents).xmlsmith([...entry.split(" "), ...names]);
    expect([exitCode, stdout + stderr]).toEqual([1, expect.stringMatching(/^3 files .*: 3 errors$/m)]);
  }
});

test.runIf(process.platform === "linux").each([repository, project])("names need not be UTF-8", (make) => {
  const files = make();
  const latin1 = (name) => Buffer.from(files.path(name), "latin1");
  const shell = (line) => run("sh", ["-c", line, process.execPath, LAUNCHER], { cwd: files.root, env: GIT_ENV });
  shell("mkdir \"$(printf 'd\\351')\"");
  writeFileSync(latin1("dé/lé.xml"), '<!DOCTYPE a SYSTEM "a.dtd">\n<a>\n<b/>\n</a>\n');
  writeFileSync(latin1("dé/a.dtd"), "<!ELEMENT a (b)><!ELEMENT b EMPTY>");
  const lines = ["validate . --depfile all.d", "validate */*.xml", "format --write .", "validate --format sarif ."];
  expect(lines.map((line) => shell(`"$0" "$1" ${line}`).exitCode)).toEqual([0, 0, 0, 0]);
  expect(readFileSync(latin1("dé/lé.xml"), "utf8")).toContain("  <b/>");
  expect(readFileSync(files.path("all.d"), "latin1")).toContain("dé/lé.xml");
  writeFileSync(latin1("dé/lé.xml"), "<a>");
  expect(files.xmlsmith(["validate", "--format", "sarif", "."]).stdout).toContain('"d%E9/l%E9.xml"');
  files.git?.("add", ".");
  expect(files.xmlsmith(["validate", "--staged"]).exitCode).toBe(make === repository ? 1 : 2);
});

test("the machine's catalog serves DocBook, but SVG and XHTML only when asked to", () => {
  const ids = {
    svg: "-//W3C//DTD SVG 1.1//EN",
    html: "-//W3C//DTD XHTML 1.0 Strict//EN",
    book: "-//OASIS//DTD DocBook XML V4.5//EN",
  };
  const entries = Object.values(ids).map((id) => `<public publicId="${id}" uri="strict.dtd"/>`);
  const files = project({
    "strict.dtd": "<!ELEMENT svg EMPTY><!ELEMENT html EMPTY><!ELEMENT book EMPTY>",
    "catalog.xml": `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries.join("")}</catalog>`,
  });
  for (const [root, id] of Object.entries(ids))
    files.write(
      `d/${root}.xml`,
      `<!DOCTYPE ${root} PUBLIC "${id}" "http://example.org/${root}.dtd"><${root}>text</${root}>`,
    );
  const invalid = (...flags) =>
    taken(files, ["--quiet", "d", ...flags], { XML_CATALOG_FILES: files.path("catalog.xml") });
  expect(invalid()).toEqual(["d/book.xml"]);
  expect([invalid("--dtd").length, invalid("--catalog", "catalog.xml").length]).toEqual([3, 3]);
});

test("a folder gives its compressed documents, and no other archive", () => {
  const { path } = project({ "a.xml.gz": gzipSync("<a>"), "b.svgz": gzipSync("<b/>"), "c.tar.gz": gzipSync("<c>") });
  const { summary } = JSON.parse(xmlsmith(["validate", "--format", "json", path(".")]).stdout);
  expect(summary).toMatchObject({ files: 2, errors: 1 });
});
