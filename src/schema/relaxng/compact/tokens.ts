import { Fault } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import { type Limits, limitFault } from "../../../resources/limits.ts";
import type { Source } from "../../../resources/source.ts";
import { Lexer, type Token } from "./lexer.ts";
import { type Literal, literal } from "./nodes.ts";

function describe({ kind, text }: Token): string {
  if (kind === "end") return "the end of the file";
  if (kind === "documentation") return "a ## comment";
  if (kind === "literal") return `the literal ${quote(text)}`;
  return kind === "keyword" ? `the keyword ${text}` : quote(kind === "wildcard" ? `${text}:*` : text);
}

/** The parser's cursor, with one token of lookahead. */
export class Tokens {
  current: Token;
  private ahead: Token | undefined = undefined;
  private depth = 0;
  private readonly lexer: Lexer;

  constructor(
    source: Source,
    private readonly limits: Limits,
  ) {
    this.lexer = new Lexer(source);
    this.current = this.lexer.next();
  }

  peek(): Token {
    this.ahead ??= this.lexer.next();
    return this.ahead;
  }

  take(): Token {
    const token = this.current;
    this.current = this.ahead ?? this.lexer.next();
    this.ahead = undefined;
    return token;
  }

  /** Whether a token is this symbol or keyword. */
  is(text: string, token = this.current): boolean {
    return token.text === text && (token.kind === "symbol" || token.kind === "keyword");
  }

  /** Whether the current token is a name, which may be a keyword or have a prefix. */
  get isName(): boolean {
    const { kind } = this.current;
    return kind === "identifier" || kind === "keyword" || kind === "prefixed";
  }

  skip(text: string): Token | undefined {
    return this.is(text) ? this.take() : undefined;
  }

  expect(text: string): Token {
    if (!this.is(text)) throw this.unexpected(quote(text));
    return this.take();
  }

  /** Reads a name without a prefix, which may be a keyword: the production identifierOrKeyword. */
  expectWord(what: string): Token {
    if (!this.isName || this.current.kind === "prefixed") throw this.unexpected(what);
    return this.take();
  }

  /** literal ::= literalSegment ("~" literalSegment)* */
  expectLiteral(): Literal {
    const { source, start } = this.current;
    let text = "";
    let end: number;
    do {
      if (this.current.kind !== "literal") throw this.unexpected("a literal in quotes");
      end = this.current.end;
      text += this.take().text;
    } while (this.skip("~"));
    return literal(text, { source, start, end });
  }

  /** Reads what stands between a pair of brackets. */
  within<T>(open: string, close: string, read: () => T): T {
    const opening = this.expect(open);
    if (++this.depth > this.limits["syntax-depth"]) throw limitFault("syntax-depth", this.limits, opening);
    const result = read();
    this.depth--;
    if (this.skip(close)) return result;
    const mayJoin = close !== "]" && (this.isName || this.current.kind === "literal");
    const [finding] = this.unexpected(quote(close), mayJoin ? 'is a ",", "|" or "&" missing?' : undefined).findings;
    throw new Fault({ ...finding, notes: [{ message: `${quote(open)} is opened`, span: opening }] });
  }

  unexpected(expected: string, help?: string): Fault {
    const span = this.current;
    const message = `${describe(span)} is not allowed here`;
    return new Fault({ code: "relaxng/syntax", message, label: `expected ${expected}`, help, span });
  }
}
