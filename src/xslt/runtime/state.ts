/** The parts of the dynamic context that instructions change for their content, and pass on to the templates they call. */
import type { Atomic } from "../../xpath/runtime/atomic-values.ts";
import type { Items, Sequence } from "../../xpath/runtime/sequences.ts";
import type { Mode, Rule } from "./modes.ts";

/** The values for a template's parameters. */
export class Parameters {
  /** `entries` has a `Name.expanded` and its value in turn. */
  constructor(private readonly entries: readonly Sequence[]) {}

  has(name: number): boolean {
    return this.indexOf(name) >= 0;
  }

  get(name: number): Sequence {
    const index = this.indexOf(name);
    return index < 0 ? undefined : this.entries[index + 1];
  }

  /** These parameters with those of `other`, which come first. */
  with(other: Parameters): Parameters {
    const entries = [...other.entries];
    for (let i = 0; i < this.entries.length; i += 2) {
      if (!other.has(this.entries[i] as number)) entries.push(this.entries[i], this.entries[i + 1]);
    }
    return new Parameters(entries);
  }

  /** XSLT 1.0 lets a name be passed twice, and then the last value counts. */
  private indexOf(name: number): number {
    const { entries } = this;
    for (let i = entries.length - 2; i >= 0; i -= 2) if (entries[i] === name) return i;
    return -1;
  }
}

export const NO_PARAMETERS = new Parameters([]);

export interface Group {
  readonly items: Items;
  /** Undefined where groups are made by a pattern. */
  readonly key: readonly Atomic[] | undefined;
}

export interface MergeGroup extends Group {
  readonly bySource: ReadonlyMap<string, Items>;
}

/** What the enclosing `xsl:for-each-group`, `xsl:analyze-string`, `xsl:merge` and `xsl:result-document` have set. */
export interface Enclosing {
  readonly group: Group | undefined;
  readonly capturedSubstrings: readonly string[];
  readonly mergeGroup: MergeGroup | undefined;
  /** Undefined in temporary output state. */
  readonly outputUri: string | undefined;
}

/** Nothing changes one once it is made, so it needs no restoring after an error, and lazy code can keep it. */
export class State {
  constructor(
    /** Undefined where the unnamed mode is the current one by default. */
    readonly mode: Mode | undefined,
    readonly rule: Rule | undefined,
    readonly tunnel: Parameters,
    readonly enclosing: Enclosing,
  ) {}

  withoutRule(): State {
    return this.rule === undefined ? this : new State(this.mode, undefined, this.tunnel, this.enclosing);
  }

  with(changes: Partial<Enclosing>): State {
    return new State(this.mode, this.rule, this.tunnel, { ...this.enclosing, ...changes });
  }
}

/** The state in a function, a pattern or a global variable. */
export const EMPTY_STATE = new State(undefined, undefined, NO_PARAMETERS, {
  group: undefined,
  capturedSubstrings: [],
  mergeGroup: undefined,
  outputUri: undefined,
});
