import type { Name } from "../../parser/names.ts";
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import { childNodes } from "../../xpath/runtime/axes.ts";
import type { NodeSet } from "../../xpath/runtime/node-sets.ts";
import { library } from "../../xpath/v1/library.ts";
import { asString, isNodeSet, type Value } from "../../xpath/v1/values.ts";
import { Fragment } from "../v1/run/fragment.ts";

/** The top-level nodes of a fragment. */
export function nodesOf(fragment: Fragment): NodeSet {
  return childNodes(fragment.toNode().tree, 0, 0, 0);
}

/** A new element for each text. */
export function elementsOf(name: Name, texts: Iterable<string>): NodeSet {
  const fragment = new Fragment();
  for (const text of texts) {
    fragment.startElement(name, NamespaceScope.EMPTY);
    fragment.text(text);
    fragment.endElement();
  }
  return nodesOf(fragment);
}

function nodeSet(value: Value): NodeSet {
  if (isNodeSet(value)) return value;
  return value instanceof Fragment ? [value.toNode()] : nodesOf(Fragment.of(asString(value)));
}

function objectType(value: Value): string {
  if (isNodeSet(value)) return "node-set";
  return value instanceof Fragment ? "RTF" : typeof value;
}

export const NODE_SET_FUNCTION = library({ "node-set node-set(object)": nodeSet });

export const COMMON_FUNCTIONS = library({
  "node-set node-set(object)": nodeSet,
  "string object-type(object)": objectType,
});
