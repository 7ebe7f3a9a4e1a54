/** Collects what instructions write as a sequence. Each node at its top level becomes a tree of its own. */
import { type StartTag, Text } from "../../parser/events.ts";
import { expandedId, type Name, nameFor } from "../../parser/names.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import { XML_NAMESPACE } from "../../parser/standard-namespaces.ts";
import { resolveUri } from "../../resources/uri.ts";
import { TreeBuilder } from "../../tree/builder.ts";
import { TreeNode } from "../../tree/node.ts";
import { codeOf, NodeKind, Tree } from "../../tree/tree.ts";
import { untyped } from "../../xpath/runtime/atomic-values.ts";
import { append, type Item, type LengthLimit, type Sequence } from "../../xpath/runtime/sequences.ts";
import { ContentOutputter, type Outputter } from "./outputter.ts";

const XML_BASE = codeOf(NodeKind.Attribute, expandedId(XML_NAMESPACE, "base"));

/** A temporary tree counts as a sequence of its nodes, and its text as one item for this many bytes. */
const BYTES_PER_ITEM = 16;

/** Builds a tree whose base URIs start from one that is given, and not from where its nodes were copied. */
class ResultTreeBuilder extends TreeBuilder {
  private readonly baseUris: string[];

  constructor(
    baseUri: string,
    private readonly limit: LengthLimit,
  ) {
    super();
    this.baseUris = [baseUri];
    this.tree.baseUris.set(0, baseUri);
  }

  override startElement(tag: StartTag): void {
    const { baseUris } = this;
    const outer = baseUris[baseUris.length - 1];
    const own = tag.attributes.length === 0 ? undefined : tag.attributes.getNS(XML_NAMESPACE, "base");
    tag.baseUri = own === undefined ? outer : resolveUri(own.value.toString(), outer);
    baseUris.push(tag.baseUri);
    this.limit.checkLength(this.tree.size);
    super.startElement(tag);
  }

  override text(text: Text): void {
    super.text(text);
    this.limit.checkLength(this.tree.text.length / BYTES_PER_ITEM);
  }

  raw(text: string): void {
    const start = this.tree.text.length;
    this.text(new Text().setString(text));
    this.tree.addRawRange(start);
  }

  override endElement(tag: StartTag): void {
    this.baseUris.pop();
    super.endElement(tag);
  }
}

/** A node with no parent and no children. */
function leafNode(kind: NodeKind, name: Name | undefined, text: string, isRaw = false): TreeNode {
  const tree = new Tree(3, 0);
  tree.append(NodeKind.Root, -1);
  tree.text.string(text);
  if (isRaw) tree.addRawRange(0);
  const index = name === undefined ? tree.append(kind, 0) : tree.appendNamed(kind, name, 0);
  tree.finish();
  tree.orphan(index);
  return new TreeNode(tree, index);
}

export class SequenceOutputter implements Outputter {
  readonly items: Item[] = [];
  /** The tree that is being built, and how many of its elements and document nodes are open. */
  private open: { readonly tree: Tree; readonly content: ContentOutputter; depth: number } | undefined = undefined;

  /** If the items `willBeAtomized`, text and attributes are given as untyped values, which saves making the nodes. */
  constructor(
    private readonly limit: LengthLimit,
    private readonly willBeAtomized = false,
  ) {}

  startDocument(baseUri: string): void {
    this.enter(baseUri).startDocument();
  }

  endDocument(): void {
    this.open?.content.endDocument();
    this.leave(false);
  }

  startElement(name: Name, namespaces: NamespaceScope, isInherited: boolean, baseUri: string): void {
    this.enter(baseUri).startElement(name, namespaces, isInherited);
  }

  endElement(): void {
    this.open?.content.endElement();
    this.leave(true);
  }

  attribute(name: Name, value: string): void {
    if (this.open !== undefined) this.open.content.attribute(name, value);
    else if (this.willBeAtomized) this.append(untyped(value));
    else
      this.append(
        leafNode(
          NodeKind.Attribute,
          name.uri !== "" && name.prefix === "" ? nameFor(`ns0:${name.local}`, name.uri) : name,
          value,
        ),
      );
  }

  namespace(prefix: string, uri: string): void {
    if (this.open !== undefined) this.open.content.namespace(prefix, uri);
    else this.append(leafNode(NodeKind.Namespace, nameFor(prefix), uri));
  }

  text(text: string): void {
    if (this.open !== undefined) this.open.content.text(text);
    else this.append(this.willBeAtomized ? untyped(text) : leafNode(NodeKind.Text, undefined, text));
  }

  /** The sequence may be on its way to the serializer, as that of a template with a declared type is. */
  raw(text: string): void {
    if (this.open !== undefined) this.open.content.raw(text);
    else this.append(this.willBeAtomized ? untyped(text) : leafNode(NodeKind.Text, undefined, text, true));
  }

  comment(text: string): void {
    if (this.open !== undefined) this.open.content.comment(text);
    else this.append(leafNode(NodeKind.Comment, undefined, text));
  }

  instruction(target: string, data: string): void {
    if (this.open !== undefined) this.open.content.instruction(target, data);
    else this.append(leafNode(NodeKind.Instruction, nameFor(target), data));
  }

  append(value: Sequence): void {
    if (this.open !== undefined) this.open.content.append(value);
    else append(this.limit, this.items, value);
  }

  checkOrder(value: Sequence): void {
    this.open?.content.checkOrder(value);
  }

  copy(node: TreeNode, copiesNamespaces: boolean, baseUri: string): void {
    const { tree, index, kind } = node;
    if (this.open !== undefined) {
      this.open.content.copy(node, copiesNamespaces);
    } else if (kind === NodeKind.Text) {
      this.text(node.value);
    } else if (kind > NodeKind.Element) {
      this.append(leafNode(kind, node.name, node.value));
    } else {
      // A copy keeps its base URI, unless it has an `xml:base` of its own to resolve.
      const hasOwnBase = kind === NodeKind.Element && tree.attribute(index, XML_BASE) >= 0;
      this.enter(hasOwnBase ? baseUri : tree.baseUri(index)).copy(node, copiesNamespaces);
      if (kind === NodeKind.Root) this.keepEntitiesOf(tree);
      this.leave(kind === NodeKind.Element);
    }
  }

  /** Gives the tree that is being built the unparsed entities of another. */
  keepEntitiesOf({ unparsedEntities }: Tree): void {
    if (this.open?.depth === 1) this.open.tree.unparsedEntities = unparsedEntities;
  }

  private enter(baseUri: string): ContentOutputter {
    if (this.open === undefined) {
      const builder = new ResultTreeBuilder(baseUri, this.limit);
      this.open = { tree: builder.tree, content: new ContentOutputter(builder), depth: 0 };
    }
    this.open.depth++;
    return this.open.content;
  }

  private leave(isElement: boolean): void {
    const { open } = this;
    if (open === undefined || --open.depth > 0) return;
    this.open = undefined;
    open.content.end();
    if (isElement) open.tree.orphan(1);
    this.append(new TreeNode(open.tree, open.tree.top));
  }
}
