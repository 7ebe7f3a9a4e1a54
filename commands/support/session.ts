import { openSync } from "node:fs";
import { type FindOptions, type Found, findFiles } from "../../src/batch/find-files.ts";
import { ClosedPipe, ExitCode, Findings, type Outcome, type OutcomePolicy } from "../../src/batch/outcome.ts";
import { type ReadingOptions, Workspace } from "../../src/batch/workspace.ts";
import type { Diagnostic } from "../../src/diagnostics/diagnostic.ts";
import { Fault } from "../../src/diagnostics/finding.ts";
import { count } from "../../src/diagnostics/wording.ts";
import { REPORTERS } from "../../src/report/formats.ts";
import { type Palette, palette } from "../../src/report/palette.ts";
import type { Reporter } from "../../src/report/reporter.ts";
import { fileFault } from "../../src/resources/file-errors.ts";
import * as outputFile from "../../src/resources/output-file.ts"; // deferred
import { FileSource, type Source } from "../../src/resources/source.ts";
import * as spooled from "../../src/resources/spooled-source.ts"; // deferred
import { displayPath } from "../../src/resources/uri.ts";
import type { SchemaContext } from "../../src/schema/provider.ts";
import type { CommonOptions } from "./options.ts";
import { Progress } from "./progress.ts";
import { type Channel, STDIN_NAME, type Terminal, usesColour } from "./terminal.ts";

export interface SessionSetup
  extends Pick<ReadingOptions, "searchPath">,
    Pick<OutcomePolicy, "compilesInput">,
    Pick<FindOptions, "extensions"> {
  /** The PATH arguments. Undefined for a run that reads no documents. */
  readonly paths?: readonly string[] | undefined;
  /** Other files named on the command line, such as schemas. */
  readonly named?: readonly string[] | undefined;
  /** Where diagnostics go: standard output only where the report is the result. */
  readonly reportTo: "stdout" | "stderr";
}

/** Diagnostics are formatted this many at a time, so that a file with millions never needs one huge string. */
const DIAGNOSTICS_PER_WRITE = 1000;

export function usageFault(message: string, help?: string): Fault {
  return new Fault({ code: "usage/invalid", message, help });
}

/** One run of a command: its input files, its workspace, its report and its exit code. */
export class Session {
  readonly inputs: readonly Found[];
  readonly reading: ReadingOptions;
  readonly workspace: Workspace;
  readonly policy: OutcomePolicy;
  readonly paint: Palette;
  readonly totals = { files: 0, errors: 0, warnings: 0 };
  private exitCode = ExitCode.Done;
  private readonly channel: Channel;
  private readonly reporter: Reporter;
  private readonly progress: Progress;
  private shownErrors = 0;
  /** Faults outside the file at hand, such as in a shared DTD, are shown and counted once. */
  private readonly shownElsewhere = new Set<string>();

  constructor(
    readonly terminal: Terminal,
    private readonly options: CommonOptions,
    setup: SessionSetup,
  ) {
    const {
      catalog: catalogs,
      allowRead,
      sandbox,
      limit: limits,
      namespaces,
      xinclude,
      maxErrors,
      format = "pretty",
    } = options;
    this.channel = terminal[setup.reportTo];
    this.paint = this.paletteFor(this.channel);
    this.reporter = REPORTERS[format](this.paint);
    this.progress = new Progress(terminal.stderr, () => usesColour(terminal.stderr, options.color));
    this.policy = { maxErrors, compilesInput: setup.compilesInput };
    this.inputs = setup.paths === undefined ? [] : this.findInputs(setup.paths, setup);
    const named = sandbox ? [...(setup.named ?? []), ...this.inputs.map(({ path }) => path)] : undefined;
    this.reading = { catalogs, allowRead, sandbox, limits, namespaces, xinclude, named, searchPath: setup.searchPath };
    this.workspace = new Workspace(this.reading);
  }

  /**
   * Does work that all files depend on, such as compiling a stylesheet, and reports its findings. Returns undefined
   * if it failed, when the command should go straight to `finish`.
   */
  prepare<T>(job: (context: SchemaContext) => T): { readonly value: T } | undefined {
    const findings = new Findings("", this.policy);
    const prepared = findings.attempt(() => {
      const context = this.workspace.context(findings.report);
      this.workspace.checkCatalogs();
      return { value: job(context) };
    });
    this.show(findings.outcome());
    return findings.hasErrors ? undefined : prepared;
  }

  /** Does `job` for each input and reports its findings. Nothing that it throws stops the other files. */
  forEachInput(job: (source: Source, context: SchemaContext, findings: Findings) => void): void {
    for (const input of this.inputs) {
      const findings = new Findings(this.nameOf(input), this.policy);
      findings.attempt(() => job(this.open(input), this.workspace.context(findings.report), findings));
      this.record(findings.outcome());
    }
  }

  /** Whether the report is read by people, so that other lines may stand between its parts. */
  get isForPeople(): boolean {
    return (this.options.format ?? "pretty") === "pretty";
  }

