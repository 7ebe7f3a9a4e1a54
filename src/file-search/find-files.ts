/** Turns the paths that a user gives into files. */
import { relative } from "node:path";
import * as picomatch from "picomatch"; // deferred
import { statOf } from "../resources/disk.ts";
import { displayPath, isAbsoluteUri, toSlashes, withoutCredentials } from "../resources/uri.ts";
import type { FileFilter, FindOptions, Found } from "./found.ts";
import * as folders from "./search-folder.ts"; // deferred

export type { FileFilter, FindOptions, Found };

export interface Glob {
  /** Where its fixed part leads. */
  readonly folder: string;
  readonly depth: number;
  matches(path: string): boolean;
}

/** Undefined if the path has no wildcard. */
export function parseGlob(path: string): Glob | undefined {
  const { base, glob, isGlob } = picomatch.default.scan(toSlashes(path));
  if (!isGlob || isAbsoluteUri(path)) return undefined;
  const folder = base || ".";
  const matches = picomatch.default(glob, { dot: true });
  return {
    folder,
    depth: glob.includes("**") ? Number.POSITIVE_INFINITY : glob.split("/").length,
    matches: (file) => matches(toSlashes(relative(folder, file))),
  };
}

function expand(path: string, { filter, isIgnored, observer }: FindOptions): Found[] {
  const stats = path === "-" ? undefined : statOf(path);
  if (stats?.isDirectory())
    return folders.searchFolder(path, { ...filter, isIgnored, observer, depth: Number.POSITIVE_INFINITY });
  if (path === "-" || stats !== undefined) return [{ path, isRegularFile: stats?.isFile() === true }];
  if (/^(https?|ftp|file):\/\//i.test(path)) return [urlGiven(path)];
  const glob = parseGlob(path);
  // Opening a file that is not there says why.
  if (glob === undefined) return [{ path, isRegularFile: true }];
  const { folder, depth, matches } = glob;
  observer?.addFolder(folder);
  if (!statOf(folder)?.isDirectory()) return [];
  return folders.searchFolder(folder, { mayMatch: matches, matches: () => true, isIgnored, observer, depth });
}

function urlGiven(path: string): Found {
  const message = `${withoutCredentials(path)} is a URL, and inputs are read only from files and standard input`;
  const help = /^file:/i.test(path)
    ? "give the file's path"
    : "download it first, or pipe it in, as in `curl -fsSL URL | xmlsmith validate -`";
  return { path, fault: { code: "resource/unreadable", message, help } };
}

export function noFiles(path: string): Found {
  const message = statOf(path) === undefined ? `no file matches ${path}` : `there is no file to work on in ${path}`;
  const help = "folders and globs leave out what git or the configuration ignores; a file can be named outright";
  return { path, fault: { code: "usage/no-files", message, help } };
}

/** Each file once, however many paths led to it. */
export function distinct(files: readonly Found[]): Found[] {
  return [...new Map(files.map((file) => [file.path === "-" ? "" : displayPath(file.path), file])).values()];
}

/** Each path is a file, a folder, a glob or `-`. A file that is named outright is taken whatever it is, and once. */
export function findFiles(paths: readonly string[], options: FindOptions): Found[] {
  const found = paths.map((path) => {
    const files = expand(path, options);
    return files.length === 0 ? [noFiles(path)] : files;
  });
  return found.length === 1 ? found[0] : distinct(found.flat());
}

const SAMPLE = 32;

/** About how much the files hold, from a sample, which spares a system call for each. */
export function estimateBytes(files: readonly Found[]): number {
  const step = Math.ceil(files.length / SAMPLE);
  let sampled = 0;
  for (let i = 0; i < files.length; i += step) sampled += statOf(files[i].path)?.size ?? 0;
  return step * sampled;
}
