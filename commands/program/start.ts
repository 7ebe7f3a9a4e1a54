/** The entry point of the bundled program. */
import { readFileSync } from "node:fs";
import * as threads from "node:worker_threads"; // deferred
import { decodeName } from "../../src/resources/file-names.ts";
import { usageFault } from "../session/inputs.ts";
import { main } from "./main.ts";
import { processTerminal, type Terminal } from "./terminal.ts";
import type { Assignment } from "./threads.ts";

const WORKER_FLAG = "--worker";

/**
 * Node 20 has no compiler between its baseline and its optimizing one, and spends more time optimizing the code that
 * compiles a schema or stylesheet than that code then runs for. These make it wait longer and inline less.
 */
const PATIENT_OPTIMIZER = [
  ["--interrupt-budget=400000", "--interrupt-budget=67584"],
  ["--max-inlined-bytecode-size-cumulative=120", "--max-inlined-bytecode-size-cumulative=920"],
] as const;

/**
 * What is compiled stays alive, which V8 takes as a reason to grow its young generation to 32 MB. That costs more in
 * fresh pages and cache misses than it saves in collections.
 */
const SMALL_NURSERY = ["--semi-space-growth-factor=1", "--semi-space-growth-factor=2"] as const;

/** Where nearly all that is made stays alive, a full collection frees little, so the heap may grow further between two. */
const GROWING_HEAP = ["--heap-growing-percent=300", "--heap-growing-percent=0"] as const;

/**
 * The work around each small file is many short functions, which would be optimized late, and then again inside each
 * caller. These have them optimized early and once.
 */
const EAGER_OPTIMIZER = [
  ["--interrupt-budget=18000", "--interrupt-budget=67584"],
  ["--max-inlined-bytecode-size-cumulative=180", "--max-inlined-bytecode-size-cumulative=920"],
] as const;

type Flags = readonly (readonly [changed: string, original: string])[];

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
  // The flags are for Node 20, and the first choice holds for the whole run.
  let mayTune = process.versions.v8.startsWith("11.3.");
  const tune = (flags: Flags): void => {
    if (mayTune) self.changeFlags?.(flags);
    mayTune = false;
  };
  const terminal: Terminal = Object.assign(processTerminal(), {
    threads: { role: "main", start: startWorker } as const,
    expectColdCode: (keepsMuch?: boolean) => tune([...PATIENT_OPTIMIZER, keepsMuch ? GROWING_HEAP : SMALL_NURSERY]),
    expectSmallFiles: () => tune(EAGER_OPTIMIZER),
  });
  main(args, terminal).then(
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
