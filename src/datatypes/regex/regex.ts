import type { Span } from "../../diagnostics/finding.ts";
import type { Limits } from "../../resources/limits.ts";
import { Automaton, type State } from "../automaton.ts";
import { type CharacterClass, contains } from "./character-class.ts";
import { type RegexNode, RegexParser } from "./parser.ts";

/** A pattern facet's expression. It matches whole values, in time linear in their length. */
export class Regex {
  private readonly root: RegexNode;
  private start: State<CharacterClass, true> | undefined = undefined;

  /** Throws a `RegexSyntaxError`. */
  constructor(
    readonly pattern: string,
    private readonly limits: Limits,
    private readonly span?: Span,
  ) {
    this.root = new RegexParser(pattern, limits, span).parse();
  }

  matches(text: string): boolean {
    let state = this.start ?? this.build();
    for (let i = 0; i < text.length; i++) {
      const code = text.codePointAt(i) as number;
      if (code > 0xffff) i++;
      const transition = state.step(code);
      if (transition === undefined) return false;
      state = transition.state;
    }
    return state.accepting;
  }

  /** False also if a byte is not ASCII. */
  matchesAscii(bytes: Uint8Array, start: number, end: number): boolean {
    let state = this.start ?? this.build();
    for (let at = start; at < end; at++) {
      const transition = bytes[at] < 0x80 ? state.step(bytes[at]) : undefined;
      if (transition === undefined) return false;
      state = transition.state;
    }
    return state.accepting;
  }

  private build(): State<CharacterClass, true> {
    const { limits, span } = this;
    const match = (set: CharacterClass, code: number): true | undefined => contains(set, code) || undefined;
    this.start = new Automaton(this.root, match, { limits, span }).start;
    return this.start;
  }
}
