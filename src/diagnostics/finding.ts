import type { Span } from "./span.ts";

export type { Span };

export type Severity = "error" | "warning" | "info";

/** A second place or fact that explains a finding. */
export interface Note {
  /** With a span, the reporter continues the sentence: "<book> is declared" + " at library.dtd:3:1". */
  readonly message: string;
  readonly span?: Span | undefined;
  /** Show the place as a code frame, with `message` as its label. */
  readonly frame?: boolean;
}

/** What every engine reports. It holds offsets; `locate` turns it into a `Diagnostic` with lines and columns. */
export interface Finding {
  /** `area/kind`, explained in `diagnostics/codes`. Never renamed. */
  readonly code: string;
  /** "error" unless given. */
  readonly severity?: Severity;
  /** What was found and where: lower case, no full stop. */
  readonly message: string;
  readonly span?: Span | undefined;
  /** @internal The file at fault, for a finding with no span. */
  readonly file?: string | undefined;
  /** A few words beside the carets, usually what was allowed. */
  readonly label?: string | undefined;
  /** How to fix it. */
  readonly help?: string | undefined;
  readonly notes?: readonly Note[] | undefined;
  /** A Schematron assertion's id, or the specification's own error code. */
  readonly rule?: string | undefined;
  /** @internal For a warning that many files may share, such as one about their schema: the same for all of those. */
  readonly sharedCause?: string | undefined;
}

export type Report = (finding: Finding) => void;

export function isError(finding: Pick<Finding, "severity">): boolean {
  return (finding.severity ?? "error") === "error";
}

/** Whether a finding means that the job could not be done (exit code 2), whichever file it is in. */
export function preventsJob(finding: Pick<Finding, "code">): boolean {
  return /^(usage|resource|limit|config|internal)\/|^format\/unsafe$/.test(finding.code);
}

/** Thrown when work on a file cannot go on. */
export class Fault extends Error {
  readonly findings: readonly Finding[];

  constructor(findings: Finding | readonly Finding[]) {
    const all = "code" in findings ? [findings] : findings;
    // A fault is no bug. A stack would take time to capture, and keep alive all that its callers hold.
    const { stackTraceLimit } = Error;
    Reflect.set(Error, "stackTraceLimit", 0);
    super(all[0].message);
    Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
    this.findings = all;
  }
}

/** A schema, stylesheet or expression that does not compile: exit code 2, except under `check-schema`. */
export class CompileFault extends Fault {}

/** Runs `compile`, so that any fault in it is blamed on the thing being compiled and not on the input. */
export function compiling<T>(compile: () => T): T {
  try {
    return compile();
  } catch (error) {
    throw error instanceof Fault && !(error instanceof CompileFault) ? new CompileFault(error.findings) : error;
  }
}
