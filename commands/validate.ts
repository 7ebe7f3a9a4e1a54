import { Option } from "commander";
import { Locations } from "../src/diagnostics/diagnostic.ts";
import { count, groupDigits } from "../src/diagnostics/wording.ts";
import type { Found } from "../src/file-search/find-files.ts";
import { REPORTERS, type ReportFormat } from "../src/report/formats.ts";
import { printable } from "../src/report/reporter.ts";
import {
  loadNamed,
  type ValidateHooks,
  type ValidateOutcome,
  type ValidateRequest,
  validateFile,
} from "../src/validation/validate-file.ts";
import { validationSettings } from "../src/workspace/workspace.ts";
import {
  collect,
  withCommonOptions,
  withExamples,
  withSelectionOptions,
  xsdVersionOption,
} from "./options/common-options.ts";
import { type Pair, withPairOptions } from "./options/pair-options.ts";
import { withXmllintFlags } from "./options/xmllint-arguments.ts";
import { noteXsdVersion, writeXsdVersions, xsdVersionsUsed } from "./output/xsd-versions.ts";
import type { DefineCommand } from "./program/command.ts";
import type { Terminal } from "./program/terminal.ts";
import { isShortRun } from "./program/threads.ts";
import { type BuildOptions, build, withBuildOptions } from "./session/build-step.ts";
import { Session } from "./session/session.ts";

interface ValidateOptions extends BuildOptions {
  readonly schema?: readonly string[];
  readonly dtd?: boolean;
  readonly wellFormed?: boolean;
  readonly phase?: string;
  readonly param?: readonly Pair[];
  readonly stringparam?: readonly Pair[];
  readonly lang?: string;
  readonly lenient?: boolean;
  readonly embeddedRules?: boolean;
  readonly requireSchema?: boolean;
  readonly explain?: boolean;
  readonly stats?: boolean;
}

async function validate(paths: readonly string[], options: ValidateOptions, terminal: Terminal): Promise<number> {
  const started = process.uptime();
  const { schema, svrl, phase, lang, requireSchema, param = [], stringparam = [] } = options;
  const parameters = [
    ...param.map(([name, value]) => ({ name, value, isExpression: true })),
    ...stringparam.map(([name, value]) => ({ name, value, isExpression: false })),
  ];
  const session: Session = new Session(terminal, options, {
    paths,
    named: schema,
    ignoresNamed: true,
    skipsSystemWebDtds: !options.dtd,
    schemaSettings: {
      ...validationSettings(options),
      onXsdVersion:
        options.stats || options.verbose ? (name, version) => noteXsdVersion(session, name, version) : undefined,
    },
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
    svrl: svrl ? (bytes) => session.write(session.reportFile ?? terminal.stdout, bytes) : undefined,
  };
  const withoutSchema = options.wellFormed ? "well-formed" : undefined;
  const chosen = schema ?? (options.dtd ? "dtd" : withoutSchema);
  const { pool } = workspace;
  const counting = <T>(action: () => T): T => {
    const { hits, misses } = pool;
    const result = action();
    session.count("hits", pool.hits - hits);
    session.count("misses", pool.misses - misses);
    return result;
  };
  const usual: ValidateRequest = {
    ...session.policy,
    against: chosen ?? "auto",
    phase,
    parameters,
    lang,
    requireSchema,
  };
  const work = (input: Found): ValidateOutcome => {
    const configured = chosen === undefined ? session.config?.schemasFor(input.path) : undefined;
    const request = configured === undefined ? usual : { ...usual, against: configured };
    const outcome = counting(() =>
      validateFile(session.nameOf(input), () => session.open(input), request, workspace, hooks),
    );
    session.count(outcome.checked);
    session.count("bytes", outcome.bytes);
    return outcome;
  };
  const hasSchemas = schema !== undefined || session.config?.settings.schemas !== undefined;
  if (hasSchemas && isShortRun(session.inputs)) terminal.expect?.("compiling");
  if (counting(() => session.prepare((context) => schema && loadNamed(schema, workspace, context))))
    await session.spread(work);
  locations.close();

  const { validated = 0, "well-formed": wellFormedOnly = 0, incomplete = 0, bytes = 0, hits, misses } = session.counts;
  if (options.verbose) writeXsdVersions(session);
  const xsdVersions = xsdVersionsUsed(session);
  const stats = {
    bytes,
    milliseconds: Math.round(1000 * (process.uptime() - started)),
    poolHits: hits,
    poolMisses: misses,
    ...(xsdVersions.length > 0 && { xsdVersions }),
  };
  const files = count(totals.files, "file");
  const unfinished = incomplete > 0 ? `, ${groupDigits(incomplete)} ill-formed or not checked` : "";
  const headline = `${files} (${groupDigits(validated)} validated, ${groupDigits(wellFormedOnly)} only well-formed${unfinished})`;
  const exitCode = session.finish(headline, { validated, wellFormedOnly, incomplete, ...(options.stats && { stats }) });
  if (options.stats) {
    const versions = xsdVersions.length > 0 ? `; XML Schema ${xsdVersions.join(" and ")}` : "";
    terminal.stderr.write(
      `${files}, ${count(bytes, "byte")}, ${stats.milliseconds} ms; grammar pool: ${count(hits, "hit")}, ${count(misses, "miss", "misses")}${versions}\n`,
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
    .addOption(xsdVersionOption())
    .option("--phase <name>", "the Schematron phase to run");
  withPairOptions(command, {
    "--stringparam <name> <value>": "set a top-level Schematron variable to a string (repeatable)",
    "--param <name> <expression>": "set one to the value of an XPath expression (repeatable)",
  })
    .option("--lang <language>", "show Schematron's diagnostics in this language, such as de")
    .option("--no-embedded-rules", "skip the Schematron rules in an XML Schema or a RELAX NG grammar")
    .option("--lenient", "let a Schematron variable hide an earlier one")
    .option("--require-schema", "exit with 2 for a document that has no schema, or a remote one")
    .option("--explain", "show how an NVDL script dispatches each section")
    .option("--stats", "show files, bytes, time, grammar pool hits and misses, and the XSD version")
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
