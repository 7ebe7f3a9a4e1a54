/** The operators that are plain function calls in the intermediate form, and the functions that rewrites call. */
import { compareOrder, type TreeNode } from "../../tree/node.ts";
import { ArrayItem } from "../runtime/arrays.ts";
import type { Atomic, Integer } from "../runtime/atomic-values.ts";
import { effectiveBoolean, predicateHolds } from "../runtime/atomization.ts";
import { AXIS_ORIGINS, type Origins } from "../runtime/axis-origins.ts";
import { toNumber } from "../runtime/casts.ts";
import { describe, stringOf } from "../runtime/describe.ts";
import { applyPartially, lookUp, lookUpAll } from "../runtime/dynamic-calls.ts";
import type { DynamicContext } from "../runtime/dynamic-context.ts";
import { fail } from "../runtime/errors.ts";
import { MapBuilder, type MapItem } from "../runtime/maps.ts";
import { includesNode, type NodeSet, union } from "../runtime/node-sets.ts";
import { pathResult } from "../runtime/paths.ts";
import {
  firstOf,
  IntegerRange,
  type Item,
  itemAt,
  itemsOf,
  lengthOf,
  type Sequence,
  sliceOf,
} from "../runtime/sequences.ts";
import type { Axis } from "../syntax/ast.ts";
import { infallible, LibraryFunction, withContext } from "./library-function.ts";

function range(context: DynamicContext, from: Atomic | undefined, to: Atomic | undefined): Sequence {
  if (from === undefined || to === undefined) return undefined;
  const [first, last] = [from, to].map(
    (bound): Integer => (typeof bound === "object" ? BigInt(stringOf(bound)) : (bound as Integer)),
  );
  const areSmall = typeof first === "number" && typeof last === "number";
  const length = areSmall ? last - first + 1 : Number(BigInt(last) - BigInt(first) + 1n);
  if (length > Number.MAX_SAFE_INTEGER) context.refuse("sequence-length");
  return length > 0 ? new IntegerRange(first, length, context) : undefined;
}

/** Its arguments are keys and values in turn. */
function makeMap(...parts: Sequence[]): MapItem {
  const builder = new MapBuilder();
  for (let i = 0; i < parts.length; i += 2) {
    const key = firstOf(parts[i]) as Atomic;
    if (builder.find(key) !== undefined) fail("XQDY0137", `a map has ${describe(key)} as a key twice`);
    builder.set(key, parts[i + 1]);
  }
  return builder.build();
}

function nodeComparison(name: string, holds: (order: number) => boolean): LibraryFunction {
  return new LibraryFunction(
    `op:${name}($left-operand as node()?, $right-operand as node()?) as xs:boolean?`,
    infallible((a?: TreeNode, b?: TreeNode) => a && b && holds(compareOrder(a, b))),
  );
}

function selection(name: string, isKept: boolean): LibraryFunction {
  return new LibraryFunction(`op:${name}($nodes as node()*, $others as node()*) as node()*`, {
    call: (nodes: NodeSet, others: NodeSet) => nodes.filter((node) => includesNode(others, node) === isKept),
    cannotFail: true,
    isSorted: true,
    selectsFrom: 1,
  });
}

export const NODE_COMPARISONS: Readonly<Record<string, LibraryFunction>> = {
  is: nodeComparison("is-same-node", (order) => order === 0),
  "<<": nodeComparison("node-before", (order) => order < 0),
  ">>": nodeComparison("node-after", (order) => order > 0),
};

// The operands of these three must be in document order.
export const UNION = new LibraryFunction("op:union($nodes as node()*, ...) as node()*", {
  call: (...sets: NodeSet[]) => union(sets),
  cannotFail: true,
  isSorted: true,
  selectsFrom: Number.POSITIVE_INFINITY,
});
export const INTERSECT = selection("intersect", true);
export const EXCEPT = selection("except", false);

