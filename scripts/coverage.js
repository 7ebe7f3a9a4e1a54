// Runs the unit tests and prints the line coverage of each folder: npm run coverage -- [TEST_FILE...]
// The lines that no test reached are listed in .cache/coverage/uncovered.txt.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { mergeProcessCovs } from "@bcoe/v8-coverage";
import { convert } from "ast-v8-to-istanbul";
import { parseAstAsync } from "vitest/node";
import { MODULES, moduleOf, sourceFiles } from "../test/support/modules.js";
import { root } from "./bundle.js";

/** What every folder of src/ must reach. */
const TARGET_PERCENT = 90;

const folder = join(root, ".cache/coverage");
const testFiles = process.argv.slice(2);

/** V8's counts for each module, summed over every process and thread of the tests. */
function readCounts() {
  const prefix = pathToFileURL(MODULES).href;
  const runs = readdirSync(folder).map((name) => {
    const { result } = JSON.parse(readFileSync(join(folder, name), "utf8"));
    const ours = result.filter(({ url }) => url.startsWith(prefix));
    // A test loads a module again by adding a query to its URL.
    return { result: ours.map((script) => ({ ...script, url: script.url.split("?")[0] })) };
  });
  return new Map(mergeProcessCovs(runs).result.map(({ url, functions }) => [url, functions]));
}

/** Maps each line on which a statement starts to whether it ran. Comments and types are not counted. */
async function linesOf(file, counts) {
  const module = moduleOf(file);
  const url = pathToFileURL(module).href;
  const code = readFileSync(module, "utf8");
  const sourceMap = JSON.parse(readFileSync(`${module}.map`, "utf8"));
  const coverage = { url, functions: counts.get(url) ?? [] };
  const converted = await convert({ ast: parseAstAsync(code), code, sourceMap, coverage });
  const { statementMap = {}, s: runs } = converted[file] ?? {};
  const lines = new Map();
  for (const [id, { start }] of Object.entries(statementMap)) {
    lines.set(start.line, lines.get(start.line) || runs[id] > 0);
  }
  return lines;
}

rmSync(folder, { recursive: true, force: true });
const vitest = ["node_modules/vitest/vitest.mjs", "run", "--project", "unit", ...testFiles];
const env = { ...process.env, XMLSMITH_TEST_COVERAGE: folder };
const { status } = spawnSync(process.execPath, vitest, { cwd: root, env, stdio: "inherit" });

const counts = readCounts();
const totals = new Map();
const uncovered = [];
for (const file of sourceFiles().sort()) {
  const path = relative(root, file);
  const lines = await linesOf(file, counts);
  const missed = [...lines.keys()].filter((line) => !lines.get(line)).sort((a, b) => a - b);
  if (missed.length > 0) uncovered.push(`${path}: ${missed.join(" ")}\n`);
  const { all = 0, covered = 0 } = totals.get(dirname(path)) ?? {};
  totals.set(dirname(path), { all: all + lines.size, covered: covered + lines.size - missed.length });
}
writeFileSync(join(folder, "uncovered.txt"), uncovered.join(""));

let isBelowTarget = false;
for (const [name, { all, covered }] of [...totals].sort(([a], [b]) => a.localeCompare(b))) {
  if (all === 0) continue;
  const percent = (100 * covered) / all;
  const isLow = name.startsWith("src") && percent < TARGET_PERCENT;
  isBelowTarget ||= isLow;
  const figures = `${percent.toFixed(1).padStart(5)}%  ${covered} of ${all} lines`;
  console.log(`${name.padEnd(28)}${figures}${isLow ? `, below ${TARGET_PERCENT}%` : ""}`);
}
// A part of the tests is not expected to reach the target.
process.exitCode = status !== 0 || (isBelowTarget && testFiles.length === 0) ? 1 : 0;
