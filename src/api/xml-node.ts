import { type Location, Locations } from "../diagnostics/diagnostic.ts";
import { Fault } from "../diagnostics/finding.ts";
import { type MemorySource, type MemorySourceOptions, NO_SOURCE } from "../resources/source.ts";
import { ATTRIBUTE_ESCAPES, escapeText } from "../serialize/escaping.ts";
import { TreeNode } from "../tree/node.ts";
import { NodeKind, type Tree } from "../tree/tree.ts";
import { NODE_MARK } from "./input.ts";
import { NodeSource, writeNode } from "./node-source.ts";

export type XmlNodeKind =
  "root" | "element" | "attribute" | "text" | "comment" | "processing-instruction" | "namespace";

/** By `NodeKind`. */
const KINDS: readonly XmlNodeKind[] = [
  "root",
  "element",
  "attribute",
  "text",
  "comment",
  "processing-instruction",
  "namespace",
];

/** The nodes that have been handed out, by their indexes. */
const known = new WeakMap<Tree, Map<number, XmlNode>>();

/** A node of a document, which cannot be changed. One node is always one object, so `===` tells whether two are the same. */
export class XmlNode {
  /** @internal */
  readonly node: TreeNode;
  #children: readonly XmlNode[] | undefined;

  private constructor(node: TreeNode) {
    if (!(node instanceof TreeNode)) throw new TypeError('nodes come from XPath, as in evaluateXPath("/", input)[0]');
    this.node = node;
  }

  /** @internal */
  static of(tree: Tree, index: number): XmlNode {
    const nodes = known.get(tree) ?? new Map<number, XmlNode>();
    const node = nodes.get(index) ?? new XmlNode(new TreeNode(tree, index));
    known.set(tree, nodes.set(index, node));
    return node;
  }

  /** @internal */
  get [NODE_MARK](): true {
    return true;
  }

  get kind(): XmlNodeKind {
    return KINDS[this.node.kind];
  }

  /** As written, with its prefix. This and the next two are empty where they do not apply. */
  get name(): string {
    return this.node.name?.qualified ?? "";
  }

  get localName(): string {
    return this.node.name?.local ?? "";
  }

  get namespaceUri(): string {
    return this.node.name?.uri ?? "";
  }

  /** Its string-value. */
  get value(): string {
    return this.node.value;
  }

  /** For an attribute, its element. Undefined for the root. */
  get parent(): XmlNode | undefined {
    const { tree, index } = this.node;
    return tree.parents[index] < 0 ? undefined : XmlNode.of(tree, tree.parents[index]);
  }

  /** Elements, text, comments and processing instructions, in document order. */
  get children(): readonly XmlNode[] {
    if (this.#children !== undefined) return this.#children;
    const { tree, index } = this.node;
    const children: XmlNode[] = [];
    for (let child = tree.contentStart(index); child < tree.ends[index]; child = tree.ends[child])
      children.push(XmlNode.of(tree, child));
    this.#children = Object.freeze(children);
    return children;
  }

  /** Namespace declarations are not among them. */
  get attributes(): readonly XmlNode[] {
    const { tree, index } = this.node;
    return Array.from({ length: tree.contentStart(index) - index - 1 }, (_, i) => XmlNode.of(tree, index + 1 + i));
  }

  /** Where it was written, which is found by reading the source again. Undefined if it has no source, or that is gone. */
  locate(): Location | undefined {
    const { span } = this.node;
    const locations = new Locations();
    try {
      return span.source === NO_SOURCE ? undefined : locations.locate(span);
    } catch (error) {
      if (error instanceof Fault) return undefined;
      throw error;
    } finally {
      locations.close();
    }
  }

  /** The node and its content as XML. For an attribute or a namespace node that is empty. */
  toXml(): string {
    const xml = writeNode(this.node, { declaration: false }).toString();
    return this.kind === "text" ? xml : xml.replace(/>\n$/, ">");
  }

  /** As `toXml`, but an attribute or a namespace node is written as it stands in a tag. */
  toString(): string {
    const { kind } = this.node;
    if (kind !== NodeKind.Attribute && kind !== NodeKind.Namespace) return this.toXml();
    const declaration = this.name === "" ? "xmlns" : `xmlns:${this.name}`;
    return `${kind === NodeKind.Attribute ? this.name : declaration}="${escapeText(this.value, ATTRIBUTE_ESCAPES)}"`;
  }

  /** @internal Without this, `JSON.stringify` would write the whole tree and its name table. */
  toJSON(): string {
    return this.toString();
  }

  /** @internal What `console.log` shows in Node. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `XmlNode ${this.toString().replace(/^(.{77}).{4,}/s, "$1...")}`;
  }

  /** @internal */
  toSource(origin: MemorySourceOptions): MemorySource {
    return new NodeSource(this.node, origin);
  }
}
