/** Puts what validators add to the events of a `DomSource`, such as default attributes, back into the DOM. */

import type { StartTag, Text } from "../../parser/events.ts";
import { Sink } from "../../parser/handler.ts";
import { XML_NAMESPACE, XMLNS_NAMESPACE } from "../../parser/standard-namespaces.ts";
import type { Settings } from "../parameters.ts";
import type { DomSource } from "./dom-source.ts";
import {
  attributesOf,
  childrenOf,
  type DomDocument,
  type DomElement,
  type DomNode,
  dataOf,
  NodeType,
  setValue,
} from "./nodes.ts";

interface OpenElement {
  readonly element: DomElement;
  text: string;
  readonly ignorable: DomNode[];
}

/** Receives what validators pass on. The changes are made by `apply`, once the tree is no longer being walked. */
export class WriteBack extends Sink {
  private readonly open: OpenElement[] = [];
  private readonly changes: (() => void)[] = [];

  constructor(
    private readonly document: DomDocument,
    private readonly source: DomSource,
    private readonly settings: Settings,
  ) {
    super();
  }

  apply(): void {
    for (const change of this.changes) change();
  }

  override startElement(tag: StartTag): void {
    const element = this.source.nodeAt(tag.span()) as DomElement;
    const existing = new Map(attributesOf(element).map((attribute) => [attribute.nodeName, attribute]));
    for (const { name, value } of tag.attributes) {
      const attribute = existing.get(name.qualified);
      if (attribute !== undefined) setValue(attribute, value.toString());
      else if (name.uri === "") element.setAttribute(name.qualified, value.toString());
      else element.setAttributeNS(name.uri, name.qualified, value.toString());
      if (
        attribute === undefined &&
        name.uri !== "" &&
        name.uri !== XML_NAMESPACE &&
        tag.namespaces.declared.has(name.prefix)
      ) {
        element.setAttributeNS(XMLNS_NAMESPACE, `xmlns:${name.prefix}`, name.uri);
      }
    }
    this.open.push({ element, text: "", ignorable: [] });
  }

  override text(text: Text): void {
    const open = this.open[this.open.length - 1];
    const node = text.ignorable ? this.source.nodeAt(text.span()) : undefined;
    open.text += text.toString();
    if (node?.nodeType === NodeType.Text && !this.settings["element-content-whitespace"]) open.ignorable.push(node);
  }

  override endElement(): void {
    const { element, text, ignorable } = this.open.pop() as OpenElement;
    const children = childrenOf(element);
    const texts = children.filter(({ nodeType }) => nodeType === NodeType.Text || nodeType === NodeType.Cdata);
    const isSimple = children.every(
      ({ nodeType }) => nodeType !== NodeType.Element && nodeType !== NodeType.EntityReference,
    );
    const isChanged = isSimple && texts.map(dataOf).join("") !== text;
    this.changes.push(() => {
      if (isChanged && text !== "") element.insertBefore(this.document.createTextNode(text), texts[0] ?? null);
      for (const node of isChanged ? texts : ignorable) element.removeChild(node);
    });
  }
}
