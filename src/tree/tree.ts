/** The read-only tree of the XPath data model: typed-array columns in document order. */

import type { SimpleType } from "../datatypes/simple-type.ts";
import type { Span } from "../diagnostics/finding.ts";
import { currentNameTable, type Name, nameFor } from "../parser/names.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import { XML_NAMESPACE } from "../parser/standard-namespaces.ts";
import { isAscii } from "../platform/node.ts";
import { NO_SOURCE, type Source } from "../resources/source.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import type { XmlVersion } from "../text/characters.ts";
import { decodeUtf8 } from "../text/utf8.ts";
import { CodeIndex } from "./code-index.ts";
import { Runs } from "./runs.ts";

export const enum NodeKind {
  Root,
  Element,
  Attribute,
  Text,
  Comment,
  Instruction,
  Namespace,
}

/** A node's code is its `Name.expanded` above its kind, so that a name test is one comparison. */
export const enum NodeCode {
  KindBits = 3,
  KindMask = 7,
}

export function codeOf(kind: NodeKind, expanded: number): number {
  return (expanded << NodeCode.KindBits) | kind;
}

const COLUMNS = 7;
const NO_INDEXES = new Int32Array(0);
const NO_OFFSETS = new Uint32Array(0);
/** From the end of an attribute's name to its value, as nearly everyone writes it: `="`. */
export const USUAL_VALUE_GAP = 2;

/** Between these sizes, the text is decoded in one go, which serves every node whose own text is ASCII. */
const SHORTEST_DECODED = 256;
const LONGEST_DECODED = 4 * 1024 * 1024;

export interface UnparsedEntity {
  readonly systemId: string;
  readonly publicId: string | undefined;
  readonly baseUri: string;
}

/** Shared by all the trees that have nothing to put in one of their maps. */
const NOTHING: ReadonlyMap<never, never> = new Map<never, never>();

function withEntry<K, V>(map: ReadonlyMap<K, V>, key: K, value: V): Map<K, V> {
  return (map === NOTHING ? new Map<K, V>() : (map as Map<K, V>)).set(key, value);
}

/** A stylesheet makes very many small trees, and a buffer costs more than all their nodes. So they share buffers. */
const SHARED_BYTES = 16 * 1024;
let shared = new ArrayBuffer(0);
let sharedUsed = 0;

function roomFor(bytes: number): { readonly buffer: ArrayBuffer; readonly offset: number } {
  if (bytes > SHARED_BYTES / 8) return { buffer: new ArrayBuffer(bytes), offset: 0 };
  if (sharedUsed + bytes > shared.byteLength) {
    shared = new ArrayBuffer(SHARED_BYTES);
    sharedUsed = 0;
  }
  sharedUsed += bytes;
  return { buffer: shared, offset: sharedUsed - bytes };
}

/** Looking through a longer text takes as long as decoding it. */
const LONGEST_SCANNED = 96;

function isShortAscii(bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start > LONGEST_SCANNED) return false;
  for (let at = start; at < end; at++) {
    if (bytes[at] >= 0x80) return false;
  }
  return true;
}

/** What validation has found out about an element or an attribute, which gives it its typed value. */
export interface Annotation {
  readonly content: "simple" | "empty" | "elements" | "mixed" | "nil";
  readonly simpleType: SimpleType | undefined;
}

/** Making the index of codes costs about as much as this many searches of the whole tree. */
const SEARCHES_WITHOUT_INDEX = 8;

let treesMade = 0;

/**
 * A node is an index. The root is 0, an element is followed by its attributes and then its descendants, and a
 * subtree is the range up to `ends[node]`. Namespace nodes are made on request, from `size` on.
 */
