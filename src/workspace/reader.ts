/** What reading XML takes, apart from schemas. A program that only parses then needs no schema engine in its bundle. */
import { CompileFault, Fault, type Report } from "../diagnostics/finding.ts";
import * as fetched from "../fetch/store.ts"; // deferred
import * as catalogFile from "../parser/catalog-file.ts"; // deferred
import type { ParseOptions } from "../parser/options.ts";
import { environmentVariable, existsSync, HAS_FILES } from "../platform/node.ts";
import { AccessRules } from "../resources/access-rules.ts";
import { type Catalog, type CatalogEntry, CatalogResolver } from "../resources/catalog.ts";
import type { Environment } from "../resources/environment.ts";
import { DISK, type Files } from "../resources/files.ts";
import { GrammarPool } from "../resources/grammar-pool.ts";
import { DEFAULT_LIMITS, type Limits } from "../resources/limits.ts";
import { isPipe, readPipe } from "../resources/pipes.ts";
import { type Resolver, type ResourceHooks, Resources } from "../resources/resources.ts";
import { NO_SOURCE, type Source, TRUSTED } from "../resources/source.ts";
import { isAbsoluteUri, pathToUri, uriToPath } from "../resources/uri.ts";

const SYSTEM_CATALOGS = ["/etc/xml/catalog", "/opt/homebrew/etc/xml/catalog", "/usr/local/etc/xml/catalog"];

/** How XML is read. These are plain data, so that worker threads can be given them. */
export interface ReadingOptions {
  /** Catalog files, as paths or URIs. They are searched before those of `XML_CATALOG_FILES`, else the system's. */
  readonly catalogs?: readonly string[] | undefined;
  /** Folders that references in documents may read, beyond the project and the document's own folder. */
  readonly allowRead?: readonly string[] | undefined;
  /** Lets references read only catalog targets and `allowRead` folders. */
  readonly sandbox?: boolean | undefined;
  readonly limits?: Partial<Limits> | undefined;
  /** Whether Namespaces in XML applies. It does unless this is false. */
  readonly namespaces?: boolean | undefined;
  /** Whether XInclude elements are replaced by what they include. */
  readonly xinclude?: boolean | undefined;
  /** The folder that `xmlsmith fetch` filled, which then serves remote resources. */
  readonly fetched?: string | undefined;
  /** @internal The files that the user named, which `sandbox` allows too. */
  readonly named?: readonly string[] | undefined;
  /** @internal Whether the DTDs of SVG and XHTML come only from `catalogs` and `fetched`, never from the machine's. */
  readonly skipsSystemWebDtds?: boolean | undefined;
  /** @internal Folders searched for a file that is not where its reference points. */
  readonly searchPath?: readonly string[] | undefined;
}

/** @internal */
export interface ReaderOptions extends ReadingOptions, ResourceHooks {
  readonly resolver?: Resolver | undefined;
  readonly pool?: GrammarPool | undefined;
  readonly needsPathForProject?: boolean | undefined;
  /** The catalogs that earlier runs have read, by URI. */
  readonly catalogFiles?: Map<string, Catalog> | undefined;
}

function toUri(location: string): string {
  return isAbsoluteUri(location) ? location : pathToUri(location);
}

function ignore(): void {}

function ambientCatalogs(): string[] {
  const listed = environmentVariable("XML_CATALOG_FILES");
  if (listed === undefined) return SYSTEM_CATALOGS.filter((path) => existsSync(path)).slice(0, 1);
  // The list is separated by spaces, but one path with a space in it is what people mean.
  return existsSync(listed) ? [listed] : listed.split(/\s+/).filter(Boolean);
}

/** The lock file is read only when something remote is needed. */
function mirrorIn(folder: string | undefined, files: Files): ResourceHooks["mirror"] {
  let store: fetched.FetchedStore | undefined;
  if (!HAS_FILES || folder === undefined) return undefined;
  return (url) => {
    store ??= new fetched.FetchedStore(folder, files);
    return store.find(url);
  };
}

