/** Which local files a reference may read. */

import { Fault, type Span } from "../diagnostics/finding.ts";
import { dirname, existsSync, join, resolve, win32, workingFolder } from "../platform/node.ts";
import { existingRealPath } from "./disk.ts";
import type { Authority } from "./source.ts";
import { displayPath, HOST, isInside, type Platform } from "./uri.ts";

export const GRAMMAR_FILE = /\.(dtd|ent|mod|xsd|rng|rnc|sch|nvdl)$/i;
/** On Windows: `\\host\share`, and the device forms `\\?\`, `\\.\` and `\??\`, which can name a share too. */
const NETWORK_PATH = /^[\\/]([\\/]|\?\?[\\/])/;
const DEVICE_PATH = /^[\\/]+(\?|\.[\\/])/;

/** Whether a path names a device, or a share that none of `folders` is on. The user has chosen to work on theirs. */
export function isForeignShare(path: string, folders: readonly string[], platform: Platform = HOST): boolean {
  if (platform !== "win32" || !NETWORK_PATH.test(path)) return false;
  const shareOf = (other: string): string => win32.parse(win32.resolve(other)).root.toLowerCase();
  return DEVICE_PATH.test(path) || !folders.some((folder) => shareOf(folder) === shareOf(path));
}

export interface AccessOptions {
  /** Folders that any reference may read. */
  readonly allowRead?: readonly string[] | undefined;
  /** Allow only `named` files, catalog targets and `allowRead`. */
  readonly sandbox?: boolean | undefined;
  /** The files that the user named. */
  readonly named?: readonly string[] | undefined;
  /** Whether text with no path, such as the argument of `parse-xml`, is in no project. Standard input is in one. */
  readonly needsPathForProject?: boolean | undefined;
}

export interface ReadRequest {
  readonly path: string;
  readonly realPath: string;
  readonly isRegularFile: boolean;
  /** If a catalog gave the path: the folder that the catalog entry covers. */
  readonly catalogFolder: string | undefined;
  readonly authority: Authority;
  readonly span: Span;
}

/** The git root, else the working folder. */
export function projectRoot(): string {
  for (let folder = workingFolder(); ; folder = dirname(folder)) {
    if (existsSync(join(folder, ".git"))) return folder;
    if (folder === dirname(folder)) return workingFolder();
  }
}

/** The path with symbolic links resolved, as far as it exists. */
export function realPathOf(path: string): string {
  const absolute = resolve(path);
  try {
    return existingRealPath(absolute);
  } catch {
    const parent = dirname(absolute);
    return parent === absolute ? absolute : join(realPathOf(parent), absolute.slice(parent.length));
  }
}

export class AccessRules {
  private readonly allowed: readonly string[];
  private named: Set<string> | undefined = undefined;
  private project: string | undefined = undefined;

  constructor(private readonly options: AccessOptions = {}) {
    this.allowed = (options.allowRead ?? []).map(realPathOf);
  }

  /**
   * Throws `resource/refused` if a document names another machine's share. Merely looking at one makes Windows connect
   * and send the user's credentials, so this goes by the path's text alone.
   */
  checkShare(path: string, authority: Authority, span: Span, platform: Platform = HOST): void {
    const { sandbox, allowRead = [] } = this.options;
    if (platform !== "win32" || !NETWORK_PATH.test(path) || (authority.trusted && !sandbox)) return;
    const folders = [...allowRead, ...this.allowed, projectRoot()];
    if (!authority.trusted && authority.document !== undefined) folders.push(win32.dirname(authority.document));
    if (!isForeignShare(path, folders, platform)) return;
    throw new Fault({
      code: "resource/refused",
      message: `refused to read ${path}: it is a network share or a device`,
      help: DEVICE_PATH.test(path) ? undefined : `if it should be read, pass --allow-read ${win32.dirname(path)}`,
      span,
    });
  }

  /** Throws `resource/refused` unless the file may be read. */
  checkRead(request: ReadRequest): void {
    const { path, realPath, span } = request;
    const refuse = (reason: string, help?: string): Fault =>
      new Fault({ code: "resource/refused", message: `refused to read ${displayPath(path)}: ${reason}`, help, span });
    if (!request.isRegularFile) throw refuse("it is not a regular file");
    if (this.allows(request)) return;
    const folder = displayPath(dirname(realPath));
    const help = `if it should be read, pass --allow-read ${folder}`;
    if (this.options.sandbox) throw refuse("--sandbox allows only the files named on the command line", help);
    if (this.hasNoProject(request.authority))
      throw refuse(
        "a document that is not named by a path is in no project",
        `name the input by its path, or put ${folder} in allowRead`,
      );
    throw refuse("it is outside the project and the document's folder", help);
  }

  private hasNoProject(authority: Authority): boolean {
    if (authority.trusted) return false;
    return authority.hasNoProject ?? (authority.document === undefined && this.options.needsPathForProject === true);
  }

  private allows({ path, realPath, catalogFolder, authority }: ReadRequest): boolean {
    // Distributions link catalog targets to other folders, so these are judged by the path that the catalog gave.
    if (catalogFolder !== undefined && isInside(resolve(path), catalogFolder)) return true;
    if (this.allowed.some((folder) => isInside(realPath, folder))) return true;
    if (this.options.sandbox) {
      this.named ??= new Set(this.options.named?.map(realPathOf));
      return this.named.has(realPath);
    }
    if (authority.trusted || GRAMMAR_FILE.test(realPath)) return true;
    if (this.hasNoProject(authority)) return false;
    this.project ??= realPathOf(projectRoot());
    if (isInside(realPath, this.project)) return true;
    return authority.document !== undefined && isInside(realPath, realPathOf(dirname(authority.document)));
  }
}
