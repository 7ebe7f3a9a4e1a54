import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { GIT_ENV, LAUNCHER, project, ROOT, run } from "./support/cli.ts";
import { RECIPE_FILES } from "./support/recipe-files.ts";

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** Pages whose examples build on each other, starting from an empty folder. */
const TUTORIALS = ["docs/getting-started.md"];

function script(folder, name, body) {
  folder.write(name, `#!/bin/sh\n${body}\n`);
  chmodSync(folder.path(name), 0o755);
}

/** An environment in which `xmlsmith` and `npx xmlsmith` run this checkout. */
function environment() {
  const tools = project();
  script(tools, "xmlsmith", `exec '${process.execPath}' '${LAUNCHER}' "$@"`);
  script(tools, "npx", 'exec "$@"');
  return { ...GIT_ENV, PATH: tools.root + delimiter + process.env.PATH };
}

/** A folder with the files that the examples name, in which `xmlsmith` can be imported. */
function playground() {
  const { root, path } = project(RECIPE_FILES);
  cpSync("fixtures", path("fixtures"), { recursive: true });
  mkdirSync(path("node_modules"));
  symlinkSync(ROOT, path("node_modules/xmlsmith"));
  symlinkSync(join(ROOT, "node_modules/@xmldom"), path("node_modules/@xmldom"));
  return { cwd: root, env: environment() };
}

/**
 * A block is a file if the words before it end in "as `NAME`:". A `text` block straight after an `sh` block is a part of
 * what its last command prints.
 */
function blocksOf(text) {
  const found = text.matchAll(/(?:\sas\s`([^`\n]+)`:\n\n)?^```(\w+)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms);
  return [...found].map(([, file, language, code, output]) => ({ file, language, code, output }));
}

function expectCommandsRun({ code, output = "" }, options) {
  // Installing is tried by the interop tests.
  const lines = code
    .replaceAll("\\\n", "")
    .trim()
    .split("\n")
    .map((line) => line.replace(/^npm ci && node bin\/xmlsmith.js/, "xmlsmith"));
  const results = lines
    .filter((line) => !/^(npm |#|$)/.test(line))
    .map((line) => ({ line, ...run("sh", ["-c", line], options) }));
  for (const { line, exitCode, stdout, stderr } of results) {
    const fails = line.includes("# exits with 1") || (line === lines.at(-1) && /^error\[/m.test(output));
    expect(exitCode, `${line}\n${stdout}${stderr}`).toBe(fails ? 1 : 0);
  }
  const { stdout = "", stderr = "" } = results.at(-1) ?? {};
  expect(stdout + stderr).toContain(output);
}

describe.each(PAGES)("%s", (page) => {
  const text = readFileSync(page, "utf8");
  const blocks = blocksOf(text);

  if (TUTORIALS.includes(page)) {
    test("it can be followed from start to end", () => {
      const { root, write } = project();
      const options = { cwd: root, env: environment() };
      for (const block of blocks) {
        if (block.file === undefined) expectCommandsRun(block, options);
        else write(block.file, block.code);
      }
    });
  } else {
    const examples = blocks.filter(({ language }) => language === "sh" || language === "js");
    test.each(examples.map((example, i) => ({ number: i + 1, ...example })))("example $number runs", (example) => {
      if (example.language === "sh") expectCommandsRun(example, playground());
      else {
        const result = run(process.execPath, ["--input-type=module", "--eval", example.code], playground());
        expect(result).toMatchObject({ exitCode: 0, stderr: "" });
      }
    });
  }

  test("the source files that it names exist", () => {
    const paths = [...text.matchAll(/`((?:bin|commands|scripts|src|test)\/[a-z\d./-]*)`/g)].map(([, path]) => path);
    expect(paths.filter((path) => !existsSync(path))).toEqual([]);
  });

  test("its links lead somewhere", () => {
    const slugsOf = (file) =>
      [...readFileSync(file, "utf8").matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
    const links = [...text.matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)];
    const broken = links.filter(([, path, anchor]) => {
      const file = path === "" ? page : join(dirname(page), path);
      return !existsSync(file) || (anchor !== undefined && !slugsOf(file).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
