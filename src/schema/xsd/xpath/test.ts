import type { Span } from "../../../diagnostics/finding.ts";

export interface Test {
  readonly text: string;
  readonly span: Span;
}
