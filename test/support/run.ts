import { main } from "../../commands/program/main.ts";
import { STDIN_NAME } from "../../commands/program/terminal.ts";
import { MemorySource } from "../../src/resources/source.ts";

export interface Result {
  exitCode: number;
  stdout: string;
  stderr: string;
  bytes: Buffer;
}

/** Runs a command line in this process. For the conformance runner, which has thousands of them. */
export async function runInProcess(args: string[], input?: string | Buffer): Promise<Result> {
  const out: Buffer[] = [];
  const err: Buffer[] = [];
  const channel = (pieces: Buffer[]) => ({ write: (data) => void pieces.push(Buffer.from(data)), isTerminal: false });
  const exitCode = await main(args, {
    stdout: channel(out),
    stderr: channel(err),
    hasInput: input !== undefined,
    stdin: () => new MemorySource(Buffer.from(input ?? ""), { name: STDIN_NAME }),
  });
  const bytes = Buffer.concat(out);
  return { exitCode, stdout: bytes.toString(), stderr: Buffer.concat(err).toString(), bytes };
}
