import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { GIT_ENV, git, LAUNCHER, project, repository, run } from "../support/cli.ts";

const NAMING = (dtd) => `<!DOCTYPE a SYSTEM "${dtd}">\n<a/>\n`;
const DTD = "<!ELEMENT a EMPTY>";
const STAGED = ["validate", "--staged"];

test("a file that is only on the disk is to be added", () => {
  const { git, xmlsmith, write } = repository({ "a.xml": NAMING("a.dtd"), "a.dtd": DTD, "b.xml": "<a/>" });
  git("add", "a.xml");
  const asksToAdd = (name) => ({
    exitCode: 2,
    stdout: expect.stringMatching(`${name}: it is not in git's index; add it`),
  });
  expect(xmlsmith(STAGED)).toMatchObject(asksToAdd("a.dtd"));
  expect(xmlsmith([...STAGED, "b.xml"])).toMatchObject(asksToAdd("b.xml"));
  expect(xmlsmith([...STAGED, "--schema", "a.dtd"])).toMatchObject(asksToAdd("a.dtd"));
  git("add", "--intent-to-add", "a.dtd");
  expect(xmlsmith(STAGED)).toMatchObject(asksToAdd("a.dtd"));
  write("xmlsmith.config.json", '{"schemas": {"*.xml": "a.dtd"}}');
  git("add", "xmlsmith.config.json");
  expect(xmlsmith(STAGED)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("git add") });
});

test("an untracked configuration is not used, and that is said", () => {
  const { git, xmlsmith } = repository({ "a.xml": "<a>", "xmlsmith.config.json": '{"ignore": ["a.xml"]}' });
  git("add", "a.xml");
  expect(xmlsmith(STAGED)).toMatchObject({ exitCode: 1, stdout: expect.stringContaining("usage/not-staged") });
  expect(xmlsmith([...STAGED, "--format", "sarif"]).exitCode).toBe(1);
});

test("a configuration that is only in the index is used", () => {
  const config = '{"schemas": {"*.xml": "a.dtd"}}';
  const { git, xmlsmith, path } = repository({ "a.xml": "<b/>", "a.dtd": DTD, "xmlsmith.config.json": config });
  git("add", ".");
  for (const name of ["xmlsmith.config.json", "a.dtd"]) rmSync(path(name));
  expect(xmlsmith(STAGED).exitCode).toBe(1);
});

test.runIf(process.platform === "linux")("what is outside the repository comes from the disk, or a pipe", () => {
  const { git, root, xmlsmith } = repository({ "a.xml": "<b/>" });
  git("add", ".");
  expect(xmlsmith([...STAGED, "--schema", project({ "a.dtd": DTD }).path("a.dtd")]).exitCode).toBe(1);
  const line = 'echo "<a/>" | "$0" "$1" validate --staged /dev/stdin';
  expect(run("sh", ["-c", line, process.execPath, LAUNCHER], { cwd: root }).exitCode).toBe(0);
});

test("assume-unchanged hides nothing", () => {
  const { git, xmlsmith, write } = repository({ "a.xml": "<a>" });
  git("add", ".");
  git("update-index", "--assume-unchanged", "a.xml");
  write("a.xml", "<a/>");
  expect(xmlsmith(STAGED).exitCode).toBe(1);
});

test.each(["--no-sparse-index", "--sparse-index"])("a sparse checkout has all its schemas, with %s", (flag) => {
  const { git, xmlsmith, write } = repository({ "d/a.xml": "<a/>", "s/a.dtd": DTD });
  git("add", ".");
  git("commit", "-qm", "Start");
  git("sparse-checkout", "set", "--cone", flag, "d");
  write("d/a.xml", NAMING("../s/a.dtd"));
  git("add", "d");
  expect(xmlsmith(STAGED)).toMatchObject({ exitCode: 0, stdout: expect.stringContaining("1 validated") });
});

test("a rename that is not staged changes nothing", () => {
  const { git, xmlsmith, path } = repository({ "d/a.xml": "<a/>" });
  git("add", ".");
  renameSync(path("d"), path("e"));
  git("add", "--intent-to-add", "e");
  for (const paths of [[], ["d"], ["d/*.xml"], ["d/a.xml"]])
    expect(xmlsmith([...STAGED, ...paths])).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(/^1 file /) });
  expect(["e", "e/*.xml"].map((path) => xmlsmith([...STAGED, path]).exitCode)).toEqual([2, 2]);
});

test("the staged .editorconfig decides", () => {
  const { git, xmlsmith, write } = repository({
    "d/a.xml": "<a>\n  <b/>\n</a>\n",
    ".editorconfig": "[*]\nindent_size=2",
  });
  git("add", ".");
  write(".editorconfig", "[*]\nindent_size=4");
  write("d/.editorconfig", "[*]\nindent_size=8");
  expect([["--staged"], ["."]].map((args) => xmlsmith(["format", "--check", ...args]).exitCode)).toEqual([0, 1]);
  git("rm", "--cached", "-f", ".editorconfig");
  expect(xmlsmith(["format", "--check", "--staged"]).stderr).toContain(".editorconfig is not in git's index");
});

test("the staged attributes give a file its encoding", () => {
  const { git, xmlsmith, path } = repository({
    ".gitattributes": "*.xml working-tree-encoding=UTF-16LE",
    "a.xml": Buffer.from('<?xml version="1.0" encoding="UTF-16LE"?><a/>', "utf16le"),
  });
  git("add", ".");
  writeFileSync(path(".gitattributes"), "");
  expect(xmlsmith(STAGED).exitCode).toBe(0);
});

