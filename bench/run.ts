/** npm run bench [-- NAME... | --prepare]: whole-process wall time, interleaved with the peers, as a ratio of medians. */
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { prepareInputs } from "./inputs.ts";
import { seconds, usage, XMLSMITH } from "./measure.ts";
import { type Workload, workloads } from "./workloads.ts";

const DEFAULT_RUNS = 5;

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Prints the workload's row, and returns whether it met its target. */
function measure({ name, ours, exitCode, peers, target, memory, runs = DEFAULT_RUNS }: Workload): boolean {
  const commands = [[...XMLSMITH, ...ours], ...peers];
  const peak = usage(commands[0], 600).megabytes;
  const rounds = Array.from({ length: runs }, () =>
    commands.map((command, i) => seconds(command, i === 0 ? exitCode : 0)),
  );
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
