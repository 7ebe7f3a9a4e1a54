import { openSync } from "node:fs";
import * as configuration from "../../src/batch/config/config.ts"; // deferred
import * as crew from "../../src/batch/crew.ts"; // deferred
import type { Found } from "../../src/batch/find-files.ts";
import * as gitIndex from "../../src/batch/git-index.ts"; // deferred
import { Findings, type Outcome, type OutcomePolicy, settled } from "../../src/batch/outcome.ts";
import { CONFIG_FILE, FETCHED_FOLDER, findUpward } from "../../src/batch/project.ts";
import { type ReadingOptions, Workspace, type WorkspaceOptions } from "../../src/batch/workspace.ts";
import { Fault } from "../../src/diagnostics/finding.ts";
import { fileFault } from "../../src/resources/file-errors.ts";
import * as outputFile from "../../src/resources/output-file.ts"; // deferred
import { isPipe } from "../../src/resources/pipes.ts";
import { openFile, type Source, TRUSTED } from "../../src/resources/source.ts";
import * as spooled from "../../src/resources/spooled-source.ts"; // deferred
import { displayPath, isAbsoluteUri } from "../../src/resources/uri.ts";
import type { SchemaContext } from "../../src/schema/provider.ts";
import { selectInputs } from "./inputs.ts";
import type { CommonOptions } from "./options.ts";
import { type Captured, RunReport } from "./run-report.ts";
import { STDIN_NAME, type Terminal } from "./terminal.ts";
import { threadCount } from "./threads.ts";

export { usageFault } from "./inputs.ts";

export interface SessionSetup
  extends Pick<WorkspaceOptions, "searchPath" | "schemaSettings">,
    Pick<OutcomePolicy, "compilesInput"> {
  /** The PATH arguments. Undefined for a run that reads no documents. */
  readonly paths?: readonly string[] | undefined;
  /** What a folder walk takes, in place of the XML extensions. */
  readonly extensions?: readonly string[] | undefined;
  /** Whether the configuration's `ignore` holds even for a file that is named outright, as a hook names them. */
  readonly ignoresNamed?: boolean | undefined;
  /** Other files named on the command line, such as schemas. */
  readonly named?: readonly string[] | undefined;
  /** Where diagnostics go: standard output only where the report is the result. */
  readonly reportTo: "stdout" | "stderr";
}

export type Job = (source: Source, context: SchemaContext, findings: Findings) => void;

/** One run of a command: its configuration, its input files and its workspace, on top of its report. */
export class Session extends RunReport {
  readonly config: configuration.Config | undefined;
  readonly inputs: readonly Found[];
  readonly reading: ReadingOptions;
  readonly workspace: Workspace;
  readonly policy: OutcomePolicy;
  private readonly named: readonly string[];
  private readonly index: gitIndex.GitIndex | undefined;

