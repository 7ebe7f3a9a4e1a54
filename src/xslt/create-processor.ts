/** The way in for the command and the library: chooses a version of XSLT, and reads the stylesheet as that. */
import { Fault } from "../diagnostics/finding.ts";
import type { StartTag } from "../parser/events.ts";
import { Sink } from "../parser/handler.ts";
import { readDocument } from "../parser/read-document.ts";
import type { Environment } from "../resources/environment.ts";
import { unescapeUri } from "../resources/uri.ts";
import { XSLT_NAMESPACE } from "./namespaces.ts";
import type { Processor, ProcessorOptions, XsltVersion } from "./processor.ts";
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

/** Throws the stylesheet's static errors. Code is generated later, for each template when it is first called. */
export function createProcessor(module: Module, environment: Environment, options: ProcessorOptions = {}): Processor {
  const version = options.version ?? versionOf(module, environment);
  return version === "3.0"
    ? new version3.Processor30(module, environment, options)
    : new version1.Processor10(module, environment, options);
}
