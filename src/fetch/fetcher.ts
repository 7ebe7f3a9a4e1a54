import { Fault, type Span } from "../diagnostics/finding.ts";
import { limitFault } from "../resources/limits.ts";
import { isFileUri, resolveSystemId, splitFragment, withoutCredentials } from "../resources/uri.ts";
import { type ReadingOptions, Workspace } from "../workspace/workspace.ts";
import { type DownloadOptions, download } from "./download.ts";
import type { FetchedStore } from "./store.ts";

export interface FetchOptions extends Omit<DownloadOptions, "limits" | "credentials"> {
  /** Downloads again what is stored already, and accepts changes. */
  readonly update: boolean;
  onFetched(url: string, path: string): void;
}

/**
 * Finds what a file needs by doing its job and noting each remote reference that has no local copy, so every engine's
 * imports are followed by the engine itself. Each round of downloads may reveal more.
 */
export class Fetcher {
  /** What became of each URL in this run; undefined stands for success. */
  private readonly attempts = new Map<string, Fault | undefined>();
  /** A stored file's references start from a URL without its password, but need that password too. */
  private readonly credentials = new Map<string, URL>();

  constructor(
    private readonly store: FetchedStore,
    private readonly reading: ReadingOptions,
    private readonly options: FetchOptions,
  ) {}

  /**
   * Fetches all that `job` needs. Returns what it gave when nothing was missing any more, or throws a `Fault` for
   * whatever could not be had, located at the references.
   */
  async satisfy<T>(job: (workspace: Workspace) => T): Promise<T> {
    for (;;) {
      const { missing, workspace, result } = this.findMissing(job);
      const untried = [...missing.keys()].filter((url) => !this.attempts.has(url));
      for (const url of untried) {
        if (this.attempts.size >= workspace.limits["download-count"])
          throw limitFault("download-count", workspace.limits, missing.get(url));
        this.attempts.set(url, await this.fetch(url, workspace));
      }
      if (untried.length > 0) continue;
      const findings = [...missing].flatMap(
        ([url, span]) => this.attempts.get(url)?.findings.map((finding) => ({ ...finding, span })) ?? [],
      );
      if (findings.length > 0) throw new Fault(findings);
      return result;
    }
  }

  private findMissing<T>(job: (workspace: Workspace) => T): {
    missing: Map<string, Span>;
    workspace: Workspace;
    result: T;
  } {
    const { store, attempts, options } = this;
    const isUsable = (url: string): boolean =>
      store.isIntact(url) && (!options.update || (attempts.has(url) && attempts.get(url) === undefined));
    const workspace = new Workspace({
      ...this.reading,
      mirror: (url) => (isUsable(withoutCredentials(url)) ? store.find(url) : undefined),
    });
    const missing = new Map<string, Span>();
    const result = workspace.resources.observe(
      ({ href, baseUri, span }, source) => {
        const [written] = splitFragment(resolveSystemId(href, baseUri));
        const url = withoutCredentials(written);
        if (url !== written && URL.canParse(written)) this.credentials.set(new URL(written).origin, new URL(written));
        if (source === undefined && !isFileUri(url) && !missing.has(url)) missing.set(url, span);
      },
      () => job(workspace),
    );
    return { missing, workspace, result };
  }

  private async fetch(url: string, { limits }: Workspace): Promise<Fault | undefined> {
    const { store, options } = this;
    try {
      const { content, url: finalUrl } = await download(url, { ...options, limits, credentials: this.credentials });
      options.onFetched(url, store.add(url, finalUrl, content, options.update));
      return undefined;
    } catch (error) {
      if (error instanceof Fault) return error;
      throw error;
    }
  }
}
