import type { Fault, Finding, Span } from "../../diagnostics/finding.ts";
import { didYouMean } from "../../diagnostics/wording.ts";
import { Byte, Plain, skipPlain } from "../bytes.ts";
import type { EntityManager } from "../entity-manager.ts";
import type { Input } from "../input.ts";
import { NameForm, type NameSymbol } from "../names.ts";
import { malformedName } from "../namespace-binder.ts";
import type { Scanner } from "../scanner.ts";
import { readXmlDeclaration } from "../xml-declaration.ts";
import type { EntityDeclaration } from "./declarations.ts";
import type { SubsetBuilder } from "./subset-builder.ts";
import { absenceIn } from "./unread.ts";

export interface PlacedName {
  readonly name: NameSymbol;
  readonly span: Span;
}

/**
 * Moves through the tokens of a DTD, entering and leaving parameter entities on the way. All of the DTD's text is in
 * its window before this starts, so here `input.pos` is simply the current position.
 */
export class DtdCursor {
  /** The entities referenced between declarations, which must hold whole ones (WFC: PE Between Declarations). */
  private readonly separators = new Set<Input>();
  private readonly root: Input;

  constructor(
    readonly scanner: Scanner,
    readonly entities: EntityManager,
    readonly subset: SubsetBuilder,
    private readonly kind: "internal" | "external",
    private readonly standalone: boolean,
  ) {
    this.root = scanner.input;
  }

  get input(): Input {
    return this.scanner.input;
  }

  get byte(): number {
    const { bytes, pos } = this.scanner.input;
    return bytes[pos];
  }

  get inRoot(): boolean {
    return this.scanner.input === this.root;
  }

  /** Whether a declaration here is an external markup declaration (XML 2.9). */
  get isExternalMarkup(): boolean {
    return this.kind === "external" || !this.inRoot;
  }

  /** The innermost file being read. */
  get file(): Input {
    return this.input.reader ? this.input : (this.scanner.outer.findLast(({ reader }) => reader) as Input);
  }

  /** The innermost entity that has to hold whole declarations and sections. */
  get container(): Input {
    return [...this.scanner.outer, this.input].findLast((input) => this.separators.has(input)) ?? this.root;
  }

  unexpected(expected: string, help?: string): Fault {
    return this.scanner.unexpected(this.input.pos, expected, help);
  }

  /** Moves past `text` if it is next. */
  accept(text: string): boolean {
    const { input } = this.scanner;
    if (input.bytes[input.pos] !== text.charCodeAt(0) || !input.has(text, input.pos)) return false;
    input.pos += text.length;
    return true;
  }

  expect(text: string, expected?: string): void {
    if (!this.accept(text)) throw this.unexpected(expected ?? `"${text}"`);
  }

  /** Moves past the first of `keywords` that is next. */
  acceptOneOf<T extends string>(keywords: readonly T[]): T | undefined {
    const { byte } = this;
    for (let i = 0; i < keywords.length; i++) {
      if (keywords[i].charCodeAt(0) === byte && this.accept(keywords[i])) return keywords[i];
    }
    return undefined;
  }

  readName(expected: string): PlacedName {
    return this.take(this.scanner.readName(this.scanner.input.pos, expected));
  }

  readColonlessName(expected: string): PlacedName {
    return this.take(this.scanner.readColonlessName(this.input.pos, expected));
  }

  /** The name of an element or an attribute. */
  readQName(expected: string): PlacedName {
    const placed = this.readName(expected);
    if (this.scanner.namespaces && placed.name.form === NameForm.Malformed)
      throw malformedName(placed.name.text, placed.span);
    return placed;
  }

  private take(name: NameSymbol): PlacedName {
    const { input } = this.scanner;
    input.pos += name.length;
    return { name, span: input.span(input.pos - name.length, input.pos) };
  }

  /** Skips white space inside a declaration. Each edge of a parameter entity counts as a space (XML 4.4.8). */
  skipSpace(): boolean {
    return this.skip(false);
  }

