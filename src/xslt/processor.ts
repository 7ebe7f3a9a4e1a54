/** The way in for the command and the library: chooses a version of XSLT, and gives both the same interface. */
import { Fault, type Span } from "../diagnostics/finding.ts";
import type { StartTag } from "../parser/events.ts";
import { type Handler, Sink } from "../parser/handler.ts";
import { type DocumentOptions, readDocument } from "../parser/read-document.ts";
import type { Environment } from "../resources/environment.ts";
import type { Write } from "../resources/output-file.ts";
import type { Source } from "../resources/source.ts";
import { unescapeUri } from "../resources/uri.ts";
import type { Encoding } from "../text/encodings.ts";
import type { TreeOptions } from "../tree/builder.ts";
import type { TreeNode } from "../tree/node.ts";
import type { Library } from "../xpath/v1/library.ts";
import { XSLT_NAMESPACE } from "./namespaces.ts";
import type { GivenParameter } from "./parameters.ts";
import * as version3 from "./processor30.ts"; // deferred
import type { Module } from "./read/modules.ts";
import type { Profile } from "./runtime/profile.ts";
import * as version1 from "./v1/processor.ts"; // deferred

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

/** Stops at the root of a module by throwing itself. */
class RootReader extends Sink {
  isXslt = false;
  version: string | undefined = undefined;

  constructor(private readonly id: string | undefined) {
    super();
  }

  override startElement({ name, attributes }: StartTag): void {
    const isOwn = name.uri === XSLT_NAMESPACE;
    const isRoot =
      !this.id || (isOwn && (attributes.get("id") ?? attributes.get("xml:id"))?.value.toString() === this.id);
    if (!isRoot) return;
    const [version, shadow] = ["version", "_version"].map((local) =>
      attributes.getNS(isOwn ? "" : XSLT_NAMESPACE, local)?.value.toString(),
    );
    // Only XSLT 3.0 has packages and shadow attributes.
    this.version = isOwn && (name.local === "package" || shadow !== undefined) ? "3.0" : version;
    this.isXslt = isOwn || version !== undefined;
    throw this;
  }
}

/** The version that a module is run as, or undefined if it is no stylesheet. A fault in it is left for the compiler. */
export function versionOf({ source, fragment }: Module, environment: Environment): XsltVersion | undefined {
  const root = new RootReader(fragment && unescapeUri(fragment));
  try {
    readDocument(source, root, { ...environment, report: () => {} }, { stopsAtFirstError: true });
  } catch (error) {
    if (error !== root && !(error instanceof Fault)) throw error;
  }
  if (!root.isXslt) return undefined;
  return Number(root.version) >= 2 ? "3.0" : "1.0";
}

/** Throws the stylesheet's static errors. Code is generated later, for each template when it is first called. */
export function createProcessor(module: Module, environment: Environment, options: ProcessorOptions = {}): Processor {
  const version = options.version ?? versionOf(module, environment);
  return version === "3.0"
    ? new version3.Processor30(module, environment, options)
    : new version1.Processor10(module, environment, options);
}
