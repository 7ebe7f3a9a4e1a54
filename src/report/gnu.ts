/** One line for each diagnostic, in the form of the GNU coding standards, which editors and `make` understand. */
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { printable } from "./reporter.ts";

export function formatLine({ file, line, column, severity, message, help, code, rule }: Diagnostic): string {
  const place = file === "" ? "xmlsmith" : `${file}:${line}:${column}`;
  return `${printable(`${place}: ${severity}: ${message}${help ? ` (${help})` : ""} [${code}${rule ? ` ${rule}` : ""}]`)}\n`;
}
