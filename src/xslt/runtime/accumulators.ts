/** Accumulators (XSLT 3.0, 18.2). Each walks a tree only as far as its values have been asked for. */
import { quote } from "../../diagnostics/wording.ts";
import { TreeNode } from "../../tree/node.ts";
import type { Tree } from "../../tree/tree.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import type { Sequence } from "../../xpath/runtime/sequences.ts";
import type { AtFocus, Matcher } from "./matcher.ts";

export type Phase = "start" | "end";

export interface AccumulatorRule {
  readonly phase: Phase;
  readonly matchers: readonly Matcher[];
  readonly newValue: AtFocus<[value: Sequence]>;
}

export interface AccumulatorDefinition {
  readonly name: string;
  readonly initialValue: AtFocus;
  /** The last in the stylesheet comes first. */
  readonly rules: readonly AccumulatorRule[];
}

/** The values of one accumulator in one tree. */
class Traversal {
  private readonly values = { start: new Map<number, Sequence>(), end: new Map<number, Sequence>() };
  private readonly open: number[] = [];
  private next: number;
  private current: Sequence | null = null;
  private isRunning = false;

  constructor(
    private readonly definition: AccumulatorDefinition,
    private readonly tree: Tree,
  ) {
    this.next = tree.top;
  }

  valueAt(context: DynamicContext, index: number, phase: Phase): Sequence {
    const values = this.values[phase];
    if (values.has(index)) return values.get(index);
    if (this.isRunning) fail("XTDE3400", `the accumulator ${quote(this.definition.name)} depends on itself`);
    this.isRunning = true;
    try {
      while (!values.has(index)) this.advance(context);
    } finally {
      this.isRunning = false;
    }
    return values.get(index);
  }

  /** An error leaves the walk where it was, so it is raised again for whoever asks for a later value. */
  private advance(context: DynamicContext): void {
    const { tree, open } = this;
    if (this.current === null)
      this.current = this.definition.initialValue.direct(context, new TreeNode(tree, tree.top), 1, 1);
    const innermost = open.at(-1);
    if (innermost !== undefined && this.next >= tree.ends[innermost]) {
      this.visit(context, innermost, "end");
      open.pop();
    } else {
      this.visit(context, this.next, "start");
      open.push(this.next);
      this.next = tree.contentStart(this.next);
    }
  }

  private visit(context: DynamicContext, index: number, phase: Phase): void {
    const node = new TreeNode(this.tree, index);
    const rule = this.definition.rules.find(
      (each) => each.phase === phase && each.matchers.some((matcher) => matcher.matches(context, node)),
    );
    if (rule !== undefined) this.current = rule.newValue.direct(context, node, 1, 1, this.current as Sequence);
    this.values[phase].set(index, this.current as Sequence);
  }
}

export function accumulatedValue(
  context: DynamicContext,
  definition: AccumulatorDefinition,
  { tree, index }: TreeNode,
  phase: Phase,
): Sequence {
  return context.remember(definition, tree, () => new Traversal(definition, tree)).valueAt(context, index, phase);
}
