/**
 * npm run bench:scale [-- NAME...]: each workload at ten times its size, a gigabyte of records with assertions, and a
 * 3 GB file with a fault on its last line.
 */
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { prepareInputs, writeKanjidic } from "./inputs.ts";
import { usage, XMLSMITH } from "./measure.ts";
import { workloads } from "./workloads.ts";

const FOLDER = resolve(".cache/scale");
const FACTOR = 10;
const TIMEOUT = 600;
const chosen = (name: string): boolean => process.argv.length === 2 || process.argv.includes(name);

/** KANJIDIC2 grows tenfold. Any other input is given ten times, under ten names for the root folder. */
function scaled(input: string): string[] {
  const [, repeats = "1", extension] = /^kanjidic2(?:-x(\d+))?\.(xml|bin)$/.exec(basename(input)) ?? [];
  if (extension === undefined) return Array.from({ length: FACTOR }, (_, i) => join(FOLDER, String(i), input));
  const [text, binary] = [join(FOLDER, "large.xml"), join(FOLDER, "large.bin")];
  writeKanjidic(text, FACTOR * Number(repeats));
  if (extension === "bin")
    execFileSync(XMLSMITH[0], [XMLSMITH[1], "binary-xml", "encode", "--lossy", "-q", text, "-o", binary]);
  return [extension === "bin" ? binary : text];
}

function row(name: string, ...commands: string[][]): void {
  const cells = commands.map((args) => {
    // One thread throughout, or the larger run would get more.
    const { seconds, megabytes, exitCode, tail } = usage(
      [...XMLSMITH, ...args, ...(args[0] === "validate" ? ["--jobs", "1"] : [])],
      TIMEOUT,
    );
    if (exitCode !== 0) throw new Error(`${name} failed: ${tail}`);
    return `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
  });
  console.log(`| ${[name, ...cells].join(" | ")} |`);
}

function hugeFile(): void {
  const path = join(FOLDER, "large.xml");
  writeKanjidic(path, 200);
  appendFileSync(path, "<second/>");
  const line = Number.parseInt(execFileSync("wc", ["-l", path], { encoding: "utf8" }), 10) + 1;
  const { seconds, megabytes, tail } = usage([...XMLSMITH, "validate", "--dtd", "--format", "gnu", path], TIMEOUT);
  if (!tail.includes(`large.xml:${line}:2: error`))
    throw new Error(`the fault on line ${line} was reported as: ${tail}`);
  console.log(
    `\n${(statSync(path).size / 1e9).toFixed(1)} GB, the fault located on line ${line}: ${seconds} s, ${megabytes.toFixed(0)} MB`,
  );
}

/** Each booking has an assertion that reads its children, and a type alternative. */
function assertions(): void {
  const path = join(FOLDER, "large.xml");
  const example = readFileSync("fixtures/xsd/bookings.xml", "utf8");
  const bookings = example.slice(example.indexOf("  <booking>"), example.indexOf("</bookings>"));
  const megabyte = bookings.repeat(Math.ceil(1e6 / bookings.length));
  console.log("\n| Records with assertions | Time and memory |\n|---|---|");
  for (const megabytes of [100, 1000]) {
    writeFileSync(path, "<bookings>\n");
    for (let i = 0; i < megabytes; i++) appendFileSync(path, megabyte);
    appendFileSync(path, "</bookings>\n");
    row(`${megabytes} MB`, ["validate", "--schema", "fixtures/xsd/bookings.xsd", path]);
  }
}

prepareInputs();
rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(FOLDER, { recursive: true });
try {
  for (let i = 0; i < FACTOR; i++) symlinkSync("/", join(FOLDER, String(i)));
  console.log("| Workload | As it is | Ten times |\n|---|---|---|");
  const isFixedInSize = (name: string): boolean =>
    /^(start|format-check|small-files|pair-.*|xslt3-(compute|invoices))$/.test(name);
  for (const { name, ours } of workloads().filter(({ name }) => !isFixedInSize(name) && chosen(name))) {
    row(
      name,
      [...ours],
      ours.flatMap((arg) => (/\.(xml|bin)$/.test(arg) ? scaled(arg) : arg)),
    );
  }
  if (chosen("assertions")) assertions();
  if (chosen("huge")) hugeFile();
} finally {
  rmSync(FOLDER, { recursive: true });
}
