import type { Span } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { ByteBuilder } from "../../text/byte-builder.ts";
import { AttributeValueScanner } from "../attribute-value.ts";
import { Byte, isQuote, Plain, skipPlain } from "../bytes.ts";
import { Text } from "../events.ts";
import { type GeneralEntities, undeclaredEntity, unparsedReference } from "../general-entities.ts";
import type { Input } from "../input.ts";
import type { NameSymbol } from "../names.ts";
import { readContentSpec } from "./content-spec.ts";
import type { AttributeDeclaration, AttributeType, EntityDeclaration } from "./declarations.ts";
import type { DtdCursor } from "./dtd-cursor.ts";
import { readEntityValue, readExternalId } from "./literals.ts";

/** Longer keywords come before those that they start with. */
const ATTRIBUTE_TYPES = [
  "CDATA",
  "IDREFS",
  "IDREF",
  "ID",
  "ENTITY",
  "ENTITIES",
  "NMTOKENS",
  "NMTOKEN",
  "NOTATION",
] as const;

const NO_TOKENS: readonly string[] = [];
const PRESENCES = ["#REQUIRED", "#IMPLIED", "#FIXED"] as const;

interface OpenSection {
  readonly openedIn: Input;
  readonly container: Input;
  readonly span: Span;
}

/** [28b] intSubset and [31] extSubsetDecl: the markup declarations and conditional sections. */
export class SubsetScanner implements GeneralEntities {
  private readonly values: AttributeValueScanner;
  private readonly sections: OpenSection[] = [];
  private readonly scratch = new ByteBuilder();
  private readonly defaultValue = new Text();

  constructor(private readonly cursor: DtdCursor) {
    this.values = new AttributeValueScanner(cursor.scanner, cursor.entities, this);
  }

  /** Scans to the `]` of an internal subset, or to the end of an external one. */
  scan(): void {
    const { cursor, sections } = this;
    for (;;) {
      cursor.skipSeparators();
      const { input, byte } = cursor;
      const isInternalSubset = !cursor.isExternalMarkup;
      if (isInternalSubset ? byte === Byte.CloseBracket : cursor.inRoot && input.pos === input.end) break;
      if (byte === Byte.CloseBracket && sections.length > 0) this.endSection();
      else if (!isInternalSubset && cursor.accept("<![")) this.startSection();
      else this.scanMarkup();
    }
    if (sections.length > 0) throw this.unclosed(sections[0].span);
  }

  /** For references in default values. */
  resolve(name: string, span: Span): EntityDeclaration | undefined {
    const { cursor } = this;
    const entity = cursor.subset.lookUp(`&${name}`);
    if (entity === undefined) cursor.undeclared(undeclaredEntity(name, span));
    else if (entity.notation !== undefined) throw cursor.scanner.fault(unparsedReference(entity, span));
    return entity;
  }

  /** Reads one declaration, comment or instruction (XML production 29). */
  private scanMarkup(): void {
    const { cursor } = this;
    const { input, scanner, subset } = cursor;
    const start = input.pos;
    if (input.has("<!--", start)) {
      input.pos = scanner.scanComment(start);
      subset.add({ kind: "comment", text: scanner.string(start + 4, input.pos - 3) });
      return;
    }
    if (input.has("<?", start)) {
      subset.add({ kind: "instruction", ...scanner.readProcessingInstruction(start) });
      input.pos = scanner.after;
      return;
    }
    const external = cursor.isExternalMarkup;
    const baseUri = cursor.file.source.uri;
    if (cursor.accept("<!ELEMENT")) this.scanElement(external);
    else if (cursor.accept("<!ATTLIST")) this.scanAttributeList(external);
    else if (cursor.accept("<!ENTITY")) this.scanEntity(external, baseUri);
    else if (cursor.accept("<!NOTATION")) this.scanNotation(external, baseUri);
    else if (!cursor.accept("<!")) throw cursor.unexpected(external ? "a declaration" : 'a declaration or "]"');
    else {
      const help = cursor.byte === Byte.OpenBracket ? "conditional sections belong in an external DTD" : undefined;
      throw cursor.unexpected("ELEMENT, ATTLIST, ENTITY or NOTATION", help);
    }
    cursor.skipSpace();
    cursor.expect(">", '">" to end the declaration');
    cursor.checkNesting(input, "declaration");
  }

