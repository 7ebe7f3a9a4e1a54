/** Spreads the validation of many files over threads. Each takes the next file that no other has taken. */
import { parentPort, type Worker, workerData } from "node:worker_threads";
import { FileSource } from "../resources/source.ts";
import { settled } from "./outcome.ts";
import { type ValidateOutcome, type ValidateRequest, validateFile } from "./validate-file.ts";
import { type ReadingOptions, Workspace } from "./workspace.ts";

export interface Task {
  readonly path: string;
  readonly name: string;
  readonly request: ValidateRequest;
}

interface Batch {
  readonly tasks: readonly Task[];
  readonly reading: ReadingOptions;
  /** One shared counter: the index of the next task. */
  readonly next: Int32Array;
}

interface Result {
  readonly index: number;
  readonly outcome: ValidateOutcome;
  /** What the task added to the pool's counts. */
  readonly hits: number;
  readonly misses: number;
}

export type StartWorker = (data: unknown) => Worker;

function perform({ path, name, request }: Task, workspace: Workspace): ValidateOutcome {
  return validateFile(name, () => new FileSource(path, undefined, name), request, workspace);
}

/** What a worker thread does. */
export function serveBatch(): void {
  const { tasks, reading, next } = workerData as Batch;
  const workspace = new Workspace(reading);
  const { pool } = workspace;
  for (let index = Atomics.add(next, 0, 1); index < tasks.length; index = Atomics.add(next, 0, 1)) {
    pool.hits = pool.misses = 0;
    const outcome = settled(perform(tasks[index], workspace));
    parentPort?.postMessage({ index, outcome, hits: pool.hits, misses: pool.misses } satisfies Result);
  }
}

/** Gives the outcomes in the order of the tasks. This thread is one of the `threads`, and works with `workspace`. */
export async function* validateInParallel(
  tasks: readonly Task[],
  threads: number,
  reading: ReadingOptions,
  workspace: Workspace,
  startWorker: StartWorker,
): AsyncIterable<ValidateOutcome> {
  const next = new Int32Array(new SharedArrayBuffer(4));
  const done = new Map<number, ValidateOutcome>();
  let running = threads - 1;
  let wake = (): void => {};
  const workers = Array.from({ length: running }, () =>
    startWorker({ tasks, reading, next } satisfies Batch)
      .on("message", ({ index, outcome, hits, misses }: Result) => {
        done.set(index, outcome);
        workspace.pool.hits += hits;
        workspace.pool.misses += misses;
        wake();
      })
      // Whatever a failed worker had taken is done here once all have ended.
      .on("error", () => {})
      .on("exit", () => {
        running--;
        wake();
      }),
  );
  try {
    for (let due = 0; due < tasks.length; due++) {
      while (!done.has(due)) {
        const index = Atomics.load(next, 0) < tasks.length ? Atomics.add(next, 0, 1) : tasks.length;
        if (index < tasks.length) done.set(index, perform(tasks[index], workspace));
        else if (running === 0) done.set(due, perform(tasks[due], workspace));
        if (done.has(due)) break;
        await new Promise<void>((resolve) => {
          wake = resolve;
          if (index < tasks.length) setImmediate(resolve);
        });
      }
      yield done.get(due) as ValidateOutcome;
      done.delete(due);
    }
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}
