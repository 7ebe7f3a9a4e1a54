/** The folder of fetched files: a mirror by host and path, a lock file of hashes, and a catalog for other tools. */

import { LOCK_FILE } from "../config/project.ts";
import { Fault } from "../diagnostics/finding.ts";
import { CATALOG_NAMESPACE } from "../parser/catalog-file.ts";
import { Buffer, basename, contentHash, dirname, join } from "../platform/node.ts";
import { realPathOf } from "../resources/access-rules.ts";
import { fileFault } from "../resources/file-errors.ts";
import { DISK, type Files } from "../resources/files.ts";
import { writeFileWhole, writeTarget } from "../resources/output-file.ts";
import type { Mirrored } from "../resources/resources.ts";
import { TRUSTED } from "../resources/source.ts";
import { displayPath, isInside, unescapeUri, withoutCredentials } from "../resources/uri.ts";
import { ATTRIBUTE_ESCAPES, escapeText } from "../serialize/escaping.ts";

const LOCK_VERSION = 1;
const LONGEST_SEGMENT = 80;

interface LockEntry {
  /** Relative to the folder, with forward slashes. */
  readonly path: string;
  readonly sha256: string;
  /** Where redirects led, which the file's relative references start from. */
  readonly redirected?: string | undefined;
  /** A second copy at the path of that URL. Other tools resolve relative references against the copy's own path. */
  readonly redirectedPath?: string | undefined;
}

function sha256(content: Uint8Array | string): string {
  return contentHash(content);
}

/** A name that is safe on every file system, and never `.` or `..`. */
function safeSegment(segment: string): string {
  const name = unescapeUri(segment)
    .replace(/[^\w.+-]|^\.|\.$/g, "_")
    .slice(-LONGEST_SEGMENT);
  return /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name) ? `_${name}` : name || "index";
}

function isSafePath(path: unknown): boolean {
  return typeof path === "string" && path.split("/").every((segment) => segment === safeSegment(segment));
}

function isLockEntry(entry: Partial<LockEntry> | null): boolean {
  const { path, sha256: hash, redirected = "", redirectedPath = path } = entry ?? {};
  return typeof hash === "string" && typeof redirected === "string" && isSafePath(path) && isSafePath(redirectedPath);
}

