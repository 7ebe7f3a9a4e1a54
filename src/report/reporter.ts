import { relative, resolve } from "node:path";
import type { Diagnostic, Related } from "../diagnostics/diagnostic.ts";
import { projectRoot } from "../resources/access-rules.ts";
import { isInside, toSlashes } from "../resources/uri.ts";
import type { Outcome } from "../workspace/outcome.ts";
import type { Palette } from "./palette.ts";

/** The totals of a run. A command adds its own counts, such as `validated`. */
export interface Summary {
  readonly files: number;
  readonly errors: number;
  readonly warnings: number;
  readonly [count: string]: unknown;
}

export interface ReportSetting {
  readonly paint: Palette;
  /** The version of xmlsmith. */
  readonly version: string;
  readonly denyWarnings: boolean | undefined;
  /** The file that stands for the whole run, if there is one. */
  subject(): string | undefined;
}

/** Turns the outcomes of a run into text. Each method returns what is to be written next. */
export interface Reporter {
  /** `diagnostics` are those of the outcome that are to be shown. */
  file(outcome: Outcome, diagnostics: readonly Diagnostic[]): string;
  /** A format for programs ends its document here. One for people has no `end`, and the command says the totals. */
  end?(summary: Summary): string;
}

/** Control characters, and those that reorder the text around them. */
const UNSAFE = /[\0-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]|\p{Cs}/gu;

/** Text that a terminal or a log shows as it is: ASCII controls become symbols such as U+241B, and the others escapes. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : `\\u{${code.toString(16)}}`;
  });
}

/** JSON that is safe to print as well: `JSON.stringify` leaves C1 controls and bidirectional marks raw. */
export function toJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(UNSAFE, (character) =>
    character === "\n" ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** `file:line:column`, or for binary input the byte offset. */
export function placeOf({ file, line, column, offset }: Partial<Diagnostic>): string {
  return offset === undefined ? `${file}:${line}:${column}` : `${file}, byte ${offset} (0x${offset.toString(16)})`;
}

/** The notes that point into `file`, of a finding that is in another. */
export function usesIn(file: string, diagnostic: Diagnostic): Related[] {
  return diagnostic.file === file ? [] : (diagnostic.related ?? []).filter((note) => note.file === file);
}

/** The message with its help and rule, for formats that have one field for all three. */
export function fullMessage({ message, help, rule }: Diagnostic): string {
  return `${message}${help === undefined ? "" : ` (${help})`}${rule === undefined ? "" : ` [${rule}]`}`;
}

const roots = new Map<string, string>();

/** A file as CI services want it: from the repository's root, with forward slashes. One outside it stays absolute. */
export function repositoryPath(file: string): string {
  const root = roots.get(process.cwd()) ?? projectRoot();
  roots.set(process.cwd(), root);
  return file !== "" && isInside(resolve(file), root) ? toSlashes(relative(root, resolve(file))) : file;
}
