/** What XSLT 1.0 and XSLT 3.0 both offer to the command and the library. */
import type { Span } from "../diagnostics/finding.ts";
import type { Handler } from "../parser/handler.ts";
import type { DocumentOptions } from "../parser/options.ts";
import type { Environment } from "../resources/environment.ts";
import type { Write } from "../resources/output-file.ts";
import type { Source } from "../resources/source.ts";
import type { Encoding } from "../text/encodings.ts";
import type { TreeOptions } from "../tree/builder.ts";
import type { TreeNode } from "../tree/node.ts";
import type { Library } from "../xpath/v1/library.ts";
import type { GivenParameter } from "./parameters.ts";
import type { Profile } from "./runtime/profile.ts";

export type XsltVersion = "1.0" | "3.0";

export interface ProcessorOptions {
  /** By default the principal module's own version decides. */
  readonly version?: XsltVersion | undefined;
  /** They hold for every transformation, and set static parameters too. */
  readonly parameters?: readonly GivenParameter[] | undefined;
  /** Extension functions, by namespace. */
  readonly libraries?: ReadonlyMap<string, Library> | undefined;
  /** Whether XInclude applies to the stylesheet's own modules. */
  readonly xinclude?: boolean | undefined;
  readonly profile?: Profile | undefined;
  /** These two are for XSLT 1.0. */
  readonly strict?: boolean | undefined;
  readonly lenient?: boolean | undefined;
  /** The rest are for XSLT 3.0. */
  readonly packages?: readonly Source[] | undefined;
  /** Serialization parameters as text, which override the stylesheet's. */
  readonly serialization?: ReadonlyMap<string, string> | undefined;
}

export interface TransformOptions {
  readonly parameters?: readonly GivenParameter[] | undefined;
  readonly initialTemplate?: string | undefined;
  readonly initialMode?: string | undefined;
  /** Makes an error of whatever XSLT 1.0 lets a processor recover from. */
  readonly strict?: boolean | undefined;
  /** `document()` works unless this is false. */
  readonly documentFunction?: boolean | undefined;
  /** How source documents are read. */
  readonly reading?: DocumentOptions | undefined;
  /** Makes the handler that finds the records to stream, in XSLT 3.0. */
  readonly splitter?: ((use: (record: TreeNode) => void, options: TreeOptions) => Handler) | undefined;
  /** Whether the caller itself discards what was written if the run fails, so that nothing need be held back. */
  readonly isDiscardable?: boolean | undefined;
  readonly onMessage: (text: string) => void;
  /** Where the principal result goes, as the base for further documents. */
  readonly outputUri: string;
  /** Gives the way to write a further result document, or throws if it may not be written. */
  readonly openDocument: (uri: string, span: Span) => Write;
}

/** A stylesheet that has been read and checked. */
export interface Processor {
  /** The output method, if the stylesheet names one. */
  readonly method: string | undefined;
  /** Gives the encoding of what it wrote. Only XSLT 3.0 can do without a `source`. */
  transform(source: Source | undefined, write: Write, environment: Environment, options: TransformOptions): Encoding;
}

/** The advice for a stylesheet that runs as 1.0, and needs more. */
export const USE_VERSION_3 = 'give it version="3.0", or pass --xslt-version 3.0';
