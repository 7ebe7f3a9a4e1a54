import { basename, dirname, extname, join, resolve, sep } from "node:path";
import { Fault, type Span } from "../diagnostics/finding.ts";
import { GRAMMAR_FILE, projectRoot, realPathOf } from "../resources/access-rules.ts";
import { MOST_LINKS } from "../resources/descriptors.ts";
import { exists, statOf } from "../resources/disk.ts";
import { fileFault } from "../resources/file-errors.ts";
import { decodeName } from "../resources/file-names.ts";
import { DISK, type FileFacts, type Files } from "../resources/files.ts";
import { type Authority, MemorySource, type Source } from "../resources/source.ts";
import { displayPath, isInside, pathToUri } from "../resources/uri.ts";
import { GitError } from "./run-git.ts";
import { StagedTree, type TreeEntry } from "./staged-tree.ts";

interface StagedFile {
  readonly entry: TreeEntry;
  readonly tree: StagedTree;
}

/** Starting git costs as much as checking out a hundred files, so many are checked out at once. */
const FILES_PER_CHECKOUT = 1000;
const MOST_HELD_BYTES = 256 * 1024 * 1024;

function fromSlashes(name: string): string {
  return sep === "/" ? name : name.replaceAll("/", sep);
}

function usingGit<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    const message = `cannot read git's index, which --staged needs: ${error.message}`;
    throw new Fault({ code: "resource/unreadable", message });
  }
}

/** The files as a fresh clone of the next commit would have them. Only those outside the repository are the disk's. */
export class StagedFiles implements Files {
  readonly root: string;
  private readonly index = usingGit(() => new StagedTree(projectRoot()));
  /** These four are keyed by absolute path. */
  private readonly files = new Map<string, StagedFile>();
  private readonly folders = new Map<string, string[]>();
  private readonly realPaths = new Map<string, string>();
  private readonly contents = new Map<string, Buffer>();
  private heldBytes = 0;
  /** The real paths that are expected to be read, in order. */
  private expected: readonly string[] = [];

  constructor() {
    this.root = realPathOf(this.index.root);
    this.folders.set(this.root, []);
    this.addTree(this.index, this.root);
  }

  /** The files that the commit adds or changes, and the links. */
  changedPaths(): string[] {
    const prefix = join(this.root, sep);
    return usingGit(() => this.index.changedNames()).map((name) => prefix + fromSlashes(name));
  }

  allPaths(): string[] {
    return [...this.files.keys()];
  }

  /** Lets files be checked out together, when they are about to be read in this order. */
  expect(paths: readonly string[]): void {
    this.expected = paths.map((path) => this.realPathOf(path));
  }

  kindOf(path: string): "file" | "folder" | undefined {
    const real = this.realPathOf(path);
    if (!isInside(real, this.root)) {
      const stats = statOf(this.onDisk(path));
      if (stats === undefined) return undefined;
      return stats.isDirectory() ? "folder" : "file";
    }
    if (this.folders.has(real)) return "folder";
    const kind = this.files.get(real)?.entry.kind;
    return kind === "file" || kind === "conflict" ? "file" : undefined;
  }

  exists(path: string): boolean {
    return this.kindOf(path) !== undefined;
  }

  inspect(path: string, span?: Span): FileFacts {
    const realPath = this.realPathOf(path);
    if (!isInside(realPath, this.root)) return DISK.inspect(this.onDisk(path), span);
    const kind = this.files.get(realPath)?.entry.kind;
    if (kind === "file" || this.folders.has(realPath)) return { realPath, isRegularFile: kind === "file" };
    throw fileFault("read", displayPath(path), this.whyUnreadable(realPath), span);
  }

  open(path: string, authority: Authority, uri = pathToUri(path)): Source {
    const real = this.realPathOf(path);
    if (!isInside(real, this.root)) return DISK.open(this.onDisk(path), authority, uri);
    if (!this.inspect(path).isRegularFile) throw fileFault("read", displayPath(path), { code: "EISDIR" });
    const version = this.files.get(real)?.entry.id;
    return new MemorySource(this.contentOf(real), { name: displayPath(path), uri, authority, version });
  }

