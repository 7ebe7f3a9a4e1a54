import {
  closeSync,
  join,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  temporaryFolder,
  writeFileSync,
} from "../platform/node.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import { type ByteReader, STARVED } from "../text/byte-reader.ts";
import { readBlocking } from "./descriptors.ts";
import { fileFault } from "./file-errors.ts";
import { defaultAuthority, defaultUri, type MemorySourceOptions, Source, UNNAMED } from "./source.ts";

const MOST_IN_MEMORY = 8 * 1024 * 1024;

/** Closes the file of a source that is dropped before its end. */
const spoolFiles = new FinalizationRegistry<number>(closeSync);

/** A file with no name, which the system removes when the process ends, however it ends. */
function openAnonymousFile(): number {
  const folder = mkdtempSync(join(temporaryFolder(), "xmlsmith-"));
  try {
    return openSync(join(folder, "spool"), "w+", 0o600);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * Input that arrives only once: a pipe or a stream. It is kept, in a temporary file once it is large, so that findings
 * can be located afterwards and memory stays flat.
 */
export class SpooledSource extends Source {
  /** What came after the part that is in the file. */
  private readonly recent = new ByteBuilder();
  private file: number | undefined = undefined;
  private filed = 0;
  private canFile = true;
  private ended = false;

  /** With a `descriptor` it reads as far as it is asked to. Without one, readers starve until the next `append`. */
  constructor(
    options: MemorySourceOptions,
    private readonly descriptor?: number,
  ) {
    const { name = UNNAMED, uri = defaultUri(options.name), authority = defaultAuthority(options.name) } = options;
    super(uri, name, authority);
  }

  append(piece: Uint8Array): void {
    if (this.canFile && this.recent.length > MOST_IN_MEMORY) this.moveToFile();
    this.recent.append(piece);
  }

  end(): void {
    this.ended = true;
  }

  /** Gives up the temporary file, if there is one. What was in it cannot be read again. */
  close(): void {
    this.ended = true;
    if (this.file === undefined) return;
    spoolFiles.unregister(this);
    closeSync(this.file);
    this.file = undefined;
  }

  override open(): ByteReader {
    let position = 0;
    return {
      read: (into, at, length) => {
        const count = this.readAt(position, into.subarray(at, at + length));
        position += Math.max(count, 0);
        return count;
      },
      close: () => {},
    };
  }

  private readAt(position: number, into: Buffer): number {
    if (position < this.filed) {
      if (this.file === undefined) throw fileFault("read", this.name, new Error("the stream has been closed"));
      return readSync(this.file, into, 0, Math.min(into.length, this.filed - position), position);
    }
    const start = position - this.filed;
    if (start < this.recent.length) return this.recent.bytes.copy(into, 0, start, this.recent.length);
    if (this.ended) return 0;
    if (this.descriptor === undefined) return STARVED;
    try {
      const count = readBlocking(this.descriptor, into);
      this.append(into.subarray(0, count));
      this.ended = count === 0;
      return count;
    } catch (error) {
      throw fileFault("read", this.name, error);
    }
  }

  private moveToFile(): void {
    try {
      if (this.file === undefined) {
        this.file = openAnonymousFile();
        spoolFiles.register(this, this.file, this);
      }
      writeFileSync(this.file, this.recent.view());
      this.filed += this.recent.length;
      this.recent.length = 0;
    } catch {
      // With no room for a temporary file, the rest stays in memory.
      this.canFile = false;
    }
  }
}
