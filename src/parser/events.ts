/**
 * What events carry. A source reuses these objects and the bytes behind them, so they hold only during the call:
 * keep a `Name`, a `NamespaceScope`, a string or a `span()`, never the event.
 */

import type { Span } from "../diagnostics/finding.ts";
import { Buffer } from "../platform/node.ts";
import { NO_SOURCE, type Source } from "../resources/source.ts";
import { isSpace, isWhitespace } from "../text/characters.ts";
import { decodeUtf8 } from "../text/utf8.ts";
import { isAllSpace } from "./bytes.ts";
import type { AttributeDeclaration, AttributeType, ElementType } from "./dtd/declarations.ts";
import { type Name, nameFor } from "./names.ts";
import { NamespaceScope } from "./namespace-scope.ts";

const NO_BYTES = Buffer.alloc(0);
const NO_NAME = nameFor("");

/** Something written at `source[from..to)`. */
export class Located {
  /** @internal */
  source: Source = NO_SOURCE;
  /** @internal */
  from = 0;
  /** @internal */
  to = 0;

  span(): Span {
    return { source: this.source, start: this.from, end: this.to };
  }

  /** @internal */
  place(source: Source, from: number, to: number): void {
    this.source = source;
    this.from = from;
    this.to = to;
  }
}

/** Character data, an attribute value or a comment: UTF-8 bytes or a string, converted only on request. */
export class Text extends Located {
  /** @internal Holds the text at `[start..end)` when `hasBytes`. */
  bytes: Buffer = NO_BYTES;
  /** @internal */
  start = 0;
  /** @internal */
  end = 0;
  /** @internal Whether it was written as a character reference or one of the five predefined entities. */
  escaped = false;
  /** Whether a validator found it to be white space in element content. */
  ignorable = false;
  /** @internal Whether its source has seen that it is all white space, so that no handler needs to look again. */
  isKnownSpace = false;
  private string: string | undefined = undefined;

  /** @internal */
  get hasBytes(): boolean {
    return this.start >= 0;
  }

  get isEmpty(): boolean {
    return this.hasBytes ? this.start === this.end : this.string === "";
  }

  /** @internal */
  setBytes(bytes: Buffer, start: number, end: number): this {
    this.bytes = bytes;
    this.setRange(start, end);
    return this;
  }

  /** @internal Moves to other text in the same `bytes`. */
  setRange(start: number, end: number): void {
    this.start = start;
    this.end = end;
    this.string = undefined;
    this.ignorable = false;
    this.isKnownSpace = false;
  }

  /** @internal */
  setString(string: string): this {
    this.start = this.end = -1;
    this.string = string;
    this.ignorable = false;
    this.isKnownSpace = false;
    return this;
  }

  /** @internal Makes `hasBytes` true. */
  encode(): this {
    if (!this.hasBytes) {
      this.bytes = Buffer.from(this.string as string);
      this.start = 0;
      this.end = this.bytes.length;
    }
    return this;
  }

  override toString(): string {
    this.string ??= decodeUtf8(this.bytes, this.start, this.end);
    return this.string;
  }

  isWhitespace(): boolean {
    if (this.isKnownSpace) return true;
    return this.hasBytes ? isAllSpace(this.bytes, this.start, this.end) : isWhitespace(this.string as string);
  }

  /** @internal Compares with UTF-8 bytes without making a string. */
  equalsBytes(other: Uint8Array): boolean {
    const { bytes, start, end } = this.encode();
    if (end - start !== other.length) return false;
    for (let i = 0; i < other.length; i++) {
      if (bytes[start + i] !== other[i]) return false;
    }
    return true;
  }

  /** The span without the white space around the text, which is where a finding should point. */
  trimmedSpan(): Span {
    const { bytes, start, end } = this;
    if (!this.hasBytes || end - start !== this.to - this.from || this.isWhitespace()) return this.span();
    let first = start;
    let last = end;
    while (isSpace(bytes[first])) first++;
    while (isSpace(bytes[last - 1])) last--;
    return { source: this.source, start: this.from + first - start, end: this.to - (end - last) };
  }
}