  paletteFor(channel: Channel): Palette {
    return palette(usesColour(channel, this.options.color));
  }

  nameOf({ path }: Found): string {
    return path === "-" ? STDIN_NAME : displayPath(path);
  }

  open(input: Found): Source {
    if ("fault" in input) throw input.fault;
    if (input.path === "-") return this.terminal.stdin();
    const name = this.nameOf(input);
    if (input.isRegularFile) return new FileSource(input.path, undefined, name);
    try {
      return new spooled.SpooledSource({ name }, openSync(input.path, "r"));
    } catch (error) {
      throw fileFault("read", name, error);
    }
  }

  /**
   * Sends what `produce` writes to a file, or with no path or `-` to standard output. The file is left as it was if
   * `produce` throws, or if `isSound` then says no.
   */
  output(path: string | undefined, produce: (write: outputFile.Write) => void, isSound?: () => boolean): void {
    if (path !== undefined && path !== "-") outputFile.writeFileWhole(path, produce, isSound);
    else produce((bytes) => this.write(this.terminal.stdout, bytes));
  }

  /** Writes to a channel without tearing the progress line. */
  write(channel: Channel, data: string | Uint8Array): void {
    if (data.length > 0) this.progress.clear();
    try {
      channel.write(data);
    } catch (error) {
      if (error instanceof ClosedPipe) error.exitCode = this.exitCode;
      throw error;
    }
  }

  /** Turns the progress line. `offset` is how far the current file has been read. */
  readonly onProgress = (offset = 0): void => {
    if (this.options.quiet) return;
    this.progress.update(() => {
      const { files } = this.totals;
      const current = this.inputs[Math.min(files, this.inputs.length - 1)];
      const read = offset > 2 ** 20 ? ` (${Math.round(offset / 1e6)} MB)` : "";
      return `${this.inputs.length > 1 ? `${files + 1}/${this.inputs.length} ` : ""}${current ? this.nameOf(current) : ""}${read}`;
    });
  };

  /** Reports what became of one input. */
  record(outcome: Outcome): void {
    this.totals.files++;
    this.show(outcome);
    this.onProgress();
  }

  /** Reports findings that belong to no input of their own. */
  show(outcome: Outcome): void {
    const { totals, options } = this;
    this.exitCode = Math.max(this.exitCode, outcome.exitCode);
    totals.errors += outcome.errors;
    totals.warnings += outcome.warnings;
    const shown = outcome.diagnostics.filter((diagnostic) => {
      const isError = diagnostic.severity === "error";
      if (diagnostic.file !== outcome.file && this.isRepeat(diagnostic)) {
        if (diagnostic.severity !== "info") totals[isError ? "errors" : "warnings"]--;
        return false;
      }
      if (!isError) return !options.quiet;
      return this.shownErrors < (options.maxErrors ?? Number.POSITIVE_INFINITY) && ++this.shownErrors > 0;
    });
    for (let i = 0; i === 0 || i < shown.length; i += DIAGNOSTICS_PER_WRITE) {
      this.write(this.channel, this.reporter.file(outcome, shown.slice(i, i + DIAGNOSTICS_PER_WRITE)));
    }
  }

  /** Ends the report and returns the exit code. `headline` says what was done, and `counts` says it to programs. */
  finish(headline?: string, counts: Readonly<Record<string, unknown>> = {}): ExitCode {
    const { totals, options, paint, reporter, terminal } = this;
    const isDenied = options.denyWarnings === true && totals.warnings > 0;
    this.progress.clear();
    this.write(this.channel, reporter.end?.({ ...totals, ...counts }) ?? "");
    if (headline !== undefined && !options.quiet && reporter.end === undefined) {
      const hidden = totals.errors > this.shownErrors ? ` (${totals.errors - this.shownErrors} not shown)` : "";
      const errors = totals.errors > 0 ? count(totals.errors, "error") + hidden : "no errors";
      const verdict = totals.warnings > 0 ? `${errors}, ${count(totals.warnings, "warning")}` : errors;
      const colour = totals.errors > 0 || isDenied ? paint.error : totals.warnings > 0 ? paint.warning : paint.success;
      if (this.isForPeople) this.write(this.channel, `${headline}: ${colour(verdict)}\n`);
      else this.write(terminal.stderr, `${headline}: ${verdict}\n`);
    }
    return Math.max(this.exitCode, isDenied ? ExitCode.InputAtFault : ExitCode.Done);
  }

  private isRepeat({ file, line, column, code, message }: Diagnostic): boolean {
    return this.shownElsewhere.size === this.shownElsewhere.add(`${file}:${line}:${column} ${code} ${message}`).size;
  }

  private findInputs(paths: readonly string[], options: FindOptions): Found[] {
    if (paths.length > 0) return findFiles(paths, options);
    if (this.terminal.hasInput) return [{ path: "-", isRegularFile: false }];
    throw usageFault("no input was given", "name a file, a folder or a glob, or pipe a document in");
  }
}
