/** Shares numbered tasks among threads. Each takes the next task that no other has taken. */
import type { MessagePort, Worker } from "node:worker_threads";

/** One shared counter: the number of the next task. */
export type TaskCounter = Int32Array;

interface Finished<Result> {
  readonly task: number;
  readonly result: Result;
}

/** What a worker thread does. Results must be plain data. */
export function serveTasks<Result>(
  count: number,
  next: TaskCounter,
  port: MessagePort,
  perform: (task: number) => Result,
): void {
  for (let task = Atomics.add(next, 0, 1); task < count; task = Atomics.add(next, 0, 1)) {
    port.postMessage({ task, result: perform(task) } satisfies Finished<Result>);
  }
}

/** Gives the results in the order of their tasks. This thread is one of the `threads`. */
export async function* distributeTasks<Result>(
  count: number,
  threads: number,
  startWorker: (next: TaskCounter) => Worker,
  perform: (task: number) => Result,
): AsyncIterable<Result> {
  const next = new Int32Array(new SharedArrayBuffer(4));
  const done = new Map<number, Result>();
  let running = threads - 1;
  let wake = (): void => {};
  const workers = Array.from({ length: running }, () =>
    startWorker(next)
      .on("message", ({ task, result }: Finished<Result>) => {
        done.set(task, result);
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
    for (let due = 0; due < count; due++) {
      while (!done.has(due)) {
        const task = Atomics.load(next, 0) < count ? Atomics.add(next, 0, 1) : count;
        if (task < count) done.set(task, perform(task));
        else if (running === 0) done.set(due, perform(due));
        if (done.has(due)) break;
        await new Promise<void>((resolve) => {
          wake = resolve;
          if (task < count) setImmediate(resolve);
        });
      }
      yield done.get(due) as Result;
      done.delete(due);
    }
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}
