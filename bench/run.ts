/** npm run bench [-- NAME... | --prepare]: whole-process wall time, interleaved with the peers, as a ratio of medians. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { DATA, prepareInputs } from "./inputs.ts";
import { type Workload, workloads } from "./workloads.ts";

const DEFAULT_RUNS = 7;

// Reading extra certificates adds tens of milliseconds to every start of Node.
const { NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;

function seconds([program, ...args]: readonly string[]): number {
  const started = performance.now();
  const { status, error } = spawnSync(program, args, { env, stdio: "ignore" });
  if (status !== 0)
    throw new Error(`${[program, ...args.slice(0, 5)].join(" ")} failed: ${error?.message ?? `exit ${status}`}`);
  return (performance.now() - started) / 1000;
}

function peakMegabytes(command: readonly string[]): number {
  const file = join(DATA, "peak.txt");
  seconds(["/usr/bin/time", "-f", "%M", "-o", file, ...command]);
  return (Number(readFileSync(file, "utf8")) * 1024) / 1e6;
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Prints the workload's row, and returns whether it met its target. */
function measure({ name, ours, peers, target, memory, runs = DEFAULT_RUNS }: Workload): boolean {
  const commands = [[process.execPath, "bin/xmlsmith.js", ...ours], ...peers];
  const peak = peakMegabytes(commands[0]);
  const rounds = Array.from({ length: runs }, () => commands.map(seconds));
  const [own, ...others] = commands.map((_, i) => median(rounds.map((round) => round[i])));
  const fastest = Math.min(...others);
  const peer = basename(peers[others.indexOf(fastest)][0]);
  const ratio = own / fastest;
  const isMet = ratio <= target && peak < (memory ?? Number.POSITIVE_INFINITY);
  const cells = [
    name,
    `${own.toFixed(3)} s`,
    `${peak.toFixed(0)} MB`,
    `${peer} ${fastest.toFixed(3)} s`,
    ratio.toFixed(2),
    `${target}${isMet ? "" : " (missed)"}`,
  ];
  console.log(`| ${cells.join(" | ")} |`);
  return isMet;
}

const { values, positionals } = parseArgs({ options: { prepare: { type: "boolean" } }, allowPositionals: true });
prepareInputs();
if (!values.prepare) {
  const chosen = workloads().filter(({ name }) => positionals.length === 0 || positionals.includes(name));
  if (chosen.length < positionals.length)
    throw new Error(
      `the workloads are ${workloads()
        .map(({ name }) => name)
        .join(", ")}`,
    );
  console.log("| Workload | xmlsmith | Peak memory | Fastest peer | Ratio | Target |\n|---|---|---|---|---|---|");
  process.exitCode = chosen.map(measure).every(Boolean) ? 0 : 1;
}