/** Its span is its name; a defaulted attribute has the span of its element's name. */
export class Attribute extends Located {
  name: Name = NO_NAME;
  /** Normalized. Its span lies between the quotes. */
  readonly value: Text = new Text();
  type: AttributeType = "CDATA";
  /** False if a DTD or schema supplied it. */
  specified = true;
  /** @internal Its declaration in the document's DTD. */
  declaration: AttributeDeclaration | undefined = undefined;
  /** @internal Whether its declared type made normalization remove spaces. */
  collapsed = false;
}

export class Attributes {
  /** Set it to 0 to reuse the list. */
  length = 0;
  /** @internal The entries from `length` on are spare. */
  readonly items: Attribute[] = [];

  at(index: number): Attribute {
    return this.items[index];
  }

  /** By name as written. */
  get(qualified: string): Attribute | undefined {
    return this.find((name) => name.qualified === qualified);
  }

  /** By namespace name ("" for none) and local part. */
  getNS(uri: string, local: string): Attribute | undefined {
    return this.find((name) => name.local === local && name.uri === uri);
  }

  private find(matches: (name: Name) => boolean): Attribute | undefined {
    for (let i = 0; i < this.length; i++) {
      if (matches(this.items[i].name)) return this.items[i];
    }
    return undefined;
  }

  /** @internal Appends a specified CDATA attribute, whose value and place the caller sets. */
  add(name: Name): Attribute {
    if (this.length === this.items.length) this.items.push(new Attribute());
    const attribute = this.items[this.length++];
    attribute.name = name;
    attribute.type = "CDATA";
    attribute.specified = true;
    attribute.declaration = undefined;
    attribute.collapsed = false;
    return attribute;
  }

  /** @internal Appends a copy of an attribute of another list, which holds as long as the original does. */
  addCopy(original: Attribute): Attribute {
    const copy = this.add(original.name);
    const { value } = original;
    copy.place(original.source, original.from, original.to);
    copy.value.place(value.source, value.from, value.to);
    if (value.hasBytes) copy.value.setBytes(value.bytes, value.start, value.end);
    else copy.value.setString(value.toString());
    copy.type = original.type;
    copy.specified = original.specified;
    copy.declaration = original.declaration;
    copy.collapsed = original.collapsed;
    return copy;
  }

  /** @internal Removes the attributes that `keep` rejects, leaving the others in order. */
  retain(keep: (attribute: Attribute) => boolean): void {
    const items = this.items;
    let kept = 0;
    for (let i = 0; i < this.length; i++) {
      if (!keep(items[i])) continue;
      [items[kept], items[i]] = [items[i], items[kept]];
      kept++;
    }
    this.length = kept;
  }

  *[Symbol.iterator](): Iterator<Attribute> {
    for (let i = 0; i < this.length; i++) yield this.items[i];
  }
}

/** Its span is the name in the end tag, or in the empty-element tag. */
export class EndTag extends Located {
  name: Name = NO_NAME;
}

/** Its span is its name. */
export class StartTag extends EndTag {
  /** Without namespace declarations, unless namespaces are off. */
  readonly attributes: Attributes = new Attributes();
  /** Binds the prefix of the element and of each attribute. Compare it with the parent's to find declarations. */
  namespaces: NamespaceScope = NamespaceScope.EMPTY;
  /** The `xmlns` attributes as written, for DTD validation. Sources other than XML text leave it empty. */
  readonly namespaceAttributes: Attributes = new Attributes();
  /** By XML Base, this element's own `xml:base` included. */
  baseUri = "";
  /** Whether it was written `<name/>`. An `endElement` follows either way. */
  selfClosing = false;
  /** @internal What the document's DTD says of it. */
  type: ElementType | undefined = undefined;
}

/** A reference to a general entity. It may be kept. */
export interface EntityReference {
  readonly name: string;
  /** From `&` to `;`. */
  readonly span: Span;
}

export interface SkippedEntity extends EntityReference {
  /** "undeclared" is no fatal error where the declaration might have been in an external subset (XML 4.1). */
  readonly reason: "undeclared" | "unread";
  /** If so, the event comes before that element's `startElement`. */
  readonly inAttribute: boolean;
}
