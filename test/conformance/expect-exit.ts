import { runInProcess } from "../support/run.ts";

/** Runs a command line, and returns what went wrong unless it exits with `expected`. */
export async function expectExit(expected: number, args: string[]): Promise<string | undefined> {
  const { exitCode, stdout, stderr } = await runInProcess([...args, "--format", "gnu"]);
  if (exitCode === expected && !stdout.includes("[internal/")) return undefined;
  return `exit ${exitCode}, not ${expected}, from ${args.join(" ")}\n${stdout || stderr}`;
}

const EXIT_CODES = { "good-schema": 0, "bad-schema": 1, valid: 0, invalid: 1, error: 2 };

/** The command line for a case of the suites that have schemas. */
export function schemaCaseArguments({ schemas, document, phase }): string[] {
  if (document === undefined) return ["check-schema", ...schemas];
  return [
    "validate",
    document,
    ...schemas.flatMap((schema) => ["--schema", schema]),
    ...(phase ? ["--phase", phase] : []),
  ];
}

export function checkSchemaCase(testCase, flags: string[] = []): Promise<string | undefined> {
  return expectExit(EXIT_CODES[testCase.expect], [...schemaCaseArguments(testCase), ...flags]);
}