export class Tree {
  /** Orders the nodes of different trees. */
  serial = treesMade++;
  /** The table whose ids are in the columns. */
  nameTable = currentNameTable();
  size = 0;
  /** The node that has no parent: the root, but for a node that XSLT 2.0 constructs on its own. */
  top = 0;
  source: Source = NO_SOURCE;
  version: XmlVersion = "1.0";
  codes: Int32Array = NO_INDEXES;
  /** `Name.id`, for the nodes that have a name. */
  private names: Int32Array = NO_INDEXES;
  ends: Int32Array = NO_INDEXES;
  /** -1 for the root. */
  parents: Int32Array = NO_INDEXES;
  /** A node's own text is `text[offsets[node]..offsets[node + 1])`. */
  offsets: Uint32Array = NO_OFFSETS;
  /** Where a node was written; for an element or an attribute, its name. */
  starts: Uint32Array = NO_OFFSETS;
  /** Where it ends; for an element, where the name in its end tag starts; for an attribute, where its value ends. */
  stops: Uint32Array = NO_OFFSETS;
  readonly text: ByteBuilder;
  readonly sources = new Runs<Source>(NO_SOURCE);
  readonly scopes = new Runs(NamespaceScope.EMPTY);
  readonly baseUris = new Runs("");
  /** Elements by ID; the first of duplicates. */
  ids: ReadonlyMap<string, number> = NOTHING;
  /** The attributes of the types IDREF and IDREFS. */
  readonly references: number[] = [];
  /** By name. */
  unparsedEntities: ReadonlyMap<string, UnparsedEntity> = NOTHING;
  /** The spans of attribute values that do not follow their names in the usual way. */
  private unusualValueSpans: ReadonlyMap<number, Span> = NOTHING;
  /** By node, in a tree that a schema has typed. */
  annotations: readonly (Annotation | undefined)[] | undefined = undefined;
  /** In a result of XSLT that is held back: by text node, the ranges of `text` whose escaping is disabled. */
  rawRanges: Map<number, (readonly [start: number, end: number])[]> | undefined = undefined;
  /** Only a tree that has often been searched by name has one. */
  codeIndex: CodeIndex | undefined = undefined;
  private searches = 0;
  private namespaceRanges: Map<number, readonly [number, number]> | undefined = undefined;
  /** The number of nodes with namespace nodes included. */
  private length = 0;
  /** `text` with a character for each byte, or empty. */
  private decoded = "";
  private isAllAscii = false;

  constructor(nodes: number, textBytes: number) {
    this.text = new ByteBuilder(textBytes);
    this.allocate(nodes);
  }

  /** The memory that its nodes and their text take. */
  get byteLength(): number {
    return 4 * COLUMNS * this.length + this.text.length;
  }

  kind(node: number): NodeKind {
    return this.codes[node] & NodeCode.KindMask;
  }

  /** Of an element or an attribute; the target of an instruction; the prefix of a namespace node. */
  name(node: number): Name | undefined {
    const code = this.codes[node];
    if (code === NodeKind.Root || code === NodeKind.Text || code === NodeKind.Comment) return undefined;
    return this.nameTable.names[this.names[node]];
  }

  /** Gives the nodes the ids that their names have in the current table. */
  moveToCurrentNameTable(): void {
    for (let node = 0; node < this.length; node++) {
      const old = this.name(node);
      if (old === undefined) continue;
      const name = nameFor(old.qualified, old.uri);
      this.codes[node] = codeOf(this.kind(node), name.expanded);
      this.names[node] = name.id;
    }
    this.nameTable = currentNameTable();
    this.codeIndex = undefined;
  }

  /** Orders its nodes after those of every other tree, as if it had just been read. */
  moveToEndOfOrder(): void {
    this.serial = treesMade++;
  }

  /** The first node with this code, which must be that of a name, or -1. */
  firstNamed(code: number): number {
    if (this.codeIndex !== undefined) return this.codeIndex.first(code);
    const { codes, size } = this;
    if (++this.searches === SEARCHES_WITHOUT_INDEX) this.codeIndex = new CodeIndex(codes, size, NodeKind.Text);
    return codes.subarray(0, size).indexOf(code);
  }

