import { Fault } from "../diagnostics/finding.ts";
import { count, quote } from "../diagnostics/wording.ts";
import { type Attribute, EndTag, StartTag, Text } from "../parser/events.ts";
import type { Handler } from "../parser/handler.ts";
import { findName, nameSlot, rememberName } from "../parser/name-cache.ts";
import { type Name, NameForm, type NameSymbol, symbolFor } from "../parser/names.ts";
import { bindNamespaces } from "../parser/namespace-binder.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import { limitFault } from "../resources/limits.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import { isNCName } from "../text/characters.ts";
import type { RecordReader } from "./record-reader.ts";
import {
  isAttributeRecord,
  isElementRecord,
  isTextRecord,
  LETTERS,
  letter,
  NameLayout,
  RecordType,
  recordName,
  WITH_END_ELEMENT,
} from "./records.ts";
import { type StringSettings, TextRecords } from "./text-records.ts";
import { FIXED_VALUES } from "./values.ts";

const ARRAY_ITEMS: readonly number[] = [
  RecordType.BoolText,
  RecordType.Int16Text,
  RecordType.Int32Text,
  RecordType.Int64Text,
  RecordType.FloatText,
  RecordType.DoubleText,
  RecordType.DecimalText,
  RecordType.DateTimeText,
  RecordType.TimeSpanText,
  RecordType.UuidText,
];

export interface DecodeSettings extends StringSettings {
  /** Whether prefixes must be declared. */
  readonly namespaces: boolean;
}

/** An event source for one MC-NBFX document. It checks well-formedness, except which characters are used. */
export class Decoder {
  private readonly texts: TextRecords;
  private readonly tag = new StartTag();
  private readonly endTag = new EndTag();
  private readonly text = new Text();
  private readonly values = new ByteBuilder();
  private readonly attributeNames = new Set<NameSymbol>();
  private readonly open: Name[] = [];
  private readonly scopes = [NamespaceScope.EMPTY];
  /** Whether the value being read may hold a noncharacter, which writers look for only in strings. */
  private valueNeedsString = false;

  constructor(
    private readonly reader: RecordReader,
    private readonly handler: Handler,
    private readonly settings: DecodeSettings,
  ) {
    this.texts = new TextRecords(reader, settings);
  }

  /** Decodes to the end of the message. Where nothing marks that, `endsHere` is asked after each top-level node. */
  decode(endsHere?: () => boolean): void {
    const { reader, handler, open } = this;
    if (reader.peek() < 0)
      throw new Fault({
        code: "binary/truncated",
        message: "the message is empty",
        span: reader.span(reader.offset, 0),
      });
    handler.startDocument({ source: reader.source, version: "1.0" });
    let hasRoot = false;
    while (reader.peek() >= 0 && !(hasRoot && open.length === 0 && endsHere?.())) {
      const type = reader.beginRecord(recordName);
      hasRoot ||= type !== RecordType.Comment;
      this.decodeRecord(type);
    }
    if (open.length > 0) {
      throw reader.fault(
        "binary/truncated",
        `the message ends while <${open[open.length - 1].qualified}> is open`,
        reader.span(reader.offset, 0),
      );
    }
    handler.endDocument();
  }

  private decodeRecord(type: number): void {
    const { reader } = this;
    if (isTextRecord(type)) {
      this.texts.read(type, this.sendText);
      if (type & WITH_END_ELEMENT) this.endElement();
    } else if (isElementRecord(type)) {
      this.readStartTag(type);
      this.startElement();
    } else if (type === RecordType.EndElement) {
      if (reader.trace) reader.traceRecord(`</${this.open.at(-1)?.qualified ?? ""}>`);
      this.endElement();
    } else if (type === RecordType.Comment) {
      this.decodeComment();
    } else if (type === RecordType.Array) {
      this.decodeArray();
    } else {
      const hex = type.toString(16).toUpperCase().padStart(2, "0");
      throw reader.malformed(
        isAttributeRecord(type)
          ? "an attribute can only follow an element or another attribute"
          : `0x${hex} is no record type`,
      );
    }
  }

