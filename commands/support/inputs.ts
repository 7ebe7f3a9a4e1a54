/** Which files a run works on. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Config } from "../../src/batch/config/config.ts";
import { type Found, findFiles, hasExtension } from "../../src/batch/find-files.ts";
import type { GitIndex } from "../../src/batch/git-index.ts";
import { Fault } from "../../src/diagnostics/finding.ts";
import { realPathOf } from "../../src/resources/access-rules.ts";
import { isInside } from "../../src/resources/uri.ts";

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export interface Selection {
  readonly paths: readonly string[];
  /** What a folder walk takes, in place of the XML extensions. */
  readonly extensions: readonly string[] | undefined;
  /** Whether the configuration's `ignore` holds even for a file that is named outright, as a hook names them. */
  readonly ignoresNamed: boolean;
  readonly hasInput: () => boolean;
  readonly config: Config | undefined;
  readonly index: GitIndex | undefined;
  readonly shard: Shard | undefined;
  readonly onFolder: ((folder: string) => void) | undefined;
}

export function usageFault(message: string, help?: string): Fault {
  return new Fault({ code: "usage/invalid", message, help });
}

function candidates({ paths, extensions, hasInput, config, index, onFolder }: Selection): Found[] {
  const takes = (path: string): boolean =>
    extensions === undefined && config ? config.takes(path, paths.length === 0) : hasExtension(path, extensions);
  const options = { takes, isIgnored: config?.isIgnored.bind(config), onFolder };
  if (index !== undefined) return staged(paths, index, takes);
  if (paths.length > 0) return findFiles(paths, options);
  if (config !== undefined) return findFiles([config.folder], options);
  if (hasInput()) return [{ path: "-", isRegularFile: false }];
  throw usageFault("no input was given", "name a file, a folder or a glob, or pipe a document in");
}

/** The staged changes, within the paths if there are any. A file that is named outright is taken even if unchanged. */
function staged(paths: readonly string[], index: GitIndex, takes: (path: string) => boolean): Found[] {
  const changed = index.changedFiles().filter((path) => !/[\\/]\.xmlsmith[\\/]/.test(path));
  const within = (path: string): Found[] => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory())
      return changed
        .filter((file) => takes(file) && isInside(file, realPathOf(path)))
        .map((file) => ({ path: file, isRegularFile: true }));
    if (stats !== undefined || changed.includes(realPathOf(path))) return [{ path, isRegularFile: true }];
    return findFiles([path], { takes }).filter((found) => "fault" in found || changed.includes(realPathOf(found.path)));
  };
  const found =
    paths.length > 0 ? paths.flatMap(within) : changed.filter(takes).map((path) => ({ path, isRegularFile: true }));
  return [...new Map(found.map((file) => [resolve(file.path), file])).values()];
}

export function selectInputs(selection: Selection): Found[] {
  const { config, ignoresNamed, shard } = selection;
  const kept = candidates(selection).filter(({ path }) => !(ignoresNamed && path !== "-" && config?.isIgnored(path)));
  return shard === undefined ? kept : kept.filter((_, i) => i % shard.count === shard.index - 1);
}
