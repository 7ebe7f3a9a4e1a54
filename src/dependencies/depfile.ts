/** Writes what a run read as a rule that make and ninja understand. */
import { utimesSync } from "node:fs";
import { statOf } from "../resources/disk.ts";
import { fileFault } from "../resources/file-errors.ts";
import { encodeName, systemPath } from "../resources/file-names.ts";
import { isReplaceable, writeFileWhole } from "../resources/output-file.ts";
import { displayPath, toSlashes } from "../resources/uri.ts";
import type { AccessedFiles } from "./accessed-files.ts";

/** Make has no escape that always works for a tab, a line break or a semicolon, so a wildcard stands for each. */
function escaped(path: string): string {
  return (
    toSlashes(displayPath(path))
      .replace(/(\\*)([ #:|*?[])/g, "$1$1\\$2")
      .replace(/[\t\n\r;]|\\$/g, "?")
      .replaceAll("$", "$$$$")
      // These would be a home folder, a directive or a special target.
      .replace(/^(~|(include|define|export|override|private|undefine|unexport|vpath)$)/, "./$1")
  );
}

/** Make takes a line with an early equals sign for an assignment. It looks for one before it calls functions. */
function withoutEquals(name: string): string {
  return name.replaceAll("=", "$(strip =)");
}

function asTarget(path: string): string {
  return withoutEquals(escaped(path)).replaceAll("%", "\\%").replaceAll("\\|", "|");
}

/** Lets a source be deleted. With a percent sign it is a pattern, which needs a recipe, but which ninja reads too. */
function emptyRule(path: string): string {
  const name = withoutEquals(escaped(path)).replaceAll("\\|", "|");
  return name.includes("%") ? `\n${name}: ;\n` : `\n${name}:\n`;
}

export function makeRule(targets: readonly string[], sources: readonly string[]): string {
  const names = sources.map(escaped).map((name, i) => (i === 0 ? withoutEquals(name) : name));
  const list = names.map((name) => ` \\\n  ${name}`).join("");
  return `${targets.map(asTarget).join(" ")}:${list}\n${sources.map(emptyRule).join("")}`;
}

/**
 * Writes the rule for the run's results, or with none for the report and the depfile itself. Then it makes those
 * targets newer than their sources, though they may be unchanged, or the build would never come to rest.
 */
export function writeDepfile(path: string, accessed: AccessedFiles, report: string | undefined, started: Date): void {
  const own = report !== undefined && report !== "-" && isReplaceable(report) ? [report, path] : [path];
  const targets = accessed.outputs.size > 0 ? [...accessed.outputs] : own;
  const sources = accessed.sources();
  writeFileWhole(path, (write) => write(encodeName(makeRule(targets, sources))));
  // A source that changed meanwhile must look newer. A folder is newer for the files that were just written in it.
  const time = accessed.hasChanged() ? started : new Date(Date.now() + 1);
  for (const target of targets) {
    try {
      if (isReplaceable(target) && statOf(target) !== undefined) utimesSync(systemPath(target), time, time);
    } catch (error) {
      throw fileFault("write", displayPath(target), error);
    }
  }
}
