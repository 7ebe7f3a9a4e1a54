/** The entries of git's index, or of a submodule's commit, and their content as a checkout would write it. */
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { encodeName } from "../resources/file-names.ts";
import { environmentOutsideHook, type GitCall, GitError, gitRecords, runGit } from "./run-git.ts";

export interface TreeEntry {
  /** From the root, with forward slashes. */
  readonly name: string;
  readonly kind: "file" | "link" | "submodule" | "conflict";
  /** The hash of its content. */
  readonly id: string;
}

const KINDS: Readonly<Record<string, TreeEntry["kind"]>> = { 120000: "link", 160000: "submodule" };
/** In SHA-1 and in SHA-256. */
const EMPTY_BLOB =
  /^(e69de29bb2d1d6434b8b29ae775ad8c2e48c5391|473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813)$/;
const USAGE_ERROR = 129;

function inTemporaryFolder<T>(action: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "xmlsmith-"));
  try {
    return action(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export class StagedTree {
  readonly root: string;
  readonly entries: TreeEntry[];
  private readonly call: GitCall;
  private readonly gitFolder: string;
  private readonly indexFile: string;
  private changed: string[] | undefined = undefined;

  /** With a `commit`, it is that commit's tree and not the index. */
  constructor(
    folder: string,
    private readonly commit?: string,
  ) {
    const env = commit === undefined ? process.env : environmentOutsideHook();
    const places = runGit(["rev-parse", "--show-toplevel", "--absolute-git-dir", "--git-path", "index"], {
      folder,
      env,
    });
    [this.root, this.gitFolder, this.indexFile] = places
      .toString()
      .split("\n")
      .map((place) => resolve(folder, place));
    this.call = { folder: this.root, env };
    this.entries = commit === undefined ? this.readIndex() : this.readCommit(commit);
  }

  /** The names that the next commit adds or changes. */
  changedNames(): string[] {
    this.changed ??= this.differences("--ita-invisible-in-index");
    return this.changed;
  }

  linkTarget({ id }: TreeEntry): Buffer {
    return runGit(["cat-file", "blob", id], this.call);
  }

  /**
   * The content of files, after the filters, encodings and line ends that attributes ask for. Git writes them into an
   * empty working tree, so that it takes those attributes from the index too.
   */
  checkOut(entries: readonly TreeEntry[]): Buffer[] {
    return inTemporaryFolder((temporary) => {
      const folder = join(temporary, "tree");
      const index = this.commit === undefined ? this.indexFile : join(temporary, "index");
      const env = { ...this.call.env, GIT_DIR: this.gitFolder, GIT_WORK_TREE: folder, GIT_INDEX_FILE: index };
      const input = encodeName(entries.map(({ name }) => `${name}\0`).join(""));
      const git = (...args: string[]): Buffer =>
        runGit(["-c", "core.sparseCheckout=false", "-c", "core.splitIndex=false", ...args], { folder, env, input });
      mkdirSync(folder);
      if (this.commit !== undefined) git("read-tree", this.commit);
      // Under --temp each file gets a plain name of its own, which no file system takes for another's.
      const checkOut = (...flags: string[]): Buffer => git("checkout-index", "--temp", "-z", "--stdin", ...flags);
      let listing: Buffer;
      try {
        listing = checkOut("--ignore-skip-worktree-bits");
      } catch (error) {
        // Before 2.36, git neither knows the flag nor needs it.
        if (!(error instanceof GitError) || error.status !== USAGE_ERROR) throw error;
        listing = checkOut();
      }
      const records = listing.toString("latin1").split("\0");
      return entries.map((_, i) => readFileSync(join(folder, records[i].split("\t")[0])));
    });
  }

  private differences(flag: string): string[] {
    const args = ["diff", "--cached", "--name-only", "-z", "--ignore-submodules", "--no-renames", "--diff-filter=AMTU"];
    return gitRecords([...args, flag], this.call);
  }

  /** Each record is "MODE ID STAGE", a tab and the name. */
  private readIndex(): TreeEntry[] {
    const entries = gitRecords(["ls-files", "--stage", "-z"], this.call).map((record): TreeEntry => {
      const tab = record.indexOf("\t");
      const kind = record[tab - 1] === "0" ? (KINDS[record.slice(0, 6)] ?? "file") : "conflict";
      return { name: record.slice(tab + 1), kind, id: record.slice(7, tab - 2) };
    });
    if (!entries.some(({ id }) => EMPTY_BLOB.test(id))) return entries;
    // `git add --intent-to-add` makes an empty entry, which no commit will hold.
    const intended = new Set(this.differences("--ita-visible-in-index"));
    for (const name of this.changedNames()) intended.delete(name);
    return entries.filter(({ name }) => !intended.has(name));
  }

  /** Each record is "MODE TYPE ID", a tab and the name. */
  private readCommit(commit: string): TreeEntry[] {
    return gitRecords(["ls-tree", "-r", "-z", commit], this.call).map((record) => {
      const tab = record.indexOf("\t");
      const [mode, , id] = record.slice(0, tab).split(" ");
      return { name: record.slice(tab + 1), kind: KINDS[mode] ?? "file", id };
    });
  }
}
