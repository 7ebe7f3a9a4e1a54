/**
 * npm run conformance [-- SUITE... [--only TEXT]]
 *
 * Each file in suites/ exports `check(testCase)`, which runs in the suite's folder and returns what went wrong, if
 * anything. known-failures/SUITE.json maps the id of each case that is expected to fail to the reason.
 */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { readCases, unpackSuite } from "../support/suites.ts";

const root = process.cwd();
const here = join(root, "test/conformance");
const { values, positionals } = parseArgs({ options: { only: { type: "string" } }, allowPositionals: true });
const suites =
  positionals.length > 0 ? positionals : readdirSync(join(here, "suites")).map((file) => file.replace(/\.ts$/, ""));

// The machine's catalogs must not decide a verdict.
process.env.XML_CATALOG_FILES = "";
// Nor must its clock: a case can assume that a date is still to come.
process.env.SOURCE_DATE_EPOCH = String(Date.parse("2026-01-01T12:00:00Z") / 1000);

const totals = { passed: 0, failed: 0, known: 0 };

function fail(suite: string, id: string, problem: string) {
  totals.failed++;
  console.log(`FAIL ${suite} ${id}: ${values.only ? problem : problem.replace(/\s+/g, " ").slice(0, 240)}`);
}

for (const suite of suites) {
  const { check, cases: ownCases } = await import(`./suites/${suite}.ts`);
  const knownFile = join(here, "known-failures", `${suite}.json`);
  const known = existsSync(knownFile) ? JSON.parse(readFileSync(knownFile, "utf8")) : {};
  const folder = ownCases ? root : unpackSuite(suite);
  const all = ownCases ?? readCases(folder);
  if (all.length === 0) fail(suite, "", "there are no cases");
  const ids = new Set(all.map(({ id }) => id));
  for (const [id, reason] of Object.entries(known)) {
    if (!ids.has(id) || !reason) fail(suite, id, "a known failure needs a case and a reason");
  }

  const cases = all.filter(({ id }) => id.includes(values.only ?? ""));
  let passed = 0;
  process.chdir(folder);
  for (const testCase of cases) {
    const { id } = testCase;
    const problem = await (async () => check(testCase))().catch((error) => `threw ${error.stack}`);
    const isKnown = Object.hasOwn(known, id);
    if (problem === undefined && isKnown) fail(suite, id, "passes now; remove it from the known failures");
    else if (problem === undefined) passed++;
    else if (isKnown) totals.known++;
    else fail(suite, id, problem);
  }
  process.chdir(root);
  totals.passed += passed;
  console.log(`${suite}: ${passed} of ${cases.length} (${((100 * passed) / cases.length).toFixed(2)}%)`);
}

console.log(`conformance: ${totals.passed} passed, ${totals.failed} failed, ${totals.known} skipped`);
process.exitCode = totals.failed > 0 ? 1 : 0;
