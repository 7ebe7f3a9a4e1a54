/** `--jobs`: each worker thread runs the same command line, and sends back what it would have written for each file. */
import * as os from "node:os"; // deferred
import type { MessagePort, Worker } from "node:worker_threads";
import { estimateBytes, type Found } from "../../src/file-search/find-files.ts";
import type { TaskCounter } from "../../src/threads/worker-pool.ts";

/** What a worker thread is to work on. */
export interface Assignment {
  readonly inputs: readonly Found[];
  readonly next: TaskCounter;
}

/** How a run takes part in work that threads share. */
export type Threads =
  | { readonly role: "main"; start(assignment: Assignment): Worker }
  | { readonly role: "worker"; readonly assignment: Assignment; readonly port: MessagePort };

/** A thread must compile its own code and grammars, which takes as long as validating about this much. */
const BYTES_PER_THREAD = 48e6;
const MOST_THREADS = 8;
const SHORT_RUN_BYTES = 8e6;
const SMALL_FILES = { count: 1000, bytes: 8192 };

/** How many threads to use for these inputs, when `jobs` were asked for. */
export function threadCount(inputs: readonly Found[], jobs: number | undefined): number {
  // A pipe can be read only once, and only by this thread.
  if (inputs.length < 2 || inputs.some((input) => "isRegularFile" in input && !input.isRegularFile)) return 1;
  if (jobs !== undefined) return Math.min(jobs, inputs.length);
  const worthwhile = Math.floor(estimateBytes(inputs) / BYTES_PER_THREAD);
  return worthwhile < 2 ? 1 : Math.min(worthwhile, inputs.length, os.availableParallelism(), MOST_THREADS);
}

/** Whether there is so little input that compiling a schema or stylesheet is most of the work. */
export function isShortRun(inputs: readonly Found[]): boolean {
  return estimateBytes(inputs) < SHORT_RUN_BYTES;
}

/** Whether there are so many inputs, and so short, that the work around each costs as much as its content. */
export function areSmallFiles(inputs: readonly Found[]): boolean {
  return inputs.length >= SMALL_FILES.count && estimateBytes(inputs) < inputs.length * SMALL_FILES.bytes;
}
