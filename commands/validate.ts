import { Option } from "commander";
import { loadNamed, type ValidateRequest, validateFile } from "../src/batch/validate-file.ts";
import { Locations } from "../src/diagnostics/diagnostic.ts";
import type { Span } from "../src/diagnostics/finding.ts";
import { count, groupDigits } from "../src/diagnostics/wording.ts";
import { printable } from "../src/report/reporter.ts";
import type { DefineCommand } from "./support/command.ts";
import { type CommonOptions, collect, withCommonOptions, withExamples } from "./support/options.ts";
import { Session } from "./support/session.ts";
import type { Terminal } from "./support/terminal.ts";

interface ValidateOptions extends CommonOptions {
  readonly schema?: readonly string[];
  readonly dtd?: boolean;
  readonly wellFormed?: boolean;
  readonly phase?: string;
  readonly requireSchema?: boolean;
  readonly explain?: boolean;
  readonly stats?: boolean;
}

function validate(paths: readonly string[], options: ValidateOptions, terminal: Terminal): number {
  const started = process.uptime();
  const { schema, phase, requireSchema } = options;
  const session = new Session(terminal, options, { paths, named: schema, reportTo: "stdout" });
  const { workspace } = session;
  const against = schema ?? (options.dtd ? "dtd" : options.wellFormed ? "well-formed" : "auto");
  const request: ValidateRequest = { ...session.policy, against, phase, requireSchema };
  const counts = { validated: 0, "well-formed": 0, incomplete: 0 };
  let bytes = 0;

  const locations = new Locations();
  const explain = (line: string, span?: Span): void =>
    session.write(terminal.stderr, `${printable(span ? `${locations.describe(span)}: ${line}` : line)}\n`);
  const hooks = { onProgress: session.onProgress, explain: options.explain ? explain : undefined };

  const isReady = session.prepare((context) => schema && loadNamed(schema, workspace, context));
  for (const input of isReady ? session.inputs : []) {
    const outcome = validateFile(session.nameOf(input), () => session.open(input), request, workspace, hooks);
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
  const unfinished = incomplete > 0 ? `, ${groupDigits(incomplete)} ill-formed or not checked` : "";
  const headline = `${count(session.totals.files, "file")} (${groupDigits(validated)} validated, ${groupDigits(wellFormedOnly)} only well-formed${unfinished})`;
  const exitCode = session.finish(headline, { validated, wellFormedOnly, incomplete, ...(options.stats && { stats }) });
  if (options.stats) {
    const pool = `${count(hits, "hit")}, ${count(misses, "miss", "misses")}`;
    terminal.stderr.write(
      `${count(session.totals.files, "file")}, ${count(bytes, "byte")}, ${stats.milliseconds} ms; grammar pool: ${pool}\n`,
    );
  }
  return exitCode;
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("check documents against their schemas, or for well-formedness")
    .description("Check documents against the given schemas, else those that they name, else for well-formedness.")
    .argument("[path...]", "files, folders, globs, or - for standard input")
    .option("-s, --schema <file>", "validate against this schema (repeatable)", collect)
    .addOption(new Option("--dtd", "validate against each document's own DTD").conflicts(["schema", "wellFormed"]))
    .addOption(new Option("--well-formed", "check only well-formedness").conflicts(["schema", "requireSchema"]))
    .option("--phase <name>", "the Schematron phase to run")
    .option("--require-schema", "exit with 2 for a document that has no schema, or a remote one")
    .option("--explain", "show how an NVDL script dispatches each section")
    .option("--stats", "show files, bytes, time, and grammar pool hits and misses")
    .action((paths: string[], options: ValidateOptions) => exit(validate(paths, options, terminal)));
  withExamples(withCommonOptions(command), {
    "validate docs/": "every XML file in a folder, against the schema that it names",
    "validate --schema order.xsd 'orders/**/*.xml'": "a glob, against one schema",
    "validate --well-formed --format json feed.xml": "well-formedness only, for a program to read",
  });
};