  /** [45] elementdecl ::= '<!ELEMENT' S Name S contentspec S? '>' */
  private scanElement(external: boolean): void {
    const { cursor } = this;
    cursor.expectSpace("the element name");
    const { name, span } = cursor.readQName("an element name");
    cursor.expectSpace("the content model");
    cursor.subset.add({ kind: "element", name, span, external, content: readContentSpec(cursor) });
  }

  /** [52] AttlistDecl ::= '<!ATTLIST' S Name AttDef* S? '>' */
  private scanAttributeList(external: boolean): void {
    const { cursor } = this;
    cursor.expectSpace("the element name");
    const { name: element } = cursor.readQName("an element name");
    while (cursor.skipSpace() && cursor.byte !== Byte.GreaterThan) {
      cursor.subset.add(this.readAttributeDefinition(element, external));
    }
  }

  /** [53] AttDef ::= S Name S AttType S DefaultDecl */
  private readAttributeDefinition(element: NameSymbol, external: boolean): AttributeDeclaration {
    const { cursor } = this;
    const { name, span } = cursor.readQName('an attribute name or ">"');
    cursor.expectSpace("the attribute type");
    const type = cursor.byte === Byte.OpenParen ? "ENUMERATION" : cursor.acceptOneOf(ATTRIBUTE_TYPES);
    if (type === undefined) throw cursor.unexpected("an attribute type, such as CDATA, ID or (a|b)");
    if (type === "NOTATION") cursor.expectSpace("the list of notations");
    const values = type === "NOTATION" || type === "ENUMERATION" ? this.readTokens(type) : NO_TOKENS;
    cursor.expectSpace("the default");
    const presence = cursor.acceptOneOf(PRESENCES) ?? "default";
    if (presence === "#FIXED") cursor.expectSpace("the fixed value");
    const defaultValue = presence === "#FIXED" || presence === "default" ? this.readDefaultValue(type) : undefined;
    return { kind: "attribute", element, name, span, external, type, values, presence, defaultValue };
  }

  /** [58] NotationType and [59] Enumeration */
  private readTokens(type: "NOTATION" | "ENUMERATION"): string[] {
    const { cursor } = this;
    const { scanner } = cursor;
    const tokens = new Set<string>();
    cursor.expect("(");
    do {
      cursor.skipSpace();
      const { input } = cursor;
      const start = input.pos;
      if (type === "NOTATION") cursor.readColonlessName("a notation name");
      else input.pos = scanner.scanNmtoken(start, "a name token");
      const token = scanner.string(start, input.pos);
      if (tokens.has(token)) {
        const message = `${quote(token)} is listed twice`;
        cursor.subset.validityFindings.push({
          code: "dtd/duplicate-token",
          message,
          span: input.span(start, input.pos),
        });
      }
      tokens.add(token);
      cursor.skipSpace();
    } while (cursor.accept("|"));
    cursor.expect(")", '"|" or ")"');
    return [...tokens];
  }

  private readDefaultValue(type: AttributeType): string {
    const { cursor, values, defaultValue: value } = this;
    if (!isQuote(cursor.byte)) throw cursor.unexpected("#REQUIRED, #IMPLIED, #FIXED or a quoted value");
    values.reset();
    cursor.input.pos = values.scan(cursor.input.pos, value);
    if (type !== "CDATA") values.collapse(value);
    return value.toString();
  }

