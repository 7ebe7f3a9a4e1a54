/** The tokens of the compact syntax (its appendix A.2). */
import { Fault, type Span } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import { flawFinding } from "../../../parser/syntax-faults.ts";
import type { Source } from "../../../resources/source.ts";
import { readAll } from "../../../text/byte-reader.ts";
import { formatCodePoint, isChar, isNameChar, isNameStartChar, isSpace } from "../../../text/characters.ts";
import type { TextFormat } from "../../../text/detect-encoding.ts";
import { codePointAt, decodeUtf8, sequenceLength } from "../../../text/utf8.ts";

export interface Token extends Span {
  /** An `identifier` is no keyword, or is quoted with a backslash. `prefixed` is `p:name` and `wildcard` is `p:*`. */
  readonly kind: "keyword" | "identifier" | "prefixed" | "wildcard" | "literal" | "documentation" | "symbol" | "end";
  /** Without quotes or escapes. For a wildcard, its prefix. */
  readonly text: string;
}

const KEYWORDS = new Set(
  `attribute default datatypes div element empty external grammar include inherit list mixed namespace notAllowed
  parent start string text token`.split(/\s+/),
);

const END = -1;
/** A line end as written. One written as an escape ends neither a literal nor a comment. */
const NEWLINE = -2;

const enum Char {
  LineFeed = 0x0a,
  CarriageReturn = 0x0d,
  Quote = 0x22,
  Hash = 0x23,
  Apostrophe = 0x27,
  Star = 0x2a,
  Colon = 0x3a,
  Equals = 0x3d,
  GreaterThan = 0x3e,
  Backslash = 0x5c,
  X = 0x78,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
}

/** ASCII that stands for itself, so that a run of it can be passed over at once. */
const enum Run {
  Name = 1,
  Space = 2,
  Comment = 4,
}

const RUNS = new Uint8Array(256);
for (let byte = 0x20; byte < 0x7f; byte++) {
  if (byte !== Char.Backslash) RUNS[byte] = Run.Comment | (byte !== Char.Colon && isNameChar(byte) ? Run.Name : 0);
}
RUNS[0x20] |= Run.Space;

export function syntaxFault(message: string, span: Span, help?: string): Fault {
  return new Fault({ code: "relaxng/syntax", message, span, help });
}

export class Lexer {
  private readonly bytes: Buffer;
  /** The current character, with escapes replaced, which is written at `[at..after)`. */
  private code = END;
  private at = 0;
  private after = 0;
  private hasEscape = false;

  constructor(private readonly source: Source) {
    if (source.decoding !== "binary") source.decoding = { ...source.decoding, plainText: true };
    const reader = source.openText();
    this.bytes = readAll(reader);
    const { flaw, format } = reader;
    if (flaw !== undefined) {
      const finding = flawFinding(flaw, format as TextFormat, this.span(flaw.offset, flaw.offset + 1));
      throw new Fault({ ...finding, help: "save the schema as UTF-8, or as UTF-16 with a byte order mark" });
    }
    this.advance();
  }

  next(): Token {
    for (;;) {
      while (this.code === NEWLINE || (isSpace(this.code) && this.code !== Char.CarriageReturn))
        this.advanceOver(Run.Space);
      if (this.code !== Char.Hash) break;
      const start = this.at;
      this.advance();
      const isDocumentation = this.code === Char.Hash;
      while (this.code >= 0) this.advanceOver(Run.Comment);
      if (isDocumentation) return this.token("documentation", "", start);
    }
    const { code, at: start } = this;
    if (code === END) return this.token("end", "", start);
    if (code === Char.Quote || code === Char.Apostrophe) return this.literal();
    if (this.skip(Char.Backslash)) {
      if (!this.isAtName()) throw syntaxFault("a name must follow the backslash", this.span(start, this.at));
      return this.token("identifier", this.ncName(), start);
    }
    return this.isAtName() ? this.name() : this.symbol();
  }

  private symbol(): Token {
    const start = this.at;
    let text = String.fromCodePoint(this.code);
    this.advance();
    if ((text === "|" || text === "&") && this.skip(Char.Equals)) text += "=";
    else if (text === ">" && this.skip(Char.GreaterThan)) text += ">";
    else if (!"={}()[],|&?*+-~".includes(text)) {
      const help = text === "<" ? "this file is read as the compact syntax; name a schema in XML *.rng" : undefined;
      throw syntaxFault(`${quote(text)} is not allowed here`, this.span(start, this.at), help);
    }
    return this.token("symbol", text, start);
  }