  constructor(terminal: Terminal, options: CommonOptions, setup: SessionSetup) {
    super(terminal, options, setup.reportTo);
    const { catalog = [], allowRead, sandbox, namespaces, xinclude, maxErrors, shard, footprint, pool } = options;
    const { paths, extensions, ignoresNamed = false, searchPath, schemaSettings, compilesInput } = setup;
    const index = options.staged ? new gitIndex.GitIndex() : undefined;
    const configPath =
      typeof options.config === "string"
        ? options.config
        : options.config === false
          ? undefined
          : findUpward(CONFIG_FILE);
    footprint?.addFile(configPath ?? CONFIG_FILE);
    const config =
      configPath === undefined
        ? undefined
        : new configuration.Config(configPath, openFile(configPath, TRUSTED, index?.content));
    const hasInput = (): boolean => terminal.hasInput;
    this.index = index;
    this.named = [...(setup.named ?? []), ...catalog];
    this.config = config;
    this.policy = { maxErrors, compilesInput, severity: config?.settings.severity };
    this.inputs =
      terminal.threads?.role === "worker"
        ? terminal.threads.assignment.inputs
        : paths === undefined
          ? []
          : selectInputs({
              paths,
              extensions,
              ignoresNamed,
              hasInput,
              config,
              index,
              shard,
              onFolder: footprint?.addFolder,
            });
    this.reading = {
      catalogs: [...catalog, ...(config?.catalogs ?? [])],
      limits: { ...config?.settings.limits, ...options.limit },
      named: sandbox ? [...(setup.named ?? []), ...this.inputs.map(({ path }) => path)] : undefined,
      fetched: findUpward(FETCHED_FOLDER),
      allowRead,
      sandbox,
      namespaces,
      xinclude,
      searchPath,
    };
    this.workspace = new Workspace({
      ...this.reading,
      schemaSettings,
      pool,
      overlay: index?.content,
      onFile: footprint?.addFile,
    });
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
  forEachInput(job: Job): void {
    for (const input of this.inputs) this.record(this.perform(job, input));
  }

  /**
   * Does `work` for each input, on as many threads as pay, and reports as if one had done all in order.
   * `revise` sees each outcome in that order, just before it is reported.
   */
  async spread(work: (input: Found) => Outcome, revise = (outcome: Outcome): Outcome => outcome): Promise<void> {
    const { inputs, options } = this;
    const { threads } = this.terminal;
    const performTask = (task: number): Captured => this.capture(() => settled(work(inputs[task])));
    if (threads?.role === "worker")
      return crew.serveTasks(inputs.length, threads.assignment.next, threads.port, performTask);
    // What another thread reads would be missing from the footprint, and a pipe cannot be read twice.
    const isAlone = options.footprint !== undefined || (inputs.length > 1 && this.named.some(isPipe));
    const count = threads === undefined || isAlone ? 1 : threadCount(inputs, options.jobs);
    if (threads === undefined || count === 1) {
      for (const input of inputs) this.record(revise(work(input)));
      return;
    }
    for await (const captured of crew.leadTasks(
      inputs.length,
      count,
      (next) => threads.start({ inputs, next }),
      performTask,
    )) {
      this.record(revise(this.replay(captured)));
    }
  }

  perform(job: Job, input: Found): Outcome {
    const findings = new Findings(this.nameOf(input), this.policy);
    findings.attempt(() => job(this.open(input), this.workspace.context(findings.report), findings));
    return findings.outcome();
  }

  nameOf({ path }: Found): string {
    return path === "-" ? STDIN_NAME : isAbsoluteUri(path) ? path : displayPath(path);
  }

  open(input: Found): Source {
    const { path } = input;
    if (path === "-") return this.terminal.stdin();
    if ("fault" in input) throw new Fault(input.fault);
    this.options.footprint?.addFile(path);
    if (input.isRegularFile) return openFile(path, { trusted: false, document: path }, this.index?.content);
    const name = this.nameOf(input);
    try {
      return new spooled.SpooledSource({ name }, openSync(path, "r"));
    } catch (error) {
      throw fileFault("read", name, error);
    }
  }

  /**
   * Sends what `produce` writes to a file, or with no path or `-` to standard output. The file is left as it was if
   * `produce` throws, or if `isSound` then says no.
   */
  output(path: string | undefined, produce: (write: outputFile.Write) => void, isSound?: () => boolean): void {
    if (path === undefined || path === "-") {
      produce((bytes) => this.write(this.terminal.stdout, bytes));
      return;
    }
    outputFile.writeFileWhole(path, produce, isSound);
    this.options.footprint?.addOutput(path);
  }

  /** Turns the progress line. `offset` is how far the current file has been read. */
  readonly onProgress = (offset = 0): void => {
    if (this.options.quiet || this.terminal.threads?.role === "worker") return;
    this.progress.update(() => {
      const { inputs, totals } = this;
      const number = Math.min(totals.files + 1, inputs.length);
      const read = offset > 2 ** 20 ? ` (${Math.round(offset / 1e6)} MB)` : "";
      return `${inputs.length > 1 ? `${number}/${inputs.length} ` : ""}${number > 0 ? this.nameOf(inputs[number - 1]) : ""}${read}`;
    });
  };

  /** Reports what became of one input. */
  record(outcome: Outcome): void {
    this.totals.files++;
    this.show(outcome);
    this.onProgress();
  }
}
