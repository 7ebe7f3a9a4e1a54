import type { Span } from "../diagnostics/finding.ts";

/** Unlike the other events, it may be kept. */
export interface ProcessingInstruction {
  readonly target: string;
  readonly data: string;
  /** From `<?` to `?>`. */
  readonly span: Span;
}
