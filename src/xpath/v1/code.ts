/**
 * Generated JavaScript. It has these names in scope: `r`, the dynamic context; `n`, `p` and `s`, the context node,
 * position and size; and `c`, the current node.
 */

export type Type = "string" | "number" | "boolean" | "node-set" | "fragment" | "object";

/** A JavaScript expression that can stand as an operand, and what is known of its value. */
export interface Code {
  readonly js: string;
  readonly type: Type;
  /** For a node-set that always has exactly one node, an expression for that node. */
  readonly node?: string | undefined;
  /** Whether a node-set has at most one node. */
  readonly isSingle?: boolean | undefined;
  /** Whether no node of a node-set is inside another, so that their children come out in order. */
  readonly isFlat?: boolean | undefined;
  /** Whether it is a variable that is evaluated when it is first used. */
  readonly isLazy?: boolean;
}

export function oneNode(node: string): Code {
  return { js: `[${node}]`, type: "node-set", node, isSingle: true, isFlat: true };
}

/** The parts of the context that some code reads. */
export const enum Uses {
  Node = 1,
  Position = 2,
  Size = 4,
  /** A variable or the current node. */
  Variables = 8,
  /** It yields, so the function that it stands in must be a generator. */
  Yield = 16,
}

/** Calls `compute` once for each item, in order. */
type PerItem<T = never, V = never> = (items: readonly T[], compute: (...args: unknown[]) => V) => unknown;

/** Runs a `PerItem` with a function that yields. */
function* resumably<T, V>(
  helper: PerItem<T, V>,
  items: readonly T[],
  compute: (item: T, position: number, size: number, current: T) => Generator<unknown, V>,
): Generator {
  const values: V[] = [];
  for (let i = 0; i < items.length; i++) values.push(yield* compute(items[i], i + 1, items.length, items[i]));
  let next = 0;
  return helper(items, () => values[next++]);
}

/** Constants beyond this many are looked up in an array, since a function's parameters take stack. */
const MOST_NAMED = 200;

/** One function being generated. Text from an expression or a stylesheet reaches it only through `ref`. */
export class Unit {
  /** What the code generated since this was last cleared reads. */
  uses = 0;
  /** How many closures that cannot yield enclose the code being generated. */
  closures = 0;
  /** Whether predicates and sort keys may yield. */
  protected yieldsPerItem = false;
  private readonly constants: unknown[] = [];
  private readonly names = new Map<unknown, string>();

  /** A name for any value: a string, a helper function, a site. */
  ref(value: unknown): string {
    let name = this.names.get(value);
    if (name === undefined) {
      const index = this.constants.push(value) - 1;
      name = index < MOST_NAMED ? `k${index}` : `k[${index}]`;
      this.names.set(value, name);
    }
    return name;
  }

  call(helper: (...args: never[]) => unknown, ...args: (string | number | boolean)[]): string {
    return `${this.ref(helper)}(${args.join(",")})`;
  }

  /** Generates the body of a closure that has a context of its own, and says which parts of that it reads. */
  enclosed<T>(generate: () => T, isPerItem = false): { readonly value: T; readonly uses: number } {
    const { uses: outer, closures } = this;
    this.uses = 0;
    if (!(isPerItem && this.yieldsPerItem)) this.closures++;
    const value = generate();
    const { uses } = this;
    this.closures = closures;
    this.uses = outer | (uses & (Uses.Variables | Uses.Yield));
    return { value, uses };
  }

  /** A call of `helper` with a list, and a function that gives `js` for each of its items. `uses` is that of `js`. */
  callPerItem(helper: PerItem, items: string, js: string, uses: number, parameters = "n,p,s"): string {
    if (uses & Uses.Yield)
      return `(yield*${this.call(resumably, this.ref(helper), items, `function*(${parameters}){return ${js}}`)})`;
    return this.call(helper, items, `(${parameters})=>${js}`);
  }

  /** Makes the function. The parentheses have V8 compile it at once, and not scan it twice. */
  link<F>(functionExpression: string): F {
    const named = this.constants.slice(0, MOST_NAMED);
    const parameters = ["k", ...named.map((_, index) => `k${index}`)].join(",");
    return new Function(parameters, `"use strict";return(${functionExpression})`)(this.constants, ...named);
  }
}
