/** Turns findings, which hold offsets, into diagnostics, which hold lines, columns and the text around them. */

import { forEachPiece } from "../text/byte-reader.ts";
import { isContinuation } from "../text/utf8.ts";
import { Fault, type Finding, type Severity, type Span } from "./finding.ts";
import { Locator } from "./locator.ts";
import type { SpanSource } from "./span.ts";

/** Lines and columns start at 1, columns count characters, and the end is exclusive. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  /** In binary input, the byte offset. The line is then 1, and columns count bytes. */
  readonly offset?: number;
}

export interface Related extends Partial<Location> {
  readonly message: string;
  /** @internal */
  readonly excerpt?: Excerpt | undefined;
}

/** A finding as users see it. One about a whole file, or about no file, stands at line 1, column 1. */
export interface Diagnostic extends Location {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly help?: string | undefined;
  readonly related?: readonly Related[] | undefined;
  /** A Schematron assertion's id, or the specification's own error code. */
  readonly rule?: string | undefined;
  /** @internal The end of `message` that a code frame shows beside its carets. */
  readonly label?: string | undefined;
  /** @internal */
  readonly sharedCause?: string | undefined;
  /** @internal Absent if the finding has no place. */
  readonly excerpt?: Excerpt | undefined;
}

/** @internal The line of a span, clipped around it. For binary input, the rows of bytes around it in hexadecimal. */
export interface Excerpt {
  readonly before: string;
  readonly marked: string;
  readonly after: string;
  readonly clippedStart: boolean;
  readonly clippedEnd: boolean;
}

/** Bytes of context that an excerpt holds on each side; a reporter clips it further to fit. */
const CONTEXT = 320;
export const BYTES_PER_ROW = 16;
/** The most sources that are kept open for locating at once. */
const MOST_LOCATORS = 16;

function startOf(file: string): Location {
  return { file, line: 1, column: 1, endLine: 1, endColumn: 1 };
}

interface Place {
  readonly location: Location;
  readonly excerpt: Excerpt | undefined;
}

/** A NUL stands for bytes that could not be decoded. */
function show(bytes: Buffer): string {
  return bytes.toString().replace(/\0+/g, "\ufffd");
}

function textExcerpt(locator: Locator, { start, end }: Span): Excerpt {
  let before = locator.read(Math.max(0, start - CONTEXT), start);
  const lineStart = before.lastIndexOf("\n") + 1;
  const clippedStart = lineStart === 0 && start > CONTEXT;
  before = before.subarray(lineStart);
  while (isContinuation(before[0])) before = before.subarray(1);

  const rest = locator.read(start, start + CONTEXT + 1);
  let lineEnd = rest.indexOf("\n");
  const clippedEnd = lineEnd < 0 && rest.length > CONTEXT;
  if (lineEnd < 0) lineEnd = Math.min(rest.length, CONTEXT);
  while (isContinuation(rest[lineEnd])) lineEnd--;
  let markEnd = Math.min(end - start, lineEnd);
  while (isContinuation(rest[markEnd])) markEnd++;
  return {
    before: show(before),
    marked: show(rest.subarray(0, markEnd)),
    after: show(rest.subarray(markEnd, lineEnd)),
    clippedStart,
    clippedEnd,
  };
}

function binaryPlace({ source, start, end }: Span): Place {
  const first = Math.max(0, start - (start % BYTES_PER_ROW) - BYTES_PER_ROW);
  const rowEnd = start - (start % BYTES_PER_ROW) + BYTES_PER_ROW;
  let hex = "";
  let offset = 0;
  forEachPiece(source.open(), (piece) => {
    if (offset < rowEnd) hex += piece.toString("hex", Math.max(0, first - offset), rowEnd - offset);
    offset += piece.length;
  });
  const [from, to] = [2 * (start - first), 2 * (end - first)];
  return {
    location: { file: source.name, line: 1, column: start + 1, endLine: 1, endColumn: end + 1, offset: start },
    excerpt: {
      before: hex.slice(0, from),
      marked: hex.slice(from, to),
      after: hex.slice(to),
      clippedStart: false,
      clippedEnd: false,
    },
  };
}

function originOf(span: Span): Span {
  return span.source.origin(span.start, span.end);
}

/** The findings of many documents point into one schema or stylesheet, so what has been read of it is kept while it lives. */
const SCHEMA_LOCATORS = new WeakMap<SpanSource, Locator>();

/** Locates spans, keeping what it has read of each source until `close`. */
export class Locations {
  private readonly locators = new Map<SpanSource, Locator>();

  /** `file:line:column` of a span's start. */
  describe(span: Span): string {
    const { file, line, column } = this.locate(span);
    return `${file}:${line}:${column}`;
  }

