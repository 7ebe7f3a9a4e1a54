import { spawnSync } from "node:child_process";
import { resolve } from "node:path";

// Reading extra certificates adds tens of milliseconds to every start of Node.
const { NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;

export const XMLSMITH = [process.execPath, resolve("bin/xmlsmith.js")];

/** The wall time of a command that must end with `exitCode`. */
export function seconds([program, ...args]: readonly string[], exitCode = 0): number {
  const started = performance.now();
  const { status, error } = spawnSync(program, args, { env, stdio: "ignore" });
  if (status !== exitCode)
    throw new Error(`${[program, ...args.slice(0, 5)].join(" ")} failed: ${error?.message ?? `exit ${status}`}`);
  return (performance.now() - started) / 1000;
}

export interface Usage {
  readonly seconds: number;
  readonly megabytes: number;
  readonly exitCode: number;
  /** The end of what it wrote, to either stream. */
  readonly tail: string;
}

/** Runs a command under GNU time, for at most `timeout` seconds. */
export function usage(command: readonly string[], timeout: number, cwd?: string): Usage {
  const script = `/usr/bin/time -f '\\n%e %M %x' timeout ${timeout} "$@" 2>&1 | tail -c 2000`;
  const lines = spawnSync("sh", ["-c", script, "sh", ...command], { env, cwd, encoding: "utf8" })
    .stdout.trimEnd()
    .split("\n");
  const [elapsed, kilobytes, exitCode] = (lines.pop() as string).split(" ").map(Number);
  const isKilled = lines.at(-2)?.includes("terminated by signal") || lines.at(-1)?.includes("terminated by signal");
  return {
    seconds: elapsed,
    megabytes: (kilobytes * 1024) / 1e6,
    exitCode: isKilled ? 128 : exitCode,
    tail: lines.join("\n"),
  };
}
