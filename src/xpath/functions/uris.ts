import { expandedId } from "../../parser/names.ts";
import { XML_NAMESPACE } from "../../parser/standard-namespaces.ts";
import { isAbsoluteUri, shortFileUri } from "../../resources/uri.ts";
import type { TreeNode } from "../../tree/node.ts";
import { codeOf, NodeKind } from "../../tree/tree.ts";
import type { CallSite } from "../ir/library-function.ts";
import { anyUri, type TypedValue } from "../runtime/atomic-values.ts";

const XML_BASE = codeOf(NodeKind.Attribute, expandedId(XML_NAMESPACE, "base"));

/** The URI of a resource, as it is written for the expression that asks. */
export function spelledFor({ staticContext }: CallSite, uri: string): string {
  return staticContext.hasShortFileUris ? shortFileUri(uri) : uri;
}

/** The static base URI. One that `xml:base` gives stays as it is. */
export function staticBaseUri(callSite: CallSite): string {
  const { baseUri, span } = callSite.expressionText;
  return baseUri === span.source.uri ? spelledFor(callSite, baseUri) : baseUri;
}

/** The base URI of a node. One that comes from an absolute `xml:base` stays as it is. */
export function nodeBaseUri(callSite: CallSite, { tree, index }: TreeNode): string {
  const uri = tree.baseUri(index);
  for (let at = index; at > 0 && uri !== tree.source.uri; at = tree.parents[at]) {
    const base = tree.attribute(at, XML_BASE);
    if (base >= 0 && isAbsoluteUri(tree.stringValue(base))) return uri;
  }
  return spelledFor(callSite, uri);
}

export function optionalUri(uri: string | undefined): TypedValue | undefined {
  return uri ? anyUri(uri) : undefined;
}
