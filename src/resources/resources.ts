import { Fault, type Finding, type Span } from "../diagnostics/finding.ts";
import type { AccessRules } from "./access-rules.ts";
import type { CatalogResolver } from "./catalog.ts";
import type { FileFacts, Files } from "./files.ts";
import type { Recording } from "./recording.ts";
import type { Reference } from "./reference.ts";
import { type Authority, FileSource, MemorySource, type Source } from "./source.ts";
import {
  displayPath,
  folderToUri,
  isAbsoluteUri,
  resolveSystemId,
  splitFragment,
  uriToPath,
  withoutCredentials,
} from "./uri.ts";
import { isWebDtd } from "./web-dtds.ts";

/** What a custom resolver is asked. */
export interface ResolverRequest {
  readonly href: string;
  readonly publicId: string | undefined;
  /** `href` made absolute. */
  readonly uri: string;
}

/** Supplies a resource from memory or a file of its choosing; undefined leaves it to the catalogs and the read rules. */
export type Resolver = (
  request: ResolverRequest,
) => { readonly content: string | Uint8Array } | { readonly path: string } | undefined;

/** @internal The local copy of a remote resource. `uri` is where it came from, which its own references start from. */
export interface Mirrored {
  readonly path: string;
  readonly uri: string;
}

/** @internal Ways in which a command or the library takes part in the reading of files. */
export interface ResourceHooks {
  /** Asked for a remote resource that no catalog maps. */
  readonly mirror?: ((url: string) => Mirrored | undefined) | undefined;
  /** By default, the disk. */
  readonly files?: Files | undefined;
  /** Told of each file before it is read, whether or not it exists. */
  readonly onFile?: ((path: string) => void) | undefined;
  /** Answers for the references that a compilation has followed. */
  readonly recording?: Recording | undefined;
}

/** @internal */
export interface ResourcesOptions extends ResourceHooks {
  readonly catalogs: CatalogResolver;
  readonly access: AccessRules;
  readonly files: Files;
  /** Serves the references that `isWebDtd` picks out, in place of `catalogs`. */
  readonly webDtdCatalogs?: CatalogResolver | undefined;
  readonly resolver?: Resolver | undefined;
  /** Folders searched for a file that is not where its reference points. */
  readonly searchPath?: readonly string[] | undefined;
}

/** Told of each reference that is followed, with the source that it led to, if any. */
export type ResourceObserver = (reference: Reference, source: Source | undefined) => void;

/** Turns references into sources, for one run: through the custom resolver, the catalogs and the read rules. */
export class Resources {
  private readonly observers: ResourceObserver[] = [];
  private readonly inspected = new Map<string, FileFacts>();

  /** @internal */
  constructor(private readonly options: ResourcesOptions) {}

  /** The source for a reference. Throws `resource/remote`, `resource/unreadable` or `resource/refused`. */
  open(reference: Reference): Source {
    const source = this.openLocal(reference);
    if (source === undefined) throw new Fault(remoteFinding(reference));
    return source;
  }

  /** @internal Like `open`, but undefined for a remote resource that no catalog maps. */
  openLocal(reference: Reference): Source | undefined {
    let source: Source | undefined;
    try {
      const { recording } = this.options;
      source = recording === undefined ? this.find(reference) : recording.open(reference, () => this.find(reference));
      return source;
    } finally {
      this.notify(reference, source);
    }
  }

  /** @internal The source that a catalog gives for a namespace name. `span` is what asked for it. */
  openNamespace(namespace: string, span: Span): Source | undefined {
    const isMapped = isAbsoluteUri(namespace) && this.options.catalogs.resolveUri(namespace) !== undefined;
    return isMapped ? this.openLocal({ href: namespace, baseUri: namespace, span }) : undefined;
  }

  /** @internal */
  get isObserved(): boolean {
    return this.observers.length > 0;
  }

  /** @internal Runs `action`, telling `observer` of every reference that it follows. */
  observe<T>(observer: ResourceObserver, action: () => T): T {
    this.observers.push(observer);
    try {
      return action();
    } finally {
      this.observers.pop();
    }
  }

  private notify(reference: Reference, source: Source | undefined): void {
    for (const observer of this.observers) observer(reference, source);
  }

  private find(reference: Reference): Source | undefined {
    const { publicId, span, authority = span.source.authority } = reference;
    const { access, catalogs, resolver, webDtdCatalogs } = this.options;
    const [href] = splitFragment(reference.href);
    const uri = resolveSystemId(href, splitFragment(reference.baseUri)[0]);

    const supplied = resolver?.({ href, publicId, uri });
    if (supplied !== undefined) {
      if ("path" in supplied) return new FileSource(supplied.path, authority);
      const path = uriToPath(uri);
      return new MemorySource(supplied.content, { uri, name: path === undefined ? uri : displayPath(path), authority });
    }

    const isApart = webDtdCatalogs !== undefined && isWebDtd(publicId, uri, reference.baseUri);
    const mapped = (isApart ? webDtdCatalogs : catalogs).resolve(publicId, href, uri);
    const path = uriToPath(mapped?.uri ?? uri);
    if (path === undefined) return this.openMirrored(uri, authority);
    if (mapped === undefined) access.checkShare(path, authority, span);
    return this.openPath(mapped === undefined ? this.search(path, href) : path, span, authority, mapped?.folder);
  }

  private openMirrored(url: string, authority: Authority): Source | undefined {
    const copy = this.options.mirror?.(url);
    if (copy !== undefined) this.options.onFile?.(copy.path);
    return copy && this.options.files.open(copy.path, authority, copy.uri);
  }

  private search(path: string, href: string): string {
    const { searchPath = [] } = this.options;
    if (searchPath.length === 0) return path;
    const names = isAbsoluteUri(href) ? [] : [href];
    names.push(href.slice(href.lastIndexOf("/") + 1));
    const candidates = searchPath.flatMap((folder) =>
      names.flatMap((name) => uriToPath(resolveSystemId(name, folderToUri(folder))) ?? []),
    );
    return [path, ...candidates].find((candidate) => this.options.files.exists(candidate)) ?? path;
  }

  private openPath(path: string, span: Span, authority: Authority, catalogFolder: string | undefined): Source {
    const { access, files, onFile } = this.options;
    onFile?.(path);
    // Many documents name one DTD, so each path is looked at once in a run.
    const facts = this.inspected.get(path) ?? files.inspect(path, span);
    this.inspected.set(path, facts);
    const { realPath, isRegularFile, stats } = facts;
    access.checkRead({ path, realPath, isRegularFile, catalogFolder, authority, span });
    const source = files.open(path, authority);
    if (source instanceof FileSource) source.stats = stats;
    return source;
  }
}

/** The finding for a remote resource that is needed. */
export function remoteFinding({ href, span }: Pick<Reference, "href" | "span">): Finding {
  return {
    code: "resource/remote",
    message: `${withoutCredentials(href)} is remote, and no catalog maps it to a local file`,
    help: "download it with `xmlsmith fetch`, or map it with --catalog",
    span,
  };
}
