import type { Span } from "../../diagnostics/finding.ts";
import { Buffer, isAscii } from "../../platform/node.ts";
import type { Limits } from "../../resources/limits.ts";
import { Automaton, type State } from "../automaton.ts";
import type { XsdVersion } from "../primitives.ts";
import { type CharacterClass, contains } from "./character-class.ts";
import { type RegexNode, RegexParser } from "./parser.ts";

const ASCII = 0x80;

/** The entries of the table of ASCII transitions. From `Start` on, they are the numbers of states. */
const enum Entry {
  Unknown,
  Rejected,
  /** The next state has no number, since all are taken. */
  Unnumbered,
  Start,
  Last = 255,
}

const NO_TABLE = new Uint8Array(0);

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
  /** The first states that ASCII input has led to, by their numbers. */
  private readonly states: State<CharacterClass, true>[] = [];
  /** For each of those, a row with an `Entry` for every ASCII character. */
  private table = NO_TABLE;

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
    if (this.states.length === 0) this.numberOf(this.start ?? this.build());
    let state: number = Entry.Start;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte >= ASCII) return false;
      state = this.table[state * ASCII + byte] || this.fillEntry(state, byte);
      if (state === Entry.Rejected) return false;
      if (state === Entry.Unnumbered) return this.matchesWithoutTable(bytes.subarray(start, end));
    }
    return this.states[state - Entry.Start].accepting;
  }

  /** For input that leads to more states than the table has numbers for. */
  private matchesWithoutTable(bytes: Uint8Array): boolean {
    return isAscii(bytes) && this.matches(Buffer.from(bytes).toString("latin1"));
  }

  private fillEntry(state: number, code: number): Entry {
    const from = this.states[state - Entry.Start];
    const transition = from.step(this.representatives[code] || this.findRepresentative(code));
    const entry = transition === undefined ? Entry.Rejected : this.numberOf(transition.state);
    this.table[state * ASCII + code] = entry;
    return entry;
  }

  private numberOf(state: State<CharacterClass, true>): Entry {
    const known = this.states.indexOf(state);
    if (known >= 0) return Entry.Start + known;
    const number = Entry.Start + this.states.length;
    if (number > Entry.Last) return Entry.Unnumbered;
    this.states.push(state);
    if (number * ASCII >= this.table.length) {
      const larger = new Uint8Array(2 * (number + 1) * ASCII);
      larger.set(this.table);
      this.table = larger;
    }
    return number;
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
