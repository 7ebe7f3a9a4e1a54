import { Fault } from "../diagnostics/finding.ts";
import { Byte } from "../parser/bytes.ts";
import type { DocumentType, ExternalId } from "../parser/dtd/declarations.ts";
import type { Attribute, EndTag, SkippedEntity, StartTag, Text } from "../parser/events.ts";
import { type DocumentStart, Sink } from "../parser/handler.ts";
import type { Name } from "../parser/names.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import type { ProcessingInstruction } from "../parser/processing-instruction.ts";
import { XML_NAMESPACE } from "../parser/standard-namespaces.ts";
import type { Write } from "../resources/output-file.ts";
import { isWhitespace } from "../text/characters.ts";
import { ATTRIBUTE_ESCAPES, TEXT_ESCAPES } from "./escaping.ts";
import { BLOCKS, needsEndTag, PREFORMATTED, VOID, XHTML_NAMESPACE } from "./html-elements.ts";
import { INDENT_LOOKBACK, Indenter } from "./indenter.ts";
import { Output, type OutputOptions } from "./output.ts";
import { serializationFault } from "./parameters.ts";
import { writeAttribute, writeEndTag, writeTagName } from "./tags.ts";

export interface XmlWriterOptions extends Omit<OutputOptions, "capacity"> {
  /** Whether there is an XML declaration. By default there is if the input had one, or if the output needs one. */
  readonly declaration?: boolean | undefined;
  /** By default, the input's. */
  readonly standalone?: boolean | undefined;
  /** A DOCTYPE to write before the first element. */
  readonly doctype?: ExternalId | undefined;
  /** One level of indentation for element-only content. By default nothing is indented. */
  readonly indent?: string | undefined;
  /** The elements, by `Name.expanded`, whose text is written as CDATA sections. */
  readonly cdataElements?: ReadonlySet<number> | undefined;
  /** Writes empty elements so that a browser can read them as HTML too. */
  readonly isXhtml?: boolean | undefined;
  /** Puts no line breaks between the nodes at the top level, where in an entity they would be text. */
  readonly joinsTopLevel?: boolean | undefined;
  /** Puts none after the XML declaration or at the end either, so that the output parses back to the same nodes. */
  readonly addsNoLineBreaks?: boolean | undefined;
  /** The elements, by `Name.expanded`, inside which nothing is indented. */
  readonly unindentedElements?: ReadonlySet<number> | undefined;
  /** For the xhtml output method. Then white space is added only between blocks, and version 5 has a DOCTYPE of its own. */
  readonly xhtmlVersion?: number | undefined;
  /** Whether XML 1.1 output undeclares each prefix that an element lacks. By default, only those that the input did. */
  readonly undeclaresPrefixes?: boolean | undefined;
  /** Refuses text other than white space, or a second element, at the top level, which a DOCTYPE or `standalone` cannot go with. */
  readonly needsOneRoot?: boolean | undefined;
}

/** What was last written in the current element, or at the top level. */
const enum Last {
  Nothing,
  /** A start tag that is still open, in case the element is empty. */
  StartTag,
  Markup,
  Text,
}

/** `SYSTEM "…"` or `PUBLIC "…" "…"` after a space; empty if there is neither identifier. */
export function formatExternalId({ publicId, systemId }: ExternalId): string {
  const literal = (id: string | undefined): string => {
    if (id === undefined) return "";
    return id.includes('"') ? ` '${id}'` : ` "${id}"`;
  };
  if (publicId !== undefined) return ` PUBLIC${literal(publicId)}${literal(systemId)}`;
  return systemId === undefined ? "" : ` SYSTEM${literal(systemId)}`;
}

export function writeDeclarations(output: Output, declarations: ReadonlyMap<string, string>): void {
  for (const [prefix, uri] of declarations) {
    if (uri === "" && prefix !== "" && output.version === "1.0") continue;
    output.verbatim(prefix === "" ? ' xmlns="' : ` xmlns:${prefix}="`, "a name");
    output.escapedString(uri, ATTRIBUTE_ESCAPES);
    output.byte(Byte.Quote);
  }
}

function notOneRoot(): Fault {
  return serializationFault(
    "SEPM0004",
    "a result with a DOCTYPE or a standalone declaration must be one element, with no text beside it",
  );
}

/**
 * Writes events as XML text. Declarations come from comparing each element's `namespaces` with its parent's. Several
 * roots and text at the top level are written as they come, and a skipped entity is written as a reference.
 */
