/**
 * A search for the patterns on which plain backtracking can take exponential time. It never tries one choice twice at
 * one position, so it takes time in proportion to the text. With back-references, what they would recall is a part of
 * that state, and the states are counted against a limit.
 */

import { type Limits, limitFault } from "../../resources/limits.ts";
import { addIfNew } from "../../text/sets.ts";

/** The start and end of each group in turn. Those of a group that took no part are undefined. */
export type Match = readonly (number | undefined)[];

type Instruction =
  /** One character or an anchor, as a sticky expression. */
  | { readonly kind: "step"; readonly regex: RegExp }
  | { readonly kind: "mark"; readonly slot: number }
  | { readonly kind: "recall"; readonly group: number; readonly foldsCase: boolean }
  /** Tries the next instruction and `target`: in that order, unless it `prefersTarget`. */
  | { readonly kind: "fork"; target: number; readonly prefersTarget: boolean }
  | { readonly kind: "jump"; target: number };

/** A choice at a position, with what back-references would recall there if there are any. */
type State = number | string;

interface Marks {
  readonly slot: number;
  readonly at: number;
  readonly earlier: Marks | undefined;
  /** The slots of the groups that a back-reference names. */
  readonly recalled: Match;
}

export class Program {
  private readonly code: Instruction[] = [];
  private readonly steps = new Map<string, RegExp>();
  private readonly recalledGroups = new Set<number>();
  private work = 0;

  constructor(private readonly limits: Limits) {}

  step(source: string): void {
    const regex = this.steps.get(source) ?? new RegExp(source, "uy");
    this.steps.set(source, regex);
    this.add({ kind: "step", regex });
  }

  capture(group: number, body: () => void): void {
    this.add({ kind: "mark", slot: 2 * group });
    body();
    this.add({ kind: "mark", slot: 2 * group + 1 });
  }

  backReference(group: number, foldsCase: boolean): void {
    this.recalledGroups.add(group);
    this.add({ kind: "recall", group, foldsCase });
  }

  choice(branches: readonly (() => void)[]): void {
    const exits = branches.slice(0, -1).map((branch) => {
      const fork = this.add({ kind: "fork", target: 0 as number, prefersTarget: false });
      branch();
      const exit = this.add({ kind: "jump", target: 0 as number });
      fork.target = this.code.length;
      return exit;
    });
    branches[branches.length - 1]();
    for (const exit of exits) exit.target = this.code.length;
  }

  repeat(min: number, max: number, isReluctant: boolean, body: () => void): void {
    for (let i = 0; i < min; i++) {
      this.spend();
      body();
    }
    const loop = this.code.length;
    const forks = [];
    for (let i = min; i < (max === Infinity ? min + 1 : max); i++) {
      forks.push(this.add({ kind: "fork", target: 0 as number, prefersTarget: isReluctant }));
      body();
    }
    if (max === Infinity) this.add({ kind: "jump", target: loop });
    for (const fork of forks) fork.target = this.code.length;
  }

  /** The first match that starts at or after `from`. */
  find(text: string, from: number): Match | undefined {
    const tried = new Set<State>();
    for (let start = from; start <= text.length; start += (text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1) {
      const match = this.matchAt(text, start, tried);
      if (match !== undefined) return match;
    }
    return undefined;
  }

  private matchAt(text: string, start: number, tried: Set<State>): Match | undefined {
    const { code } = this;
    const waiting: [next: number, at: number, marks: Marks | undefined][] = [[0, start, undefined]];
    for (let thread = waiting.pop(); thread !== undefined; thread = waiting.pop()) {
      let [next, at, marks] = thread;
      for (;;) {
        const instruction = code[next++];
        if (instruction === undefined) return slotsOf(marks);
        if (instruction.kind === "step") {
          instruction.regex.lastIndex = at;
          if (!instruction.regex.test(text)) break;
          at = instruction.regex.lastIndex;
        } else if (instruction.kind === "mark") {
          marks = this.marked(marks, instruction.slot, at);
        } else if (instruction.kind === "recall") {
          const { group, foldsCase } = instruction;
          const wanted = text.slice(marks?.recalled[2 * group] ?? 0, marks?.recalled[2 * group + 1] ?? 0);
          const found = text.slice(at, at + wanted.length);
          if (foldsCase ? found.toLowerCase() !== wanted.toLowerCase() : found !== wanted) break;
          at += wanted.length;
        } else if (instruction.kind === "jump") {
          next = instruction.target;
        } else {
          if (!this.isUntried(tried, at * code.length + next, marks)) break;
          waiting.push([instruction.prefersTarget ? next : instruction.target, at, marks]);
          if (instruction.prefersTarget) next = instruction.target;
        }
      }
    }
    return undefined;
  }

  private marked(earlier: Marks | undefined, slot: number, at: number): Marks {
    const known = earlier?.recalled ?? [];
    const recalled = this.recalledGroups.has(slot >> 1) ? Object.assign([...known], { [slot]: at }) : known;
    return { slot, at, earlier, recalled };
  }

  private isUntried(tried: Set<State>, place: number, marks: Marks | undefined): boolean {
    if (this.recalledGroups.size === 0) return addIfNew(tried, place);
    if (tried.size > this.limits["automaton-size"]) throw limitFault("automaton-size", this.limits);
    return addIfNew(tried, `${place} ${marks?.recalled}`);
  }

  private add<const T extends Instruction>(instruction: T): { -readonly [K in keyof T]: T[K] } {
    this.spend();
    this.code.push(instruction);
    return instruction;
  }

  private spend(): void {
    if (++this.work > this.limits["automaton-size"]) throw limitFault("automaton-size", this.limits);
  }
}

function slotsOf(last: Marks | undefined): Match {
  const slots: (number | undefined)[] = [];
  for (let marks = last; marks !== undefined; marks = marks.earlier) slots[marks.slot] ??= marks.at;
  return slots;
}
