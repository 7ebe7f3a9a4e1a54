import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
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

test("as a library with types", () => {
  const program = `import { parse, validate, type Diagnostic } from "xmlsmith";
    const codes: string[] = validate("bad.xml").diagnostics.map((diagnostic: Diagnostic) => diagnostic.code);
    parse("good.xml", { text: (text) => void codes.push(text.toString()) });
    console.log(codes.join());`;
  const { root, write } = project({ ...FILES, "main.ts": program });
  const tsc = (file) =>
    run(join(ROOT, "node_modules/.bin/tsc"), ["--strict", "--module", "nodenext", file], { cwd: root });
  succeed("npm", ["install", tarball], root);
  expect(tsc("main.ts")).toMatchObject({ exitCode: 0, stdout: "" });
  expect(succeed(process.execPath, ["main.js"], root)).toBe("dtd/missing-element,€\n");
  write("wrong.ts", 'import { validate } from "xmlsmith"; validate("a.xml", { xsdVersion: "1.2" });');
  expect(tsc("wrong.ts").stdout).toContain("1.2");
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
