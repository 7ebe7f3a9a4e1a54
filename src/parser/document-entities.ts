import type { Span } from "../diagnostics/finding.ts";
import type { Dtd, EntityDeclaration } from "./dtd/declarations.ts";
import type { SkippedEntity } from "./events.ts";
import { type GeneralEntities, skippedEntityFinding, undeclaredEntity, unparsedReference } from "./general-entities.ts";
import type { Handler } from "./handler.ts";
import type { Scanner } from "./scanner.ts";

/** The general entities as the document's content sees them. */
export class DocumentEntities implements GeneralEntities {
  dtd: Dtd | undefined = undefined;
  standalone = false;
  /** WFC: Entity Declared holds unless a declaration might be in an external subset or a parameter entity. */
  mustBeDeclared = true;

  /** With no `handler` for them, skipped entities are fatal. */
  constructor(
    private readonly scanner: Scanner,
    public handler: Handler | undefined,
  ) {}

  resolve(name: string, span: Span, inAttribute: boolean): EntityDeclaration | undefined {
    const { scanner, dtd } = this;
    const entity = dtd?.entity(name);
    if (entity === undefined) {
      if (this.mustBeDeclared) scanner.recoverFrom(scanner.fault(undeclaredEntity(name, span, dtd)));
      else this.skip({ name, span, reason: "undeclared", inAttribute });
      return undefined;
    }
    if (entity.notation !== undefined) throw scanner.fault(unparsedReference(entity, span));
    if (this.standalone && entity.external) {
      throw scanner.fault({
        code: "xml/undeclared-entity",
        message: `the entity &${name}; is declared outside the document, which says that it is standalone`,
        help: 'remove standalone="yes", or declare the entity in the internal subset',
        span,
        notes: [{ message: "it is declared", span: entity.span }],
      });
    }
    return entity;
  }

  skip(entity: SkippedEntity): void {
    if (this.handler === undefined) throw this.scanner.fault(skippedEntityFinding(entity, this.dtd));
    this.handler.skippedEntity(entity);
  }
}
