import { readdirSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { displayPath } from "../resources/uri.ts";

/** What editors and this program leave in a folder for a moment. */
const TRANSIENT = /^[.#]|~$|\.(tmp|sw[op])$|^\d+$/;

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function stampOf(path: string): string | undefined {
  return attempt(() => {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  });
}

function listingOf(folder: string): string | undefined {
  return attempt(() =>
    readdirSync(folder)
      .filter((name) => !TRANSIENT.test(name))
      .join("/"),
  );
}

/** GNU make's escapes. */
function forMake(path: string): string {
  return displayPath(path)
    .replace(/[ #:%*?[\]]/g, "\\$&")
    .replaceAll("$", "$$$$");
}

/** What a run read, looked for and wrote: for `--watch` and `--depfile`. */
export class Footprint {
  /** Each with its stamp from just before it was read, so that a change during the run is not missed. */
  private readonly files = new Map<string, string | undefined>();
  private readonly folders = new Map<string, string | undefined>();
  private readonly outputs = new Set<string>();

  readonly addFile = (path: string): void => {
    if (!this.files.has(resolve(path))) this.files.set(resolve(path), stampOf(path));
  };

  /** A folder that was searched for inputs. */
  readonly addFolder = (path: string): void => {
    if (!this.folders.has(resolve(path))) this.folders.set(resolve(path), listingOf(path));
  };

  addOutput(path: string): void {
    this.outputs.add(resolve(path));
  }

  hasChanged(): boolean {
    return (
      [...this.files].some(([path, stamp]) => stampOf(path) !== stamp) ||
      [...this.folders].some(([path, listing]) => listingOf(path) !== listing)
    );
  }

  /** A make rule for the outputs, or for `fallback` if there are none. Empty rules let a dependency be deleted. */
  toDepfile(fallback: string): string {
    const targets = this.outputs.size > 0 ? [...this.outputs] : [fallback];
    const sources = [...this.files].flatMap(([path, stamp]) =>
      stamp === undefined || this.outputs.has(path) ? [] : forMake(path),
    );
    return `${targets.map(forMake).join(" ")}:${sources.map((source) => ` \\\n  ${source}`).join("")}\n${sources.map((source) => `\n${source}:\n`).join("")}`;
  }
}
