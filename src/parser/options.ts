import type { Span } from "../diagnostics/finding.ts";
import type { ExpansionMeter } from "../resources/limits.ts";

export interface ParseOptions {
  /** Whether Namespaces in XML applies. It does unless this is false. */
  readonly namespaces?: boolean | undefined;
  /** Whether the external subset and external entities are read. They are, where local, unless this is false. */
  readonly external?: boolean | undefined;
  /** False skips the external subset alone. */
  readonly externalSubset?: boolean | undefined;
  /** Whether a reference whose text is unavailable is sent as `skippedEntity`. Otherwise it is a fault. */
  readonly skipsEntities?: boolean | undefined;
  /** Whether to warn of a remote DTD, whose defaults a job that writes the document would silently lack. */
  readonly warnsOfRemoteDtd?: boolean | undefined;
  /** Whether to warn of a DTD file that is not there. It does unless this is false. */
  readonly warnsOfAbsentDtd?: boolean | undefined;
  /** Whether to warn of an `xml:id` that is no name or is repeated. It does unless this is false. */
  readonly checksIds?: boolean | undefined;
  /** Whether the first error ends the parse, even one that leaves the structure clear. */
  readonly stopsAtFirstError?: boolean | undefined;
  /** Called now and then with the number of bytes of the document that have been read. */
  readonly onProgress?: ((offset: number) => void) | undefined;
  /** Shared by a document and those that it includes. */
  readonly meter?: ExpansionMeter | undefined;
  /** For an included document, the reference to it. */
  readonly referencedAt?: Span | undefined;
}

export interface DocumentOptions extends ParseOptions {
  /** Whether XInclude elements are replaced by what they include. */
  readonly xinclude?: boolean | undefined;
  /** Whether included elements get `xml:base` and `xml:lang` where they need them. They do unless this is false. */
  readonly xincludeFixup?: boolean | undefined;
}