/** @internal How one run reads XML: its catalogs, read rules, limits and pool. */
export class Reader {
  readonly resources: Resources;
  readonly files: Files;
  readonly limits: Limits;
  readonly pool: GrammarPool;
  readonly parseOptions: ParseOptions & { readonly xinclude?: boolean | undefined };
  private readonly namedCatalogs: readonly string[];
  private ambientCatalogs: readonly string[] | undefined = undefined;
  private readonly catalogs: CatalogResolver;
  /** What came through each named file that is a pipe; undefined for the others. */
  private readonly pipes = new Map<string, Source | undefined>();
  /** Catalogs are read when a file first needs them, and their warnings go with that file. */
  private report: Report = ignore;

  constructor(private readonly options: ReaderOptions) {
    const { namespaces, xinclude, files = DISK, mirror = mirrorIn(options.fetched, files) } = options;
    this.files = files;
    this.limits = options.limits === undefined ? DEFAULT_LIMITS : { ...DEFAULT_LIMITS, ...options.limits };
    this.pool = options.pool ?? new GrammarPool();
    this.parseOptions = { namespaces, xinclude };
    this.namedCatalogs = (options.catalogs ?? []).map(toUri);
    this.catalogs = new CatalogResolver(
      () => this.allCatalogs(),
      (uri) => this.loadCatalog(uri),
      options.catalogFiles,
    );
    this.resources = new Resources({
      resolver: options.resolver,
      searchPath: options.searchPath,
      onFile: options.onFile,
      recording: options.recording,
      files,
      mirror,
      catalogs: this.catalogs,
      webDtdCatalogs: options.skipsSystemWebDtds ? this.catalogs.limitedTo(this.namedCatalogs) : undefined,
      access: new AccessRules(options),
    });
  }

  /** The environment for one job, whose findings go to `report`. */
  environment(report: Report): Environment {
    this.report = report;
    const { resources, limits, pool } = this;
    return { resources, limits, pool, xinclude: this.parseOptions.xinclude, report };
  }

  /** Throws if a catalog that the user named is missing or broken, whether or not any file needs it. */
  checkCatalogs(): void {
    for (const uri of this.namedCatalogs) this.catalogs.catalogAt(uri);
  }

  /** A schema or stylesheet that the user named, by path or by a URI that a catalog maps. */
  openNamed(location: string): Source {
    if (HAS_FILES && !isAbsoluteUri(location)) return this.openTrusted(location);
    const span = { source: NO_SOURCE, start: 0, end: 0 };
    return this.resources.open({ href: toUri(location), baseUri: toUri(location), span, authority: TRUSTED });
  }

  private allCatalogs(): readonly string[] {
    this.ambientCatalogs ??= ambientCatalogs().map(toUri);
    return [...this.namedCatalogs, ...this.ambientCatalogs];
  }

  private openTrusted(path: string): Source {
    this.options.onFile?.(path);
    if (!this.pipes.has(path)) this.pipes.set(path, isPipe(path) ? readPipe(path) : undefined);
    return this.pipes.get(path) ?? this.files.open(path, TRUSTED);
  }

  private loadCatalog(uri: string): CatalogEntry[] {
    const path = uriToPath(uri);
    const isNamed = this.namedCatalogs.includes(uri);
    if (!isNamed && (path === undefined || !this.files.exists(path))) return [];
    const environment: Environment = {
      resources: this.resources,
      limits: DEFAULT_LIMITS,
      pool: this.pool,
      report: this.report,
    };
    try {
      return catalogFile.readCatalog(this.openTrusted(path ?? uri), environment);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      if (isNamed) throw new CompileFault(error.findings);
      // XML Catalogs 8: a broken catalog counts as an empty one.
      for (const finding of error.findings) this.report({ ...finding, severity: "warning" });
      return [];
    }
  }
}
