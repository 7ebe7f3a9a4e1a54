/** What compiled schemas, stylesheets and expressions have in common. */
import { Fault } from "../diagnostics/finding.ts";
import type { NameTable } from "../parser/name-table.ts";
import { currentNameTable } from "../parser/names.ts";
import { GrammarPool } from "../resources/grammar-pool.ts";
import { copyOf, Recording } from "../resources/recording.ts";
import type { Resolver } from "../resources/resources.ts";
import type { Source } from "../resources/source.ts";
import { withoutCredentials } from "../resources/uri.ts";
import type { Reader } from "../workspace/reader.ts";
import { abandon, checkedAnswer, isAsyncFunction, isPromise } from "./callbacks.ts";
import { type Check, checkOptions, isRecord } from "./check-options.ts";
import { type Input, trustedSource } from "./input.ts";
import { withNames } from "./name-tables.ts";
import { type AsyncResolver, definedIn, type Options, type Shared, type WithAsyncResolver } from "./options.ts";

/** For the synchronous methods of what was compiled with an async resolver. A document may be what leads here. */
function withoutWaiting(resolver: AsyncResolver): Resolver {
  return (request) => {
    if (!isAsyncFunction(resolver)) {
      const answer = resolver(request);
      if (!isPromise(answer)) return checkedAnswer(answer);
      abandon(answer);
    }
    throw new Fault({
      code: "resource/refused",
      message: `cannot wait for the async resolver to supply ${withoutCredentials(request.uri)}`,
      help: "call the method whose name ends in Async",
    });
  };
}

/**
 * A compiled value, with the options that it was made with. It holds ids of names, so it is compiled again after a
 * change of name table, from a record of what the first compilation read.
 */
export class Compiled<T, O extends Options> {
  readonly shared: Shared;
  /** For the synchronous methods. */
  private readonly options: O;
  private readonly asyncResolver: AsyncResolver | undefined;
  private readonly values = new WeakMap<NameTable, T>();
  private readonly sources = new Map<Input, Source>();

  /** `original` is what an async form was given, of which `options` is one attempt. */
  constructor(
    options: O,
    original: WithAsyncResolver<O> | undefined,
    private readonly compile: (options: O, compiled: Compiled<T, O>) => T,
  ) {
    const recording = new Recording();
    // The pool lets the documents share their DTDs.
    const pool = options.pool ?? new GrammarPool();
    this.shared = { recording, catalogFiles: new Map() };
    this.asyncResolver = (original ?? options).resolver;
    const resolver = original?.resolver === undefined ? options.resolver : withoutWaiting(original.resolver);
    this.options = { ...options, ...original, pool, resolver };
    withNames(() => this.compileNow({ ...options, pool }, false));
    recording.complete();
  }

  /** The source of a schema or stylesheet, as it was when it was first asked for. */
  source(input: Input, reader: Reader): Source {
    const source = this.sources.get(input) ?? copyOf(trustedSource(input, reader));
    this.sources.set(input, source);
    return source;
  }

  /** Runs `action` with the value. */
  use<R>(action: (value: T) => R): R {
    return withNames(() => {
      const known = this.values.get(currentNameTable());
      return action(known ?? this.compileNow({ ...this.options, onWarning: undefined }, true));
    });
  }

  /** The options of one call, checked. What it does not give is as it was at compiling. */
  optionsFor<G extends object>(given: G | undefined, checks: Readonly<Record<string, Check>>): O & G {
    if (given === undefined) return this.options as O & G;
    checkOptions(this.withoutRepeats(given), checks);
    const own: G & Options = definedIn(given);
    const limits = own.limits && { ...this.options.limits, ...definedIn(own.limits) };
    return { ...this.options, ...own, ...(limits && { limits }) };
  }

  /** The same for an async method. */
  asyncOptionsFor<G extends object>(
    given: G | undefined,
    checks: Readonly<Record<string, Check>>,
  ): WithAsyncResolver<O & G> {
    const options = this.optionsFor(given, checks);
    const { resolver = this.asyncResolver } = (given ?? {}) as WithAsyncResolver<Options>;
    return { ...options, resolver };
  }

  /** One object of options may serve both the compilation and the calls. */
  private withoutRepeats(given: unknown): unknown {
    if (!isRecord(given)) return given;
    const own = this.options as Readonly<Record<string, unknown>>;
    return Object.fromEntries(Object.entries(given).filter(([name, value]) => own[name] !== value));
  }

  private compileNow(options: O, isAgain: boolean): T {
    const table = currentNameTable();
    const value = table.makingRoomFor(() => this.compile(options, this), isAgain);
    this.values.set(table, value);
    return value;
  }
}
