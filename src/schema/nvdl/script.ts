/** A script after simplification (6.4). */
import type { Span } from "../../diagnostics/finding.ts";
import type { Grammar } from "../provider.ts";
import { matches, type NamespacePattern } from "./namespace-pattern.ts";

export type SectionKind = "elements" | "attributes";

export interface Context {
  /** Local names, the innermost last. */
  readonly steps: readonly string[];
  /** Whether the first step is the section's root. */
  readonly isAbsolute: boolean;
  readonly mode: Mode | undefined;
}

export interface Subschema {
  readonly name: string;
  readonly grammar: Grammar;
  readonly options: ReadonlyMap<string, string | undefined>;
}

export interface Action {
  readonly kind: "validate" | "allow" | "reject" | "attach" | "attachPlaceholder" | "unwrap";
  /** Undefined for the actions that a mode has by default. */
  readonly span?: Span;
  readonly schema?: Subschema | undefined;
  readonly message?: string | undefined;
  /** For child sections. Where there is none, the mode stays the same. */
  readonly mode?: Mode | undefined;
  /** The most specific first. */
  readonly contexts: readonly Context[];
}

export interface Rule {
  /** Undefined for `anyNamespace`. */
  readonly pattern: NamespacePattern | undefined;
  /** None for `cancelNestedActions`. */
  readonly actions: readonly Action[];
  readonly span: Span;
}

/** 6.4.12: where no rule matches, elements are rejected and attributes are attached. */
export const REJECT: readonly Action[] = [{ kind: "reject", contexts: [] }];
export const ATTACH: readonly Action[] = [{ kind: "attach", contexts: [] }];

export class Mode {
  /** A mode's own come before those of the modes that it includes. */
  readonly rules: Record<SectionKind, Rule[]> = { elements: [], attributes: [] };

  /** `label` follows "in", as in `in the mode "body"`. */
  constructor(
    readonly label: string,
    readonly span: Span,
  ) {}

  actionsFor(kind: SectionKind, uri: string): readonly Action[] | undefined {
    let anyNamespace: Rule | undefined;
    for (const rule of this.rules[kind]) {
      if (rule.pattern === undefined) anyNamespace = rule;
      else if (matches(rule.pattern, uri)) return rule.actions;
    }
    return anyNamespace?.actions;
  }
}

export interface Script {
  readonly start: Mode;
  /** The `nameList`s of the triggers, by namespace. */
  readonly triggers: ReadonlyMap<string, readonly ReadonlySet<string>[]>;
  /** Whether it is a subschema for attribute sections, so that the root only carries them. */
  readonly forAttributes: boolean;
}

/** The mode for what is inside the element at `path` of a section that `action` was applied to in `current`. */
export function modeWithin(action: Action, current: Mode, path: readonly string[]): Mode {
  for (const { steps, isAbsolute, mode } of action.contexts) {
    const skipped = path.length - steps.length;
    if (skipped >= 0 && !(isAbsolute && skipped > 0) && steps.every((step, i) => step === path[skipped + i]))
      return mode ?? current;
  }
  return action.mode ?? current;
}
