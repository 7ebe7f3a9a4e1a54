import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { EXAMPLES } from "../../commands/explanations/index.ts";
import { project, xmlsmith } from "../support/cli.ts";

test.each(Object.entries(EXAMPLES))("the example of %s gives that code, and its repair passes", (code, example) => {
  const { given, file, args, repairedArgs = args } = example;
  const folder = project(given);
  const outcome = (version, commandLine) => {
    if (file !== undefined) folder.write(file.name, `${file[version]}\n`);
    const { exitCode, stdout, stderr } = folder.xmlsmith(commandLine);
    const codes = [...(stdout + stderr).matchAll(/^(?:error|warning|info)\[(.*?)\]/gm)].map(([, found]) => found);
    return { exitCode, codes };
  };
  expect(outcome("wrong", args).codes).toEqual([code]);
  expect(outcome("repaired", repairedArgs)).toEqual({ exitCode: 0, codes: [] });
});

test("the meaning is followed by the wrong file, its repair and the source", () => {
  expect(xmlsmith(["explain", "xml/bare-ampersand"]).stdout).toBe(`xml/bare-ampersand

Every \`&\` starts a reference that ends with \`;\`, in URLs too. Write a literal
one as \`&amp;\`.

Wrong:

  book.xml:
    <book href="/find?a=1&b=2"/>

  $ xmlsmith validate book.xml

Repaired:

  book.xml:
    <book href="/find?a=1&amp;b=2"/>

Source: XML 1.0, section 2.4.
`);
});

test("a repaired command line is quoted for a shell", () => {
  expect(xmlsmith(["explain", "xpath/unknown-variable"]).stdout).toContain(
    "Repaired:\n\n  $ xmlsmith xpath --stringparam name Ritchie '//author[. = $name]' book.xml\n",
  );
});

test("the examples are built into a chunk that holds no command", () => {
  const chunks = readdirSync("dist/cli")
    .filter((name) => name.endsWith(".js"))
    .map((name) => readFileSync(`dist/cli/${name}`, "utf8"))
    .filter((text) => text.includes("Kernighan"));
  expect(chunks).toHaveLength(1);
  expect(chunks[0]).not.toContain(".action(");
});