  private readonly sendText = (text: Text): void => {
    if (text.isEmpty) return;
    if (this.open.length > 0) this.handler.text(text);
    else if (!text.isWhitespace())
      throw this.reader.fault("xml/content-outside-root", "this text is outside every element");
  };

  private startElement(): void {
    const { tag, reader } = this;
    if (this.open.push(tag.name) > reader.limits["element-depth"])
      throw limitFault("element-depth", reader.limits, tag.span());
    this.scopes.push(tag.namespaces);
    this.handler.startElement(tag);
  }

  private endElement(): void {
    const { endTag, reader } = this;
    const name = this.open.pop();
    if (name === undefined) throw reader.malformed("this ends an element, but none is open");
    this.scopes.pop();
    endTag.name = name;
    endTag.place(reader.source, reader.offset - 1, reader.offset);
    this.handler.endElement(endTag);
  }

  private decodeComment(): void {
    const { reader } = this;
    const { source, start } = reader.span();
    const text = this.text.setString(reader.readString());
    if (/--|-$/.test(text.toString()))
      throw reader.fault("xml/hyphens-in-comment", 'an XML comment cannot hold "--" or end with "-"');
    if (reader.trace) reader.traceRecord(quote(text.toString()));
    text.place(source, start, start + 1);
    this.handler.comment(text);
  }

  /** The element is given once, and then the packed values that its copies hold. */
  private decodeArray(): void {
    const { reader, texts, tag, text } = this;
    reader.traceRecord("");
    const start = reader.offset;
    const type = reader.beginRecord(recordName);
    if (!isElementRecord(type)) throw reader.malformed("an array must start with an element");
    this.readStartTag(type);
    if (reader.beginRecord(recordName) !== RecordType.EndElement)
      throw reader.malformed("an array's element must be empty");
    reader.traceRecord("");
    const tagSize = reader.offset - start + this.values.length + 2 * tag.name.symbol.length;
    const attributeNamesSize = [...tag.attributes].reduce((sum, { name }) => sum + name.symbol.length, 0);
    const itemType = reader.beginRecord(recordName) - WITH_END_ELEMENT;
    const item = ARRAY_ITEMS.includes(itemType) ? FIXED_VALUES.get(itemType) : undefined;
    if (item === undefined) throw reader.malformed("an array cannot hold items of this type");
    const items = reader.readLength();
    if (items === 0) throw reader.malformed("an array cannot be empty", reader.span(reader.offset - 1));
    reader.traceRecord(count(items, "item"));
    for (let i = 0; i < items; i++) {
      reader.beginField(() => "array item");
      text.place(reader.source, reader.offset, reader.offset + item.size);
      text.setString(texts.readFixed(item));
      if (reader.trace) reader.traceRecord(quote(text.toString()));
      texts.countExpansion(tagSize + attributeNamesSize);
      this.startElement();
      this.handler.text(text);
      this.endElement();
    }
  }

  /** An element record, whose type has been read, and its attribute records. */
  private readStartTag(type: number): void {
    const { reader, tag } = this;
    const outer = this.scopes[this.scopes.length - 1];
    tag.place(reader.source, reader.offset - 1, reader.offset);
    tag.name = this.readName(type, RecordType.ShortElement, RecordType.PrefixDictionaryElementA).plain;
    tag.attributes.length = tag.namespaceAttributes.length = this.values.length = 0;
    if (reader.trace) reader.traceRecord(`<${tag.name.qualified}`);
    while (isAttributeRecord(reader.peek())) this.readAttribute(reader.beginRecord(recordName));
    if (this.settings.namespaces) bindNamespaces(tag, outer, "1.0");
  }

