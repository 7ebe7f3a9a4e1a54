import type { Fault, Finding, Note, Span } from "../diagnostics/finding.ts";
import type { Environment } from "../resources/environment.ts";
import { ExpansionMeter } from "../resources/limits.ts";
import type { Source } from "../resources/source.ts";
import { AttributeValueScanner } from "./attribute-value.ts";
import { Byte } from "./bytes.ts";
import { ContentScanner } from "./content-scanner.ts";
import { DocumentEntities } from "./document-entities.ts";
import type { Dtd } from "./dtd/declarations.ts";
import * as doctypes from "./dtd/doctype.ts"; // deferred
import { namesNoDtd, unreadWarning } from "./dtd/unread.ts";
import { EntityManager } from "./entity-manager.ts";
import { foreignFormat } from "./foreign-formats.ts";
import { DISCARD, type Handler } from "./handler.ts";
import { Input, NEED_MORE } from "./input.ts";
import type { ParseOptions } from "./options.ts";
import { RecoverableErrors } from "./recoverable-errors.ts";
import { Scanner } from "./scanner.ts";
import { TagScanner } from "./tag-scanner.ts";
import { readXmlDeclaration } from "./xml-declaration.ts";

const enum Stage {
  Declaration,
  Prolog,
  RootElement,
  Epilog,
  Done,
}

/** [1] document ::= prolog element Misc*. Sends a document's events to a handler, and throws a `Fault` if it is ill-formed. */
export class Parser {
  private stage = Stage.Declaration;
  private isWaiting = true;
  private readonly scanner: Scanner;
  private readonly entities: EntityManager;
  private readonly general: DocumentEntities;
  private readonly tags: TagScanner;
  private readonly content: ContentScanner;
  private readonly recoverable = new RecoverableErrors(() => this.silence());

  constructor(
    source: Source,
    private handler: Handler,
    private readonly environment: Environment,
    private readonly options: ParseOptions = {},
  ) {
    const { limits, report } = environment;
    const { namespaces = true, external = true, meter = new ExpansionMeter(limits) } = options;
    const scanner = new Scanner(new Input(source), limits, namespaces);
    this.scanner = scanner;
    scanner.recoverable = options.stopsAtFirstError ? undefined : this.recoverable;
    this.entities = new EntityManager(scanner, environment, meter, external);
    this.general = new DocumentEntities(scanner, options.skipsEntities ? handler : undefined);
    const values = new AttributeValueScanner(scanner, this.entities, this.general);
    this.tags = new TagScanner(scanner, values, this.entities, options.checksIds === false ? undefined : report);
    this.content = new ContentScanner(scanner, this.tags, this.entities, this.general, handler);
  }

  /** Parses as far as the source has arrived, and returns whether the document is finished. */
  run(): boolean {
    while (this.stage !== Stage.Done) {
      try {
        if (this.isWaiting && !this.refill()) return false;
        this.advance();
      } catch (error) {
        this.isWaiting = error === NEED_MORE;
        if (this.isWaiting) continue;
        this.close();
        throw this.recoverable.before(error);
      }
    }
    return true;
  }

  /** A note on where the document last referred to the entity whose text holds `span`, if one does. */
  referenceTo({ source }: Span): Note | undefined {
    return this.entities.referenceTo(source);
  }

  /** Nothing may be made of an ill-formed document. */
  private silence(): void {
    this.handler = this.content.handler = this.general.handler = DISCARD;
    this.tags.report = undefined;
  }

  /** Gives up the files that are open. `run` does this itself when it finishes or fails. */
  close(): void {
    this.stage = Stage.Done;
    this.entities.closeAll();
  }

  private refill(): boolean {
    const { input, outer, limits } = this.scanner;
    this.isWaiting = !input.refill(limits);
    this.entities.countInput();
    if (outer.length === 0) this.options.onProgress?.(input.base + input.end);
    return !this.isWaiting;
  }

  private advance(): void {
    switch (this.stage) {
      case Stage.Declaration:
        this.startDocument();
        this.stage = Stage.Prolog;
        break;
      case Stage.Prolog:
        this.scanProlog();
        this.stage = Stage.RootElement;
        break;
      case Stage.RootElement:
        this.content.scanRootElement();
        this.stage = Stage.Epilog;
        break;
      default:
        this.scanEpilog();
        this.recoverable.throwIfAny();
        this.entities.countInput();
        this.close();
        this.handler.endDocument();
    }
  }

