/**
 * Calls of user-defined functions, to any depth. When the stack has had its share, it is unwound, the call that was
 * about to be made is evaluated on its own, and the work is done again with that result to hand. That is sound because
 * functions have no side effects, so the same calls come in the same order.
 */
import type { Sequence } from "./items.ts";

/** How many calls may be on the JavaScript stack at once. */
const STACK_SHARE = 200;

class Postponed {
  constructor(readonly call: () => Sequence) {}
}

interface Segment {
  readonly call: () => Sequence;
  /** The results of the calls that were postponed, in order. */
  readonly results: Sequence[];
}

export class Calls {
  private segment: Segment | undefined = undefined;
  private depth = 0;
  /** How many of the segment's results this attempt has used. */
  private used = 0;

  constructor(
    private readonly deepest: number,
    private readonly refuse: () => never,
  ) {}

  make(call: () => Sequence): Sequence {
    const { segment } = this;
    if (segment === undefined) return this.drive(call);
    if (this.depth >= Math.min(STACK_SHARE, this.deepest)) {
      if (this.used === segment.results.length) throw new Postponed(call);
      return segment.results[this.used++];
    }
    this.depth++;
    const result = call();
    this.depth--;
    return result;
  }

  /** For work whose result is remembered, and so would not make its calls on a second attempt. */
  apart<T>(work: () => T): T {
    const { segment, depth, used } = this;
    this.segment = undefined;
    try {
      return work();
    } finally {
      this.segment = segment;
      this.depth = depth;
      this.used = used;
    }
  }

  private drive(call: () => Sequence): Sequence {
    const segments: Segment[] = [{ call, results: [] }];
    for (;;) {
      const segment = segments[segments.length - 1];
      this.segment = segment;
      this.depth = 1;
      this.used = 0;
      try {
        const result = segment.call();
        segments.pop();
        if (segments.length === 0) return result;
        segments[segments.length - 1].results.push(result);
      } catch (error) {
        if (!(error instanceof Postponed)) throw error;
        if (segments.length * STACK_SHARE >= this.deepest) this.refuse();
        segments.push({ call: error.call, results: [] });
      } finally {
        this.segment = undefined;
      }
    }
  }
}
