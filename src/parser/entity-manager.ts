import type { Note, Span } from "../diagnostics/finding.ts";
import type { Environment } from "../resources/environment.ts";
import { type ExpansionMeter, limitFault } from "../resources/limits.ts";
import type { Reference } from "../resources/reference.ts";
import type { Authority, Source } from "../resources/source.ts";
import type { EntityDeclaration } from "./dtd/declarations.ts";
import { Located } from "./events.ts";
import { type Inclusion, Input, referenceNote } from "./input.ts";
import type { Scanner } from "./scanner.ts";

/** Moves the scanner into and out of entities, and holds the limits on nesting and expansion. */
export class EntityManager {
  /** The open files that count as input, outermost first, and how far each has been counted. */
  private readonly counted: { readonly input: Input; offset: number }[] = [];
  private readonly authority: Authority;
  /** For the text of each general entity, the document's latest reference that led to it. */
  private references: WeakMap<Source, Inclusion> | undefined = undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly environment: Environment,
    private readonly meter: ExpansionMeter,
    private readonly readsExternal: boolean,
  ) {
    this.authority = scanner.input.source.authority;
  }

  /** The source of an external entity; undefined if it is not to be read. */
  locate(reference: Reference): Source | undefined {
    if (!this.readsExternal) return undefined;
    const source = this.environment.resources.openLocal({ ...reference, authority: this.authority });
    if (source !== undefined && source.decoding !== "binary") {
      source.decoding = { ...source.decoding, xml11: this.scanner.version === "1.1" };
    }
    return source;
  }

  /** Makes a parsed entity the current input, for the reference at `span`. Returns false if it is not to be read. */
  enter(entity: EntityDeclaration, span: Span): boolean {
    const { scanner } = this;
    const { limits } = scanner;
    if (this.isOpen(entity)) {
      throw scanner.fault({
        code: "xml/recursive-entity",
        message: `the entity ${entity.parameter ? "%" : "&"}${entity.name}; refers to itself`,
        span,
      });
    }
    if (scanner.outer.length >= limits["entity-depth"]) throw limitFault("entity-depth", limits, span);
    const { replacement, systemId = "", publicId, baseUri } = entity;
    const source = replacement ?? this.locate({ href: systemId, publicId, baseUri, span });
    if (source === undefined) return false;
    if (replacement !== undefined) this.countExpansion(replacement.length, span);
    scanner.outer.push(scanner.input);
    scanner.input = new Input(source, { entity, span });
    if (!entity.parameter) {
      this.references ??= new WeakMap();
      this.references.set(source, (scanner.outer[1] ?? scanner.input).inclusion as Inclusion);
    }
    if (replacement === undefined) this.admit(span);
    return true;
  }

  referenceTo(source: Source): Note | undefined {
    const inclusion = this.references?.get(source);
    return inclusion && referenceNote(inclusion);
  }

  /** Returns to the input that the current one was included from. */
  leave(): void {
    const { scanner } = this;
    if (scanner.input.reader !== undefined) {
      this.countInput();
      if (this.counted.at(-1)?.input === scanner.input) this.counted.pop();
      scanner.input.close();
    }
    scanner.input = scanner.outer.pop() as Input;
  }

  /** Counts text that the document gets without holding it. */
  countExpansion(bytes: number, at: Span | Located): void {
    if (this.meter.countExpansion(bytes)) return;
    this.countInput();
    if (this.meter.countExpansion(0)) return;
    throw this.meter.fault(this.scanner.outer[1]?.inclusion?.span ?? (at instanceof Located ? at.span() : at));
  }

  /** Tells the meter how far the open files have been scanned. */
  countInput(): void {
    for (let i = 0; i < this.counted.length; i++) {
      const file = this.counted[i];
      const offset = file.input.base + file.input.pos;
      this.meter.countInput(offset - file.offset);
      file.offset = offset;
    }
  }

  closeAll(): void {
    const { outer, input } = this.scanner;
    for (let i = 0; i < outer.length; i++) outer[i].close();
    input.close();
  }

  private isOpen(entity: EntityDeclaration): boolean {
    const { input, outer } = this.scanner;
    for (let i = 0; i < outer.length; i++) {
      if (outer[i].inclusion?.entity === entity) return true;
    }
    return input.inclusion?.entity === entity;
  }

  /** Starts to count the current input, a file that `span` referred to. */
  admit(span: Span | undefined): void {
    const { input } = this.scanner;
    if (this.meter.isFirstRead(input.source.uri)) this.counted.push({ input, offset: 0 });
    else if (!this.meter.countReopening(input.reader?.size)) this.countExpansion(0, span ?? input.span(0, 0));
  }
}
