/** Where the instructions of XSLT 2.0 and 3.0 write: a sequence, which is then used as it is, as content or as text. */
import { type Name, nameFor } from "../../parser/names.ts";
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import { describe, stringOf } from "../../xpath/v3/casts.ts";
import {
  ArrayItem,
  atomize,
  fail,
  type Item,
  isAtomic,
  itemsOf,
  type Sequence,
  untyped,
} from "../../xpath/v3/items.ts";
import type { Evaluation } from "../../xpath/v3/run.ts";
import { writeCopy } from "../run/construct.ts";
import { Fragment } from "../run/fragment.ts";
import type { Result } from "../run/result.ts";

/** A node that has been constructed. Most end up as content or as a string, and never need a tree of their own. */
class NewNode {
  /** `write` returns false if the result cannot take the node where it stands. */
  constructor(
    readonly kind: NodeKind,
    readonly value: string,
    readonly write: (result: Result) => unknown,
  ) {}
}

type Entry = Item | NewNode;

interface OpenElement {
  readonly name: Name;
  readonly namespaces: NamespaceScope;
  readonly siblings: Entry[];
}

function isText(entry: Entry): entry is TreeNode | NewNode {
  return (entry instanceof TreeNode || entry instanceof NewNode) && entry.kind === NodeKind.Text;
}

/** Constructing complex content (5.7.1) */
function writeContent(entries: readonly Entry[], result: Result): void {
  let followsAtom = false;
  for (const entry of entries) {
    const isNode = entry instanceof TreeNode || entry instanceof NewNode;
    if (!isNode && !isAtomic(entry)) fail("XTDE0450", `${describe(entry)} cannot be the content of a node`);
    if (!isNode) result.text((followsAtom ? " " : "") + stringOf(entry));
    else if ((entry instanceof NewNode ? entry.write(result) : writeCopy(result, entry)) === false)
      fail("XTDE0410", "an attribute comes after its element's children, or outside any element");
    followsAtom = !isNode;
  }
}

function flattened(entries: readonly Entry[]): Entry[] {
  return entries.flatMap((entry) => (entry instanceof ArrayItem ? flattened(entry.members.flat()) : entry));
}

export class SequenceResult {
  /** Those of the innermost open element, or else of the sequence. */
  private entries: Entry[] = [];
  private readonly open: OpenElement[] = [];

  constructor(private readonly run: Evaluation) {}

  add(value: Sequence): void {
    const items = itemsOf(value);
    for (let i = 0; i < items.length; i++) this.push(items[i]);
  }

  addCopies(value: Sequence): void {
    for (const item of itemsOf(value))
      this.push(
        item instanceof TreeNode ? new NewNode(item.kind, item.value, (result) => writeCopy(result, item)) : item,
      );
  }

  startElement(name: Name, namespaces: NamespaceScope): void {
    this.open.push({ name, namespaces, siblings: this.entries });
    this.entries = [];
  }

  endElement(): void {
    const { name, namespaces, siblings } = this.open.pop() as OpenElement;
    const element = new Fragment();
    element.startElement(name, namespaces);
    writeContent(flattened(this.entries), element);
    element.endElement();
    this.entries = siblings;
    this.push(new NewNode(NodeKind.Element, element.value, (result) => result.insert(element)));
  }

  attribute(name: Name, value: string): true {
    this.push(new NewNode(NodeKind.Attribute, value, (result) => result.attribute(name, value)));
    return true;
  }

  text(text: string): void {
    this.push(new NewNode(NodeKind.Text, text, (result) => result.text(text)));
  }

  comment(text: string): void {
    this.push(new NewNode(NodeKind.Comment, text, (result) => result.comment(text)));
  }

  instruction(target: string, data: string): void {
    this.push(new NewNode(NodeKind.Instruction, data, (result) => result.instruction(target, data)));
  }

  toItems(willAtomize: boolean): Item[] {
    return this.entries.map((entry) => {
      if (!(entry instanceof NewNode)) return entry;
      // A tree cannot hold an empty text node, so that one is always its typed value.
      const isValue = willAtomize ? entry.kind < NodeKind.Comment : isText(entry) && entry.value === "";
      return isValue ? untyped(entry.value) : this.build(entry);
    });
  }

  /** As the content of a document. */
  toFragment(): Fragment {
    const fragment = new Fragment();
    writeContent(flattened(this.entries), fragment);
    return fragment;
  }

  toDocument(): TreeNode {
    return this.rootOf(this.toFragment());
  }

  /** Constructing simple content (5.7.2) */
  toText(separator: string): string {
    const parts: string[] = [];
    let followsText = false;
    for (const entry of this.entries) {
      if (isText(entry) && entry.value === "") continue;
      if (isText(entry) && followsText) parts[parts.length - 1] += entry.value;
      else if (entry instanceof NewNode) parts.push(entry.value);
      else for (const atom of atomize(entry)) parts.push(stringOf(atom));
      followsText = isText(entry);
    }
    return parts.join(separator);
  }

  private push(entry: Entry): void {
    this.run.checkLength(this.entries.push(entry));
  }

  private rootOf(fragment: Fragment): TreeNode {
    const root = fragment.toNode();
    this.run.checkLength(root.tree.size);
    return root;
  }

  /** Gives a node a tree, in which it has no parent. */
  private build({ kind, write }: NewNode): TreeNode {
    const fragment = new Fragment();
    const needsElement = kind === NodeKind.Attribute || kind === NodeKind.Namespace;
    if (needsElement) fragment.startElement(nameFor("holder"), NamespaceScope.EMPTY);
    write(fragment);
    if (needsElement) fragment.endElement();
    const { tree } = this.rootOf(fragment);
    if (kind === NodeKind.Root) return new TreeNode(tree, 0);
    tree.orphan(kind === NodeKind.Namespace ? tree.namespaceNodes(1)[1] - 1 : needsElement ? 2 : 1);
    return new TreeNode(tree, tree.top);
  }
}
