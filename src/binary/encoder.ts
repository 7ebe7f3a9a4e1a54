import { Fault, type Report, type Span } from "../diagnostics/finding.ts";
import type { DocumentType } from "../parser/dtd/declarations.ts";
import type { Attribute, Located, StartTag, Text } from "../parser/events.ts";
import { Sink } from "../parser/handler.ts";
import { IdMap } from "../parser/id-map.ts";
import { NameForm, type NameSymbol } from "../parser/names.ts";
import { malformedName } from "../parser/namespace-binder.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import type { ProcessingInstruction } from "../parser/processing-instruction.ts";
import { Buffer } from "../platform/node.ts";
import type { Write } from "../resources/output-file.ts";
import { attributesAsWritten } from "./attribute-order.ts";
import type { Dictionary } from "./dictionary.ts";
import { FieldWriter, multiByteInt31Size } from "./field-writer.ts";
import { RecordWriter } from "./record-writer.ts";
import { LETTERS, letterIndex, NameLayout, RecordType, WITH_END_ELEMENT } from "./records.ts";

/** Output is passed on in pieces that grow to this size. */
const LARGEST_PIECE = 64 * 1024;
/** A longer text goes on in another record. */
const LONGEST_TEXT = 1024 * 1024;

export interface EncodeOptions {
  /** With `session`, new strings are added to it, so the same one serves the session's next message. */
  readonly dictionary: Dictionary;
  /** Whether the message starts with a table of the names and namespaces that are new. */
  readonly session?: boolean | undefined;
  /** Whether what the format cannot carry is dropped with a warning. Otherwise it is a fault. */
  readonly lossy?: boolean | undefined;
}

/** A sink that writes one MC-NBFX document. */
export class Encoder extends Sink {
  private readonly output: RecordWriter;
  private readonly table = new FieldWriter();
  /** It starts small, so that `flush` has run before its callers are optimized. */
  private pieceSize = 1024;
  /** The size of the current text. It is held until the next event shows whether its record can also end the element. */
  private textSize = 0;
  private readonly scopes = [NamespaceScope.EMPTY];
  /** The start of the record for each name, up to any value. */
  private readonly elementRecords = new IdMap<Buffer>();
  private readonly attributeRecords = new IdMap<Buffer>();

  constructor(
    private readonly write: Write,
    private readonly options: EncodeOptions,
    private readonly report: Report,
  ) {
    super();
    this.output = new RecordWriter(options.dictionary);
  }

  override endDocument(): void {
    if (this.options.session) {
      const table = new FieldWriter();
      table.lengthPrefixed(this.table.view());
      this.write(table.view());
    }
    this.write(this.output.view());
  }

  override doctype({ span }: DocumentType): void {
    this.drop("a DOCTYPE", span, "; its entities are expanded, and its defaults are written out");
  }

  override processingInstruction({ span }: ProcessingInstruction): void {
    this.drop("a processing instruction", span, "");
  }

  override startElement(tag: StartTag): void {
    const { scopes } = this;
    const { attributes, namespaces } = tag;
    const outer = scopes[scopes.length - 1];
    this.endRecord();
    this.writeName(
      tag.name.symbol,
      tag,
      this.elementRecords,
      RecordType.ShortElement,
      RecordType.PrefixDictionaryElementA,
    );
    if (namespaces === outer) for (let i = 0; i < attributes.length; i++) this.writeAttribute(attributes.at(i));
    else for (const attribute of attributesAsWritten(tag, outer)) this.writeAttribute(attribute);
    scopes.push(namespaces);
  }

  override endElement(): void {
    const { output } = this;
    if (this.textSize > 0) output.endText(WITH_END_ELEMENT);
    else output.byte(RecordType.EndElement);
    this.textSize = 0;
    this.scopes.pop();
  }

  override text(text: Text): void {
    const { bytes, start, end } = text.encode();
    if (this.textSize > LONGEST_TEXT) this.endRecord();
    this.textSize += end - start;
    this.output.text(bytes, start, end);
  }

