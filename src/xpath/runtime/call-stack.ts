/**
 * The one call stack, for functions and templates. The first levels are calls on JavaScript's stack. Below them the
 * same procedures run as generators, which are kept on the heap. Nothing is ever run twice.
 */
import { Fault } from "../../diagnostics/finding.ts";
import { groupDigits } from "../../diagnostics/wording.ts";
import { type LimitName, type Limits, limitFault } from "../../resources/limits.ts";
import type { HasSpan } from "../syntax/expression-text.ts";
import type { Sequence } from "./sequences.ts";

/** A call in progress on the heap. It yields each call that it makes, and is resumed with that call's result. */
export type Frame<Result = Sequence | TailCall> = Generator<Frame, Result, Sequence>;

/** What a frame returns to have another frame take its place. */
export class TailCall {
  constructor(readonly frame: Frame) {}
}

/** This leaves most of Node's stack to expressions, to the compiler and to the caller. */
const NATIVE_DEPTH = 400;
/** A loop that is written as tail calls may run this many times longer than other recursion may be deep. */
const TAIL_CALL_FACTOR = 100;
/** A loop over a range may be this many times longer than a sequence that is held. */
const RANGE_FACTOR = 25;

export class CallStack {
  /** The operation that began last, which is the one at fault if an error is raised. */
  site: HasSpan | undefined = undefined;
  depth = 0;
  /** From this depth on, calls go to the heap. */
  readonly nativeDepth: number;
  readonly mostTailCalls: number;
  readonly mostIterations: number;

  constructor(readonly limits: Limits) {
    this.nativeDepth = Math.min(NATIVE_DEPTH, limits["template-depth"] >> 1);
    this.mostTailCalls = limits["template-depth"] * TAIL_CALL_FACTOR;
    this.mostIterations = limits["sequence-length"] * RANGE_FACTOR;
  }

  /** Runs a frame, and all that it calls, to its end. */
  runOnHeap(first: Frame): Sequence {
    const outerDepth = this.depth;
    const callers: { readonly frame: Frame; readonly tailCalls: number }[] = [];
    let frame = first;
    let tailCalls = 0;
    let result: Sequence;
    let thrown: { readonly error: unknown } | undefined;
    for (;;) {
      this.depth = outerDepth + callers.length + 1;
      try {
        const step = thrown === undefined ? frame.next(result) : frame.throw(thrown.error);
        thrown = undefined;
        if (!step.done) {
          callers.push({ frame, tailCalls });
          frame = step.value;
          tailCalls = 0;
          if (this.depth >= this.limits["template-depth"]) this.refuse("template-depth");
          continue;
        }
        if (step.value instanceof TailCall) {
          frame = step.value.frame;
          if (++tailCalls > this.mostTailCalls) this.refuseEndlessLoop();
          continue;
        }
        result = step.value;
      } catch (error) {
        thrown = { error };
      }
      const caller = callers.pop();
      if (caller === undefined) break;
      ({ frame, tailCalls } = caller);
    }
    this.depth = outerDepth;
    if (thrown !== undefined) throw thrown.error;
    return result;
  }

  refuse(limit: LimitName, message?: string): never {
    const [finding] = limitFault(limit, this.limits, this.site?.span).findings;
    throw new Fault({ ...finding, message: message ?? finding.message, rule: "XPDY0130" });
  }

  refuseLongLoop(): never {
    const bound = `${RANGE_FACTOR} times the sequence-length limit`;
    this.refuse("sequence-length", `a loop goes over more than ${groupDigits(this.mostIterations)} items (${bound})`);
  }

  refuseEndlessLoop(): never {
    const bound = `${TAIL_CALL_FACTOR} times the template-depth limit`;
    this.refuse("template-depth", `more than ${groupDigits(this.mostTailCalls)} tail calls come in a row (${bound})`);
  }
}
