import { expect, test } from "vitest";
import { createProgram } from "../../commands/program/main.ts";
import { project, xmlsmith } from "../support/cli.ts";

const FILES = { "a.dtd": "<!ELEMENT a (b)><!ELEMENT b EMPTY>", "good.xml": "<a><b/></a>", "bad.xml": "<a/>" };

test.each([
  ["--noout good.xml", 0, "1 only well-formed"],
  ["--noout --valid good.xml", 1, "no DOCTYPE"],
  ["validate --noout --dtdvalid a.dtd bad.xml", 1, "dtd/missing-element"],
  ["--dtdvalid a.dtd good.xml", 0, "1 validated"],
  ["--nonet --c14n good.xml", 0, "<a><b></b></a>"],
  ["--format good.xml", 0, "<a>\n  <b/>"],
  ["--xpath count(//b) good.xml", 0, "1"],
])("xmlsmith %s does what xmllint would", (line, exitCode, words) => {
  expect(project(FILES).xmlsmith(line.split(" "))).toMatchObject({ exitCode, stdout: expect.stringContaining(words) });
});

test("every command's help has examples", () => {
  const names = createProgram({}, () => {}).commands.flatMap((command) => [
    [command.name()],
    ...command.commands.map((child) => [command.name(), child.name()]),
  ]);
  expect(
    names.filter((words) => !xmlsmith([...words, "--help"]).stdout.includes(`\n  xmlsmith ${words.join(" ")}`)),
  ).toEqual([]);
});
