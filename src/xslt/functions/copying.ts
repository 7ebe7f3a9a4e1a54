/** `fn:copy-of` and `fn:snapshot`, whose copies keep the values of accumulators (XSLT 3.0, 18.3 and 18.4). */
import type { Name } from "../../parser/names.ts";
import { TreeNode } from "../../tree/node.ts";
import { codeOf, NodeKind } from "../../tree/tree.ts";
import { Dependency } from "../../xpath/ir/expression.ts";
import type { Declarations } from "../../xpath/ir/library-function.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { AXES } from "../../xpath/runtime/axes.ts";
import { type Item, itemsOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import { endCopy, startCopy } from "../runtime/nodes.ts";
import { SequenceOutputter } from "../runtime/sequence-outputter.ts";
import type { Transformation } from "../runtime/transformation.ts";

const MAKES_NODES = { usesContext: true, dependencies: Dependency.CreatesNodes, selectsFrom: 1 };

function copyWithAccumulators(
  context: Transformation,
  value: Sequence,
  copiesNamespaces = true,
  baseUri?: string,
): Item[] {
  return itemsOf(value).map((item) => {
    if (!(item instanceof TreeNode)) return item;
    const out = new SequenceOutputter(context);
    const { tree, index } = item;
    out.copy(item, copiesNamespaces, baseUri ?? tree.baseUri(Math.max(tree.parents[index], 0)));
    const copy = out.items[0] as TreeNode;
    context.originals.set(copy.tree, (at) => new TreeNode(tree, at - copy.index + index));
    return copy;
  });
}

export const COPY_WITH_ACCUMULATORS = operation(
  "copy-with-accumulators($items as item()*, $copy-namespaces as xs:boolean, $base-uri as xs:string) as item()*",
  copyWithAccumulators,
  MAKES_NODES,
);

/** A copy of a node's subtree inside copies of its ancestors, which keep their attributes. */
function snapshot(context: Transformation, node: TreeNode): Item {
  const { tree, index, kind } = node;
  const ancestors: TreeNode[] = [];
  for (let at = tree.parents[index]; at >= 0; at = tree.parents[at]) ancestors.unshift(new TreeNode(tree, at));
  if (ancestors.length === 0) return copyWithAccumulators(context, node)[0];
  const out = new SequenceOutputter(context);
  // The originals of the copy's nodes, in order, up to the node itself.
  const originals = tree.top === 0 ? [] : [-1];
  for (const ancestor of ancestors) {
    startCopy(out, ancestor, true, true, "");
    for (let at = ancestor.index; at < tree.contentStart(ancestor.index); at++) originals.push(at);
    for (let at = ancestor.index + 1; at < tree.contentStart(ancestor.index); at++)
      out.copy(new TreeNode(tree, at), true, "");
  }
  const isChild = kind !== NodeKind.Attribute && kind !== NodeKind.Namespace;
  if (isChild) out.copy(node, true, "");
  for (const ancestor of ancestors.toReversed()) endCopy(out, ancestor);
  const copy = (out.items[0] as TreeNode).tree;
  context.originals.set(copy, (at) => new TreeNode(tree, originals[at] ?? at - originals.length + index));
  if (kind !== NodeKind.Namespace) return new TreeNode(copy, isChild ? originals.length : originals.indexOf(index));
  const parent = originals.indexOf(tree.parents[index]);
  return new TreeNode(copy, AXES.namespace.first(copy, parent, -1, codeOf(kind, (node.name as Name).expanded)));
}

export const COPYING_FUNCTIONS: Declarations = {
  "fn:copy-of($input as item()* := .) as item()*": { ...MAKES_NODES, call: copyWithAccumulators },
  "fn:snapshot($input as item()* := .) as item()*": {
    ...MAKES_NODES,
    call: (context: Transformation, value: Sequence) =>
      itemsOf(value).map((item) => (item instanceof TreeNode ? snapshot(context, item) : item)),
  },
};
