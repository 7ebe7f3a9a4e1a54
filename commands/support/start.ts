/** The entry point of the bundled program. */
import * as threads from "node:worker_threads"; // deferred
import * as parallel from "../../src/batch/parallel.ts"; // deferred
import { main } from "./main.ts";
import { processTerminal } from "./terminal.ts";

/** How the program was started. A worker thread starts the same way: from the launcher's path, or from code. */
type Launch = ({ readonly path: string } | { code(): string }) & { beforeExit?(): void };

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
  main(args, processTerminal(startWorker)).then(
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
