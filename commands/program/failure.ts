import { ExitCode, Findings } from "../../src/workspace/outcome.ts";
import type { CommonOptions } from "../options/common-options.ts";
import { RunReport } from "../output/run-report.ts";
import type { Terminal } from "./terminal.ts";

/** Reports what stopped a command before or outside its work on files. */
export function reportFailure(
  error: unknown,
  terminal: Terminal,
  options: CommonOptions = {},
  reportTo: "stdout" | "stderr" = "stderr",
): ExitCode {
  const findings = new Findings("");
  findings.fail(error);
  const report = new RunReport(terminal, options, reportTo);
  report.show(findings.outcome());
  report.finish();
  return ExitCode.JobNotDone;
}
