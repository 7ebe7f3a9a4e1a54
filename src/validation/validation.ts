/** Validates one document: chooses its validators and runs the parser through them. */

import { Fault, type Finding, type Span } from "../diagnostics/finding.ts";
import type { DocumentType, Dtd, UnreadEntity } from "../parser/dtd/declarations.ts";
import { absenceIn, namesNoDtd, unreadFinding, unreadWarning } from "../parser/dtd/unread.ts";
import type { SkippedEntity } from "../parser/events.ts";
import { skippedEntityFinding } from "../parser/general-entities.ts";
import { DISCARD, Filter, type Handler, tee } from "../parser/handler.ts";
import type { Source } from "../resources/source.ts";
import * as dtdValidator from "../schema/dtd/validator.ts"; // deferred
import type { Grammar, Schema, ValidationContext } from "../schema/provider.ts";
import { addIfNew } from "../text/sets.ts";
import { PrologBuffer } from "./prolog-buffer.ts";
import { distinctSchemas, type NamedByDocument, type Prolog, schemaHints } from "./schema-hints.ts";

/** What a document is checked against. */
export type Against =
  | "well-formed"
  /** Its own DTD, which it must have. */
  | "dtd"
  /** Whatever it names: `xml-model`, `xsi:schemaLocation`, a DOCTYPE that declares elements. */
  | "auto"
  | readonly Grammar[];

export interface ValidationSettings {
  readonly against: Against;
  /** Whether a document that cannot be validated against a schema is a failure. */
  readonly requireSchema?: boolean | undefined;
  readonly namespaces?: boolean | undefined;
}

/** Makes a validator that passes events on to `next`. */
export type ValidatorFactory = (next?: Handler) => Handler;

function ownDtdValidator({ report }: ValidationContext, { namespaces }: ValidationSettings): ValidatorFactory {
  return (next) => new dtdValidator.DtdValidator({ report, namespaces }, next);
}

/** Whether a DTD was read whole, and is there for more than its entities. */
function isValidatable({ subsets, elements }: Dtd): boolean {
  return subsets.every(({ unread }) => unread.length === 0) && elements.all.some(({ declaration }) => declaration);
}

/** The validators for the schemas that a document names. Those that cannot be had are reported and left out. */
export function namedValidators(
  prolog: Prolog,
  context: ValidationContext,
  settings: ValidationSettings,
): ValidatorFactory[] {
  const dtd = prolog.doctype?.dtd;
  const unread = dtd?.subsets.flatMap((subset) => subset.unread) ?? [];
  // A public identifier names a DTD that exists somewhere, as a URL does. A bare path that leads nowhere is a mistake.
  const mistyped = unread.find(({ absence, publicId }) => absence !== undefined && publicId === undefined);
  if (mistyped !== undefined) throw new Fault(withWaysOut(unreadFinding(mistyped)));
  const validators = dtd !== undefined && isValidatable(dtd) ? [ownDtdValidator(context, settings)] : [];

  const { named, remote } = openHints(prolog, context);
  const byPhase = new Map<string | undefined, Schema[]>();
  for (const { schema, phase } of distinctSchemas(named, context.settings))
    byPhase.set(phase, [...(byPhase.get(phase) ?? []), schema]);
  for (const [phase, schemas] of byPhase) {
    const phased = { ...context, phase: context.phase ?? phase };
    for (const grammar of context.load(schemas)) validators.push((next) => grammar.createValidator(phased, next));
  }

  const consequence =
    validators.length === 0 ? "only well-formedness was checked" : "the document was not checked against it";
  for (const entity of [...unread, ...remote]) {
    if (settings.requireSchema) throw new Fault(unreadFinding(entity));
    if (!namesNoDtd(entity)) context.report(unreadWarning(entity, consequence));
  }
  return validators;
}

function withWaysOut(finding: Finding): Finding {
  const help =
    "correct the path, map it with --catalog, name a schema with --schema, or check only the syntax with --well-formed";
  return { ...finding, help };
}

