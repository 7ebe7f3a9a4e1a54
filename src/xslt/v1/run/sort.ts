/** `xsl:sort` in XSLT 1.0 (10), where every key is a string. */
import type { Span } from "../../../diagnostics/finding.ts";
import { compareCodePoints } from "../../../text/characters.ts";
import type { TreeNode } from "../../../tree/node.ts";
import { languageCollation } from "../../../xpath/runtime/collations.ts";
import { stringToNumber } from "../../../xpath/v1/values.ts";
import { oneOf } from "../names.ts";
import type { Evaluated } from "./construct.ts";

export interface SortKey {
  /** One for each node. */
  readonly values: readonly string[];
  readonly settings: Evaluated;
  readonly span: Span;
}

/** NaN comes before every number. */
function compareNumbers(a: number, b: number): number {
  if (a < b) return -1;
  return a > b ? 1 : Number(Number.isNaN(b)) - Number(Number.isNaN(a));
}

function textOrder({ settings, span }: SortKey): (a: string, b: string) => number {
  const { lang, "case-order": caseOrder } = settings;
  if (!caseOrder) return lang ? languageCollation(lang, undefined).compare : compareCodePoints;
  const isUpperFirst = oneOf("case-order", caseOrder, ["upper-first", "lower-first"], span) === "upper-first";
  return languageCollation(lang || "en", isUpperFirst ? "upper" : "lower").compare;
}

/** Compares two indexes into the key's values. */
function orderBy(key: SortKey): (a: number, b: number) => number {
  const { values, settings, span } = key;
  const { order = "ascending", "data-type": type = "text" } = settings;
  const sign = oneOf("order", order, ["ascending", "descending"], span) === "ascending" ? 1 : -1;
  if (!type.includes(":") && oneOf("data-type", type, ["text", "number"], span) === "number") {
    const numbers = values.map(stringToNumber);
    return (a, b) => sign * compareNumbers(numbers[a], numbers[b]);
  }
  const compare = textOrder(key);
  return (a, b) => sign * compare(values[a], values[b]);
}

export function sortNodes(nodes: readonly TreeNode[], keys: readonly SortKey[]): TreeNode[] {
  const orders = keys.map(orderBy);
  const indexes = nodes.map((_, i) => i);
  indexes.sort((a, b) => {
    let order = 0;
    for (let i = 0; i < orders.length && order === 0; i++) order = orders[i](a, b);
    return order;
  });
  return indexes.map((i) => nodes[i]);
}