function byKey([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number {
  return a < b ? -1 : 1;
}

export class FetchedStore {
  private readonly entries: Map<string, LockEntry>;
  private readonly verified = new Set<string>();

  constructor(
    readonly folder: string,
    private readonly files: Files = DISK,
  ) {
    this.entries = this.readLock();
  }

  /** The local copy of a URL. Throws if it is missing or is not what was fetched. */
  find(written: string): Mirrored | undefined {
    const url = withoutCredentials(written);
    const entry = this.entries.get(url);
    if (entry === undefined) return undefined;
    const path = join(this.folder, entry.path);
    if (this.isIntact(url)) return { path, uri: entry.redirected ?? url };
    // Under --staged the file may be on disk and not in the index. Then this throws, with the advice to add it.
    if (DISK.exists(path)) this.files.inspect(path);
    const message = `${displayPath(path)} is missing, or is not what was fetched from ${url}`;
    throw new Fault({ code: "resource/modified", message, help: "restore it with `xmlsmith fetch`" });
  }

  isIntact(url: string): boolean {
    const entry = this.entries.get(url);
    if (entry === undefined || this.verified.has(url)) return entry !== undefined;
    const path = join(this.folder, entry.path);
    const isIntact = this.files.exists(path) && this.holds(path) && sha256(this.read(path)) === entry.sha256;
    if (isIntact) this.verified.add(url);
    return isIntact;
  }

  /** Stores a download, and returns its path. Without `mayChange`, one that differs from the lock file is refused. */
  add(url: string, finalUrl: string, content: Buffer, mayChange: boolean): string {
    const known = this.entries.get(url);
    const hash = sha256(content);
    if (known !== undefined && known.sha256 !== hash && !mayChange) {
      throw new Fault({
        code: "resource/modified",
        message: `${url} is no longer what the lock file records`,
        help: "if the change is expected, pass --update",
      });
    }
    const redirected = finalUrl === url ? undefined : finalUrl;
    // Where `/schema` leads to `/schema/main.xsd`, it is the second that must have its natural path.
    const redirectedPath = redirected === undefined ? undefined : this.pathFor(redirected);
    const entry = { path: this.pathFor(url, redirectedPath), sha256: hash, redirected, redirectedPath };
    this.write(entry.path, content);
    this.entries.set(url, entry);
    this.writeSecondCopy(entry, content);
    this.writeIndexes();
    return join(this.folder, entry.path);
  }

  /** Restores second copies, and rewrites a lock file and catalog that lack them or hold a password. */
  complete(): void {
    for (const [url, entry] of this.entries) {
      if (entry.redirected === undefined || !this.isIntact(url)) continue;
      const completed = { ...entry, redirectedPath: entry.redirectedPath ?? this.pathFor(entry.redirected) };
      this.entries.set(url, completed);
      this.writeSecondCopy(completed, this.read(join(this.folder, entry.path)));
    }
    if (this.entries.size > 0) this.writeIndexes();
  }

  /** A URL that was also fetched for its own sake has its own file there, and its own hash. */
  private writeSecondCopy({ redirected, redirectedPath }: LockEntry, content: Uint8Array): void {
    if (redirectedPath !== undefined && !this.entries.has(redirected as string)) this.write(redirectedPath, content);
  }

  /** The path of each URL that has one, whether it was asked for or redirected to. */
  private paths(): Map<string, string> {
    const paths = new Map<string, string>();
    for (const { redirected, redirectedPath } of this.entries.values())
      if (redirected !== undefined && redirectedPath !== undefined) paths.set(redirected, redirectedPath);
    for (const [url, { path }] of this.entries) paths.set(url, path);
    return paths;
  }

  /** The URL's host and path, unless that would clash with another file or folder even on a file system that ignores case. */
  private pathFor(url: string, reserved?: string): string {
    const paths = this.paths();
    const known = paths.get(url);
    if (known !== undefined) return known;
    const { host, pathname } = new URL(url);
    const path = [host, ...pathname.slice(1).split("/")].map(safeSegment).join("/");
    const asFolder = `${path.toLowerCase()}/`;
    const clashes = [...paths.values(), ...(reserved === undefined ? [] : [reserved])]
      .map((other) => `${other.toLowerCase()}/`)
      .some((other) => other.startsWith(asFolder) || asFolder.startsWith(other));
    const isReserved = [LOCK_FILE, "catalog.xml"].includes(host);
    return clashes || isReserved || path.length > 200 ? `_${sha256(url).slice(0, 16)}/${basename(path)}` : path;
  }

  private writeIndexes(): void {
    const sorted = [...this.entries].sort(byKey);
    const targets = this.paths();
    for (const [url, { path, redirectedPath = path }] of sorted) targets.set(url, redirectedPath);
    const lines = [...targets].sort(byKey).map(([url, path]) => {
      const name = escapeText(url, ATTRIBUTE_ESCAPES);
      return `  <system systemId="${name}" uri="${path}"/>\n  <uri name="${name}" uri="${path}"/>\n`;
    });
    this.write(
      "catalog.xml",
      `<?xml version="1.0" encoding="UTF-8"?>\n<catalog xmlns="${CATALOG_NAMESPACE}">\n${lines.join("")}</catalog>\n`,
    );
    // A checkout that converted line ends would break the hashes.
    this.write(".gitattributes", "* -text\n");
    this.write(
      LOCK_FILE,
      `${JSON.stringify({ version: LOCK_VERSION, resources: Object.fromEntries(sorted) }, undefined, 2)}\n`,
    );
  }

  /** Whether a path stays in the folder once symbolic links are followed, the folder's own included. */
  private holds(path: string): boolean {
    return isInside(writeTarget(path), join(realPathOf(dirname(this.folder)), basename(this.folder)));
  }

  private write(name: string, content: Uint8Array | string): void {
    const path = join(this.folder, name);
    if (!this.holds(path))
      throw new Fault({
        code: "resource/refused",
        message: `refused to write ${displayPath(path)}: a symbolic link leads out of ${displayPath(this.folder)}`,
      });
    writeFileWhole(path, (write) => write(Buffer.from(content)));
  }

  private read(path: string): Uint8Array {
    return this.files.open(path, TRUSTED).read();
  }

  private readLock(): Map<string, LockEntry> {
    const path = join(this.folder, LOCK_FILE);
    if (!this.files.exists(path)) return new Map();
    const text = Buffer.from(this.read(path)).toString();
    try {
      const { version, resources } = JSON.parse(text);
      if (version > LOCK_VERSION) throw new Error("a later version of xmlsmith wrote it");
      const entries = Object.entries<LockEntry>(resources);
      if (!entries.every(([, entry]) => isLockEntry(entry))) throw new Error("an entry is malformed");
      // An earlier release stored URLs with their passwords.
      return new Map(
        entries.map(([url, entry]) => [
          withoutCredentials(url),
          { ...entry, redirected: entry.redirected && withoutCredentials(entry.redirected) },
        ]),
      );
    } catch (error) {
      throw fileFault("read", displayPath(path), error);
    }
  }
}