test("a submodule has the files of its recorded commit", () => {
  const { git: outer, xmlsmith, write, path } = repository({ "a.xml": NAMING("s/a.dtd"), "s/a.dtd": DTD });
  for (const line of ["init -q", "add .", "commit -qm Start"]) git(path("s"), ...line.split(" "));
  outer("add", ".");
  write("s/a.dtd", "<!ELEMENT a (b)>");
  expect(xmlsmith(STAGED)).toMatchObject({ exitCode: 0, stdout: expect.stringContaining("1 validated") });
});

test("a merge conflict is no pass", () => {
  const { git, xmlsmith, write } = repository();
  const commit = (text) => {
    write("a.xml", text);
    git("add", ".");
    git("commit", "-qm", text);
  };
  commit("<a/>");
  git("branch", "other");
  commit("<b/>");
  git("checkout", "-q", "other");
  commit("<c/>");
  git("merge", "-");
  expect(xmlsmith(STAGED)).toMatchObject({ exitCode: 2, stdout: expect.stringContaining("merge conflict") });
});

test("a hook sees the index of `git commit PATH`, in a linked working tree too", () => {
  const { git: main, write, path } = repository({ "d/a.xml": "<a/>", "d/b.xml": "<a/>" });
  main("add", ".");
  main("commit", "-qm", "Start");
  const linked = project();
  main("worktree", "add", "-q", linked.root);
  const hook = `#!/bin/sh\ncd d && "${process.execPath}" "${LAUNCHER}" validate --staged`;
  mkdirSync(path(".git/hooks"), { recursive: true });
  writeFileSync(path(".git/hooks/pre-commit"), hook, { mode: 0o755 });
  for (const [folder, put] of [
    [path("."), write],
    [linked.root, linked.write],
  ]) {
    put("d/a.xml", "<broken");
    put("d/b.xml", "<b/>");
    expect(["d/a.xml", "d/b.xml"].map((name) => git(folder, "commit", "-qm", "Next", name).exitCode)).toEqual([1, 0]);
  }
});

/** What each file may hold. A list is a symbolic link. */
const VERSIONS = {
  "a.xml": [NAMING("s/a.dtd"), NAMING("link/a.dtd"), "<a>", "<a>\n    <b/>\n</a>\n"],
  "d/b.xml": [NAMING("../s/a.dtd"), "<a>\n  <b/>\n</a>\n", ["../a.xml"]],
  "d/c.config": ["<a>", "key = value"],
  "s/a.dtd": [DTD, "<!ELEMENT a (b)>", '<!ENTITY % m SYSTEM "m.mod">%m;', ["m.mod"]],
  "s/m.mod": [DTD, "<!ELEMENT"],
  link: [["s"], ["d"]],
  "xmlsmith.config.json": ['{"ignore": ["a.xml"]}', '{"schemas": {"d/*.xml": "s/a.dtd"}}', "{}"],
  ".editorconfig": ["[*]\nindent_size=2", "[*]\nindent_size=4", "[*]\nend_of_line=lf"],
  ".gitattributes": ["*.xml eol=crlf", ""],
};

const anyTree = fc.record(
  Object.fromEntries(
    Object.entries(VERSIONS).map(([name, all]) => [name, fc.option(fc.constantFrom(...all), { freq: 4 })]),
  ),
);

function layOut({ path }, tree) {
  for (const [name, content] of Object.entries(tree)) {
    rmSync(path(name), { force: true });
    mkdirSync(dirname(path(name)), { recursive: true });
    if (Array.isArray(content)) symlinkSync(content[0], path(name));
    else if (content !== null) writeFileSync(path(name), content);
  }
}

/** Messages are left out, since only those under --staged say to add a file. */
function verdict(files, args) {
  const { exitCode, stdout, stderr } = files.xmlsmith([...args, "--format", "json", "--quiet"], { env: GIT_ENV });
  const { diagnostics, summary } = JSON.parse(stdout || stderr);
  return { exitCode, summary, found: diagnostics.map(({ file, line, code }) => `${file}:${line} ${code}`).sort() };
}

test("the verdict is that of a checkout of the index, whatever the working copy holds", () => {
  const mark = fc.constantFrom(
    ["update-index", "--assume-unchanged"],
    ["update-index", "--skip-worktree"],
    ["add", "-N"],
  );
  const marks = fc.array(fc.tuple(mark, fc.constantFrom(...Object.keys(VERSIONS))), { maxLength: 3 });
  fc.assert(
    fc.property(anyTree, anyTree, marks, (staged, working, marked) => {
      const original = repository({ "always.xml": "<a/>\n" });
      const checkout = repository();
      layOut(original, staged);
      original.git("add", ".");
      run("git", [`--work-tree=${checkout.root}`, "checkout-index", "--all"], { cwd: original.root, env: GIT_ENV });
      layOut(original, working);
      for (const [command, name] of marked) {
        // Adding a tracked file that is gone would stage its removal.
        if (command[0] !== "add" || staged[name] === null) original.git(...command, name);
      }
      for (const command of [["validate"], ["format", "--check"]])
        expect(verdict(original, [...command, "--staged"])).toEqual(verdict(checkout, [...command, "."]));
    }),
    { numRuns: 20 },
  );
}, 300_000);

test("a hook that git's line ends keep from passing says how to make it pass", () => {
  const { git, xmlsmith, write } = repository({
    "a.xml": "<a>\r\n  <b/>\r\n</a>\r\n",
    ".editorconfig": "[*]\nend_of_line = crlf\n",
    ".gitattributes": "* text=auto eol=lf\n",
  });
  git("add", ".");
  const check = () => xmlsmith(["format", "--check", "--staged"]);
  expect(check()).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/git add.*give it eol=crlf/s) });
  write(".gitattributes", "* text=auto eol=crlf\n");
  git("add", ".");
  expect(check().exitCode).toBe(0);
});
