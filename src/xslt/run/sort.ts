/** `xsl:sort` (10) */
import type { Span } from "../../diagnostics/finding.ts";
import { compareCodePoints } from "../../text/characters.ts";
import type { TreeNode } from "../../tree/node.ts";
import type { NodeSet } from "../../xpath/node-sets.ts";
import { stringToNumber } from "../../xpath/values.ts";
import { oneOf } from "../names.ts";
import type { Evaluated } from "./construct.ts";

interface SortKey {
  readonly value: (node: TreeNode, position: number, size: number, current: TreeNode) => string;
  readonly settings: Evaluated;
  readonly span: Span;
}

type Order<T> = (a: T, b: T) => number;

const collators = new Map<string, Order<string>>();

/** A language that is not known sorts as English does, and never by the machine's own settings. */
function collator(language: string, caseFirst: "upper" | "lower" | undefined): Order<string> {
  const key = `${language} ${caseFirst}`;
  let order = collators.get(key);
  if (order === undefined) {
    try {
      order = new Intl.Collator([language.replaceAll("_", "-"), "en"], { caseFirst }).compare;
    } catch {
      order = new Intl.Collator("en", { caseFirst }).compare;
    }
    collators.set(key, order);
  }
  return order;
}

/** NaN comes before every number. */
function compareNumbers(a: number, b: number): number {
  return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(b)) - Number(Number.isNaN(a));
}

/** Compares indexes into `nodes`. */
function orderBy(nodes: NodeSet, { value, settings, span }: SortKey): Order<number> {
  const { lang, order = "ascending", "data-type": type = "text", "case-order": caseOrder } = settings;
  const sign = oneOf("order", order, ["ascending", "descending"], span) === "ascending" ? 1 : -1;
  const texts = nodes.map((node, i) => value(node, i + 1, nodes.length, node));
  if (!type.includes(":") && oneOf("data-type", type, ["text", "number"], span) === "number") {
    const numbers = texts.map(stringToNumber);
    return (a, b) => sign * compareNumbers(numbers[a], numbers[b]);
  }
  const first = caseOrder && oneOf("case-order", caseOrder, ["upper-first", "lower-first"], span);
  const caseFirst = first ? (first === "upper-first" ? "upper" : "lower") : undefined;
  const compare = lang || first ? collator(lang || "en", caseFirst) : compareCodePoints;
  return (a, b) => sign * compare(texts[a], texts[b]);
}

export function sortNodes(nodes: NodeSet, keys: readonly SortKey[]): NodeSet {
  const orders = keys.map((key) => orderBy(nodes, key));
  const indexes = nodes.map((_, i) => i);
  indexes.sort((a, b) => {
    let order = 0;
    for (let i = 0; i < orders.length && order === 0; i++) order = orders[i](a, b);
    return order;
  });
  return indexes.map((i) => nodes[i]);
}
