/** Resolution by OASIS XML Catalogs 1.1. Section numbers are that standard's. */
import { resolve } from "../platform/node.ts";
import { collapseSpace } from "../text/characters.ts";
import { escapeUri, uriToPath } from "./uri.ts";

/** The element names of section 6.5. */
export type CatalogEntryKind =
  | "public"
  | "system"
  | "uri"
  | "rewriteSystem"
  | "rewriteURI"
  | "systemSuffix"
  | "uriSuffix"
  | "delegatePublic"
  | "delegateSystem"
  | "delegateURI"
  | "nextCatalog";

export interface CatalogEntry {
  readonly kind: CatalogEntryKind;
  /** The normalized identifier, or its start or end. */
  readonly match: string;
  /** An absolute URI: the result, the new prefix or the other catalog. */
  readonly target: string;
  readonly prefersPublic: boolean;
}

/** Reads a catalog file. One that cannot be read has no entries (section 8). */
export type CatalogLoader = (uri: string) => readonly CatalogEntry[];

export interface CatalogTarget {
  readonly uri: string;
  /** The local file or folder that the entry stands for. A rewritten identifier might climb out of it with `..`. */
  readonly folder: string | undefined;
}

interface Query {
  readonly publicId?: string | undefined;
  readonly systemId?: string | undefined;
  readonly uri?: string | undefined;
}

/** A catalog's answer: a target, other catalogs that take over the search, or nothing. */
type Answer = CatalogTarget | { readonly delegates: string[]; readonly query: Query } | undefined;

const SYSTEM_KINDS = {
  exact: "system",
  rewrite: "rewriteSystem",
  suffix: "systemSuffix",
  delegate: "delegateSystem",
} as const;
const URI_KINDS = { exact: "uri", rewrite: "rewriteURI", suffix: "uriSuffix", delegate: "delegateURI" } as const;

/** The public identifier that a `urn:publicid:` URN stands for (XML Catalogs, 6.4). */
function unwrapUrn(identifier: string | undefined): string | undefined {
  if (identifier === undefined || !/^urn:publicid:/i.test(identifier)) return undefined;
  const plain: Record<string, string> = { "+": " ", ":": "//", ";": "::" };
  return identifier
    .slice("urn:publicid:".length)
    .replace(/[+:;]|%(2[B3F57]|3[ABF])/gi, (found) => plain[found] ?? decodeURIComponent(found));
}

function targetOf(entry: CatalogEntry, rest = ""): CatalogTarget {
  const path = uriToPath(entry.target);
  const isPartialName = rest !== "" && !rest.startsWith("/") && !entry.target.endsWith("/");
  return { uri: entry.target + rest, folder: path && resolve(path, isPartialName ? ".." : ".") };
}

/** A catalog file's entries by kind. Within a kind the longest match comes first, and then the earliest. */
export type Catalog = Partial<Record<CatalogEntryKind, CatalogEntry[]>>;

function indexEntries(entries: readonly CatalogEntry[]): Catalog {
  const catalog: Catalog = {};
  for (const entry of entries.toSorted((a, b) => b.match.length - a.match.length)) {
    catalog[entry.kind] ??= [];
    catalog[entry.kind]?.push(entry);
  }
  return catalog;
}

function delegate(entries: readonly CatalogEntry[] = [], id: string, query: Query): Answer {
  const delegates = entries.filter(({ match }) => id.startsWith(match)).map(({ target }) => target);
  return delegates.length === 0 ? undefined : { delegates, query };
}

/** 7.1.2 steps 2 to 5, and 7.2.2 steps 2 to 5 */
function matchIdentifier(catalog: Catalog, id: string, isUri: boolean): Answer {
  const kinds = isUri ? URI_KINDS : SYSTEM_KINDS;
  const exact = catalog[kinds.exact]?.find(({ match }) => match === id);
  if (exact !== undefined) return targetOf(exact);
  const rewrite = catalog[kinds.rewrite]?.find(({ match }) => id.startsWith(match));
  if (rewrite !== undefined) return targetOf(rewrite, id.slice(rewrite.match.length));
  const suffix = catalog[kinds.suffix]?.find(({ match }) => id.endsWith(match));
  if (suffix !== undefined) return targetOf(suffix);
  return delegate(catalog[kinds.delegate], id, isUri ? { uri: id } : { systemId: id });
}

