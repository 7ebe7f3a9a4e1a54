import { Fault, type Finding, type Span } from "../diagnostics/finding.ts";
import { quote } from "../diagnostics/wording.ts";
import { type LimitName, type Limits, limitFault } from "../resources/limits.ts";
import { isChar, isNameChar, isNameStartChar, type XmlVersion } from "../text/characters.ts";
import { codePointAt, decodeUtf8, sequenceLength } from "../text/utf8.ts";
import { BYTE_CLASS, Byte, Plain, skipPlain } from "./bytes.ts";
import { type Input, referenceNote } from "./input.ts";
import {
  findName,
  followNameTable,
  guesses,
  guessSlot,
  nameSlot,
  rememberName,
  startsWithSymbol,
} from "./name-cache.ts";
import { type NameSymbol, symbolFor } from "./names.ts";
import type { ProcessingInstruction } from "./processing-instruction.ts";
import type { RecoverableErrors } from "./recoverable-errors.ts";
import { endOf, evidentCause, illegalCharacter, unexpectedFinding } from "./syntax-faults.ts";

/**
 * The productions that content and the DTD share. Methods take a position in the current input's window and move
 * nothing: `scan` and `skip` return the position after the construct, `read` returns its value, `expect` may fail.
 */
export class Scanner {
  input: Input;
  /** The inputs that `input` was included from, the document first. */
  readonly outer: Input[] = [];
  version: XmlVersion = "1.0";
  /** The position after what the last `read` of a value with no evident length took. */
  after = 0;
  /** Undefined where every error ends the parse. */
  recoverable: RecoverableErrors | undefined = undefined;
  private previousNameId = 0;
  private readonly longestName: number;
  private readonly longestMarkup: number;

  constructor(
    input: Input,
    readonly limits: Limits,
    readonly namespaces: boolean,
  ) {
    followNameTable();
    this.input = input;
    this.longestName = limits["name-length"];
    this.longestMarkup = limits["markup-length"];
  }

  /** Holds the limit on one tag, comment or instruction, and returns `end`. */
  checkMarkupLength(start: number, end: number): number {
    if (end - start > this.longestMarkup) throw this.tooLong("markup-length", start, start + 1);
    return end;
  }

  private tooLong(limit: LimitName, start: number, end: number): Fault {
    return limitFault(limit, this.limits, this.input.span(start, end));
  }

  /** A fatal error, with the reference that led into the current entity. */
  fault(finding: Finding): Fault {
    const inclusion = this.input.inclusion;
    if (inclusion === undefined) return new Fault(finding);
    const outermost = this.outer[1]?.inclusion;
    const references = outermost === undefined ? [inclusion] : [inclusion, outermost];
    return new Fault({ ...finding, notes: [...(finding.notes ?? []), ...references.map(referenceNote)] });
  }

  /** Notes `error` and returns if it is a fault with one of `codes`, and parsing may go on. Otherwise throws it. */
  passOver(error: unknown, codes: readonly string[], key?: string): void {
    if (this.recoverable === undefined || !(error instanceof Fault) || !codes.includes(error.findings[0].code))
      throw error;
    this.recoverable.add(error.findings[0], key);
  }

  /** Notes an error after which the structure is clear, or throws it where every error is fatal. */
  recoverFrom(fault: Fault): void {
    this.passOver(fault, [fault.findings[0].code]);
  }

  /** For what reading the reference at `start` threw. Returns the position after its "&", which is taken as text. */
  passOverReference(error: unknown, start: number): number {
    this.passOver(error, ["xml/bare-ampersand", "xml/illegal-character", "xml/syntax"]);
    return start + 1;
  }

  /** The fault for the byte at `at`: `finding`, unless the window ran out or the byte has an evident cause. */
  faultAt(at: number, finding: Finding): Fault {
    this.input.require(at);
    return this.fault(evidentCause(this.input, at) ?? finding);
  }

  unexpected(at: number, expected: string, help?: string): Fault {
    this.input.require(at);
    return this.faultAt(at, unexpectedFinding(this.input, at, expected, help));
  }

  expect(at: number, byte: Byte, expected: string): number {
    if (this.input.bytes[at] !== byte) throw this.unexpected(at, expected);
    return at + 1;
  }

  skipSpace(at: number): number {
    return skipPlain(this.input.bytes, at, Plain.Space);
  }

  expectSpace(at: number, expected: string): number {
    const end = this.skipSpace(at);
    if (end === at) throw this.unexpected(at, expected);
    return end;
  }

