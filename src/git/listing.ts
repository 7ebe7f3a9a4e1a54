/** What git says of a folder in a working tree. Each answer is undefined where git has none to give. */
import { environmentOutsideHook, GitError, gitRecords, runGit } from "./run-git.ts";

function unlessGitFails<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof GitError) return undefined;
    throw error;
  }
}

/** The tracked files and the others that are not ignored, relative to the folder and with forward slashes. */
export function listedFiles(folder: string): string[] | undefined {
  // This pattern keeps git out of installed packages, and like all patterns does not apply to tracked files.
  const args = ["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--exclude=node_modules/"];
  return unlessGitFails(() => gitRecords(args, { folder, env: environmentOutsideHook() }));
}

export function isIgnoredFolder(folder: string): boolean {
  const call = { folder, env: environmentOutsideHook() };
  return unlessGitFails(() => runGit(["check-ignore", "--quiet", "--no-index", "."], call)) !== undefined;
}
