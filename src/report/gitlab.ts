/** A Code Quality report of GitLab. */
import { createHash } from "node:crypto";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { jsonArrayWriter } from "./json.ts";
import { fullMessage, type Reporter, repositoryPath } from "./reporter.ts";

const SEVERITIES = { error: "major", warning: "minor", info: "info" };

export function gitlabReporter(): Reporter {
  const array = jsonArrayWriter("[");
  const occurrences = new Map<string, number>();
  const issue = (diagnostic: Diagnostic): object => {
    const { file, line, endLine, code, message, severity } = diagnostic;
    const path = repositoryPath(file) || ".";
    // A fingerprint must be unique, and should stay the same when lines move.
    const key = JSON.stringify([path, code, message]);
    occurrences.set(key, (occurrences.get(key) ?? 0) + 1);
    const fingerprint = createHash("sha256")
      .update(`${key}${occurrences.get(key)}`)
      .digest("hex");
    return {
      description: fullMessage(diagnostic),
      check_name: code,
      fingerprint,
      severity: SEVERITIES[severity],
      location: { path, lines: { begin: line, end: endLine } },
    };
  };
  return { file: (_, diagnostics) => array.items(diagnostics.map(issue)), end: () => array.close("]") };
}
