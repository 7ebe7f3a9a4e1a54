/** Lists the files below a folder: those that git lists in a repository, and elsewhere those that a walk finds. */
import type { Dirent } from "node:fs";
import { join, resolve, sep } from "node:path";
import { FETCHED_FOLDER } from "../config/project.ts";
import { foldersFromGitRoot, type IgnoreRules, inheritedRules, isGitignored, withGitignore } from "../git/gitignore.ts";
import * as git from "../git/listing.ts"; // deferred
import { realPathOf } from "../resources/access-rules.ts";
import { listFolder, statOf } from "../resources/disk.ts";
import { fileFault } from "../resources/file-errors.ts";
import { displayPath } from "../resources/uri.ts";
import type { FindOptions, Found } from "./found.ts";

const SKIPPED_FOLDERS = new Set([".git", ".hg", ".svn", "node_modules", FETCHED_FOLDER]);

export interface Search extends Pick<FindOptions, "isIgnored" | "observer"> {
  /** Asked of each name first, since that costs nothing. */
  mayMatch(path: string): boolean;
  /** Asked of each regular file that is left. */
  matches(path: string): boolean;
  /** How many levels of folders to look in. */
  readonly depth: number;
}

/** What goes before a name to make its path in `folder`. Joining each would normalize the folder again. */
function prefixOf(folder: string): string {
  return join(folder, "x").slice(0, -1);
}

/** Links to files count; links to folders are not followed. */
function isFile(entry: Dirent | undefined, path: string): boolean {
  return entry === undefined || entry.isSymbolicLink() ? statOf(path)?.isFile() === true : entry.isFile();
}

function walk(folder: string, outer: IgnoreRules, search: Search, depth: number, found: Found[]): Found[] {
  let entries: Dirent[];
  search.observer?.addFolder(folder);
  try {
    entries = listFolder(folder).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    found.push({ path: folder, fault: fileFault("read", displayPath(folder), error).findings[0] });
    return found;
  }
  const prefix = prefixOf(folder);
  const rules = withGitignore(resolve(folder), outer);
  if (rules !== outer) search.observer?.addFile(`${prefix}.gitignore`);
  const isLeftOut = (path: string, isFolder: boolean): boolean =>
    (rules.length > 0 && isGitignored(rules, resolve(path), isFolder)) || search.isIgnored?.(path, isFolder) === true;
  for (let i = 0; i < entries.length; i++) {
    const entry = entries[i];
    const path = prefix + entry.name;
    if (entry.isDirectory()) {
      if (depth > 1 && !SKIPPED_FOLDERS.has(entry.name) && !isLeftOut(path, true))
        walk(path, rules, search, depth - 1, found);
    } else if (search.mayMatch(path) && !isLeftOut(path, false) && isFile(entry, path) && search.matches(path)) {
      found.push({ path, isRegularFile: true });
    }
  }
  return found;
}

/** Git lists what was deleted, and submodules too. One listing for each folder tells those from files. */
function regularFileTest(): (path: string) => boolean {
  const folders = new Map<string, Map<string, Dirent>>();
  return (path) => {
    const nameStart = path.lastIndexOf(sep) + 1;
    const folder = path.slice(0, nameStart) || ".";
    let entries = folders.get(folder);
    if (entries === undefined) {
      entries = new Map();
      folders.set(folder, entries);
      try {
        for (const entry of listFolder(folder)) entries.set(entry.name, entry);
      } catch (error) {
        // Opening a file in a folder that cannot be read says why.
        if ((error as NodeJS.ErrnoException).code === "EACCES") return true;
      }
    }
    return isFile(entries.get(path.slice(nameStart)), path);
  };
}

/** The files among git's `names`, in the order that a walk would give. */
function amongListed(folder: string, names: readonly string[], search: Search): Found[] {
  const prefix = prefixOf(folder);
  const isRegularFile = regularFileTest();
  const isInReach = (name: string): boolean =>
    !`/${name}`.includes(`/${FETCHED_FOLDER}/`) &&
    (search.depth === Number.POSITIVE_INFINITY || name.split("/").length <= search.depth);
  // A separator must sort before every character of a name.
  const keys = names
    .filter((name) => search.mayMatch(prefix + name) && isInReach(name))
    .map((name) => name.replaceAll("/", "\0"))
    .sort();
  const found: Found[] = [];
  for (let i = 0; i < keys.length; i++) {
    // A file with a merge conflict is listed once for each side.
    if (keys[i] === keys[i - 1]) continue;
    const path = prefix + keys[i].replaceAll("\0", sep);
    if (!search.isIgnored?.(path, false) && isRegularFile(path) && search.matches(path))
      found.push({ path, isRegularFile: true });
  }
  return found;
}

/** The files in a fixed order. A folder that is itself ignored was asked for outright, and gives all that it holds. */
export function searchFolder(folder: string, search: Search): Found[] {
  const { depth, observer } = search;
  const above = foldersFromGitRoot(realPathOf(folder));
  if (above === undefined) return walk(folder, [], search, depth, []);
  const walkWithRules = (purpose: Search): Found[] =>
    walk(folder, inheritedRules(resolve(folder), foldersFromGitRoot(resolve(folder)) ?? []) ?? [], purpose, depth, []);
  // Git lists no folders, and a new file may appear in one that has none yet.
  if (observer !== undefined) walkWithRules({ ...search, mayMatch: () => false });
  const names = git.listedFiles(folder);
  if (names === undefined) return walkWithRules(search);
  const found = amongListed(folder, names, search);
  const isIgnoredItself = (): boolean => /(^|[\\/])node_modules([\\/]|$)/.test(folder) || git.isIgnoredFolder(folder);
  return found.length === 0 && above.length > 0 && isIgnoredItself() ? walk(folder, [], search, depth, []) : found;
}
