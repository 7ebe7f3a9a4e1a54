/** The html output method (XSLT 16.2). An element in a namespace is written as XML. */
import { Byte } from "../parser/bytes.ts";
import type { ExternalId } from "../parser/dtd/declarations.ts";
import type { Attribute, ProcessingInstruction, StartTag, Text } from "../parser/events.ts";
import { Sink } from "../parser/handler.ts";
import type { Name } from "../parser/names.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import type { Write } from "../resources/output-file.ts";
import { trimSpace } from "../text/characters.ts";
import type { Encoding } from "../text/encodings.ts";
import { ATTRIBUTE_ESCAPES, escapes, TEXT_ESCAPES } from "./escaping.ts";
import { needsEndTag, VOID, words } from "./html-elements.ts";
import { Output } from "./output.ts";
import { formatExternalId, writeDeclarations } from "./xml-writer.ts";

export interface HtmlWriterOptions {
  readonly encoding: Encoding;
  readonly doctype: ExternalId | undefined;
  /** Whether a line break goes between the tags of blocks, where it cannot change how a page looks. */
  readonly isIndented: boolean;
  readonly mediaType: string | undefined;
}

const RAW_TEXT = words("script style");
const PREFORMATTED = words("pre textarea script style");
const BLOCKS = words(
  "address article aside base blockquote body caption center col colgroup dd dir div dl dt fieldset figcaption " +
    "figure footer form frame frameset h1 h2 h3 h4 h5 h6 head header hr html li link main menu meta nav noframes " +
    "ol optgroup option p pre section style table tbody td tfoot th thead title tr ul",
);
const BOOLEAN_ATTRIBUTES = words(
  "checked compact declare defer disabled ismap multiple nohref noresize noshade nowrap readonly selected",
);
const URI_ATTRIBUTES = words("action background cite classid codebase data href longdesc profile src usemap");

const HTML_ATTRIBUTE_ESCAPES = escapes({ "&": "&amp;", '"': "&quot;", "\r": "&#13;" });

interface OpenElement {
  readonly name: Name;
  /** Its name in lower case, or "" if it is not HTML. */
  readonly html: string;
  readonly namespaces: NamespaceScope;
  readonly keepsSpace: boolean;
}

/** What was written last. */
const enum Last {
  Nothing,
  BlockStart,
  BlockEnd,
  /** The start tag of an element that is not HTML, which is still open in case it is empty. */
  OpenTag,
  Other,
}

export class HtmlWriter extends Sink {
  private readonly output: Output;
  private readonly open: OpenElement[] = [];
  private last = Last.Nothing;
  private hasElement = false;

  constructor(
    write: Write,
    private readonly options: HtmlWriterOptions,
  ) {
    super();
    this.output = new Output(write, { encoding: options.encoding });
  }

  override endDocument(): void {
    if (this.last === Last.BlockEnd) this.output.byte(Byte.LineFeed);
    this.output.flush();
  }

  override startElement({ name, attributes, namespaces }: StartTag): void {
    const { output, options } = this;
    const parent = this.open.at(-1);
    const html = name.uri === "" ? name.local.toLowerCase() : "";
    this.open.push({ name, html, namespaces, keepsSpace: parent?.keepsSpace || PREFORMATTED.has(html) });
    // The writer has declared the encoding already, and a second declaration might disagree.
    if (html === "meta" && parent?.html === "head") {
      if (attributes.get("http-equiv")?.value.toString().toLowerCase() === "content-type") return;
    }
    if (!this.hasElement && options.doctype !== undefined)
      output.verbatim(`<!DOCTYPE html${formatExternalId(options.doctype)}>\n`, "the DOCTYPE");
    this.hasElement = true;
    this.startContent();
    const isBlock = BLOCKS.has(html);
    if (isBlock && !parent?.keepsSpace && (this.last === Last.BlockStart || this.last === Last.BlockEnd))
      this.breakLine();
    output.byte(Byte.LessThan);
    output.verbatim(name.qualified, "a name");
    writeDeclarations(output, namespaces.declarationsWithin(parent?.namespaces ?? NamespaceScope.EMPTY));
    for (let i = 0; i < attributes.length; i++) this.writeAttribute(attributes.at(i), html);
    if (html !== "") output.byte(Byte.GreaterThan);
    this.last = html === "" ? Last.OpenTag : isBlock ? Last.BlockStart : Last.Other;
    if (html === "head") this.writeContentType();
  }

  override endElement(): void {
    const { output } = this;
    const { name, html, keepsSpace } = this.open.pop() as OpenElement;
    const isBlock = BLOCKS.has(html);
    if (this.last === Last.OpenTag) output.string(needsEndTag(name) ? `></${name.qualified}>` : "/>");
    else if (!VOID.has(html)) {
      if (isBlock && !keepsSpace && this.last === Last.BlockEnd) this.breakLine();
      output.string(`</${name.qualified}>`);
    }
    this.last = isBlock ? Last.BlockEnd : Last.Other;
  }

  override text(text: Text): void {
    this.startInline();
    if (RAW_TEXT.has(this.open.at(-1)?.html ?? "")) this.output.verbatim(text.toString(), "a script or style");
    else this.output.escaped(text, TEXT_ESCAPES);
  }

  /** Writes text with no escaping, for XSLT's `disable-output-escaping`. */
  raw(text: string): void {
    this.startInline();
    this.output.escapedString(text, []);
  }

  override comment(text: Text): void {
    this.startInline();
    this.output.verbatim(`<!--${text}-->`, "a comment", text.span());
  }

  override processingInstruction({ target, data, span }: ProcessingInstruction): void {
    this.startInline();
    this.output.verbatim(data === "" ? `<?${target}>` : `<?${target} ${data}>`, "a processing instruction", span);
  }

  private startContent(): void {
    if (this.last === Last.OpenTag) this.output.byte(Byte.GreaterThan);
  }

  private startInline(): void {
    this.startContent();
    this.last = Last.Other;
  }

  private breakLine(): void {
    if (this.options.isIndented) this.output.byte(Byte.LineFeed);
  }

  private writeContentType(): void {
    const { output, options } = this;
    this.breakLine();
    output.string('<meta http-equiv="Content-Type" content="');
    output.escapedString(`${options.mediaType ?? "text/html"}; charset=${output.encoding.name}`, ATTRIBUTE_ESCAPES);
    output.string('">');
    this.last = Last.BlockEnd;
  }

  private writeAttribute({ name, value }: Attribute, element: string): void {
    const { output } = this;
    output.byte(Byte.Space);
    output.verbatim(name.qualified, "a name");
    const html = element !== "" && name.uri === "" ? name.local.toLowerCase() : "";
    let text = value.toString();
    if (BOOLEAN_ATTRIBUTES.has(html) && text.toLowerCase() === html) return;
    // HTML 4.0 B.2.1
    if (URI_ATTRIBUTES.has(html) || (html === "name" && element === "a"))
      text = trimSpace(text).replace(/[^!#-~]+/g, (run) => encodeURIComponent(run.toWellFormed()));
    output.string('="');
    // HTML 4.0 B.7.1
    text.split("&{").forEach((part, i) => {
      if (i > 0) output.string(html === "" ? "&amp;{" : "&{");
      output.escapedString(part, html === "" ? ATTRIBUTE_ESCAPES : HTML_ATTRIBUTE_ESCAPES);
    });
    output.byte(Byte.Quote);
  }
}
