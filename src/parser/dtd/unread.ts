/** Parts of a DTD that were not read. Only some jobs need them, so the parser leaves the verdict to those. */
import { Fault, type Finding } from "../../diagnostics/finding.ts";
import { remoteFinding } from "../../resources/resources.ts";
import type { UnreadEntity } from "./declarations.ts";

/** The finding in `error` if that is about a file that cannot be read. Anything else is thrown again. */
export function absenceIn(error: unknown): Finding {
  if (error instanceof Fault && error.findings[0].code === "resource/unreadable") return error.findings[0];
  throw error;
}

/** The error for a job that needs it. */
export function unreadFinding({ systemId, publicId, span, absence }: UnreadEntity): Finding {
  if (absence === undefined) return remoteFinding({ href: systemId, span });
  const help =
    publicId === undefined
      ? "correct the path, or map it with --catalog"
      : `name a catalog that maps "${publicId}" with --catalog`;
  return { ...absence, help };
}

/** The warning for a job that goes on without it. `consequence` follows "so". */
export function unreadWarning(entity: UnreadEntity, consequence: string): Finding {
  const { message, ...finding } = unreadFinding(entity);
  // Documents in different folders look for one public DTD in different places.
  const subject = entity.absence === undefined ? message : (entity.publicId ?? message);
  return {
    ...finding,
    severity: "warning",
    message: `${message}, so ${consequence}`,
    sharedCause: `${subject} ${consequence}`,
  };
}

/** HTML reserves this identifier for a DOCTYPE that names no DTD, so nothing is missed by not reading it. */
export function namesNoDtd({ systemId }: UnreadEntity): boolean {
  return systemId === "about:legacy-compat";
}
