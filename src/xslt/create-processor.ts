/** The way in for the command and the library: chooses a version of XSLT, and reads the stylesheet as that. */
import { CompileFault, Fault } from "../diagnostics/finding.ts";
import type { StartTag } from "../parser/events.ts";
import { Sink } from "../parser/handler.ts";
import { readDocument } from "../parser/read-document.ts";
import type { Environment } from "../resources/environment.ts";
import { unescapeUri } from "../resources/uri.ts";
import { XSLT_NAMESPACE } from "./namespaces.ts";
import { type Processor, type ProcessorOptions, USE_VERSION_3, type XsltVersion } from "./processor.ts";
import * as version3 from "./processor30.ts"; // deferred
import type { Module } from "./read/modules.ts";
import * as version1 from "./v1/processor.ts"; // deferred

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

/** Saxon runs any stylesheet as 3.0, so many that say 1.0 use later features. These are the faults that they then have. */
const LATER_FEATURES = new Set(["xpath/syntax", "xpath/unknown-function", "xslt/unknown-element"]);

function compilesAsVersion3(module: Module, environment: Environment, options: ProcessorOptions): boolean {
  try {
    new version3.Processor30(module, { ...environment, report: () => {} }, options);
    return true;
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
}

/** Throws the stylesheet's static errors. Code is generated later, for each template when it is first called. */
export function createProcessor(module: Module, environment: Environment, options: ProcessorOptions = {}): Processor {
  const version = options.version ?? versionOf(module, environment);
  if (version === "3.0") return new version3.Processor30(module, environment, options);
  try {
    return new version1.Processor10(module, environment, options);
  } catch (error) {
    const mayBeLater = error instanceof CompileFault && error.findings.some(({ code }) => LATER_FEATURES.has(code));
    if (!mayBeLater || !compilesAsVersion3(module, environment, options)) throw error;
    const help = `the stylesheet compiles as XSLT 3.0: ${USE_VERSION_3}`;
    throw new CompileFault(
      error.findings.map((found) => (LATER_FEATURES.has(found.code) ? { ...found, help } : found)),
    );
  }
}
