import { statSync } from "node:fs";
import * as os from "node:os"; // deferred
import { Option } from "commander";
import * as parallel from "../src/batch/parallel.ts"; // deferred
import {
  loadNamed,
  type ValidateHooks,
  type ValidateOutcome,
  type ValidateRequest,
  validateFile,
} from "../src/batch/validate-file.ts";
import { Locations } from "../src/diagnostics/diagnostic.ts";
import { count, groupDigits } from "../src/diagnostics/wording.ts";
import { REPORTERS, type ReportFormat } from "../src/report/formats.ts";
import { printable } from "../src/report/reporter.ts";
import { type BuildOptions, build, withBuildOptions } from "./support/building.ts";
import type { DefineCommand } from "./support/command.ts";
import { withXmllintFlags } from "./support/habits.ts";
import { collect, positiveNumber, withCommonOptions, withExamples, withSelectionOptions } from "./support/options.ts";
import { Session } from "./support/session.ts";
import type { Terminal } from "./support/terminal.ts";

interface ValidateOptions extends BuildOptions {
  readonly schema?: readonly string[];
  readonly dtd?: boolean;
  readonly wellFormed?: boolean;
  readonly phase?: string;
  readonly requireSchema?: boolean;
  readonly explain?: boolean;
  readonly stats?: boolean;
  readonly jobs?: number;
  /** Set by `--format svrl`, which leaves the other diagnostics in their usual form on standard error. */
  readonly svrl?: boolean;
}

/** A thread must compile its own code and grammars, which takes as long as validating about this much. */
const BYTES_PER_THREAD = 48e6;
const MOST_THREADS = 8;

function threadCount({ inputs, terminal }: Session, options: ValidateOptions): number {
  const needsThisThread = options.explain || options.svrl || options.staged || options.footprint !== undefined;
  if (inputs.length < 2 || needsThisThread || terminal.startWorker === undefined) return 1;
  if (inputs.some((input) => "fault" in input || !input.isRegularFile)) return 1;
  if (options.jobs !== undefined) return Math.min(options.jobs, inputs.length);
  // A sample is enough to tell, and spares a system call for every file.
  const step = Math.ceil(inputs.length / 32);
  const sampled = inputs
    .filter((_, i) => i % step === 0)
    .reduce((sum, { path }) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0), 0);
  const worthwhile = Math.floor((sampled * step) / BYTES_PER_THREAD);
  return worthwhile < 2 ? 1 : Math.min(worthwhile, inputs.length, os.availableParallelism(), MOST_THREADS);
}

function validateAll(
  session: Session,
  options: ValidateOptions,
  hooks: ValidateHooks,
): Iterable<ValidateOutcome> | AsyncIterable<ValidateOutcome> {
  const { inputs, workspace, config, policy, terminal } = session;
  const { schema, phase, requireSchema } = options;
  const chosen = schema ?? (options.dtd ? "dtd" : options.wellFormed ? "well-formed" : undefined);
  const tasks = inputs.map((input) => {
    const request: ValidateRequest = {
      ...policy,
      against: chosen ?? config?.schemasFor(input.path) ?? "auto",
      phase,
      requireSchema,
    };
    return { path: input.path, name: session.nameOf(input), request };
  });
  const threads = threadCount(session, options);
  if (threads > 1)
    return parallel.validateInParallel(
      tasks,
      threads,
      session.reading,
      workspace,
      terminal.startWorker as parallel.StartWorker,
    );
  return (function* () {
    for (const [i, { name, request }] of tasks.entries())
      yield validateFile(name, () => session.open(inputs[i]), request, workspace, hooks);
  })();
}

async function validate(paths: readonly string[], options: ValidateOptions, terminal: Terminal): Promise<number> {
  const started = process.uptime();
  const { schema, svrl } = options;
  const session = new Session(terminal, options, {
    paths,
    named: schema,
    ignoresNamed: true,
    reportTo: svrl ? "stderr" : "stdout",
  });
  const { workspace, totals } = session;
  const locations = new Locations();
  const hooks: ValidateHooks = {
    onProgress: session.onProgress,
    explain: options.explain
      ? (line, span) =>
          session.write(terminal.stderr, `${printable(span ? `${locations.describe(span)}: ${line}` : line)}\n`)
      : undefined,
    svrl: svrl ? (bytes) => session.write(terminal.stdout, bytes) : undefined,
  };
  const counts = { validated: 0, "well-formed": 0, incomplete: 0 };
  let bytes = 0;
  if (schema !== undefined) terminal.expectColdCode?.();
  const isReady = session.prepare((context) => schema && loadNamed(schema, workspace, context));
  for await (const outcome of isReady ? validateAll(session, options, hooks) : []) {
    counts[outcome.checked]++;
    bytes += outcome.bytes;
    session.record(outcome);
  }
  locations.close();

  const { hits, misses } = workspace.pool;
  const stats = {
    bytes,
    milliseconds: Math.round(1000 * (process.uptime() - started)),
    poolHits: hits,
    poolMisses: misses,
  };
  const { validated, "well-formed": wellFormedOnly, incomplete } = counts;
  const files = count(totals.files, "file");
  const unfinished = incomplete > 0 ? `, ${groupDigits(incomplete)} ill-formed or not checked` : "";
  const headline = `${files} (${groupDigits(validated)} validated, ${groupDigits(wellFormedOnly)} only well-formed${unfinished})`;
  const exitCode = session.finish(headline, { validated, wellFormedOnly, incomplete, ...(options.stats && { stats }) });
  if (options.stats) {
    terminal.stderr.write(
      `${files}, ${count(bytes, "byte")}, ${stats.milliseconds} ms; grammar pool: ${count(hits, "hit")}, ${count(misses, "miss", "misses")}\n`,
    );
  }
  return exitCode;
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("check documents against their schemas, or for well-formedness")
    .description(
      "Check documents against the given schemas, else the configuration's, else those that they name, else for well-formedness.",
    )
    .argument("[path...]", "files, folders, globs, or - for standard input")
    .option("-s, --schema <file>", "validate against this schema (repeatable)", collect)
    .addOption(new Option("--dtd", "validate against each document's own DTD").conflicts(["schema", "wellFormed"]))
    .addOption(new Option("--well-formed", "check only well-formedness").conflicts(["schema", "requireSchema"]))
    .option("--phase <name>", "the Schematron phase to run")
    .option("--require-schema", "exit with 2 for a document that has no schema, or a remote one")
    .option("--explain", "show how an NVDL script dispatches each section")
    .option("--stats", "show files, bytes, time, and grammar pool hits and misses")
    .option("-j, --jobs <count>", "the number of threads (default: as many as pay)", positiveNumber)
    .action(async (paths: string[], given: Omit<ValidateOptions, "format"> & { format?: ReportFormat | "svrl" }) => {
      const options: ValidateOptions = {
        ...given,
        format: given.format === "svrl" ? "pretty" : given.format,
        svrl: given.format === "svrl",
      };
      exit(await build(options, terminal, (each, outside) => validate(paths, each, outside)));
    });
  withXmllintFlags(withBuildOptions(withSelectionOptions(command)));
  withExamples(withCommonOptions(command, [...Object.keys(REPORTERS), "svrl"]), {
    "validate docs/": "every XML file in a folder, against the schema that it names",
    "validate --schema order.xsd 'orders/**/*.xml'": "a glob, against one schema",
    "validate --staged": "what the next commit would hold",
    "validate --format sarif . > xml.sarif": "a report for code scanning",
  });
};
