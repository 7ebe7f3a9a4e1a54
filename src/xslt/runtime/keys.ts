/** Keys (XSLT 3.0, 20.2). A document is indexed when a key is first looked up in it. */
import { quote } from "../../diagnostics/wording.ts";
import { IdMap } from "../../parser/id-map.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind, type Tree } from "../../tree/tree.ts";
import { type Atomic, isNotANumber } from "../../xpath/runtime/atomic-values.ts";
import { atomize } from "../../xpath/runtime/atomization.ts";
import type { Collation } from "../../xpath/runtime/collations.ts";
import { stringOf } from "../../xpath/runtime/describe.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import { inDocumentOrder, type NodeSet } from "../../xpath/runtime/node-sets.ts";
import { NO_ITEMS, type Sequence } from "../../xpath/runtime/sequences.ts";
import { CompositeMap } from "./composite-map.ts";
import type { Matcher } from "./matcher.ts";

export interface KeyDefinition {
  readonly matchers: readonly Pick<Matcher, "mayMatch" | "matches">[];
  /** Whether a pattern can match a namespace node, which is costly to visit. */
  readonly matchesNamespaces: boolean;
  use(context: DynamicContext, node: TreeNode): Sequence;
}

export interface KeySettings {
  readonly name: string;
  readonly collation: Collation;
  readonly isComposite: boolean;
  /** Whether all values are compared as strings, as in XSLT 1.0. */
  readonly comparesStrings: boolean;
}

type Index = CompositeMap<TreeNode[]>;

export class Key {
  constructor(
    private readonly settings: KeySettings,
    private readonly definitions: readonly KeyDefinition[],
  ) {}

  /** The nodes at or below `top` that have one of the values. */
  find(context: DynamicContext, values: readonly Atomic[], { tree, index: top }: TreeNode): NodeSet {
    const index = this.indexOf(context, tree);
    const lists = this.keysIn(values).map((key) => index.get(key) ?? NO_ITEMS);
    const nodes = lists.length === 1 ? lists[0] : inDocumentOrder(lists.flat());
    return top === tree.top
      ? nodes
      : nodes.filter(
          (node) =>
            node.index === top || (tree.parents[node.index] >= top && tree.parents[node.index] < tree.ends[top]),
        );
  }

  private keysIn(values: readonly Atomic[]): (readonly Atomic[])[] {
    const { isComposite, comparesStrings } = this.settings;
    if (isComposite) return [values];
    return values
      .filter((value) => comparesStrings || !isNotANumber(value))
      .map((value) => [comparesStrings ? stringOf(value) : value]);
  }

  private indexOf(context: DynamicContext, tree: Tree): Index {
    const memo = context.remember(this, tree, (): { index?: Index; isPending?: boolean } => ({}));
    if (memo.index !== undefined) return memo.index;
    if (memo.isPending) fail("XTDE0640", `the key ${quote(this.settings.name)} depends on itself`);
    memo.isPending = true;
    try {
      memo.index = this.buildIndex(context, tree);
      return memo.index;
    } finally {
      memo.isPending = false;
    }
  }

  private buildIndex(context: DynamicContext, tree: Tree): Index {
    const index: Index = new CompositeMap(this.settings.collation);
    const visitsNamespaces = this.definitions.some(({ matchesNamespaces }) => matchesNamespaces);
    const isIndexed = new IdMap<boolean>();
    for (let at = tree.top; at < tree.size; at++) {
      const code = tree.codes[at];
      if (isIndexed.get(code) === undefined) isIndexed.set(code, this.mayMatch(code));
      if (isIndexed.get(code)) this.indexNode(context, index, tree, at);
      if (!visitsNamespaces || tree.kind(at) !== NodeKind.Element) continue;
      const [first, end] = tree.namespaceNodes(at);
      for (let namespace = first; namespace < end; namespace++) this.indexNode(context, index, tree, namespace);
    }
    return index;
  }

  private mayMatch(code: number): boolean {
    return this.definitions.some(({ matchers }) => matchers.some((matcher) => matcher.mayMatch(code)));
  }

  private indexNode(context: DynamicContext, index: Index, tree: Tree, at: number): void {
    const node = new TreeNode(tree, at);
    for (const { matchers, use } of this.definitions) {
      if (!matchers.some((matcher) => matcher.matches(context, node))) continue;
      for (const key of this.keysIn(atomize(use(context, node)))) {
        const nodes = index.getOrAdd(key, () => []);
        if (nodes.at(-1)?.index !== at) nodes.push(node);
      }
    }
  }
}
