/** The program: picks the subcommand, runs it, and turns whatever happens into an exit code. */
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { ClosedPipe, ExitCode, Findings } from "../../src/batch/outcome.ts";
import { REPORTERS } from "../../src/report/formats.ts";
import { palette } from "../../src/report/palette.ts";
import { printable } from "../../src/report/reporter.ts";
import type { DefineCommand, Invocation } from "./command.ts";
import { processTerminal, type Terminal, usesColour } from "./terminal.ts";

/** Each is defined in the file of its name, which is loaded only when it is needed. */
const COMMANDS = ["validate", "check-schema", "xslt", "xpath", "normalize-dom", "format", "binary-xml"];

/** The program with the named subcommands. */
export async function createProgram(invocation: Invocation, names: readonly string[] = COMMANDS): Promise<Command> {
  const { stdout, stderr } = invocation.terminal;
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
  for (const name of names) {
    const { define }: { define: DefineCommand } = await import(`../${name}.ts`);
    define(program.command(name), invocation);
  }
  return program;
}

/** A bare `--color` must not take the path after it for its value. */
function spellOutColour(arg: string, index: number, args: readonly string[]): string {
  return arg === "--color" && !/^(auto|always|never)$/.test(args[index + 1]) ? "--color=always" : arg;
}

function reportFailure(error: unknown, { stderr }: Terminal): ExitCode {
  const findings = new Findings("");
  findings.fail(error);
  const outcome = findings.outcome();
  stderr.write(REPORTERS.pretty(palette(usesColour(stderr))).file(outcome, outcome.diagnostics));
  return ExitCode.JobNotDone;
}

export async function main(args: readonly string[], terminal: Terminal = processTerminal()): Promise<ExitCode> {
  let exitCode = ExitCode.Done;
  const exit = (code: ExitCode): void => {
    exitCode = code;
  };
  try {
    const program = await createProgram({ terminal, exit }, COMMANDS.includes(args[0]) ? [args[0]] : COMMANDS);
    await program.parseAsync(args.map(spellOutColour), { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof ClosedPipe) return error.exitCode;
    if (error instanceof CommanderError) return error.exitCode === 0 ? ExitCode.Done : ExitCode.JobNotDone;
    return reportFailure(error, terminal);
  }
}