  override comment(text: Text): void {
    const { output } = this;
    const { bytes, start, end } = text.encode();
    this.endRecord();
    output.byte(RecordType.Comment);
    // Between the messages of a session, a comment of one byte would read as a string table. Its length is padded.
    if (this.options.session && this.scopes.length === 1 && end - start === 1)
      output.append(Uint8Array.of(0x81, 0x00, bytes[start]));
    else output.lengthPrefixed(bytes, start, end);
  }

  private drop(what: string, span: Span, remark: string): void {
    const finding = { code: "binary/cannot-carry", message: `the binary format cannot carry ${what}`, span };
    if (!this.options.lossy) throw new Fault({ ...finding, help: "pass --lossy to drop it" });
    this.report({ ...finding, severity: "warning", message: `${finding.message}, so this one was dropped${remark}` });
  }

  private endRecord(): void {
    const { output } = this;
    if (this.textSize > 0) output.endText(0);
    this.textSize = 0;
    if (output.length >= this.pieceSize) this.flush();
  }

  private flush(): void {
    const { output } = this;
    // A session's message waits for its table, which goes in front.
    if (this.options.session) return;
    this.write(output.view());
    output.length = 0;
    this.pieceSize = Math.min(2 * this.pieceSize, LARGEST_PIECE);
  }

  private writeAttribute(attribute: Attribute): void {
    const { output } = this;
    const { name, value } = attribute;
    if (name.symbol.form !== NameForm.Declaration) {
      this.writeName(
        name.symbol,
        attribute,
        this.attributeRecords,
        RecordType.ShortAttribute,
        RecordType.PrefixDictionaryAttributeA,
      );
      const { bytes, start, end } = value.encode();
      output.text(bytes, start, end);
      output.endText(0);
      return;
    }
    const prefix = name.qualified.slice("xmlns:".length);
    if (prefix !== "" && value.isEmpty) this.drop("the undeclaring of a prefix", attribute.span(), "");
    else this.writeBasicRecord(output, RecordType.ShortXmlnsAttribute, prefix, value.toString());
  }

  /** `firstType` starts the four basic types of this kind of record, and `firstWithLetter` those with a one-letter prefix. */
  private writeName(
    name: NameSymbol,
    at: Located,
    records: IdMap<Buffer>,
    firstType: number,
    firstWithLetter: number,
  ): void {
    let record = records.get(name.id);
    if (record === undefined) {
      if (name.form === NameForm.Malformed) throw malformedName(name.text, at.span());
      const colon = name.text.indexOf(":");
      const [prefix, local] = [name.text.slice(0, Math.max(colon, 0)), name.text.slice(colon + 1)];
      const writer = new FieldWriter(16);
      const index = letterIndex(prefix);
      if (index < 0) this.writeBasicRecord(writer, firstType, prefix, local);
      else {
        const id = this.idFor(local);
        writer.byte(firstWithLetter + index + (id === undefined ? LETTERS : 0));
        writeString(writer, local, id);
      }
      record = writer.view();
      records.set(name.id, record);
    }
    this.output.append(record);
  }

  private writeBasicRecord(writer: FieldWriter, firstType: number, prefix: string, text: string): void {
    const id = this.idFor(text);
    writer.byte(
      firstType + (prefix === "" ? 0 : NameLayout.Prefixed) + (id === undefined ? 0 : NameLayout.FromDictionary),
    );
    if (prefix !== "") writeString(writer, prefix, undefined);
    writeString(writer, text, id);
  }

  /** The id to write a name or a namespace with, unless spelling it out is shorter. */
  private idFor(text: string): number | undefined {
    const { dictionary, session } = this.options;
    const id = dictionary.id(text);
    if (id !== undefined) return multiByteInt31Size(id) <= 1 + text.length ? id : undefined;
    if (!session || text === "") return undefined;
    writeString(this.table, text, undefined);
    return dictionary.addToSession(text);
  }
}

function writeString(writer: FieldWriter, text: string, id: number | undefined): void {
  if (id === undefined) writer.lengthPrefixed(Buffer.from(text));
  else writer.multiByteInt31(id);
}
