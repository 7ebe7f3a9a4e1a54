import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { settingsFor } from "../../commands/program/v8-settings.ts";

const LOADS = ["compiling", "large tree", "small files"] as const;

// A flag that V8 lacks prints a complaint, and a wrong default makes V8 refuse all saved bytecode.
test("each flag of this Node is put back to the default that V8 lists", () => {
  const listing = execFileSync(process.execPath, ["--v8-options"], { encoding: "utf8" });
  const defaults = [...listing.matchAll(/default: (--\S+)/g)].map((match) => match[1]);
  const originals = LOADS.flatMap((load) => settingsFor(load, process.versions.v8).map(([, original]) => original));
  expect(defaults).toEqual(expect.arrayContaining(originals));
});

test("only the versions that were measured have settings", () => {
  for (const version of ["11.3.244.8-node.38", "12.4.254.21-node.56", "13.6.233.17", "14.6.202.34-node.34"])
    expect(settingsFor("compiling", version)).not.toEqual([]);
  for (const load of LOADS) expect(settingsFor(load, "12.9.202.28-node.13")).toEqual([]);
});