function openHints(
  prolog: Prolog,
  { resources, report }: ValidationContext,
): { named: NamedByDocument[]; remote: UnreadEntity[] } {
  const named: NamedByDocument[] = [];
  const remote = new Map<string, UnreadEntity>();
  let lacksRoot = false;
  for (const { reference, language, mediaType, targetNamespace, phase } of schemaHints(prolog, report)) {
    const { href, span } = reference;
    let source: Source | undefined;
    try {
      source =
        resources.openLocal(reference) ??
        (targetNamespace ? resources.openNamespace(targetNamespace, span) : undefined);
    } catch (error) {
      throw new Fault(withWaysOut(absenceIn(error)));
    }
    if (source !== undefined)
      named.push({
        schema: { source, namespace: language, mediaType, namedAt: span },
        phase,
        isModel: targetNamespace === undefined,
      });
    else if (!remote.has(href)) remote.set(href, { systemId: href, publicId: undefined, span });
    if (source === undefined && targetNamespace === prolog.root.name.uri) lacksRoot = true;
  }
  // Without the root's schema, the other locations would only find that the root is not declared.
  return { named: lacksRoot ? named.filter(({ isModel }) => isModel) : named, remote: [...remote.values()] };
}

function noSchema(span: Span): Finding {
  return {
    code: "resource/no-schema",
    message: "the document names no schema, and --require-schema asks for one",
    help: "pass --schema, map the file in xmlsmith.config.json, or add an xml-model instruction",
    span,
  };
}

/**
 * Warns of entity references whose text is missing: no fatal error once there is an external DTD, but what was checked
 * is then less than the document. With no validator behind it, those that could not be read are skipped in silence, as asked.
 */
class SkippedEntityWatcher extends Filter {
  private dtd: Dtd | undefined = undefined;
  private warned: Set<string> | undefined = undefined;

  constructor(
    private readonly context: ValidationContext,
    next?: Handler,
  ) {
    super(next);
  }

  override doctype(doctype: DocumentType): void {
    this.dtd = doctype.dtd;
    this.next.doctype(doctype);
  }

  override skippedEntity(entity: SkippedEntity): void {
    this.warned ??= new Set();
    if (!addIfNew(this.warned, entity.name)) return;
    const finding = skippedEntityFinding(entity, this.dtd);
    if (finding.code === "xml/undeclared-entity" || this.next !== DISCARD)
      this.context.report({ ...finding, severity: "warning" });
  }
}

/** The handler that validates one document. */
export class Validation {
  readonly handler: Handler;
  /** Whether more than well-formedness is being checked. In automatic mode it is known from the root's start tag on. */
  usesSchema: boolean;

  constructor(context: ValidationContext, settings: ValidationSettings) {
    const { against } = settings;
    this.usesSchema = against !== "well-formed" && against !== "auto";
    if (against === "well-formed") this.handler = new SkippedEntityWatcher(context);
    else if (against === "dtd") this.handler = ownDtdValidator(context, settings)();
    else this.handler = new PrologBuffer((prolog) => this.choose(prolog, context, settings));
  }

  private choose(prolog: Prolog, context: ValidationContext, settings: ValidationSettings): Handler {
    const { against } = settings;
    const validators = Array.isArray(against)
      ? against.map((grammar: Grammar) => grammar.createValidator(context))
      : namedValidators(prolog, context, settings).map((create) => create());
    this.usesSchema = validators.length > 0;
    if (!this.usesSchema && settings.requireSchema) throw new Fault(noSchema(prolog.root.span()));
    // Without a DOCTYPE nothing is skipped, and the DTD validator reports what is.
    const needsNoWatcher = prolog.doctype === undefined || (against === "auto" && isValidatable(prolog.doctype.dtd));
    return needsNoWatcher ? tee(validators) : new SkippedEntityWatcher(context, tee(validators));
  }
}
