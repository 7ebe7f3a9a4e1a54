/** SARIF 2.1.0, within what GitHub's code scanning accepts. */
import { createHash } from "node:crypto";
import { isAbsolute } from "node:path";
import { CODES } from "../diagnostics/codes/index.ts";
import type { Diagnostic, Location, Related } from "../diagnostics/diagnostic.ts";
import { count } from "../diagnostics/wording.ts";
import { encodeName } from "../resources/file-names.ts";
import { isAbsoluteUri, pathToUri } from "../resources/uri.ts";
import { jsonArrayWriter } from "./json.ts";
import { fullMessage, type Reporter, type ReportSetting, repositoryPath, toJson } from "./reporter.ts";

const LEVELS = { error: "error", warning: "warning", info: "note" };
const OPENING =
  '{"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [{"results": [';

/** GitHub refuses a whole upload that passes one of these. */
const MOST_RESULTS = 25_000;
const MOST_LOCATIONS = 1000;
const LONGEST_DESCRIPTION = 1024;

/** 3.11.5 and 3.11.6: braces would read as placeholders, and brackets as links. */
function message(text: string): { text: string } {
  return { text: text.replace(/[{}]/g, "$&$&").replace(/[[\]\\]/g, "\\$&") };
}

function escapeSegment(segment: string): string {
  const escapeByte = (byte: string): string => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  return encodeName(segment)
    .toString("latin1")
    .replace(/[^\w.!~*'()-]/g, escapeByte);
}

function physicalLocation({ file, line, column, endLine, endColumn, offset }: Location): object {
  const path = repositoryPath(file) || ".";
  const artifactLocation = isAbsolute(path)
    ? { uri: pathToUri(path) }
    : { uri: path.split("/").map(escapeSegment).join("/"), uriBaseId: "%SRCROOT%" };
  // GitHub needs a line even in binary input.
  const region =
    offset === undefined
      ? { startLine: line, startColumn: column, endLine, endColumn }
      : { startLine: line, byteOffset: offset, byteLength: endColumn - column };
  return { artifactLocation, region };
}

function isFileName(file: string | undefined): file is string {
  return file !== undefined && file !== "" && !isAbsoluteUri(file);
}

/** GitHub refuses a result with no place, so one about no file stands at the start of the nearest that there is. */
function primaryLocation(diagnostic: Diagnostic, fallbackFiles: readonly (string | undefined)[]): Location {
  if (isFileName(diagnostic.file)) return diagnostic;
  return { file: fallbackFiles.find(isFileName) ?? ".", line: 1, column: 1, endLine: 1, endColumn: 1 };
}

function rule(id: string): object {
  const text = Object.hasOwn(CODES, id) ? CODES[id] : `A finding of the kind ${id}.`;
  const clipped = (description: string): object => ({ text: message(description).text.slice(0, LONGEST_DESCRIPTION) });
  return {
    id,
    shortDescription: clipped(/^.*?\.(?= [A-Z`]|$)/.exec(text)?.[0] ?? text),
    fullDescription: clipped(text),
    help: { ...message(text), markdown: text },
  };
}

export function sarifReporter({ version, subject }: ReportSetting): Reporter {
  const occurrences = new Map<string, number>();
  /** By level, since errors come first when there is no room for all. */
  const kept: Record<string, { readonly order: number; readonly code: string; readonly result: object }[]> = {
    error: [],
    warning: [],
    info: [],
  };
  let total = 0;

  /** From the text of the line and not its number, so that an alert stays the same one when lines move. */
  const lineHash = ({ code, excerpt, message: text }: Diagnostic, file: string): string => {
    const line = excerpt === undefined ? text : excerpt.before + excerpt.marked + excerpt.after;
    const hash = createHash("sha256")
      .update(`${code} ${line.replace(/\s/g, "")}`)
      .digest("hex")
      .slice(0, 16);
    const occurrence = (occurrences.get(hash + file) ?? 0) + 1;
    occurrences.set(hash + file, occurrence);
    return `${hash}:${occurrence}`;
  };

  const result = (diagnostic: Diagnostic, file: string): object => {
    const { code, severity, related = [] } = diagnostic;
    const location = primaryLocation(diagnostic, [file, subject()]);
    const hasPlace = (note: Related): note is Related & Location => isFileName(note.file);
    // A related location must have a place too.
    const remarks = related.filter((note) => !hasPlace(note)).map((note) => note.message);
    return {
      ruleId: code,
      level: LEVELS[severity],
      message: message([fullMessage(diagnostic), ...remarks].join("\n")),
      locations: [{ physicalLocation: physicalLocation(location) }],
      relatedLocations: related
        .filter(hasPlace)
        .slice(0, MOST_LOCATIONS - 1)
        .map((note, id) => ({ id, message: message(note.message), physicalLocation: physicalLocation(note) })),
      partialFingerprints: { primaryLocationLineHash: lineHash(diagnostic, location.file) },
      properties: diagnostic.rule === undefined ? undefined : { rule: diagnostic.rule },
    };
  };

  return {
    file({ file }, diagnostics) {
      for (const diagnostic of diagnostics) {
        const level = kept[diagnostic.severity];
        if (level.length < MOST_RESULTS)
          level.push({ order: total, code: diagnostic.code, result: result(diagnostic, file) });
        total++;
      }
      return "";
    },
    end() {
      const shown = [...kept.error, ...kept.warning, ...kept.info]
        .slice(0, MOST_RESULTS)
        .sort((a, b) => a.order - b.order);
      const rules = [...new Set(shown.map(({ code }) => code))].map(rule);
      const run: Record<string, unknown> = {
        columnKind: "unicodeCodePoints",
        tool: { driver: { name: "xmlsmith", version, semanticVersion: version, rules } },
      };
      if (total > shown.length) {
        const notice = {
          level: "warning",
          message: message(`left out for want of room: ${count(total - shown.length, "result")}`),
        };
        run.invocations = [{ executionSuccessful: true, toolExecutionNotifications: [notice] }];
      }
      const array = jsonArrayWriter(OPENING);
      return array.items(shown.map((entry) => entry.result)) + array.close(`], ${toJson(run).slice(1)}]}`);
    },
  };
}
