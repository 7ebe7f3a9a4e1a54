/** Questions about the disk, for paths whose names need not be UTF-8. */
import {
  type Dirent,
  existsSync,
  lstatSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  type Stats,
  statSync,
} from "../platform/node.ts";
import { decodeName, systemPath } from "./file-names.ts";

export function exists(path: string): boolean {
  return existsSync(systemPath(path));
}

/** Undefined if the path leads nowhere, for whatever reason. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(systemPath(path), { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Throws unless the path exists. */
export function existingRealPath(path: string): string {
  return decodeName(realpathSync.native(systemPath(path), "buffer"));
}

/** Undefined if the path is not a symbolic link. */
export function linkTarget(path: string): string | undefined {
  try {
    // Most paths are not, and the error that `readlinkSync` would throw costs more than asking first.
    if (!lstatSync(systemPath(path), { throwIfNoEntry: false })?.isSymbolicLink()) return undefined;
    return decodeName(readlinkSync(systemPath(path), "buffer"));
  } catch {
    return undefined;
  }
}

/** A folder's entries, in no fixed order. */
export function listFolder(folder: string): Dirent[] {
  const entries = readdirSync(systemPath(folder), { withFileTypes: true });
  if (!entries.some(({ name }) => name.includes("\ufffd"))) return entries;
  const undecoded = readdirSync(systemPath(folder), { withFileTypes: true, encoding: "buffer" });
  return undecoded.map((entry) => Object.assign(entry, { name: decodeName(entry.name as unknown as Buffer) }));
}

/** A text that changes whenever the file does. Undefined if there is no such file. */
export function fileVersion(path: string, stats = statOf(path)): string | undefined {
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}
