/** `fn:deep-equal` */
import { TreeNode } from "../../tree/node.ts";
import { NodeKind, type Tree } from "../../tree/tree.ts";
import { ArrayItem } from "./arrays.ts";
import { isAtomic } from "./atomic-values.ts";
import type { Collation } from "./collations.ts";
import { isSameValue } from "./comparison.ts";
import { fail } from "./errors.ts";
import { FunctionItem } from "./function-items.ts";
import { MapItem } from "./maps.ts";
import { type Item, itemAt, lengthOf, type Sequence } from "./sequences.ts";

/** The first node from `from` on that is not a comment or an instruction, or else `end`. */
function skipIgnored(tree: Tree, from: number, end: number): number {
  let at = from;
  while (at < end && tree.kind(at) >= NodeKind.Comment) at++;
  return at;
}

function haveEqualAttributes(a: TreeNode, b: TreeNode, collation: Collation): boolean {
  const end = a.tree.contentStart(a.index);
  if (end - a.index !== b.tree.contentStart(b.index) - b.index) return false;
  for (let at = a.index + 1; at < end; at++) {
    const other = b.tree.attribute(b.index, a.tree.codes[at]);
    if (other < 0 || collation.compare(a.tree.stringValue(at), b.tree.stringValue(other)) !== 0) return false;
  }
  return true;
}

/** The pairs that are still to be compared wait in a list, so the depth of a tree takes no stack. */
function areEqualNodes(first: TreeNode, second: TreeNode, collation: Collation): boolean {
  const waiting = [[first, second]];
  for (let pair = waiting.pop(); pair !== undefined; pair = waiting.pop()) {
    const [a, b] = pair;
    if (a.tree.codes[a.index] !== b.tree.codes[b.index]) return false;
    if (a.kind > NodeKind.Element) {
      if (collation.compare(a.value, b.value) !== 0) return false;
      continue;
    }
    if (!haveEqualAttributes(a, b, collation)) return false;
    const aEnd = a.tree.ends[a.index];
    const bEnd = b.tree.ends[b.index];
    let aChild = skipIgnored(a.tree, a.tree.contentStart(a.index), aEnd);
    let bChild = skipIgnored(b.tree, b.tree.contentStart(b.index), bEnd);
    while (aChild < aEnd && bChild < bEnd) {
      waiting.push([new TreeNode(a.tree, aChild), new TreeNode(b.tree, bChild)]);
      aChild = skipIgnored(a.tree, a.tree.ends[aChild], aEnd);
      bChild = skipIgnored(b.tree, b.tree.ends[bChild], bEnd);
    }
    if (aChild < aEnd || bChild < bEnd) return false;
  }
  return true;
}

function areEqualItems(a: Item, b: Item, collation: Collation): boolean {
  if (a instanceof FunctionItem || b instanceof FunctionItem) return fail("FOTY0015", "functions cannot be compared");
  if (isAtomic(a)) return isAtomic(b) && isSameValue(a, b, collation);
  if (a instanceof TreeNode) return b instanceof TreeNode && areEqualNodes(a, b, collation);
  if (a instanceof ArrayItem) {
    if (!(b instanceof ArrayItem) || a.size !== b.size) return false;
    return a.members.every((member, i) => isDeepEqual(member, b.members[i], collation));
  }
  if (!(b instanceof MapItem) || a.size !== b.size) return false;
  return a.entries().every(({ key, value }) => {
    const other = b.find(key);
    return other !== undefined && isDeepEqual(value, other.value, collation);
  });
}

export function isDeepEqual(a: Sequence, b: Sequence, collation: Collation): boolean {
  const length = lengthOf(a);
  if (length !== lengthOf(b)) return false;
  for (let i = 0; i < length; i++) {
    if (!areEqualItems(itemAt(a, i) as Item, itemAt(b, i) as Item, collation)) return false;
  }
  return true;
}
