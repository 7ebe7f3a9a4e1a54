import { spawnSync } from "node:child_process";
import { decodeName } from "../resources/file-names.ts";

export interface GitCall {
  readonly folder: string;
  readonly input?: Buffer;
  readonly env?: NodeJS.ProcessEnv;
}

export class GitError extends Error {
  constructor(
    message: string,
    readonly status: number | null,
  ) {
    super(message);
  }
}

/** What git prints. Throws a `GitError` if it fails or is not installed. */
export function runGit(args: readonly string[], { folder, input, env }: GitCall): Buffer {
  // A repository's own settings could name any program as its file monitor.
  const { status, stdout, stderr, error } = spawnSync("git", ["-C", folder, "-c", "core.fsmonitor=", ...args], {
    input,
    env,
    maxBuffer: 2 ** 31 - 1,
    stdio: [input === undefined ? "ignore" : "pipe", "pipe", "pipe"],
  });
  if (status === 0) return stdout;
  const message = stderr?.length > 0 ? stderr.toString().trim() : (error?.message ?? "git failed");
  throw new GitError(message.replace(/^fatal: /, ""), status);
}

/** The records that git prints under `-z`. */
export function gitRecords(args: readonly string[], call: GitCall): string[] {
  return decodeName(runGit(args, call)).split("\0").slice(0, -1);
}

/** A hook is told where its repository is, in terms that hold only in the folder where it was started. */
export function environmentOutsideHook(): NodeJS.ProcessEnv {
  return { ...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
}
