/** The tree as the compilers of schemas and stylesheets read it. */
import type { Span } from "../diagnostics/finding.ts";
import type { Name } from "../parser/names.ts";
import type { NamespaceScope } from "../parser/namespace-scope.ts";
import { NodeKind, type Tree } from "./tree.ts";

export interface AttributeView {
  readonly name: Name;
  readonly value: string;
  /** Its name. */
  readonly span: Span;
  /** Between its quotes. */
  readonly valueSpan: Span;
}

export interface TextView {
  readonly text: string;
  readonly span: Span;
}

/** An element. The views reached from one `documentElement` call are made once each, so they can be keys. */
export class ElementView {
  readonly name: Name;
  /** The index after its attributes. */
  readonly contentStart: number;
  private childViews: ElementView[] | undefined = undefined;

  constructor(
    readonly tree: Tree,
    readonly index: number,
    readonly parent: ElementView | undefined,
  ) {
    this.name = tree.name(index) as Name;
    this.contentStart = tree.contentStart(index);
  }

  /** Its name in the start tag. */
  get span(): Span {
    return this.tree.span(this.index);
  }

  get namespaces(): NamespaceScope {
    return this.tree.scopes.get(this.index);
  }

  get baseUri(): string {
    return this.tree.baseUris.get(this.index);
  }

  /** The text of all its descendants. */
  get text(): string {
    return this.tree.stringValue(this.index);
  }

  /** An attribute's value. */
  get(local: string, uri = ""): string | undefined {
    const node = this.tree.attributeNamed(this.index, local, uri);
    return node < 0 ? undefined : this.tree.ownText(node);
  }

  attribute(local: string, uri = ""): AttributeView | undefined {
    const node = this.tree.attributeNamed(this.index, local, uri);
    return node < 0 ? undefined : this.attributeAt(node);
  }

  /** The span of an attribute's value, or of the element if there is no such attribute. */
  valueSpan(local: string, uri = ""): Span {
    const node = this.tree.attributeNamed(this.index, local, uri);
    return node < 0 ? this.span : this.tree.valueSpan(node);
  }

  get attributes(): AttributeView[] {
    const views: AttributeView[] = [];
    for (let node = this.index + 1; node < this.contentStart; node++) views.push(this.attributeAt(node));
    return views;
  }

  /** Its child elements. */
  get children(): readonly ElementView[] {
    if (this.childViews === undefined) {
      const { tree, index } = this;
      this.childViews = [];
      for (let node = index + 1; node < tree.ends[index]; node = tree.ends[node]) {
        if (tree.kind(node) === NodeKind.Element) this.childViews.push(new ElementView(tree, node, this));
      }
    }
    return this.childViews;
  }

  /** Its child elements and text nodes, in order. */
  get content(): (ElementView | TextView)[] {
    const { tree, index, children } = this;
    const content: (ElementView | TextView)[] = [];
    for (let node = index + 1, elements = 0; node < tree.ends[index]; node = tree.ends[node]) {
      const kind = tree.kind(node);
      if (kind === NodeKind.Element) content.push(children[elements++]);
      else if (kind === NodeKind.Text) content.push({ text: tree.stringValue(node), span: tree.span(node) });
    }
    return content;
  }

  private attributeAt(node: number): AttributeView {
    const { tree } = this;
    const name = tree.name(node) as Name;
    return { name, value: tree.stringValue(node), span: tree.span(node), valueSpan: tree.valueSpan(node) };
  }
}

/** The root element of a parsed document. */
export function documentElement(tree: Tree): ElementView {
  let node = 1;
  while (node < tree.size && tree.kind(node) !== NodeKind.Element) node++;
  return new ElementView(tree, node, undefined);
}
