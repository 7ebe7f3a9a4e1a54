/** Where a document's markup stands in its text. It records facts from one parse, and decides nothing. */
import { Byte } from "../parser/bytes.ts";
import type { DocumentType } from "../parser/dtd/declarations.ts";
import type { Attributes, EndTag, StartTag, Text } from "../parser/events.ts";
import { type DocumentStart, Sink } from "../parser/handler.ts";
import { type Name, nameWithId, symbolFor } from "../parser/names.ts";
import type { ProcessingInstruction } from "../parser/processing-instruction.ts";
import { type Gap, gapBetween, isSpaceByte } from "./gaps.ts";
import { zeroedArray } from "./zeroed-array.ts";

/** The parent of the root element and of what stands around it. */
export const DOCUMENT = 0;

const enum Field {
  /** The id of an element's name, or a `NodeType`. */
  Type,
  Start,
  ContentStart,
  ContentEnd,
  End,
  After,
  /** From the lowest bit up: the gap before the node, the gap before its end tag, and `COMPACT_TAG`. */
  Spacing,
  Count,
}

const enum NodeType {
  Comment = -1,
  Other = -2,
}

const GAP_BITS = 2;
const GAP_MASK = (1 << GAP_BITS) - 1;
const COMPACT_TAG = 1 << (2 * GAP_BITS);

const XML_SPACE = symbolFor("xml:space");
const STYLE = symbolFor("style");
const CSS_PRESERVES_SPACE = /white-space(-collapse)?\s*:\s*(pre|break-spaces)/i;

/** Few documents have more nodes than one for this many bytes. */
const BYTES_PER_NODE = 24;

/**
 * The elements, comments, instructions and declarations are numbered in document order. What lies between two of them
 * is a gap, which is character data as it was written, references and CDATA sections included.
 */
export class Outline extends Sink {
  count = 0;
  root = 0;
  declaredEncoding: string | undefined = undefined;
  documentType: DocumentType | undefined = undefined;
  readonly comments: number[] = [];
  /** The elements whose `xml:space` or `style` attribute preserves white space. */
  readonly preserving = new Set<number>();
  private fields: Int32Array;
  private readonly open: number[] = [];
  private entityDepth = 0;
  /** Where the last markup ended. */
  private position = 0;
  private isTagCompact = true;

  /** `bytes` is the text that the parser's offsets refer to. */
  constructor(readonly bytes: Buffer) {
    super();
    this.fields = zeroedArray<Int32Array>(Int32Array, (Math.floor(bytes.length / BYTES_PER_NODE) + 8) * Field.Count);
    this.add(NodeType.Other, 0, 0);
  }

  isElement(node: number): boolean {
    return this.fields[node * Field.Count + Field.Type] >= 0;
  }

  isComment(node: number): boolean {
    return this.fields[node * Field.Count + Field.Type] === NodeType.Comment;
  }

  name(element: number): Name {
    return nameWithId(this.fields[element * Field.Count + Field.Type]);
  }

  start(node: number): number {
    return this.fields[node * Field.Count + Field.Start];
  }

  /** After the start tag. For a node with no end tag, this and `contentEnd` are its end. */
  contentStart(node: number): number {
    return this.fields[node * Field.Count + Field.ContentStart];
  }

  contentEnd(node: number): number {
    return this.fields[node * Field.Count + Field.ContentEnd];
  }

  end(node: number): number {
    return this.fields[node * Field.Count + Field.End];
  }

  /** The first node after this one and its descendants: its next sibling, if it has one. */
  after(node: number): number {
    return this.fields[node * Field.Count + Field.After];
  }

  gapBefore(node: number): Gap {
    return this.fields[node * Field.Count + Field.Spacing] & GAP_MASK;
  }

  /** The gap before an element's end tag. */
  gapAtEnd(element: number): Gap {
    return (this.fields[element * Field.Count + Field.Spacing] >> GAP_BITS) & GAP_MASK;
  }

  /** Whether the only white space in a start tag's markup is one space before each attribute, and perhaps before `/>`. */
  hasCompactTag(element: number): boolean {
    return (this.fields[element * Field.Count + Field.Spacing] & COMPACT_TAG) !== 0;
  }

  hasChildren(node: number): boolean {
    return this.after(node) > node + 1;
  }

