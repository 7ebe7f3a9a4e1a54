/** A program's own code, called from inside the engines. What it throws must reach the program as it was thrown. */
import { Fault } from "../diagnostics/finding.ts";
import type { Resolver } from "../resources/resources.ts";
import { CallerError } from "../workspace/outcome.ts";
import { bytesIn } from "./bytes.ts";
import { checkFunction, tagOf, wrongValue } from "./check-options.ts";

export const ASYNC_RESOLVER =
  "the resolver is async, and this function cannot wait for it; use one whose name ends in Async, " +
  "such as compileSchemaAsync or transformAsync";

export function isAsyncFunction(value: unknown): boolean {
  return tagOf(value) === "AsyncFunction";
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** Nobody will wait for this promise, and its rejection must not end the process. */
export function abandon(promise: PromiseLike<unknown>): void {
  promise.then(undefined, () => {});
}

/** `callback`, with its exceptions wrapped so that no engine takes one for a fault of its own. */
export function guard<A extends unknown[], R>(callback: (...args: A) => R): (...args: A) => R {
  return (...args) => {
    try {
      return callback(...args);
    } catch (error) {
      // A fault has only passed through the callback, from an engine that it called.
      throw error instanceof Fault || error instanceof CallerError ? error : new CallerError(error);
    }
  };
}

/** Runs engines that may call guarded code, and throws what that code threw. */
export function unwrapping<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof CallerError ? error.thrown : error;
  }
}

export function checkedAnswer(answer: unknown): ReturnType<Resolver> {
  if (answer === undefined || answer === null) return undefined;
  if (isPromise(answer)) {
    abandon(answer);
    throw new TypeError(ASYNC_RESOLVER);
  }
  const { path, content } = Object(answer);
  if (typeof path === "string") return { path };
  const given = typeof content === "string" ? content : bytesIn(content);
  if (given !== undefined) return { content: given };
  throw wrongValue("a resolver's answer", "{ content } with a string or bytes, { path } or undefined", answer);
}

export function guardResolver(resolver: Resolver): Resolver {
  return guard((request) => checkedAnswer(resolver(request)));
}

function asyncHandler(name: string): TypeError {
  return new TypeError(
    `the handler's ${name} must not be async or a generator, nor return a promise, because events are reused as soon as it returns; ` +
      "take the strings that you need, and do the async work after it",
  );
}

/** Those of the named methods that `handler` has, guarded. None of them may be async. */
export function guardHandler<T extends object>(handler: T, names: readonly (keyof T & string)[]): T {
  if (typeof handler !== "object" || handler === null || isPromise(handler))
    throw wrongValue("the handler", "an object with methods such as startElement", handler);
  const guarded: Record<string, unknown> = {};
  for (const name of names) {
    const method: unknown = handler[name];
    if (method === undefined || method === null) continue;
    checkFunction(method, `the handler's ${name}`);
    // The body of a generator would not even start.
    if (tagOf(method) !== "Function") throw asyncHandler(name);
    guarded[name] = guard((...event: unknown[]) => {
      const result: unknown = (method as (...args: unknown[]) => unknown).apply(handler, event);
      if (!isPromise(result)) return;
      abandon(result);
      throw asyncHandler(name);
    });
  }
  return guarded as T;
}