  /** The index after a node's attributes: its first child, if that is below `ends[node]`. */
  contentStart(node: number): number {
    const { codes } = this;
    const end = this.ends[node];
    let child = node + 1;
    while (child < end && (codes[child] & NodeCode.KindMask) === NodeKind.Attribute) child++;
    return child;
  }

  /** An element's attribute with this code, or -1. */
  attribute(node: number, code: number): number {
    const { codes } = this;
    const end = this.ends[node];
    for (let at = node + 1; at < end && (codes[at] & NodeCode.KindMask) === NodeKind.Attribute; at++) {
      if (codes[at] === code) return at;
    }
    return -1;
  }

  /** An element's attribute with this name, or -1. */
  attributeNamed(node: number, local: string, uri: string): number {
    const { codes, names, nameTable } = this;
    const end = this.ends[node];
    for (let at = node + 1; at < end && (codes[at] & NodeCode.KindMask) === NodeKind.Attribute; at++) {
      const name = nameTable.names[names[at]];
      if (name.local === local && name.uri === uri) return at;
    }
    return -1;
  }

  stringValue(node: number): string {
    const { codes } = this;
    if ((codes[node] & NodeCode.KindMask) > NodeKind.Element) return this.ownText(node);
    let value = "";
    for (let at = node + 1, end = this.ends[node]; at < end; at++) {
      if (codes[at] === NodeKind.Text) value += this.ownText(at);
    }
    return value;
  }

  /** The namespaces in scope on an element, or on the parent of any other node. */
  namespaces(node: number): NamespaceScope {
    return this.scopes.get(this.nearestElement(node));
  }

  baseUri(node: number): string {
    return this.baseUris.get(this.nearestElement(node));
  }

  /** The name of an element or an attribute; the whole of any other node. */
  span(node: number): Span {
    const kind = this.kind(node);
    const start = this.starts[node];
    const parent = this.parents[node];
    // A defaulted attribute stands at its element's name.
    if (kind === NodeKind.Namespace || (kind === NodeKind.Attribute && start === this.starts[parent]))
      return this.span(parent);
    const isNamed = kind === NodeKind.Element || kind === NodeKind.Attribute;
    const end = isNamed ? start + (this.name(node) as Name).symbol.length : this.stops[node];
    return { source: this.sources.get(node), start, end };
  }

  /** Between an attribute's quotes. */
  valueSpan(attribute: number): Span {
    const start = this.starts[attribute] + (this.name(attribute) as Name).symbol.length + USUAL_VALUE_GAP;
    return (
      this.unusualValueSpans.get(attribute) ?? {
        source: this.sources.get(attribute),
        start,
        end: this.stops[attribute],
      }
    );
  }

  /** The range of an element's namespace nodes. It may replace the columns with longer copies. */
  namespaceNodes(element: number): readonly [first: number, end: number] {
    this.namespaceRanges ??= new Map();
    let range = this.namespaceRanges.get(element);
    if (range === undefined) {
      const first = this.length;
      for (const [prefix, uri] of [["xml", XML_NAMESPACE], ...this.namespaces(element).bindings()]) {
        const node = this.appendNamed(NodeKind.Namespace, nameFor(prefix), element);
        this.text.string(uri);
        this.offsets[node + 1] = this.text.length;
      }
      range = [first, this.length];
      this.namespaceRanges.set(element, range);
    }
    return range;
  }

  /** A number that increases in document order. Namespace nodes fall between their element and its attributes. */
  order(node: number): number {
    return node < this.size ? node : this.parents[node] + 1 - 1 / (node - this.size + 2);
  }

  /** For the builder: adds a leaf, whose text is whatever is added to `text` after the node before. */
  append(code: number, parent: number): number {
    const node = this.length++;
    if (node + 2 > this.codes.length) this.allocate(2 * node + 2);
    this.codes[node] = code;
    this.parents[node] = parent;
    this.ends[node] = node + 1;
    this.offsets[node + 1] = this.text.length;
    return node;
  }

  appendNamed(kind: NodeKind, name: Name, parent: number): number {
    const node = this.append(codeOf(kind, name.expanded), parent);
    this.names[node] = name.id;
    return node;
  }

