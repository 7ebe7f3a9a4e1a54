/**
 * npm run fuzz [-- TARGET... [--runs N] [--seed N]]: the long run. Failing inputs are kept in .cache/fuzz, where
 * `current` is the input at work, should one hang.
 */
import { mkdirSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { mutate, randomFrom } from "./mutate.ts";
import { disagreements } from "./peers.ts";
import { crashOf, TARGETS } from "./targets.ts";

const BATCH = 2000;
const SLOW_MS = 2000;

const { values, positionals } = parseArgs({
  options: { runs: { type: "string" }, seed: { type: "string" } },
  allowPositionals: true,
});
const seed = Number(values.seed ?? Date.now() % 1e9);
const runs = Number(values.runs ?? 100_000);
const seen = new Set();
mkdirSync(".cache/fuzz", { recursive: true });

/** Only the first input for each kind of problem is kept. */
function keep(name: string, input: Buffer, problem: string) {
  const kind = problem
    .split("\n")
    .slice(0, 2)
    .join()
    .replace(/".*"|\d+/g, "");
  if (seen.has(kind)) return;
  seen.add(kind);
  const file = `.cache/fuzz/${name}-${seen.size}`;
  writeFileSync(file, input);
  console.log(`${file}: ${problem.split("\n").slice(0, 3).join("\n")}`);
}

for (const name of positionals.length > 0 ? positionals : Object.keys(TARGETS)) {
  const target = TARGETS[name];
  const random = randomFrom(seed);
  for (let done = 0; done < runs; done += BATCH) {
    const inputs = Array.from({ length: Math.min(BATCH, runs - done) }, () =>
      mutate(target.seeds, target.tokens, random),
    );
    for (const input of inputs) {
      writeFileSync(".cache/fuzz/current", input);
      const started = Date.now();
      const problem = crashOf(target, input) ?? (Date.now() - started > SLOW_MS ? `${name} is slow` : undefined);
      if (problem !== undefined) keep(name, input, problem);
    }
    for (const { document, verdict } of name === "xml" ? disagreements(inputs) : [])
      keep(name, document, `both peers dispute: ${verdict}`);
  }
  console.log(`${name}: ${runs} inputs from seed ${seed}`);
}
process.exitCode = seen.size > 0 ? 1 : 0;
