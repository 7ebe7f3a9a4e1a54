/** Follows `xsl:import` and `xsl:include` without compiling, so that a stylesheet of any version can be fetched. */
import { Fault } from "../diagnostics/finding.ts";
import type { StartTag } from "../parser/events.ts";
import { Sink } from "../parser/handler.ts";
import { readDocument } from "../parser/read-document.ts";
import { XML_NAMESPACE } from "../parser/standard-namespaces.ts";
import type { Environment } from "../resources/environment.ts";
import type { Reference } from "../resources/reference.ts";
import type { Source } from "../resources/source.ts";
import { resolveUri } from "../resources/uri.ts";

const XSLT_NAMESPACE = "http://www.w3.org/1999/XSL/Transform";

/** Notes the namespace of the root element, and stops the parser there by throwing itself. */
class RootReader extends Sink {
  namespace = "";

  override startElement({ name }: StartTag): void {
    this.namespace = name.uri;
    throw this;
  }
}

class ModuleReader extends Sink {
  readonly references: Reference[] = [];
  /** The base URI of the document, and of each open element. */
  private readonly bases: string[];

  constructor(uri: string) {
    super();
    this.bases = [uri];
  }

  override startElement({ name, attributes }: StartTag): void {
    const { bases } = this;
    const outer = bases[bases.length - 1];
    const base = attributes.getNS(XML_NAMESPACE, "base")?.value.toString();
    const baseUri = base === undefined ? outer : resolveUri(base, outer);
    bases.push(baseUri);
    if (bases.length !== 3 || name.uri !== XSLT_NAMESPACE || !["import", "include"].includes(name.local)) return;
    const href = attributes.getNS("", "href")?.value;
    if (href !== undefined) this.references.push({ href: href.toString().trim(), baseUri, span: href.span() });
  }

  override endElement(): void {
    this.bases.pop();
  }
}

export function isStylesheet(source: Source, environment: Environment): boolean {
  const root = new RootReader();
  try {
    readDocument(source, root, environment, { skipsEntities: true, stopsAtFirstError: true });
  } catch (error) {
    if (error !== root && !(error instanceof Fault)) throw error;
  }
  return root.namespace === XSLT_NAMESPACE;
}

/** Opens every module of a stylesheet that is at hand. Throws if a local one is missing or ill-formed. */
export function openModules(source: Source, environment: Environment, seen = new Set([source.uri])): void {
  const reader = new ModuleReader(source.uri);
  readDocument(source, reader, environment, { skipsEntities: true });
  for (const reference of reader.references) {
    const module = environment.resources.openLocal(reference);
    if (module === undefined || seen.has(module.uri)) continue;
    seen.add(module.uri);
    openModules(module, environment, seen);
  }
}
