/** Functions on sequences and the focus, and errors (Functions and Operators, 3, 14 and 15). */

import type { QName } from "../../datatypes/primitives.ts";
import { atomize, contextPosition, contextSize, literal } from "../ir/build.ts";
import { Dependency } from "../ir/expression.ts";
import type { Declarations, Implementation } from "../ir/library-function.ts";
import { typedOperand } from "../ir/typed-nodes.ts";
import type { Atomic, TypedValue } from "../runtime/atomic-values.ts";
import { collationFor } from "../runtime/collations.ts";
import { tryCompare } from "../runtime/comparison.ts";
import { isDeepEqual } from "../runtime/deep-equal.ts";
import { describe } from "../runtime/describe.ts";
import type { DynamicContext } from "../runtime/dynamic-context.ts";
import { DynamicError, fail, ruleFor } from "../runtime/errors.ts";
import { concatenate, firstOf, itemsOf, lengthOf, type Sequence, sliceOf } from "../runtime/sequences.ts";
import { ValueMap } from "../runtime/value-map.ts";

function distinctValues(values: readonly Atomic[], uri: string): Atomic[] {
  const seen = new ValueMap<number>(collationFor(uri));
  return values.filter((value, i) => seen.getOrAdd(value, () => i) === i);
}

function indexOf(values: readonly Atomic[], wanted: Atomic, uri: string): number[] {
  const collation = collationFor(uri);
  const positions: number[] = [];
  for (let i = 0; i < values.length; i++) {
    if (tryCompare(values[i], wanted, false, collation) === 0) positions.push(i + 1);
  }
  return positions;
}

function insertBefore(context: DynamicContext, items: Sequence, position: number, inserts: Sequence): Sequence {
  return concatenate(context, [sliceOf(items, 0, position - 1), inserts, sliceOf(items, position - 1, Infinity)]);
}

function remove(items: Sequence, position: number): Sequence {
  if (position < 1 || position > lengthOf(items)) return items;
  return position === 1 ? sliceOf(items, 1, Infinity) : itemsOf(items).toSpliced(position - 1, 1);
}

function cardinalityCheck(rule: string, expected: string, fewest: number, most: number): Implementation {
  const call = (items: Sequence): Sequence => {
    if (lengthOf(items) < fewest || lengthOf(items) > most)
      fail(rule, `expected ${expected}, and found ${describe(items)}`);
    return most === 1 ? firstOf(items) : items;
  };
  return { call, selectsFrom: 1 };
}

function raise(code: TypedValue<QName> | undefined, description: string | undefined, value: Sequence): never {
  const rule = code === undefined ? "FOER0000" : ruleFor(code.value);
  throw new DynamicError(rule, description ?? "error() was called", { value, prefix: code?.value.prefix });
}

function trace(context: DynamicContext, value: Sequence, label?: string): Sequence {
  const shown = itemsOf(value).map(describe).join(", ") || describe(value);
  const message = label === undefined ? shown : `${label}: ${shown}`;
  context.environment.report({ code: "xpath/trace", severity: "info", message, span: context.site?.span });
  return value;
}

export const SEQUENCE_FUNCTIONS: Declarations = {
  "fn:true() as xs:boolean": { expand: (_, { site }) => literal(site, true) },
  "fn:false() as xs:boolean": { expand: (_, { site }) => literal(site, false) },
  "fn:data($arg as item()* := .) as xs:anyAtomicType*": {
    expand: ([value], { staticContext }) => atomize(typedOperand(value, staticContext)),
  },
  "fn:position() as xs:integer": { expand: (_, { site, focus }) => contextPosition(site, focus) },
  "fn:last() as xs:integer": { expand: (_, { site, focus }) => contextSize(site, focus) },
  "fn:error($code as xs:QName? := (), $description as xs:string := (), $error-object as item()* := ()) as item()*": {
    call: raise,
    dependencies: Dependency.SideEffects,
  },
  "fn:trace($value as item()*, $label as xs:string := ()) as item()*": {
    call: trace,
    usesContext: true,
    dependencies: Dependency.SideEffects,
    selectsFrom: 1,
  },

  "fn:tail($arg as item()*) as item()*": {
    call: (items: Sequence) => sliceOf(items, 1, Infinity),
    cannotFail: true,
    selectsFrom: 1,
  },
  "fn:insert-before($target as item()*, $position as xs:integer, $inserts as item()*) as item()*": {
    call: insertBefore,
    usesContext: true,
  },
  "fn:remove($target as item()*, $position as xs:integer) as item()*": { call: remove, selectsFrom: 1 },
  "fn:reverse($arg as item()*) as item()*": { call: (items: Sequence) => itemsOf(items).toReversed(), selectsFrom: 1 },
  "fn:unordered($sourceSeq as item()*) as item()*": { expand: ([items]) => items },
  "fn:distinct-values($arg as xs:anyAtomicType*, $collation as xs:string := fn:default-collation()) as xs:anyAtomicType*":
    {
      call: distinctValues,
      selectsFrom: 1,
    },
  "fn:index-of($seq as xs:anyAtomicType*, $search as xs:anyAtomicType, $collation as xs:string := fn:default-collation()) as xs:integer*":
    indexOf,
  "fn:deep-equal($parameter1 as item()*, $parameter2 as item()*, $collation as xs:string := fn:default-collation()) as xs:boolean":
    (a: Sequence, b: Sequence, uri: string) => isDeepEqual(a, b, collationFor(uri)),
  "fn:zero-or-one($arg as item()*) as item()?": cardinalityCheck("FORG0003", "at most one item", 0, 1),
  "fn:one-or-more($arg as item()*) as item()+": cardinalityCheck("FORG0004", "at least one item", 1, Infinity),
  "fn:exactly-one($arg as item()*) as item()": cardinalityCheck("FORG0005", "exactly one item", 1, 1),
};
