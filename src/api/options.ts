/** The options that every function takes. */
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { GrammarPool } from "../resources/grammar-pool.ts";
import { DEFAULT_LIMITS, type Limits } from "../resources/limits.ts";
import type { Resolver, ResolverRequest } from "../resources/resources.ts";
import type { ReaderOptions } from "../workspace/reader.ts";
import type { WorkspaceOptions } from "../workspace/workspace.ts";
import { ASYNC_RESOLVER, guardResolver, isAsyncFunction } from "./callbacks.ts";
import {
  arrayOf,
  type Check,
  type Checks,
  checkBoolean,
  checkFunction,
  checkOptions,
  checkString,
  expecting,
  isWholeNumber,
  oneOf,
  wrongValue,
} from "./check-options.ts";

export interface Options extends WorkspaceOptions {
  /** Receives the warnings of a function that returns no diagnostics of its own. */
  readonly onWarning?: ((diagnostic: Diagnostic) => void) | undefined;
  /** Errors beyond this many are left out of the diagnostics. The verdict stays the same. */
  readonly maxErrors?: number | undefined;
}

/** What `fetch` gives will do as content. */
export type AsyncAnswer = ReturnType<Resolver> | { readonly content: ArrayBuffer };

/** A resolver that may answer with a promise. */
export type AsyncResolver = (request: ResolverRequest) => AsyncAnswer | PromiseLike<AsyncAnswer>;

/** Options whose resolver may be async. */
export type WithAsyncResolver<T> = Omit<T, "resolver"> & { readonly resolver?: AsyncResolver | undefined };

/** @internal The options of a workspace that only the command sets. */
export type CommandOnly = "named" | "skipsSystemWebDtds" | "searchPath" | "schemaSettings";

/** @internal The checks for the options that `T` has beyond the common ones. */
export type FurtherChecks<T> = Checks<Omit<T, keyof Options>>;

const checkLimit = expecting("a number from 0 up", (value) => typeof value === "number" && value >= 0);
const LIMIT_CHECKS = Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, checkLimit]));

function checkProvider(provider: unknown, what: string): void {
  const { compile } = Object(provider);
  if (typeof compile !== "function") throw wrongValue(what, "an object with a compile method", provider);
}

function checkResolver(resolver: unknown, what: string): void {
  checkFunction(resolver, what);
  if (isAsyncFunction(resolver)) throw new TypeError(ASYNC_RESOLVER);
}

const COMMON_CHECKS: Checks<Omit<Options, CommandOnly>> = {
  allowRead: arrayOf(checkString),
  catalogs: arrayOf(checkString),
  fetched: checkString,
  limits: (limits) => checkOptions(limits, LIMIT_CHECKS, "limit"),
  maxErrors: expecting("a whole number", isWholeNumber),
  namespaces: checkBoolean,
  onWarning: checkFunction,
  pool: expecting("a GrammarPool", (value) => value instanceof GrammarPool),
  providers: arrayOf(checkProvider),
  resolver: checkResolver,
  sandbox: checkBoolean,
  xinclude: checkBoolean,
  xsdVersion: oneOf("1.0", "1.1"),
};

/** @internal The checks for all options of a function, given those for its own. */
export function withCommonChecks<T>(own: FurtherChecks<T>): Readonly<Record<string, Check>> {
  return { ...own, ...COMMON_CHECKS };
}

/** @internal The same checks, for the async form of a function. */
export function allowingAsync(checks: Readonly<Record<string, Check>>): Readonly<Record<string, Check>> {
  return { ...checks, resolver: checkFunction };
}

/** @internal A record without the entries that are undefined, which would hide a default when it is spread. */
export function definedIn<T extends object>(record: T): T {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as T;
}

/** @internal What the calls of one compiled schema, stylesheet or expression share. */
export type Shared = Pick<ReaderOptions, "catalogFiles" | "recording">;

/** @internal */
export function readerOptions(options: Options, shared: Shared = {}): ReaderOptions {
  const { resolver, limits } = options;
  return {
    allowRead: options.allowRead,
    catalogs: options.catalogs,
    fetched: options.fetched,
    limits: limits && definedIn<Partial<Limits>>(limits),
    namespaces: options.namespaces,
    needsPathForProject: true,
    pool: options.pool,
    resolver: resolver && guardResolver(resolver),
    sandbox: options.sandbox,
    xinclude: options.xinclude,
    catalogFiles: shared.catalogFiles,
    recording: shared.recording,
  };
}
