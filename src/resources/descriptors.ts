/** Synchronous reads and writes on descriptors that a parent process may have left non-blocking. */
import { readSync, writeSync } from "node:fs";
import { errorCode } from "./file-errors.ts";

function retrying(action: () => number): number {
  for (;;) {
    try {
      return action();
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (errorCode(error) === "EOF") return 0;
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function readBlocking(descriptor: number, into: Uint8Array): number {
  return retrying(() => readSync(descriptor, into, 0, into.length, null));
}

export function writeBlocking(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; ) at += retrying(() => writeSync(descriptor, bytes, at));
}