  /** Follows the symbolic links that the index holds, and outside the repository those of the disk. */
  realPathOf(path: string, links = 0): string {
    const absolute = resolve(path);
    let real = this.realPaths.get(absolute);
    if (real !== undefined) return real;
    if (absolute === this.root || absolute === dirname(absolute)) return absolute;
    const parent = this.realPathOf(dirname(absolute), links);
    real = join(parent, basename(absolute));
    const file = this.files.get(real);
    if (!isInside(parent, this.root)) real = realPathOf(real);
    else if (file?.entry.kind === "submodule") this.addSubmodule(real, file.entry.id);
    else if (file?.entry.kind === "link" && links < MOST_LINKS) {
      const target = decodeName(usingGit(() => file.tree.linkTarget(file.entry)));
      real = this.realPathOf(resolve(parent, target), links + 1);
    }
    this.realPaths.set(absolute, real);
    return real;
  }

  /** The name for a path that leads out of the repository. A pipe, as behind `/dev/fd`, has no real path to use. */
  private onDisk(path: string): string {
    return isInside(resolve(path), this.root) ? this.realPathOf(path) : path;
  }

  private whyUnreadable(real: string): { code: string } | Error {
    const kind = this.files.get(real)?.entry.kind;
    if (kind === "link") return { code: "ELOOP" };
    if (kind === "conflict") return new Error("it has a merge conflict; resolve that, and add it with `git add`");
    return exists(real) ? new Error("it is not in git's index; add it with `git add`") : { code: "ENOENT" };
  }

  private addTree(tree: StagedTree, root: string): void {
    const prefix = join(root, sep);
    for (const entry of tree.entries) {
      const path = prefix + fromSlashes(entry.name);
      this.files.set(path, { entry, tree });
      this.addFolder(dirname(path)).push(path);
    }
  }

  private addFolder(folder: string): string[] {
    let paths = this.folders.get(folder);
    if (paths === undefined) {
      paths = [];
      this.folders.set(folder, paths);
      this.addFolder(dirname(folder));
    }
    return paths;
  }

  /** A submodule has the files of the commit that the index names. One that was never cloned is an empty folder. */
  private addSubmodule(folder: string, commit: string): void {
    if (exists(join(folder, ".git")))
      this.addTree(
        usingGit(() => new StagedTree(folder, commit)),
        folder,
      );
    this.files.delete(folder);
    this.addFolder(folder);
  }

  private contentOf(real: string): Buffer {
    if (!this.contents.has(real)) {
      const { tree } = this.files.get(real) as StagedFile;
      const isWanted = (path: string): boolean => {
        const file = this.files.get(path);
        return path !== real && file?.tree === tree && file.entry.kind === "file" && !this.contents.has(path);
      };
      const others = [...new Set(this.likelyAfter(real))].filter(isWanted).slice(0, FILES_PER_CHECKOUT);
      try {
        this.checkOut(tree, [real, ...others]);
      } catch {
        // A filter that fails on another file must not be blamed on this one.
        usingGit(() => this.checkOut(tree, [real]));
      }
    }
    return this.contents.get(real) as Buffer;
  }

  /** After an input come the next inputs, and after a schema's module or an included file its neighbours. */
  private likelyAfter(real: string): readonly string[] {
    const position = this.expected.indexOf(real);
    if (position >= 0) return this.expected.slice(position, position + FILES_PER_CHECKOUT);
    const isAlike = (path: string): boolean =>
      GRAMMAR_FILE.test(real) ? GRAMMAR_FILE.test(path) : real.endsWith(".xml") && extname(path) === ".xml";
    return this.folders.get(dirname(real))?.filter(isAlike) ?? [];
  }

  private checkOut(tree: StagedTree, paths: readonly string[]): void {
    if (this.heldBytes > MOST_HELD_BYTES) {
      this.contents.clear();
      this.heldBytes = 0;
    }
    const entries = paths.map((path) => (this.files.get(path) as StagedFile).entry);
    for (const [i, content] of tree.checkOut(entries).entries()) {
      this.contents.set(paths[i], content);
      this.heldBytes += content.length;
    }
  }
}
