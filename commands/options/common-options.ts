/** The options that commands share. */

import { type Command, InvalidArgumentError, Option } from "commander";
import type { XsdVersion } from "../../src/datatypes/primitives.ts";
import type { AccessedFiles } from "../../src/dependencies/accessed-files.ts";
import { didYouMean } from "../../src/diagnostics/wording.ts";
import { REPORTERS, type ReportFormat } from "../../src/report/formats.ts";
import type { GrammarPool } from "../../src/resources/grammar-pool.ts";
import { LIMITS, type Limits } from "../../src/resources/limits.ts";
import type { ColourChoice } from "../program/terminal.ts";
import type { Shard } from "../session/inputs.ts";

export interface CommonOptions {
  readonly catalog?: readonly string[];
  readonly xinclude?: boolean;
  readonly namespaces?: boolean;
  readonly allowRead?: readonly string[];
  readonly sandbox?: boolean;
  readonly limit?: Partial<Limits>;
  readonly format?: ReportFormat;
  /** Set by `--format svrl`, which leaves the other diagnostics in their usual form on standard error. */
  readonly svrl?: boolean;
  readonly color?: ColourChoice;
  readonly quiet?: boolean;
  readonly verbose?: boolean;
  /** Only the commands that read schemas have this one. */
  readonly xsdVersion?: XsdVersion;
  readonly maxErrors?: number;
  readonly denyWarnings?: boolean;
  /** False stands for `--no-config`. */
  readonly config?: string | boolean;
  readonly reportFile?: string;
  readonly staged?: boolean;
  readonly skipNonXml?: boolean;
  readonly shard?: Shard;
  readonly jobs?: number;
  /** No flag sets these two. `--watch` and `--depfile` supply them to each run. */
  readonly accessed?: AccessedFiles;
  readonly pool?: GrammarPool;
}

/** The parser for an option that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

export function positiveNumber(text: string): number {
  if (wholeNumber(text) === 0) throw new InvalidArgumentError("Expected 1 or more.");
  return Number(text);
}

function addLimit(text: string, earlier: Partial<Limits> = {}): Partial<Limits> {
  const [, name, digits, unit = ""] = /^([^=]*)=(\d+)(?:([kmg])(?:ib|b)?)?$/i.exec(text) ?? [];
  if (name === undefined)
    throw new InvalidArgumentError("Expected NAME=VALUE, as in element-depth=20000 or markup-length=512M.");
  if (!Object.hasOwn(LIMITS, name)) {
    const names = Object.keys(LIMITS);
    throw new InvalidArgumentError(
      `There is no such limit; ${didYouMean(name, names, String) ?? `there are ${names.join(", ")}.`}`,
    );
  }
  return { ...earlier, [name]: Number(digits) * 1024 ** (unit === "" ? 0 : "kmg".indexOf(unit.toLowerCase()) + 1) };
}

function parseShard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("Expected I/N with I from 1 to N, as in 2/4.");
}

export function withJobsOption(command: Command, usual = "as many as pay"): Command {
  return command.option("-j, --jobs <count>", `the number of threads (default: ${usual})`, positiveNumber);
}

/** Adds the options for a check over many files. */
export function withSelectionOptions(command: Command): Command {
  return withJobsOption(command)
    .option("--staged", "work on what is in git's index: by default, the files that it adds or changes")
    .option("--skip-non-xml", "skip a named file, such as a .ts or .config, that turns out not to be XML")
    .option("--shard <i/n>", "take the I-th of N equal shares of the files", parseShard);
}

/** Adds the options for reading XML and for reporting, after a command's own. */
export function withCommonOptions(command: Command, formats: readonly string[] = Object.keys(REPORTERS)): Command {
  command
    .optionsGroup("Reading:")
    .option("--config <file>", "use this configuration, not the nearest xmlsmith.config.json")
    .option("--no-config", "use no configuration")
    .option("--catalog <file>", "use this XML catalog (repeatable)", collect)
    .option("--xinclude", "replace XInclude elements by what they include")
    .option("--no-namespaces", "read names as XML 1.0 alone does, with colons meaning nothing")
    .option("--allow-read <dir>", "let documents refer to files in this folder (repeatable)", collect)
    .option("--sandbox", "read only named files, catalog targets and --allow-read folders")
    .option("--limit <name=value>", "change a limit (repeatable)", addLimit)
    .optionsGroup("Reporting:")
    .addOption(new Option("--format <format>", "the form of the diagnostics").choices(formats))
    .option("--report-file <file>", "write the diagnostics to this file")
    .addOption(
      new Option("--color <when>", "colour the diagnostics; alone it means always").choices([
        "auto",
        "always",
        "never",
      ]),
    )
    .addOption(new Option("--no-color").hideHelp())
    .option("-q, --quiet", "show errors only: no warnings, summary or progress")
    .option("--max-errors <count>", "show no more than this many errors", wholeNumber)
    .option("--deny-warnings", "exit with 1 if there is a warning");
  // A command that has more to say describes the flag itself.
  if (command.options.some(({ long }) => long === "--verbose")) return command;
  return command.option("--verbose", "show in full the lists, values and patterns that messages cut short");
}

/** Ends a command's help with example command lines, each with what it does. */
export function withExamples(command: Command, examples: Readonly<Record<string, string>>): Command {
  const lines = Object.entries(examples).map(([line, purpose]) => `  # ${purpose}\n  xmlsmith ${line}`);
  return command.addHelpText("after", `\nExamples:\n${lines.join("\n")}`);
}

export function xsdVersionOption(): Option {
  const description = "read XML Schemas as this version, and not as the one that they need";
  return new Option("--xsd-version <version>", description).choices(["1.0", "1.1"]);
}
