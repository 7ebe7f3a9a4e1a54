/** Takes the command lines that people know from other tools for what they mean. */
import { type Command, Option } from "commander";
import { exists } from "../../src/resources/disk.ts";
import { collect } from "./common-options.ts";

/** xmllint's flags that choose a job, with the command that does it. Any other of its flags alone means `validate`. */
const JOBS: Readonly<Record<string, readonly string[]>> = {
  "--c14n": ["normalize-dom", "--canonical"],
  "--exc-c14n": ["normalize-dom", "--canonical", "--exclusive"],
  "--format": ["format"],
  "--xpath": ["xpath", "--xpath-version", "1.0", "--require-match"],
};

/** They ask for what is always so. */
const IMPLIED = ["--noout", "--nonet", "--noent", "--loaddtd", "--dtdattr", "--stream"];
const DTD_FLAGS = ["--valid", "--postvalid"];
const SCHEMA_FLAGS = ["--relaxng", "--dtdvalid", "--schematron"];

/** Gives `validate` xmllint's flags, as hidden names for its own. */
export function withXmllintFlags(command: Command): Command {
  for (const flag of IMPLIED) command.addOption(new Option(flag).hideHelp());
  for (const flag of DTD_FLAGS)
    command.addOption(new Option(flag).hideHelp().implies({ dtd: true }).conflicts(["schema", "wellFormed"]));
  const addSchema = (file: string): string => {
    command.setOptionValueWithSource("schema", collect(file, command.getOptionValue("schema")), "cli");
    return file;
  };
  for (const flag of SCHEMA_FLAGS) command.addOption(new Option(`${flag} <file>`).hideHelp().argParser(addSchema));
  return command;
}

/** Supplies the subcommand that a line in xmllint's manner lacks. */
function withSubcommand(args: readonly string[]): readonly string[] {
  const known = [...IMPLIED, ...DTD_FLAGS, ...SCHEMA_FLAGS, ...Object.keys(JOBS), "--schema", "--xinclude"];
  if (!known.includes(args[0])) return args;
  const job = args.find((arg) => Object.hasOwn(JOBS, arg));
  return job === undefined
    ? ["validate", ...args]
    : [...JOBS[job], ...args.filter((arg) => arg !== job && !IMPLIED.includes(arg))];
}

/** A bare `--color` must not take the path after it for its value. */
function spellOutColour(arg: string, index: number, args: readonly string[]): string {
  return arg === "--color" && !/^(auto|always|never)$/.test(args[index + 1]) ? "--color=always" : arg;
}

/** A hook appends names without `--`, and a file may be called `-a.xml`. No flag has a dot in its own name. */
function spellOutFile(arg: string, index: number, args: readonly string[]): string {
  if (!/^-.*\./s.test(arg) || !/^(validate|check-schema|format|normalize-dom)$/.test(args[0])) return arg;
  const isValue = /^--(string)?param$/.test(args[index - 2]);
  return !isValue && exists(arg) ? `./${arg}` : arg;
}

export function asMeant(args: readonly string[]): string[] {
  return withSubcommand(args).map(spellOutColour).map(spellOutFile);
}