  string(start: number, end: number): string {
    return decodeUtf8(this.input.bytes, start, end);
  }

  startsName(at: number): boolean {
    this.input.require(at);
    return isNameStartChar(codePointAt(this.input.bytes, at));
  }

  /** [5] Name. It ends at `start + symbol.length`. */
  readName(start: number, expected: string, help?: string): NameSymbol {
    const { bytes, view } = this.input;
    const slot = guessSlot(this.previousNameId, view, start);
    let symbol = guesses[slot];
    if (!startsWithSymbol(view, start, symbol) || (BYTE_CLASS[bytes[start + symbol.length]] & Plain.AfterName) === 0) {
      symbol = this.lookUpName(start, expected, help);
      guesses[slot] = symbol;
    }
    if (symbol.length > this.longestName) throw this.tooLong("name-length", start, start + symbol.length);
    this.previousNameId = symbol.id;
    return symbol;
  }

  private lookUpName(start: number, expected: string, help: string | undefined): NameSymbol {
    const { bytes, view } = this.input;
    const end = skipPlain(bytes, start, Plain.InName);
    const slot = nameSlot(view, start, end - start);
    const known = end === start || bytes[end] === Byte.Nul ? undefined : findName(view, start, end - start, slot);
    if (known !== undefined) return known;
    if (!this.startsName(start)) throw this.unexpected(start, expected, help);
    const nameEnd = this.scanNmtoken(start, expected);
    const symbol = symbolFor(this.string(start, nameEnd));
    if (nameEnd === end) rememberName(symbol, slot);
    return symbol;
  }

  /** Gives the end of the run of name characters at `start` (XML production 7). */
  scanNmtoken(start: number, expected: string): number {
    const { input } = this;
    const longest = start + this.longestName;
    let end = start;
    for (let byte = input.bytes[end]; end <= longest; byte = input.bytes[end]) {
      if (byte < 0x80 ? (BYTE_CLASS[byte] & Plain.InName) === 0 : !isNameChar(codePointAt(input.bytes, end))) break;
      end += byte < 0x80 ? 1 : sequenceLength(byte);
    }
    if (end > longest) throw this.tooLong("name-length", start, end);
    if (end === start) throw this.unexpected(start, expected);
    input.require(end);
    // A bad byte is the fault, rather than the half of a name before it.
    if (input.bytes[end] === Byte.Nul && end < input.end) throw this.unexpected(end, expected);
    return end;
  }

  /** Namespaces 7: entity names, notation names and instruction targets hold no colon. */
  readColonlessName(start: number, expected: string): NameSymbol {
    const symbol = this.readName(start, expected);
    if (!this.namespaces || !symbol.text.includes(":")) return symbol;
    throw this.fault({
      code: "namespace/malformed-name",
      message: `${quote(symbol.text)} cannot be ${expected}, because it has a colon`,
      help: "rename it, or pass --no-namespaces",
      span: this.input.span(start, start + symbol.length),
    });
  }

  /** [68] EntityRef ::= '&' Name ';' and [69] PEReference ::= '%' Name ';'. It ends at `start + length + 2`. */
  readReferenceName(start: number): NameSymbol {
    const { input } = this;
    const name = this.startsName(start + 1) ? this.readName(start + 1, "an entity name") : undefined;
    const end = start + 1 + (name?.length ?? 0);
    if (name !== undefined && input.bytes[end] === Byte.Semicolon) return name;
    const [sign, escaped] = input.bytes[start] === Byte.Ampersand ? ["&", "&amp;"] : ["%", "&#37;"];
    throw this.faultAt(end, {
      code: "xml/bare-ampersand",
      message: `this "${sign}" starts no complete reference`,
      label: name === undefined ? undefined : 'no ";" follows',
      help: `write a literal "${sign}" as ${escaped}`,
      span: input.span(start, end),
    });
  }

