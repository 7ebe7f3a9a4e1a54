/** Workflow commands of GitHub Actions, which become annotations. */
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { fullMessage, printable, type Reporter, repositoryPath } from "./reporter.ts";

const COMMANDS = { error: "error", warning: "warning", info: "notice" };

function annotation(diagnostic: Diagnostic): string {
  const { severity, file, line, column, endLine, endColumn, code } = diagnostic;
  // Columns are allowed only within one line, and the end is inclusive.
  const columns = line === endLine ? { col: column, endColumn: Math.max(column, endColumn - 1) } : {};
  const properties = { ...(file !== "" && { file: repositoryPath(file), line, endLine, ...columns }), title: code };
  const list = Object.entries(properties).map(
    ([name, value]) => `${name}=${printable(String(value)).replace(/[%:,]/g, encodeURIComponent)}`,
  );
  return `::${COMMANDS[severity]} ${list.join(",")}::${printable(fullMessage(diagnostic)).replaceAll("%", "%25")}\n`;
}

export function githubReporter(): Reporter {
  return { file: (_, diagnostics) => diagnostics.map(annotation).join("") };
}
