import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { GIT_ENV, git, project, ROOT, run } from "../support/cli.ts";

const scratch = mkdtempSync(join(tmpdir(), "xmlsmith-install-"));
/** A repository that holds the working tree as it is now, committed or not. */
const repository = join(scratch, "xmlsmith");
const gitUrl = `git+file://${repository}`;
let tarball = "";

/** The variables that `npm run` sets would point the nested npm at this checkout. */
const env = {
  ...GIT_ENV,
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^npm_(package|lifecycle|config_(local_)?prefix|config_global)/.test(name))
      .map((name) => [name, undefined]),
  ),
};

function succeed(program, args, cwd, more = {}) {
  const result = run(program, args, { cwd, env: { ...env, ...more } });
  expect(result.exitCode, result.stdout + result.stderr).toBe(0);
  return result.stdout;
}

const FILES = {
  "package.json": '{ "name": "user", "private": true, "type": "module" }',
  ".editorconfig": "[*]\nindent_size = 3",
  "a.dtd": "<!ELEMENT a (b)><!ELEMENT b (#PCDATA)>",
  "good.xml": Buffer.from(
    '<?xml version="1.0" encoding="windows-1252"?><!DOCTYPE a SYSTEM "a.dtd"><a><b>\x80</b></a>',
    "latin1",
  ),
  "bad.xml": '<!DOCTYPE a SYSTEM "a.dtd"><a/>',
};

/** The main job, and the parts that are loaded from outside the bundle. */
function expectWorks(executable, cwd) {
  expect(run(executable, ["validate", "--jobs", "2", "."], { cwd })).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining("2 files (2 validated, 0 only well-formed): 1 error"),
  });
  expect(run(executable, ["format", "good.xml"], { cwd }).stdout).toContain("\n   <b>");
}

