/** Compares verdicts with Jing's. */
import { expect } from "vitest";
import { project, run, xmlsmith } from "../support/cli.ts";
import { withFaults } from "./faults.ts";

/** Expects both to find the same documents invalid, and returns those. */
export function agreedInvalid(schema: string, documents: string[]): string[] {
  const { root } = project(Object.fromEntries(documents.map((text, i) => [`copy-${i}.xml`, text])));
  const files = documents.map((_, i) => `copy-${i}.xml`);
  const ours = xmlsmith(["validate", "--format", "gnu", "--schema", schema, ...files], { cwd: root });
  const jing = run("jing", [...(schema.endsWith(".rnc") ? ["-c"] : []), schema, ...files], { cwd: root });
  expect(ours.exitCode, ours.stdout.slice(0, 2000)).toBeLessThan(2);
  expect(
    jing.stdout
      .split("\n")
      .filter((line) => /: (fatal|error):/.test(line) && !/copy-\d+\.xml:\d+:\d+: error/.test(line)),
  ).toEqual([]);
  const invalidIn = (report: string) =>
    documents.filter((_, i) => new RegExp(`copy-${i}\\.xml:\\d+:\\d+: error`).test(report));
  // Jing does not run the Schematron rules that are embedded in a grammar.
  const invalid = invalidIn(ours.stdout.replace(/^.*\[schematron\/.*$/gm, ""));
  expect(invalid).toEqual(invalidIn(jing.stdout));
  return invalid;
}

/** For a valid document and its faulty copies, of which a good part must turn out invalid. */
export function compareWithFaults(schema: string, valid: string): void {
  const copies = withFaults(valid);
  const invalid = agreedInvalid(schema, [valid, ...copies]);
  expect(invalid).not.toContain(valid);
  expect(invalid.length).toBeGreaterThan(copies.length / 4);
}
