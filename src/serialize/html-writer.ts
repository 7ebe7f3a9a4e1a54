/** The html output method. An element that is not HTML's is written as XML. */
import { Byte } from "../parser/bytes.ts";
import type { ExternalId } from "../parser/dtd/declarations.ts";
import type { Attribute, StartTag, Text } from "../parser/events.ts";
import { Sink } from "../parser/handler.ts";
import type { Name } from "../parser/names.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import type { ProcessingInstruction } from "../parser/processing-instruction.ts";
import type { Write } from "../resources/output-file.ts";
import { ATTRIBUTE_ESCAPES, escapes, TEXT_ESCAPES } from "./escaping.ts";
import { BLOCKS, needsEndTag, PREFORMATTED, VOID, words } from "./html-elements.ts";
import { Output, type OutputOptions } from "./output.ts";
import { serializationFault } from "./parameters.ts";
import { formatExternalId, writeDeclarations } from "./xml-writer.ts";

export interface HtmlWriterOptions extends OutputOptions {
  /** The name of an element in lower case, or "" if it is not HTML's. */
  htmlName(name: Name): string;
  /** Without a version nothing is refused, and a DOCTYPE is written only if one is given, as in XSLT 1.0. */
  readonly htmlVersion?: 4 | 5;
  readonly doctype: ExternalId | undefined;
  /** Whether a line break goes between the tags of blocks, where it cannot change how a page looks. */
  readonly isIndented: boolean;
  /** These two list elements by `Name.expanded`. */
  readonly unindentedElements?: ReadonlySet<number> | undefined;
  readonly cdataElements?: ReadonlySet<number> | undefined;
}

const RAW_TEXT = words("script style");
const BOOLEAN_ATTRIBUTES = words(
  "checked compact declare defer disabled ismap multiple nohref noresize noshade nowrap readonly selected",
);
const BOOLEAN_ATTRIBUTES_OF_HTML5 = words(
  "allowfullscreen async autofocus autoplay controls default formnovalidate hidden inert itemscope loop muted " +
    "nomodule novalidate open playsinline required reversed",
);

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

function refuseControls(text: string): void {
  if (/[\x7f-\x9f]/.test(text))
    throw serializationFault("SERE0014", "HTML 4 has no control characters from U+007F to U+009F");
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
    this.output = new Output(write, options);
  }

  flush(): void {
    this.output.flush();
  }

  override endDocument(): void {
    const endsWithLineBreak = this.options.isIndented || this.options.htmlVersion === undefined;
    if (this.last === Last.BlockEnd && endsWithLineBreak) this.output.byte(Byte.LineFeed);
    this.output.flush();
  }

  override startElement({ name, attributes, namespaces }: StartTag): void {
    const { output, options } = this;
    const parent = this.open.at(-1);
    const html = options.htmlName(name);
    const keepsSpace =
      parent?.keepsSpace || PREFORMATTED.has(html) || options.unindentedElements?.has(name.expanded) === true;
    this.open.push({ name, html, namespaces, keepsSpace });
    if (!this.hasElement) this.writeDoctype(html);
    this.hasElement = true;
    this.startContent();
    const isBlock = BLOCKS.has(html);
    if (isBlock && !parent?.keepsSpace && (this.last === Last.BlockStart || this.last === Last.BlockEnd))
      this.breakLine();
    output.byte(Byte.LessThan);
    output.verbatim(name.qualified, "a name");
    writeDeclarations(output, namespaces.declarationsWithin(parent?.namespaces ?? NamespaceScope.EMPTY));
    for (let i = 0; i < attributes.length; i++) {
      const attribute = attributes.at(i);
      if (this.options.isEscapedUri?.(name, attribute.name))
        output.withoutMapping(() => this.writeAttribute(attribute, html));
      else this.writeAttribute(attribute, html);
    }
    if (html === "") {
      this.last = Last.OpenTag;
    } else {
      output.byte(Byte.GreaterThan);
      this.last = isBlock ? Last.BlockStart : Last.Other;
    }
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
    const { output, options } = this;
    const parent = this.open.at(-1);
    if (options.htmlVersion === 4) refuseControls(text.toString());
    if (RAW_TEXT.has(parent?.html ?? ""))
      output.mapCharacters(text.toString(), (part) => output.verbatim(part, "a script or style"));
    else if (parent?.html === "" && options.cdataElements?.has(parent.name.expanded))
      output.verbatim(`<![CDATA[${text.toString().replaceAll("]]>", "]]]]><![CDATA[>")}]]>`, "a CDATA section");
    else output.escaped(text, TEXT_ESCAPES);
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
    if (this.options.htmlVersion !== undefined && data.includes(">"))
      throw serializationFault("SERE0015", 'a processing instruction in HTML cannot hold ">"');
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

  private writeDoctype(firstElement: string): void {
    const { doctype, htmlVersion, isIndented } = this.options;
    if (doctype !== undefined) this.output.verbatim(`<!DOCTYPE html${formatExternalId(doctype)}>\n`, "the DOCTYPE");
    else if (htmlVersion === 5 && firstElement === "html")
      this.output.string(`<!DOCTYPE html>${isIndented ? "\n" : ""}`);
  }

  private writeAttribute({ name, value }: Attribute, element: string): void {
    const { output } = this;
    output.byte(Byte.Space);
    output.verbatim(name.qualified, "a name");
    const html = element !== "" && name.uri === "" ? name.local.toLowerCase() : "";
    const text = value.toString();
    const isBoolean =
      BOOLEAN_ATTRIBUTES.has(html) || (this.options.htmlVersion === 5 && BOOLEAN_ATTRIBUTES_OF_HTML5.has(html));
    if (isBoolean && text.toLowerCase() === html) return;
    if (this.options.htmlVersion === 4) refuseControls(text);
    output.string('="');
    // In HTML 4, "&{" starts a script macro, so its ampersand is not escaped.
    text.split("&{").forEach((part, i) => {
      if (i > 0) output.string(html === "" ? "&amp;{" : "&{");
      output.mapCharacters(part, (rest) =>
        output.escapedString(rest, html === "" ? ATTRIBUTE_ESCAPES : HTML_ATTRIBUTE_ESCAPES),
      );
    });
    output.byte(Byte.Quote);
  }
}