  override startDocument({ declaration }: DocumentStart): void {
    this.declaredEncoding = declaration?.encoding;
    if (declaration !== undefined) this.add(NodeType.Other, 0, this.afterTag(0));
  }

  override endDocument(): void {
    this.close(DOCUMENT, this.bytes.length, this.bytes.length);
  }

  override doctype(doctype: DocumentType): void {
    this.documentType = doctype;
    this.add(NodeType.Other, doctype.span.start, doctype.span.end);
  }

  override startElement(tag: StartTag): void {
    if (this.entityDepth > 0) return;
    let last = tag.to;
    this.isTagCompact = true;
    if (tag.attributes.length > 0) last = this.readAttributes(tag.attributes, last);
    if (tag.namespaceAttributes.length > 0) last = this.readAttributes(tag.namespaceAttributes, last);
    if (this.root === DOCUMENT) this.root = this.count;
    const end = this.afterTag(last);
    const element = this.add(tag.name.id, tag.from - 1, end);
    const closing = tag.selfClosing ? "/>" : ">";
    const spaces = end - closing.length - last;
    const endsCompactly = spaces === 0 || (spaces === 1 && tag.selfClosing && this.bytes[last] === Byte.Space);
    if (this.isTagCompact && endsCompactly) this.fields[element * Field.Count + Field.Spacing] |= COMPACT_TAG;
    this.open.push(element);
  }

  override endElement({ from, to }: EndTag): void {
    if (this.entityDepth > 0) return;
    const element = this.open.pop() as number;
    const isEmptyElementTag = from < this.contentStart(element);
    if (!isEmptyElementTag) this.close(element, from - "</".length, this.afterTag(to));
  }

  override comment({ from, to }: Text): void {
    if (this.entityDepth > 0) return;
    this.comments.push(this.add(NodeType.Comment, from - "<!--".length, to + "-->".length));
  }

  override processingInstruction({ span }: ProcessingInstruction): void {
    if (this.entityDepth === 0) this.add(NodeType.Other, span.start, span.end);
  }

  override startEntity(): void {
    this.entityDepth++;
  }

  override endEntity(): void {
    this.entityDepth--;
  }

  /** Notes what the attributes of the next node say of white space. Returns where the last one ends, or `after`. */
  private readAttributes(attributes: Attributes, after: number): number {
    const { bytes } = this;
    let last = after;
    for (let i = 0; i < attributes.length; i++) {
      const { name, value, from, to, specified } = attributes.at(i);
      if (specified) {
        last = Math.max(last, value.to + '"'.length);
        const followsOneSpace = bytes[from - 1] === Byte.Space && !isSpaceByte(bytes[from - 2]);
        if (!followsOneSpace || value.from - to !== '="'.length) this.isTagCompact = false;
      }
      if (name.symbol === XML_SPACE && value.toString().trim() === "preserve") this.preserving.add(this.count);
      if (name.symbol === STYLE && CSS_PRESERVES_SPACE.test(value.toString())) this.preserving.add(this.count);
    }
    return last;
  }

  /** The end of a tag, given a position past its attribute values. */
  private afterTag(from: number): number {
    const { bytes } = this;
    let at = from;
    while (bytes[at] !== Byte.GreaterThan) at++;
    return at + 1;
  }

  private add(type: number, start: number, end: number): number {
    const node = this.count++;
    const at = node * Field.Count;
    if (at === this.fields.length) {
      const larger = new Int32Array(at * 2);
      larger.set(this.fields);
      this.fields = larger;
    }
    const { fields } = this;
    fields[at + Field.Type] = type;
    fields[at + Field.Start] = start;
    fields[at + Field.ContentStart] = end;
    fields[at + Field.ContentEnd] = end;
    fields[at + Field.End] = end;
    fields[at + Field.After] = this.count;
    fields[at + Field.Spacing] = gapBetween(this.bytes, this.position, start);
    this.position = end;
    return node;
  }

  private close(node: number, contentEnd: number, end: number): void {
    const { fields } = this;
    const at = node * Field.Count;
    fields[at + Field.ContentEnd] = contentEnd;
    fields[at + Field.End] = end;
    fields[at + Field.After] = this.count;
    fields[at + Field.Spacing] |= gapBetween(this.bytes, this.position, contentEnd) << GAP_BITS;
    this.position = end;
  }
}
