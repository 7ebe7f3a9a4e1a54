import { Fault, type Report, type Span } from "../diagnostics/finding.ts";
import { quote } from "../diagnostics/wording.ts";
import { resolveUri } from "../resources/uri.ts";
import { isNCName } from "../text/characters.ts";
import type { AttributeValueScanner } from "./attribute-value.ts";
import { Byte, Plain, skipPlain } from "./bytes.ts";
import { type ElementType, ElementTypes } from "./dtd/declarations.ts";
import type { EntityManager } from "./entity-manager.ts";
import { type Attribute, StartTag } from "./events.ts";
import { NameForm, type NameSymbol, symbolFor } from "./names.ts";
import { bindNamespaces, resolveName } from "./namespace-binder.ts";
import type { NamespaceScope } from "./namespace-scope.ts";
import type { Scanner } from "./scanner.ts";

const XML_ID = symbolFor("xml:id");
const XML_BASE = symbolFor("xml:base");
const NO_ELEMENT_TYPES = new ElementTypes();

/** Numbers every tag of the process. A symbol stamped with the current number is already an attribute of this tag. */
let tagSerial = 0;

/** Scans a start tag into an event: attributes normalized and defaulted, names resolved. */
export class TagScanner {
  readonly tag = new StartTag();
  /** What the DTD declares. */
  elements = NO_ELEMENT_TYPES;
  /** The system identifier of a part of the DTD that was not read, whose defaults may have declared prefixes. */
  unreadDtd: string | undefined = undefined;
  private serial = 0;
  /** Whether an attribute of this tag has a prefix or declares one. Most tags need no further look. */
  hasQualifiedAttribute = false;
  private xmlIds: Map<string, Span> | undefined = undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly values: AttributeValueScanner,
    private readonly entities: EntityManager,
    /** For faults of `xml:id`, if they are wanted. */
    public report: Report | undefined,
  ) {}

  /** [40] STag ::= '<' Name (S Attribute)* S? '>' and [44] EmptyElemTag, inside an element with this scope and base. */
  scan(start: number, scope: NamespaceScope, baseUri: string): number {
    const { scanner, tag } = this;
    const { bytes, base, source } = scanner.input;
    const symbol = scanner.readName(start + 1, 'an element name after "<"', 'write a literal "<" as &lt;');
    const type = this.elements.get(symbol);
    let at = start + 1 + symbol.length;
    tag.place(source, base + start + 1, base + at);
    tag.type = type;
    tag.baseUri = baseUri;
    tag.attributes.length = 0;
    tag.namespaceAttributes.length = 0;
    this.serial = ++tagSerial;
    this.hasQualifiedAttribute = false;

    if (bytes[at] !== Byte.GreaterThan) at = this.scanAttributes(at, type);
    tag.selfClosing = bytes[at] === Byte.Slash;
    if (tag.selfClosing) at = scanner.expect(at + 1, Byte.GreaterThan, '">" after "/"') - 1;
    scanner.checkMarkupLength(start, at + 1);
    if (type !== undefined && type.defaults.length > 0) this.addDefaults(type);

    try {
      if (this.hasQualifiedAttribute) {
        this.resolveQualified(symbol, scope);
      } else {
        tag.namespaces = scope;
        tag.name = scanner.namespaces ? resolveName(symbol, scope, tag) : symbol.plain;
      }
    } catch (error) {
      this.passOverNames(error, symbol);
    }
    return at + 1;
  }

  /** For what resolving the tag's names threw. One missing declaration is one error, however often its prefix is used. */
  private passOverNames(error: unknown, element: NameSymbol): void {
    const { scanner, tag } = this;
    const undeclared = "namespace/undeclared-prefix";
    tag.name = element.plain;
    if (!(error instanceof Fault) || error.findings[0].code !== undeclared) {
      scanner.passOver(error, ["xml/duplicate-attribute"]);
      return;
    }
    for (const named of [tag, ...tag.attributes]) {
      const { symbol } = named.name;
      try {
        resolveName(symbol, tag.namespaces, named);
      } catch (fault) {
        scanner.passOver(this.withUnreadDtd(fault), [undeclared], `prefix ${symbol.text.split(":")[0]}`);
      }
    }
  }

  private withUnreadDtd(error: unknown): unknown {
    if (this.unreadDtd === undefined || !(error instanceof Fault)) return error;
    const notes = [{ message: `it may be declared by a default in ${this.unreadDtd}, which was not read` }];
    return new Fault({ ...error.findings[0], notes });
  }

  /** [41] Attribute ::= Name Eq AttValue. Returns the position of the `/` or `>` after the last one. */
  private scanAttributes(start: number, type: ElementType | undefined): number {
    const { scanner, values } = this;
    const { bytes, base, source } = scanner.input;
    values.reset();
    for (let end = start; ; ) {
      const at = skipPlain(bytes, end, Plain.Space);
      if (bytes[at] === Byte.GreaterThan || bytes[at] === Byte.Slash) return at;
      if (at === end) throw this.missingSeparator(at);
      const name = scanner.readName(at, 'an attribute, ">" or "/>"');
      end = at + name.length;
      if (name.lastTag === this.serial) scanner.recoverFrom(this.duplicate(name, scanner.input.span(at, end)));
      const attribute = this.add(name);
      attribute.place(source, base + at, base + end);

      const isCompact = bytes[end] === Byte.Equals && bytes[end + 1] > Byte.Space;
      end = values.scan(isCompact ? end + 1 : this.skipEquals(name, end), attribute.value);

      const declaration = type?.attribute(name);
      if (declaration === undefined) continue;
      attribute.declaration = declaration;
      attribute.type = declaration.type;
      if (declaration.type !== "CDATA") attribute.collapsed = values.collapse(attribute.value);
    }
  }

  /** [25] Eq ::= S? '=' S? */
  private skipEquals(name: NameSymbol, start: number): number {
    const { scanner } = this;
    const at = scanner.skipSpace(start);
    if (scanner.input.bytes[at] !== Byte.Equals) throw this.missingValue(name, at);
    return scanner.skipSpace(at + 1);
  }

  private add(name: NameSymbol): Attribute {
    name.lastTag = this.serial;
    if (name.form !== NameForm.Unprefixed) this.hasQualifiedAttribute = true;
    return this.tag.attributes.add(name.plain);
  }

  /** Adds the attributes that the DTD gives a default, and that the tag lacks (XML 3.3.2). */
  private addDefaults({ defaults }: ElementType): void {
    const { tag } = this;
    let added = 0;
    for (let i = 0; i < defaults.length; i++) {
      const { declaration, bytes } = defaults[i];
      if (declaration.name.lastTag === this.serial) continue;
      const attribute = this.add(declaration.name);
      attribute.place(tag.source, tag.from, tag.to);
      attribute.value.setBytes(bytes, 0, bytes.length).place(tag.source, tag.from, tag.to);
      attribute.declaration = declaration;
      attribute.type = declaration.type;
      attribute.specified = false;
      added += declaration.name.length + bytes.length + ' =""'.length;
    }
    if (added > 0) this.entities.countExpansion(added, tag);
  }

  private resolveQualified(symbol: NameSymbol, scope: NamespaceScope): void {
    const { scanner, tag } = this;
    tag.name = symbol.plain;
    tag.namespaces = scope;
    if (!scanner.namespaces) return;
    bindNamespaces(tag, scope, scanner.version);
    for (let i = 0; i < tag.attributes.length; i++) {
      const attribute = tag.attributes.at(i);
      if (attribute.name.symbol === XML_BASE) tag.baseUri = resolveUri(attribute.value.toString(), tag.baseUri);
      else if (attribute.name.symbol === XML_ID) this.assignId(attribute);
    }
  }

  /** xml:id 4. Its errors are not fatal, and where the DTD declares the ID, finding them is the validator's job. */
  private assignId(attribute: Attribute): void {
    if (attribute.type === "ID") return;
    const { value, declaration } = attribute;
    attribute.type = "ID";
    this.values.collapse(value);
    if (this.report === undefined) return;
    const id = value.toString();
    this.xmlIds ??= new Map();
    const first = this.xmlIds.get(id);
    const finding = { code: "xml/bad-id", severity: "warning", span: value.span() } as const;
    if (declaration !== undefined) {
      const notes = [{ message: "it is declared", span: declaration.span }];
      this.report({ ...finding, message: `xml:id must be declared as ID, not as ${declaration.type}`, notes });
    } else if (!isNCName(id)) {
      this.report({ ...finding, message: `the xml:id ${quote(id)} is not a name without a colon` });
    } else if (first !== undefined) {
      const notes = [{ message: "first used here", span: first, frame: true }];
      this.report({ ...finding, message: `the xml:id ${quote(id)} is used twice`, notes });
    }
    if (first === undefined) this.xmlIds.set(id, finding.span);
  }

  private missingSeparator(at: number): Fault {
    const expected = this.scanner.startsName(at) ? "white space between attributes" : 'white space, ">" or "/>"';
    return this.scanner.unexpected(at, expected);
  }

  private missingValue({ text }: NameSymbol, at: number): Fault {
    return this.scanner.unexpected(at, `"=" after the attribute ${text}`, `every attribute needs a value: ${text}="…"`);
  }

  private duplicate({ text }: NameSymbol, span: Span): Fault {
    return this.scanner.fault({
      code: "xml/duplicate-attribute",
      message: `the attribute ${text} is given twice`,
      span,
      notes: [{ message: "first given here", span: this.tag.attributes.get(text)?.span(), frame: true }],
    });
  }
}