  /** [66] CharRef ::= '&#' [0-9]+ ';' | '&#x' [0-9a-fA-F]+ ';'. Sets `after`. */
  readCharacterReference(start: number): number {
    const { bytes } = this.input;
    const radix = bytes[start + 2] === Byte.LowerX ? 16 : 10;
    const first = start + (radix === 16 ? 3 : 2);
    let code = 0;
    let at = first;
    for (let digit = digitValue(bytes[at]); digit < radix; digit = digitValue(bytes[++at])) {
      code = Math.min(code * radix + digit, 0x110000);
    }
    if (at === first) throw this.unexpected(at, radix === 16 ? "a hexadecimal digit" : 'a digit or "x"');
    this.after = this.expect(at, Byte.Semicolon, '";" to end the character reference');
    if (isChar(code, this.version)) return code;
    const span = this.input.span(start, this.after);
    if (code > 0x10ffff)
      throw this.fault({ ...illegalCharacter(0, span), message: "there is no character with this number" });
    const isSurrogate = code >= 0xd800 && code <= 0xdfff;
    const finding = illegalCharacter(code, span);
    throw this.fault(
      isSurrogate
        ? { ...finding, help: "write one reference to the whole character, not to its UTF-16 halves" }
        : finding,
    );
  }

  /**
   * Checks a control byte or the sentinel at which a loop stopped, inside the construct that opens with `opening`.
   * It passes only in a replacement text, where a character reference of XML 1.1 put it.
   */
  checkControl(at: number, opening: number, construct: string): void {
    const { input } = this;
    if (at < input.end && input.reader === undefined) return;
    const isNul = input.bytes[at] === Byte.Nul;
    const character = isNul && at < input.end ? input.reader?.illegalCharacterAt(input.base + at) : undefined;
    if (character !== undefined && character.offset < input.base + at) return;
    const fault = this.faultAt(at, {
      code: "xml/unexpected-end",
      message: `this ${construct} is still open at ${endOf(input)}`,
      span: input.span(opening, opening + 1),
    });
    // A real NUL or an undecodable byte is a sign of a wrong encoding, whose other signs would be noise.
    if (isNul && character === undefined) throw fault;
    this.recoverFrom(fault);
  }

  /** [15] Comment ::= '<!--' ((Char - '-') | ('-' (Char - '-')))* '-->' */
  scanComment(start: number): number {
    const { input } = this;
    const { bytes } = input;
    for (let at = start + 4; ; at++) {
      at = skipPlain(bytes, at, Plain.InComment);
      if (bytes[at] !== Byte.Hyphen) this.checkControl(at, start, "comment");
      else if (bytes[at + 1] === Byte.Hyphen) {
        if (bytes[at + 2] === Byte.GreaterThan) return this.checkMarkupLength(start, at + 3);
        const fault = this.faultAt(at + 2, {
          code: "xml/hyphens-in-comment",
          message: '"--" is not allowed inside a comment',
          help: 'write "- -"; comments cannot be nested',
          span: input.span(at, at + 2),
        });
        // A row of hyphens, or several in one comment, is one error. Where comments are nested, the end is not clear.
        if (input.bytes[at - 1] === Byte.Bang) throw fault;
        this.passOver(fault, ["xml/hyphens-in-comment"], `comment ${input.source.uri} ${input.base + start}`);
      }
    }
  }

  /** [16] PI ::= '<?' PITarget (S (Char* - (Char* '?>' Char*)))? '?>'. Sets `after`. */
  readProcessingInstruction(start: number): ProcessingInstruction {
    const { input } = this;
    const { bytes } = input;
    const { text: target, length } = this.readColonlessName(start + 2, "the target of a processing instruction");
    let at = start + 2 + length;
    if (length === 3 && target.toLowerCase() === "xml") throw this.reservedTarget(target, input.span(start, at));
    if (!input.has("?>", at)) at = this.expectSpace(at, 'white space or "?>" after the target');
    const dataStart = at;
    for (; ; at++) {
      at = skipPlain(bytes, at, Plain.InInstruction);
      if (bytes[at] !== Byte.Question) this.checkControl(at, start, "processing instruction");
      else if (bytes[at + 1] === Byte.GreaterThan) break;
    }
    this.after = this.checkMarkupLength(start, at + 2);
    return { target, data: this.string(dataStart, at), span: input.span(start, this.after) };
  }

  private reservedTarget(target: string, span: Span): Fault {
    if (target !== "xml") {
      const message = `the target ${quote(target)} is reserved`;
      return this.fault({ code: "xml/misplaced-declaration", message, help: "an XML declaration starts <?xml", span });
    }
    return this.fault({
      code: "xml/misplaced-declaration",
      message: "the XML declaration must be the very first thing in the file",
      help: "remove the blank lines, spaces or comments before it; if two files were joined, remove this declaration",
      span,
    });
  }
}

/** 16 for a byte that is no digit. */
function digitValue(byte: number): number {
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const lower = byte | 0x20;
  return lower >= 0x61 && lower <= 0x66 ? lower - 0x57 : 16;
}
