/** The program: picks the subcommand, runs it, and turns whatever happens into an exit code. */
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { REPORTERS } from "../../src/report/formats.ts";
import { printable } from "../../src/report/reporter.ts";
import { ClosedPipe, ExitCode } from "../../src/workspace/outcome.ts";
import * as binaryXml from "../binary-xml.ts"; // deferred
import * as checkSchema from "../check-schema.ts"; // deferred
import * as completions from "../completions.ts"; // deferred
import * as edit from "../edit.ts"; // deferred
import * as explain from "../explain.ts"; // deferred
import * as fetch from "../fetch.ts"; // deferred
import * as format from "../format.ts"; // deferred
import * as normalizeDom from "../normalize-dom.ts"; // deferred
import type { CommonOptions } from "../options/common-options.ts";
import { asMeant } from "../options/xmllint-arguments.ts";
import * as validate from "../validate.ts"; // deferred
import * as xpath from "../xpath.ts"; // deferred
import * as xslt from "../xslt.ts"; // deferred
import type { DefineCommand, Invocation } from "./command.ts";
import { reportFailure } from "./failure.ts";
import { channelNamed, processTerminal, type Terminal } from "./terminal.ts";

const COMMANDS: Readonly<Record<string, { readonly define: DefineCommand }>> = {
  validate,
  "check-schema": checkSchema,
  xslt,
  xpath,
  edit,
  "normalize-dom": normalizeDom,
  format,
  "binary-xml": binaryXml,
  fetch,
  explain,
  completions,
};

/** The program, by default with all its subcommands. Each one that is left out is not even loaded. */
export function createProgram(terminal: Terminal, exit: Invocation["exit"], names = Object.keys(COMMANDS)): Command {
  const { stdout, stderr } = terminal;
  const program = new Command("xmlsmith")
    .description(manifest.description)
    .version(manifest.version)
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError("(add --help to see what is accepted)")
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(text),
      outputError: (text, write) => write(text.split("\n").map(printable).join("\n")),
    });
  const invocation = { terminal, exit, wholeProgram: () => createProgram(terminal, exit) };
  for (const name of names) COMMANDS[name].define(program.command(name), invocation);
  return program;
}

function commandsNeeded(first: string): string[] | undefined {
  if (first === "--version" || first === "-V") return [];
  return Object.hasOwn(COMMANDS, first) ? [first] : undefined;
}

/** A program that asked for a report in some format gets one even when the run fails as a whole. */
function reportInFormat(error: unknown, terminal: Terminal, command: Command | undefined): ExitCode {
  const { format = "pretty", color, reportFile } = (command?.opts() ?? {}) as CommonOptions;
  const isForPrograms = format !== "pretty" && Object.hasOwn(REPORTERS, format);
  const isResult = isForPrograms && /^(validate|check-schema)$/.test(command?.name() ?? "");
  const options = isForPrograms ? { format } : { color };
  if (reportFile === undefined) return reportFailure(error, terminal, options, isResult ? "stdout" : "stderr");
  reportFailure(error, terminal, { color });
  try {
    if (channelNamed(reportFile, terminal) !== terminal.stderr)
      reportFailure(error, { ...terminal, stderr: { isTerminal: false, write() {} } }, { ...options, reportFile });
  } catch {
    // The failure has been reported, and may be that this very file cannot be written.
  }
  return ExitCode.JobNotDone;
}

export async function main(given: readonly string[], terminal: Terminal = processTerminal()): Promise<ExitCode> {
  const args = asMeant(given);
  let exitCode = ExitCode.Done;
  let running: Command | undefined;
  const exit = (code: ExitCode): void => {
    exitCode = code;
  };
  try {
    await createProgram(terminal, exit, commandsNeeded(args[0]))
      .hook("preAction", (_, command) => {
        running = command;
      })
      .parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof ClosedPipe) return error.exitCode;
    if (error instanceof CommanderError) return error.exitCode === 0 ? ExitCode.Done : ExitCode.JobNotDone;
    return reportInFormat(error, terminal, running);
  }
}