beforeAll(() => {
  for (const file of git(ROOT, "ls-files", "-z", "--cached", "--others", "--exclude-standard").stdout.split("\0")) {
    if (file === "" || !existsSync(join(ROOT, file))) continue;
    mkdirSync(dirname(join(repository, file)), { recursive: true });
    cpSync(join(ROOT, file), join(repository, file));
  }
  for (const args of [
    ["init", "-q"],
    ["add", "."],
    ["commit", "-qm", "Snapshot"],
  ])
    git(repository, ...args);
  succeed("npm", ["ci"], repository);
  tarball = join(
    scratch,
    succeed("npm", ["pack", "--silent", "--pack-destination", scratch], repository).trim().split("\n").at(-1),
  );
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

describe.each([
  ["the tarball", () => tarball],
  ["a git URL", () => gitUrl],
])("installed from %s", (_, from) => {
  test("locally", () => {
    const { root, path } = project(FILES);
    succeed("npm", ["install", "--save-dev", from()], root);
    expectWorks(path("node_modules/.bin/xmlsmith"), root);
  });

  test("globally", () => {
    const { root } = project(FILES);
    const prefix = project().root;
    succeed("npm", ["install", "--global", "--prefix", prefix, from()], root);
    expectWorks(join(prefix, "bin/xmlsmith"), root);
  });
});

describe("as a library", () => {
  const user = join(scratch, "user");
  const tool = (name, ...args) => run(join(ROOT, "node_modules/.bin", name), args, { cwd: user, env });
  const tsc = (...args) => tool("tsc", "--strict", "--module", "nodenext", ...args);
  const node = (...args) => succeed(process.execPath, args, user);
  const write = (name, content) => writeFileSync(join(user, name), content);
  /** It reaches a legacy encoding, a hash and generated code, each of which is loaded on first use. */
  const BODY = `const against = { content: "element a { element b { text } }" };
    const found = [x.validate("bad.xml").diagnostics[0].code, x.validate("good.xml", { against }).valid];
    console.log(found.join(), x.evaluateXPath("string(a)", "good.xml"));`;
  const PRINTED = "dtd/missing-element,true €\n";

  beforeAll(() => {
    mkdirSync(user);
    for (const [name, content] of Object.entries(FILES)) write(name, content);
    succeed("npm", ["install", tarball], user);
    write("main.mts", `import * as x from "xmlsmith"; ${BODY}`);
    write("main.cts", `import x = require("xmlsmith"); ${BODY}`);
    expect(tsc("main.mts", "main.cts")).toMatchObject({ exitCode: 0, stdout: "" });
  });

  test("from strict TypeScript, as an ES module and as CommonJS", () => {
    expect([node("main.mjs"), node("main.cjs")]).toEqual([PRINTED, PRINTED]);
    // Before 20.19, Node cannot require an ES module.
    if (process.features.require_module) expect(node("--no-experimental-require-module", "main.cjs")).toBe(PRINTED);
    write("wrong.ts", 'import { validate } from "xmlsmith"; validate("a.xml", { xsdVersion: "1.2" });');
    expect(tsc("wrong.ts").stdout).toContain("1.2");
  });

  test.each(["main.mjs", "main.cjs"].flatMap((entry) => ["esm", "cjs"].map((format) => [entry, format])))(
    "%s bundled as %s",
    (entry, format) => {
      // It is written where there is no node_modules to fall back on.
      const outfile = join(scratch, `bundle.${format === "esm" ? "mjs" : "cjs"}`);
      const flags = [
        "--bundle",
        "--platform=node",
        `--format=${format}`,
        `--outfile=${outfile}`,
        "--log-level=warning",
      ];
      expect(tool("esbuild", entry, ...flags)).toMatchObject({ exitCode: 0, stderr: "" });
      expect(node(outfile)).toBe(PRINTED);
    },
  );

  test("publint and attw find nothing", () => {
    // The other entry points are for browsers, which have no CommonJS.
    for (const [name, ...args] of [
      ["publint", "run", "--strict", tarball],
      ["attw", tarball, "--entrypoints", "."],
      ["attw", tarball, "--profile", "esm-only"],
    ]) {
      const { exitCode, stdout, stderr } = tool(name, ...args);
      expect(exitCode, stdout + stderr).toBe(0);
    }
  });

  test("the examples of the docs have the right types", () => {
    const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];
    const files = pages
      .filter((page) => page.endsWith(".md") && !page.endsWith("api-report.md"))
      .flatMap((page) =>
        [...readFileSync(join(ROOT, page), "utf8").matchAll(/^```[jt]s\n(.*?)^```/gms)]
          .filter(([, code]) => /(from|import) "xmlsmith/.test(code))
          .map(([, code], i) => [`${basename(page, ".md")}-${i + 1}.mts`, code]),
      );
    expect(files.length).toBeGreaterThan(10);
    for (const [name, code] of files) write(name, code);
    symlinkSync(join(ROOT, "node_modules/@xmldom"), join(user, "node_modules/@xmldom"));
    const types = ["--typeRoots", join(ROOT, "node_modules/@types"), "--types", "node"];
    expect(tsc("--noEmit", ...types, ...files.map(([name]) => name))).toMatchObject({ exitCode: 0, stdout: "" });
  });
});

test("as a single executable", () => {
  const { root, path } = project(FILES);
  succeed("npm", ["run", "package"], repository);
  cpSync(join(repository, "build/xmlsmith"), path("bin/xmlsmith"));
  expectWorks(path("bin/xmlsmith"), root);
});

/** A repository with a broken file staged. */
function userRepository(files) {
  const user = project({ ...FILES, ".gitignore": "node_modules", "icons/logo.SVG": "<svg><g/></svg>", ...files });
  git(user.root, "init", "-q");
  git(user.root, "add", ".");
  return user;
}

/** The first code block of the docs that holds `words`. */
function recipe(words) {
  return readFileSync(join(ROOT, "docs/configuration.md"), "utf8")
    .split(/```\w*\n/)
    .find((block, i) => i % 2 === 1 && block.includes(words));
}

test("the pre-commit hooks of the docs", () => {
  const revision = git(repository, "rev-parse", "HEAD").stdout.trim();
  const config = recipe("xmlsmith-validate")
    .replace(/repo: .*/, `repo: file://${repository}`)
    .replace(/rev: .*/, `rev: "${revision}"`);
  const { root, read, write } = userRepository({ ".pre-commit-config.yaml": config });
  const home = { PRE_COMMIT_HOME: join(scratch, "pre-commit") };
  succeed("pre-commit", ["install", "--install-hooks"], root, home);
  const refused = run("git", ["commit", "-m", "First"], { cwd: root, env: { ...env, ...home } });
  expect(refused).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("dtd/missing-element") });
  expect(read("icons/logo.SVG")).toBe("<svg>\n   <g/>\n</svg>\n");
  write("bad.xml", "<a/>\n");
  git(root, "add", ".");
  succeed("git", ["commit", "-m", "First"], root, home);
});

test("the lint-staged recipe of the docs", () => {
  const { root, write } = userRepository({ "package.json": recipe("lint-staged") });
  succeed("npm", ["install", "--no-save", tarball], root);
  git(root, "commit", "-qm", "First");
  const lint = (text) => {
    write("bad.xml", text);
    git(root, "add", "bad.xml");
    return run(join(ROOT, "node_modules/.bin/lint-staged"), [], { cwd: root, env }).exitCode;
  };
  expect([lint("<a>"), lint("<a><b/></a>")]).toEqual([1, 0]);
  expect(git(root, "show", ":bad.xml").stdout).toBe("<a>\n   <b/>\n</a>\n");
});
