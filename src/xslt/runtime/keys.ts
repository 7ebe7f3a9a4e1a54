import { IdMap } from "../../parser/id-map.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind, type Tree } from "../../tree/tree.ts";
import { type Atomic, isNotANumber } from "../../xpath/runtime/atomic-values.ts";
import { atomize } from "../../xpath/runtime/atomization.ts";
import type { Frame } from "../../xpath/runtime/call-stack.ts";
import { ALL_BITS, type CodeTest } from "../../xpath/runtime/code-tests.ts";
import type { Collation } from "../../xpath/runtime/collations.ts";
import { stringOf } from "../../xpath/runtime/describe.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import { type Arguments, type Callable, type Calls, callDirectly } from "../../xpath/runtime/function-items.ts";
import { inDocumentOrder, type NodeSet } from "../../xpath/runtime/node-sets.ts";
import { NO_ITEMS, type Sequence } from "../../xpath/runtime/sequences.ts";
import { CompositeMap } from "./composite-map.ts";
import type { AtFocus, Matcher } from "./matcher.ts";

export interface KeyDefinition {
  readonly matchers: readonly Matcher[];
  /** Whether a pattern can match a namespace node, which is costly to visit. */
  readonly matchesNamespaces: boolean;
  readonly use: AtFocus;
}

export interface KeySettings {
  readonly collation: Collation;
  readonly isComposite: boolean;
  /** Whether all values are compared as strings, as in XSLT 1.0. */
  readonly comparesStrings: boolean;
  /** For a look-up that is made while the index is being built. */
  refuseCircularity(): never;
}

type Index = CompositeMap<TreeNode[]>;

/** What a run knows of one key in one tree. */
interface Memo {
  index: Index | undefined;
  isPending: boolean;
}

function emptyMemo(): Memo {
  return { index: undefined, isPending: false };
}

/** The bits of a code that all the patterns ask for alike. They rule out most nodes at once. */
function sharedTest(matchers: readonly Matcher[]): Pick<CodeTest, "mask" | "code"> {
  const tests = matchers.map(({ alternative }) => alternative.ancestry[0] ?? { mask: 0, code: 0 });
  const { code } = tests[0] ?? { code: 0 };
  const mask = tests.reduce((bits, test) => bits & test.mask & ~(test.code ^ code), ALL_BITS);
  return { mask, code: code & mask };
}

/** A procedure that is given the node that is its whole focus. */
class AtNode implements Callable<[Arguments]> {
  constructor(private readonly procedure: AtFocus) {}

  direct(context: DynamicContext, args: Arguments): Sequence {
    return this.procedure.direct(context, args[0] as TreeNode, 1, 1);
  }

  resumable(context: DynamicContext, args: Arguments): Frame {
    return this.procedure.resumable(context, args[0] as TreeNode, 1, 1);
  }
}

export class Key {
  constructor(
    private readonly settings: KeySettings,
    private readonly definitions: readonly KeyDefinition[],
  ) {}

  /** The nodes at or below `top` that have one of the values. */
  find(context: DynamicContext, values: readonly Atomic[], { tree, index: top }: TreeNode): NodeSet {
    const index = context.remember(this, tree, emptyMemo).index ?? callDirectly(context, this.indexOf(context, tree));
    const keys = this.keysIn(values);
    const nodes =
      keys.length === 1
        ? (index.get(keys[0]) ?? NO_ITEMS)
        : inDocumentOrder(keys.flatMap((key) => index.get(key) ?? []));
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
    if (comparesStrings) return values.map((value) => [stringOf(value)]);
    return values.filter((value) => !isNotANumber(value)).map((value) => [value]);
  }

  /** Builds the index for a tree if there is none yet. It yields its calls, so that it can do that on the heap too. */
  *indexOf(context: DynamicContext, tree: Tree): Calls<Index> {
    const memo = context.remember(this, tree, emptyMemo);
    if (memo.index !== undefined) return memo.index;
    if (memo.isPending) this.settings.refuseCircularity();
    memo.isPending = true;
    try {
      const index: Index = new CompositeMap(this.settings.collation);
      for (const node of this.candidatesIn(tree)) yield* this.add(index, node);
      memo.index = index;
      return index;
    } finally {
      memo.isPending = false;
    }
  }

  /** The nodes that have a name or kind that a pattern can match, in document order. */
  private candidatesIn(tree: Tree): TreeNode[] {
    const { definitions } = this;
    const visitsNamespaces = definitions.some(({ matchesNamespaces }) => matchesNamespaces);
    const verdicts = new IdMap<boolean>();
    const shared = sharedTest(definitions.flatMap(({ matchers }) => matchers));
    const nodes: TreeNode[] = [];
    for (let at = tree.top; at < tree.size; at++) {
      const code = tree.codes[at];
      let mayMatch = (code & shared.mask) === shared.code && verdicts.get(code);
      if (mayMatch === undefined) {
        mayMatch = this.mayMatch(code);
        verdicts.set(code, mayMatch);
      }
      if (mayMatch) nodes.push(new TreeNode(tree, at));
      if (!visitsNamespaces || tree.kind(at) !== NodeKind.Element) continue;
      const [first, end] = tree.namespaceNodes(at);
      for (let namespace = first; namespace < end; namespace++) nodes.push(new TreeNode(tree, namespace));
    }
    return nodes;
  }

  private mayMatch(code: number): boolean {
    return this.definitions.some(({ matchers }) => matchers.some((matcher) => matcher.mayMatch(code)));
  }

  private *add(index: Index, node: TreeNode): Calls<void> {
    for (const { matchers, use } of this.definitions) {
      let isMatch = false;
      for (let i = 0; i < matchers.length && !isMatch; i++) {
        const test = matchers[i].testFor(node);
        isMatch = typeof test === "boolean" ? test : (yield [new AtNode(test), [node]]) === true;
      }
      if (!isMatch) continue;
      for (const key of this.keysIn(atomize(yield [new AtNode(use), [node]]))) {
        const nodes = index.getOrAdd(key, () => []);
        if (nodes.at(-1) !== node) nodes.push(node);
      }
    }
  }
}