  expectSpace(before: string): void {
    if (!this.skipSpace()) throw this.unexpected(`white space before ${before}`);
  }

  /** [28a] DeclSep ::= PEReference | S */
  skipSeparators(): void {
    this.skip(true);
  }

  private skip(betweenDeclarations: boolean): boolean {
    for (let skipped = false; ; skipped = true) {
      const { scanner } = this;
      const { input } = scanner;
      const { bytes, pos: start } = input;
      input.pos = skipPlain(bytes, start, Plain.Space);
      if (bytes[input.pos] === Byte.Percent && (betweenDeclarations || scanner.startsName(input.pos + 1))) {
        if (!betweenDeclarations) this.checkReferenceAllowed();
        if (this.enterParameterEntity() && betweenDeclarations) this.separators.add(this.input);
      } else if (input.pos === input.end && !this.inRoot && (betweenDeclarations || !this.separators.has(input))) {
        this.separators.delete(input);
        this.entities.leave();
      } else {
        return skipped || input.pos > start;
      }
    }
  }

  /** In the internal subset, a parameter entity may stand only between declarations (WFC: PEs in Internal Subset). */
  checkReferenceAllowed(): void {
    if (this.kind === "external" || this.file !== this.root) return;
    const { input } = this.scanner;
    throw this.scanner.fault({
      code: "xml/parameter-entity-in-declaration",
      message: "in the internal subset, a parameter entity can be referenced only between declarations",
      help: "move this declaration to an external DTD",
      span: input.span(input.pos, input.pos + this.scanner.readReferenceName(input.pos).length + 2),
    });
  }

  private enterUnlessUnread(entity: EntityDeclaration, span: Span): boolean {
    let absence: Finding | undefined;
    try {
      if (this.entities.enter(entity, span)) return true;
    } catch (error) {
      absence = absenceIn(error);
    }
    this.subset.unread.push({ publicId: entity.publicId, systemId: entity.systemId as string, span, absence });
    return false;
  }

  /** Moves past the reference here and into its entity. Returns false if there is nothing to read. */
  enterParameterEntity(): boolean {
    const { input, scanner, subset } = this;
    const start = input.pos;
    const { text: name, length } = scanner.readReferenceName(start);
    input.pos += length + 2;
    const span = input.span(start, input.pos);
    const entity = subset.lookUp(`%${name}`);
    subset.hasParameterReferences = true;
    if (entity === undefined) {
      const help = didYouMean(name, subset.parameterEntities.keys(), (other) => `%${other};`);
      this.undeclared({ code: "xml/undeclared-entity", message: `the entity %${name}; is not declared`, help, span });
      return false;
    }
    if (!this.enterUnlessUnread(entity, span)) return false;
    if (entity.replacement === undefined) {
      this.input.readWhole(scanner.limits);
      readXmlDeclaration(scanner, "entity");
    }
    return true;
  }

  /** Entity Declared is a well-formedness constraint where no declaration can have been missed, else one of validity. */
  undeclared(finding: Finding): void {
    if (!this.isExternalMarkup && (this.standalone || this.isSelfContained)) throw this.scanner.fault(finding);
    this.subset.validityFindings.push({ ...finding, code: "dtd/undeclared-entity" });
  }

  /** Set when the DOCTYPE names an external subset. */
  hasExternalSubset = false;

  private get isSelfContained(): boolean {
    return !this.hasExternalSubset && !this.subset.hasParameterReferences;
  }

  /** The validity constraints on proper nesting: the byte just passed must be in the entity where `what` opened. */
  checkNesting(openedIn: Input, what: string): void {
    const { input } = this.scanner;
    if (input === openedIn) return;
    this.subset.validityFindings.push({
      code: "dtd/improper-nesting",
      message: `this ${what} is split across parameter entities`,
      help: "put its opening and closing delimiters in the same entity",
      span: input.span(input.pos - 1, input.pos),
    });
  }
}
