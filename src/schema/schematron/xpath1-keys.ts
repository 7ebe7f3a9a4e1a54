/** `key()` in the XPath 1.0 bindings, which compares strings. */
import { CompileFault } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { TreeNode } from "../../tree/node.ts";
import type { Tree } from "../../tree/tree.ts";
import { inDocumentOrder, type NodeSet } from "../../xpath/runtime/node-sets.ts";
import type { Site } from "../../xpath/syntax/expression-text.ts";
import { resolveName } from "../../xslt/v1/names.ts";
import { circular, undeclared } from "./elements.ts";
import type { AtNode, NodePattern } from "./model.ts";
import type { Validation } from "./validation.ts";

export interface Key {
  readonly match: NodePattern;
  readonly use: AtNode<string[]>;
}

type Index = Map<string, TreeNode[]>;

function buildIndex(run: Validation, keys: readonly Key[], tree: Tree): Index {
  const index: Index = new Map();
  for (let at = 0; at < tree.size; at++) {
    const node = new TreeNode(tree, at);
    for (const { match, use } of keys) {
      const mayMatch = match.tests.some(({ mask, code }) => (tree.codes[at] & mask) === code);
      for (const value of mayMatch && match.matches(run, node) ? use(run, node) : []) {
        const nodes = index.get(value) ?? [];
        if (nodes.at(-1) !== node) nodes.push(node);
        index.set(value, nodes);
      }
    }
  }
  return index;
}

export class StringKeys {
  /** By `Name.expanded`. */
  private readonly declared = new Map<number, Key[]>();

  add(name: number, key: Key): void {
    this.declared.set(name, [...(this.declared.get(name) ?? []), key]);
  }

  find(run: Validation, name: string, values: readonly string[], { tree }: TreeNode, site: Site): NodeSet {
    const keys = this.declared.get(resolveName(name, site.expressionText.namespaces, () => site.span).expanded);
    if (keys === undefined) throw new CompileFault(undeclared("key", name, [], site.span).findings);
    const state = run.remember(keys, tree, (): { index?: Index; isBuilding?: boolean } => ({}));
    if (state.isBuilding) throw new CompileFault(circular(`the key ${quote(name)}`, site.span).findings);
    try {
      state.isBuilding = true;
      state.index ??= buildIndex(run, keys, tree);
    } finally {
      state.isBuilding = false;
    }
    const { index } = state;
    if (values.length === 1) return index.get(values[0]) ?? [];
    return inDocumentOrder(values.flatMap((value) => index.get(value) ?? []));
  }
}
