import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { project, xmlsmith } from "../support/cli.ts";

test("edits are applied in the order given", () => {
  const args = ["--append", "/r", "<a/>", "--set", "//a", "-1", "--rename", "//a", "b", "--set-expr", "//b", ". * $n"];
  const { stdout } = xmlsmith(["edit", ...args, "--param", "n", "2", "--default-ns", "auto"], {
    input: "<r xmlns='u'/>",
  });
  expect(stdout).toBe("<r xmlns='u'><b>-2</b></r>");
});

test("a file with no match is left alone, and the others are written", () => {
  const { root, path } = project({ "a.xml": "<r/>", "b.xml": "<r><v/></r>" });
  const run = (...args) => xmlsmith(["edit", "--attribute", "/r", "k=v", "--set", "//v", "1", ...args], { cwd: root });
  expect(run("--check", "b.xml").exitCode).toBe(1);
  expect(run("--write", "a.xml", "b.xml").exitCode).toBe(1);
  expect(["a.xml", "b.xml"].map((name) => readFileSync(path(name), "utf8"))).toEqual(["<r/>", '<r k="v"><v>1</v></r>']);
  expect(run("--check", "b.xml").exitCode).toBe(0);
  expect(run("--allow-no-match", "a.xml").stdout).toBe('<r k="v"/>');
});

test("--validate", () => {
  const run = (...args) => xmlsmith(["edit", "--validate", ...args]);
  expect(run("--set", "//year", "1", "fixtures/library/library.xml").exitCode).toBe(0);
  expect(run("--delete", "//title", "fixtures/library/library.xml")).toMatchObject({ exitCode: 1, stdout: "" });
  expect(run("--set", "/*", "1", "fixtures/xslt/pom.xml")).toMatchObject({ exitCode: 2, stdout: "" });
});

test("an included node is refused", () => {
  const { root } = project({
    "a.xml": '<r><include xmlns="http://www.w3.org/2001/XInclude" href="b.xml"/></r>',
    "b.xml": "<b/>",
  });
  expect(xmlsmith(["edit", "--xinclude", "--delete", "//b", "a.xml"], { cwd: root }).stderr).toContain(
    "edit/not-written",
  );
});
