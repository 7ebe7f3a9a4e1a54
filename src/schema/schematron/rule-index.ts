import { IdMap } from "../../parser/id-map.ts";
import type { Pattern, Rule } from "./model.ts";

/** The rules of some patterns, by the code of the nodes that they may match. A code holds a node's kind and name. */
export class RuleIndex {
  private readonly rules: readonly Rule[];
  /** The places of rules in that list, by the part of a code that they test and then by what it must be. */
  private readonly byTest = new Map<number, Map<number, number[]>>();
  private readonly byCode = new IdMap<readonly Rule[]>();

  constructor(readonly patterns: readonly Pattern[]) {
    this.rules = patterns.flatMap(({ rules }) => rules);
    for (const [place, { context }] of this.rules.entries()) {
      for (const { mask, code } of context.tests) {
        const byValue = this.byTest.get(mask) ?? new Map<number, number[]>();
        const places = byValue.get(code) ?? [];
        places.push(place);
        this.byTest.set(mask, byValue.set(code, places));
      }
    }
  }

  /** In the schema's order. */
  candidates(code: number): readonly Rule[] {
    return this.byCode.get(code) ?? this.findCandidates(code);
  }

  private findCandidates(code: number): readonly Rule[] {
    const places = new Set([...this.byTest].flatMap(([mask, byValue]) => byValue.get(code & mask) ?? []));
    const rules = [...places].sort((a, b) => a - b).map((place) => this.rules[place]);
    this.byCode.set(code, rules);
    return rules;
  }
}
