/** The adaptive output method, which can write any item. */
import type { QName } from "../../datatypes/primitives.ts";
import { ATTRIBUTE_ESCAPES, escapeText } from "../../serialize/escaping.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import { ArrayItem } from "../runtime/arrays.ts";
import { type Atomic, isDouble, TypedValue, textOf } from "../runtime/atomic-values.ts";
import { stringOf } from "../runtime/describe.ts";
import { FunctionItem } from "../runtime/function-items.ts";
import { MapItem } from "../runtime/maps.ts";
import { type Item, itemsOf, type Sequence } from "../runtime/sequences.ts";
import { STANDARD_PREFIXES } from "../syntax/namespaces.ts";

/** The other methods, to which this one hands nodes and the content of strings. */
export interface Delegates {
  node(node: TreeNode): string;
  string(text: string): string;
}

function nodeText(node: TreeNode, delegates: Delegates): string {
  const { kind, name, value } = node;
  if (kind !== NodeKind.Attribute && kind !== NodeKind.Namespace) return delegates.node(node);
  const declaration = name?.local ? `xmlns:${name.local}` : "xmlns";
  return `${kind === NodeKind.Attribute ? name?.qualified : declaration}="${escapeText(value, ATTRIBUTE_ESCAPES)}"`;
}

function functionText({ name, arity }: FunctionItem): string {
  if (name === undefined) return `(anonymous-function)#${arity}`;
  const [prefix] = [...STANDARD_PREFIXES].find(([, uri]) => uri === name.uri) ?? [];
  return `${prefix === undefined ? `Q{${name.uri}}` : `${prefix}:`}${name.local}#${arity}`;
}

function atomicText(value: Atomic, delegates: Delegates): string {
  const text = textOf(value);
  if (text !== undefined) return `"${delegates.string(text).replaceAll('"', '""')}"`;
  if (typeof value === "boolean") return `${value}()`;
  if (!(value instanceof TypedValue) || value.primitive === "integer") return stringOf(value);
  if (isDouble(value)) {
    if (!Number.isFinite(value.value)) return stringOf(value);
    if (Object.is(value.value, -0)) return "-0.0e0";
    const [mantissa, exponent] = value.value.toExponential().split("e");
    return `${mantissa.includes(".") ? mantissa : `${mantissa}.0`}e${Number(exponent)}`;
  }
  const { primitive, value: content } = value as TypedValue;
  if (primitive === "QName") return `Q{${(content as QName).uri}}${(content as QName).local}`;
  return `xs:${primitive}("${stringOf(value)}")`;
}

export function adaptiveText(item: Item, delegates: Delegates): string {
  const sequenceText = (value: Sequence): string => {
    const parts = itemsOf(value).map((inner) => adaptiveText(inner, delegates));
    return parts.length === 1 ? parts[0] : `(${parts.join(",")})`;
  };
  if (item instanceof TreeNode) return nodeText(item, delegates);
  if (item instanceof FunctionItem) return functionText(item);
  if (item instanceof ArrayItem) return `[${item.members.map(sequenceText).join(",")}]`;
  if (!(item instanceof MapItem)) return atomicText(item, delegates);
  const entries = item.entries().map(({ key, value }) => `${sequenceText(key)}:${sequenceText(value)}`);
  return `map{${entries.join(",")}}`;
}
