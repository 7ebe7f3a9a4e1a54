import { EventEmitter } from "node:events";
import { expect, test } from "vitest";
import { distributeTasks, serveTasks } from "../../src/threads/worker-pool.ts";

/** Stands in for a thread, so that the test decides when it works. */
function fakeWorker() {
  return Object.assign(new EventEmitter(), { terminate() {} });
}

async function resultsOf(count, startWorker) {
  const results = [];
  for await (const result of distributeTasks(count, 2, startWorker, (task) => `main ${task}`)) results.push(result);
  return results;
}

test("results come in the order of their tasks, in whatever order they arrive", async () => {
  const results = await resultsOf(4, (next) => {
    const worker = fakeWorker();
    const messages = [];
    serveTasks(4, next, { postMessage: (message) => messages.push(message) }, (task) => `worker ${task}`);
    setImmediate(() => {
      for (const message of messages.reverse()) worker.emit("message", message);
    });
    return worker;
  });
  expect(results).toEqual(["worker 0", "worker 1", "worker 2", "worker 3"]);
});

test("a task that a failed worker had taken is still done", async () => {
  const results = await resultsOf(3, (next) => {
    const worker = fakeWorker();
    Atomics.add(next, 0, 1);
    setImmediate(() => {
      worker.emit("error", new Error("out of memory"));
      worker.emit("exit", 1);
    });
    return worker;
  });
  expect(results).toEqual(["main 0", "main 1", "main 2"]);
});
