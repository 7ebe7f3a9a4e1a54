import { openSync } from "node:fs";
import * as configuration from "../../src/config/config.ts"; // deferred
import { CONFIG_FILE, FETCHED_FOLDER, findUpward } from "../../src/config/project.ts";
import { Fault } from "../../src/diagnostics/finding.ts";
import type { Found } from "../../src/file-search/find-files.ts";
import * as git from "../../src/git/staged-files.ts"; // deferred
import { fileFault } from "../../src/resources/file-errors.ts";
import { systemPath } from "../../src/resources/file-names.ts";
import { DISK } from "../../src/resources/files.ts";
import * as outputFile from "../../src/resources/output-file.ts"; // deferred
import { isPipe } from "../../src/resources/pipes.ts";
import type { Source } from "../../src/resources/source.ts";
import * as spooled from "../../src/resources/spooled-source.ts"; // deferred
import { displayPath, isAbsoluteUri, withoutCredentials } from "../../src/resources/uri.ts";
import type { SchemaContext } from "../../src/schema/provider.ts";
import * as workerPool from "../../src/threads/worker-pool.ts"; // deferred
import { Findings, type Outcome, type OutcomePolicy, settled } from "../../src/workspace/outcome.ts";
import { type ReadingOptions, Workspace, type WorkspaceOptions } from "../../src/workspace/workspace.ts";
import type { CommonOptions } from "../options/common-options.ts";
import { type Captured, RunReport } from "../output/run-report.ts";
import { channelNamed, STDIN_NAME, type Terminal } from "../program/terminal.ts";
import { areSmallFiles, threadCount } from "../program/threads.ts";
import { selectInputs } from "./inputs.ts";

export { usageFault } from "./inputs.ts";

export interface SessionSetup
  extends Pick<WorkspaceOptions, "searchPath" | "schemaSettings" | "skipsSystemWebDtds">,
    Pick<OutcomePolicy, "compilesInput"> {
  /** The PATH arguments. Undefined for a run that reads no documents. */
  readonly paths?: readonly string[] | undefined;
  /** What a folder walk takes, in place of the XML extensions. */
  readonly extensions?: readonly string[] | undefined;
  /** Whether the configuration's `ignore` holds even for a file that is named outright, as a hook names them. */
  readonly ignoresNamed?: boolean | undefined;
  /** Other files named on the command line, such as schemas. */
  readonly named?: readonly string[] | undefined;
  /** The name of another file of settings that the command looks for, such as `.editorconfig`. */
  readonly settingsFile?: string;
  /** Where diagnostics go: standard output only where the report is the result. */
  readonly reportTo: "stdout" | "stderr";
}

const MANY_FILES = 100;

export type Job = (source: Source, context: SchemaContext, findings: Findings) => void;

/** One run of a command: its configuration, its input files and its workspace, on top of its report. */
export class Session extends RunReport {
  readonly config: configuration.Config | undefined;
  readonly inputs: readonly Found[] = [];
  readonly reading: ReadingOptions;
  readonly workspace: Workspace;
  readonly policy: OutcomePolicy;
  private readonly named: readonly string[];

  constructor(terminal: Terminal, options: CommonOptions, setup: SessionSetup) {
    super(terminal, options, setup.reportTo);
    const { catalog = [], allowRead, sandbox, namespaces, xinclude, maxErrors, shard, accessed, pool } = options;
    const { paths, extensions, ignoresNamed = false, searchPath, schemaSettings, compilesInput } = setup;
    const staged = options.staged ? new git.StagedFiles() : undefined;
    const files = staged ?? DISK;
    const find = (name: string): string | undefined => {
      const path = findUpward(name, files);
      if (staged !== undefined) this.noteUnstaged(findUpward(name), path);
      return path;
    };
    let configPath = typeof options.config === "string" ? options.config : undefined;
    if (options.config !== false) configPath ??= find(CONFIG_FILE);
    if (staged !== undefined && setup.settingsFile !== undefined) find(setup.settingsFile);
    accessed?.addFile(configPath ?? CONFIG_FILE);
    const config = configPath === undefined ? undefined : new configuration.Config(configPath, files);
    const hasInput = (): boolean => terminal.hasInput;
    this.named = [...(setup.named ?? []), ...catalog];
    this.config = config;
    this.policy = { maxErrors, compilesInput, severity: config?.settings.severity };
    if (terminal.threads?.role === "worker") this.inputs = terminal.threads.assignment.inputs;
    else if (paths !== undefined)
      this.inputs = selectInputs({
        paths,
        extensions,
        ignoresNamed,
        hasInput,
        config,
        skipsNonXml: options.skipNonXml === true,
        staged,
        shard,
        accessed,
        reportFile: options.reportFile,
      });
    this.reading = {
      catalogs: [...catalog, ...(config?.catalogs ?? [])],
      limits: { ...config?.settings.limits, ...options.limit },
      named: sandbox ? [...(setup.named ?? []), ...this.inputs.map(({ path }) => path)] : undefined,
      fetched: find(FETCHED_FOLDER),
      skipsSystemWebDtds: setup.skipsSystemWebDtds,
      allowRead,
      sandbox,
      namespaces,
      xinclude,
      searchPath,
    };
    this.workspace = new Workspace({
      ...this.reading,
      schemaSettings,
      xsdVersion: options.xsdVersion ?? config?.settings.xsdVersion,
      pool,
      files,
      onFile: accessed?.addFile,
    });
  }

