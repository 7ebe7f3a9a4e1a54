/** Functions on nodes and their names (Functions and Operators, 2, 10, 13 and 14.5). */
import type { QName } from "../../../datatypes/primitives.ts";
import { quote } from "../../../diagnostics/wording.ts";
import { isQName, splitOnSpace } from "../../../text/characters.ts";
import { TreeNode } from "../../../tree/node.ts";
import { NodeKind } from "../../../tree/tree.ts";
import { lang } from "../../functions.ts";
import { pathTo } from "../../location-path.ts";
import { inDocumentOrder, type NodeSet, rootOf } from "../../node-sets.ts";
import { cast } from "../casts.ts";
import type { Call, Declarations } from "../declare.ts";
import { fail, Typed } from "../items.ts";

export function anyUri(uri: string | undefined): Typed | undefined {
  return uri ? new Typed("anyURI", uri) : undefined;
}

function checked(lexical: string): string {
  return isQName(lexical) ? lexical : fail("FOCA0002", `${quote(lexical)} is not a qualified name`);
}

function qualifiedName(uri: string | undefined, lexical: string): Typed<QName> {
  const colon = checked(lexical).indexOf(":");
  if (colon > 0 && !uri) fail("FOCA0002", `${quote(lexical)} has a prefix and no namespace`);
  return new Typed("QName", {
    prefix: lexical.slice(0, Math.max(colon, 0)),
    local: lexical.slice(colon + 1),
    uri: uri ?? "",
  });
}

function byId(lists: readonly string[], { tree }: TreeNode): NodeSet {
  return inDocumentOrder(
    lists
      .flatMap(splitOnSpace)
      .flatMap((id) => tree.ids.get(id) ?? [])
      .map((index) => new TreeNode(tree, index)),
  );
}

function byReference(ids: readonly string[], { tree }: TreeNode): NodeSet {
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
  for (const node of inDocumentOrder(nodes.slice()))
    if (kept.length === 0 || !contains(kept[kept.length - 1], node)) kept.push(node);
  return kept;
}

export const NODE_FUNCTIONS: Declarations = {
  "name(; node()? = .) as string": (node?: TreeNode) => node?.name?.qualified ?? "",
  "local-name(; node()? = .) as string": (node?: TreeNode) => node?.name?.local ?? "",
  "namespace-uri(; node()? = .) as anyURI": (node?: TreeNode) => new Typed("anyURI", node?.name?.uri ?? ""),
  "node-name(; node()? = .) as QName?": (node?: TreeNode) =>
    node?.name?.local ? qualifiedName(node.name.uri, node.name.qualified) : undefined,
  "nilled(; node()? = .) as boolean?": (node?: TreeNode) => (node?.kind === NodeKind.Element ? false : undefined),
  "base-uri(; node()? = .) as anyURI?": (node?: TreeNode) =>
    node?.kind === NodeKind.Namespace ? undefined : anyUri(node?.tree.baseUri(node.index)),
  "document-uri(; node()? = .) as anyURI?": (node?: TreeNode) =>
    node?.index === 0 ? anyUri(node.tree.source.uri) : undefined,
  "root(; node()? = .) as node()?": (node?: TreeNode) => node && rootOf(node),
  "path(; node()? = .) as string?": (node?: TreeNode) => node && pathTo(node),
  "has-children(; node()? = .) as boolean": (node?: TreeNode) =>
    node !== undefined && node.tree.contentStart(node.index) < node.tree.ends[node.index],
  "lang(string?; node() = .) as boolean": (language: string | undefined, node: TreeNode) =>
    lang({ node }, language ?? ""),
  "innermost(node()*) as node()*": (nodes: TreeNode[]) =>
    inDocumentOrder(nodes.slice()).filter((node, i, all) => !contains(node, all[i + 1])),
  "outermost(node()*) as node()*": outermost,
  "id(string*; node() = .) as element()*": byId,
  "element-with-id(string*; node() = .) as element()*": byId,
  "idref(string*; node() = .) as node()*": byReference,
  "!generate-id(; node()? = .) as string": ({ run }: Call, node?: TreeNode) => (node ? run.identify(node) : ""),

  "QName(string?, string) as QName": qualifiedName,
  "resolve-QName(string?, element()) as QName?": (lexical: string | undefined, { tree, index }: TreeNode) =>
    lexical === undefined ? undefined : cast(checked(lexical), "QName", tree.namespaces(index)),
  "prefix-from-QName(QName?) as NCName?": (name?: Typed<QName>) =>
    name?.value.prefix ? new Typed("NCName", name.value.prefix) : undefined,
  "local-name-from-QName(QName?) as NCName?": (name?: Typed<QName>) => name && new Typed("NCName", name.value.local),
  "namespace-uri-from-QName(QName?) as anyURI?": (name?: Typed<QName>) => name && new Typed("anyURI", name.value.uri),
  "namespace-uri-for-prefix(string?, element()) as anyURI?": (prefix: string | undefined, { tree, index }: TreeNode) =>
    anyUri(tree.namespaces(index).lookup(prefix ?? "")),
  "in-scope-prefixes(element()) as string*": ({ tree, index }: TreeNode) => [
    "xml",
    ...tree.namespaces(index).bindings().keys(),
  ],
};
