/** Functions that remember their results, for `cache="yes"` and `new-each-time="no"`. */
import { TreeNode } from "../../tree/node.ts";
import { isAtomic, typeOf } from "../../xpath/runtime/atomic-values.ts";
import { stringOf } from "../../xpath/runtime/describe.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import { equalityKey } from "../../xpath/runtime/equality-key.ts";
import type { Callable } from "../../xpath/runtime/function-items.ts";
import { type Item, itemsOf, type Sequence } from "../../xpath/runtime/sequences.ts";

class Memo {
  readonly results = new Map<string, Sequence>();
  /** Maps, arrays and functions count as the same argument only if they are one object. */
  private readonly numbers = new Map<object, number>();

  keyFor(args: readonly Sequence[]): string {
    return JSON.stringify(args.map((value) => itemsOf(value).map((item) => this.identify(item))));
  }

  private identify(item: Item): unknown {
    if (item instanceof TreeNode) return [item.tree.serial, item.index];
    if (isAtomic(item)) return [typeOf(item), stringOf(item), equalityKey(item)];
    if (!this.numbers.has(item)) this.numbers.set(item, this.numbers.size);
    return this.numbers.get(item);
  }
}

export function memoized(body: Callable<Sequence[]>): Callable<Sequence[]> {
  const memoIn = (context: DynamicContext): Memo => context.remember(body, undefined, () => new Memo());
  return {
    direct(context, ...args) {
      const memo = memoIn(context);
      const key = memo.keyFor(args);
      if (!memo.results.has(key)) memo.results.set(key, body.direct(context, ...args));
      return memo.results.get(key);
    },
    *resumable(context, ...args) {
      const memo = memoIn(context);
      const key = memo.keyFor(args);
      if (!memo.results.has(key)) memo.results.set(key, yield body.resumable(context, ...args));
      return memo.results.get(key);
    },
  };
}
