import { isAllSpace } from "../parser/bytes.ts";
import type { DocumentType, ElementTypes } from "../parser/dtd/declarations.ts";
import type { Attribute, EndTag, StartTag, Text } from "../parser/events.ts";
import { type DocumentStart, Sink } from "../parser/handler.ts";
import { expandedId, type Name, nameFor } from "../parser/names.ts";
import type { DocumentOptions } from "../parser/options.ts";
import type { ProcessingInstruction } from "../parser/processing-instruction.ts";
import { readDocument } from "../parser/read-document.ts";
import { XML_NAMESPACE } from "../parser/standard-namespaces.ts";
import type { Environment } from "../resources/environment.ts";
import { FileSource, MemorySource, type Source } from "../resources/source.ts";
import { trimSpace } from "../text/characters.ts";
import { NodeKind, Tree, type UnparsedEntity, USUAL_VALUE_GAP } from "./tree.ts";

export interface TreeOptions {
  /** Whether text that is all white space is dropped from this element, unless `xml:space` preserves it. */
  readonly stripsSpace?: ((parent: Name) => boolean) | undefined;
  /** Drops white space where the DTD allows only elements, as the data model of XPath 2.0 and later does. */
  readonly stripsIgnorableSpace?: boolean | undefined;
  /** Drops comments and processing instructions, so that the text around them joins up. */
  readonly elementsAndTextOnly?: boolean | undefined;
}

const XML_ID = expandedId(XML_NAMESPACE, "id");
const XML_SPACE = expandedId(XML_NAMESPACE, "space");

/** Room that is never touched costs nothing, while growing copies, so the first guess is generous. */
const BYTES_PER_NODE = 8;
const LARGEST_GUESS = 256 * 1024 * 1024;
const SMALLEST_TREE = 16;

/** Builds `tree` from events. It is complete after `endDocument`. */
export class TreeBuilder extends Sink {
  readonly tree: Tree;
  private parent = 0;
  /** The place of the text that has arrived since the last node. */
  private textSource: Source | undefined = undefined;
  private textFrom = 0;
  private textTo = 0;
  /** Where that text starts in the tree's own. */
  private textOffset = 0;
  /** The DTD's, if they decide which white space is dropped. */
  elementTypes: ElementTypes | undefined = undefined;
  /** The open elements that have `xml:space`, and whether each preserves. */
  private readonly spaceRules = [{ element: 0, preserves: false }];

  /** `inputBytes` is a hint of the document's size. */
  constructor(
    private readonly options: TreeOptions = {},
    inputBytes = 0,
  ) {
    super();
    const guess = Math.min(inputBytes, LARGEST_GUESS);
    this.tree = new Tree(SMALLEST_TREE + Math.ceil(guess / BYTES_PER_NODE), SMALLEST_TREE + guess);
    this.tree.append(NodeKind.Root, -1);
  }

  /** The innermost element that has started and not ended. */
  get openElement(): number {
    return this.parent;
  }

  override startDocument({ source, version }: DocumentStart): void {
    const { tree } = this;
    tree.source = source;
    tree.version = version;
    tree.sources.set(0, source);
    tree.baseUris.set(0, source.uri);
  }

  override endDocument(): void {
    this.endText();
    this.tree.finish();
  }

  override doctype({ dtd }: DocumentType): void {
    if (this.options.stripsIgnorableSpace) this.elementTypes = dtd.elements;
    const unparsed = new Map<string, UnparsedEntity>();
    this.tree.unparsedEntities = unparsed;
    for (const { entities } of dtd.subsets) {
      for (const entity of entities.values()) {
        const { name, notation, systemId, publicId, baseUri } = entity;
        if (notation !== undefined && systemId !== undefined && dtd.entity(name) === entity)
          unparsed.set(name, { systemId, publicId, baseUri });
      }
    }
  }