  locate(span: Span): Location {
    const { source, start, end } = originOf(span);
    const locator = this.locatorFor(source);
    const { line, column } = locator.positionAt(start);
    const { line: endLine, column: endColumn } = locator.positionAt(end);
    return { file: source.name, line, column, endLine, endColumn };
  }

  /** The diagnostics for findings, in the same order. `file` is where those with no place of their own belong. */
  diagnose(findings: readonly Finding[], file = ""): Diagnostic[] {
    const spans: Span[] = [];
    for (const { span, notes = [] } of findings) {
      if (span !== undefined) spans.push(span);
      for (const note of notes) if (note.span !== undefined) spans.push(note.span);
    }
    const places = spans.length === 0 ? undefined : this.locateAll(spans);
    const placeOf = (span: Span | undefined): Place | undefined => span && places?.get(span);
    return findings.map((finding) => {
      const { code, severity = "error", label, help, rule, notes, sharedCause } = finding;
      const { location = startOf(finding.file ?? file), excerpt } = placeOf(finding.span) ?? {};
      const { line, column, endLine, endColumn, offset } = location;
      const message = label === undefined ? finding.message : `${finding.message}; ${label}`;
      const related = notes?.map((note) => {
        const place = placeOf(note.span);
        return Object.assign(
          { message: note.message, excerpt: note.frame ? place?.excerpt : undefined },
          place?.location,
        );
      });
      const diagnostic = {
        severity,
        code,
        message,
        help,
        related,
        rule,
        label,
        excerpt,
        sharedCause,
        file: location.file,
        line,
        column,
        endLine,
        endColumn,
      };
      return offset === undefined ? diagnostic : { ...diagnostic, offset };
    });
  }

  close(): void {
    for (const locator of this.locators.values()) locator.close();
    this.locators.clear();
  }

  /** Takes the spans source by source and in order, so that each source is read once. */
  private locateAll(spans: readonly Span[]): Map<Span, Place> {
    const bySource = new Map<SpanSource, { span: Span; origin: Span }[]>();
    for (const span of new Set(spans)) {
      const origin = originOf(span);
      if (origin.source.isGenerated) continue;
      if (!bySource.has(origin.source)) bySource.set(origin.source, []);
      bySource.get(origin.source)?.push({ span, origin });
    }

    const places = new Map<Span, Place>();
    for (const group of bySource.values()) {
      for (const { span, origin } of group.sort((a, b) => a.origin.start - b.origin.start))
        places.set(span, this.place(origin));
    }
    return places;
  }

  private place(span: Span): Place {
    const file = span.source.name;
    try {
      if (span.source.decoding === "binary") return binaryPlace(span);
      return { excerpt: textExcerpt(this.locatorFor(span.source), span), location: this.locate(span) };
    } catch (error) {
      // The file has gone since it was read. The finding still stands.
      if (error instanceof Fault) return { location: startOf(file), excerpt: undefined };
      throw error;
    }
  }

  private locatorFor(source: SpanSource): Locator {
    let locator = this.locators.get(source);
    if (locator === undefined) {
      if (this.locators.size === MOST_LOCATORS) this.close();
      locator = SCHEMA_LOCATORS.get(source) ?? new Locator(source);
      if (source.authority.trusted) SCHEMA_LOCATORS.set(source, locator);
      this.locators.set(source, locator);
    }
    return locator;
  }
}

/** A diagnostic is many times the size of a finding, so they are made this many at a time. */
const FINDINGS_PER_BATCH = 4096;

/** The diagnostics for findings, made as they are asked for. `file` is where those with no place of their own belong. */
export function* diagnose(findings: readonly Finding[], file?: string): Iterable<Diagnostic> {
  const locations = new Locations();
  try {
    for (let i = 0; i < findings.length; i += FINDINGS_PER_BATCH)
      yield* locations.diagnose(findings.slice(i, i + FINDINGS_PER_BATCH), file);
  } finally {
    locations.close();
  }
}

const PUBLIC_FIELDS = [
  "file",
  "line",
  "column",
  "endLine",
  "endColumn",
  "offset",
  "severity",
  "code",
  "message",
  "help",
  "rule",
] as const;

/** A diagnostic or a note without what only a code frame needs: the form that JSON reports and the library give. */
export function withoutFrame<T extends Related & Partial<Diagnostic>>(diagnostic: T): T {
  const plain: Record<string, unknown> = {};
  for (const field of PUBLIC_FIELDS) {
    if (diagnostic[field] !== undefined) plain[field] = diagnostic[field];
  }
  if (diagnostic.related?.length) plain.related = diagnostic.related.map(withoutFrame);
  return plain as T;
}
