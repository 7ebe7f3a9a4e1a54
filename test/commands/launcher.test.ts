import { cpSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { project, ROOT, run } from "../support/cli.ts";

/** A copy of the built program, with a user's cache folder of its own. */
function install() {
  const { root, path } = project({ "a.xml": "<a/>" });
  for (const name of ["bin", "dist/cli"]) cpSync(join(ROOT, name), path(`tool/${name}`), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), path("tool/node_modules"));
  const filesIn = (folder) => readdirSync(path(folder), { recursive: true }).map((name) => path(`${folder}/${name}`));
  return {
    path,
    caches: (folder) => filesIn(folder).filter((file) => file.endsWith(".cache")),
    stamps: (folder) => filesIn(folder).map((file) => `${file} ${statSync(file).mtimeMs} ${statSync(file).ino}`),
    validate: (env = {}) =>
      run(process.execPath, ["tool/bin/xmlsmith.js", "validate", "a.xml"], {
        cwd: root,
        env: { XDG_CACHE_HOME: path("cache"), NODE_OPTIONS: "", ...env },
      }),
  };
}

const PASSED = { exitCode: 0, stdout: expect.stringContaining("no errors"), stderr: "" };

test.each([
  ["cut short", (bytes) => bytes.subarray(0, Math.floor(bytes.length * 0.8))],
  ["empty", () => ""],
  ["zeroed in the middle", (bytes) => bytes.fill(0, bytes.length >> 1, (bytes.length >> 1) + (bytes.length >> 4))],
  ["zeroed to its end", (bytes) => bytes.fill(0, bytes.length >> 1)],
  ["wrong in one bit", (bytes) => bytes.fill(bytes.at(-100) ^ 1, bytes.length - 100, bytes.length - 99)],
])("a cache that is %s is passed over and replaced", (_, damage) => {
  const { validate, caches, stamps } = install();
  const spoil = (folder) => {
    for (const file of caches(folder)) writeFileSync(file, damage(readFileSync(file)));
  };
  spoil("tool/dist");
  const installation = stamps("tool/dist");
  expect(validate()).toMatchObject(PASSED);
  spoil("cache");
  const damaged = stamps("cache");
  expect(validate()).toMatchObject(PASSED);
  const replaced = stamps("cache");
  expect(replaced).not.toEqual(damaged);
  expect(validate()).toMatchObject(PASSED);
  expect([stamps("cache"), stamps("tool/dist")]).toEqual([replaced, installation]);
});

test("changed code runs, though it is as long as the code that was cached", () => {
  const { validate, path } = install();
  validate();
  for (const name of readdirSync(path("tool/dist/cli")).filter((name) => name.endsWith(".js"))) {
    const chunk = path(`tool/dist/cli/${name}`);
    writeFileSync(chunk, readFileSync(chunk, "latin1").replaceAll("no errors", "NO ERRORS"), "latin1");
  }
  expect(validate().stdout).toContain("NO ERRORS");
});

test("it runs with no cache and nowhere to save one", () => {
  const { validate, caches, path } = install();
  for (const file of caches("tool/dist")) rmSync(file);
  expect(validate({ XDG_CACHE_HOME: path("a.xml") })).toMatchObject(PASSED);
  expect(caches("tool/dist")).toEqual([]);
});
