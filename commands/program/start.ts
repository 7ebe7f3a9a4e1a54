/** The entry point of the bundled program. */
import { readFileSync } from "node:fs";
import * as threads from "node:worker_threads"; // deferred
import { decodeName } from "../../src/resources/file-names.ts";
import { usageFault } from "../session/inputs.ts";
import { main } from "./main.ts";
import { processTerminal, type Terminal } from "./terminal.ts";
import type { Assignment } from "./threads.ts";
import { type Flags, type Load, settingsFor } from "./v8-settings.ts";

const WORKER_FLAG = "--worker";

/** How the program was started. A worker thread starts the same way: from the launcher's path, or from code. */
type Launch = ({ readonly path: string } | { code(): string }) & {
  changeFlags?(flags: Flags): void;
  beforeExit?(): void;
};

interface WorkerSetup {
  readonly args: readonly string[];
  readonly assignment: Assignment;
  /** Of standard output and standard error. */
  readonly areTerminals: readonly [boolean, boolean];
}

/** A worker writes nothing itself: all that it has to say goes to the main thread, file by file. */
function work({ args, assignment, areTerminals }: WorkerSetup, port: threads.MessagePort): void {
  const [stdout, stderr] = areTerminals.map((isTerminal) => ({ isTerminal, write() {} }));
  const stdin = (): never => {
    throw usageFault("standard input belongs to the main thread");
  };
  void main(args, { stdout, stderr, hasInput: false, stdin, threads: { role: "worker", assignment, port } });
}

/** Node replaces the bytes of an argument that are not UTF-8, and with that loses a file's name. Linux still has them. */
function commandLine(): string[] {
  const args = process.argv.slice(2);
  if (process.platform !== "linux" || !args.some((arg) => arg.includes("\ufffd"))) return args;
  try {
    const exact = decodeName(readFileSync("/proc/self/cmdline"))
      .split("\0")
      .slice(-args.length - 1, -1);
    return args.map((arg, i) => (arg.includes("\ufffd") ? exact[i] : arg));
  } catch {
    return args;
  }
}

/** How long a forgotten socket or timer may keep a finished run alive. */
const LINGER_MS = 200;

/**
 * `process.exit` waits for V8's compiler threads, and never returns if one of them is waiting for a garbage collection.
 * On Node 24 that does happen, and ending in the ordinary way is safe. Before 24, the ordinary way waits for them too.
 */
function exit(exitCode: number): void {
  if (Number.parseInt(process.versions.node, 10) < 24) process.exit(exitCode);
  process.exitCode = exitCode;
  setTimeout(() => process.exit(), LINGER_MS).unref();
}

export function start(self: Launch): void {
  const args = commandLine();
  // Each small file takes a few buffers, and Node's pool of 8 KiB would be renewed for nearly every one.
  Buffer.poolSize = 64 * 1024;
  if (process.argv.at(-1) === WORKER_FLAG && threads.parentPort !== null) {
    work(threads.workerData, threads.parentPort);
    return;
  }
  const startWorker = (assignment: Assignment): threads.Worker => {
    const workerData: WorkerSetup = {
      args,
      assignment,
      areTerminals: [terminal.stdout.isTerminal, terminal.stderr.isTerminal],
    };
    return new threads.Worker("path" in self ? self.path : self.code(), {
      eval: "code" in self,
      argv: [WORKER_FLAG],
      workerData,
    });
  };
  // The first choice holds for the whole run.
  let isTuned = false;
  const tune = (load: Load): void => {
    if (!isTuned) self.changeFlags?.(settingsFor(load, process.versions.v8));
    isTuned = true;
  };
  const terminal: Terminal = Object.assign(processTerminal(), {
    threads: { role: "main", start: startWorker } as const,
    expect: tune,
  });
  main(args, terminal).then(
    (exitCode) => {
      self.beforeExit?.();
      exit(exitCode);
    },
    (error) => {
      if (process.env.XMLSMITH_DEBUG) throw error;
      // Even the report of a failure could not be written.
      exit(2);
    },
  );
}
