/** JUnit XML: one test case for each file. A file that is at fault is a failure, and a job not done is an error. */

import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { count } from "../diagnostics/wording.ts";
import { ATTRIBUTE_ESCAPES, escapeText, TEXT_ESCAPES } from "../serialize/escaping.ts";
import { ExitCode, type Outcome } from "../workspace/outcome.ts";
import { formatLine } from "./gnu.ts";
import { printable, type Reporter, type ReportSetting } from "./reporter.ts";

function attribute(name: string, value: string | number): string {
  return ` ${name}="${escapeText(printable(String(value)), ATTRIBUTE_ESCAPES)}"`;
}

type Verdict = "error" | "failure" | "system-out";

/** The attributes that say why a file failed. They come from one of its own errors, or from none. */
function reasonOf({ errors }: Outcome, diagnostics: readonly Diagnostic[]): string {
  const cause = diagnostics.find(({ severity }) => severity === (errors > 0 ? "error" : "warning"));
  if (cause !== undefined) return attribute("message", cause.message) + attribute("type", cause.code);
  return attribute("message", `${count(errors, "error")}, not shown because of --max-errors`);
}

function testCase(outcome: Outcome, verdict: Verdict, diagnostics: readonly Diagnostic[]): string {
  const start = `    <testcase${attribute("classname", "xmlsmith")}${attribute("name", outcome.file || "setup")}`;
  if (verdict === "system-out" && diagnostics.length === 0) return `${start}/>\n`;
  const reason = verdict === "system-out" ? "" : reasonOf(outcome, diagnostics);
  const text = escapeText(diagnostics.map(formatLine).join(""), TEXT_ESCAPES);
  return `${start}>\n      <${verdict}${reason}>${text}</${verdict}>\n    </testcase>\n`;
}

export function junitReporter({ denyWarnings }: ReportSetting): Reporter {
  // The totals come first in the document, so all of it waits for the end.
  const shown = new Map<Outcome, Diagnostic[]>();
  const verdictOf = ({ exitCode, warnings }: Outcome): Verdict => {
    if (exitCode === ExitCode.JobNotDone) return "error";
    return exitCode === ExitCode.InputAtFault || (denyWarnings && warnings > 0) ? "failure" : "system-out";
  };
  return {
    file(outcome, diagnostics) {
      if (outcome.file !== "" || outcome.errors > 0 || diagnostics.length > 0) {
        if (!shown.has(outcome)) shown.set(outcome, []);
        shown.get(outcome)?.push(...diagnostics);
      }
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