export const RANGE = new LibraryFunction(
  "op:to($start-of-the-range as xs:integer?, $end-of-the-range as xs:integer?) as xs:integer*",
  { call: range, usesContext: true, takesExactIntegers: true },
);
export const PATH_RESULT = new LibraryFunction("op:path-result($items as item()*) as item()*", (items: Sequence) =>
  pathResult(itemsOf(items)),
);
export const MAKE_MAP = new LibraryFunction("op:map($key-or-value as item()* := (), ...) as map(*)", makeMap);
export const SQUARE_ARRAY = new LibraryFunction(
  "op:square-array($member as item()* := (), ...) as array(*)",
  infallible((...members: Sequence[]) => new ArrayItem(members)),
);
export const CURLY_ARRAY = new LibraryFunction(
  "op:curly-array($members as item()*) as array(*)",
  (members: Sequence) => new ArrayItem(itemsOf(members)),
);
export const LOOK_UP = new LibraryFunction(
  "op:lookup($base as item()*, $keys as item()*) as item()*",
  withContext(lookUp),
);
export const LOOK_UP_ALL = new LibraryFunction("op:lookup-all($base as item()*) as item()*", withContext(lookUpAll));
export const APPLY_PARTIALLY = new LibraryFunction(
  "op:partial-application($function as item()*, $placeholders as xs:integer*, $argument as item()*, ...) as function(*)",
  (callee: Sequence, placeholders: number[], ...args: Sequence[]) =>
    applyPartially(
      callee,
      args.map((argument, i) => (placeholders.includes(i) ? null : argument)),
    ),
);
export const PREDICATE_HOLDS = new LibraryFunction(
  "op:predicate-holds($value as item()*, $position as xs:integer) as xs:boolean",
  predicateHolds,
);
export const LAST_ITEM = new LibraryFunction("op:last-item($items as item()*) as item()?", {
  call: (items: Sequence) => itemAt(items, lengthOf(items) - 1),
  cannotFail: true,
  selectsFrom: 1,
});
export const AXIS_ORIGIN_NODES = new LibraryFunction("op:origins($nodes as node()*, $axis as xs:string) as node()*", {
  call: (nodes: NodeSet, axis: Axis) => (AXIS_ORIGINS[axis] as Origins).select(nodes),
  cannotFail: true,
});

// The library has the functions below too.

export const BOOLEAN_VALUE = new LibraryFunction("fn:boolean($arg as item()*) as xs:boolean", effectiveBoolean);
export const NOT = new LibraryFunction(
  "fn:not($arg as item()*) as xs:boolean",
  (value: Sequence) => !effectiveBoolean(value),
);
export const EXISTS = new LibraryFunction(
  "fn:exists($arg as item()*) as xs:boolean",
  infallible((value: Sequence) => lengthOf(value) > 0),
);
export const EMPTY = new LibraryFunction(
  "fn:empty($arg as item()*) as xs:boolean",
  infallible((value: Sequence) => lengthOf(value) === 0),
);
export const COUNT = new LibraryFunction("fn:count($arg as item()*) as xs:integer", infallible(lengthOf));
export const HEAD = new LibraryFunction("fn:head($arg as item()*) as item()?", {
  call: firstOf,
  cannotFail: true,
  selectsFrom: 1,
});
export const SUBSEQUENCE = new LibraryFunction(
  "fn:subsequence($sourceSeq as item()*, $startingLoc as xs:double, $length as xs:double := ()) as item()*",
  {
    call: (items: Sequence, start: number, length?: number) => {
      const from = Math.round(start) - 1;
      return sliceOf(items, from, length === undefined ? Number.POSITIVE_INFINITY : from + Math.round(length));
    },
    cannotFail: true,
    selectsFrom: 1,
  },
);
export const STRING_VALUE = new LibraryFunction("fn:string($arg as item()? := .) as xs:string", (item?: Item) =>
  item === undefined ? "" : stringOf(item),
);
export const NUMBER_VALUE = new LibraryFunction(
  "fn:number($arg as xs:anyAtomicType? := .) as xs:double",
  infallible(toNumber),
);
export const CONCAT = new LibraryFunction(
  "fn:concat($arg1 as xs:anyAtomicType?, $arg2 as xs:anyAtomicType?, ...) as xs:string",
  infallible((...values: (Atomic | undefined)[]) => values.map((value) => stringOf(value ?? "")).join("")),
);