  override startElement(tag: StartTag): void {
    const { tree } = this;
    this.endText();
    const element = tree.appendNamed(NodeKind.Element, tag.name, this.parent);
    this.place(element, tag.source, tag.from, tag.from);
    // Comparing here shows V8 one type at each place, where `set` sees three.
    if (tag.namespaces !== tree.scopes.last) tree.scopes.set(element, tag.namespaces);
    if (tag.baseUri !== tree.baseUris.last) tree.baseUris.set(element, tag.baseUri);
    this.parent = element;
    const { attributes } = tag;
    for (let i = 0; i < attributes.length; i++) this.addAttribute(attributes.at(i), element);
  }

  override endElement(tag: EndTag): void {
    const { tree, parent: element, spaceRules } = this;
    this.endText();
    tree.close(element);
    tree.stops[element] = tag.from;
    if (spaceRules[spaceRules.length - 1].element === element) spaceRules.pop();
    this.parent = tree.parents[element];
  }

  override text(text: Text): void {
    if (this.textSource === undefined) {
      this.textSource = text.source;
      this.textFrom = text.from;
      this.textOffset = this.tree.text.length;
    }
    if (text.source === this.textSource) this.textTo = text.to;
    this.addText(text);
  }

  override comment(text: Text): void {
    if (this.options.elementsAndTextOnly) return;
    this.endText();
    this.addText(text);
    this.place(this.tree.append(NodeKind.Comment, this.parent), text.source, text.from, text.to);
  }

  override processingInstruction({ target, data, span }: ProcessingInstruction): void {
    if (this.options.elementsAndTextOnly) return;
    this.endText();
    this.tree.text.string(data);
    const node = this.tree.appendNamed(NodeKind.Instruction, nameFor(target), this.parent);
    this.place(node, span.source, span.start, span.end);
  }

  private addAttribute(attribute: Attribute, element: number): void {
    const { tree } = this;
    const { name, value, source, from } = attribute;
    this.addText(value);
    const node = tree.appendNamed(NodeKind.Attribute, name, element);
    this.place(node, source, from, value.to);
    if (value.source !== source || value.from !== from + name.symbol.length + USUAL_VALUE_GAP)
      tree.addValueSpan(node, value.span());
    if (attribute.type === "ID" || name.expanded === XML_ID) {
      const id = trimSpace(value.toString());
      tree.addId(id, element);
    } else if (attribute.type === "IDREF" || attribute.type === "IDREFS") {
      tree.references.push(node);
    } else if (name.expanded === XML_SPACE) {
      this.spaceRules.push({ element, preserves: value.toString() === "preserve" });
    }
  }

  private addText(text: Text): void {
    if (text.hasBytes) this.tree.text.append(text.bytes, text.start, text.end);
    else this.tree.text.string(text.toString());
  }

  private endText(): void {
    const { tree, textSource } = this;
    if (textSource === undefined) return;
    this.textSource = undefined;
    const mayStrip = this.options.stripsSpace !== undefined || this.elementTypes !== undefined;
    if (mayStrip && this.isStripped()) tree.text.length = this.textOffset;
    else this.place(tree.append(NodeKind.Text, this.parent), textSource, this.textFrom, this.textTo);
  }

  private isStripped(): boolean {
    const { tree, parent, spaceRules } = this;
    const { bytes, length } = tree.text;
    if (parent === 0 || !isAllSpace(bytes, this.textOffset, length)) return false;
    const name = tree.name(parent) as Name;
    if (this.elementTypes?.get(name.symbol)?.declaration?.content.kind === "children") return true;
    return !spaceRules[spaceRules.length - 1].preserves && this.options.stripsSpace?.(name) === true;
  }

  private place(node: number, source: Source, start: number, stop: number): void {
    const { tree } = this;
    if (source !== tree.sources.last) tree.sources.set(node, source);
    tree.starts[node] = start;
    tree.stops[node] = stop;
  }
}

function sizeOf(source: Source): number {
  if (!(source instanceof FileSource || source instanceof MemorySource)) return 0;
  const reader = source.open();
  const { size = 0 } = reader;
  reader.close();
  return size;
}

export function readTree(source: Source, environment: Environment, options: TreeOptions & DocumentOptions = {}): Tree {
  const builder = new TreeBuilder(options, sizeOf(source));
  readDocument(source, builder, environment, options);
  return builder.tree;
}