  /** Says so if the working copy has a project file that the index lacks, since the verdict may differ for it. */
  private noteUnstaged(onDisk: string | undefined, inIndex: string | undefined): void {
    if (onDisk === undefined || onDisk.length <= (inIndex?.length ?? 0)) return;
    const file = displayPath(onDisk);
    const findings = new Findings("");
    const message = `${file} is not in git's index, so it was not used`;
    findings.report({ code: "usage/not-staged", severity: "info", message, help: "add it with `git add`", file });
    this.show(findings.outcome());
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
      return workerPool.serveTasks(inputs.length, threads.assignment.next, threads.port, performTask);
    // What another thread reads would be missing from the accessed files, and a pipe cannot be read twice.
    const isAlone = options.accessed !== undefined || (inputs.length > 1 && this.named.some(isPipe));
    const count = threads === undefined || isAlone ? 1 : threadCount(inputs, options.jobs);
    if (threads === undefined || count === 1) {
      if (areSmallFiles(inputs)) this.terminal.expect?.("small files");
      const workAll = (): void => {
        for (const input of inputs) this.record(revise(work(input)));
      };
      return inputs.length > MANY_FILES ? this.gathering(workAll) : workAll();
    }
    for await (const captured of workerPool.distributeTasks(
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

  protected override subject(): string | undefined {
    return this.inputs.length > 0 ? this.nameOf(this.inputs[0]) : undefined;
  }

  nameOf({ path }: Found): string {
    if (path === "-") return STDIN_NAME;
    return isAbsoluteUri(path) ? withoutCredentials(path) : displayPath(path);
  }

  open(input: Found): Source {
    const { path } = input;
    if (path === "-") return this.terminal.stdin();
    if ("fault" in input) throw new Fault(input.fault);
    this.options.accessed?.addFile(path);
    if (input.isRegularFile) return this.workspace.files.open(path, { trusted: false, document: path });
    const name = this.nameOf(input);
    try {
      return new spooled.SpooledSource({ name }, openSync(systemPath(path), "r"));
    } catch (error) {
      throw fileFault("read", name, error);
    }
  }

  /**
   * Sends what `produce` writes to a file, or with no path or `-` to standard output. The file is left as it was if
   * `produce` throws, or if `isSound` then says no.
   */
  output(path: string | undefined, produce: (write: outputFile.Write) => void, isSound?: () => boolean): void {
    const channel = path === undefined ? this.terminal.stdout : channelNamed(path, this.terminal);
    if (channel !== undefined) produce((bytes) => this.write(channel, bytes));
    else if (path !== undefined) {
      outputFile.writeFileWhole(path, produce, isSound);
      if (outputFile.isReplaceable(path)) this.options.accessed?.addOutput(path);
    }
  }

  /** Turns the progress line. `offset` is how far the current file has been read. */
  readonly onProgress = (offset = 0): void => {
    this.flushIfLate();
    if (!this.progress.isDue() || this.options.quiet || this.terminal.threads?.role === "worker") return;
    const { inputs, totals } = this;
    const number = Math.min(totals.files + 1, inputs.length);
    const read = offset > 2 ** 20 ? ` (${Math.round(offset / 1e6)} MB)` : "";
    const position = inputs.length > 1 ? `${number}/${inputs.length} ` : "";
    this.progress.update(`${position}${number > 0 ? this.nameOf(inputs[number - 1]) : ""}${read}`);
  };

  /** Reports what became of one input. */
  record(outcome: Outcome): void {
    this.totals.files++;
    this.show(outcome);
    this.onProgress();
  }
}
