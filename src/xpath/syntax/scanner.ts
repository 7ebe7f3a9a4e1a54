import type { CompileFault } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { isNameChar, isNameStartChar, isSpace } from "../../text/characters.ts";
import type { QName } from "./ast.ts";
import { type ExpressionText, Site } from "./expression-text.ts";

const COLON = 0x3a;
const NUMBER = /\d+(?:\.\d*)?|\.\d+/y;
const ASCII_NAME = /[A-Za-z_][\w.-]*/y;

export const XPATH_31_KEYWORD = /^(eq|ne|lt|le|gt|ge|then|to|idiv|return|instance|cast|castable|except|intersect)\b/;

/** Advice for what people bring from other languages, by the text at the fault. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^==?/, 'equality is written with one "="'],
  [/^&&/, 'write "and"'],
  [/^\|/, 'a boolean alternative is written "or"'],
  [/^!(?!=)/, "negation is written not(…)"],
  [/^[\u2018\u2019\u201c\u201d]/, "use straight quotes"],
  [/^\{/, "braces belong only in attribute value templates"],
];

/** Reads tokens as the grammar asks for them, since what a word means depends on where it stands (XPath 3.7). */
export class Scanner {
  /** The start of the next token. */
  protected at: number;
  /** The end of the last token. */
  protected after: number;
  protected readonly text: string;
  private peeked: QName | undefined = undefined;

  constructor(
    protected readonly expressionText: ExpressionText,
    start: number,
    protected readonly end: number,
  ) {
    this.text = end === expressionText.text.length ? expressionText.text : expressionText.text.slice(0, end);
    this.after = start;
    this.at = this.skipSpace(start);
  }

  protected skipSpace(from: number): number {
    let at = from;
    while (at < this.end && isSpace(this.text.charCodeAt(at))) at++;
    return at;
  }

  protected advanceTo(end: number): void {
    this.after = end;
    this.at = this.skipSpace(end);
  }

  protected sees(symbol: string): boolean {
    return this.text.startsWith(symbol, this.at);
  }

  protected accept(symbol: string): boolean {
    if (!this.text.startsWith(symbol, this.at)) return false;
    this.advanceTo(this.at + symbol.length);
    return true;
  }

  protected expect(symbol: string, expected?: string): void {
    if (!this.accept(symbol)) throw this.unexpected(expected ?? quote(symbol));
  }

  /** The end of the NCName at `start`, or `start` if there is none. */
  protected endOfName(start: number): number {
    ASCII_NAME.lastIndex = start;
    let at = ASCII_NAME.test(this.text) ? ASCII_NAME.lastIndex : start;
    if (at === this.end || this.text.charCodeAt(at) < 0x80) return at;
    while (at < this.end) {
      const code = this.text.codePointAt(at) as number;
      if (code === COLON || !(at === start ? isNameStartChar(code) : isNameChar(code))) break;
      at += code > 0xffff ? 2 : 1;
    }
    return at;
  }

  /** The QName or `prefix:*` that comes next, without passing it. Several productions look at it in turn. */
  protected peekName(): QName | undefined {
    if (this.peeked?.start !== this.at) this.peeked = this.nameAtNextToken();
    return this.peeked;
  }

  private nameAtNextToken(): QName | undefined {
    const { text, at: start } = this;
    const first = this.endOfName(start);
    if (first === start) return undefined;
    const word = text.slice(start, first);
    if (text.charCodeAt(first) === COLON) {
      const end = text[first + 1] === "*" ? first + 2 : this.endOfName(first + 1);
      if (end > first + 1)
        return { prefix: word, local: text.slice(first + 1, end), text: text.slice(start, end), start, end };
    }
    return { prefix: "", local: word, text: word, start, end: first };
  }

  /** Reads a string in quotes, if one is next (XPath 1.0 production 29). */
  protected readString(): string | undefined {
    const { text, at } = this;
    if (text[at] !== '"' && text[at] !== "'") return undefined;
    const close = text.indexOf(text[at], at + 1);
    if (close < 0) throw this.fault("this string has no closing quote", at, this.end);
    this.advanceTo(close + 1);
    return text.slice(at + 1, close);
  }

  /** Reads a number, if one is next (XPath 1.0 production 30). */
  protected readNumber(): number | undefined {
    const { at } = this;
    NUMBER.lastIndex = at;
    if (!NUMBER.test(this.text)) return undefined;
    this.advanceTo(NUMBER.lastIndex);
    return Number(this.text.slice(at, this.after));
  }

  protected adviceFor(rest: string): string | undefined {
    return XPATH_31_KEYWORD.test(rest) ? "this is not XPath 1.0" : ADVICE.find(([pattern]) => pattern.test(rest))?.[1];
  }

  protected unexpected(expected: string): CompileFault {
    const { text, at } = this;
    const label = `expected ${expected}`;
    if (at >= this.end) return this.fault("the expression ends too soon", at, at, label);
    const end = Math.max(this.endOfName(at), at + String.fromCodePoint(text.codePointAt(at) as number).length);
    const help = this.adviceFor(text.slice(at));
    return this.fault(`${quote(text.slice(at, end))} is not allowed here in an expression`, at, end, label, help);
  }

  protected fault(message: string, start: number, end: number, label?: string, help?: string): CompileFault {
    const finding = { code: "xpath/syntax", message, label, help, rule: "XPST0003" };
    return new Site(this.expressionText, { start, end }).staticFault(finding);
  }
}
