/** `xsl:sort` (10) */
import type { Span } from "../../../diagnostics/finding.ts";
import { compareCodePoints } from "../../../text/characters.ts";
import { languageCollation } from "../../../xpath/runtime/collations.ts";
import { stringToNumber } from "../../../xpath/v1/values.ts";
import { oneOf } from "../names.ts";
import type { Evaluated } from "./construct.ts";

interface SortKey<V> {
  /** One for each item. */
  readonly values: readonly V[];
  readonly settings: Evaluated;
  readonly span: Span;
  /** The order of typed values. Without it, the values are strings. */
  readonly compare?: Order<V>;
}

type Order<T> = (a: T, b: T) => number;

/** NaN comes before every number. */
function compareNumbers(a: number, b: number): number {
  return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(b)) - Number(Number.isNaN(a));
}

/** Compares indexes into the values. */
function orderBy<V>({ values, settings, span, compare: typed }: SortKey<V>): Order<number> {
  const { lang, order = "ascending", "data-type": type = "text", "case-order": caseOrder } = settings;
  const sign = oneOf("order", order, ["ascending", "descending"], span) === "ascending" ? 1 : -1;
  if (typed !== undefined) return (a, b) => sign * typed(values[a], values[b]);
  const texts = values as readonly string[];
  if (!type.includes(":") && oneOf("data-type", type, ["text", "number"], span) === "number") {
    const numbers = texts.map(stringToNumber);
    return (a, b) => sign * compareNumbers(numbers[a], numbers[b]);
  }
  const first = caseOrder && oneOf("case-order", caseOrder, ["upper-first", "lower-first"], span);
  const caseFirst = first ? (first === "upper-first" ? "upper" : "lower") : undefined;
  const compare = lang || first ? languageCollation(lang || "en", caseFirst).compare : compareCodePoints;
  return (a, b) => sign * compare(texts[a], texts[b]);
}

export function keyValues<T, V>(
  items: readonly T[],
  value: (item: T, position: number, size: number, current: T) => V,
): V[] {
  return items.map((item, i) => value(item, i + 1, items.length, item));
}

export function sortItems<T, V>(items: readonly T[], keys: readonly SortKey<V>[]): T[] {
  const orders = keys.map(orderBy);
  const indexes = items.map((_, i) => i);
  indexes.sort((a, b) => {
    let order = 0;
    for (let i = 0; i < orders.length && order === 0; i++) order = orders[i](a, b);
    return order;
  });
  return indexes.map((i) => items[i]);
}