  /** [71] GEDecl ::= '<!ENTITY' S Name S EntityDef S? '>' and [72] PEDecl */
  private scanEntity(external: boolean, baseUri: string): void {
    const { cursor } = this;
    cursor.expectSpace("the entity name");
    const parameter = cursor.accept("%");
    if (parameter) cursor.expectSpace("the entity name");
    const { name, span } = cursor.readColonlessName("an entity name");
    cursor.expectSpace("the entity's value");
    const replacement = isQuote(cursor.byte) ? readEntityValue(cursor, this.scratch) : undefined;
    const id = replacement === undefined ? readExternalId(cursor) : { publicId: undefined, systemId: undefined };
    if (id === undefined) throw cursor.unexpected("a quoted value, SYSTEM or PUBLIC");
    let notation: string | undefined;
    if (replacement === undefined && !parameter && cursor.skipSpace() && cursor.accept("NDATA")) {
      cursor.expectSpace("the notation name");
      notation = cursor.readColonlessName("a notation name").name.text;
    }
    const value = replacement?.toString();
    const { publicId, systemId } = id;
    cursor.subset.add({
      kind: "entity",
      name: name.text,
      span,
      external,
      parameter,
      value,
      replacement,
      publicId,
      systemId,
      notation,
      baseUri,
    });
  }

  /** [82] NotationDecl ::= '<!NOTATION' S Name S (ExternalID | PublicID) S? '>' */
  private scanNotation(external: boolean, baseUri: string): void {
    const { cursor } = this;
    cursor.expectSpace("the notation name");
    const { name, span } = cursor.readColonlessName("a notation name");
    cursor.expectSpace("SYSTEM or PUBLIC");
    const id = readExternalId(cursor, true);
    if (id === undefined) throw cursor.unexpected("SYSTEM or PUBLIC");
    cursor.subset.add({ kind: "notation", name: name.text, span, external, baseUri, ...id });
  }

  /** [61] conditionalSect, after its `<![`. */
  private startSection(): void {
    const { cursor } = this;
    const { input: openedIn, container } = cursor;
    const section = { openedIn, container, span: openedIn.span(openedIn.pos - 3, openedIn.pos) };
    cursor.skipSpace();
    const keyword = cursor.acceptOneOf(["INCLUDE", "IGNORE"]);
    if (keyword === undefined) throw cursor.unexpected("INCLUDE or IGNORE");
    cursor.skipSpace();
    cursor.expect("[");
    cursor.checkNesting(openedIn, "conditional section");
    this.sections.push(section);
    if (keyword === "IGNORE") this.skipIgnored(section);
  }

  private endSection(): void {
    const { cursor } = this;
    const section = this.sections.pop() as OpenSection;
    cursor.expect("]]>");
    if (cursor.container !== section.container) throw this.unclosed(section.span);
    cursor.checkNesting(section.openedIn, "conditional section");
  }

  /** [64] ignoreSectContents. Stops at the `]]>` that ends the section. */
  private skipIgnored({ container, span }: OpenSection): void {
    const { cursor } = this;
    for (let depth = 1; ; ) {
      const { input } = cursor;
      input.pos = skipPlain(input.bytes, input.pos, Plain.InText);
      const { byte } = cursor;
      if (input.pos === input.end) {
        if (input === container) throw this.unclosed(span);
        cursor.entities.leave();
        continue;
      }
      if (byte === Byte.LessThan && input.has("<![", input.pos)) depth++;
      else if (byte === Byte.CloseBracket && input.has("]]>", input.pos) && --depth === 0) return;
      else if (byte < Byte.Space) cursor.scanner.checkControl(input.pos, input.pos, "section");
      input.pos++;
    }
  }

  private unclosed(span: Span): Error {
    const message = "this conditional section is not closed in the entity where it starts";
    return this.cursor.scanner.fault({ code: "xml/unexpected-end", message, help: 'close it with "]]>"', span });
  }
}
