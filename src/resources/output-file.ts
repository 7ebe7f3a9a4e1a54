import { Fault } from "../diagnostics/finding.ts";
import {
  Buffer,
  basename,
  closeSync,
  dirname,
  fchmodSync,
  fchownSync,
  fsyncSync,
  join,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  resolve,
  rmSync,
  type Stats,
  statSync,
} from "../platform/node.ts";
import { realPathOf } from "./access-rules.ts";
import { descriptorNamed, MOST_LINKS, pause, writeBlocking } from "./descriptors.ts";
import { linkTarget, statOf } from "./disk.ts";
import { errorCode, fileFault } from "./file-errors.ts";
import { systemPath } from "./file-names.ts";
import { displayPath, HOST, type Platform } from "./uri.ts";

/** Takes the next piece of some output. The bytes are only lent for the call. */
export type Write = (bytes: Uint8Array) => void;

const COPY_PIECE = 64 * 1024;
/** Windows will not replace a file while another program, such as a virus scanner or an editor, has it open. */
const HELD_CODES = ["EPERM", "EACCES", "EBUSY"];
const RENAME_PAUSES_MS = [10, 20, 40, 80, 160, 320, 640, 1280];

/** The file that writing to `path` changes, through any symbolic links, even one whose target is yet to be made. */
export function writeTarget(path: string): string {
  let target = realPathOf(path);
  for (let links = 0; links < MOST_LINKS; links++) {
    const next = linkTarget(target);
    if (next === undefined) break;
    target = realPathOf(resolve(dirname(target), next));
  }
  return target;
}

/** Whether a path is an ordinary file, and not a descriptor, a device or a pipe. */
export function isReplaceable(path: string): boolean {
  return descriptorNamed(path) === undefined && statOf(path)?.isFile() !== false;
}

/** Does `action`, and on Windows tries it again for a few seconds while another program holds the file. */
export function whenReleased<T>(action: () => T, platform: Platform = HOST, wait = pause): T {
  for (const milliseconds of platform === "win32" ? RENAME_PAUSES_MS : []) {
    try {
      return action();
    } catch (error) {
      if (!HELD_CODES.includes(errorCode(error) ?? "")) throw error;
      wait(milliseconds);
    }
  }
  return action();
}

/**
 * A file that is replaced whole or not at all. New content is compared with the old as it comes, and a temporary file
 * is begun only at the first difference, so an unchanged file costs no write.
 */
class OutputFile {
  private readonly target: string;
  private readonly existing: Stats | undefined;
  private old: number | undefined = undefined;
  /** How many bytes have been found equal to the old content. */
  private matched = 0;
  private descriptor: number | undefined = undefined;
  private temporary: string | undefined = undefined;

  constructor(private readonly path: string) {
    this.target = writeTarget(path);
    this.existing = this.guarded(() => statSync(systemPath(path), { throwIfNoEntry: false }));
    if (this.existing === undefined) return;
    // A device or a pipe cannot be replaced, and has no old content to lose.
    if (this.existing.isFile()) this.old = this.guarded(() => openSync(systemPath(path), "r"));
    else this.descriptor = this.guarded(() => openSync(systemPath(path), "w"));
  }

  readonly write: Write = (bytes) =>
    this.guarded(() => {
      if (this.descriptor === undefined && this.readOld(this.matched, bytes.length).equals(bytes))
        this.matched += bytes.length;
      else writeBlocking(this.descriptor ?? this.begin(), bytes);
    });

  /** Puts the new content in place, and returns whether it differs from the old. */
  commit(): boolean {
    return this.guarded(() => {
      const isChanged = this.descriptor !== undefined || this.matched !== this.existing?.size;
      if (isChanged && this.descriptor === undefined) this.begin();
      if (this.temporary !== undefined) {
        // New files have nothing to lose in a crash, and a transform may write thousands.
        if (this.existing !== undefined) fsyncSync(this.descriptor as number);
        this.closeDescriptors();
        const [from, to] = [this.temporary, this.target].map(systemPath);
        whenReleased(() => renameSync(from, to));
        this.temporary = undefined;
      }
      this.discard();
      return isChanged;
    });
  }

  /** Leaves the old file as it was. Does nothing after `commit`. */
  discard(): void {
    this.closeDescriptors();
    if (this.temporary !== undefined) rmSync(systemPath(this.temporary), { force: true });
    this.temporary = undefined;
  }

  private closeDescriptors(): void {
    const open = [this.old, this.descriptor].filter((descriptor) => descriptor !== undefined);
    this.old = this.descriptor = undefined;
    for (const descriptor of open) closeSync(descriptor);
  }

  private readOld(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, this.old === undefined ? 0 : readSync(this.old, bytes, 0, length, position));
  }

  /** Starts the temporary file with the part that was equal. */
  private begin(): number {
    const { target, existing } = this;
    if (existing === undefined) mkdirSync(systemPath(dirname(target)), { recursive: true });
    // A rename would replace even a read-only file.
    else closeSync(whenReleased(() => openSync(systemPath(target), "r+")));
    const temporary = join(
      dirname(target),
      `.${basename(target).slice(0, 48).toWellFormed()}.${Math.random().toString(36).slice(2)}.tmp`,
    );
    const descriptor = openSync(systemPath(temporary), "wx", existing === undefined ? 0o666 : 0o600);
    this.temporary = temporary;
    this.descriptor = descriptor;
    if (existing !== undefined) keepOwnership(descriptor, existing);
    for (let at = 0; at < this.matched; at += COPY_PIECE) {
      writeBlocking(descriptor, this.readOld(at, Math.min(COPY_PIECE, this.matched - at)));
    }
    return descriptor;
  }

  private guarded<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      this.discard();
      throw error instanceof Fault ? error : fileFault("write", displayPath(this.path), error);
    }
  }
}

function keepOwnership(descriptor: number, { uid, gid, mode }: Stats): void {
  try {
    fchownSync(descriptor, uid, gid);
  } catch {
    // Only root may give a file away; anyone else's new file stays their own.
  }
  fchmodSync(descriptor, mode & 0o7777);
}

/** A descriptor may be a file that the shell has opened, and replacing that would lose what others write to it. */
function writeThrough(descriptor: number, path: string, bytes: Uint8Array): void {
  try {
    writeBlocking(descriptor, bytes);
  } catch (error) {
    throw fileFault("write", path, error);
  }
}

/** Replaces a file with what `produce` writes, unless it throws or `isSound` then says no. Returns whether the content changed. */
export function writeFileWhole(path: string, produce: (write: Write) => void, isSound = (): boolean => true): boolean {
  const descriptor = descriptorNamed(path);
  if (descriptor !== undefined) {
    produce((bytes) => writeThrough(descriptor, path, bytes));
    return isSound();
  }
  const file = new OutputFile(path);
  try {
    produce(file.write);
    return isSound() && file.commit();
  } finally {
    file.discard();
  }
}
