import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CODES } from "../../src/diagnostics/codes/index.ts";
import { LIMITS } from "../../src/resources/limits.ts";
import { xmlsmith } from "../support/cli.ts";

const sources = ["src", "commands"]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((path) => path.endsWith(".ts") && !path.includes("diagnostics/codes"))
  .map((path) => readFileSync(path, "utf8"))
  .join("\n");

test("the codes in the source are the codes that are explained", () => {
  const areas = [...new Set(Object.keys(CODES).map((code) => code.split("/")[0]))].join("|");
  const literals = sources.matchAll(new RegExp(`code: "([\\w-]+/[\\w-]+)"|"((?:${areas})/[a-z-]+)"`, "g"));
  const limits = Object.keys(LIMITS).filter((name) => new RegExp(`(limitFault|tooLong)\\(\\s*"${name}"`).test(sources));
  const used = new Set([
    ...[...literals].map(([, first, second]) => first ?? second),
    ...limits.map((name) => `limit/${name}`),
  ]);
  expect([...used].sort()).toEqual(Object.keys(CODES));
});

test("explain", () => {
  expect(xmlsmith(["explain", "xpath/trace"]).stdout).toBe(`xpath/trace\n\n${CODES["xpath/trace"]}\n`);
  expect(xmlsmith(["explain"]).stdout.trim().split("\n")).toEqual(Object.keys(CODES));
  expect(xmlsmith(["explain", "wrong-root"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("did you mean dtd/wrong-root?"),
  });
});
