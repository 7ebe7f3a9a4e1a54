import type { Fault, Span } from "../diagnostics/finding.ts";
import { Buffer } from "../platform/node.ts";
import { limitFault } from "../resources/limits.ts";
import { isContinuation, putCodePoint } from "../text/utf8.ts";
import { BYTE_CLASS, Byte, Plain, skipPlain } from "./bytes.ts";
import type { DocumentEntities } from "./document-entities.ts";
import type { EntityManager } from "./entity-manager.ts";
import { EndTag, type EntityReference, Text } from "./events.ts";
import { predefinedCharacter } from "./general-entities.ts";
import type { Handler } from "./handler.ts";
import { NEED_MORE } from "./input.ts";
import { startsWithSymbol } from "./name-cache.ts";
import type { Name } from "./names.ts";
import { NamespaceScope } from "./namespace-scope.ts";
import type { Scanner } from "./scanner.ts";
import { endOf } from "./syntax-faults.ts";
import type { TagScanner } from "./tag-scanner.ts";
import { readXmlDeclaration } from "./xml-declaration.ts";

/** Long text is sent in pieces of this size, counted from its start, so the events never depend on how input arrives. */
const TEXT_PIECE = 32 * 1024;

/** What elements inherit. A new one begins only at a tag or an entity that changes something. */
interface Context {
  readonly outer: Context | undefined;
  /** The number of elements open when it began, counting the one that began it. */
  readonly depth: number;
  readonly namespaces: NamespaceScope;
  readonly baseUri: string;
}

interface OpenEntity {
  readonly reference: EntityReference;
  /** The number of elements open at the reference. */
  readonly depth: number;
  readonly context: Context;
}

/** [39] element and [43] content: the loop that nearly every byte passes through. */
export class ContentScanner {
  private depth = 0;
  private readonly openNames: Name[] = [];
  /** The source offsets of the open elements' names. Each is in the entity where its end tag must be. */
  private readonly openOffsets: number[] = [];
  private readonly openEntities: OpenEntity[] = [];
  /** The depth at which the current entity began; its end tags cannot close what was open then. */
  private floor = 0;
  private context: Context;
  private readonly deepest: number;
  /** The opening delimiter of the CDATA section that is being scanned. */
  private cdata: Span | undefined = undefined;
  private expectsTextDeclaration = false;
  private readonly text = new Text();
  private readonly character = new Text();
  private characterBytes: Buffer | undefined = undefined;
  private readonly endTag = new EndTag();

  constructor(
    private readonly scanner: Scanner,
    private readonly tags: TagScanner,
    private readonly entities: EntityManager,
    private readonly general: DocumentEntities,
    public handler: Handler,
  ) {
    this.context = { outer: undefined, depth: -1, namespaces: NamespaceScope.EMPTY, baseUri: scanner.input.source.uri };
    this.deepest = scanner.limits["element-depth"];
    this.character.escaped = true;
  }

  /** Scans on to the end of the root element, at whose start tag or within which the input stands. */
  scanRootElement(): void {
    do {
      if (this.expectsTextDeclaration) readXmlDeclaration(this.scanner, "entity");
      this.expectsTextDeclaration = false;
      if (this.cdata !== undefined) this.scanCdataContent(this.cdata);
      this.scanContent();
      if (this.depth > 0) this.crossBoundary();
    } while (this.depth > 0);
  }

  /** Returns when the root ends, or at the first thing that needs more than a step of this loop. */
  private scanContent(): void {
    const { input } = this.scanner;
    const { bytes, refillMark } = input;
    let at = input.pos;
    do {
      if (at > refillMark) throw NEED_MORE;
      const byte = bytes[at];
      const next = bytes[at + 1];
      if (byte === Byte.LessThan && next === Byte.Slash) at = this.scanEndTag(at);
      else if (byte === Byte.LessThan && next !== Byte.Bang && next !== Byte.Question) at = this.scanStartTag(at);
      else at = this.scanText(at);
      if (at === input.pos) break;
      input.pos = at;
    } while (this.depth > 0);
  }

  /**
   * Whatever is not a tag or plain text, given that plain bytes reach to `stop`. Returns `start` at a boundary. All
   * that is rare goes through this one call, so that meeting it late deoptimizes nothing.
   */
  private scanOther(start: number, stop: number): number {
    const { input } = this.scanner;
    const byte = input.bytes[start];
    if (byte === Byte.Ampersand) return this.scanEscapedCharacter(start);
    if (byte === Byte.LessThan) return input.has("<![CDATA[", start) ? start : this.scanCommentOrInstruction(start);
    return start === input.end ? start : this.scanTextInPieces(start, stop, Plain.InText);
  }

  /** Takes the step at which `scanContent` stopped: into a CDATA section, or into or out of an entity. */
  private crossBoundary(): void {
    const { bytes, pos } = this.scanner.input;
    if (bytes[pos] === Byte.LessThan) this.startCdata(pos);
    else if (bytes[pos] === Byte.Ampersand) this.startEntity(pos);
    else this.endInput(pos);
  }

