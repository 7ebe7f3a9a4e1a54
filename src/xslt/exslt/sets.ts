import { compareOrder } from "../../tree/node.ts";
import { includesNode, type NodeSet } from "../../xpath/runtime/node-sets.ts";
import { library } from "../../xpath/v1/library.ts";

function distinct(nodes: NodeSet): NodeSet {
  const seen = new Set<string>();
  return nodes.filter(({ value }) => {
    const isNew = !seen.has(value);
    seen.add(value);
    return isNew;
  });
}

/** The nodes on one side of the first of `marks`, which has to be among them. */
function beside(side: -1 | 1): (nodes: NodeSet, marks: NodeSet) => NodeSet {
  return (nodes, [mark]) => {
    if (mark === undefined) return nodes;
    return includesNode(nodes, mark) ? nodes.filter((node) => Math.sign(compareOrder(node, mark)) === side) : [];
  };
}

export const SET_FUNCTIONS = library({
  "node-set difference(node-set, node-set)": (a: NodeSet, b: NodeSet) => a.filter((node) => !includesNode(b, node)),
  "node-set intersection(node-set, node-set)": (a: NodeSet, b: NodeSet) => a.filter((node) => includesNode(b, node)),
  "node-set distinct(node-set)": distinct,
  "boolean has-same-node(node-set, node-set)": (a: NodeSet, b: NodeSet) => a.some((node) => includesNode(b, node)),
  "node-set leading(node-set, node-set)": beside(-1),
  "node-set trailing(node-set, node-set)": beside(1),
});
