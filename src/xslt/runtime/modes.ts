/** Template rules, indexed by the kind and name of the nodes that they can match (XSLT 3.0, 6). */
import { IdMap } from "../../parser/id-map.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeCode, NodeKind } from "../../tree/tree.ts";
import { ArrayItem } from "../../xpath/runtime/arrays.ts";
import { isAtomic } from "../../xpath/runtime/atomic-values.ts";
import { AXES, childNodes } from "../../xpath/runtime/axes.ts";
import { type Frame, TailCall } from "../../xpath/runtime/call-stack.ts";
import { describe, stringOf } from "../../xpath/runtime/describe.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import type { Callee } from "../../xpath/runtime/error-trace.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import type { Callable } from "../../xpath/runtime/function-items.ts";
import { type Item, itemAt, lengthOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import type { AtFocus, Matcher } from "./matcher.ts";
import { endCopy, startCopy, writeCopies } from "./nodes.ts";
import type { Outputter } from "./outputter.ts";
import { type Parameters, State } from "./state.ts";

export type Template = AtFocus<[out: Outputter, state: State, parameters: Parameters]>;

/** One alternative of a template's pattern. */
export interface Rule {
  readonly template: Template;
  /** The template's declaration. */
  readonly declaration: Callee;
  readonly matcher: Matcher;
  readonly precedence: number;
  /** The lowest precedence of the modules that its own imports. */
  readonly lowestImported: number;
  readonly priority: number;
  /** Higher for a later rule. The alternatives of a template that has its own priority share one place. */
  readonly place: number;
}

/** What is done when two rules that rank alike match one item. */
export interface ConflictPolicy {
  isChecked(context: DynamicContext): boolean;
  report(context: DynamicContext, item: Item, rule: Rule, rival: Rule): void;
}

export function conflictPolicy(isError: boolean): ConflictPolicy {
  return {
    isChecked: () => true,
    report(context, item, rule) {
      const message = `two template rules of one priority match ${describe(item)}`;
      context.site = rule.declaration.site;
      if (isError) fail("XTDE0540", message);
      warn(context, item, "xslt/conflicting-rules", message);
    },
  };
}

export interface ModeSettings {
  readonly onNoMatch: string;
  /** Without one, the later rule is used. */
  readonly conflicts: ConflictPolicy | undefined;
  readonly warnsOnNoMatch: boolean;
  /** Whether it asks for nodes that have been validated, which none here has been. */
  readonly isTyped: boolean;
}

/** Negative if `a` is the better rule. */
function compareRules(a: Rule, b: Rule): number {
  return b.precedence - a.precedence || b.priority - a.priority || b.place - a.place;
}

/** No node has this code, since no kind of node has the number. */
const NOT_A_NODE = NodeCode.KindMask;

function refuseUntyped(item: Item): void {
  if (item instanceof TreeNode && (item.kind === NodeKind.Element || item.kind === NodeKind.Attribute))
    fail("XTTE3100", `this mode takes only validated nodes, and is given ${describe(item)}`);
}

export class Mode {
  readonly builtIn: Template = new BuiltInRule(this);
  private readonly byCode = new IdMap<readonly Rule[]>();
  private sortedRules: readonly Rule[] | undefined = undefined;

  /** The rules are made when the mode is first used. */
  constructor(
    readonly settings: ModeSettings,
    private readonly makeRules: () => Rule[],
  ) {}

  /** The best rule that matches, among those that `allows` lets in. */
  find(context: DynamicContext, item: Item, allows?: (rule: Rule) => boolean): Rule | undefined {
    const candidates = this.candidates(item);
    let index = 0;
    for (; index < candidates.length; index++) {
      const rule = candidates[index];
      if ((allows === undefined || allows(rule)) && rule.matcher.matches(context, item)) break;
    }
    return this.chosen(context, item, candidates, index);
  }

  /** The same on the heap, since a pattern may call a function that applies templates. */
  *findResumably(context: DynamicContext, item: Item, allows?: (rule: Rule) => boolean): Frame<Rule | undefined> {
    const candidates = this.candidates(item);
    let index = 0;
    for (; index < candidates.length; index++) {
      const rule = candidates[index];
      const test = (allows === undefined || allows(rule)) && rule.matcher.testFor(item);
      if (typeof test === "boolean" ? test : (yield test.resumable(context, item, 1, 1)) === true) break;
    }
    return this.chosen(context, item, candidates, index);
  }

  /** `index` is that of the first candidate that matches, or past the last. */
  private chosen(context: DynamicContext, item: Item, candidates: readonly Rule[], index: number): Rule | undefined {
    const { conflicts, warnsOnNoMatch } = this.settings;
    if (index === candidates.length) {
      if (warnsOnNoMatch) warn(context, item, "xslt/no-matching-rule", `no template rule matches ${describe(item)}`);
      return undefined;
    }
    const rule = candidates[index];
    const rival = conflicts?.isChecked(context) ? rivalOf(context, item, rule, candidates.slice(index + 1)) : undefined;
    if (rival !== undefined) conflicts?.report(context, item, rule, rival);
    return rule;
  }

  private candidates(item: Item): readonly Rule[] {
    if (this.settings.isTyped) refuseUntyped(item);
    const code = item instanceof TreeNode ? item.tree.codes[item.index] : NOT_A_NODE;
    return this.byCode.get(code) ?? this.findCandidates(code);
  }

  private findCandidates(code: number): readonly Rule[] {
    this.sortedRules ??= this.makeRules().sort(compareRules);
    const found = this.sortedRules.filter(({ matcher }) => matcher.mayMatch(code === NOT_A_NODE ? undefined : code));
    this.byCode.set(code, found);
    return found;
  }
}

function rivalOf(context: DynamicContext, item: Item, rule: Rule, others: readonly Rule[]): Rule | undefined {
  const ranksAlike = (other: Rule): boolean =>
    other.precedence === rule.precedence && other.priority === rule.priority && other.declaration !== rule.declaration;
  return others.find((other) => ranksAlike(other) && other.matcher.matches(context, item));
}

/** A template with no content. */
export const DO_NOTHING: Template = {
  direct: () => undefined,
  // biome-ignore lint/correctness/useYield: it calls nothing, but a frame has to be a generator
  *resumable(): Frame {
    return undefined;
  },
};

function warn(context: DynamicContext, item: Item, code: string, message: string): void {
  const span = item instanceof TreeNode && item.tree.source.uri !== "" ? item.span : context.site?.span;
  context.environment.report({ code, severity: "warning", message, span });
}

/** Applying templates, as something that generated code can call. An undefined mode is the current one. */
export const APPLY_TEMPLATES: Callable<
  [out: Outputter, mode: Mode, items: Sequence, state: State, parameters: Parameters]
> = {
  direct(context, out, mode, items, outer, parameters) {
    const size = lengthOf(items);
    let state = outer;
    for (let i = 0; i < size; i++) {
      const item = itemAt(items, i) as Item;
      const rule = mode.find(context, item);
      if (state.rule !== rule || state.mode !== mode) state = new State(mode, rule, outer.tunnel, outer.enclosing);
      (rule?.template ?? mode.builtIn).direct(context, item, i + 1, size, out, state, parameters);
    }
    return undefined;
  },

  *resumable(context, out, mode, items, { tunnel, enclosing }, parameters) {
    const size = lengthOf(items);
    for (let i = 0; i < size; i++) {
      const item = itemAt(items, i) as Item;
      const rule = yield* mode.findResumably(context, item);
      const state = new State(mode, rule, tunnel, enclosing);
      const frame = (rule?.template ?? mode.builtIn).resumable(context, item, i + 1, size, out, state, parameters);
      if (i === size - 1) return new TailCall(frame);
      yield frame;
    }
    return undefined;
  },
};

/** `xsl:next-match` or `xsl:apply-imports`. `follows` says whether a rule may be applied after the current one. */
function continuation(name: string, follows: (rule: Rule, current: Rule) => boolean): Template {
  const followers = (item: Item | undefined, { mode, rule: current }: State): [Mode, (rule: Rule) => boolean] => {
    if (item === undefined || mode === undefined || current === undefined)
      return fail("XTDE0560", `<xsl:${name}> needs a current template rule, and there is none`);
    return [mode, (rule) => follows(rule, current)];
  };
  return {
    direct(context, item, position, size, out, outer, parameters) {
      const [mode, allows] = followers(item, outer);
      const rule = mode.find(context, item as Item, allows);
      const state = new State(mode, rule, outer.tunnel, outer.enclosing);
      return (rule?.template ?? mode.builtIn).direct(context, item, position, size, out, state, parameters);
    },
    *resumable(context, item, position, size, out, outer, parameters) {
      const [mode, allows] = followers(item, outer);
      const rule = yield* mode.findResumably(context, item as Item, allows);
      const state = new State(mode, rule, outer.tunnel, outer.enclosing);
      const template = rule?.template ?? mode.builtIn;
      return new TailCall(template.resumable(context, item, position, size, out, state, parameters));
    },
  };
}

export const NEXT_MATCH = continuation("next-match", (rule, current) => compareRules(current, rule) < 0);
export const APPLY_IMPORTS = continuation(
  "apply-imports",
  ({ precedence }, current) => precedence < current.precedence && precedence >= current.lowestImported,
);

function attributesAndChildren({ tree, index }: TreeNode): readonly Sequence[] {
  const attributes: TreeNode[] = [];
  const { first, next } = AXES.attribute;
  for (let at = first(tree, index, 0, 0); at >= 0; at = next(tree, index, 0, 0, at))
    attributes.push(new TreeNode(tree, at));
  return [attributes, childNodes(tree, index, 0, 0)];
}

const NOTHING: readonly Sequence[] = [];

/** What a mode does with an item that no rule matches. */
class BuiltInRule implements Template {
  constructor(private readonly mode: Mode) {}

  direct(
    context: DynamicContext,
    item: Item | undefined,
    position: number,
    size: number,
    out: Outputter,
    state: State,
    parameters: Parameters,
  ): Sequence {
    if (context.depth >= context.nativeDepth)
      return context.runOnHeap(this.resumable(context, item, position, size, out, state, parameters));
    context.depth++;
    try {
      for (const items of this.start(out, item as Item))
        APPLY_TEMPLATES.direct(context, out, this.mode, items, state, parameters);
    } finally {
      context.depth--;
    }
    return this.end(out, item as Item);
  }

  *resumable(
    context: DynamicContext,
    item: Item | undefined,
    _position: number,
    _size: number,
    out: Outputter,
    state: State,
    parameters: Parameters,
  ): Frame {
    for (const items of this.start(out, item as Item))
      yield APPLY_TEMPLATES.resumable(context, out, this.mode, items, state, parameters);
    return this.end(out, item as Item);
  }

  /** Writes what comes first, and gives the sequences that templates are then applied to. */
  private start(out: Outputter, item: Item): readonly Sequence[] {
    const { onNoMatch } = this.mode.settings;
    const parent = item instanceof TreeNode && item.kind <= NodeKind.Element ? item : undefined;
    switch (onNoMatch) {
      case "fail":
        return fail("XTDE0555", `no template rule matches ${describe(item)}`);
      case "deep-copy":
        writeCopies(out, item, true, "");
        return NOTHING;
      case "shallow-copy":
        return startCopy(out, item, true, true, "") ? attributesAndChildren(item as TreeNode) : NOTHING;
      case "deep-skip":
        return parent?.kind === NodeKind.Root ? [childNodes(parent.tree, 0, 0, 0)] : NOTHING;
      case "shallow-skip":
        if (item instanceof ArrayItem) return item.members;
        return parent === undefined ? NOTHING : attributesAndChildren(parent);
      default:
        if (parent !== undefined) return [childNodes(parent.tree, parent.index, 0, 0)];
        if (item instanceof ArrayItem) return item.members;
        if (item instanceof TreeNode ? item.kind <= NodeKind.Text : isAtomic(item)) out.text(stringOf(item));
        return NOTHING;
    }
  }

  private end(out: Outputter, item: Item): undefined {
    if (this.mode.settings.onNoMatch === "shallow-copy" && item instanceof TreeNode && item.kind <= NodeKind.Element)
      endCopy(out, item);
  }
}
