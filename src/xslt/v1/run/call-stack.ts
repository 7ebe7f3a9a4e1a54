/**
 * Calls between templates. The first levels run as plain functions on JavaScript's stack. Below them the same
 * templates run as generators, which this keeps on the heap; there a tail call replaces its caller.
 */
import { Fault, type Finding, type Note } from "../../../diagnostics/finding.ts";
import { count, groupDigits } from "../../../diagnostics/wording.ts";
import { type Limits, limitFault } from "../../../resources/limits.ts";
import type { TreeNode } from "../../../tree/node.ts";
import { NodeKind } from "../../../tree/tree.ts";
import type { Value } from "../../../xpath/v1/values.ts";
import type { Profile } from "../../runtime/profile.ts";
import type { Rule } from "../mode.ts";
import { type Frame, TailCall, type Task, type Template } from "../template.ts";

/** Leaves most of Node's stack for expressions, for generating code and for the caller. */
const NATIVE_DEPTH = 200;
/** A loop written as tail calls may run this many times longer than other recursion may be deep. */
const TAIL_CALL_FACTOR = 100;
/** A call from a predicate starts a `drive` inside another. This many may be on the stack before predicates yield. */
const MOST_DRIVES = 16;
const TEMPLATES_SHOWN = 8;

export function nodeNote(node: TreeNode): Note {
  const name = node.name?.qualified;
  const kinds = ["the root", `<${name}>`, `@${name}`, "text", "a comment", `<?${name}?>`, "a namespace node"];
  const span = node.kind === NodeKind.Root ? { source: node.tree.source, start: 0, end: 0 } : node.span;
  return { message: `the current node is ${kinds[node.kind]}`, span };
}

/** A fault on its way out, which collects the templates that it passes. */
class TracedFault extends Fault {
  private last: Template | undefined = undefined;
  private repeats = 0;
  private shown = 0;
  private hidden = 0;

  constructor(
    finding: Finding,
    private readonly notes: Note[],
  ) {
    super({ ...finding, notes });
  }

  /** A template that calls itself gets one note, and so do all those beyond the first few. */
  passes(template: Template): this {
    const { notes } = this;
    const { label, span } = template;
    if (this.hidden > 0 || (template !== this.last && this.shown === TEMPLATES_SHOWN)) {
      if (this.hidden++ > 0) notes.pop();
      notes.push({ message: `from ${count(this.hidden, "more call")}` });
      return this;
    }
    if (template === this.last) notes.pop();
    else this.shown++;
    this.repeats = template === this.last ? this.repeats + 1 : 1;
    this.last = template;
    const depth = this.repeats > 1 ? `, ${groupDigits(this.repeats)} calls deep,` : "";
    notes.push({ message: `${this.shown === 1 ? "in" : "from"} ${label}${depth}`, span });
    return this;
  }
}

export class CallStack {
  /** The current template rule (5.6). */
  rule: Rule | undefined = undefined;
  protected depth = 0;
  protected readonly nativeDepth: number;
  private drives = 0;

  constructor(
    readonly limits: Limits,
    protected readonly profile: Profile | undefined,
  ) {
    this.nativeDepth = Math.min(NATIVE_DEPTH, limits["template-depth"] >> 1);
  }

  get isStackShort(): boolean {
    return this.drives >= MOST_DRIVES;
  }

  /** What a template throws when `error` passes through it. */
  trace(error: unknown, template: Template, node: TreeNode): unknown {
    if (error instanceof TracedFault) return error.passes(template);
    if (!(error instanceof Fault)) return error;
    const [finding] = error.findings;
    const notes = [...(finding.notes ?? []), nodeNote(node)];
    return new TracedFault({ ...finding, span: finding.span ?? template.span }, notes).passes(template);
  }

  /** Runs a task from code that cannot yield. */
  finish<T>(task: Task<T>): T {
    let step = task.next();
    while (!step.done) step = task.next(this.drive(step.value));
    return step.value;
  }

  /** Runs a frame, and all that it calls, to its end. */
  protected drive(first: Frame): Value | undefined {
    const { limits } = this;
    const deepest = limits["template-depth"];
    const callers: { readonly frame: Frame; readonly rule: Rule | undefined; readonly tailCalls: number }[] = [];
    const outerRule = this.rule;
    let frame = first;
    let tailCalls = 0;
    let value: Value | undefined;
    this.drives++;
    try {
      for (this.depth++; ; ) {
        const step = frame.next(value);
        value = undefined;
        if (!step.done) {
          callers.push({ frame, rule: this.rule, tailCalls });
          if (++this.depth > deepest) throw limitFault("template-depth", limits);
          frame = step.value;
          tailCalls = 0;
        } else if (step.value instanceof TailCall) {
          frame = step.value.frame;
          if (++tailCalls > deepest * TAIL_CALL_FACTOR) throw endlessLoop(limits);
        } else {
          const caller = callers.pop();
          this.depth--;
          this.rule = caller === undefined ? outerRule : caller.rule;
          if (caller === undefined) return step.value;
          ({ frame, tailCalls } = caller);
          value = step.value;
        }
      }
    } catch (error) {
      let passed = error;
      for (const caller of callers.reverse()) {
        try {
          caller.frame.throw(passed);
        } catch (traced) {
          passed = traced;
        }
      }
      throw passed;
    } finally {
      this.drives--;
    }
  }
}

function endlessLoop(limits: Limits): Fault {
  const [finding] = limitFault("template-depth", limits).findings;
  const calls = groupDigits(limits["template-depth"] * TAIL_CALL_FACTOR);
  const message = `templates make more than ${calls} tail calls in a row (${TAIL_CALL_FACTOR} times the template-depth limit)`;
  return new Fault({ ...finding, message });
}
