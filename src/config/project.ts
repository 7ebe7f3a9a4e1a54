/** Finds what a project keeps for xmlsmith, upward from the working folder. */
import { dirname, existsSync, join, workingFolder } from "../platform/node.ts";
import { DISK } from "../resources/files.ts";

export const CONFIG_FILE = "xmlsmith.config.json";
/** Where `fetch` keeps what it downloads. */
export const FETCHED_FOLDER = ".xmlsmith";
export const LOCK_FILE = "lock.json";

/** The path of the nearest `name` in or above the working folder. The search ends at a git root. */
export function findUpward(name: string, files = DISK): string | undefined {
  for (let folder = workingFolder(); ; folder = dirname(folder)) {
    if (files.exists(join(folder, name))) return join(folder, name);
    if (folder === dirname(folder) || existsSync(join(folder, ".git"))) return undefined;
  }
}
