/**
 * The engines are synchronous. So a job with an async resolver runs until it needs something that has not arrived,
 * and runs again when it has. Each resource is asked for once.
 */
import { Fault } from "../diagnostics/finding.ts";
import { DEFAULT_LIMITS, limitFault } from "../resources/limits.ts";
import type { Resolver, ResolverRequest } from "../resources/resources.ts";
import { checkedAnswer, isPromise } from "./callbacks.ts";
import { type AsyncResolver, definedIn, type Options, type WithAsyncResolver } from "./options.ts";

/** Gives what the resolver answered, or throws what it threw. Undefined until that is known. */
type Answer = (() => unknown) | undefined;

/** A schema compiler goes on after a file that it cannot read, and so finds the others, which are then awaited together. */
export function goOnWithout({ uri }: ResolverRequest): never {
  throw new Fault({ code: "resource/unreadable", message: `${uri} has not arrived yet` });
}

/** A run must not go on with a document missing, since it may call the program's own functions. */
export function stop({ uri }: ResolverRequest): never {
  throw new Error(`${uri} has not arrived yet`);
}

class Answers {
  readonly awaited: PromiseLike<unknown>[] = [];
  private readonly answers = new Map<string, Answer>();

  constructor(private readonly resolver: AsyncResolver) {}

  to(request: ResolverRequest): Answer {
    const key = JSON.stringify([request.uri, request.publicId]);
    if (this.answers.has(key)) return this.answers.get(key);
    const answer = this.resolver(request);
    if (!isPromise(answer)) return this.answers.set(key, () => answer).get(key);
    const settled = answer.then(
      (value) => this.answers.set(key, () => value),
      (error: unknown) =>
        this.answers.set(key, () => {
          throw error;
        }),
    );
    this.answers.set(key, undefined);
    this.awaited.push(settled);
    return undefined;
  }
}

/** `listener`, with its calls put off into `held`, since only those of the last attempt count. */
function holding<A>(listener: ((value: A) => void) | undefined, held: (() => void)[]): typeof listener {
  return listener && ((value) => void held.push(() => listener(value)));
}

export async function withAsyncResolver<O extends Options & { onMessage?: ((text: string) => void) | undefined }, T>(
  given: WithAsyncResolver<O>,
  whenMissing: Resolver,
  job: (options: O) => T,
): Promise<T> {
  const options = given as O;
  if (given.resolver === undefined) return job(options);
  const answers = new Answers(given.resolver);
  const limits = { ...DEFAULT_LIMITS, ...definedIn(options.limits ?? {}) };
  for (let attempts = 0; ; attempts++) {
    const resolver: Resolver = (request) => {
      // A stylesheet that makes a new URI each time would otherwise never finish.
      if (attempts > limits["download-count"]) throw limitFault("download-count", limits);
      const answer = answers.to(request);
      return answer === undefined ? whenMissing(request) : checkedAnswer(answer());
    };
    const held: (() => void)[] = [];
    const listeners = { onWarning: holding(options.onWarning, held), onMessage: holding(options.onMessage, held) };
    try {
      const value = job({ ...options, ...definedIn(listeners), resolver });
      if (answers.awaited.length === 0) return value;
    } catch (error) {
      if (answers.awaited.length === 0) throw error;
    } finally {
      if (answers.awaited.length === 0) for (const tell of held) tell();
    }
    await Promise.all(answers.awaited.splice(0));
  }
}