  private name(): Token {
    const start = this.at;
    const first = this.ncName();
    if (!this.skip(Char.Colon)) return this.token(KEYWORDS.has(first) ? "keyword" : "identifier", first, start);
    if (this.skip(Char.Star)) return this.token("wildcard", first, start);
    if (!this.isAtName()) throw syntaxFault(`a name or * must follow ${first}:`, this.span(start, this.at));
    return this.token("prefixed", `${first}:${this.ncName()}`, start);
  }

  private isAtName(): boolean {
    return this.code > 0 && this.code !== Char.Colon && isNameStartChar(this.code);
  }

  private ncName(): string {
    const from = this.mark();
    while (this.code > 0 && this.code !== Char.Colon && isNameChar(this.code)) this.advanceOver(Run.Name);
    return this.textFrom(from);
  }

  /** Its span lies between the quotes, like that of an attribute's value. */
  private literal(): Token {
    const { code: delimiter, at: opening } = this;
    this.advance();
    let start = this.mark();
    let quotes = 1;
    if (this.skip(delimiter)) {
      if (!this.skip(delimiter)) return { kind: "literal", text: "", ...this.span(opening, this.at) };
      quotes = 3;
      start = this.mark();
    }
    for (;;) {
      const end = this.at;
      let closing = 0;
      while (closing < quotes && this.skip(delimiter)) closing++;
      if (closing === quotes) return { kind: "literal", text: this.textFrom(start, end), ...this.span(start, end) };
      if (this.code === END || (this.code === NEWLINE && quotes === 1)) {
        const help = quotes === 1 ? "a literal of several lines needs three quotes at each end" : undefined;
        throw syntaxFault("this literal is not closed", this.span(opening, start), help);
      }
      this.advance();
    }
  }

  /** Starts a run of text. */
  private mark(): number {
    this.hasEscape = this.bytes[this.at] === Char.Backslash;
    return this.at;
  }

  private textFrom(start: number, end = this.at): string {
    const text = decodeUtf8(this.bytes, start, end);
    if (!this.hasEscape) return text;
    return text.replace(/\\x+\{(\w+)\}/g, (_, digits) => String.fromCodePoint(Number.parseInt(digits, 16)));
  }

  private skip(code: number): boolean {
    if (this.code !== code) return false;
    this.advance();
    return true;
  }

  /** Moves past the current character and the run that follows it. */
  private advanceOver(run: Run): void {
    const { bytes } = this;
    let after = this.after;
    while (after < bytes.length && RUNS[bytes[after]] & run) after++;
    this.after = after;
    this.advance();
  }

  private advance(): void {
    const { bytes, after: at } = this;
    this.at = at;
    if (at >= bytes.length) {
      this.code = END;
      return;
    }
    const byte = bytes[at];
    this.after = at + (byte < 0x80 ? 1 : sequenceLength(byte));
    if (byte === Char.LineFeed) this.code = NEWLINE;
    else this.code = byte < 0x80 ? byte : codePointAt(bytes, at);
    if (byte === Char.Backslash) this.readEscape();
    else if (byte < 0x20 && !isSpace(byte))
      throw syntaxFault(`the character ${formatCodePoint(byte)} is not allowed`, this.span(at, this.after));
  }

  /** `\x{41}`, with any number of x's. Any other backslash stands for itself. */
  private readEscape(): void {
    const { bytes, at } = this;
    let open = at + 1;
    while (bytes[open] === Char.X) open++;
    if (open === at + 1 || bytes[open] !== Char.OpenBrace) return;
    let close = open + 1;
    while (close < bytes.length && /[0-9a-f]/i.test(String.fromCharCode(bytes[close]))) close++;
    if (close === open + 1 || bytes[close] !== Char.CloseBrace)
      throw syntaxFault("this escape is not complete", this.span(at, close), "write it as in \\x{E9}");
    this.code = Number.parseInt(bytes.toString("latin1", open + 1, close), 16);
    this.after = close + 1;
    this.hasEscape = true;
    if (!isChar(this.code, "1.0")) throw syntaxFault("this escape is no XML character", this.span(at, this.after));
  }

  private token(kind: Token["kind"], text: string, start: number): Token {
    return { kind, text, source: this.source, start, end: this.at };
  }

  private span(start: number, end: number): Span {
    return { source: this.source, start, end };
  }
}
