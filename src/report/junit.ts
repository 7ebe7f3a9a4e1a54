/** JUnit XML: one test case for each file. A file that is at fault is a failure, and a job not done is an error. */
import { ExitCode, type Outcome } from "../batch/outcome.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { ATTRIBUTE_ESCAPES, escapeText, TEXT_ESCAPES } from "../serialize/escaping.ts";
import { formatLine } from "./gnu.ts";
import { printable, type Reporter, type ReportSetting } from "./reporter.ts";

function attribute(name: string, value: string | number): string {
  return ` ${name}="${escapeText(printable(String(value)), ATTRIBUTE_ESCAPES)}"`;
}

function testCase({ file }: Outcome, verdict: string, diagnostics: readonly Diagnostic[]): string {
  const start = `    <testcase${attribute("classname", "xmlsmith")}${attribute("name", file || "setup")}`;
  if (verdict === "system-out" && diagnostics.length === 0) return `${start}/>\n`;
  const { message = "see the first file with this fault", code = "" } =
    diagnostics.find(({ severity }) => severity === "error") ?? diagnostics[0] ?? {};
  const details = verdict === "system-out" ? "" : attribute("message", message) + attribute("type", code);
  return `${start}>\n      <${verdict}${details}>${escapeText(diagnostics.map(formatLine).join(""), TEXT_ESCAPES)}</${verdict}>\n    </testcase>\n`;
}

export function junitReporter({ denyWarnings }: ReportSetting): Reporter {
  // The totals come first in the document, so all of it waits for the end.
  const shown = new Map<Outcome, Diagnostic[]>();
  const verdictOf = ({ exitCode, warnings }: Outcome): string =>
    exitCode === ExitCode.JobNotDone
      ? "error"
      : exitCode === ExitCode.InputAtFault || (denyWarnings && warnings > 0)
        ? "failure"
        : "system-out";
  return {
    file(outcome, diagnostics) {
      if (outcome.file !== "" || diagnostics.length > 0)
        shown
          .set(outcome, shown.get(outcome) ?? [])
          .get(outcome)
          ?.push(...diagnostics);
      return "";
    },
    end() {
      const tally = (verdict: string): number =>
        [...shown.keys()].filter((outcome) => verdictOf(outcome) === verdict).length;
      const totals =
        attribute("name", "xmlsmith") +
        attribute("tests", shown.size) +
        attribute("failures", tally("failure")) +
        attribute("errors", tally("error"));
      const cases = [...shown]
        .map(([outcome, diagnostics]) => testCase(outcome, verdictOf(outcome), diagnostics))
        .join("");
      return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${totals}>\n  <testsuite${totals}>\n${cases}  </testsuite>\n</testsuites>\n`;
    },
  };
}
