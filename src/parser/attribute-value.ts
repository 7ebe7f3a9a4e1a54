import { ByteBuilder } from "../text/byte-builder.ts";
import { isSpace } from "../text/characters.ts";
import { Byte, isQuote, Plain, skipPlain } from "./bytes.ts";
import type { EntityManager } from "./entity-manager.ts";
import type { Text } from "./events.ts";
import { type GeneralEntities, predefinedCharacter } from "./general-entities.ts";
import type { Input } from "./input.ts";
import type { NameSymbol } from "./names.ts";
import type { Scanner } from "./scanner.ts";

/** [10] AttValue, normalized by XML 3.3.3. */
export class AttributeValueScanner {
  /** Holds the values of one tag that differ from what was written. */
  private readonly scratch = new ByteBuilder(0);
  /** The source offset up to which the current tag is known to be in the window. */
  private tagEnd = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly entities: EntityManager,
    private readonly general: GeneralEntities,
  ) {}

  /** Gives up the values scanned so far. */
  reset(): void {
    this.scratch.length = 0;
    this.tagEnd = 0;
  }

  /** Scans the literal whose quote is at `open` into `value`. */
  scan(open: number, value: Text): number {
    const { input } = this.scanner;
    const { bytes, base } = input;
    const quote = bytes[open];
    if (!isQuote(quote)) return this.passOverUnquoted(open, value);
    let close = skipPlain(bytes, open + 1, Plain.InAttribute);
    if (bytes[close] === quote) value.setBytes(bytes, open + 1, close);
    else close = this.normalize(open, value);
    value.place(input.source, base + open + 1, base + close);
    return close + 1;
  }

  /** The further normalization of a type other than CDATA. Returns whether it changed the value. */
  collapse(value: Text): boolean {
    const { bytes, start, end } = value;
    let at = start;
    while (at < end && bytes[at] !== Byte.Space) at++;
    if (at === end) return false;
    const { scratch } = this;
    const first = scratch.length;
    for (at = start; at < end; at++) {
      const isSpare =
        bytes[at] === Byte.Space && (scratch.length === first || at + 1 === end || bytes[at + 1] === Byte.Space);
      if (!isSpare) scratch.byte(bytes[at]);
    }
    value.setBytes(scratch.bytes, first, scratch.length);
    return scratch.length - first < end - start;
  }

  /** Goes on after a value without quotes, if the end of the tag or another attribute shows where it ends. */
  private passOverUnquoted(start: number, value: Text): number {
    const { scanner } = this;
    const { input } = scanner;
    const { bytes } = input;
    const fault = scanner.unexpected(start, "a quoted value", 'write it as name="value"');
    const endsTag = (at: number): boolean => input.has(">", at) || input.has("/>", at);
    if (scanner.recoverable === undefined) throw fault;
    let end = start;
    while (bytes[end] > Byte.Space && bytes[end] !== Byte.LessThan && !isQuote(bytes[end]) && !endsTag(end)) end++;
    const next = scanner.skipSpace(end);
    const afterName = scanner.skipSpace(skipPlain(bytes, next, Plain.InName));
    if (end === start || !(endsTag(next) || (next > end && input.has("=", afterName)))) throw fault;
    scanner.passOver(fault, ["xml/syntax"]);
    value.setBytes(bytes, start, end).place(input.source, input.base + start, input.base + end);
    return end;
  }

  /** Returns the position of the closing quote. */
  private normalize(open: number, value: Text): number {
    const { scanner, scratch } = this;
    const home = scanner.input;
    const restart = home.pos;
    const quote = home.bytes[open];
    const first = scratch.length;
    for (let at = open + 1; ; ) {
      const { input } = scanner;
      const stop = skipPlain(input.bytes, at, Plain.InAttribute);
      const byte = input.bytes[stop];
      scratch.append(input.bytes, at, stop);
      at = stop + 1;
      if (byte === quote && input === home) {
        home.pos = restart;
        value.setBytes(scratch.bytes, first, scratch.length);
        return stop;
      } else if (byte === Byte.Ampersand) {
        at = this.appendReference(stop, input === home ? quote : undefined);
      } else if (byte === Byte.LessThan) {
        throw scanner.faultAt(stop, {
          code: "xml/less-than-in-attribute",
          message: '"<" is not allowed in an attribute value',
          help: "write it as &lt;, or check that the value's closing quote is there",
          span: input.span(stop, stop + 1),
          notes: [{ message: "the value starts", span: home.span(open, open + 1) }],
        });
      } else if (stop === input.end && input !== home) {
        this.entities.leave();
        at = scanner.input.pos;
      } else {
        if (byte < Byte.Space && !isSpace(byte)) scanner.checkControl(stop, open, "attribute value");
        scratch.byte(isSpace(byte) ? Byte.Space : byte);
      }
    }
  }

  /** Returns where to go on, in what is then the current input. `quote` is given when the reference is in the tag. */
  private appendReference(start: number, quote: number | undefined): number {
    const { scanner } = this;
    const { input } = scanner;
    let name: NameSymbol;
    try {
      if (input.bytes[start + 1] === Byte.Hash) {
        this.scratch.codePoint(scanner.readCharacterReference(start));
        return scanner.after;
      }
      name = scanner.readReferenceName(start);
    } catch (error) {
      return scanner.passOverReference(error, start);
    }
    const end = start + name.length + 2;
    const character = predefinedCharacter(name);
    if (character !== undefined) {
      this.scratch.byte(character);
      return end;
    }
    if (quote !== undefined) this.requireRestOfTag(input, end, quote);
    const span = input.span(start, end);
    const entity = this.general.resolve(name.text, span, true);
    if (entity === undefined) return end;
    if (entity.replacement === undefined) {
      const message = `the external entity &${name.text}; cannot be used in an attribute value`;
      throw scanner.fault({ code: "xml/external-entity-in-attribute", message, span });
    }
    input.pos = end;
    this.entities.enter(entity, span);
    return scanner.input.pos;
  }

  /** Expanding an entity has effects, so it must not happen in a tag that will be scanned again. */
  private requireRestOfTag(input: Input, start: number, openQuote: number): void {
    if (input.complete || input.base + start < this.tagEnd) return;
    let quote: number | undefined = openQuote;
    let at = start;
    for (let byte = input.bytes[at]; byte !== Byte.Nul && byte !== Byte.LessThan; byte = input.bytes[++at]) {
      if (quote === undefined && byte === Byte.GreaterThan) break;
      if (byte === quote) quote = undefined;
      else if (quote === undefined && isQuote(byte)) quote = byte;
    }
    // A fault at the last byte looks a little further for its cause.
    input.require(input.bytes[at] === Byte.GreaterThan ? at : at + "<<<<<<<".length);
    this.tagEnd = input.base + at;
  }
}
