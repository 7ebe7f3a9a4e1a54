/** Compares verdicts with Jing's. */
import { expect } from "vitest";
import { project, run, xmlsmith } from "../support/cli.ts";

const EMPTY_ELEMENT = /<[\w:-]+( [^<>]*)?\/>/g;
const TEXT_ELEMENT = /<([\w:-]+)( [^<>]*[^/<>])?>[^<>]+<\/\1>/g;
const ATTRIBUTE = / (?!xmlns)([\w:-]+)="[^"<>]*"/g;

/** What to look for, and what to put in its place. Each keeps the document well-formed. */
const FAULTS: [RegExp, string][] = [
  [EMPTY_ELEMENT, ""],
  [EMPTY_ELEMENT, "$&$&"],
  [EMPTY_ELEMENT, "$&stray text"],
  [EMPTY_ELEMENT, '<stray xmlns="urn:stray"/>$&'],
  [TEXT_ELEMENT, ""],
  [TEXT_ELEMENT, "$&$&"],
  [TEXT_ELEMENT, "<$1$2>?</$1>"],
  [TEXT_ELEMENT, "<$1$2>$&</$1>"],
  [ATTRIBUTE, ""],
  [ATTRIBUTE, ' $1="not a value!"'],
  [ATTRIBUTE, '$& stray="1"'],
];

/** A copy for each fault at each place where it fits. */
function withFaults(text: string): string[] {
  return FAULTS.flatMap(([pattern, replacement]) =>
    [...text.matchAll(pattern)].map(
      ({ index, 0: whole }) =>
        text.slice(0, index) + whole.replace(pattern, replacement) + text.slice(index + whole.length),
    ),
  );
}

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
