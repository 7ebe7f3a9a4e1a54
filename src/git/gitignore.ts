/** `.gitignore` files, for folders that git itself cannot be asked about. */
import { readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import * as ignore from "ignore"; // deferred
import { exists, statOf } from "../resources/disk.ts";
import { systemPath } from "../resources/file-names.ts";
import { toSlashes } from "../resources/uri.ts";

/** The rules in force in a folder, innermost first. Paths are absolute. */
export type IgnoreRules = readonly { readonly folder: string; readonly patterns: ignore.Ignore }[];

/** `outer` with the rules of the folder's own `.gitignore`. */
export function withGitignore(folder: string, outer: IgnoreRules): IgnoreRules {
  const file = join(folder, ".gitignore");
  if (!statOf(file)?.isFile()) return outer;
  const patterns = ignore.default({ ignorecase: false, allowRelativePaths: true });
  return [{ folder, patterns: patterns.add(readFileSync(systemPath(file), "utf8")) }, ...outer];
}

export function isGitignored(rules: IgnoreRules, path: string, isFolder: boolean): boolean {
  const nameIn = (folder: string): string => toSlashes(relative(folder, path)) + (isFolder ? "/" : "");
  for (const [i, { folder, patterns }] of rules.entries()) {
    const { ignored, unignored } = patterns.test(nameIn(folder));
    // The outer rules would go on ignoring all that is in a folder which an inner rule brings back.
    if (unignored && isFolder) {
      for (const outer of rules.slice(i + 1))
        outer.patterns.add(`!/${nameIn(outer.folder).replace(/[\\*?[]/g, "\\$&")}`);
    }
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** The folders above `folder` up to its git root, outermost first. Undefined outside a repository. */
export function foldersFromGitRoot(folder: string): string[] | undefined {
  const above: string[] = [];
  for (let current = folder; !exists(join(current, ".git")); current = dirname(current)) {
    if (current === dirname(current)) return undefined;
    above.unshift(dirname(current));
  }
  return above;
}

/** The rules that the folders `above` give. Undefined if they ignore `folder` itself. */
export function inheritedRules(folder: string, above: readonly string[]): IgnoreRules | undefined {
  let rules: IgnoreRules = [];
  for (const [i, parent] of above.entries()) {
    rules = withGitignore(parent, rules);
    if (isGitignored(rules, above[i + 1] ?? folder, true)) return undefined;
  }
  return rules;
}
