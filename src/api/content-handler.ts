import type { Location } from "../diagnostics/diagnostic.ts";
import type { Span } from "../diagnostics/finding.ts";
import { formatContentSpec } from "../parser/dtd/content-spec.ts";
import type {
  AttributeDeclaration,
  DocumentType,
  ElementDeclaration,
  EntityDeclaration,
  Markup,
  NotationDeclaration,
} from "../parser/dtd/declarations.ts";
import { type EndTag, type StartTag, Text } from "../parser/events.ts";
import { DISCARD, Filter, type Handler } from "../parser/handler.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import { addIfNew } from "../text/sets.ts";

/** The events of SAX2. Every method is optional. Tags and texts are reused, so they hold only during the call. */
export interface ContentHandler extends Partial<Omit<Handler, "doctype">> {
  /** Called first. `locate` gives the lines and columns of any span until the document ends. */
  setLocator?(locate: (span: Span) => Location): void;
  /** Before the `startElement` of the element that declares it. The default namespace has the prefix "". */
  startPrefixMapping?(prefix: string, uri: string): void;
  endPrefixMapping?(prefix: string): void;
  /** White space in content that the DTD declares to hold only elements. Without this method it comes as `text`. */
  ignorableWhitespace?(text: Text): void;
  /** The declarations that bind, and the comments and instructions of both subsets, come between these two. */
  startDtd?(doctype: DocumentType): void;
  endDtd?(): void;
  /** `model` is the content model in DTD syntax. */
  elementDeclaration?(declaration: ElementDeclaration, model: string): void;
  attributeDeclaration?(declaration: AttributeDeclaration): void;
  /** Internal, external and unparsed entities, general and parameter. */
  entityDeclaration?(declaration: EntityDeclaration): void;
  notationDeclaration?(declaration: NotationDeclaration): void;
}

/** @internal */
export const HANDLER_METHODS = Object.getOwnPropertyNames(Filter.prototype).filter(
  (name) => name !== "constructor",
) as (keyof Handler)[];

/** @internal */
export const CONTENT_HANDLER_METHODS: readonly (keyof ContentHandler)[] = [
  ...HANDLER_METHODS.filter((name) => name !== "doctype"),
  "setLocator",
  "startPrefixMapping",
  "endPrefixMapping",
  "ignorableWhitespace",
  "startDtd",
  "endDtd",
  "elementDeclaration",
  "attributeDeclaration",
  "entityDeclaration",
  "notationDeclaration",
];

/** A handler with all its methods, those that `partial` lacks doing nothing. */
function complete(partial: ContentHandler): Handler {
  const methodOf = (name: keyof Handler): unknown => (name === "doctype" ? undefined : partial[name]) ?? DISCARD[name];
  return Object.fromEntries(HANDLER_METHODS.map((name) => [name, methodOf(name)])) as unknown as Handler;
}

/** @internal Spells out, as the further events of SAX2, what the pipeline carries inside its own. */
export class ContentHandlerAdapter extends Filter {
  private readonly scopes = [NamespaceScope.EMPTY];
  private readonly holdsOnlyElements: boolean[] = [];

  constructor(private readonly target: ContentHandler) {
    super(complete(target));
  }

  override doctype(doctype: DocumentType): void {
    const seen = new Set<string>();
    const binds = (...key: unknown[]): boolean => addIfNew(seen, key.join(" "));
    this.target.startDtd?.(doctype);
    for (const { markup } of doctype.dtd.subsets) {
      for (const item of markup) this.sendMarkup(item, binds);
    }
    this.target.endDtd?.();
  }

  override startElement(tag: StartTag): void {
    for (const [prefix, uri] of this.declaredBy(tag.namespaces)) this.target.startPrefixMapping?.(prefix, uri);
    this.scopes.push(tag.namespaces);
    this.holdsOnlyElements.push(tag.type?.declaration?.content.kind === "children");
    this.next.startElement(tag);
  }

  override endElement(tag: EndTag): void {
    this.next.endElement(tag);
    this.holdsOnlyElements.pop();
    for (const prefix of this.declaredBy(this.scopes.pop() as NamespaceScope).keys())
      this.target.endPrefixMapping?.(prefix);
  }

  override text(text: Text): void {
    text.ignorable = this.holdsOnlyElements.at(-1) === true && !text.escaped && text.isWhitespace();
    if (text.ignorable && this.target.ignorableWhitespace !== undefined) this.target.ignorableWhitespace(text);
    else this.next.text(text);
  }

  private declaredBy(scope: NamespaceScope): ReadonlyMap<string, string> {
    return scope.declarationsWithin(this.scopes[this.scopes.length - 1]);
  }

  private sendMarkup(item: Markup, binds: (...key: unknown[]) => boolean): void {
    const { target } = this;
    if (item.kind === "comment") this.next.comment(new Text().setString(item.text));
    else if (item.kind === "instruction") this.next.processingInstruction(item);
    else if (item.kind === "element") target.elementDeclaration?.(item, formatContentSpec(item.content));
    else if (item.kind === "notation") target.notationDeclaration?.(item);
    else if (item.kind === "entity" && binds(item.parameter, item.name)) target.entityDeclaration?.(item);
    else if (item.kind === "attribute" && binds(item.kind, item.element.text, item.name.text))
      target.attributeDeclaration?.(item);
  }
}
