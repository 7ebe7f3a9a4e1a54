import type { Span } from "../../diagnostics/finding.ts";
import type { Limits } from "../../resources/limits.ts";
import { Automaton, type State } from "../automaton.ts";
import type { XsdVersion } from "../primitives.ts";
import { type CharacterClass, contains } from "./character-class.ts";
import { type RegexNode, RegexParser } from "./parser.ts";

const ASCII = 0x80;

function termsOf(node: RegexNode): CharacterClass[] {
  if (node.kind === "term") return [node.term];
  return node.kind === "repeat" ? termsOf(node.body) : node.items.flatMap(termsOf);
}

/** A pattern facet's expression. It matches whole values, in time linear in their length. */
export class Regex {
  private readonly root: RegexNode;
  private start: State<CharacterClass, true> | undefined = undefined;
  /**
   * ASCII characters that no term tells apart are all read as the first of them that was met, which leaves few
   * transitions to work out. A character that has not been met has 0 here, since XML cannot hold NUL.
   */
  private readonly representatives = new Uint8Array(ASCII);
  private readonly representativesBySignature = new Map<string, number>();
  private terms: readonly CharacterClass[] = [];

  /** Throws a `RegexSyntaxError`. */
  constructor(
    readonly pattern: string,
    private readonly limits: Limits,
    private readonly span?: Span,
    dialect: { readonly isLenient?: boolean | undefined; readonly version?: XsdVersion } = {},
  ) {
    const parser = new RegexParser(pattern, limits, span);
    parser.forgivesEscapes = dialect.isLenient ?? false;
    parser.version = dialect.version ?? "1.0";
    this.root = parser.parse();
  }

  matches(text: string): boolean {
    let state = this.start ?? this.build();
    for (let i = 0; i < text.length; i++) {
      const code = text.codePointAt(i) as number;
      if (code > 0xffff) i++;
      const transition = state.step(code < ASCII ? this.representatives[code] || this.findRepresentative(code) : code);
      if (transition === undefined) return false;
      state = transition.state;
    }
    return state.accepting;
  }

  /** False also if a byte is not ASCII. */
  matchesAscii(bytes: Uint8Array, start: number, end: number): boolean {
    const { representatives } = this;
    let state = this.start ?? this.build();
    let previous = -1;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte >= ASCII) return false;
      const representative = representatives[byte] || this.findRepresentative(byte);
      if (representative === previous) continue;
      const transition = state.step(representative);
      if (transition === undefined) return false;
      // Most of a value is runs of one class that leave the state as it is.
      previous = transition.state === state ? representative : -1;
      state = transition.state;
    }
    return state.accepting;
  }

  private findRepresentative(code: number): number {
    let signature = "";
    for (let i = 0; i < this.terms.length; i++) if (contains(this.terms[i], code)) signature += `${i} `;
    const representative = this.representativesBySignature.get(signature) ?? code;
    this.representativesBySignature.set(signature, representative);
    this.representatives[code] = representative;
    return representative;
  }

  private build(): State<CharacterClass, true> {
    const { limits, span } = this;
    const match = (set: CharacterClass, code: number): true | undefined => contains(set, code) || undefined;
    this.terms = termsOf(this.root);
    this.start = new Automaton(this.root, { match }, { limits, span }).start;
    return this.start;
  }
}
