/** The variables of a schema, its phases and its patterns. Each is evaluated when a document's run first uses it. */
import { CompileFault } from "../../diagnostics/finding.ts";
import { expandedName } from "../../parser/names.ts";
import type { ElementView } from "../../tree/element-view.ts";
import type { DynamicContext, GlobalVariable } from "../../xpath/runtime/dynamic-context.ts";
import type { Sequence } from "../../xpath/runtime/sequences.ts";
import { ANYTHING } from "../../xpath/types/sequence-types.ts";
import type { AtNode, InScopeVariables } from "./model.ts";
import type { Validation } from "./validation.ts";

export class Global implements GlobalVariable {
  readonly type = ANYTHING;
  /** It is set once every variable has been declared. */
  value: AtNode<unknown> | undefined = undefined;

  constructor(
    readonly element: ElementView,
    readonly phase: string | undefined,
  ) {}

  get name(): string {
    return this.element.get("name") ?? "";
  }

  evaluate(context: DynamicContext): Sequence {
    const run = context as Validation;
    return (run.supplied.get(this) ?? this.value)?.(run, run.root) as Sequence;
  }
}

/** By `Name.expanded`. */
export type Globals = Map<number, Global>;

/** A variable that stands for the first of `candidates` that the active phase has. */
function byPhase(candidates: readonly Global[]): Global {
  const chosen = new Global(candidates[0].element, undefined);
  chosen.value = (run) => {
    const global = candidates.find(({ phase }) => phase === undefined || phase === run.phase);
    if (global !== undefined) return run.global(global);
    throw new CompileFault({
      code: "xpath/unknown-variable",
      message: `the variable $${chosen.name} is used outside the phase that declares it`,
      span: chosen.element.valueSpan("name"),
      rule: "XPST0008",
    });
  };
  return chosen;
}

/** `levels` are in order of precedence. */
export function scopeOf(levels: readonly Globals[]): InScopeVariables {
  const resolved = new Map<number, Global | undefined>();
  const resolve = (name: number): Global | undefined => {
    const candidates = levels.flatMap((level) => level.get(name) ?? []);
    return candidates[0]?.phase === undefined ? candidates[0] : byPhase(candidates);
  };
  return {
    variable(name) {
      if (!resolved.has(name)) resolved.set(name, resolve(name));
      return resolved.get(name);
    },
    variableNames: () => levels.flatMap((level) => Array.from(level.keys(), (name) => expandedName(name).local)),
  };
}
