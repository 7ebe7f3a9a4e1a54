import type { Command } from "commander";
import type { ExitCode } from "../../src/workspace/outcome.ts";
import type { Terminal } from "./terminal.ts";

/** What a subcommand's action is given. */
export interface Invocation {
  readonly terminal: Terminal;
  /** Sets the exit code of the run. */
  exit(code: ExitCode): void;
  /** The program with every subcommand. */
  wholeProgram(): Command;
}

/** Each file in `commands/` exports one of these as `define`, which gives `command` its arguments and action. */
export type DefineCommand = (command: Command, invocation: Invocation) => void;
