/** What a search for files is given, and what it gives. */
import type { Finding } from "../diagnostics/finding.ts";

/** A file to work on, or the reason why a path gave none. */
export type Found =
  { readonly path: string; readonly isRegularFile: boolean } | { readonly path: string; readonly fault: Finding };

/** Which of its files a folder gives. */
export interface FileFilter {
  /** False if the name rules the file out. */
  mayMatch(path: string): boolean;
  /** Asked of a regular file that may match. It may read the file. */
  matches(path: string): boolean;
}

export interface FindOptions {
  readonly filter: FileFilter;
  /** Paths that folders and globs leave out. */
  readonly isIgnored?: ((path: string, isFolder: boolean) => boolean) | undefined;
  /** Told of each folder that is searched, and of each file that decides what a folder gives. */
  readonly observer?: { addFolder(path: string): void; addFile(path: string): void } | undefined;
}
