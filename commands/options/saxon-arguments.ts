/** Saxon's spellings of the arguments of `xslt`. */
import { existsSync } from "node:fs";
import type { Command } from "commander";

const FLAGS: Readonly<Record<string, string>> = { o: "--output", it: "--initial-template", im: "--initial-mode" };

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
    const assignment = ASSIGNMENT.exec(arg);
    if (flag === "xsl") stylesheet.push(value);
    else if (flag === "s") sources.push(value);
    else if (flag !== undefined) rest.push(FLAGS[flag], value);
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
