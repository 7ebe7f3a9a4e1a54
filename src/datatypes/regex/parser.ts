/** The syntax of regular expressions: XML Schema Part 2, appendix F. */

import type { Span } from "../../diagnostics/finding.ts";
import { type Limits, limitFault } from "../../resources/limits.ts";
import type { XsdVersion } from "../primitives.ts";
import {
  type CharacterClass,
  complement,
  escapeClass,
  NOT_LINE_END,
  propertyClass,
  single,
} from "./character-class.ts";

/** `Extra` is what a dialect adds: anchors, captures, back-references. Without any, it is an automaton's `Expression`. */
export type RegexNode<Extra = never> =
  | { readonly kind: "term"; readonly term: CharacterClass }
  | { readonly kind: "sequence" | "choice"; readonly items: readonly RegexNode<Extra>[] }
  | { readonly kind: "repeat"; readonly body: RegexNode<Extra>; readonly min: number; readonly max: number }
  | Extra;

export class RegexSyntaxError extends Error {
  /** `index` is where in the pattern the fault lies. */
  constructor(
    message: string,
    readonly index: number,
  ) {
    super(message);
  }
}

const CONTROL_ESCAPES: Readonly<Record<string, number>> = { n: 0xa, r: 0xd, t: 0x9 };
const ANY_CHARACTER: CharacterClass = { kind: "table", ranges: [[0, 0x10ffff]] };
const QUANTITY = /\{([0-9]+)(,([0-9]*))?\}/y;

/** A dialect extends it: `atom` and `group` for new constructs, `piece` for reluctance, `metacharacters` for escapes. */
export class RegexParser<Extra = never> {
  /** Whether punctuation that can only mean itself may have a backslash too many or too few. */
  forgivesEscapes = false;
  /** XSD 1.1 allows the names of blocks that it does not know. */
  version: XsdVersion = "1.0";
  protected at = 0;
  /** What a backslash makes literal. */
  protected readonly metacharacters: string = "\\|.?*+(){}-[]^";
  private depth = 0;

  /** `span` is where the pattern was written, for the refusal of one that is nested too deeply. */
  constructor(
    readonly pattern: string,
    private readonly limits: Limits,
    private readonly span?: Span,
  ) {}

  /** Throws a `RegexSyntaxError`. */
  parse(): RegexNode<Extra> {
    const node = this.choice();
    if (this.at < this.pattern.length) this.fail('this ")" closes no group');
    return node;
  }

  protected fail(message: string, index = this.at): never {
    throw new RegexSyntaxError(message, index);
  }

  protected skip(text: string): boolean {
    const isThere = this.pattern.startsWith(text, this.at);
    if (isThere) this.at += text.length;
    return isThere;
  }

  /** [1] regExp ::= branch ('|' branch)* */
  protected choice(): RegexNode<Extra> {
    const items = [this.branch()];
    while (this.skip("|")) items.push(this.branch());
    return items.length === 1 ? items[0] : { kind: "choice", items };
  }

  /** [2] branch ::= piece* */
  private branch(): RegexNode<Extra> {
    const items: RegexNode<Extra>[] = [];
    while (this.at < this.pattern.length && !"|)".includes(this.pattern[this.at])) items.push(this.piece());
    return items.length === 1 ? items[0] : { kind: "sequence", items };
  }

  /** [3] piece ::= atom quantifier? */
  protected piece(): RegexNode<Extra> {
    const body = this.atom();
    const bounds = this.quantifier();
    return bounds === undefined ? body : { kind: "repeat", body, ...bounds };
  }

  /** [4] quantifier ::= [?*+] | '{' quantity '}' */
  protected quantifier(): { min: number; max: number } | undefined {
    if (this.skip("?")) return { min: 0, max: 1 };
    if (this.skip("*")) return { min: 0, max: Infinity };
    if (this.skip("+")) return { min: 1, max: Infinity };
    if (this.pattern[this.at] !== "{") return undefined;
    QUANTITY.lastIndex = this.at;
    const [whole, least, comma, most] = QUANTITY.exec(this.pattern) ?? this.fail("a quantity is {n}, {n,} or {n,m}");
    const min = Number(least);
    let max = min;
    if (comma !== undefined) max = most === "" ? Infinity : Number(most);
    if (min > max) this.fail(`the quantity ${whole} ends below its start`);
    this.at += whole.length;
    return { min, max };
  }

