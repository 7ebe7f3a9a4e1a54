import { Fault } from "../../../diagnostics/finding.ts";
import { TreeNode } from "../../../tree/node.ts";
import type { Tree } from "../../../tree/tree.ts";
import { inDocumentOrder, NO_NODES, type NodeSet, union } from "../../../xpath/v1/node-sets.ts";
import { asString, isNodeSet, type Value } from "../../../xpath/v1/values.ts";
import { generateMatcher, generateMatcherTask, generateSelector, generateSelectorTask } from "../generate/scope.ts";
import type { KeyDeclaration } from "../stylesheet.ts";
import type { Task } from "../template.ts";
import type { Run } from "./run.ts";

type Key = readonly KeyDeclaration[];
type Index = Map<string, TreeNode[]>;

/** Stands for an index while it is being built. */
const PENDING: Index = new Map();

/** The indexes for `key()` (12.2), each built when a key is first used on a document. */
export class Keys {
  private readonly indexes = new WeakMap<Tree, Map<Key, Index>>();

  constructor(private readonly run: Run) {}

  find(key: Key, tree: Tree, value: Value): NodeSet {
    const index = this.indexes.get(tree)?.get(key) ?? this.run.finish(this.build(key, tree, false));
    if (index === PENDING) {
      const message = "this key is defined in terms of itself";
      throw new Fault({ code: "xslt/circular", message, span: key[0].match.expressionText.span });
    }
    if (!isNodeSet(value) || value.length === 1) return index.get(asString(value)) ?? NO_NODES;
    const values = new Set(value.map((node) => node.value));
    return union([NO_NODES, ...Array.from(values, (text) => index.get(text) ?? NO_NODES)]);
  }

  /** Builds an index before it is used, so that the calls in the key's declarations take no stack. */
  *prepare(key: Key, tree: Tree): Task<void> {
    if (!this.indexes.get(tree)?.has(key)) yield* this.build(key, tree, true);
  }

  private *build(key: Key, tree: Tree, yields: boolean): Task<Index> {
    const ofTree = this.indexes.get(tree) ?? new Map<Key, Index>();
    this.indexes.set(tree, ofTree.set(key, PENDING));
    const index: Index = new Map();
    for (const declaration of key) yield* this.add(declaration, tree, index, yields);
    if (key.length > 1) for (const [value, nodes] of index) index.set(value, inDocumentOrder(nodes) as TreeNode[]);
    ofTree.set(key, index);
    return index;
  }

  private *add(declaration: KeyDeclaration, tree: Tree, index: Index, yields: boolean): Task<void> {
    const { run } = this;
    const { match } = declaration;
    declaration.code ??= {
      matches: generateMatcher(match, run.stylesheet),
      use: generateSelector(declaration.use, run.stylesheet),
    };
    const { matches, use } = declaration.code;
    if (yields)
      declaration.tasks ??= {
        matches: generateMatcherTask(match, run.stylesheet),
        use: generateSelectorTask(declaration.use, run.stylesheet),
      };
    const tasks = yields ? declaration.tasks : undefined;
    const [first] = match.alternatives;
    const isUniform = match.alternatives.every(({ mask, code }) => mask === first.mask && code === first.code);
    const { mask, code } = isUniform ? first : { mask: 0, code: 0 };
    const enter = (value: string, node: TreeNode): void => {
      const nodes = index.get(value);
      if (nodes === undefined) index.set(value, [node]);
      else if (nodes[nodes.length - 1] !== node) nodes.push(node);
    };
    const { codes, size } = tree;
    for (let at = 0; at < size; at++) {
      if ((codes[at] & mask) !== code) continue;
      const node = new TreeNode(tree, at);
      if (!(tasks ? yield* tasks.matches(run, node) : matches(run, node))) continue;
      const used = tasks ? yield* tasks.use(run, node) : use(run, node);
      if (!isNodeSet(used)) enter(asString(used), node);
      else for (let i = 0; i < used.length; i++) enter(used[i].value, node);
    }
  }
}
