import { spawnSync } from "node:child_process";
import { join, relative } from "node:path";
import { Fault } from "../diagnostics/finding.ts";
import { realPathOf } from "../resources/access-rules.ts";
import { toSlashes } from "./find-files.ts";

function git(args: readonly string[], cwd?: string): Buffer {
  const { status, stdout, stderr, error } = spawnSync("git", args, {
    cwd,
    maxBuffer: 2 ** 31 - 1,
    stdio: ["ignore", "pipe", "pipe"],
  });
  if (status === 0) return stdout;
  const cause =
    error?.message ??
    stderr
      .toString()
      .trim()
      .replace(/^fatal: /, "");
  throw new Fault({ code: "resource/unreadable", message: `cannot read git's index, which --staged needs: ${cause}` });
}

/** What the next commit would hold. Paths are absolute. */
export class GitIndex {
  private readonly root = git(["rev-parse", "--show-toplevel"]).toString().replace(/\n$/, "");
  /** The files whose working copy is not what is staged. All others are read from the disk, which is much faster. */
  private readonly differing = new Set(
    this.list(["diff", "--name-only", "-z", "--ignore-submodules", "--diff-filter=MDT"]),
  );

  /** The files that the commit adds or changes. */
  changedFiles(): string[] {
    return this.list([
      "diff",
      "--cached",
      "--name-only",
      "-z",
      "--ignore-submodules",
      "--no-renames",
      "--diff-filter=AMT",
    ]);
  }

  /** The staged content of a file, if it differs from the working copy. */
  readonly content = (path: string): Buffer | undefined => {
    const real = realPathOf(path);
    return this.differing.has(real)
      ? git(["cat-file", "--filters", `:0:${toSlashes(relative(this.root, real))}`], this.root)
      : undefined;
  };

  private list(args: readonly string[]): string[] {
    return git(args, this.root)
      .toString()
      .split("\0")
      .filter(Boolean)
      .map((name) => join(this.root, name));
  }
}
