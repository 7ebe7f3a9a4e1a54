/** What takes the place of `node.ts` in the browser build, which fails if an export is missing here. */
import { Inflate } from "pako";
import { Buffer } from "./browser-buffer.ts";

export { Buffer, isAscii, isUtf8 } from "./browser-buffer.ts";
export { basename, dirname, isAbsolute, join, posix, relative, resolve, sep, win32 } from "./browser-paths.ts";

export const HAS_FILES = false;
export const IS_WINDOWS = false;
export const PROCESS_ID = 0;

function noFiles(): never {
  throw new Error("there are no files here; give its content, or a resolver that supplies it");
}

export {
  noFiles as closeSync,
  noFiles as fchmodSync,
  noFiles as fchownSync,
  noFiles as fstatSync,
  noFiles as fsyncSync,
  noFiles as globMatcher,
  noFiles as mkdirSync,
  noFiles as mkdtempSync,
  noFiles as openSync,
  noFiles as readdirSync,
  noFiles as readFileSync,
  noFiles as lstatSync,
  noFiles as readlinkSync,
  noFiles as readSync,
  noFiles as realpathSync,
  noFiles as renameSync,
  noFiles as rmSync,
  noFiles as temporaryFolder,
  noFiles as writeFileSync,
  noFiles as writeSync,
};

export function existsSync(): boolean {
  return false;
}

export function statSync(_path: string, options?: { readonly throwIfNoEntry: false }): undefined {
  return options === undefined ? noFiles() : undefined;
}

export function workingFolder(): string {
  return "/";
}

export function environmentVariable(): undefined {
  return undefined;
}

/** A browser's own hashes are async. This one only has to tell apart the schemas of one call, and is 64 bits long. */
export function contentHash(content: string | Uint8Array): string {
  let first = 1;
  let second = 2;
  for (const byte of typeof content === "string" ? Buffer.from(content) : content) {
    first = Math.imul(first ^ byte, 0x01000193);
    second = Math.imul(second + byte, 0x9e3779b1) ^ (second >>> 15);
  }
  return [first, second].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

export function inflate(bytes: Uint8Array, format: "gzip" | "deflate", mostBytes: number): Buffer | undefined {
  const stream = new Inflate({ raw: format === "deflate" });
  const pieces: Uint8Array[] = [];
  let length = 0;
  stream.onData = (data) => {
    length += (data as Uint8Array).length;
    // Only an exception stops the stream.
    if (length > mostBytes) throw new RangeError();
    pieces.push(data as Uint8Array);
  };
  try {
    stream.push(bytes, true);
  } catch (error) {
    if (length > mostBytes) return undefined;
    throw error;
  }
  if (stream.err || !(stream as { ended?: boolean }).ended) throw new Error(stream.msg || "unexpected end of file");
  return Buffer.concat(pieces);
}

/** A page cannot interrupt its own code. */
export function runWithin<T>(_milliseconds: number, action: () => T): { readonly value: T } {
  return { value: action() };
}

/** A browser decodes many encodings and encodes none, so this decodes every sequence of one or two bytes. */
function bytesByCharacter(name: string): Map<string, readonly number[]> {
  const decoder = new TextDecoder(name);
  const table = new Map<string, readonly number[]>();
  const add = (...bytes: number[]): boolean => {
    const character = decoder.decode(Uint8Array.from(bytes));
    if (character.includes("\ufffd")) return false;
    if (!table.has(character)) table.set(character, bytes);
    return true;
  };
  const leadBytes = Array.from({ length: 0x100 }, (_, byte) => byte).filter((byte) => !add(byte));
  for (const lead of leadBytes) for (let trail = 0x40; trail < 0x100; trail++) add(lead, trail);
  return table;
}

interface Codec {
  createDecoder(): (bytes?: Uint8Array) => string;
  encode(text: string): Buffer;
}

const QUESTION_MARK = [0x3f];

export function findCodec(name: string): Codec | undefined {
  try {
    if (new TextDecoder(name).encoding.startsWith("utf-")) return undefined;
  } catch {
    return undefined;
  }
  let table: Map<string, readonly number[]> | undefined;
  return {
    createDecoder() {
      const decoder = new TextDecoder(name);
      return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
    },
    encode(text) {
      table ??= bytesByCharacter(name);
      return Buffer.from([...text].flatMap((character) => table?.get(character) ?? QUESTION_MARK));
    },
  };
}

/** What a page has, and a worker in part. The project's types are Node's. */
interface PageGlobals {
  readonly origin?: string;
  readonly XMLHttpRequest?: new () => {
    readonly status: number;
    readonly responseText: string;
    readonly responseURL: string;
    open(method: string, url: string, isAsync: boolean): void;
    overrideMimeType(type: string): void;
    send(): void;
  };
}

export function readFromOwnOrigin(url: string): Uint8Array | undefined {
  const { origin, XMLHttpRequest } = globalThis as PageGlobals;
  const isOwn = (other: string): boolean => other.startsWith(`${origin}/`);
  if (XMLHttpRequest === undefined || !isOwn(url)) return undefined;
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  // A synchronous request gives only text. In this encoding, the low byte of each character is the byte that was sent.
  request.overrideMimeType("text/plain; charset=x-user-defined");
  request.send();
  if (request.status !== 200) throw new Error(`the server answered ${request.status}`);
  if (!isOwn(request.responseURL)) throw new Error("it redirects to another origin");
  return Buffer.from(request.responseText, "latin1");
}
