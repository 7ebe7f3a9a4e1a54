/** What a DTD declares. */

import type { Finding, Span } from "../../diagnostics/finding.ts";
import { Buffer } from "../../platform/node.ts";
import { IdMap } from "../id-map.ts";
import type { NameSymbol } from "../names.ts";
import type { ProcessingInstruction } from "../processing-instruction.ts";
import type { ReplacementText } from "../replacement-text.ts";

export type AttributeType =
  "CDATA" | "ID" | "IDREF" | "IDREFS" | "ENTITY" | "ENTITIES" | "NMTOKEN" | "NMTOKENS" | "NOTATION" | "ENUMERATION";

export type Occurrence = "" | "?" | "*" | "+";

/** A name, a choice or a sequence in a content model, with how often it may occur (XML production 48). */
export type ContentParticle =
  | { readonly kind: "name"; readonly name: NameSymbol; readonly occurrence: Occurrence; readonly span: Span }
  | { readonly kind: "choice" | "seq"; readonly items: readonly ContentParticle[]; readonly occurrence: Occurrence };

/** What an element declaration allows inside its element (XML production 46). */
export type ContentSpec =
  | { readonly kind: "EMPTY" | "ANY" }
  | { readonly kind: "mixed"; readonly names: readonly NameSymbol[] }
  | { readonly kind: "children"; readonly particle: ContentParticle };

interface Declared {
  /** The declared name. */
  readonly span: Span;
  /** Whether it is an external markup declaration (XML 2.9): in the external subset or a parameter entity. */
  readonly external: boolean;
}

export interface ExternalId {
  readonly publicId: string | undefined;
  readonly systemId: string | undefined;
}

export interface ElementDeclaration extends Declared {
  readonly kind: "element";
  readonly name: NameSymbol;
  /** @internal */
  readonly content: ContentSpec;
}

export interface AttributeDeclaration extends Declared {
  readonly kind: "attribute";
  readonly element: NameSymbol;
  readonly name: NameSymbol;
  readonly type: AttributeType;
  /** The tokens of an enumeration or of a NOTATION type. */
  readonly values: readonly string[];
  readonly presence: "#REQUIRED" | "#IMPLIED" | "#FIXED" | "default";
  /** Normalized. */
  readonly defaultValue: string | undefined;
}

export interface EntityDeclaration extends Declared, ExternalId {
  readonly kind: "entity";
  readonly name: string;
  readonly parameter: boolean;
  /** The replacement text of an internal entity. */
  readonly value: string | undefined;
  /** @internal The same, ready to be scanned. */
  readonly replacement: ReplacementText | undefined;
  /** The notation of an unparsed entity. */
  readonly notation: string | undefined;
  /** What `systemId` is relative to. */
  readonly baseUri: string;
}

export interface NotationDeclaration extends Declared, ExternalId {
  readonly kind: "notation";
  readonly name: string;
  readonly baseUri: string;
}

export type Declaration = ElementDeclaration | AttributeDeclaration | EntityDeclaration | NotationDeclaration;

/** One declaration, comment or instruction of a DTD (XML production 29). */
export type Markup =
  | Declaration
  | { readonly kind: "comment"; readonly text: string }
  | ({ readonly kind: "instruction" } & ProcessingInstruction);

/** All that a DTD says of one element name. */
export class ElementType {
  declaration: ElementDeclaration | undefined = undefined;
  readonly attributes: AttributeDeclaration[] = [];
  /** The attributes that have a default value, each with its UTF-8 form. */
  readonly defaults: { readonly declaration: AttributeDeclaration; readonly bytes: Buffer }[] = [];
  private readonly attributesByName = new IdMap<AttributeDeclaration>();

  constructor(readonly name: NameSymbol) {}

  attribute(name: NameSymbol): AttributeDeclaration | undefined {
    return this.attributesByName.get(name.id);
  }

  /** @internal The first declaration of an attribute binds (XML 3.3). */
  declareAttribute(declaration: AttributeDeclaration): void {
    if (this.attribute(declaration.name) !== undefined) return;
    this.attributesByName.set(declaration.name.id, declaration);
    this.attributes.push(declaration);
    if (declaration.defaultValue !== undefined) {
      this.defaults.push({ declaration, bytes: Buffer.from(declaration.defaultValue) });
    }
  }
}

/** The element types of a DTD. Documents that add no element or attribute declaration share one of these. */
export class ElementTypes {
  readonly all: ElementType[] = [];
  private readonly byName = new IdMap<ElementType>();

  get(name: NameSymbol): ElementType | undefined {
    return this.byName.get(name.id);
  }

  /** @internal */
  declare(declaration: ElementDeclaration | AttributeDeclaration): void {
    const name = declaration.kind === "element" ? declaration.name : declaration.element;
    let type = this.get(name);
    if (type === undefined) {
      type = new ElementType(name);
      this.byName.set(name.id, type);
      this.all.push(type);
    }
    if (declaration.kind === "element") type.declaration ??= declaration;
    else type.declareAttribute(declaration);
  }
}

/** A DTD as a document sees it: the internal subset first, then the external one. */
export interface Dtd {
  readonly elements: ElementTypes;
  /** The general entity with this name. */
  entity(name: string): EntityDeclaration | undefined;
  notation(name: string): NotationDeclaration | undefined;
  readonly subsets: readonly Subset[];
}

export interface Subset {
  /** In the order read, overridden declarations included. */
  readonly markup: readonly Markup[];
  /** The general entities, each by its first declaration. */
  readonly entities: ReadonlyMap<string, EntityDeclaration>;
  readonly notations: ReadonlyMap<string, NotationDeclaration>;
  readonly elements: ElementTypes;
  /** Breaches of the validity constraints that only show in the syntax. A validator reports them. */
  readonly validityFindings: readonly Finding[];
  /** External entities that were not read, because they are remote or absent, or reading was turned off. */
  readonly unread: readonly UnreadEntity[];
}

export interface UnreadEntity extends ExternalId {
  readonly systemId: string;
  readonly span: Span;
  /** For a local file, why it cannot be read. */
  readonly absence?: Finding | undefined;
}

/** The `<!DOCTYPE>` declaration (XML production 28). */
export interface DocumentType extends ExternalId {
  readonly name: string;
  /** The text between the brackets. */
  readonly internalSubset: string | undefined;
  /** @internal */
  readonly dtd: Dtd;
  /** From `<!DOCTYPE` to `>`. */
  readonly span: Span;
}
