/** An element of a stylesheet once it is read: its attributes parsed, and what `use-when` excludes left out. */

import type { CompileFault, Span } from "../../diagnostics/finding.ts";
import { tagged } from "../../diagnostics/wording.ts";
import type { Name } from "../../parser/names.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import type { ElementView } from "../../tree/element-view.ts";
import type { SequenceType } from "../../xpath/types/sequence-types.ts";
import { XSLT_NAMESPACE } from "../namespaces.ts";
import { type Details, staticError } from "./errors.ts";
import type { ParsedExpression } from "./parsed-expression.ts";
import type { Pattern } from "./patterns.ts";

export type ValueTemplate = readonly (string | ParsedExpression)[];

/** What the standard attributes of an element and its ancestors have set. */
export interface InheritedAttributes {
  readonly version: number;
  /** The namespace of unprefixed element names in expressions. */
  readonly defaultUri: string;
  readonly defaultCollation: string;
  /** Undefined for the unnamed mode. */
  readonly defaultMode: Name | undefined;
  readonly expandsText: boolean;
  readonly preservesSpace: boolean;
  /** The namespaces that literal result elements leave out. */
  readonly excluded: ReadonlySet<string>;
  readonly extensions: ReadonlySet<string>;
}

/** The import precedence of a module and those that it includes. Those that it imports have from `lowest` up to it. */
export interface Precedence {
  readonly lowest: number;
  value: number;
}

export type AttributeValue =
  | { readonly expression: ParsedExpression }
  | { readonly pattern: Pattern }
  | { readonly template: ValueTemplate }
  | { readonly type: SequenceType }
  | { readonly names: readonly Name[] }
  | { readonly flag: boolean }
  | Record<string, never>;

export interface ReadAttribute {
  /** After any shadow attribute has been evaluated. */
  readonly text: string;
  readonly span: Span;
  readonly value: AttributeValue;
}

export interface TextContent {
  readonly kind: "#text";
  readonly template: ValueTemplate;
  readonly span: Span;
}

export type Content = XsltElement | TextContent;

/** The kinds of element that are not XSLT's own. An unavailable one is an extension, or from a later version. */
export const LITERAL = "#literal";
export const UNAVAILABLE = "#unavailable";

export class XsltElement {
  /** By local name. For a literal result element, these are its attributes in XSLT's namespace. */
  readonly attributes = new Map<string, ReadAttribute>();
  readonly literalAttributes: { readonly name: Name; readonly template: ValueTemplate }[] = [];
  content: readonly Content[] = [];
  /** Whether it lacks an attribute that it needs, or a usable name. That has been reported, and nothing can refer to it. */
  isIncomplete = false;

  constructor(
    /** The local name of an XSLT element, or else `LITERAL` or `UNAVAILABLE`. */
    readonly kind: string,
    readonly view: ElementView,
    readonly parent: XsltElement | undefined,
    readonly namespaces: NamespaceScope,
    readonly inherited: InheritedAttributes,
    readonly precedence: Precedence,
  ) {}

  get span(): Span {
    return this.view.span;
  }

  /** As a message shows it, such as `<xsl:if>`. */
  get tag(): string {
    return tagged(this.view.name.qualified);
  }

  get isBackwardsCompatible(): boolean {
    return this.inherited.version < 2;
  }

  /** Its child elements: all of them, or those of one or two kinds. */
  children(kind?: string, otherKind = kind): XsltElement[] {
    const found: XsltElement[] = [];
    const { content } = this;
    for (let i = 0; i < content.length; i++) {
      const child = content[i];
      if (child instanceof XsltElement && (kind === undefined || child.kind === kind || child.kind === otherKind))
        found.push(child);
    }
    return found;
  }

  has(attribute: string): boolean {
    return this.attributes.has(attribute);
  }

  text(attribute: string): string | undefined {
    return this.attributes.get(attribute)?.text;
  }

  /** The text without the white space around it. */
  keyword(attribute: string): string | undefined {
    return this.text(attribute)?.trim();
  }

  expression(attribute: string): ParsedExpression | undefined {
    return this.part(attribute, "expression");
  }

  pattern(attribute: string): Pattern | undefined {
    return this.part(attribute, "pattern");
  }

  template(attribute: string): ValueTemplate | undefined {
    return this.part(attribute, "template");
  }

  type(): SequenceType | undefined {
    return this.part("as", "type");
  }

  names(attribute: string): readonly Name[] {
    return this.part(attribute, "names") ?? [];
  }

  name(): Name | undefined {
    return this.names("name")[0];
  }

  /** The name of an element that must have one. */
  get requiredName(): Name {
    return this.names("name")[0];
  }

  flag(attribute: string): boolean | undefined {
    return this.part(attribute, "flag");
  }

  /** A static error in one of its attributes, or with none given in the element as a whole. */
  error(rule: string, message: string, attribute?: string, details?: Details): CompileFault {
    const span = attribute === undefined ? undefined : this.attributes.get(attribute)?.span;
    return staticError(rule, message, span ?? this.span, details);
  }

  private part<T>(attribute: string, part: string): T | undefined {
    return (this.attributes.get(attribute)?.value as Record<string, T | undefined> | undefined)?.[part];
  }
}

export function isXslt({ name }: ElementView, ...locals: string[]): boolean {
  return name.uri === XSLT_NAMESPACE && (locals.length === 0 || locals.includes(name.local));
}

/** The text of a template that has no expression in it. */
export function constantText(template: ValueTemplate): string | undefined {
  return template.every((part) => typeof part === "string") ? template.join("") : undefined;
}

const LEADING_CHILDREN = ["param", "sort", "context-item", "on-completion", "catch", "with-param"];

/** The part of an element's content that is its sequence constructor. */
export function constructorOf({ content }: XsltElement): Content[] {
  return content.filter(({ kind }) => !LEADING_CHILDREN.includes(kind));
}
