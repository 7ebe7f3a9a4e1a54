/** SARIF 2.1.0 */
import { isAbsolute } from "node:path";
import { CODES } from "../diagnostics/codes/index.ts";
import type { Diagnostic, Location } from "../diagnostics/diagnostic.ts";
import { pathToUri } from "../resources/uri.ts";
import { jsonArrayWriter } from "./json.ts";
import { fullMessage, type Reporter, type ReportSetting, repositoryPath, toJson } from "./reporter.ts";

const LEVELS = { error: "error", warning: "warning", info: "note" };

/** 3.11.5 and 3.11.6: braces would read as placeholders, and brackets as links. */
function message(text: string): { text: string } {
  return { text: text.replace(/[{}]/g, "$&$&").replace(/[[\]\\]/g, "\\$&") };
}

function physicalLocation({ file, line, column, endLine, endColumn, offset }: Location): object {
  const path = repositoryPath(file);
  const artifactLocation = isAbsolute(path)
    ? { uri: pathToUri(path) }
    : { uri: path.split("/").map(encodeURIComponent).join("/"), uriBaseId: "%SRCROOT%" };
  const region =
    offset === undefined
      ? { startLine: line, startColumn: column, endLine, endColumn }
      : { byteOffset: offset, byteLength: endColumn - column };
  return { artifactLocation, region };
}

function result(diagnostic: Diagnostic): object {
  const { code, severity, file, rule, related = [] } = diagnostic;
  return {
    ruleId: code,
    level: LEVELS[severity],
    message: message(fullMessage(diagnostic)),
    locations: file === "" ? [] : [{ physicalLocation: physicalLocation(diagnostic) }],
    relatedLocations: related.map((note, id) => ({
      id,
      message: message(note.message),
      physicalLocation: note.file && physicalLocation(note as Location),
    })),
    properties: rule === undefined ? undefined : { rule },
  };
}

export function sarifReporter({ version }: ReportSetting): Reporter {
  const codes = new Set<string>();
  const array = jsonArrayWriter(
    '{"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [{"results": [',
  );
  return {
    file(_, diagnostics) {
      for (const { code } of diagnostics) codes.add(code);
      return array.items(diagnostics.map(result));
    },
    end() {
      const rules = [...codes].map((id) => ({
        id,
        fullDescription: Object.hasOwn(CODES, id) ? message(CODES[id]) : undefined,
      }));
      return array.close(
        `], "columnKind": "unicodeCodePoints", "tool": ${toJson({ driver: { name: "xmlsmith", version, rules } })}}]}`,
      );
    },
  };
}
