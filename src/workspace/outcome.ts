import { type Diagnostic, diagnose } from "../diagnostics/diagnostic.ts";
import {
  CompileFault,
  Fault,
  type Finding,
  isError,
  preventsJob,
  type Report,
  type Severity,
  type Span,
} from "../diagnostics/finding.ts";
import { environmentVariable } from "../platform/node.ts";

export const enum ExitCode {
  Done = 0,
  InputAtFault = 1,
  JobNotDone = 2,
}

/** What became of one file. */
export interface Outcome {
  readonly file: string;
  /** They are located as they are read, and can be read once. */
  readonly diagnostics: Iterable<Diagnostic>;
  /** All errors and warnings, those beyond `maxErrors` included. */
  readonly errors: number;
  readonly warnings: number;
  readonly exitCode: ExitCode;
}

/** An outcome as plain data, which can be kept or sent to another thread. */
export function settled<T extends Outcome>(outcome: T): T & { readonly diagnostics: readonly Diagnostic[] } {
  return { ...outcome, diagnostics: [...outcome.diagnostics] };
}

export interface OutcomePolicy {
  /** Errors beyond this many are counted but not kept. */
  readonly maxErrors?: number | undefined;
  /** Severities by code, for findings after which work goes on. */
  readonly severity?: Readonly<Record<string, Severity | "off">> | undefined;
  /** Whether only what stops the work is kept, such as a syntax error, and not the findings of validators. */
  readonly keepsOnlyFaults?: boolean;
  /** Whether a schema that does not compile is the input, as under `check-schema`. */
  readonly compilesInput?: boolean;
}

/** Thrown through a job, unreported, when whoever reads the output has gone. */
export class ClosedPipe extends Error {
  /** What the run had come to by then. */
  exitCode = ExitCode.Done;
}

/** Carries what a program's own code threw through the engines, unreported, and back to that program. */
export class CallerError {
  constructor(readonly thrown: unknown) {}
}

/** The finding for an exception by which JavaScript itself refuses to go on. Undefined for any other. */
export function hostRefusal(error: unknown): Finding | undefined {
  if (!(error instanceof Error)) return undefined;
  const { message } = error;
  if (
    /call stack|too much recursion/.test(message) &&
    (error instanceof RangeError || error.name === "InternalError")
  ) {
    return { code: "limit/stack", message: "the input is nested too deeply for the call stack" };
  }
  if (error instanceof EvalError) {
    return {
      code: "resource/refused",
      message: "XPath is compiled to JavaScript, and making code from text is forbidden here",
      help: "a content security policy has to allow 'unsafe-eval' in script-src",
    };
  }
  const isTooLarge =
    /Invalid (string|array|typed array) length|allocation failed|string longer than|maximum size exceeded/;
  if (!isTooLarge.test(message) || error instanceof TypeError) return undefined;
  return { code: "limit/memory", message: "the input needs a larger string, list or table than JavaScript allows" };
}

/** The finding for an exception that no engine meant to throw. */
export function unexpectedFinding(error: unknown): Finding {
  const refusal = hostRefusal(error);
  if (refusal !== undefined) return refusal;
  const message = error instanceof Error ? error.message : String(error);
  return {
    code: "internal/error",
    message: `internal error: ${message}`,
    help: "this is a fault in xmlsmith; set XMLSMITH_DEBUG=1 for its stack trace",
  };
}

/** Puts the findings of each source in the order of their places. Sources stay in the order first met. */
function inDocumentOrder(findings: readonly Finding[]): Finding[] {
  if (findings.length === 1) return [...findings];
  const ranks = new Map<unknown, number>();
  const keyed = findings.map((finding) => {
    const span = finding.span?.source.origin(finding.span.start, finding.span.end);
    if (!ranks.has(span?.source)) ranks.set(span?.source, ranks.size);
    return { finding, rank: ranks.get(span?.source) as number, offset: span?.start ?? 0 };
  });
  return keyed.sort((a, b) => a.rank - b.rank || a.offset - b.offset).map(({ finding }) => finding);
}

/** Collects the findings of the work on one file. */
export class Findings {
  private readonly kept: Finding[] = [];
  /** The parser's warnings about `xml:id`s, by their offsets. A validator's error about the same one replaces each. */
  private idWarnings: Map<number, Finding> | undefined = undefined;
  private replaced: Set<Finding> | undefined = undefined;
  private errors = 0;
  private warnings = 0;
  private exitCode = ExitCode.Done;

  constructor(
    /** Where the findings with no place belong. */
    public file: string,
    private readonly policy: OutcomePolicy = {},
  ) {}

  get hasErrors(): boolean {
    return this.errors > 0;
  }

  // V8 allocates a function that is written straight into a property as long-lived, and with it all that it reaches.
  readonly report: Report = this.receive.bind(this);

  private receive(finding: Finding): void {
    if (this.policy.keepsOnlyFaults) return;
    const severity = this.policy.severity?.[finding.code];
    if (severity !== "off") this.add(severity === undefined ? finding : { ...finding, severity }, false);
  }

  /** Runs `action`, and takes whatever it throws as findings. Returns undefined if it threw. */
  attempt<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      this.fail(error);
      return undefined;
    }
  }

  fail(error: unknown): void {
    if (error instanceof ClosedPipe || error instanceof CallerError) throw error;
    if (!(error instanceof Fault) && environmentVariable("XMLSMITH_DEBUG")) throw error;
    const blamesJob = error instanceof CompileFault && !this.policy.compilesInput;
    for (const finding of error instanceof Fault ? error.findings : [unexpectedFinding(error)])
      this.add(finding, blamesJob);
  }

  outcome(): Outcome {
    const { file, errors, warnings, exitCode, replaced } = this;
    const kept = replaced === undefined ? this.kept : this.kept.filter((finding) => !replaced.has(finding));
    const diagnostics = kept.length === 0 ? [] : diagnose(inDocumentOrder(kept), file);
    return { file, diagnostics, errors, warnings, exitCode };
  }

  private add(finding: Finding, blamesJob: boolean): void {
    if (isError(finding)) {
      if (finding.span !== undefined) this.replaceIdWarning(finding.span);
      this.exitCode = Math.max(
        this.exitCode,
        blamesJob || preventsJob(finding) ? ExitCode.JobNotDone : ExitCode.InputAtFault,
      );
      if (++this.errors > (this.policy.maxErrors ?? Number.POSITIVE_INFINITY)) return;
    } else if (finding.severity === "warning") {
      this.warnings++;
      if (finding.code === "xml/bad-id" && finding.span !== undefined) {
        this.idWarnings ??= new Map();
        this.idWarnings.set(finding.span.start, finding);
      }
    }
    this.kept.push(finding);
  }

  private replaceIdWarning({ source, start }: Span): void {
    const warning = this.idWarnings?.get(start);
    if (warning?.span?.source !== source) return;
    this.idWarnings?.delete(start);
    this.replaced ??= new Set();
    this.replaced.add(warning);
    this.warnings--;
  }
}
