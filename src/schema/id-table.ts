import type { Finding, Report, Span } from "../diagnostics/finding.ts";
import { didYouMean, quote } from "../diagnostics/wording.ts";
import { Buffer } from "../platform/node.ts";
import { UncheckedValues } from "./unchecked-values.ts";

/** Suggestions cost a search each, so only this many dangling references get one. */
const MOST_SUGGESTIONS = 100;

type FindingKind = Pick<Finding, "code" | "rule">;

/** The IDs of one document and the references to them, for every schema language that has IDs. */
export class IdTable {
  readonly unchecked = new UncheckedValues();
  private readonly ids = new Map<string, Span>();
  /** Only references to IDs not yet seen are kept. */
  private readonly unresolved = new Map<string, Span[]>();

  constructor(
    private readonly report: Report,
    private readonly duplicate: FindingKind,
    private readonly dangling: FindingKind,
  ) {}

  define(id: string, span: Span): void {
    const first = this.ids.get(id);
    if (first === undefined) {
      this.ids.set(id, span);
      this.unresolved.delete(id);
      return;
    }
    const notes = [{ message: "first used here", span: first, frame: true }];
    this.report({ ...this.duplicate, message: `the ID ${quote(id)} is used twice`, span, notes });
  }

  refer(id: string, span: Span): void {
    if (this.ids.has(id)) return;
    const spans = this.unresolved.get(id);
    if (spans === undefined) this.unresolved.set(id, [span]);
    else spans.push(span);
  }

  /** Refers to each of the space-separated IDs of a value, at its own place if the value stands there as written. */
  referToEach(value: string, span: Span): void {
    const isAsWritten = span.end - span.start === Buffer.byteLength(value);
    let start = span.start;
    for (const id of value.split(" ")) {
      const end = start + Buffer.byteLength(id);
      this.refer(id, isAsWritten ? { source: span.source, start, end } : span);
      start = end + 1;
    }
  }

  /** Reports the references to IDs that the document lacks. */
  finish(): void {
    let suggestions = MOST_SUGGESTIONS;
    for (const [id, spans] of this.unresolved) {
      if (this.unchecked.has(id)) continue;
      const help = suggestions-- > 0 ? didYouMean(id, this.ids.keys()) : undefined;
      for (const span of spans)
        this.report({ ...this.dangling, message: `no element has the ID ${quote(id)}`, help, span });
    }
  }
}
