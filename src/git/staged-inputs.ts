/** Turns the paths that a user gives into files of git's index. */
import { resolve, sep } from "node:path";
import { FETCHED_FOLDER } from "../config/project.ts";
import { distinct, type FindOptions, type Found, findFiles, noFiles, parseGlob } from "../file-search/find-files.ts";
import { exists, statOf } from "../resources/disk.ts";
import { displayPath, isInside } from "../resources/uri.ts";
import type { StagedFiles } from "./staged-files.ts";

/** The staged changes, within the paths if there are any. A file that is named outright is taken even if unchanged. */
export function findStaged(paths: readonly string[], staged: StagedFiles, options: FindOptions): Found[] {
  const { filter, isIgnored } = options;
  const isLeftOut = (path: string): boolean =>
    path.includes(sep + FETCHED_FOLDER + sep, staged.root.length) || isIgnored?.(path, false) === true;
  const changed = (matches: (path: string) => boolean): string[] =>
    staged.changedPaths().filter((path) => matches(path) && !isLeftOut(path) && staged.kindOf(path) === "file");
  const asFound = (path: string): Found => ({ path, isRegularFile: true });

  const inFolder = (folder: string): Found[] => {
    const possible = changed((path) => isInside(path, folder) && filter.mayMatch(path));
    staged.expect(possible);
    return possible.filter(filter.matches).map(asFound);
  };
  const expand = (path: string): Found[] => {
    const kind = staged.kindOf(path);
    if (kind === "folder") return inFolder(staged.realPathOf(path));
    const isOutside = !isInside(staged.realPathOf(path), staged.root);
    if (path === "-" || (isOutside && kind === "file")) return findFiles([path], options);
    if (kind === undefined && statOf(path)?.isDirectory()) {
      const message = `nothing in ${displayPath(path)} is in git's index`;
      return [{ path, fault: { code: "usage/no-files", message, help: "add its files with `git add`" } }];
    }
    const glob = kind === "file" || exists(path) ? undefined : parseGlob(path);
    if (glob === undefined) return [asFound(path)];
    const folder = staged.realPathOf(glob.folder);
    const matches = (file: string): boolean =>
      isInside(file, folder) && glob.matches(resolve(glob.folder, displayPath(file, folder)));
    return staged.allPaths().some(matches) ? changed(matches).map(asFound) : [noFiles(path)];
  };
  return paths.length === 0 ? inFolder(staged.root) : distinct(paths.flatMap(expand));
}
