import manifest from "../../package.json" with { type: "json" };
import type { Diagnostic } from "../../src/diagnostics/diagnostic.ts";
import { count, showInFull } from "../../src/diagnostics/wording.ts";
import { REPORTERS } from "../../src/report/formats.ts";
import { type Palette, palette } from "../../src/report/palette.ts";
import { placeOf, printable, type Reporter, usesIn } from "../../src/report/reporter.ts";
import { ClosedPipe, ExitCode, type Outcome } from "../../src/workspace/outcome.ts";
import type { CommonOptions } from "../options/common-options.ts";
import { type Channel, channelNamed, type Terminal, usesColour } from "../program/terminal.ts";
import { Progress } from "./progress.ts";
import { ReportFile } from "./report-file.ts";
import { SharedWarnings } from "./shared-warnings.ts";

/** Diagnostics are formatted this many at a time, so that a file with millions never needs one huge string. */
const DIAGNOSTICS_PER_WRITE = 1000;
const GATHERED_LENGTH = 16 * 1024;
const GATHERED_MS = 50;

type ChannelName = "stdout" | "stderr" | "reportFile";

/** What the work on one file came to, held back until its turn. It is plain data. */
export interface Captured {
  readonly outcome: Outcome;
  readonly writes: readonly (readonly [channel: ChannelName, data: string | Uint8Array])[];
  readonly counts: Readonly<Record<string, number>>;
}

/** What a run says, and the exit code that it comes to. */
export class RunReport {
  readonly totals = { files: 0, errors: 0, warnings: 0 };
  /** A command's own totals. */
  counts: Record<string, number> = {};
  /** What `--report-file` names. */
  readonly reportFile: Channel | undefined;
  private held: Captured["writes"][number][] | undefined = undefined;
  private gathered: string | undefined = undefined;
  private flushedAt = 0;
  protected readonly progress: Progress;
  private exitCode = ExitCode.Done;
  private readonly channel: Channel;
  private readonly paint: Palette;
  private readonly reporter: Reporter;
  private shownErrors = 0;
  /** Faults outside the file at hand, such as in a shared DTD, are shown and counted once. True if shown. */
  private readonly seenElsewhere = new Map<string, boolean>();
  private readonly shared = new SharedWarnings();

  constructor(
    readonly terminal: Terminal,
    protected readonly options: CommonOptions,
    reportTo: "stdout" | "stderr",
  ) {
    showInFull(options.verbose === true);
    const { reportFile: path, svrl } = options;
    this.reportFile = path === undefined ? undefined : (channelNamed(path, terminal) ?? new ReportFile(path));
    this.channel = svrl ? terminal[reportTo] : (this.reportFile ?? terminal[reportTo]);
    this.paint = this.paletteFor(this.channel);
    this.reporter = REPORTERS[options.format ?? "pretty"]({
      paint: this.paint,
      version: manifest.version,
      denyWarnings: options.denyWarnings,
      subject: () => this.subject(),
    });
    this.progress = new Progress(terminal.stderr, () => usesColour(terminal.stderr, options.color));
  }

  /** Whether the report is read by people, so that other lines may stand between its parts. */
  get isForPeople(): boolean {
    return (this.options.format ?? "pretty") === "pretty";
  }

  /** The file that stands for the whole run, in a format where every finding must have one. */
  protected subject(): string | undefined {
    return undefined;
  }

  paletteFor(channel: Channel): Palette {
    return palette(usesColour(channel, this.options.color));
  }

  /** Writes to a channel without tearing the progress line. */
  write(channel: Channel, data: string | Uint8Array): void {
    if (this.held !== undefined) {
      this.held.push([this.nameOfChannel(channel), typeof data === "string" ? data : new Uint8Array(data)]);
      return;
    }
    if (data.length === 0) return;
    if (this.gathered !== undefined && channel === this.channel && typeof data === "string") {
      this.gathered += data;
      if (this.gathered.length > GATHERED_LENGTH) this.flush();
      return;
    }
    this.flush();
    this.send(channel, data);
  }

  /** Does `work`, joining short pieces of the report, since a write for each of thousands of files is slow. */
  protected gathering(work: () => void): void {
    this.gathered = "";
    try {
      work();
    } finally {
      this.flush();
      this.gathered = undefined;
    }
  }

  /** Writes what has been gathered, if it has waited long enough for someone to notice. */
  protected flushIfLate(): void {
    if (this.gathered && Date.now() > this.flushedAt + GATHERED_MS) this.flush();
  }

  private flush(): void {
    const text = this.gathered;
    if (!text) return;
    this.gathered = "";
    this.flushedAt = Date.now();
    this.send(this.channel, text);
  }

  private send(channel: Channel, data: string | Uint8Array): void {
    this.progress.clear();
    try {
      channel.write(data);
    } catch (error) {
      if (error instanceof ClosedPipe) error.exitCode = this.exitCode;
      throw error;
    }
  }

  private nameOfChannel(channel: Channel): ChannelName {
    if (channel === this.reportFile) return "reportFile";
    return channel === this.terminal.stdout ? "stdout" : "stderr";
  }

