/** The folder of fetched files: a mirror by host and path, a lock file of hashes, and a catalog for other tools. */
import * as crypto from "node:crypto"; // deferred
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Fault } from "../../diagnostics/finding.ts";
import { CATALOG_NAMESPACE } from "../../parser/catalog-file.ts";
import { realPathOf } from "../../resources/access-rules.ts";
import { fileFault } from "../../resources/file-errors.ts";
import { writeFileWhole, writeTarget } from "../../resources/output-file.ts";
import type { Mirrored } from "../../resources/resources.ts";
import { displayPath, isInside, unescapeUri } from "../../resources/uri.ts";
import { ATTRIBUTE_ESCAPES, escapeText } from "../../serialize/escaping.ts";
import { LOCK_FILE } from "../project.ts";

const LOCK_VERSION = 1;
const LONGEST_SEGMENT = 80;

interface LockEntry {
  /** Relative to the folder, with forward slashes. */
  readonly path: string;
  readonly sha256: string;
  /** Where redirects led, which the file's relative references start from. */
  readonly redirected?: string | undefined;
}

function sha256(content: Uint8Array | string): string {
  return crypto.createHash("sha256").update(content).digest("hex");
}

/** A name that is safe on every file system, and never `.` or `..`. */
function safeSegment(segment: string): string {
  const name = unescapeUri(segment)
    .replace(/[^\w.+-]|^\.|\.$/g, "_")
    .slice(-LONGEST_SEGMENT);
  return /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name) ? `_${name}` : name || "index";
}

function isLockEntry(entry: Partial<LockEntry> | null): boolean {
  const { path, sha256: hash, redirected = "" } = entry ?? {};
  return (
    typeof hash === "string" &&
    typeof redirected === "string" &&
    typeof path === "string" &&
    path.split("/").every((segment) => segment === safeSegment(segment))
  );
}

export class FetchedStore {
  private readonly entries: Map<string, LockEntry>;
  private readonly verified = new Set<string>();

  constructor(readonly folder: string) {
    this.entries = this.readLock();
  }

  /** The local copy of a URL. Throws if it is missing or is not what was fetched. */
  find(url: string): Mirrored | undefined {
    const entry = this.entries.get(url);
    if (entry === undefined) return undefined;
    const path = join(this.folder, entry.path);
    if (this.isIntact(url)) return { path, uri: entry.redirected ?? url };
    const message = `${displayPath(path)} is missing, or is not what was fetched from ${url}`;
    throw new Fault({ code: "resource/modified", message, help: "restore it with `xmlsmith fetch`" });
  }

  isIntact(url: string): boolean {
    const entry = this.entries.get(url);
    if (entry === undefined || this.verified.has(url)) return entry !== undefined;
    const path = join(this.folder, entry.path);
    const isIntact = existsSync(path) && this.holds(path) && sha256(readFileSync(path)) === entry.sha256;
    if (isIntact) this.verified.add(url);
    return isIntact;
  }

  /** Stores a download, and returns its path. Without `mayChange`, one that differs from the lock file is refused. */
  add(url: string, finalUrl: string, content: Buffer, mayChange: boolean): string {
    const known = this.entries.get(url);
    const entry = {
      path: known?.path ?? this.freePath(url),
      sha256: sha256(content),
      redirected: finalUrl === url ? undefined : finalUrl,
    };
    if (known !== undefined && known.sha256 !== entry.sha256 && !mayChange) {
      throw new Fault({
        code: "resource/modified",
        message: `${url} is no longer what the lock file records`,
        help: "if the change is expected, pass --update",
      });
    }
    this.write(entry.path, content);
    this.entries.set(url, entry);
    this.writeIndexes();
    return join(this.folder, entry.path);
  }

  /** The URL's host and path, unless that would clash with another file or folder even on a case-blind system. */
  private freePath(url: string): string {
    const { host, pathname } = new URL(url);
    const path = [host, ...pathname.slice(1).split("/")].map(safeSegment).join("/");
    const asFolder = `${path.toLowerCase()}/`;
    const clashes = [...this.entries.values()]
      .map((other) => `${other.path.toLowerCase()}/`)
      .some((other) => other.startsWith(asFolder) || asFolder.startsWith(other));
    const isReserved = [LOCK_FILE, "catalog.xml"].includes(host);
    return clashes || isReserved || path.length > 200 ? `_${sha256(url).slice(0, 16)}/${basename(path)}` : path;
  }

  private writeIndexes(): void {
    const sorted = [...this.entries].sort(([a], [b]) => (a < b ? -1 : 1));
    const lines = sorted.map(([url, { path }]) => {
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

  private readLock(): Map<string, LockEntry> {
    const path = join(this.folder, LOCK_FILE);
    if (!existsSync(path)) return new Map();
    try {
      const { version, resources } = JSON.parse(readFileSync(path, "utf8"));
      if (version > LOCK_VERSION) throw new Error("a later version of xmlsmith wrote it");
      const entries = Object.entries<LockEntry>(resources);
      if (!entries.every(([, entry]) => isLockEntry(entry))) throw new Error("an entry is malformed");
      return new Map(entries);
    } catch (error) {
      throw fileFault("read", displayPath(path), error);
    }
  }
}