  private readAttribute(type: number): void {
    const { reader, values } = this;
    const start = reader.offset - 1;
    const isDeclaration = type >= RecordType.ShortXmlnsAttribute && type < RecordType.PrefixDictionaryAttributeA;
    const name = isDeclaration
      ? symbolFor(type & NameLayout.Prefixed ? `xmlns:${this.readNCName().text}` : "xmlns")
      : this.readName(type, RecordType.ShortAttribute, RecordType.PrefixDictionaryAttributeA);
    if (!isDeclaration && name.form === NameForm.Declaration)
      throw reader.malformed("a namespace declaration must use an xmlns record");
    const attribute = this.addAttribute(name);
    const { value } = attribute;
    const first = values.length;
    attribute.place(reader.source, start, start + 1);
    value.place(reader.source, start, start + 1);
    this.valueNeedsString = false;
    if (isDeclaration) {
      this.appendToValue(
        value.setString(type & NameLayout.FromDictionary ? this.texts.readDictionaryString() : reader.readString()),
      );
      if (reader.trace) reader.traceRecord(`${name.text}=${quote(value.toString())}`);
    } else {
      if (reader.trace) reader.traceRecord(`${name.text}=`);
      const valueType = reader.beginRecord(recordName);
      if (!isTextRecord(valueType) || valueType & WITH_END_ELEMENT)
        throw reader.malformed(`the value of ${name.text} must be a plain text record`);
      this.texts.read(valueType, this.appendToValue);
    }
    value.setBytes(values.bytes, first, values.length);
    if (this.valueNeedsString) value.setString(value.toString());
  }

  private readonly appendToValue = (text: Text): void => {
    const { values, reader } = this;
    if (text.hasBytes) values.append(text.bytes, text.start, text.end);
    else values.string(text.toString());
    this.valueNeedsString ||= !text.hasBytes;
    if (values.length > reader.limits["markup-length"])
      throw limitFault("markup-length", reader.limits, this.tag.span());
  };

  private addAttribute(name: NameSymbol): Attribute {
    const { attributeNames, tag } = this;
    const { length } = tag.attributes;
    // Most tags have at most one attribute, so a name enters the set only when another follows it.
    if (length === 1) attributeNames.clear();
    if (length > 0) {
      attributeNames.add(tag.attributes.at(length - 1).name.symbol);
      if (attributeNames.has(name))
        throw this.reader.fault("xml/duplicate-attribute", `the attribute ${name.text} is given twice`);
    }
    return tag.attributes.add(name.plain);
  }

  /**
   * Reads the name of an element or attribute record. `firstType` starts the four basic types of that kind of record,
   * and `firstWithLetter` those that stand for a one-letter prefix.
   */
  private readName(type: number, firstType: number, firstWithLetter: number): NameSymbol {
    let prefix = "";
    let fromDictionary: boolean;
    if (type >= firstWithLetter) {
      prefix = letter((type - firstWithLetter) % LETTERS);
      fromDictionary = type - firstWithLetter < LETTERS;
    } else {
      const layout = type - firstType;
      if (layout & NameLayout.Prefixed) prefix = this.readNCName().text;
      fromDictionary = (layout & NameLayout.FromDictionary) !== 0;
    }
    const local = fromDictionary ? this.checkedName(this.texts.readDictionaryString()) : this.readNCName();
    return prefix === "" ? local : symbolFor(`${prefix}:${local.text}`);
  }

  private readNCName(): NameSymbol {
    const { reader } = this;
    const length = reader.readLength();
    if (length > reader.limits["name-length"]) throw limitFault("name-length", reader.limits, reader.span());
    const start = reader.take(length);
    const { bytes, view } = reader;
    const slot = nameSlot(view, start, length);
    const known = length > 0 ? findName(view, start, length, slot) : undefined;
    if (known?.form === NameForm.Unprefixed) return known;
    reader.checkUtf8(start, start + length);
    const symbol = this.checkedName(bytes.toString(undefined, start, start + length));
    rememberName(symbol, slot);
    return symbol;
  }

  private checkedName(text: string): NameSymbol {
    if (isNCName(text)) return symbolFor(text);
    throw this.reader.malformed(`${quote(text)} is not a legal name or prefix in XML`);
  }
}
