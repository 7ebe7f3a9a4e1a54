import { Fault, type Span } from "../diagnostics/finding.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EBADF: "it is not open for that",
  EBUSY: "another program holds it",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "the name is too long",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be too large",
  EROFS: "the file system is read-only",
  ERR_INVALID_ARG_VALUE: "the name is not a valid path",
};

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** The finding for an error from `node:fs`. `span` is the reference that named the file. */
export function fileFault(action: "read" | "write", name: string, error: unknown, span?: Span): Fault {
  const cause = CAUSES[errorCode(error) ?? ""] ?? (error as Error).message;
  return new Fault({
    code: action === "read" ? "resource/unreadable" : "resource/unwritable",
    message: `cannot ${action} ${name}: ${cause}`,
    span,
    file: name,
  });
}
