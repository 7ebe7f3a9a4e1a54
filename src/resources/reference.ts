import type { Span } from "../diagnostics/finding.ts";
import type { Authority } from "./source.ts";

/** A reference to another resource, as written. */
export interface Reference {
  /** A system identifier or URI reference. A fragment is ignored. */
  readonly href: string;
  readonly publicId?: string | undefined;
  /** The base URI in force where it was written. */
  readonly baseUri: string;
  /** Where it was written. That source's authority decides what may be read, and passes to the result. */
  readonly span: Span;
  /** @internal Replaces the authority of the span's source, for text that several documents share. */
  readonly authority?: Authority | undefined;
}
