import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { run, xmlsmith } from "../support/cli.ts";
import { runInProcess } from "../support/run.ts";
import { readCases, unpackSuite } from "../support/suites.ts";

const SCAP = "/usr/share/xml/scap/ssg/content";

/** The cases where xmllint departs from the standard, each with how. */
const XMLLINT_DEPARTS = {
  "valid-sa-068": "it turns the carriage return that &#13; puts in an entity into a line feed; the suite keeps it",
};

describe.each([
  ["--c14n", ["--canonical"]],
  ["--exc-c14n", ["--canonical", "--exclusive"]],
])("xmllint %s", (flag, flags) => {
  test("on the valid XML 1.0 documents of the xml suite", async () => {
    const folder = unpackSuite("xml");
    const cases = readCases(folder).filter(({ expect, version }) => expect === "valid" && version === "1.0");
    const different = [];
    for (const { id, document, namespaces } of cases) {
      const path = join(folder, document);
      const ours = await runInProcess(["normalize-dom", ...flags, path, ...(namespaces ? [] : ["--no-namespaces"])]);
      const theirs = run("xmllint", ["--nonet", flag, path]);
      const bothRefuse = ours.exitCode !== 0 && theirs.exitCode !== 0;
      if (!bothRefuse && !ours.bytes.equals(theirs.bytes)) different.push(id);
    }
    expect(cases.length).toBeGreaterThan(400);
    expect(different.sort()).toEqual(Object.keys(XMLLINT_DEPARTS).sort());
  });

  test.each(readdirSync(SCAP).filter((name) => name.startsWith("ssg-debian")))("on %s", (name) => {
    const path = join(SCAP, name);
    const ours = xmlsmith(["normalize-dom", ...flags, path]);
    expect(ours.exitCode).toBe(0);
    expect(ours.bytes.equals(run("xmllint", [flag, path]).bytes)).toBe(true);
  });
});
