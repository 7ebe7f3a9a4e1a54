import type { Name } from "../../../parser/names.ts";
import type { NamespaceScope } from "../../../parser/namespace-scope.ts";
import { TreeBuilder } from "../../../tree/builder.ts";
import { TreeNode } from "../../../tree/node.ts";
import { NodeKind } from "../../../tree/tree.ts";
import type { TreeFragment } from "../../../xpath/v1/values.ts";
import { type Result, ResultStream } from "./result.ts";

/** Text, another fragment, or something to do to a result. */
type Item = string | Fragment | ((result: Result) => void);

const endElement: Item = (result) => result.endElement();

/**
 * A result tree fragment (11.1). Most are only ever used as strings or copied once, so it is a string for as long as
 * it holds only text, and then a list of what was written. It becomes a tree only for `exsl:node-set`.
 */
export class Fragment implements Result, TreeFragment {
  value = "";
  /** Whether it holds anything but text. */
  hasMarkup = false;
  private items: Item[] | undefined = undefined;
  private isTagOpen = false;
  private root: TreeNode | undefined = undefined;

  static of(text: string): Fragment {
    const fragment = new Fragment();
    fragment.value = text;
    return fragment;
  }

  startElement(name: Name, namespaces: NamespaceScope): void {
    this.addMarkup((result) => result.startElement(name, namespaces));
    this.isTagOpen = true;
  }

  endElement(): void {
    this.addMarkup(endElement);
  }

  attribute(name: Name, value: string): boolean {
    if (this.isTagOpen) this.items?.push((result) => result.attribute(name, value));
    return this.isTagOpen;
  }

  namespace(prefix: string, uri: string): boolean {
    if (this.isTagOpen) this.items?.push((result) => result.namespace(prefix, uri));
    return this.isTagOpen;
  }

  text(text: string): void {
    if (text === "") return;
    if (this.items !== undefined) this.add(text);
    this.value += text;
  }

  raw(text: string): void {
    if (text === "") return;
    this.add((result) => result.raw(text));
    this.value += text;
  }

  comment(text: string): void {
    this.addMarkup((result) => result.comment(text));
  }

  instruction(target: string, data: string): void {
    this.addMarkup((result) => result.instruction(target, data));
  }

  copyText(node: TreeNode): void {
    this.text(node.value);
  }

  copy(node: TreeNode): void {
    this.addMarkup((result) => result.copy(node));
    if (node.kind <= NodeKind.Element) this.value += node.value;
  }

  insert(other: Fragment): void {
    if (other.items === undefined) {
      this.text(other.value);
      return;
    }
    this.add(other);
    this.value += other.value;
    this.hasMarkup ||= other.hasMarkup;
  }

  /** Writes it to a result. Fragments nest as deeply as templates recurse, so this keeps its own stack. */
  replay(result: Result): void {
    if (this.items === undefined) {
      result.text(this.value);
      return;
    }
    const pending = this.items.toReversed();
    for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
      if (typeof item === "string") result.text(item);
      else if (typeof item === "function") item(result);
      else for (let items = item.items as Item[], i = items.length - 1; i >= 0; i--) pending.push(items[i]);
    }
  }

  toNode(): TreeNode {
    if (this.root === undefined) {
      const builder = new TreeBuilder();
      const stream = new ResultStream(builder);
      this.replay(stream);
      stream.end();
      this.root = new TreeNode(builder.tree, 0);
    }
    return this.root;
  }

  private add(item: Item): void {
    this.items ??= this.value === "" ? [] : [this.value];
    this.items.push(item);
    this.isTagOpen = false;
  }

  private addMarkup(item: Item): void {
    this.add(item);
    this.hasMarkup = true;
  }
}
