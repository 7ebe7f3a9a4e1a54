/** Functions on nodes and their names (Functions and Operators, 2, 10, 13 and 14.5). */
import type { QName } from "../../datatypes/primitives.ts";
import { quote } from "../../diagnostics/wording.ts";
import { isQName, splitOnSpace } from "../../text/characters.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind, type Tree } from "../../tree/tree.ts";
import type { CallSite } from "../ir/library-function.ts";
import { type Declarations, infallible, withContext } from "../ir/library-function.ts";
import { anyUri, qualifiedName, TypedValue } from "../runtime/atomic-values.ts";
import { cast } from "../runtime/casts.ts";
import type { DynamicContext } from "../runtime/dynamic-context.ts";
import { fail } from "../runtime/errors.ts";
import { isInLanguage } from "../runtime/language.ts";
import { pathTo } from "../runtime/location-path.ts";
import { inDocumentOrder, type NodeSet, rootOf } from "../runtime/node-sets.ts";
import { nodeBaseUri, optionalUri, spelledFor } from "./uris.ts";

function checked(lexical: string): string {
  return isQName(lexical) ? lexical : fail("FOCA0002", `${quote(lexical)} is not a qualified name`);
}

function makeQName(uri: string | undefined, lexical: string): TypedValue<QName> {
  const colon = checked(lexical).indexOf(":");
  if (colon > 0 && !uri) fail("FOCA0002", `${quote(lexical)} has a prefix and no namespace`);
  return qualifiedName({
    prefix: lexical.slice(0, Math.max(colon, 0)),
    local: lexical.slice(colon + 1),
    uri: uri ?? "",
  });
}

function requireDocument({ top }: Tree): void {
  if (top !== 0) fail("FODC0001", "IDs can be looked up only in a tree that has a document node");
}

function byId(lists: readonly string[], { tree }: TreeNode): NodeSet {
  requireDocument(tree);
  return inDocumentOrder(
    lists
      .flatMap(splitOnSpace)
      .flatMap((id) => tree.ids.get(id) ?? [])
      .map((index) => new TreeNode(tree, index)),
  );
}

function byReference(ids: readonly string[], { tree }: TreeNode): NodeSet {
  requireDocument(tree);
  const wanted = new Set(ids.flatMap((id) => (splitOnSpace(id).length === 1 ? splitOnSpace(id) : [])));
  return tree.references
    .map((index) => new TreeNode(tree, index))
    .filter(({ value }) => splitOnSpace(value).some((id) => wanted.has(id)));
}

function contains({ tree, index }: TreeNode, inner: TreeNode | undefined): boolean {
  if (inner?.tree !== tree) return false;
  const parent = tree.parents[inner.index];
  return parent >= index && parent < tree.ends[index];
}

function outermost(nodes: TreeNode[]): NodeSet {
  const kept: TreeNode[] = [];
  for (const node of inDocumentOrder(nodes))
    if (kept.length === 0 || !contains(kept[kept.length - 1], node)) kept.push(node);
  return kept;
}

function baseUriOf(callSite: CallSite, node: TreeNode | undefined): TypedValue | undefined {
  if (node === undefined || node.kind === NodeKind.Namespace) return undefined;
  const isOrphan = node.kind > NodeKind.Element && node.index === node.tree.top;
  return isOrphan ? undefined : optionalUri(nodeBaseUri(callSite, node));
}

type Name = TypedValue<QName> | undefined;

export const NODE_FUNCTIONS: Declarations = {
  "fn:name($arg as node()? := .) as xs:string": infallible((node?: TreeNode) => node?.name?.qualified ?? ""),
  "fn:local-name($arg as node()? := .) as xs:string": infallible((node?: TreeNode) => node?.name?.local ?? ""),
  "fn:namespace-uri($arg as node()? := .) as xs:anyURI": infallible((node?: TreeNode) => anyUri(node?.name?.uri ?? "")),
  "fn:node-name($arg as node()? := .) as xs:QName?": infallible((node?: TreeNode) =>
    node?.name?.local ? qualifiedName(node.name) : undefined,
  ),
  "fn:nilled($arg as node()? := .) as xs:boolean?": (node?: TreeNode) =>
    node?.kind === NodeKind.Element ? node.tree.annotations?.[node.index]?.content === "nil" : undefined,
  "fn:base-uri($arg as node()? := .) as xs:anyURI?": { call: baseUriOf, usesCallSite: true },
  "fn:document-uri($arg as node()? := .) as xs:anyURI?": {
    call: (callSite: CallSite, node?: TreeNode) =>
      node?.index === 0 ? optionalUri(spelledFor(callSite, node.tree.source.uri)) : undefined,
    usesCallSite: true,
  },
  "fn:root($arg as node()? := .) as node()?": infallible((node?: TreeNode) => node && rootOf(node)),
  "fn:path($arg as node()? := .) as xs:string?": (node?: TreeNode) => node && pathTo(node),
  "fn:has-children($node as node()? := .) as xs:boolean": (node?: TreeNode) =>
    node !== undefined && node.tree.contentStart(node.index) < node.tree.ends[node.index],
  "fn:lang($testlang as xs:string?, $node as node() := .) as xs:boolean": (
    language: string | undefined,
    node: TreeNode,
  ) => isInLanguage(node, language ?? ""),
  "fn:innermost($nodes as node()*) as node()*": {
    call: (nodes: TreeNode[]) => inDocumentOrder(nodes).filter((node, i, all) => !contains(node, all[i + 1])),
    isSorted: true,
    selectsFrom: 1,
  },
  "fn:outermost($nodes as node()*) as node()*": { call: outermost, isSorted: true, selectsFrom: 1 },
  "fn:id($arg as xs:string*, $node as node() := .) as element()*": { call: byId, isSorted: true },
  "fn:element-with-id($arg as xs:string*, $node as node() := .) as element()*": { call: byId, isSorted: true },
  "fn:idref($arg as xs:string*, $node as node() := .) as node()*": { call: byReference, isSorted: true },
  "fn:generate-id($arg as node()? := .) as xs:string": withContext((context: DynamicContext, node?: TreeNode) =>
    node ? context.identify(node) : "",
  ),

  "fn:QName($paramURI as xs:string?, $paramQName as xs:string) as xs:QName": makeQName,
  "fn:resolve-QName($qname as xs:string?, $element as element()) as xs:QName?": (
    lexical: string | undefined,
    { tree, index }: TreeNode,
  ) => (lexical === undefined ? undefined : cast(checked(lexical), "QName", tree.namespaces(index))),
  "fn:prefix-from-QName($arg as xs:QName?) as xs:NCName?": (name: Name) =>
    name?.value.prefix ? new TypedValue("NCName", name.value.prefix) : undefined,
  "fn:local-name-from-QName($arg as xs:QName?) as xs:NCName?": (name: Name) =>
    name && new TypedValue("NCName", name.value.local),
  "fn:namespace-uri-from-QName($arg as xs:QName?) as xs:anyURI?": (name: Name) => name && anyUri(name.value.uri),
  "fn:namespace-uri-for-prefix($prefix as xs:string?, $element as element()) as xs:anyURI?": (
    prefix: string | undefined,
    { tree, index }: TreeNode,
  ) => optionalUri(tree.namespaces(index).lookup(prefix ?? "")),
  "fn:in-scope-prefixes($element as element()) as xs:string*": ({ tree, index }: TreeNode) => [
    "xml",
    ...tree.namespaces(index).bindings().keys(),
  ],
};
