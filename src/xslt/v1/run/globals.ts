import type { DynamicContext, GlobalVariable } from "../../../xpath/runtime/dynamic-context.ts";
import type { Sequence } from "../../../xpath/runtime/sequences.ts";
import { OBJECT } from "../../../xpath/v1/conversions.ts";
import { asItem } from "../../../xpath/v1/values.ts";
import type { AtFocus } from "../../runtime/matcher.ts";
import type { Global } from "../stylesheet.ts";
import type { Run } from "./run.ts";

/** Each global that waits for another takes room on JavaScript's stack. */
const MOST_OPEN = 200;

/** A top-level variable or parameter. It is evaluated when it is first used. */
export class Global10 implements GlobalVariable {
  readonly type = OBJECT;
  readonly name: string;

  constructor(
    readonly declaration: Global,
    private readonly procedure: AtFocus,
  ) {
    this.name = declaration.template.label.slice("$".length);
  }

  evaluate(context: DynamicContext): Sequence {
    const run = context as Run;
    run.startedGlobals.add(this);
    const supplied = run.supplied.get(this.declaration.name);
    if (supplied !== undefined) return asItem(supplied);
    if (++run.openGlobals === MOST_OPEN) this.evaluateUsed(run);
    const value = this.procedure.direct(run, run.root, 1, 1);
    run.openGlobals--;
    return value;
  }

  /** Evaluates all that this one refers to, from the far end of each chain, so that none has to wait. */
  private evaluateUsed(run: Run): void {
    const usedBy = ({ declaration }: Global10): Global10[] =>
      declaration.uses.map(({ name }) => run.linker.global(name) as Global10);
    const path = [{ global: this as Global10, left: usedBy(this) }];
    while (path.length > 0) {
      const { global, left } = path[path.length - 1];
      const next = left.pop();
      if (next === undefined) {
        path.pop();
        if (global !== this) run.global(global);
      } else if (!run.startedGlobals.has(next)) {
        path.push({ global: next, left: usedBy(next) });
      }
    }
  }
}
