/** One call of a library function, and the error that it throws. */
import { type Diagnostic, withoutFrame } from "../diagnostics/diagnostic.ts";
import { Fault } from "../diagnostics/finding.ts";
import type { Environment } from "../resources/environment.ts";
import { ExitCode, Findings, hostRefusal, type Outcome, settled } from "../workspace/outcome.ts";
import { Reader } from "../workspace/reader.ts";
import { unwrapping } from "./callbacks.ts";
import { nameTableForCall, withNameTable } from "./name-tables.ts";
import { type Options, readerOptions, type Shared } from "./options.ts";

/** Thrown when a function cannot give its result. */
export class XmlError extends Error {
  override readonly name = "XmlError";
  /** At least one is an error. */
  readonly diagnostics: readonly Diagnostic[];
  /** What the command would exit with: 1 if the input is at fault, 2 if the job could not be done. */
  readonly exitCode: 1 | 2;

  /** @internal */
  constructor(outcome: Outcome) {
    const { diagnostics, exitCode } = settled(outcome);
    const { file, line, column, message } = diagnostics.find(({ severity }) => severity === "error") as Diagnostic;
    super(file === "" ? message : `${file}:${line}:${column}: ${message}`);
    this.diagnostics = diagnostics.map(withoutFrame);
    this.exitCode = exitCode === ExitCode.JobNotDone ? 2 : 1;
  }
}

/** @internal One call of a library function, which may take several steps. */
export class Call {
  readonly environment: Environment;
  private readonly findings: Findings;
  private readonly nameTable = nameTableForCall();

  constructor(
    private readonly options: Options,
    readonly reader = new Reader(readerOptions(options)),
  ) {
    const { maxErrors } = options;
    // An XmlError needs one error to tell of.
    this.findings = new Findings("", { maxErrors: maxErrors === 0 ? 1 : maxErrors });
    this.environment = reader.environment(this.findings.report);
  }

  /** Names the file for the findings that have no place. */
  set file(name: string) {
    this.findings.file = name;
  }

  /** Runs `action`. A fault becomes an `XmlError`; an exception from the caller's own code passes unchanged. */
  step<T>(action: () => T): T {
    return unwrapping(() => withNameTable(this.nameTable, () => this.attempt(action)));
  }

  /** Does a job in one step, and returns its value unless it reported an error. */
  run<T>(job: () => T): T {
    const value = this.step(() => {
      this.reader.checkCatalogs();
      return job();
    });
    this.finish();
    return value;
  }

  /** Throws if an error was reported, and otherwise hands over the warnings. */
  finish(): void {
    const { onWarning } = this.options;
    if (this.findings.hasErrors) throw new XmlError(this.findings.outcome());
    if (onWarning === undefined) return;
    for (const warning of this.findings.outcome().diagnostics) onWarning(withoutFrame(warning));
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Fault) && hostRefusal(error) === undefined) throw error;
      this.findings.fail(error);
      throw new XmlError(this.findings.outcome());
    }
  }
}

/** @internal A call that needs no schema, and takes one step. */
export function call<T>(options: Options, job: (environment: Environment, reader: Reader) => T, shared?: Shared): T {
  const one = new Call(options, new Reader(readerOptions(options, shared)));
  return one.run(() => job(one.environment, one.reader));
}