  private scanStartTag(start: number): number {
    const { context, depth, tags } = this;
    const end = tags.scan(start, context.namespaces, context.baseUri);
    const { tag } = tags;
    const { name, source, from, to } = tag;
    if (depth >= this.deepest) throw limitFault("element-depth", this.scanner.limits, tag.span());
    if (tag.selfClosing) {
      this.handler.startElement(tag);
      this.endTag.name = name;
      this.endTag.place(source, from, to);
      this.handler.endElement(this.endTag);
      return end;
    }
    this.openNames[depth] = name;
    this.openOffsets[depth] = from;
    this.depth = depth + 1;
    if (tags.hasQualifiedAttribute && (tag.namespaces !== context.namespaces || tag.baseUri !== context.baseUri)) {
      this.context = { outer: context, depth: depth + 1, namespaces: tag.namespaces, baseUri: tag.baseUri };
    }
    this.handler.startElement(tag);
    return end;
  }

  /** [42] ETag ::= '</' Name S? '>' */
  private scanEndTag(start: number): number {
    const { bytes, view, base, source } = this.scanner.input;
    const { depth, endTag } = this;
    if (depth === this.floor) throw this.mismatchedEndTag(start + 2);
    const name = this.openNames[depth - 1];
    const nameEnd = start + 2 + name.symbol.length;
    if (!startsWithSymbol(view, start + 2, name.symbol)) throw this.mismatchedEndTag(start + 2);
    let close = nameEnd;
    if (bytes[close] !== Byte.GreaterThan) {
      if ((BYTE_CLASS[bytes[close]] & Plain.InName) !== 0) throw this.mismatchedEndTag(start + 2);
      close = this.scanner.expect(this.scanner.skipSpace(close), Byte.GreaterThan, '">" to close the end tag') - 1;
    }
    if (this.context.depth === depth) this.context = this.context.outer as Context;
    this.depth = depth - 1;
    endTag.name = name;
    endTag.place(source, base + start + 2, base + nameEnd);
    this.handler.endElement(endTag);
    return close + 1;
  }

  /** [14] CharData ::= [^<&]* - ([^<&]* ']]>' [^<&]*) */
  private scanText(start: number): number {
    const { bytes } = this.scanner.input;
    const spaceEnd = skipPlain(bytes, start, Plain.Space);
    const end = skipPlain(bytes, spaceEnd, Plain.InText);
    // Of the bytes that stop the loop, only "&" and "<" are in this range.
    if (end === start || bytes[end] < Byte.Ampersand || bytes[end] > Byte.LessThan || end - start > TEXT_PIECE)
      return this.scanOther(start, end);
    this.sendText(start, end, end === spaceEnd);
    return end;
  }

  private sendText(start: number, end: number, isKnownSpace: boolean): void {
    const { bytes, base, source } = this.scanner.input;
    const { text } = this;
    text.setBytes(bytes, start, end).place(source, base + start, base + end);
    text.isKnownSpace = isKnownSpace;
    this.handler.text(text);
  }

  /** Sends the text or CDATA from `first` to the next markup, given that its plain bytes reach to `stop`. */
  private scanTextInPieces(first: number, stop: number, plain: Plain.InText | Plain.InCdata): number {
    const { scanner } = this;
    const { input } = scanner;
    const { bytes } = input;
    let start = first;
    let at = stop;
    for (; ; at = skipPlain(bytes, at + 1, plain)) {
      while (at - start > TEXT_PIECE) {
        let end = start + TEXT_PIECE;
        while (isContinuation(bytes[end])) end--;
        this.sendText(start, end, false);
        input.pos = start = end;
      }
      input.require(at);
      if (bytes[at] === Byte.LessThan || bytes[at] === Byte.Ampersand || at === input.end) break;
      if (bytes[at] !== Byte.CloseBracket) scanner.checkControl(at, start, "text");
      else if (input.has("]]>", at)) {
        if (plain === Plain.InCdata) break;
        const message = '"]]>" is not allowed in text';
        const span = input.span(at, at + 3);
        scanner.recoverFrom(
          scanner.fault({ code: "xml/cdata-end-in-text", message, help: "write it as ]]&gt;", span }),
        );
      }
    }
    this.sendText(start, at, false);
    return at;
  }

  private startCdata(start: number): void {
    const { input } = this.scanner;
    input.pos = start + "<![CDATA[".length;
    this.cdata = input.span(start, input.pos);
    this.handler.startCdata(this.cdata);
  }

  /** [20] CData ::= (Char* - (Char* ']]>' Char*)) and [21] CDEnd */
  private scanCdataContent(opening: Span): void {
    const { input } = this.scanner;
    while (!input.has("]]>", input.pos)) {
      const start = input.pos;
      if (start === input.end) {
        const message = `this CDATA section is still open at ${endOf(input)}`;
        throw this.scanner.fault({ code: "xml/unexpected-end", message, help: 'close it with "]]>"', span: opening });
      }
      input.pos = this.scanTextInPieces(start, skipPlain(input.bytes, start, Plain.InCdata), Plain.InCdata);
    }
    input.pos += 3;
    this.cdata = undefined;
    this.handler.endCdata(input.span(input.pos - 3, input.pos));
  }