export class XmlWriter extends Sink {
  protected readonly output: Output;
  private readonly indenter: Indenter | undefined;
  private readonly scopes = [NamespaceScope.EMPTY];
  /** For each open element, whether it is one of `cdataElements`. */
  private readonly wantsCdata = [false];
  private last = Last.Nothing;
  private hasElement = false;
  /** Whether the events are inside a CDATA section, and whether the output is. */
  private inCdataEvent = false;
  private isCdataOpen = false;
  /** How many `]` the open CDATA section ends with. */
  private brackets = 0;

  constructor(
    write: Write,
    private readonly options: XmlWriterOptions = {},
  ) {
    super();
    const { indent } = options;
    this.output = new Output(write, { ...options, capacity: indent === undefined ? undefined : INDENT_LOOKBACK });
    this.indenter = indent === undefined ? undefined : new Indenter(this.output, indent);
  }

  override startDocument({ version, declaration }: DocumentStart): void {
    const { output, options } = this;
    output.version = options.version ?? version;
    const standalone = options.standalone ?? declaration?.standalone;
    const isNeeded = output.version !== "1.0" || !/^UTF-(8|16)$/.test(output.encoding.name);
    if (!(options.declaration ?? (declaration !== undefined || isNeeded))) return;
    const standaloneText = standalone === undefined ? "" : ` standalone="${standalone ? "yes" : "no"}"`;
    output.string(`<?xml version="${output.version}" encoding="${output.encoding.name}"${standaloneText}?>`);
    if (!options.addsNoLineBreaks) output.byte(Byte.LineFeed);
  }

  flush(): void {
    this.output.flush();
  }

  override endDocument(): void {
    this.closeCdata();
    if (this.last === Last.Markup && !this.options.addsNoLineBreaks) this.output.byte(Byte.LineFeed);
    this.last = Last.Nothing;
    this.output.flush();
  }

  override doctype(doctype: DocumentType): void {
    this.writeDoctype(doctype.name, doctype, doctype.internalSubset);
  }

  override startElement(tag: StartTag): void {
    const { output, scopes, options } = this;
    const { name, attributes, namespaces } = tag;
    if (scopes.length === 1) this.startRoot(name);
    else if (options.xhtmlVersion !== undefined && !BLOCKS.has(name.local)) this.indenter?.text();
    this.startMarkup();
    output.checkName(name.qualified, tag);
    writeTagName(output, name);
    const outer = scopes[scopes.length - 1];
    if (namespaces !== outer) writeDeclarations(output, this.declarationsFor(namespaces, outer));
    for (let i = 0; i < attributes.length; i++) {
      const attribute = attributes.at(i);
      output.checkName(attribute.name.qualified, attribute);
      if (options.isEscapedUri?.(name, attribute.name)) this.writeUnmapped(attribute);
      else writeAttribute(output, attribute, ATTRIBUTE_ESCAPES);
    }
    scopes.push(namespaces);
    this.wantsCdata.push(options.cdataElements?.has(name.expanded) === true);
    this.indenter?.enter(this.preservesSpace(tag));
    this.last = Last.StartTag;
  }

  override endElement({ name }: EndTag): void {
    const { output } = this;
    this.closeCdata();
    this.indenter?.leave(this.last === Last.Markup);
    if (this.last !== Last.StartTag) writeEndTag(output, name);
    else if (!this.options.isXhtml) output.string("/>");
    else output.string(this.needsEndTag(name) ? `></${name.qualified}>` : " />");
    this.scopes.pop();
    this.wantsCdata.pop();
    this.last = Last.Markup;
  }

  override text(text: Text): void {
    if (this.needsMarkup && !text.isWhitespace()) throw notOneRoot();
    this.startText();
    if (this.inCdataEvent || this.wantsCdata[this.wantsCdata.length - 1]) this.writeCdata(text);
    else this.output.escaped(text, TEXT_ESCAPES);
  }

  /** Writes text with no escaping, for XSLT's `disable-output-escaping`. */
  raw(text: string): void {
    if (this.needsMarkup && !isWhitespace(text)) throw notOneRoot();
    this.startText();
    this.closeCdata();
    this.output.escapedString(text, []);
  }

  override comment(text: Text): void {
    this.startMarkup();
    this.output.comment(text);
  }

  override processingInstruction({ target, data, span }: ProcessingInstruction): void {
    this.startMarkup();
    this.output.verbatim(data === "" ? `<?${target}?>` : `<?${target} ${data}?>`, "a processing instruction", span);
  }

  override startCdata(): void {
    this.startText();
    this.inCdataEvent = true;
    this.openCdata();
  }

  override endCdata(): void {
    this.inCdataEvent = false;
    this.closeCdata();
  }

