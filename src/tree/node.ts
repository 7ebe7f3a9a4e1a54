import type { Span } from "../diagnostics/finding.ts";
import type { Name } from "../parser/names.ts";
import type { NodeKind, Tree } from "./tree.ts";

/** A handle on a node. Handles are made on demand, so compare them with `is`. */
export class TreeNode {
  constructor(
    readonly tree: Tree,
    readonly index: number,
  ) {}

  get kind(): NodeKind {
    return this.tree.kind(this.index);
  }

  get name(): Name | undefined {
    return this.tree.name(this.index);
  }

  /** Its string-value. */
  get value(): string {
    return this.tree.stringValue(this.index);
  }

  /** The name of an element or an attribute; the whole of any other node. */
  get span(): Span {
    return this.tree.span(this.index);
  }

  is(other: TreeNode): boolean {
    return this.index === other.index && this.tree === other.tree;
  }
}

/** Negative if `a` comes first in document order. */
export function compareOrder(a: TreeNode, b: TreeNode): number {
  const { tree } = a;
  return tree === b.tree ? tree.order(a.index) - tree.order(b.index) : tree.serial - b.tree.serial;
}
