/** One line for each diagnostic, in the form of the GNU coding standards, which editors and `make` understand. */
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { printable, usesIn } from "./reporter.ts";

export function formatLine({ file, line, column, severity, message, help, code, rule }: Diagnostic): string {
  const place = file === "" ? "xmlsmith" : `${file}:${line}:${column}`;
  return `${printable(`${place}: ${severity}: ${message}${help ? ` (${help})` : ""} [${code}${rule ? ` ${rule}` : ""}]`)}\n`;
}

/** For a finding in another file, such as an entity's, the notes that lead back to `file`. */
export function formatUses(diagnostic: Diagnostic, file: string): string {
  return usesIn(file, diagnostic)
    .map(({ line, column, message }) => `${printable(`${file}:${line}:${column}: note: ${message}`)}\n`)
    .join("");
}
