/** The types of XPath 1.0, with their conversions (4.2 to 4.4) and comparisons (3.4). */
import { quote } from "../../diagnostics/wording.ts";
import type { TreeNode } from "../../tree/node.ts";
import type { NodeSet } from "../runtime/node-sets.ts";
import type { Item } from "../runtime/sequences.ts";
import type { Site } from "../syntax/expression-text.ts";

/** XSLT's result tree fragment, which counts here as a node-set with one node that cannot be reached. */
export interface TreeFragment {
  readonly value: string;
  toNode(): TreeNode;
}

export type Value = string | number | boolean | NodeSet | TreeFragment;

export const isNodeSet = Array.isArray as (value: unknown) => value is NodeSet;

/** A value as the intermediate form passes it on, without looking at it. */
export function asItem(value: Value): Item {
  return value as Item;
}

/** The string-value of each node, or the one string that any other value converts to. */
export function asStrings(value: Value): string[] {
  return isNodeSet(value) ? value.map((node) => node.value) : [asString(value)];
}

/** The shortest digits that identify the number, and never an exponent. */
export function numberToString(number: number): string {
  const text = String(number);
  if (!text.includes("e")) return text;
  const [mantissa, power] = text.split("e");
  const digits = mantissa.replace(/[-.]/g, "");
  const exponent = Number(power);
  const plain = exponent < 0 ? `0.${"0".repeat(-exponent - 1)}${digits}` : digits.padEnd(exponent + 1, "0");
  return number < 0 ? `-${plain}` : plain;
}

const NUMBER = /^[ \t\r\n]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\r\n]*$/;

export function stringToNumber(text: string): number {
  return NUMBER.test(text) ? Number(text) : Number.NaN;
}

function firstValue(nodes: NodeSet): string {
  return nodes.length === 0 ? "" : nodes[0].value;
}

export function asString(value: Value): string {
  if (typeof value === "string") return value;
  if (typeof value === "object") return isNodeSet(value) ? firstValue(value) : value.value;
  return typeof value === "number" ? numberToString(value) : String(value);
}

export function asNumber(value: Value): number {
  if (typeof value === "number") return value;
  return typeof value === "boolean" ? Number(value) : stringToNumber(asString(value));
}

export function asBoolean(value: Value): boolean {
  return isNodeSet(value) ? value.length > 0 : Boolean(value);
}

export function asNodeSet(value: Value, site: Site): NodeSet {
  if (isNodeSet(value)) return value;
  const isFragment = typeof value === "object";
  const shown = typeof value === "string" ? quote(value) : asString(value);
  throw site.fault({
    code: "xpath/type",
    message: `this is ${isFragment ? "a result tree fragment" : `the ${typeof value} ${shown}`}`,
    label: "expected a node-set",
    help: isFragment ? 'convert it with exsl:node-set(), from xmlns:exsl="http://exslt.org/common"' : undefined,
    rule: "XPTY0004",
  });
}

/** What a value means as a predicate (2.4): a position, or a verdict. */
export function asPredicate(value: Value): number | boolean {
  return typeof value === "number" ? value : asBoolean(value);
}

/** `a = b` if `wanted` is true, and `a != b` if it is false. */
export function equality(a: Value, b: Value, wanted: boolean): boolean {
  if (typeof a === typeof b && typeof a !== "object") return (a === b) === wanted;
  if (typeof a === "boolean" || typeof b === "boolean") return (asBoolean(a) === asBoolean(b)) === wanted;
  if (isNodeSet(a)) return isNodeSet(b) ? setEquality(a, b, wanted) : someEquality(a, b, wanted);
  if (isNodeSet(b)) return someEquality(b, a, wanted);
  if (typeof a === "number" || typeof b === "number") return (asNumber(a) === asNumber(b)) === wanted;
  return (asString(a) === asString(b)) === wanted;
}

function someEquality(nodes: NodeSet, other: string | number | TreeFragment, wanted: boolean): boolean {
  const atom = typeof other === "object" ? other.value : other;
  for (let i = 0; i < nodes.length; i++) {
    const { value } = nodes[i];
    if (((typeof atom === "number" ? stringToNumber(value) : value) === atom) === wanted) return true;
  }
  return false;
}

function setEquality(a: NodeSet, b: NodeSet, wanted: boolean): boolean {
  if (a.length > b.length) return setEquality(b, a, wanted);
  if (a.length <= 1) return a.length === 1 && someEquality(b, a[0].value, wanted);
  const values = new Set(a.map((node) => node.value));
  return b.some(({ value }) => (wanted ? values.has(value) : values.size > 1 || !values.has(value)));
}

/** The number that gives `value` its best chance in an ordering against `other`. */
function extreme(value: Value, other: Value, pick: (a: number, b: number) => number): number {
  if (typeof value === "object" && typeof other === "boolean") return Number(asBoolean(value));
  if (!isNodeSet(value)) return asNumber(value);
  let best = Number.NaN;
  for (const node of value) {
    const number = stringToNumber(node.value);
    if (!Number.isNaN(number)) best = Number.isNaN(best) ? number : pick(best, number);
  }
  return best;
}

export function isLess(a: Value, b: Value, orEqual: boolean): boolean {
  const least = extreme(a, b, Math.min);
  const greatest = extreme(b, a, Math.max);
  return orEqual ? least <= greatest : least < greatest;
}

export function isGreater(a: Value, b: Value, orEqual: boolean): boolean {
  return isLess(b, a, orEqual);
}
