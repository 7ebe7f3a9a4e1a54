/**
 * Runs command lines without starting a process, which takes twenty times as long as most of them do. The program
 * is asynchronous, so it runs in a thread that a test can simply wait for.
 */
import { pathToFileURL } from "node:url";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { MODULES } from "./modules.js";

const TIMEOUT_MS = 60_000;
/** About what the main thread of a process has. A thread would get four times as much. */
const STACK_MB = 1.15;

function startThread() {
  const { port1, port2 } = new MessageChannel();
  const isDone = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL("command-thread.js", import.meta.url), {
    workerData: { port: port2, isDone, modules: pathToFileURL(MODULES).href },
    transferList: [port2],
    resourceLimits: { stackSizeMb: STACK_MB },
    execArgv: [],
  });
  worker.unref();
  return { worker, port: port1, isDone };
}

let thread: ReturnType<typeof startThread> | undefined;

/** Sends a command line to the thread. Threads share their working folder, and only the main one may change it. */
function begin(args: string[], { cwd, env, input }) {
  thread ??= startThread();
  const { worker, port, isDone } = thread;
  const previousFolder = process.cwd();
  process.chdir(cwd);
  Atomics.store(isDone, 0, 0);
  port.postMessage({ args, env, input });

  const finish = (wait: string) => {
    process.chdir(previousFolder);
    if (wait === "timed-out") {
      void worker.terminate();
      thread = undefined;
      throw new Error(`xmlsmith ${args.join(" ")} did not end`);
    }
    const { error, exitCode, stdout, stderr } = receiveMessageOnPort(port).message;
    if (error !== undefined) throw error;
    const bytes = Buffer.from(stdout);
    return { exitCode, stdout: bytes.toString(), stderr: Buffer.from(stderr).toString(), bytes };
  };
  return { isDone, finish };
}

export function runInThread(args: string[], options) {
  const { isDone, finish } = begin(args, options);
  return finish(Atomics.wait(isDone, 0, 0, TIMEOUT_MS));
}

/** The caller must wait for the result before it runs another command line. */
export async function startInThread(args: string[], options) {
  const { isDone, finish } = begin(args, options);
  return finish(await Atomics.waitAsync(isDone, 0, 0, TIMEOUT_MS).value);
}
