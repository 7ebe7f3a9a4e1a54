import { symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { LAUNCHER, project, run } from "../support/cli.ts";

test.runIf(process.platform !== "win32").each([
  ["/dev/stdout", ""],
  ["/dev/stderr", "2>&1"],
  ["/dev/fd/3", "3>&1"],
  ["link", ""],
])("-o %s is written through", (target, redirection) => {
  const { root, read, path } = project({ "a.xml": "<a/>\n" });
  symlinkSync("/dev/stdout", path("link"));
  const line = `(echo head; "$0" "$1" format -o ${target} a.xml ${redirection}; echo tail) > log`;
  run("sh", ["-c", line, process.execPath, LAUNCHER], { cwd: root });
  expect(read("log")).toBe("head\n<a/>\ntail\n");
});

describe("--report-file", () => {
  test.each([
    ["validate"],
    ["check-schema"],
    ["format", "--check"],
    ["normalize-dom"],
    ["xpath", "/"],
    ["binary-xml", "encode"],
    ["fetch"],
  ])("takes the report of %s", (...command) => {
    const { xmlsmith, read } = project({ "a.xsd": "<a" });
    const { exitCode, stdout, stderr } = xmlsmith([
      ...command,
      "a.xsd",
      "--format",
      "json",
      "--report-file",
      "out/r.json",
    ]);
    expect([exitCode, stdout, stderr]).toEqual([1, "", expect.stringContaining("1 error")]);
    expect(JSON.parse(read("out/r.json")).diagnostics).toMatchObject([{ file: "a.xsd" }]);
  });

  test("is no input of the next run, and is the same from several threads", () => {
    const { xmlsmith, read } = project({ "a.xml": "<", "b.xml": "<b/>" });
    const report = (jobs) => {
      xmlsmith(["validate", ".", "--jobs", jobs, "--format", "junit", "--report-file", "r.xml"]);
      return read("r.xml");
    };
    expect(report("1")).toContain('tests="2"');
    expect(report("2")).toBe(report("1"));
  });

  test("replaces an old report when the run fails as a whole", () => {
    const { xmlsmith, read } = project({ "xmlsmith.config.json": "{", "r.json": "old" });
    const { exitCode, stderr } = xmlsmith(["validate", "--format", "json", "--report-file", "r.json"]);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining("config/syntax")]);
    expect(JSON.parse(read("r.json")).diagnostics).toMatchObject([{ code: "config/syntax" }]);
  });

  test("that cannot be written fails the run", () => {
    const { exitCode, stderr } = project({ "a.xml": "<a/>" }).xmlsmith([
      "validate",
      "a.xml",
      "--report-file",
      "a.xml/r",
    ]);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining("cannot write")]);
  });
});
