import { fstatSync, statSync } from "node:fs";
import * as tty from "node:tty"; // deferred
import { descriptorNamed, writeBlocking } from "../../src/resources/descriptors.ts";
import { errorCode, fileFault } from "../../src/resources/file-errors.ts";
import type { Source } from "../../src/resources/source.ts";
import * as spooled from "../../src/resources/spooled-source.ts"; // deferred
import { ClosedPipe } from "../../src/workspace/outcome.ts";
import type { Threads } from "./threads.ts";
import type { Load } from "./v8-settings.ts";

export interface Channel {
  write(data: string | Uint8Array): void;
  readonly isTerminal: boolean;
}

/** A command's view of the outside. Tests and the conformance runner supply their own. */
export interface Terminal {
  readonly stdout: Channel;
  readonly stderr: Channel;
  /** Whether something is piped or redirected in. */
  readonly hasInput: boolean;
  stdin(): Source;
  /** Absent where the program is not a bundle that a thread could load. */
  readonly threads?: Threads | undefined;
  /** Tells the runtime what kind of work is coming. */
  expect?(load: Load): void;
}

export const STDIN_NAME = "<stdin>";

/** Spares a file, a pipe and the null device the loading of `node:tty`, which brings Node's streams and sockets. */
function mayBeTerminal(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  return stats.isCharacterDevice() && stats.rdev !== statSync("/dev/null", { throwIfNoEntry: false })?.rdev;
}

/** Writes straight to the descriptor: `process.stdout` is slow to set up, and queues without bound behind a slow pipe. */
function channel(descriptor: 1 | 2): Channel {
  let isTerminal: boolean | undefined;
  return {
    get isTerminal() {
      isTerminal ??= mayBeTerminal(descriptor) && tty.isatty(descriptor);
      return isTerminal;
    },
    write(data) {
      if (data.length === 0) return;
      // The Windows console takes UTF-8 only through Node's own stream.
      if (process.platform === "win32" && this.isTerminal) {
        (descriptor === 1 ? process.stdout : process.stderr).write(Buffer.from(data));
        return;
      }
      try {
        writeBlocking(descriptor, typeof data === "string" ? Buffer.from(data) : data);
      } catch (error) {
        if (errorCode(error) === "EPIPE" || descriptor === 2) throw new ClosedPipe();
        throw fileFault("write", "standard output", error);
      }
    },
  };
}

export function processTerminal(): Terminal {
  return {
    stdout: channel(1),
    stderr: channel(2),
    get hasInput() {
      return !fstatSync(0).isCharacterDevice();
    },
    stdin: () => new spooled.SpooledSource({ name: STDIN_NAME }, 0),
  };
}

/** The channel that an output path means, as `-` and `/dev/stdout` do. */
export function channelNamed(path: string, { stdout, stderr }: Terminal): Channel | undefined {
  const descriptor = path === "-" ? 1 : descriptorNamed(path);
  if (descriptor === 1) return stdout;
  return descriptor === 2 ? stderr : undefined;
}

/** False stands for `--no-color`. */
export type ColourChoice = "auto" | "always" | "never" | false;

export function usesColour(target: Channel, choice: ColourChoice = "auto"): boolean {
  if (choice !== "auto") return choice === "always";
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return !NO_COLOR && TERM !== "dumb" && target.isTerminal;
}
