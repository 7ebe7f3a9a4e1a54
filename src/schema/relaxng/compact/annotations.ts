/** Annotations in the compact syntax, which become foreign attributes and elements. */
import { type Name, nameFor } from "../../../parser/names.ts";
import { isXmlnsNamespace, RELAXNG_NAMESPACE } from "../namespaces.ts";
import type { Declarations } from "./declarations.ts";
import { syntaxFault, type Token } from "./lexer.ts";
import { type AttributeNode, ElementNode } from "./nodes.ts";
import type { Tokens } from "./tokens.ts";

/** What is written before a construct. */
export interface Annotations {
  readonly attributes: readonly AttributeNode[];
  readonly elements: readonly ElementNode[];
  /** Its first element or documentation comment. */
  readonly firstElement: Token | undefined;
}

/** Whether an element's content is a string, so that annotation elements cannot go inside it. */
export function holdsText({ name: { local } }: ElementNode): boolean {
  return local === "value" || local === "param" || local === "name";
}

export function annotate(node: ElementNode, annotations: Annotations | undefined): ElementNode {
  if (annotations === undefined) return node;
  for (const attribute of annotations.attributes) node.attributes.push(attribute);
  if (holdsText(node)) node.following = [...annotations.elements, ...node.following];
  else node.content = [...annotations.elements, ...node.content];
  return node;
}

export class AnnotationReader {
  constructor(
    private readonly tokens: Tokens,
    private readonly declarations: Declarations,
  ) {}

  /** documentation* ("[" annotationAttribute* annotationElement* "]")?, of which documentation is dropped. */
  leading(): Annotations | undefined {
    const { tokens } = this;
    let firstElement = tokens.current.kind === "documentation" ? tokens.current : undefined;
    while (tokens.current.kind === "documentation") tokens.take();
    if (!tokens.is("[")) return firstElement && { attributes: [], elements: [], firstElement };
    return tokens.within("[", "]", () => {
      const attributes = this.attributes(true);
      const elements: ElementNode[] = [];
      if (tokens.isName) firstElement ??= tokens.current;
      while (tokens.isName) elements.push(this.element());
      return { attributes, elements, firstElement };
    });
  }

  /** (">>" annotationElement)* */
  following(node: ElementNode): ElementNode {
    while (this.tokens.skip(">>")) node.following.push(this.element());
    return node;
  }

  /** name "[" attribute* (element | literal)* "]" */
  element(isOutermost = true): ElementNode {
    const { tokens } = this;
    if (!tokens.isName) throw tokens.unexpected("the name of an annotation");
    const token = tokens.take();
    const node = new ElementNode(this.nameOf(token, isOutermost), token);
    tokens.within("[", "]", () => {
      for (const attribute of this.attributes(false)) node.attributes.push(attribute);
      while (tokens.isName || tokens.current.kind === "literal")
        node.content.push(tokens.isName ? this.element(false) : tokens.expectLiteral());
    });
    return node;
  }

  /** (name "=" literal)* */
  private attributes(isOutermost: boolean): AttributeNode[] {
    const { tokens } = this;
    const attributes = new Map<number, AttributeNode>();
    while (tokens.isName && tokens.is("=", tokens.peek())) {
      const span = tokens.take();
      tokens.take();
      const name = this.nameOf(span, isOutermost);
      if (isOutermost && name.uri === "")
        throw syntaxFault(`the annotation attribute ${span.text} must be in a namespace`, span);
      if (name.qualified === "xmlns" || isXmlnsNamespace(name.uri))
        throw syntaxFault("an annotation cannot declare a namespace", span);
      if (attributes.has(name.expanded)) throw syntaxFault(`the attribute ${span.text} is given twice`, span);
      attributes.set(name.expanded, { name, span, value: tokens.expectLiteral() });
    }
    return [...attributes.values()];
  }

  private nameOf(token: Token, mustBeForeign: boolean): Name {
    if (token.kind !== "prefixed") return nameFor(token.text);
    const [prefix, local] = token.text.split(":");
    const uri = this.declarations.namespace(prefix, token);
    if (uri === undefined) throw syntaxFault("an annotation cannot be in the inherited namespace", token);
    if (mustBeForeign && uri === RELAXNG_NAMESPACE)
      throw syntaxFault("an annotation cannot be in the RELAX NG namespace", token);
    return nameFor(uri === "" ? local : token.text, uri);
  }
}
