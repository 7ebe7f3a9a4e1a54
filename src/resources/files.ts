import type { Span } from "../diagnostics/finding.ts";
import { type Stats, statSync } from "../platform/node.ts";
import { existingRealPath, exists } from "./disk.ts";
import { fileFault } from "./file-errors.ts";
import { systemPath } from "./file-names.ts";
import { type Authority, FileSource, type Source } from "./source.ts";
import { displayPath } from "./uri.ts";

/** @internal */
export interface FileFacts {
  readonly realPath: string;
  readonly isRegularFile: boolean;
  /** Of a file on the disk. */
  readonly stats?: Stats;
}

/** @internal Where a run's files are: on the disk, or under `--staged` in git's index. */
export interface Files {
  exists(path: string): boolean;
  /** Throws `resource/unreadable`, at the reference in `span`, if there is no such file. */
  inspect(path: string, span?: Span): FileFacts;
  /** `uri` replaces the file's own as the base of its references. */
  open(path: string, authority: Authority, uri?: string): Source;
}

/** @internal */
export const DISK: Files = {
  exists,
  inspect(path, span) {
    try {
      const stats = statSync(systemPath(path));
      return { realPath: existingRealPath(path), isRegularFile: stats.isFile(), stats };
    } catch (error) {
      throw fileFault("read", displayPath(path), error, span);
    }
  },
  open: (path, authority, uri) => new FileSource(path, authority, undefined, uri),
};
