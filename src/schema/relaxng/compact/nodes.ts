/** The XML that compact syntax stands for, on its way to becoming events. */
import type { Span } from "../../../diagnostics/finding.ts";
import { StartTag, Text } from "../../../parser/events.ts";
import type { Handler } from "../../../parser/handler.ts";
import { type Name, nameFor } from "../../../parser/names.ts";
import type { NamespaceScope } from "../../../parser/namespace-scope.ts";
import { SPAN_ATTRIBUTE } from "../compile/schema-element.ts";
import { RELAXNG_NAMESPACE } from "../namespaces.ts";

export interface Literal extends Span {
  readonly text: string;
}

export interface AttributeNode {
  readonly name: Name;
  readonly span: Span;
  readonly value: Literal;
}

export class ElementNode {
  readonly attributes: AttributeNode[] = [];
  /** Annotations that come after it, as its siblings. */
  following: ElementNode[] = [];

  constructor(
    readonly name: Name,
    readonly span: Span,
    public content: (ElementNode | Literal)[] = [],
  ) {}

  /** Adds an attribute, unless there is no value for it. */
  with(name: string, text: string | undefined, span = this.span): this {
    if (text !== undefined) this.attributes.push({ name: nameFor(name), span, value: literal(text, span) });
    return this;
  }
}

export function literal(text: string, { source, start, end }: Span): Literal {
  return { text, source, start, end };
}

/** An element of RELAX NG. */
export function node(local: string, span: Span, content?: ElementNode["content"]): ElementNode {
  return new ElementNode(nameFor(local, RELAXNG_NAMESPACE), span, content);
}

export function sendNodes(root: ElementNode, namespaces: NamespaceScope, handler: Handler): void {
  const { source } = root.span;
  const tag = new StartTag();
  const text = new Text();
  tag.namespaces = namespaces;
  tag.baseUri = source.uri;

  function addAttribute(name: Name, span: Span, value: string, valueSpan: Span): void {
    const attribute = tag.attributes.add(name);
    attribute.place(source, span.start, span.end);
    attribute.value.setString(value).place(source, valueSpan.start, valueSpan.end);
  }

  function send(item: ElementNode | Literal): void {
    if (!(item instanceof ElementNode)) {
      text.setString(item.text).place(source, item.start, item.end);
      if (item.text !== "") handler.text(text);
      return;
    }
    const { name, span } = item;
    tag.name = name;
    tag.place(source, span.start, span.end);
    tag.attributes.length = 0;
    for (const { name, span, value } of item.attributes) addAttribute(name, span, value.text, value);
    // A reference is located by its `name`, and a keyword is as long as the name that stands for it.
    const isLocated =
      name.uri !== RELAXNG_NAMESPACE || name.local === "ref" || span.end - span.start === name.local.length;
    if (!isLocated) addAttribute(SPAN_ATTRIBUTE, span, "", span);
    handler.startElement(tag);
    for (const child of item.content) send(child);
    tag.name = name;
    tag.place(source, span.start, span.end);
    handler.endElement(tag);
    for (const sibling of item.following) send(sibling);
  }

  handler.startDocument({ source, version: "1.0" });
  send(root);
  handler.endDocument();
}
