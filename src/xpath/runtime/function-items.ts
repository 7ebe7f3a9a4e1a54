/** Function items. Each can be called on JavaScript's stack, or as a frame on the heap. */
import type { QName } from "../../datatypes/primitives.ts";
import type { Signature } from "../types/sequence-types.ts";
import type { Frame } from "./call-stack.ts";
import type { DynamicContext } from "./dynamic-context.ts";
import type { Sequence } from "./sequences.ts";

export type Arguments = readonly Sequence[];

/** The two forms of a piece of generated code. `Parameters` is what it takes after the dynamic context. */
export interface Callable<Parameters extends readonly unknown[]> {
  direct(context: DynamicContext, ...parameters: Parameters): Sequence;
  resumable(context: DynamicContext, ...parameters: Parameters): Frame;
}

/** It converts its own arguments to the types in its signature. */
export abstract class FunctionItem implements Callable<[Arguments]> {
  constructor(
    readonly signature: Signature,
    readonly name: QName | undefined,
  ) {}

  get arity(): number {
    return this.signature.parameters.length;
  }

  abstract direct(context: DynamicContext, args: Arguments): Sequence;
  abstract resumable(context: DynamicContext, args: Arguments): Frame;
}

/** Generated code, with the values that it uses from the place where it was written. */
export class Closure extends FunctionItem {
  constructor(
    signature: Signature,
    name: QName | undefined,
    private readonly body: Callable<[captured: Arguments, args: Arguments]>,
    private readonly captured: Arguments,
  ) {
    super(signature, name);
  }

  direct(context: DynamicContext, args: Arguments): Sequence {
    return this.body.direct(context, this.captured, args);
  }

  resumable(context: DynamicContext, args: Arguments): Frame {
    return this.body.resumable(context, this.captured, args);
  }
}

/** A function that is written in JavaScript, and calls no other. */
export class NativeFunction extends FunctionItem {
  constructor(
    signature: Signature,
    private readonly body: (...args: Sequence[]) => Sequence,
  ) {
    super(signature, undefined);
  }

  direct(_context: DynamicContext, args: Arguments): Sequence {
    return this.body(...args);
  }

  // biome-ignore lint/correctness/useYield: it calls nothing, but a frame has to be a generator
  *resumable(_context: DynamicContext, args: Arguments): Frame {
    return this.body(...args);
  }
}

/** Another function, with its arguments or its result changed: a partial application, or a coercion. */
export class AdaptedFunction extends FunctionItem {
  constructor(
    signature: Signature,
    name: QName | undefined,
    private readonly target: FunctionItem,
    private readonly adaptArguments: (args: Arguments) => Arguments,
    private readonly adaptResult: (result: Sequence) => Sequence,
  ) {
    super(signature, name);
  }

  direct(context: DynamicContext, args: Arguments): Sequence {
    // Adaptations can be nested without bound, so each counts as a call.
    if (context.depth >= context.nativeDepth) return context.runOnHeap(this.resumable(context, args));
    context.depth++;
    try {
      return this.adaptResult(this.target.direct(context, this.adaptArguments(args)));
    } finally {
      context.depth--;
    }
  }

  *resumable(context: DynamicContext, args: Arguments): Frame {
    return this.adaptResult(yield this.target.resumable(context, this.adaptArguments(args)));
  }
}

/**
 * The work of a library function that calls function items. It yields each call that it wants, so that it is written
 * once for both the stack and the heap.
 */
export type Calls<Result = Sequence> = Generator<readonly [Callable<[Arguments]>, Arguments], Result, Sequence>;

export function callDirectly<Result>(context: DynamicContext, calls: Calls<Result>): Result {
  const { site } = context;
  let step = calls.next();
  while (!step.done) {
    const result = step.value[0].direct(context, step.value[1]);
    context.site = site;
    step = calls.next(result);
  }
  return step.value;
}

export function* callResumably<Result>(context: DynamicContext, calls: Calls<Result>): Frame<Result> {
  const { site } = context;
  let step = calls.next();
  while (!step.done) {
    const result = yield step.value[0].resumable(context, step.value[1]);
    context.site = site;
    step = calls.next(result);
  }
  return step.value;
}
