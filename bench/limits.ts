/** npm run bench:limits [-- TEXT]: every hostile input must finish, or be refused by a limit, in 10 s and 600 MB. */
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { DOCUMENTS, OTHERS, PERMISSIVE } from "./hostile-inputs.ts";
import { usage, XMLSMITH } from "./measure.ts";

const MOST_SECONDS = 10;
const MOST_MEGABYTES = 600;
const FOLDER = resolve(".cache/hostile");

const COMMANDS = [
  "validate",
  "validate -s any.xsd",
  "validate -s asserted.xsd",
  "validate -s any.rnc",
  "validate -s any.nvdl",
  "validate -s any.sch",
  "xslt copy.xsl",
  "xslt --xslt-version 3.0 copy.xsl",
  "xpath count(//*)",
  "xpath --each b count(*)",
  "edit --attribute /* k=v",
  "normalize-dom --no-entities",
  "normalize-dom --exclusive",
  "format",
  "binary-xml encode --lossy",
].map((line) => line.split(" "));

const trials = [
  ...Object.entries(DOCUMENTS).map(([name, files]) => ({
    name,
    files,
    lines: COMMANDS.map((line) => (name.includes("include") ? [...line, "--xinclude"] : line)),
  })),
  ...Object.entries(OTHERS).map(([name, [line, files]]) => ({ name, files, lines: [line] })),
];

const results = { passed: 0, failed: 0, seconds: 0, megabytes: 0 };
for (const { name, files, lines } of trials) {
  const chosen = lines.filter((line) => `${name} ${line.join(" ")}`.includes(process.argv[2] ?? ""));
  if (chosen.length === 0) continue;
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  for (const [file, content] of Object.entries({ "doc.xml": "<a/>", ...PERMISSIVE, ...files() }))
    writeFileSync(join(FOLDER, file), content);
  for (const line of chosen) {
    const { seconds, megabytes, exitCode, tail } = usage([...XMLSMITH, ...line, "doc.xml"], 2 * MOST_SECONDS, FOLDER);
    const code = [...tail.matchAll(/error\[([\w/-]+)\]/g)].at(-1)?.[1] ?? "";
    const isSound =
      exitCode <= 2 &&
      seconds <= MOST_SECONDS &&
      megabytes <= MOST_MEGABYTES &&
      !/^(internal\/|limit\/stack)/.test(code);
    results[isSound ? "passed" : "failed"]++;
    results.seconds = Math.max(results.seconds, seconds);
    results.megabytes = Math.max(results.megabytes, megabytes);
    console.log(
      `${isSound ? "ok  " : "FAIL"} ${name}: ${line.join(" ").slice(0, 30)}: exit ${exitCode} ${code} ${seconds} s ${megabytes.toFixed(0)} MB`,
    );
  }
}
console.log(
  `${results.passed} within the cap, ${results.failed} beyond it; at most ${results.seconds} s and ${results.megabytes.toFixed(0)} MB`,
);
process.exitCode = results.failed > 0 ? 1 : 0;