  override skippedEntity({ name, span, inAttribute }: SkippedEntity): void {
    if (inAttribute) {
      throw new Fault({
        code: "xml/undeclared-entity",
        message: `the value of &${name}; is not known, so this attribute cannot be written`,
        span,
      });
    }
    this.startText();
    this.output.verbatim(`&${name};`, "a name", span);
  }

  private startRoot({ qualified, local }: Name): void {
    const { doctype, xhtmlVersion, needsOneRoot } = this.options;
    if (this.hasElement) {
      if (needsOneRoot) throw notOneRoot();
      return;
    }
    this.hasElement = true;
    if (doctype !== undefined) this.writeDoctype(qualified, doctype, undefined);
    else if (xhtmlVersion === 5 && local.toLowerCase() === "html")
      this.writeDoctype(local, { publicId: undefined, systemId: undefined }, undefined);
  }

  private declarationsFor(namespaces: NamespaceScope, outer: NamespaceScope): ReadonlyMap<string, string> {
    const declarations = namespaces.declarationsWithin(outer);
    const { undeclaresPrefixes } = this.options;
    if (undeclaresPrefixes === undefined) return declarations;
    const needed = [...declarations].filter(([prefix, uri]) => prefix === "" || uri !== "");
    const lacking = undeclaresPrefixes
      ? [...outer.bindings().keys()].filter((prefix) => namespaces.lookup(prefix) === undefined)
      : [];
    return new Map([...needed, ...lacking.map((prefix) => [prefix, ""] as const)]);
  }

  private writeUnmapped(attribute: Attribute): void {
    this.output.withoutMapping(() => writeAttribute(this.output, attribute, ATTRIBUTE_ESCAPES));
  }

  private preservesSpace({ name, attributes }: StartTag): boolean {
    const { unindentedElements, xhtmlVersion } = this.options;
    if (unindentedElements?.has(name.expanded) || (xhtmlVersion !== undefined && PREFORMATTED.has(name.local)))
      return true;
    return attributes.getNS(XML_NAMESPACE, "space")?.value.toString() === "preserve";
  }

  private needsEndTag(name: Name): boolean {
    const { xhtmlVersion } = this.options;
    if (xhtmlVersion === undefined) return needsEndTag(name);
    const isHtml = name.uri === XHTML_NAMESPACE || (xhtmlVersion === 5 && name.uri === "");
    return !(isHtml && VOID.has(name.uri === "" ? name.local.toLowerCase() : name.local));
  }

  private startMarkup(): void {
    this.closeCdata();
    if (this.last === Last.StartTag) this.output.byte(Byte.GreaterThan);
    if (this.scopes.length > 1) this.indenter?.breakLine();
    else if (this.last === Last.Markup && !this.options.joinsTopLevel) this.output.byte(Byte.LineFeed);
    this.last = Last.Markup;
  }

  /** Whether nothing but markup and white space may be written here. */
  private get needsMarkup(): boolean {
    return this.scopes.length === 1 && this.options.needsOneRoot === true;
  }

  private startText(): void {
    if (this.last === Last.StartTag) this.output.byte(Byte.GreaterThan);
    if (this.scopes.length > 1) this.indenter?.text();
    this.last = Last.Text;
  }

  private writeDoctype(name: string, id: ExternalId, subset: string | undefined): void {
    this.startMarkup();
    this.output.verbatim(
      `<!DOCTYPE ${name}${formatExternalId(id)}${subset === undefined ? "" : ` [${subset}]`}>`,
      "the DOCTYPE",
    );
    if (this.options.joinsTopLevel) this.output.byte(Byte.LineFeed);
  }

  /** Ends the section where it would hold `]]>`, or a character that has to be a reference. */
  private writeCdata(text: Text): void {
    const { output } = this;
    for (const character of output.normalized(text.toString())) {
      const code = character.codePointAt(0) as number;
      const isLiteral = code !== Byte.CarriageReturn && output.isLiteral(code);
      if (!isLiteral || (code === Byte.GreaterThan && this.brackets >= 2)) this.closeCdata();
      if (isLiteral) {
        this.openCdata();
        output.codePoint(code);
        this.brackets = code === Byte.CloseBracket ? this.brackets + 1 : 0;
      } else {
        output.reference(code, text);
      }
    }
  }

  private openCdata(): void {
    if (!this.isCdataOpen) this.output.string("<![CDATA[");
    this.isCdataOpen = true;
  }

  private closeCdata(): void {
    if (!this.isCdataOpen) return;
    this.output.string("]]>");
    this.isCdataOpen = false;
    this.brackets = 0;
  }
}