  count(name: string, amount = 1): void {
    this.counts[name] = (this.counts[name] ?? 0) + amount;
  }

  /** Does `work`, holding back what it writes and counts. */
  protected capture(work: () => Outcome): Captured {
    const totals = this.counts;
    const captured = { writes: [], counts: {} };
    this.held = captured.writes;
    this.counts = captured.counts;
    try {
      return { ...captured, outcome: work() };
    } finally {
      this.held = undefined;
      this.counts = totals;
    }
  }

  protected replay({ outcome, writes, counts }: Captured): Outcome {
    for (const [channel, data] of writes)
      this.write(channel === "reportFile" ? (this.reportFile as Channel) : this.terminal[channel], data);
    for (const [name, amount] of Object.entries(counts)) this.count(name, amount);
    return outcome;
  }

  /** Reports findings, and counts them but not their file. */
  show(outcome: Outcome): void {
    const { totals } = this;
    this.exitCode = Math.max(this.exitCode, outcome.exitCode);
    totals.errors += outcome.errors;
    totals.warnings += outcome.warnings;
    let shown: Diagnostic[] = [];
    for (const diagnostic of outcome.diagnostics) {
      if (this.admit(diagnostic, outcome) && shown.push(diagnostic) === DIAGNOSTICS_PER_WRITE) {
        this.write(this.channel, this.reporter.file(outcome, shown));
        shown = [];
      }
    }
    this.write(this.channel, this.reporter.file(outcome, shown));
  }

  /** Ends the report and returns the exit code. `headline` says what was done, and `counts` says it to programs. */
  finish(headline?: string, counts: Readonly<Record<string, unknown>> = {}): ExitCode {
    const { totals, options, paint, reporter, terminal } = this;
    const isDenied = options.denyWarnings === true && totals.warnings > 0;
    this.progress.clear();
    for (const [outcome, warning] of this.shared.merged(!this.isForPeople))
      this.write(this.channel, reporter.file(outcome, [warning]));
    this.write(this.channel, reporter.end?.({ ...totals, ...counts }) ?? "");
    // A document on standard error must stay whole, and JSON has a summary of its own.
    const isInFile = this.channel instanceof ReportFile;
    const hasRoom =
      isInFile || reporter.end === undefined || (this.channel !== terminal.stderr && options.format !== "json");
    if (headline !== undefined && !options.quiet && hasRoom) {
      const hidden = totals.errors > this.shownErrors ? ` (${totals.errors - this.shownErrors} not shown)` : "";
      const errors = totals.errors > 0 ? count(totals.errors, "error") + hidden : "no errors";
      const verdict = totals.warnings > 0 ? `${errors}, ${count(totals.warnings, "warning")}` : errors;
      let colour = totals.warnings > 0 ? paint.warning : paint.success;
      if (totals.errors > 0 || isDenied) colour = paint.error;
      if (this.isForPeople) this.write(this.channel, `${headline}: ${colour(verdict)}\n`);
      if (isInFile || !this.isForPeople) this.write(terminal.stderr, `${headline}: ${verdict}\n`);
    } else if (isInFile && totals.errors > 0) {
      // A run must not fail without a word.
      this.write(terminal.stderr, `${count(totals.errors, "error")}; see ${printable(options.reportFile as string)}\n`);
    }
    if (this.reportFile instanceof ReportFile && terminal.threads?.role !== "worker") this.reportFile.save();
    return Math.max(this.exitCode, isDenied ? ExitCode.InputAtFault : ExitCode.Done);
  }

  /** Whether a diagnostic is to be shown now. */
  private admit(diagnostic: Diagnostic, outcome: Outcome): boolean {
    const { severity, sharedCause } = diagnostic;
    const { quiet, verbose, format, denyWarnings, maxErrors = Number.POSITIVE_INFINITY } = this.options;
    const isWanted = !quiet || (denyWarnings === true && severity === "warning");
    // JUnit gives each file a verdict, which needs its reason beside it.
    if (sharedCause !== undefined && severity === "warning" && isWanted && !verbose && format !== "junit") {
      if (!this.shared.add(sharedCause, diagnostic, outcome)) this.totals.warnings--;
      return false;
    }
    const key = diagnostic.file === outcome.file ? undefined : this.repeatKey(diagnostic, outcome);
    const wasShown = key === undefined ? undefined : this.seenElsewhere.get(key);
    if (wasShown !== undefined) {
      if (severity !== "info") this.totals[severity === "error" ? "errors" : "warnings"]--;
      return wasShown && format === "junit";
    }
    const isShown = severity === "error" ? this.shownErrors < maxErrors : isWanted;
    if (isShown && severity === "error") this.shownErrors++;
    if (key !== undefined) this.seenElsewhere.set(key, isShown);
    return isShown;
  }

  /** A fault that depends on where an entity is used is a new one for each use. */
  private repeatKey(diagnostic: Diagnostic, outcome: Outcome): string {
    const { file, line, column, code, message } = diagnostic;
    const isSyntax = /^(xml|encoding)\//.test(code);
    const uses = isSyntax ? [] : usesIn(outcome.file, diagnostic).map(placeOf);
    return `${file}:${line}:${column} ${code} ${message} ${uses}`;
  }
}
