/** Synchronous reads and writes on descriptors that a parent process may have left non-blocking. */
import { dirname, PROCESS_ID, readSync, resolve, writeSync } from "../platform/node.ts";
import { linkTarget } from "./disk.ts";
import { errorCode } from "./file-errors.ts";

export const MOST_LINKS = 40;
const STANDARD_NAMES = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];
const NUMBERED_NAME = /^\/(?:dev|proc\/(?:self|thread-self|(\d+)))\/fd\/(\d+)$/;

/** The descriptor of this process that a path stands for, such as 1 for `/dev/stdout` or a link to it. */
export function descriptorNamed(path: string): number | undefined {
  let current = resolve(path);
  for (let links = 0; links < MOST_LINKS; links++) {
    if (STANDARD_NAMES.includes(current)) return STANDARD_NAMES.indexOf(current);
    const [, owner = PROCESS_ID, number] = NUMBERED_NAME.exec(current) ?? [];
    if (number !== undefined && Number(owner) === PROCESS_ID) return Number(number);
    const target = linkTarget(current);
    if (target === undefined) break;
    current = resolve(dirname(current), target);
  }
  return undefined;
}

export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function retrying(action: () => number): number {
  for (;;) {
    try {
      return action();
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (errorCode(error) === "EOF") return 0;
      if (errorCode(error) !== "EAGAIN") throw error;
      pause(1);
    }
  }
}

export function readBlocking(descriptor: number, into: Uint8Array): number {
  return retrying(() => readSync(descriptor, into, 0, into.length, null));
}

export function writeBlocking(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; ) at += retrying(() => writeSync(descriptor, bytes, at));
}