  /** [27] Misc, but for white space. */
  scanCommentOrInstruction(start: number): number {
    const { scanner, text } = this;
    const { input } = scanner;
    if (input.bytes[start + 1] === Byte.Question) {
      const instruction = scanner.readProcessingInstruction(start);
      const end = scanner.after;
      this.handler.processingInstruction(instruction);
      return end;
    }
    if (!input.has("<!--", start)) {
      const isDoctype = input.has("<!DOCTYPE", start) || input.has("<!doctype", start);
      const help = isDoctype ? "a document has one <!DOCTYPE, in capitals, before its root element" : undefined;
      throw scanner.unexpected(start + 2, this.depth > 0 ? '"--" or "[CDATA[" after "<!"' : '"--" after "<!"', help);
    }
    const end = scanner.scanComment(start);
    text.setBytes(input.bytes, start + 4, end - 3).place(input.source, input.base + start + 4, input.base + end - 3);
    this.handler.comment(text);
    return end;
  }

  /** A character reference or a predefined entity. Returns `start` for any other reference. */
  private scanEscapedCharacter(start: number): number {
    this.characterBytes ??= Buffer.allocUnsafe(4);
    const { scanner, character, characterBytes } = this;
    const { bytes, base, source } = scanner.input;
    let code: number | undefined;
    let end: number;
    try {
      if (bytes[start + 1] === Byte.Hash) {
        code = scanner.readCharacterReference(start);
        end = scanner.after;
      } else {
        const name = scanner.readReferenceName(start);
        code = predefinedCharacter(name);
        end = start + name.length + 2;
      }
    } catch (error) {
      return scanner.passOverReference(error, start);
    }
    if (code === undefined) return start;
    character
      .setBytes(characterBytes, 0, putCodePoint(characterBytes, 0, code))
      .place(source, base + start, base + end);
    this.handler.text(character);
    return end;
  }

  private startEntity(start: number): void {
    const { scanner, context, depth } = this;
    const { input } = scanner;
    const { text: name, length } = scanner.readReferenceName(start);
    input.pos = start + length + 2;
    const reference = { name, span: input.span(start, input.pos) };
    const entity = this.general.resolve(name, reference.span, false);
    if (entity === undefined) return;
    if (!this.entities.enter(entity, reference.span)) {
      this.general.skip({ ...reference, reason: "unread", inAttribute: false });
      return;
    }
    this.openEntities.push({ reference, depth, context });
    this.floor = depth;
    if (entity.replacement === undefined) {
      this.expectsTextDeclaration = true;
      this.context = { ...context, outer: context, depth: -1, baseUri: scanner.input.source.uri };
    }
    this.handler.startEntity(reference);
  }

  /** At a NUL: the end of the window, the end of an entity, or an illegal character. */
  private endInput(at: number): void {
    const { scanner } = this;
    const { input } = scanner;
    if (at < input.end || this.depth > this.floor) {
      const { name, span } = this.innermost();
      const message = `<${name}> is still open at ${endOf(input)}`;
      throw scanner.faultAt(at, { code: "xml/unclosed-element", message, help: `close it with </${name}>`, span });
    }
    input.require(at);
    const { reference, context } = this.openEntities.pop() as OpenEntity;
    this.context = context;
    this.floor = this.openEntities.at(-1)?.depth ?? 0;
    this.entities.leave();
    this.handler.endEntity(reference);
  }

  private innermost(): { name: string; span: Span } {
    const { text, length } = this.openNames[this.depth - 1].symbol;
    const start = this.openOffsets[this.depth - 1];
    return { name: text, span: { source: this.scanner.input.source, start, end: start + length } };
  }

  private mismatchedEndTag(start: number): Fault {
    const { scanner } = this;
    const { text: found, length } = scanner.readName(start, 'an element name after "</"');
    const code = "xml/mismatched-tag";
    const span = scanner.input.span(start, start + length);
    if (this.depth === this.floor) {
      const where = this.depth === 0 ? "" : " in this entity";
      return scanner.fault({ code, message: `</${found}> has no start tag${where}`, span });
    }
    const open = this.innermost();
    if (found === open.name) return scanner.unexpected(start + length, '">" to close the end tag');
    const closesOuter = this.openNames.slice(this.floor, this.depth).some(({ qualified }) => qualified === found);
    const differsInCase = found.toLowerCase() === open.name.toLowerCase();
    const caseHelp = differsInCase ? "XML names are case-sensitive" : undefined;
    return scanner.fault({
      code,
      message: `</${found}> does not match the start tag <${open.name}>`,
      label: `expected </${open.name}>`,
      help: closesOuter ? `close <${open.name}> first, or write it as <${open.name}/> if it is empty` : caseHelp,
      span,
      notes: [{ message: `<${open.name}> starts here`, span: open.span, frame: true }],
    });
  }
}
