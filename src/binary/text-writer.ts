/** XML text in the form that MC-NBFX prescribes: nothing between records, no empty-element tags, minimal escaping. */
import type { Report } from "../diagnostics/finding.ts";
import { Byte } from "../parser/bytes.ts";
import type { EndTag, StartTag, Text } from "../parser/events.ts";
import { Sink } from "../parser/handler.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import type { ProcessingInstruction } from "../parser/processing-instruction.ts";
import type { Write } from "../resources/output-file.ts";
import { ATTRIBUTE_ESCAPES, TEXT_ESCAPES } from "../serialize/escaping.ts";
import { INDENT_LOOKBACK, Indenter } from "../serialize/indenter.ts";
import { Output } from "../serialize/output.ts";
import { writeAttribute, writeEndTag, writeTagName } from "../serialize/tags.ts";
import { formatCodePoint, isChar } from "../text/characters.ts";
import { attributesAsWritten } from "./attribute-order.ts";

const VALUE_ESCAPES = ATTRIBUTE_ESCAPES.with(Byte.GreaterThan, undefined);

export interface TextWriterOptions {
  readonly indent?: boolean | undefined;
  /** Makes a character that XML does not allow a warning. Otherwise it is an error. It is written as a reference either way. */
  readonly placeholders?: boolean | undefined;
  /** Whether each message ends with a line feed. Indented ones always do. */
  readonly endsLines?: boolean | undefined;
}

/** .NET strings may hold any character, and the format's own text form writes the illegal ones as references. */
class TolerantOutput extends Output {
  onIllegal: ((code: number, at: Text | undefined) => void) | undefined = undefined;

  override reference(code: number, at?: Text): void {
    if (!isChar(code, "1.0")) this.onIllegal?.(code, at);
    this.string(`&#${code};`);
  }
}

export class TextWriter extends Sink {
  private readonly output: TolerantOutput;
  private readonly indenter: Indenter | undefined;
  private readonly scopes = [NamespaceScope.EMPTY];
  /** Whether markup is the last thing written in the current element, or at the top level. */
  private followsMarkup = false;
  private isLineOpen = false;

  constructor(
    write: Write,
    private readonly options: TextWriterOptions,
    report: Report,
  ) {
    super();
    this.output = new TolerantOutput(write, { capacity: options.indent ? INDENT_LOOKBACK : undefined });
    this.indenter = options.indent ? new Indenter(this.output, "  ") : undefined;
    this.output.onIllegal = (code, at) => {
      this.output.onIllegal = undefined;
      report({
        code: "xml/illegal-character",
        severity: options.placeholders ? "warning" : "error",
        message: `this text holds ${formatCodePoint(code)}, which XML does not allow, so the output is not well-formed`,
        help: options.placeholders ? undefined : "pass --placeholders to accept it as a character reference",
        span: at?.span(),
      });
    };
  }

  override startDocument(): void {
    if (this.isLineOpen) this.output.byte(Byte.LineFeed);
    this.followsMarkup = false;
  }

  override endDocument(): void {
    this.isLineOpen = !this.options.indent && !this.options.endsLines;
    if (!this.isLineOpen) this.output.byte(Byte.LineFeed);
    this.output.flush();
  }

  override startElement(tag: StartTag): void {
    const { output, scopes } = this;
    const { attributes, namespaces } = tag;
    const outer = scopes[scopes.length - 1];
    this.startMarkup();
    writeTagName(output, tag.name);
    if (namespaces === outer)
      for (let i = 0; i < attributes.length; i++) writeAttribute(output, attributes.at(i), VALUE_ESCAPES);
    else for (const attribute of attributesAsWritten(tag, outer)) writeAttribute(output, attribute, VALUE_ESCAPES);
    output.byte(Byte.GreaterThan);
    scopes.push(namespaces);
    this.indenter?.enter(attributes.get("xml:space")?.value.toString() === "preserve");
    this.followsMarkup = false;
  }

  override endElement({ name }: EndTag): void {
    this.indenter?.leave(this.followsMarkup);
    writeEndTag(this.output, name);
    this.scopes.pop();
    this.followsMarkup = true;
  }

  override text(text: Text): void {
    this.indenter?.text();
    this.output.escaped(text, TEXT_ESCAPES);
  }

  override comment(text: Text): void {
    this.startMarkup();
    this.output.comment(text);
  }

  /** Only a text envelope in a framing stream can hold one. */
  override processingInstruction({ target, data, span }: ProcessingInstruction): void {
    this.startMarkup();
    this.output.verbatim(`<?${target} ${data}?>`, "a processing instruction", span);
  }

  private startMarkup(): void {
    if (this.scopes.length > 1 || this.followsMarkup) this.indenter?.breakLine();
    this.followsMarkup = true;
  }
}
