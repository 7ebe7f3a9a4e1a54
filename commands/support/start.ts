/** The entry point of the bundled program. */
import * as threads from "node:worker_threads"; // deferred
import * as parallel from "../../src/batch/parallel.ts"; // deferred
import { main } from "./main.ts";
import { processTerminal } from "./terminal.ts";

/**
 * Node 20 has no compiler between its baseline and its optimizing one, and spends more time optimizing the code that
 * compiles a schema or stylesheet than that code then runs for. These make it wait longer.
 */
const PATIENT_OPTIMIZER = (process.env.F ?? "--interrupt-budget=400000 --interrupt-budget=67584")
  .split(",")
  .map((pair) => pair.split(" ") as [string, string]);

/** How the program was started. A worker thread starts the same way: from the launcher's path, or from code. */
type Launch = ({ readonly path: string } | { code(): string }) & {
  changeFlags?(flags: readonly (readonly [changed: string, original: string])[]): void;
  beforeExit?(): void;
};

const WORKER_FLAG = "--worker";

export function start(self: Launch): void {
  const args = process.argv.slice(2);
  if (process.argv.at(-1) === WORKER_FLAG && !threads.isMainThread) {
    parallel.serveBatch();
    return;
  }
  const startWorker: parallel.StartWorker = (workerData) =>
    new threads.Worker("path" in self ? self.path : self.code(), {
      eval: "code" in self,
      argv: [WORKER_FLAG],
      workerData,
    });
  const expectColdCode = (): void =>
    self.changeFlags?.(process.versions.v8.startsWith("11.3.") ? PATIENT_OPTIMIZER : []);
  main(args, Object.assign(processTerminal(), { startWorker, expectColdCode })).then(
    (exitCode) => {
      self.beforeExit?.();
      process.exit(exitCode);
    },
    (error) => {
      if (process.env.XMLSMITH_DEBUG) throw error;
      // Even the report of a failure could not be written.
      process.exit(2);
    },
  );
}
