import { resolve } from "node:path";
import { listFolder, statOf } from "../resources/disk.ts";

/** What editors and this program leave in a folder for a moment. */
const TRANSIENT = /^\.?#|~$|\.(tmp|sw[op])$/;

function stampOf(path: string): string | undefined {
  const stats = statOf(path);
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

function namesIn(folder: string): string[] | undefined {
  try {
    const entries = listFolder(folder).filter((entry) => entry.isDirectory() || !TRANSIENT.test(entry.name));
    return entries.map(({ name }) => name);
  } catch {
    return undefined;
  }
}

/** What a run read, looked for and wrote: for `--watch` and `--depfile`. Paths are absolute. */
export class AccessedFiles {
  readonly outputs = new Set<string>();
  /** Each with its stamp from just before it was read, so that a change during the run is not missed. */
  private readonly files = new Map<string, string | undefined>();
  private readonly folders = new Map<string, readonly string[] | undefined>();
  private readonly passedOver = new Map<string, { readonly stamp: string | undefined; isXml(): boolean }>();

  /** `ownFiles` are written after the run, such as its report. Their coming and going is no change. */
  constructor(private readonly ownFiles: readonly string[] = []) {}

  readonly addFile = (path: string): void => {
    if (!this.files.has(resolve(path))) this.files.set(resolve(path), stampOf(path));
  };

  /** A folder that was searched for inputs. */
  addFolder(path: string): void {
    if (!this.folders.has(resolve(path))) this.folders.set(resolve(path), namesIn(path));
  }

  /** A file that did not start as XML does, but may yet, like one that was made and is still empty. */
  addPassedOver(path: string, isXml: () => boolean): void {
    this.passedOver.set(resolve(path), { stamp: stampOf(path), isXml });
  }

  addOutput(path: string): void {
    this.outputs.add(resolve(path));
  }

  /** The files that were read, and then the folders that were searched. */
  sources(): string[] {
    const existing = [...this.files, ...this.folders].filter(([, state]) => state !== undefined);
    return existing.map(([path]) => path).filter((path) => !this.outputs.has(path));
  }

  hasChanged(): boolean {
    const isOwn = (path: string): boolean => this.outputs.has(path) || this.ownFiles.includes(path);
    const listing = (folder: string, names: readonly string[] | undefined): string | undefined =>
      names?.filter((name) => !isOwn(resolve(folder, name))).join("/");
    return (
      [...this.files].some(([path, stamp]) => !isOwn(path) && stampOf(path) !== stamp) ||
      [...this.folders].some(([path, names]) => listing(path, namesIn(path)) !== listing(path, names)) ||
      [...this.passedOver].some(([path, { stamp, isXml }]) => stampOf(path) !== stamp && isXml())
    );
  }
}
