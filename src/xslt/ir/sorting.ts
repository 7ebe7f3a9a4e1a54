/** `xsl:sort` and `xsl:merge-key`. A key is evaluated for all items first, and the runtime then sorts by the lists. */
import { atomize, callWith, contextItem, letIn, opaque, simpleMap } from "../../xpath/ir/build.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import type { Atomic } from "../../xpath/runtime/atomic-values.ts";
import { itemsOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import { constructorOf, type XsltElement } from "../read/element.ts";
import { type SortKey, SortOrder, type SortSettings, sortItems } from "../runtime/sorting.ts";
import type { Scope } from "./scope.ts";
import { forAtomizing, inTemporaryOutputState } from "./values.ts";

/** The atomic values that an expression gives for one item, kept together as one opaque item. */
export interface KeyValues {
  readonly values: readonly Atomic[];
}

const KEY_VALUES = operation(
  "key-values($values as xs:anyAtomicType*) as item()",
  (values: Atomic[]): KeyValues => ({ values }),
  { cannotFail: true },
);

export function keyValues(value: Expression): Expression {
  return callWith(value.site, KEY_VALUES, [atomize(forAtomizing(value))]);
}

export function valuesIn(keys: Sequence): (readonly Atomic[])[] {
  return (itemsOf(keys) as readonly unknown[] as readonly KeyValues[]).map(({ values }) => values);
}

const SORT_KEY = operation(
  "sort-key($declaration as item(), $settings as item(), $keys as item()*) as item()",
  ({ inherited, isBackwardsCompatible }: XsltElement, settings: SortSettings, keys: Sequence): SortKey => {
    const order = new SortOrder(settings, inherited.defaultCollation, isBackwardsCompatible);
    return { order, values: valuesIn(keys).map((values) => order.keyOf(values)) };
  },
);

const SORT = operation(
  "sort($items as item()*, $key as item(), ...) as item()*",
  (items: Sequence, ...keys: SortKey[]) => sortItems(itemsOf(items), keys),
  { selectsFrom: 1 },
);

/** Evaluates `body` once for each thing that is sorted, in the scope that its keys have. */
export type ForEach = (body: (scope: Scope) => Expression) => Expression;

/** An opaque `SortKey`. */
export function sortKey(sort: XsltElement, scope: Scope, forEach: ForEach): Expression {
  const hasKey = sort.has("select") || constructorOf(sort).length > 0;
  const keys = forEach((inner) =>
    keyValues(
      hasKey
        ? inTemporaryOutputState(sort, inner, (temporary) => temporary.selectOrContent(sort))
        : contextItem(sort, inner.focus),
    ),
  );
  return callWith(sort, SORT_KEY, [opaque(sort, sort), scope.settings(sort), keys]);
}

export function forEachItem(items: Expression, scope: Scope): ForEach {
  return (body) => simpleMap(items.site, items, (focus) => body(scope.withFocus(focus)));
}

/** The items in the order of an element's `xsl:sort` children, if it has any. */
export function sortedBy(
  element: XsltElement,
  items: Expression,
  scope: Scope,
  forEachOf: (items: Expression, scope: Scope) => ForEach = forEachItem,
): Expression {
  const sorts = element.children("sort");
  if (sorts.length === 0) return items;
  return letIn("unsorted", items, (unsorted) =>
    callWith(sorts[0], SORT, [unsorted, ...sorts.map((sort) => sortKey(sort, scope, forEachOf(unsorted, scope)))]),
  );
}