  private startDocument(): void {
    const { scanner } = this;
    const { source } = scanner.input;
    const foreign = foreignFormat(scanner.input);
    if (foreign !== undefined) throw scanner.fault(foreign);
    const declaration = readXmlDeclaration(scanner, "document");
    // XML 2.8: any other 1.x is read as 1.0.
    scanner.version = declaration?.version === "1.1" ? "1.1" : "1.0";
    this.entities.admit(this.options.referencedAt);
    this.general.standalone = declaration?.standalone === true;
    this.handler.startDocument({ source, version: scanner.version, declaration });
  }

  /** [22] prolog ::= XMLDecl? Misc* (doctypedecl Misc*)? */
  private scanProlog(): void {
    const { scanner, general } = this;
    const { input } = scanner;
    for (this.scanMisc(); input.has("<!", input.pos); this.scanMisc()) {
      if (general.dtd !== undefined || !input.has("<!DOCTYPE", input.pos))
        this.content.scanCommentOrInstruction(input.pos);
      const { doctype, isSelfContained } = this.readDoctype();
      general.dtd = doctype.dtd;
      general.mustBeDeclared = isSelfContained || general.standalone;
      this.tags.elements = doctype.dtd.elements;
      this.tags.unreadDtd = doctype.dtd.subsets.flatMap(({ unread }) => unread)[0]?.systemId;
      this.warnOfUnread(doctype.dtd);
      this.handler.doctype(doctype);
    }
    if (input.bytes[input.pos] === Byte.LessThan) return;
    if (input.pos < input.end) throw this.strayContent("before");
    throw scanner.fault({
      code: "xml/no-root",
      message: input.base + input.pos === 0 ? "the file is empty" : "the file has no root element",
      help: "an XML document needs one element, such as <root/>; check that the file was written completely",
      span: input.span(input.pos, input.pos),
    });
  }

  /** An error in a declaration may change the meaning of all that follows, so none is passed over. */
  private readDoctype(): doctypes.Doctype {
    const { scanner } = this;
    const { recoverable } = scanner;
    scanner.recoverable = undefined;
    try {
      return doctypes.readDoctype(scanner, this.entities, this.environment, {
        standalone: this.general.standalone,
        readsExternalSubset: this.options.externalSubset ?? true,
      });
    } finally {
      scanner.recoverable = recoverable;
    }
  }

  private warnOfUnread({ subsets }: Dtd): void {
    const { warnsOfRemoteDtd = false, warnsOfAbsentDtd = true } = this.options;
    for (const entity of subsets.flatMap(({ unread }) => unread)) {
      if (namesNoDtd(entity)) continue;
      if (entity.absence === undefined ? warnsOfRemoteDtd : warnsOfAbsentDtd)
        this.environment.report(unreadWarning(entity, "its defaults and entities are missing"));
    }
  }

  private scanEpilog(): void {
    const { input } = this.scanner;
    this.scanMisc();
    if (input.pos < input.end) throw this.strayContent("after");
  }

  /** [27] Misc ::= Comment | PI | S */
  private scanMisc(): void {
    const { input } = this.scanner;
    for (;;) {
      input.pos = this.scanner.skipSpace(input.pos);
      if (!input.has("<!--", input.pos) && !input.has("<?", input.pos)) return;
      input.pos = this.content.scanCommentOrInstruction(input.pos);
    }
  }

  private strayContent(side: "before" | "after"): Fault {
    const { scanner } = this;
    const { input } = scanner;
    const at = input.pos;
    const isEndTag = input.has("</", at);
    const nameStart = at + (isEndTag ? 2 : 1);
    let finding: Finding = {
      code: "xml/content-outside-root",
      message: `only comments and processing instructions may come ${side} the root element`,
      help: input.has("\xef\xbb\xbf", at) ? "this is a stray byte-order mark; remove it" : undefined,
      span: input.span(at, at + 1),
    };
    if (input.bytes[at] === Byte.LessThan && scanner.startsName(nameStart)) {
      const { text, length } = scanner.readName(nameStart, "an element name");
      const span = input.span(nameStart, nameStart + length);
      const help = "a document has one root; wrap the elements in a common parent";
      finding = isEndTag
        ? { code: "xml/mismatched-tag", message: `</${text}> has no start tag`, span }
        : { ...finding, message: `<${text}> is a second root element`, help, span };
    }
    return scanner.faultAt(at, finding);
  }
}

/** Parses a source that does not starve. */
export function parse(source: Source, handler: Handler, environment: Environment, options?: ParseOptions): void {
  new Parser(source, handler, environment, options).run();
}
