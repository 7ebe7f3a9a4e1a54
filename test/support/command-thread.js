// The thread that runs command lines for `runInThread`, one at a time, each as if it were a process of its own.
import { workerData } from "node:worker_threads";
import { saveCoverage } from "./coverage.js";

const { port, isDone, modules } = workerData;

async function runCommand({ args, env, input }) {
  const { main } = await import(`${modules}/commands/program/main.js`);
  const { STDIN_NAME } = await import(`${modules}/commands/program/terminal.js`);
  const { SpooledSource } = await import(`${modules}/src/resources/spooled-source.js`);

  for (const name of Object.keys(process.env)) delete process.env[name];
  for (const [name, value] of Object.entries(env)) {
    if (value !== undefined) process.env[name] = value;
  }
  const stdin = new SpooledSource({ name: STDIN_NAME });
  stdin.append(Buffer.from(input ?? ""));
  stdin.end();
  const stdout = [];
  const stderr = [];
  const channel = (pieces) => ({ write: (data) => void pieces.push(Buffer.from(data)), isTerminal: false });

  const exitCode = await main(args, {
    stdout: channel(stdout),
    stderr: channel(stderr),
    hasInput: input !== undefined,
    stdin: () => stdin,
  });
  return { exitCode, stdout: Buffer.concat(stdout), stderr: Buffer.concat(stderr) };
}

port.on("message", async (request) => {
  port.postMessage(await runCommand(request).catch((error) => ({ error })));
  saveCoverage();
  Atomics.store(isDone, 0, 1);
  Atomics.notify(isDone, 0);
});
