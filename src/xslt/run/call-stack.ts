/**
 * Calls between templates. The first levels run as plain functions on JavaScript's stack. Below them the same
 * templates run as generators, which this keeps on the heap; there a tail call replaces its caller.
 */
import { Fault, type Finding, type Note } from "../../diagnostics/finding.ts";
import { count, groupDigits } from "../../diagnostics/wording.ts";
import { type Limits, limitFault } from "../../resources/limits.ts";
import type { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import type { Value } from "../../xpath/values.ts";
import type { Rule } from "../mode.ts";
import { type Frame, TailCall, type Template } from "../template.ts";
import type { Profile } from "./profile.ts";

/** Leaves most of Node's stack for expressions, for generating code and for the caller. */
const NATIVE_DEPTH = 200;
/** A loop written as tail calls may run this many times longer than other recursion may be deep. */
const TAIL_CALL_FACTOR = 100;
const FRAMES_SHOWN = 8;

export function nodeNote(node: TreeNode): Note {
  const name = node.name?.qualified;
  const kinds = ["the root", `<${name}>`, `@${name}`, "text", "a comment", `<?${name}?>`, "a namespace node"];
  const span = node.kind === NodeKind.Root ? { source: node.tree.source, start: 0, end: 0 } : node.span;
  return { message: `the current node is ${kinds[node.kind]}`, span };
}

/** A fault on its way out, which collects the templates that it passes. */
class TracedFault extends Fault {
  frames = 0;

  constructor(
    finding: Finding,
    readonly notes: Note[],
  ) {
    super({ ...finding, notes });
  }
}

export class CallStack {
  /** The current template rule (5.6). */
  rule: Rule | undefined = undefined;
  protected depth = 0;
  protected readonly nativeDepth: number;

  constructor(
    readonly limits: Limits,
    protected readonly profile: Profile | undefined,
  ) {
    this.nativeDepth = Math.min(NATIVE_DEPTH, limits["template-depth"] >> 1);
  }

  /** What a template throws when `error` passes through it. */
  trace(error: unknown, { label, span }: Template, node: TreeNode): unknown {
    if (!(error instanceof Fault)) return error;
    const [finding] = error.findings;
    const traced =
      error instanceof TracedFault
        ? error
        : new TracedFault({ ...finding, span: finding.span ?? span }, [...(finding.notes ?? []), nodeNote(node)]);
    if (traced.frames < FRAMES_SHOWN) traced.notes.push({ message: `${traced.frames ? "from" : "in"} ${label}`, span });
    else if (traced.frames === FRAMES_SHOWN) traced.notes.push({ message: `from ${count(this.depth, "more call")}` });
    traced.frames++;
    return traced;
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
      for (const caller of callers.slice(-FRAMES_SHOWN - 1).reverse()) {
        this.depth--;
        try {
          caller.frame.throw(passed);
        } catch (traced) {
          passed = traced;
        }
      }
      throw passed;
    }
  }
}

function endlessLoop(limits: Limits): Fault {
  const [finding] = limitFault("template-depth", limits).findings;
  const calls = groupDigits(limits["template-depth"] * TAIL_CALL_FACTOR);
  const message = `templates make more than ${calls} tail calls in a row (${TAIL_CALL_FACTOR} times the template-depth limit)`;
  return new Fault({ ...finding, message });
}
