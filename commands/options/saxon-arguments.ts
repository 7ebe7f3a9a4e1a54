/** Saxon's spellings of the arguments of `xslt`. */
import { existsSync } from "node:fs";
import { delimiter } from "node:path";
import type { Command } from "commander";
import { printable } from "../../src/report/reporter.ts";

const FLAGS: Readonly<Record<string, string>> = { o: "--output", it: "--initial-template", im: "--initial-mode" };

/**
 * Saxon's other options that take a value, and for some values what has the same effect here. An empty list is for what
 * is so anyway, or changes no result.
 */
const OPTIONS: Readonly<Record<string, Readonly<Record<string, readonly string[]>>>> = {
  dtd: { off: [] },
  expand: { on: [] },
  ext: { on: [] },
  l: { on: [], off: [] },
  strip: { ignorable: [] },
  versionmsg: { on: [], off: [] },
  warnings: { silent: ["--quiet"], recover: [] },
  xi: { on: ["--xinclude", "--xincludestyle"], off: [] },
};

/** Of what starts with `-o`, only Saxon's own names count, since `-oC:file` names an output file. */
const OTHER_OPTION = /^-(opt|or|outval|(?!o)[A-Za-z]+):(.*)$/s;

function translateOption(command: Command, arg: string, name: string, value: string): readonly string[] {
  if (name === "catalog") return value.split(";").flatMap((catalog) => ["--catalog", catalog]);
  if (name === "lib") return value.split(delimiter).flatMap((file) => ["--package", file]);
  if (Object.hasOwn(OPTIONS, name) && Object.hasOwn(OPTIONS[name], value)) return OPTIONS[name][value];
  return command.error(`error: Saxon's option '${printable(arg)}' is not supported`, {
    code: "commander.unknownOption",
  });
}

/** Saxon takes `name=value` for a text, `?name=value` for an expression and `!name=value` for the serializer. */
const ASSIGNMENT = /^([?!]?)((?:Q?\{[^}]*\})?[\p{L}_][\p{L}\p{N}_.:-]*)=(.*)$/su;

function valuesTakenBy(command: Command, arg: string): number {
  const option = command.options.find(({ long, short }) => long === arg || short === arg);
  return option?.flags.match(/</g)?.length ?? 0;
}

function translate(command: Command, args: readonly string[]): string[] {
  const stylesheet: string[] = [];
  const sources: string[] = [];
  const rest: string[] = [];
  for (let i = 0; i < args.length; i++) {
    const arg = args[i];
    const [, flag, value] = /^-(s|xsl|o|it|im):(.*)$/s.exec(arg) ?? [];
    const option = OTHER_OPTION.exec(arg);
    const assignment = ASSIGNMENT.exec(arg);
    if (flag === "xsl") stylesheet.push(value);
    else if (flag === "s") sources.push(value);
    else if (flag !== undefined) rest.push(FLAGS[flag], value);
    else if (option !== null) rest.push(...translateOption(command, arg, option[1], option[2]));
    else if (arg === "-it") rest.push(FLAGS.it, "xsl:initial-template");
    else if (assignment?.[1] === "!") rest.push("--serialize", arg.slice(1));
    else if (assignment !== null && !existsSync(arg))
      rest.push(assignment[1] === "?" ? "--param" : "--stringparam", assignment[2], assignment[3]);
    else {
      const count = arg === "--" ? args.length : valuesTakenBy(command, arg);
      rest.push(...args.slice(i, i + 1 + count));
      i += count;
    }
  }
  return [...stylesheet, ...rest, ...sources];
}

export function withSaxonArguments(command: Command): Command {
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (args) => parseOptions(translate(command, args));
  return command;
}
