/** Where instructions write. One outputter makes the content of a tree, and another makes a sequence. */

import { quote } from "../../diagnostics/wording.ts";
import { type Name, nameFor } from "../../parser/names.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import { TreeNode } from "../../tree/node.ts";
import type { ResultHandler } from "../../tree/send.ts";
import { NodeKind } from "../../tree/tree.ts";
import { ArrayItem } from "../../xpath/runtime/arrays.ts";
import { isAtomic } from "../../xpath/runtime/atomic-values.ts";
import { describe, stringOf } from "../../xpath/runtime/describe.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import { type Item, isList, itemsOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import { ResultEvents } from "./result-events.ts";

/** A `baseUri` counts only for a node that gets no parent. */
export interface Outputter {
  startDocument(baseUri: string): void;
  endDocument(): void;
  /** `namespaces` are the element's own namespace nodes. What its names need is added. */
  startElement(name: Name, namespaces: NamespaceScope, isInherited: boolean, baseUri: string): void;
  endElement(): void;
  attribute(name: Name, value: string): void;
  namespace(prefix: string, uri: string): void;
  text(text: string): void;
  /** Text with output escaping disabled. */
  raw(text: string): void;
  comment(text: string): void;
  instruction(target: string, data: string): void;
  /** Adds items as `xsl:sequence` does. */
  append(value: Sequence): void;
  /** Raises the error that `append` would for an attribute that comes too late, and writes nothing. */
  checkOrder(value: Sequence): void;
  /** Adds a deep copy of a node. */
  copy(node: TreeNode, copiesNamespaces: boolean, baseUri: string): void;
}

/** Constructs complex content (XSLT 3.0, 5.7.1), and sends it to a handler. */
export class ContentOutputter implements Outputter {
  /** Whether anything has been written. */
  isEmpty = true;
  private readonly events: ResultEvents;
  private followsAtomic = false;
  private depth = 0;
  /** For each open document node, how many elements are open around it. */
  private readonly documentDepths = [0];

  constructor(
    handler: ResultHandler,
    private readonly isSerialized = false,
  ) {
    this.events = new ResultEvents(handler, true);
  }

  startDocument(): void {
    this.documentDepths.push(this.depth);
    this.followsAtomic = false;
  }

  endDocument(): void {
    this.documentDepths.pop();
    this.followsAtomic = false;
  }

  startElement(name: Name, namespaces: NamespaceScope, isInherited: boolean): void {
    this.startNode();
    this.depth++;
    this.events.startElement(name, namespaces, isInherited);
  }

  endElement(): void {
    this.followsAtomic = false;
    this.depth--;
    this.events.endElement();
  }

  attribute(name: Name, value: string): void {
    this.followsAtomic = false;
    if (this.isInDocument() || !this.events.attribute(name, value))
      this.refuseLate(`the attribute ${quote(name.qualified)}`);
  }

  namespace(prefix: string, uri: string): void {
    const { events } = this;
    const tag = events.heldTag;
    this.followsAtomic = false;
    if (this.isInDocument() || tag === undefined) this.refuseLate("a namespace node");
    if (prefix === "xml") return;
    if (prefix === "" && tag.name.uri === "")
      fail("XTDE0440", "an element in no namespace cannot have a default namespace");
    if ((events.heldNamespace(prefix) ?? uri) !== uri)
      fail("XTDE0430", `the prefix ${quote(prefix)} is bound to two namespaces on one element`);
    if (tag.name.prefix === prefix && tag.name.uri !== uri)
      events.renameHeld(nameFor(`${prefix || "ns"}_0:${tag.name.local}`, tag.name.uri));
    events.namespace(prefix, uri);
  }

  text(text: string): void {
    this.followsAtomic = false;
    if (text === "") return;
    this.isEmpty = false;
    this.events.text(text);
  }

  raw(text: string): void {
    this.startNode();
    this.events.raw(text);
  }

  comment(text: string): void {
    this.startNode();
    this.events.comment(text);
  }

  instruction(target: string, data: string): void {
    this.startNode();
    this.events.instruction(target, data);
  }

  append(value: Sequence): void {
    if (isList(value)) for (const item of itemsOf(value)) this.appendItem(item);
    else if (value !== undefined) this.appendItem(value);
  }

  checkOrder(value: Sequence): void {
    let isLate = this.isInDocument() || this.events.heldTag === undefined;
    for (const item of itemsOf(value)) {
      const kind = item instanceof TreeNode ? item.kind : undefined;
      if (kind === NodeKind.Attribute || kind === NodeKind.Namespace) {
        if (isLate) this.refuseLate(describe(item));
      } else if (kind !== undefined || isAtomic(item)) {
        isLate ||= (kind !== undefined && kind !== NodeKind.Text && kind !== NodeKind.Root) || stringOf(item) !== "";
      }
    }
  }

  copy(node: TreeNode, copiesNamespaces: boolean): void {
    const { kind } = node;
    if (kind === NodeKind.Attribute) this.attribute(node.name as Name, node.value);
    else if (kind === NodeKind.Namespace) this.namespace((node.name as Name).local, node.value);
    else if (kind === NodeKind.Root && node.tree.size === 1) this.followsAtomic = false;
    else {
      this.startNode();
      if (kind === NodeKind.Text) this.events.copyText(node);
      else this.events.copy(node, copiesNamespaces);
    }
  }

  end(): void {
    this.events.end();
  }

  private startNode(): void {
    this.followsAtomic = false;
    this.isEmpty = false;
  }

  private appendItem(item: Item): void {
    if (item instanceof TreeNode) {
      this.copy(item, true);
    } else if (isAtomic(item)) {
      this.text(this.followsAtomic ? ` ${stringOf(item)}` : stringOf(item));
      this.followsAtomic = true;
    } else if (item instanceof ArrayItem) {
      for (const member of item.members) this.append(member);
    } else {
      fail(
        this.isSerialized && this.depth === 0 ? "SENR0001" : "XTDE0450",
        `${describe(item)} cannot be the content of a node`,
      );
    }
  }

  private isInDocument(): boolean {
    return this.documentDepths[this.documentDepths.length - 1] === this.depth;
  }

  private refuseLate(what: string): never {
    if (this.isInDocument()) fail("XTDE0420", `${what} is outside any element`);
    return fail("XTDE0410", `${what} comes after its element's children`);
  }
}
