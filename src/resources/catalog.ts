/** Resolution by OASIS XML Catalogs 1.1. Section numbers are that standard's. */
import { resolve } from "node:path";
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

const SYSTEM_KINDS = ["system", "rewriteSystem", "systemSuffix", "delegateSystem"] as const;
const URI_KINDS = ["uri", "rewriteURI", "uriSuffix", "delegateURI"] as const;

/** 6.4 */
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

function longestFirst(entries: readonly CatalogEntry[], matches: (entry: CatalogEntry) => boolean): CatalogEntry[] {
  return entries.filter(matches).sort((a, b) => b.match.length - a.match.length);
}

function delegate(entries: readonly CatalogEntry[], query: Query): Answer {
  return entries.length === 0 ? undefined : { delegates: entries.map(({ target }) => target), query };
}

/** 7.1.2 steps 2 to 5, and 7.2.2 steps 2 to 5 */
function matchIdentifier(entries: readonly CatalogEntry[], id: string, isUri: boolean): Answer {
  const [exactKind, rewriteKind, suffixKind, delegateKind] = isUri ? URI_KINDS : SYSTEM_KINDS;
  const exact = entries.find(({ kind, match }) => kind === exactKind && match === id);
  if (exact !== undefined) return targetOf(exact);
  const [rewrite] = longestFirst(entries, ({ kind, match }) => kind === rewriteKind && id.startsWith(match));
  if (rewrite !== undefined) return targetOf(rewrite, id.slice(rewrite.match.length));
  const [suffix] = longestFirst(entries, ({ kind, match }) => kind === suffixKind && id.endsWith(match));
  if (suffix !== undefined) return targetOf(suffix);
  const delegates = longestFirst(entries, ({ kind, match }) => kind === delegateKind && id.startsWith(match));
  return delegate(delegates, isUri ? { uri: id } : { systemId: id });
}

/** 7.1.2 steps 6 and 7 */
function matchPublic(entries: readonly CatalogEntry[], publicId: string, hasSystemId: boolean): Answer {
  const usable = hasSystemId ? entries.filter(({ prefersPublic }) => prefersPublic) : entries;
  const exact = usable.find(({ kind, match }) => kind === "public" && match === publicId);
  if (exact !== undefined) return targetOf(exact);
  const delegates = longestFirst(usable, ({ kind, match }) => kind === "delegatePublic" && publicId.startsWith(match));
  return delegate(delegates, { publicId });
}

function ask(entries: readonly CatalogEntry[], { publicId, systemId, uri }: Query): Answer {
  if (uri !== undefined) return matchIdentifier(entries, uri, true);
  const bySystem = systemId === undefined ? undefined : matchIdentifier(entries, systemId, false);
  return bySystem ?? (publicId === undefined ? undefined : matchPublic(entries, publicId, systemId !== undefined));
}

export class CatalogResolver {
  private readonly files = new Map<string, readonly CatalogEntry[]>();
  private readonly answers = new Map<string, CatalogTarget | undefined>();

  /** `catalogs` are URIs, read when first needed. */
  constructor(
    private readonly catalogs: readonly string[],
    private readonly load: CatalogLoader,
  ) {}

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

  /** 7.1 */
  resolveExternalId(publicId: string | undefined, systemId: string | undefined): CatalogTarget | undefined {
    const systemAsPublic = unwrapUrn(systemId);
    const id = unwrapUrn(publicId) ?? publicId ?? systemAsPublic;
    return this.search({
      publicId: id && collapseSpace(id),
      systemId: systemAsPublic === undefined && systemId !== undefined ? escapeUri(systemId) : undefined,
    });
  }

  /** 7.2 */
  resolveUri(uri: string): CatalogTarget | undefined {
    const publicId = unwrapUrn(uri);
    return publicId === undefined ? this.search({ uri: escapeUri(uri) }) : this.resolveExternalId(publicId, undefined);
  }

  private search(query: Query): CatalogTarget | undefined {
    const key = JSON.stringify(query);
    if (!this.answers.has(key)) this.answers.set(key, this.walk(query));
    return this.answers.get(key);
  }

  private walk(first: Query): CatalogTarget | undefined {
    let query = first;
    let remaining = [...this.catalogs];
    // A catalog is asked each question once, which ends any cycle.
    const asked = new Set<string>();
    for (let uri = remaining.shift(); uri !== undefined; uri = remaining.shift()) {
      const question = JSON.stringify([uri, query]);
      if (asked.has(question)) continue;
      asked.add(question);
      const entries = this.entriesOf(uri);
      const answer = ask(entries, query);
      if (answer === undefined) {
        remaining = entries.flatMap(({ kind, target }) => (kind === "nextCatalog" ? target : [])).concat(remaining);
      } else if ("delegates" in answer) {
        ({ delegates: remaining, query } = answer);
      } else {
        return answer;
      }
    }
    return undefined;
  }

  entriesOf(uri: string): readonly CatalogEntry[] {
    if (!this.files.has(uri)) this.files.set(uri, this.load(uri));
    return this.files.get(uri) as readonly CatalogEntry[];
  }
}