  /** For the builder: makes everything added since `node` its subtree. */
  close(node: number): void {
    this.ends[node] = this.size = this.length;
  }

  /** For the builder: the tree is complete. */
  finish(): void {
    this.close(0);
    const { bytes, length } = this.text;
    if (length < SHORTEST_DECODED || length > LONGEST_DECODED) return;
    this.decoded = bytes.toString("latin1", 0, length);
    this.isAllAscii = isAscii(this.text.view());
  }

  /** Makes a node the top, so that nothing outside it can be reached. The tree must hold nothing but the way to it. */
  orphan(node: number): void {
    this.top = node;
    this.parents[node] = -1;
  }

  /** Runs `read` with the element that the builder has just closed as the top. Building can go on afterwards. */
  withTop(element: number, read: () => void): void {
    const { top, size } = this;
    const parent = this.parents[element];
    const textLength = this.text.length;
    this.orphan(element);
    read();
    this.top = top;
    this.parents[element] = parent;
    // Any namespace nodes that were made stand where the next nodes go.
    this.length = size;
    this.text.length = textLength;
    this.namespaceRanges = undefined;
  }

  /** For the builder: leaves only the root of a tree that was never finished, and keeps the room. */
  clear(): void {
    this.top = this.size = this.text.length = this.references.length = 0;
    this.length = 1;
    this.sources.clear();
    this.scopes.clear();
    this.baseUris.clear();
    this.ids = this.unusualValueSpans = NOTHING;
    this.codeIndex = undefined;
    this.searches = 0;
  }

  /** For the builder. The first element to have an ID keeps it. */
  addId(id: string, element: number): void {
    if (!this.ids.has(id)) this.ids = withEntry(this.ids, id, element);
  }

  /** For the builder: disables escaping from `start` to the end of `text`, which is part of the node that is added next. */
  addRawRange(start: number): void {
    this.rawRanges ??= new Map();
    const ranges = this.rawRanges.get(this.length) ?? [];
    ranges.push([start, this.text.length]);
    this.rawRanges.set(this.length, ranges);
  }

  addValueSpan(attribute: number, span: Span): void {
    this.unusualValueSpans = withEntry(this.unusualValueSpans, attribute, span);
  }

  /** The string value of a node that has no children. */
  ownText(node: number): string {
    const { offsets, decoded } = this;
    const { bytes } = this.text;
    const start = offsets[node];
    const end = offsets[node + 1];
    const isDecoded = end <= decoded.length && (this.isAllAscii || isShortAscii(bytes, start, end));
    return isDecoded ? decoded.slice(start, end) : decodeUtf8(bytes, start, end);
  }

  private nearestElement(node: number): number {
    return this.kind(node) <= NodeKind.Element ? node : Math.max(this.parents[node], 0);
  }

  private allocate(capacity: number): void {
    const { buffer, offset } = roomFor(4 * COLUMNS * capacity);
    const moved = <T extends Int32Array | Uint32Array>(column: T, old: T): T => {
      if (old.length > 0) column.set(old);
      return column;
    };
    this.codes = moved<Int32Array>(new Int32Array(buffer, offset, capacity), this.codes);
    this.ends = moved<Int32Array>(new Int32Array(buffer, offset + 4 * capacity, capacity), this.ends);
    this.parents = moved<Int32Array>(new Int32Array(buffer, offset + 8 * capacity, capacity), this.parents);
    this.offsets = moved<Uint32Array>(new Uint32Array(buffer, offset + 12 * capacity, capacity), this.offsets);
    this.starts = moved<Uint32Array>(new Uint32Array(buffer, offset + 16 * capacity, capacity), this.starts);
    this.stops = moved<Uint32Array>(new Uint32Array(buffer, offset + 20 * capacity, capacity), this.stops);
    this.names = moved<Int32Array>(new Int32Array(buffer, offset + 24 * capacity, capacity), this.names);
  }
}
