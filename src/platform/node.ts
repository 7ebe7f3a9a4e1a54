/** All that the library needs of Node. The browser build has `browser.ts` in its place. */
import * as crypto from "node:crypto"; // deferred
import * as os from "node:os"; // deferred
import * as vm from "node:vm"; // deferred
import * as zlib from "node:zlib"; // deferred
import * as iconv from "iconv-lite"; // deferred
import * as picomatch from "picomatch"; // deferred

export { Buffer, isAscii, isUtf8 } from "node:buffer";
export {
  closeSync,
  type Dirent,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
export { basename, dirname, isAbsolute, join, posix, relative, resolve, sep, win32 } from "node:path";

export const HAS_FILES: boolean = true;
export const IS_WINDOWS = process.platform === "win32";
export const PROCESS_ID = process.pid;

export function workingFolder(): string {
  return process.cwd();
}

export function temporaryFolder(): string {
  return os.tmpdir();
}

export function environmentVariable(name: string): string | undefined {
  return process.env[name];
}

/** SHA-256, in hexadecimal. */
export function contentHash(content: string | Uint8Array): string {
  return crypto.createHash("sha256").update(content).digest("hex");
}

/** Unpacks data whole. Undefined if that gives more than `mostBytes`; throws if the data is damaged. */
export function inflate(bytes: Uint8Array, format: "gzip" | "deflate", mostBytes: number): Buffer | undefined {
  const options = { maxOutputLength: Math.min(Math.max(1, mostBytes), 2 ** 31 - 1) };
  try {
    return format === "gzip" ? zlib.gunzipSync(bytes, options) : zlib.inflateRawSync(bytes, options);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") return undefined;
    throw error;
  }
}

let timed: { readonly script: vm.Script; readonly context: vm.Context } | undefined;

/** Runs `action`, and stops it if it takes too long. Undefined if it was stopped. */
export function runWithin<T>(milliseconds: number, action: () => T): { readonly value: T } | undefined {
  timed ??= { script: new vm.Script("action()"), context: vm.createContext() };
  const { script, context } = timed;
  context.action = action;
  try {
    const timeout = Math.min(Math.max(milliseconds, 1), 2 ** 31);
    return { value: script.runInContext(context, { timeout, displayErrors: false }) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  } finally {
    context.action = undefined;
  }
}

/** Tests paths with slashes against a glob. */
export function globMatcher(glob: string): (path: string) => boolean {
  return picomatch.default(glob);
}

/** An encoding that is not one of Unicode's own. Bad bytes decode to U+FFFD. */
export interface Codec {
  /** The decoder takes the next piece of a stream, or with no argument gives what is left at its end. */
  createDecoder(): (bytes?: Buffer) => string;
  encode(text: string): Buffer;
}

/** Undefined if the name is not known. */
export function findCodec(name: string): Codec | undefined {
  if (!iconv.encodingExists(name)) return undefined;
  return {
    createDecoder() {
      const decoder = iconv.getDecoder(name, { stripBOM: false });
      return (bytes) => (bytes === undefined ? decoder.end() : decoder.write(bytes)) ?? "";
    },
    encode: (text) => iconv.encode(text, name),
  };
}

/** In a page, reads a resource of its own origin, or throws why not. Undefined for any other, and so always here. */
export function readFromOwnOrigin(_url: string): Uint8Array | undefined {
  return undefined;
}
