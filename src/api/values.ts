/** The values of XPath 1.0, to and from JavaScript. */
import type { DomNode } from "../normalize/dom/nodes.ts";
import type { TreeNode } from "../tree/node.ts";
import { inDocumentOrder } from "../xpath/runtime/node-sets.ts";
import type { FunctionDefinition } from "../xpath/v1/context.ts";
import type { Library } from "../xpath/v1/library.ts";
import { isNodeSet, type Value } from "../xpath/v1/values.ts";
import { guard } from "./callbacks.ts";
import { type Check, checkFunction, recordOf, wrongValue } from "./check-options.ts";
import { ownNode } from "./given-nodes.ts";
import { XmlNode } from "./xml-node.ts";

/** An array is a node-set, in document order. */
export type XPathValue = string | number | boolean | readonly XmlNode[];

/** What XPath 1.0 takes: its own values, and also a single node, and the nodes of a DOM. */
export type XPathArgument = XPathValue | XmlNode | DomNode | readonly (XmlNode | DomNode)[];

/** Functions by namespace and then by local name. What one throws reaches the caller unchanged. */
export type ExtensionFunctions = Readonly<
  Record<string, Readonly<Record<string, (...args: XPathValue[]) => XPathValue>>>
>;

/** @internal Gives the tree node for a value that is a node. */
export type FindNode = (value: unknown) => TreeNode | undefined;

/** @internal */
export const checkFunctions: Check = recordOf(recordOf(checkFunction));

/** @internal */
export function fromValue(value: Value): XPathValue {
  if (typeof value !== "object") return value;
  return (isNodeSet(value) ? value : [value.toNode()]).map(({ tree, index }) => XmlNode.of(tree, index));
}

/** @internal Undefined if XPath 1.0 has no such value. */
export function asValue(value: unknown, findNode: FindNode): Value | undefined {
  if (typeof value === "string" || typeof value === "number" || typeof value === "boolean") return value;
  const nodes = (Array.isArray(value) ? Array.from(value) : [value]).map(findNode);
  return nodes.every((node) => node !== undefined) ? inDocumentOrder(nodes) : undefined;
}

/** @internal `what` names the value, in case it is of no type that XPath 1.0 has. */
export function toValue(value: unknown, what: string, findNode: FindNode): Value {
  const converted = asValue(value, findNode);
  if (converted !== undefined) return converted;
  throw wrongValue(what, "a string, a number, a boolean or an array of nodes in XPath 1.0", value);
}

/** @internal */
export function definitionOf(name: string, implementation: (...args: XPathValue[]) => unknown): FunctionDefinition {
  const call = (...args: Value[]): Value =>
    toValue(implementation(...args.map(fromValue)), `the result of ${name}()`, ownNode);
  return { returns: "object", parameters: ["object"], fewest: 0, most: Number.POSITIVE_INFINITY, call: guard(call) };
}

/** @internal */
export function librariesOf<F>(
  functions: Readonly<Record<string, Readonly<Record<string, F>>>> | undefined,
  define: (name: string, implementation: F) => FunctionDefinition,
): Map<string, Library> {
  const libraries = new Map<string, Library>();
  for (const [uri, byName] of Object.entries(functions ?? {}))
    libraries.set(uri, new Map(Object.entries(byName).map(([name, given]) => [name, define(name, given)])));
  return libraries;
}