  /** [9] atom ::= Char | charClass | '(' regExp ')' */
  protected atom(): RegexNode<Extra> {
    const start = this.at;
    const next = this.pattern[start];
    if (this.skip("(")) {
      const node = this.nested(() => this.group());
      return this.skip(")") ? node : this.fail('this "(" is never closed', start);
    }
    if ("?*+{".includes(next)) this.fail(`"${next}" has nothing to repeat`);
    if (!this.forgivesEscapes && (next === "]" || next === "}")) this.fail(`"${next}" must be written "\\${next}"`);
    if (next === "[") return { kind: "term", term: this.classExpression() };
    return { kind: "term", term: this.skip(".") ? NOT_LINE_END : this.character() };
  }

  /** Whether a "-" may stand wherever it cannot make a range, as in `[\w-.]`. */
  protected allowsInnerHyphen(): boolean {
    return this.version === "1.1";
  }

  /** What stands between parentheses. */
  protected group(): RegexNode<Extra> {
    return this.choice();
  }

  private nested<T>(parse: () => T): T {
    if (++this.depth > this.limits["syntax-depth"]) throw limitFault("syntax-depth", this.limits, this.span);
    const result = parse();
    this.depth--;
    return result;
  }

  /** [12] charClassExpr ::= '[' '^'? (charRange | charClassEsc)+ ('-' charClassExpr)? ']' */
  private classExpression(): CharacterClass {
    const start = this.at++;
    const isNegative = this.skip("^");
    const members: CharacterClass[] = [];
    let without: CharacterClass | undefined;
    while (without === undefined && this.pattern[this.at] !== "]") {
      if (this.at >= this.pattern.length) this.fail('this "[" is never closed', start);
      if (members.length > 0 && this.pattern.startsWith("-[", this.at)) {
        this.at++;
        without = this.nested(() => this.classExpression());
      } else {
        members.push(this.classMember(members.length === 0));
      }
    }
    if (members.length === 0) this.fail("a character class cannot be empty", start);
    if (!this.skip("]")) this.fail("a subtraction must come last in its class");
    const union: CharacterClass = members.length === 1 ? members[0] : { kind: "union", members };
    const of = isNegative ? complement(union) : union;
    return without === undefined ? of : { kind: "difference", of, without };
  }

  /** [17] charRange, or [23] charClassEsc */
  private classMember(isFirst: boolean): CharacterClass {
    const { pattern, at: start } = this;
    const endsGroup = (at: number): boolean =>
      at >= pattern.length || pattern[at] === "]" || pattern.startsWith("-[", at);
    if (pattern[start] === "[") this.fail('inside a class, "[" must be written "\\["');
    if (this.skip("-")) {
      const startsRange = pattern[this.at] === "-" && !endsGroup(this.at) && !endsGroup(this.at + 1);
      const isAllowed = this.allowsInnerHyphen() ? !startsRange : isFirst || endsGroup(this.at);
      if (!isAllowed && !this.forgivesEscapes) this.fail('in the middle of a class, "-" must be written "\\-"', start);
      return single(0x2d);
    }
    const from = this.character();
    if (from.kind !== "range" || pattern[this.at] !== "-" || endsGroup(this.at) || endsGroup(this.at + 1)) return from;
    this.at++;
    const to = pattern[this.at] === "-" ? undefined : this.character();
    if (to?.kind !== "range") this.fail("a range must end in a single character", start);
    if (to.first < from.first) this.fail(`the range ${pattern.slice(start, this.at)} runs backwards`, start);
    return { kind: "range", first: from.first, last: to.first };
  }

  /** A character or an escape. */
  private character(): CharacterClass {
    const start = this.at;
    const isEscape = this.skip("\\");
    const code = this.pattern.codePointAt(this.at) ?? this.fail("the pattern ends in a backslash", start);
    const letter = String.fromCodePoint(code);
    this.at += letter.length;
    if (!isEscape || this.metacharacters.includes(letter)) return single(code);
    if (this.forgivesEscapes && !/[\p{L}\p{N}]/u.test(letter)) return single(code);
    if (letter in CONTROL_ESCAPES) return single(CONTROL_ESCAPES[letter]);
    if (letter !== "p" && letter !== "P")
      return escapeClass(letter) ?? this.fail(`\\${letter} is not an escape`, start);
    const end = this.pattern.indexOf("}", this.at);
    if (!this.skip("{") || end < 0) this.fail(`\\${letter} needs a name in braces`, start);
    const name = this.pattern.slice(this.at, end);
    const set = propertyClass(name);
    this.at = end + 1;
    if (set === undefined && this.version === "1.1" && /^Is[a-zA-Z0-9-]+$/.test(name)) return ANY_CHARACTER;
    if (set === undefined) this.fail(`${name} is not a Unicode category or block`, start);
    return letter === "p" ? set : complement(set);
  }
}
