/** The nodes that a program gives to XPath, as nodes of trees. */
import { type DomAttribute, type DomNode, NodeType } from "../normalize/dom/nodes.ts";
import type { Name } from "../parser/names.ts";
import type { DocumentOptions } from "../parser/options.ts";
import type { Environment } from "../resources/environment.ts";
import { MemorySource } from "../resources/source.ts";
import { readTree } from "../tree/builder.ts";
import { TreeNode } from "../tree/node.ts";
import { NodeKind, type Tree } from "../tree/tree.ts";
import { DomWriter, isDomNode } from "./dom-text.ts";
import { documentSource, type Input, isWholeDocument, isXmlNode, originOfDom } from "./input.ts";
import { adoptTree } from "./name-tables.ts";

/** A DOM that has been read into a tree. */
interface Copy {
  readonly tree: Tree;
  readonly ordinals: ReadonlyMap<DomNode, number>;
  /** The tree's nodes but for attributes, which the ordinals count. */
  readonly indexes: readonly number[];
}

/** Undefined unless the value is an `XmlNode`. */
export function ownNode(value: unknown): TreeNode | undefined {
  if (!isXmlNode(value)) return undefined;
  adoptTree(value.node.tree);
  return value.node;
}

/** The nodes of one call. A DOM is copied whole and once, so that its nodes keep their ancestors and their identity. */
export class GivenNodes {
  private copies: Map<DomNode, Copy> | undefined = undefined;

  constructor(
    private readonly environment: Environment,
    private readonly reading: DocumentOptions,
  ) {}

  /** Undefined unless the value is a node. */
  readonly find = this.nodeFor.bind(this);

  private nodeFor(value: unknown): TreeNode | undefined {
    return isDomNode(value) ? this.copyOf(value) : ownNode(value);
  }

  /** Undefined unless the input is a node that need not be read again. Only reading does XInclude. */
  inPlace(input: Input): TreeNode | undefined {
    const isNode = isXmlNode(input) || isDomNode(input);
    return isNode && this.reading.xinclude && isWholeDocument(input) ? undefined : this.find(input);
  }

  /** A node as it is, and for any other input its root. */
  contextOf(input: Input): TreeNode {
    return this.inPlace(input) ?? new TreeNode(readTree(documentSource(input), this.environment, this.reading), 0);
  }

  private copyOf(node: DomNode): TreeNode {
    if (node.nodeType === NodeType.Attribute) return this.copyOfAttribute(node as DomAttribute);
    let top = node;
    while (top.parentNode !== null) top = top.parentNode;
    this.copies ??= new Map();
    const copy = this.copies.get(top) ?? this.read(top);
    this.copies.set(top, copy);
    const isRoot = node.nodeType === NodeType.Document || node.nodeType === NodeType.DocumentFragment;
    const ordinal = isRoot ? 0 : copy.ordinals.get(node);
    if (ordinal === undefined) throw notInDataModel(node);
    return new TreeNode(copy.tree, copy.indexes[ordinal]);
  }

  private copyOfAttribute(attribute: DomAttribute): TreeNode {
    const { ownerElement } = attribute as { ownerElement?: DomNode | null };
    if (!ownerElement) throw notInDataModel(attribute);
    const { tree, index } = this.copyOf(ownerElement);
    for (let node = index + 1; node < tree.contentStart(index); node++) {
      const { uri, local, qualified } = tree.name(node) as Name;
      const isSame = attribute.namespaceURI
        ? uri === attribute.namespaceURI && local === attribute.localName
        : qualified === attribute.nodeName;
      if (isSame) return new TreeNode(tree, node);
    }
    throw notInDataModel(attribute);
  }

  private read(top: DomNode): Copy {
    const { text, ordinals } = new DomWriter(top);
    const source = new MemorySource(text, originOfDom(top));
    // Inclusions would add nodes that the DOM lacks.
    const tree = readTree(source, this.environment, { namespaces: this.reading.namespaces });
    const all = Array.from({ length: tree.size }, (_, index) => index);
    return { tree, ordinals, indexes: all.filter((index) => tree.kind(index) !== NodeKind.Attribute) };
  }
}

function notInDataModel({ nodeName }: DomNode): TypeError {
  return new TypeError(`XPath has no node for the DOM's ${nodeName}`);
}
