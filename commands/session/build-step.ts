/** What build scripts need of `validate` and `xslt`: `--watch` and `--depfile`. */
import { resolve } from "node:path";
import { type Command, Option } from "commander";
import * as accessedFiles from "../../src/dependencies/accessed-files.ts"; // deferred
import * as depfiles from "../../src/dependencies/depfile.ts"; // deferred
import { GrammarPool } from "../../src/resources/grammar-pool.ts";
import { ExitCode } from "../../src/workspace/outcome.ts";
import type { CommonOptions } from "../options/common-options.ts";
import { reportFailure } from "../program/failure.ts";
import type { Terminal } from "../program/terminal.ts";
import { usageFault } from "./inputs.ts";

export interface BuildOptions extends CommonOptions {
  readonly watch?: boolean;
  readonly depfile?: string;
}

/** Looking at the files is portable, and sees what change events miss: network and container mounts, replaced folders. */
const POLL_MS = 150;

export function withBuildOptions(command: Command): Command {
  return command
    .addOption(new Option("--watch", "run again whenever a file that was read changes").conflicts("staged"))
    .option("--depfile <file>", "write the files that were read as a make rule");
}

async function untilChanged(accessed: accessedFiles.AccessedFiles): Promise<void> {
  for (let pause = POLL_MS; ; ) {
    await new Promise((resolve) => setTimeout(resolve, pause));
    const started = Date.now();
    if (accessed.hasChanged()) return;
    // However many files there are, looking at them takes a tenth of the time at most.
    pause = Math.max(POLL_MS, 9 * (Date.now() - started));
  }
}

/** Runs a command once, or with `--watch` until it is interrupted. */
export async function build<Options extends BuildOptions>(
  options: Options,
  terminal: Terminal,
  run: (options: Options, terminal: Terminal) => ExitCode | Promise<ExitCode>,
): Promise<ExitCode> {
  const { watch, depfile, reportFile } = options;
  if (!watch && depfile === undefined) return run(options, terminal);
  const ownFiles = [depfile, reportFile].flatMap((path) => (path === undefined ? [] : resolve(path)));
  const pool = new GrammarPool();
  const once = async (accessed: accessedFiles.AccessedFiles, outside: Terminal): Promise<ExitCode> => {
    const started = new Date();
    const exitCode = await run({ ...options, pool, accessed }, outside);
    if (depfile !== undefined && exitCode === ExitCode.Done)
      depfiles.writeDepfile(depfile, accessed, reportFile, started);
    return exitCode;
  };
  if (!watch) return once(new accessedFiles.AccessedFiles(ownFiles), terminal);

  const stdin = (): never => {
    throw usageFault("--watch needs files, since standard input cannot change");
  };
  for (;;) {
    const accessed = new accessedFiles.AccessedFiles(ownFiles);
    pool.hits = pool.misses = 0;
    await once(accessed, { ...terminal, hasInput: false, stdin }).catch((error) => {
      // A broken configuration can be mended while this waits, and a wrong command line cannot.
      if (error.findings?.[0].code.startsWith("config/")) reportFailure(error, terminal);
      else throw error;
    });
    if (!options.quiet) terminal.stderr.write("Watching for changes; press Ctrl-C to stop.\n");
    await untilChanged(accessed);
  }
}