/** 7.1.2 steps 6 and 7 */
function matchPublic(catalog: Catalog, publicId: string, hasSystemId: boolean): Answer {
  const isUsable = ({ prefersPublic }: CatalogEntry): boolean => prefersPublic || !hasSystemId;
  const exact = catalog.public?.find((entry) => entry.match === publicId && isUsable(entry));
  return exact !== undefined
    ? targetOf(exact)
    : delegate(catalog.delegatePublic?.filter(isUsable), publicId, { publicId });
}

function ask(catalog: Catalog, { publicId, systemId, uri }: Query): Answer {
  if (uri !== undefined) return matchIdentifier(catalog, uri, true);
  const bySystem = systemId === undefined ? undefined : matchIdentifier(catalog, systemId, false);
  return bySystem ?? (publicId === undefined ? undefined : matchPublic(catalog, publicId, systemId !== undefined));
}

function keyOf({ publicId, systemId, uri }: Query): string {
  return `${publicId}\n${systemId}\n${uri}`;
}

export class CatalogResolver {
  private readonly answers = new Map<string, CatalogTarget | undefined>();

  /** `catalogs` are URIs, read when first needed. Most documents need none, so the list may wait too. */
  constructor(
    private readonly catalogs: readonly string[] | (() => readonly string[]),
    private readonly load: CatalogLoader,
    private readonly files = new Map<string, Catalog>(),
  ) {}

  /** A resolver that starts from other catalogs, and shares the files that have been read. */
  limitedTo(catalogs: readonly string[]): CatalogResolver {
    return new CatalogResolver(catalogs, this.load, this.files);
  }

  /**
   * Maps a reference, given as written and made absolute. Catalogs in the field list schemas under `system` and DTDs
   * under `uri` as often as the other way round, so both kinds of entry are tried.
   */
  resolve(publicId: string | undefined, written: string, absolute: string): CatalogTarget | undefined {
    return (
      this.resolveExternalId(publicId, written) ??
      this.resolveExternalId(undefined, absolute) ??
      this.resolveUri(written) ??
      this.resolveUri(absolute)
    );
  }

  /** Where the catalogs send a public or system identifier (XML Catalogs, 7.1). */
  resolveExternalId(publicId: string | undefined, systemId: string | undefined): CatalogTarget | undefined {
    const systemAsPublic = unwrapUrn(systemId);
    const id = unwrapUrn(publicId) ?? publicId ?? systemAsPublic;
    return this.search({
      publicId: id && collapseSpace(id),
      systemId: systemAsPublic === undefined && systemId !== undefined ? escapeUri(systemId) : undefined,
    });
  }

  /** Where the catalogs send a URI reference (XML Catalogs, 7.2). */
  resolveUri(uri: string): CatalogTarget | undefined {
    const publicId = unwrapUrn(uri);
    return publicId === undefined ? this.search({ uri: escapeUri(uri) }) : this.resolveExternalId(publicId, undefined);
  }

  private search(query: Query): CatalogTarget | undefined {
    const key = keyOf(query);
    if (!this.answers.has(key)) this.answers.set(key, this.walk(query));
    return this.answers.get(key);
  }

  private walk(first: Query): CatalogTarget | undefined {
    let query = first;
    let remaining = [...(typeof this.catalogs === "function" ? this.catalogs() : this.catalogs)];
    // A catalog is asked each question once, which ends any cycle.
    const asked = new Set<string>();
    for (let uri = remaining.shift(); uri !== undefined; uri = remaining.shift()) {
      const question = `${uri}\n${keyOf(query)}`;
      if (asked.has(question)) continue;
      asked.add(question);
      const catalog = this.catalogAt(uri);
      const answer = ask(catalog, query);
      if (answer === undefined) {
        remaining = catalog.nextCatalog?.map(({ target }) => target).concat(remaining) ?? remaining;
      } else if ("delegates" in answer) {
        ({ delegates: remaining, query } = answer);
      } else {
        return answer;
      }
    }
    return undefined;
  }

  catalogAt(uri: string): Catalog {
    if (!this.files.has(uri)) this.files.set(uri, indexEntries(this.load(uri)));
    return this.files.get(uri) as Catalog;
  }
}
