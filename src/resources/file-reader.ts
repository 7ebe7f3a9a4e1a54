import { closeSync, fstatSync, openSync, readSync } from "../platform/node.ts";
import type { ByteReader } from "../text/byte-reader.ts";
import { errorCode, fileFault } from "./file-errors.ts";
import { systemPath } from "./file-names.ts";
import { HOST } from "./uri.ts";

/** Reads a file on the disk. A small one costs three system calls: open, one read, and close. */
export class FileReader implements ByteReader {
  isAtEnd = false;
  private readonly descriptor: number;
  /** Null for a pipe, which has no positions. Windows does not tell of one by refusing a position. */
  private position: number | null = HOST === "win32" ? null : 0;

  /** `name` is for messages. */
  constructor(
    path: string,
    private readonly name: string,
  ) {
    try {
      this.descriptor = openSync(systemPath(path), "r");
    } catch (error) {
      throw fileFault("read", name, error);
    }
  }

  get size(): number {
    return fstatSync(this.descriptor).size;
  }

  read(into: Buffer, at: number, length: number): number {
    if (this.isAtEnd) return 0;
    try {
      const count = readSync(this.descriptor, into, at, length, this.position);
      if (this.position === null) return count;
      this.position += count;
      // A file gives less than it is asked for only at its end.
      this.isAtEnd = count < length;
      return count;
    } catch (error) {
      if (errorCode(error) !== "ESPIPE") throw fileFault("read", this.name, error);
      this.position = null;
      return this.read(into, at, length);
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
