/** Reads an OASIS XML Catalogs 1.1 file into entries. */

import { Fault } from "../diagnostics/finding.ts";
import type { CatalogEntry, CatalogEntryKind } from "../resources/catalog.ts";
import type { Environment } from "../resources/environment.ts";
import type { Source } from "../resources/source.ts";
import { escapeUri, resolveSystemId } from "../resources/uri.ts";
import { collapseSpace } from "../text/characters.ts";
import type { StartTag } from "./events.ts";
import { Sink } from "./handler.ts";
import { parse } from "./parser.ts";

export const CATALOG_NAMESPACE = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/** Section 6.5: the attribute that each entry matches by, and the one that it leads to. */
const ENTRY_ATTRIBUTES: Readonly<Record<CatalogEntryKind, readonly [match: string | undefined, target: string]>> = {
  public: ["publicId", "uri"],
  system: ["systemId", "uri"],
  uri: ["name", "uri"],
  rewriteSystem: ["systemIdStartString", "rewritePrefix"],
  rewriteURI: ["uriStartString", "rewritePrefix"],
  systemSuffix: ["systemIdSuffix", "uri"],
  uriSuffix: ["uriSuffix", "uri"],
  delegatePublic: ["publicIdStartString", "catalog"],
  delegateSystem: ["systemIdStartString", "catalog"],
  delegateURI: ["uriStartString", "catalog"],
  nextCatalog: [undefined, "catalog"],
};

class CatalogReader extends Sink {
  readonly entries: CatalogEntry[] = [];
  /** The `prefer` setting of each open element; undefined inside a foreign one, whose content is ignored (6.2). */
  private readonly prefersPublic: (boolean | undefined)[] = [];

  constructor(private readonly environment: Environment) {
    super();
  }

  override startElement(tag: StartTag): void {
    const { uri, local, qualified } = tag.name;
    const isRoot = this.prefersPublic.length === 0;
    if (isRoot && (uri !== CATALOG_NAMESPACE || local !== "catalog")) {
      const label = `expected <catalog xmlns="${CATALOG_NAMESPACE}">`;
      throw new Fault({
        code: "resource/bad-catalog",
        message: `<${qualified}> is not an XML catalog`,
        label,
        span: tag.span(),
      });
    }
    const inherited = isRoot || this.prefersPublic.at(-1);
    const prefer = tag.attributes.get("prefer")?.value.toString();
    const isInCatalog = uri === CATALOG_NAMESPACE && inherited !== undefined;
    const preference = prefer ? prefer === "public" : inherited;
    const prefersPublic = isInCatalog ? preference : undefined;
    this.prefersPublic.push(prefersPublic);
    if (prefersPublic !== undefined && Object.hasOwn(ENTRY_ATTRIBUTES, local))
      this.addEntry(tag, local as CatalogEntryKind, prefersPublic);
  }

  override endElement(): void {
    this.prefersPublic.pop();
  }

  private addEntry(tag: StartTag, kind: CatalogEntryKind, prefersPublic: boolean): void {
    const names = ENTRY_ATTRIBUTES[kind];
    const [match, target] = names.map((name) => (name === undefined ? "" : tag.attributes.get(name)?.value.toString()));
    if (match === undefined || target === undefined) {
      const message = `this <${kind}> entry is ignored, because it has no ${names[match === undefined ? 0 : 1]} attribute`;
      this.environment.report({ code: "resource/bad-catalog", severity: "warning", message, span: tag.span() });
      return;
    }
    const normalize = kind === "public" || kind === "delegatePublic" ? collapseSpace : escapeUri;
    this.entries.push({ kind, match: normalize(match), target: resolveSystemId(target, tag.baseUri), prefersPublic });
  }
}

export function readCatalog(source: Source, environment: Environment): CatalogEntry[] {
  const reader = new CatalogReader(environment);
  // A catalog's own DTD would need a catalog to find.
  parse(source, reader, environment, { external: false });
  return reader.entries;
}
