import { Fault } from "../diagnostics/finding.ts";
import { dirname } from "../platform/node.ts";
import { readAll } from "../text/byte-reader.ts";
import { fileVersion } from "./disk.ts";
import type { Reference } from "./reference.ts";
import type { Resources } from "./resources.ts";
import { type Authority, FileSource, MemorySource, type Source } from "./source.ts";

/** What a source was when it was read: a file by its metadata, anything else by its content. */
function fingerprint(source: Source | undefined): string {
  if (source === undefined) return "";
  if (source instanceof MemorySource && source.version !== undefined) return `${source.uri} ${source.version}`;
  if (!(source instanceof FileSource)) return `${source.uri} ${readAll(source.open()).toString("latin1")}`;
  const version = fileVersion(source.path, source.stats);
  return version === undefined ? "" : `${source.uri} ${version}`;
}

interface Entry {
  readonly outcome: { readonly grammar: unknown } | { readonly fault: Fault; readonly resources: Resources };
  /** The fingerprints of the sources that were asked for, and whether those are all files. */
  readonly roots: string;
  readonly isFromFiles: boolean;
  /** The serial number of the name table whose ids the grammar holds. */
  readonly nameTable: number;
  /** Every reference that compiling followed, and what it led to. */
  readonly dependencies: readonly { readonly reference: Reference; readonly fingerprint: string }[];
  /** The run for which those were last found unchanged, and under what authority. */
  confirmed?: { readonly resources: WeakRef<Resources>; readonly authority: string };
}

/** @internal */
export interface GrammarRequest<T> {
  /**
   * Tells apart grammars made from the same files: the language, and any setting that changes the result. It is asked
   * again after compiling, which may show that more settings matter.
   */
  variant(): string;
  readonly sources: readonly Source[];
  readonly resources: Resources;
  readonly nameTable: { readonly serial: number; makingRoomFor<R>(compile: () => R, isAgain: boolean): R };
  compile(): T;
  /** Whether a grammar may be served to other requests with the same variant and sources. */
  isShareable?(grammar: T): boolean;
}

/**
 * Compiled grammars, by resolved location. An entry is served only while every file that went into it is unchanged,
 * still resolves the same way and may be read by whoever asks. The least recently used entry makes room.
 */
export class GrammarPool {
  hits = 0;
  misses = 0;
  private readonly entries = new Map<string, Entry>();

  /** `capacity` is the most grammars that it keeps. */
  constructor(private readonly capacity = 64) {
    if (typeof capacity !== "number" || !(capacity >= 0))
      throw new TypeError("the capacity must be a number from 0 up");
  }

  get size(): number {
    return this.entries.size;
  }

  clear(): void {
    this.entries.clear();
  }

  /** @internal */
  get<T>(request: GrammarRequest<T>): T {
    const { variant, sources } = request;
    const locations = sources.map(({ uri, authority }) => `${authority.trusted} ${uri}`).join("\n");
    let key = `${variant()}\n${locations}`;
    let entry = this.entries.get(key);
    const confirmedFiles =
      entry?.isFromFiles && sources.every(isFile) && isConfirmed(entry, request) ? entry : undefined;
    const roots = confirmedFiles?.roots ?? sources.map(fingerprint).join("\n");
    const isUnchanged = entry?.roots === roots;
    if (isUnchanged && entry?.nameTable === request.nameTable.serial && isCurrent(entry, request)) {
      this.entries.delete(key);
      this.hits++;
    } else {
      this.misses++;
      entry = compileEntry(request, roots, isUnchanged && entry?.nameTable !== request.nameTable.serial);
      key = `${variant()}\n${locations}`;
    }
    const { outcome } = entry;
    if ("fault" in outcome || (request.isShareable?.(outcome.grammar as T) ?? true)) this.entries.set(key, entry);
    if (this.entries.size > this.capacity) this.entries.delete(this.entries.keys().next().value as string);
    if ("fault" in outcome) throw outcome.fault;
    return outcome.grammar as T;
  }
}

function compileEntry<T>(request: GrammarRequest<T>, roots: string, isAgain: boolean): Entry {
  const { resources, nameTable, compile } = request;
  const isFromFiles = request.sources.every(isFile);
  const dependencies: Entry["dependencies"][number][] = [];
  try {
    const grammar = resources.observe(
      (reference, source) => dependencies.push({ reference, fingerprint: fingerprint(source) }),
      () => nameTable.makingRoomFor(compile, isAgain),
    );
    return { outcome: { grammar }, roots, isFromFiles, nameTable: nameTable.serial, dependencies };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return { outcome: { fault: error, resources }, roots, isFromFiles, nameTable: nameTable.serial, dependencies };
  }
}

/** What decides which files an authority may read. Documents in one folder have the same rights. */
function rightsOf(authority: Authority): string {
  if (authority.trusted) return "trusted";
  const { document, hasNoProject } = authority;
  return JSON.stringify([document && dirname(document), hasNoProject]);
}

function isFile(source: Source): boolean {
  return source instanceof FileSource;
}

function leastAuthority(sources: readonly Source[]): Authority {
  return (sources.find((source) => !source.authority.trusted) ?? sources[0]).authority;
}

/**
 * A batch of documents that name one large schema should not look for all its files again each time. But a compilation
 * that uses this grammar has to see them, since it depends on them too.
 */
function isConfirmed<T>({ confirmed }: Entry, { resources, sources }: GrammarRequest<T>): boolean {
  if (confirmed?.resources.deref() !== resources || resources.isObserved) return false;
  return confirmed.authority === rightsOf(leastAuthority(sources));
}

function isCurrent<T>(entry: Entry, request: GrammarRequest<T>): boolean {
  const { outcome, dependencies } = entry;
  const { resources, sources } = request;
  // A failure may be due to this run's limits or read rules, so it is remembered for this run only.
  if ("fault" in outcome && outcome.resources !== resources) return false;
  if (isConfirmed(entry, request)) return true;
  const authority = leastAuthority(sources);
  const isUnchanged = dependencies.every((dependency) => {
    const { reference } = dependency;
    const wasTrusted = (reference.authority ?? reference.span.source.authority).trusted;
    try {
      return (
        fingerprint(resources.openLocal(wasTrusted ? reference : { ...reference, authority })) ===
        dependency.fingerprint
      );
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      return dependency.fingerprint === "";
    }
  });
  if (isUnchanged) entry.confirmed = { resources: new WeakRef(resources), authority: rightsOf(authority) };
  return isUnchanged;
}
