/** Reads the elements of a stylesheet by the grammar, with `use-when` and shadow attributes applied. */
import { didYouMean, quote } from "../../diagnostics/wording.ts";
import type { Name } from "../../parser/names.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import { limitFault } from "../../resources/limits.ts";
import { isWhitespace } from "../../text/characters.ts";
import { ElementView, type TextView } from "../../tree/element-view.ts";
import { compact } from "../../xpath/syntax/ast.ts";
import type { ExpressionText } from "../../xpath/syntax/expression-text.ts";
import type { SyntaxCache } from "../../xpath/syntax/syntax-cache.ts";
import { XSLT_NAMESPACE } from "../namespaces.ts";
import { parseAttribute, parseValueTemplate } from "./attribute-values.ts";
import { checkContent } from "./content-model.ts";
import {
  type Content,
  type InheritedAttributes,
  isXslt,
  LITERAL,
  type Precedence,
  UNAVAILABLE,
  type ValueTemplate,
  XsltElement,
} from "./element.ts";
import { type StaticErrors, staticError } from "./errors.ts";
import { DECLARATIONS, type ElementGrammar, GRAMMAR, LITERAL_RESULT_ELEMENT, STANDARD_ATTRIBUTES } from "./grammar.ts";
import { type GivenAttribute, inherit } from "./inherited.ts";
import type { ParsedExpression } from "./parsed-expression.ts";

/** Evaluates the expressions that decide what a stylesheet is made of. They see only the static variables so far. */
export interface StaticEvaluator {
  holds(expression: ParsedExpression, inherited: InheritedAttributes): boolean;
  expand(template: ValueTemplate, inherited: InheritedAttributes): string;
}

/** Where an element stands. */
export interface Position {
  readonly parent: XsltElement | undefined;
  readonly inherited: InheritedAttributes;
  readonly precedence: Precedence;
}

/** White space before these is dropped, whatever `xml:space` says. */
const AFTER_NO_SPACE = ["param", "sort", "context-item", "on-completion", "catch"];

/** The attributes of one kind of element, standard ones included, in the form that reading needs. */
interface AttributeTable {
  readonly types: ReadonlyMap<string, string>;
  readonly required: readonly string[];
}

const tables = new Map<ElementGrammar, AttributeTable>();

function tableOf(grammar: ElementGrammar): AttributeTable {
  let table = tables.get(grammar);
  if (table === undefined) {
    const entries = [...Object.entries(STANDARD_ATTRIBUTES), ...Object.entries(grammar.attributes)];
    const types = new Map(entries.map(([name, type]) => [name.replace("?", ""), type]));
    table = { types, required: Object.keys(grammar.attributes).filter((name) => !name.endsWith("?")) };
    tables.set(grammar, table);
  }
  return table;
}

/** The later checks take for granted that what declares or refers to a name has one. */
function lacksName(element: XsltElement): boolean {
  return (
    element.isIncomplete && GRAMMAR.get(element.kind)?.attributes.name === "eqname" && element.name() === undefined
  );
}

/** Whether an element has `use-when` or a shadow attribute. Few have. */
function hasStaticAttribute({ tree, index, contentStart }: ElementView): boolean {
  for (let at = index + 1; at < contentStart; at++) {
    const { local } = tree.name(at) as Name;
    if (local === "use-when" || local.startsWith("_")) return true;
  }
  return false;
}

export class ElementReader {
  private depth = 0;

  constructor(
    private readonly syntaxes: SyntaxCache,
    private readonly errors: StaticErrors,
    private readonly evaluator: StaticEvaluator,
    /** A host such as Schematron may give expressions more prefixes than the markup declares. */
    private readonly namespacesOf = (view: ElementView): NamespaceScope => view.namespaces,
  ) {}

  /** Reads an element with all that is in it. Undefined if `use-when` excludes it. */
  read(view: ElementView, position: Position): XsltElement | undefined {
    const element = this.readStartTag(view, position);
    if (element === undefined) return undefined;
    const grammar = element.kind === LITERAL ? LITERAL_RESULT_ELEMENT : GRAMMAR.get(element.kind);
    this.readContent(element, grammar);
    if (grammar !== undefined) this.errors.attempt(() => checkContent(element, grammar));
    const isUnusable = (child: Content): boolean => child instanceof XsltElement && lacksName(child);
    if (element.content.some(isUnusable)) element.content = element.content.filter((child) => !isUnusable(child));
    return element;
  }

  /** Reads an element without its content. */
  readStartTag(view: ElementView, { parent, inherited: outer, precedence }: Position): XsltElement | undefined {
    if (hasStaticAttribute(view) && !this.isIncluded(view, outer)) return undefined;
    const given = this.givenAttributes(view, outer);
    const inherited = this.errors.attempt(() => inherit(outer, view, given)) ?? outer;
    const element = new XsltElement(
      kindOf(view, inherited),
      view,
      parent,
      this.namespacesOf(view),
      inherited,
      precedence,
    );
    const grammar = element.kind === LITERAL ? LITERAL_RESULT_ELEMENT : GRAMMAR.get(element.kind);
    if (grammar !== undefined) this.readAttributes(element, grammar, given);
    if (element.kind === LITERAL) this.readLiteralAttributes(element);
    return element;
  }

  /** Reads an element of a host language, such as Schematron's `let`, as if it were the XSLT element `kind`. */
  readAs(kind: string, view: ElementView, given: ReadonlyMap<string, GivenAttribute>, position: Position): XsltElement {
    const { parent, inherited, precedence } = position;
    const element = new XsltElement(kind, view, parent, this.namespacesOf(view), inherited, precedence);
    const grammar = GRAMMAR.get(kind) as ElementGrammar;
    this.readAttributes(element, grammar, given);
    this.readContent(element, grammar);
    this.errors.attempt(() => checkContent(element, grammar));
    return element;
  }

  private expressionText(
    view: ElementView,
    { defaultUri }: InheritedAttributes,
    { text, span, form }: GivenAttribute,
  ): ExpressionText {
    const namespaces = this.namespacesOf(view);
    return { text, namespaces, baseUri: view.baseUri, defaultUri, span, form: form === "computed" ? form : "markup" };
  }

  /** The attributes that `use-when` and shadow attributes are evaluated under. */
  private provisionally(view: ElementView, outer: InheritedAttributes): InheritedAttributes {
    const uri = isXslt(view) ? "" : XSLT_NAMESPACE;
    const defaultUri = view.get("xpath-default-namespace", uri)?.trim() ?? outer.defaultUri;
    return { ...outer, defaultUri, version: Number(view.get("version", uri) ?? outer.version) };
  }

  private evaluateShadow(view: ElementView, outer: InheritedAttributes, shadow: GivenAttribute): GivenAttribute {
    const inherited = this.provisionally(view, outer);
    const template = parseValueTemplate(this.expressionText(view, inherited, shadow), this.syntaxes.limits);
    return { text: this.evaluator.expand(template, inherited), span: shadow.span, form: "computed" };
  }

  private isIncluded(view: ElementView, outer: InheritedAttributes): boolean {
    const shadow = isXslt(view) ? view.attribute("_use-when") : undefined;
    const attribute = shadow ?? view.attribute("use-when", isXslt(view) ? "" : XSLT_NAMESPACE);
    if (attribute === undefined) return true;
    const written = { text: attribute.value, span: attribute.valueSpan };
    const inherited = this.provisionally(view, outer);
    const text = this.expressionText(view, inherited, shadow ? this.evaluateShadow(view, outer, written) : written);
    return this.evaluator.holds({ syntax: this.syntaxes.parse(text), text }, inherited);
  }

  /** The attributes that belong to XSLT, by local name. A shadow attribute replaces the one that it is named after. */
  private givenAttributes(view: ElementView, outer: InheritedAttributes): Map<string, GivenAttribute> {
    const { tree, index, contentStart } = view;
    const isOwn = isXslt(view);
    const given = new Map<string, GivenAttribute>();
    for (let at = index + 1; at < contentStart; at++) {
      const { uri, local, qualified } = tree.name(at) ?? view.name;
      if (isOwn && uri === XSLT_NAMESPACE && outer.version <= 3)
        this.errors.add(staticError("XTSE0090", `the attribute ${qualified} must have no prefix here`, tree.span(at)));
      if (uri !== (isOwn ? "" : XSLT_NAMESPACE)) continue;
      const attribute = { text: tree.stringValue(at), span: tree.valueSpan(at) };
      if (isOwn && local.startsWith("_")) given.set(local.slice(1), this.evaluateShadow(view, outer, attribute));
      else if (!given.has(local)) given.set(local, attribute);
    }
    return given;
  }

  private readAttributes(
    element: XsltElement,
    grammar: ElementGrammar,
    given: ReadonlyMap<string, GivenAttribute>,
  ): void {
    const { view, inherited } = element;
    const { types, required } = tableOf(grammar);
    for (const [name, attribute] of given) {
      const type = types.get(name);
      if (type === undefined) {
        if (inherited.version <= 3) this.errors.add(unknownAttribute(element, name, grammar.attributes));
        continue;
      }
      const text = this.expressionText(view, inherited, attribute);
      const value = this.errors.attempt(() => parseAttribute(name, type, text, this.syntaxes));
      element.attributes.set(name, { text: attribute.text, span: attribute.span, value: value ?? {} });
    }
    for (const name of required) {
      if (given.has(name)) continue;
      element.isIncomplete = true;
      this.errors.add(
        element.error("XTSE0010", `${element.tag} needs the attribute ${name}`, undefined, {
          code: "xslt/missing-attribute",
        }),
      );
    }
    if (grammar.attributes.name === "eqname" && element.name() === undefined) element.isIncomplete = true;
  }

  private readLiteralAttributes(element: XsltElement): void {
    const { view, inherited } = element;
    for (const { name, value, valueSpan } of view.attributes) {
      if (name.uri === XSLT_NAMESPACE) continue;
      const text = this.expressionText(view, inherited, { text: value, span: valueSpan });
      const template = this.errors.attempt(() => parseValueTemplate(text, this.syntaxes.limits));
      element.literalAttributes.push({ name, template: template ?? [] });
    }
  }

  private readContent(element: XsltElement, grammar: ElementGrammar | undefined): void {
    const { limits } = this.syntaxes;
    if (++this.depth > limits["syntax-depth"]) throw limitFault("syntax-depth", limits, element.span);
    const parts = this.readChildren(element);
    const keepsSpace = element.kind === "text" || (element.inherited.preservesSpace && keepsAnySpace(grammar));
    const content: Content[] = [];
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      if (part instanceof XsltElement) content.push(part);
      else if (element.kind === UNAVAILABLE) continue;
      else if (!isWhitespace(part.text) || (keepsSpace && !dropsSpaceAt(parts, i)))
        content.push(this.readText(element, part));
    }
    element.content = compact(content);
    this.depth--;
  }

  /** The child elements that are included, and the text between them. */
  private readChildren(element: XsltElement): (XsltElement | TextView)[] {
    const position = { parent: element, inherited: element.inherited, precedence: element.precedence };
    const parts: (XsltElement | TextView)[] = [];
    for (const item of element.view.content) {
      if (item instanceof ElementView) {
        const child = element.kind !== UNAVAILABLE || isXslt(item, "fallback") ? this.read(item, position) : undefined;
        if (child !== undefined) parts.push(child);
        continue;
      }
      const last = parts.length === 0 ? undefined : parts[parts.length - 1];
      // Text joins up across an element that use-when has excluded.
      if (last === undefined || last instanceof XsltElement) parts.push(item);
      else parts[parts.length - 1] = { text: last.text + item.text, span: last.span };
    }
    return parts;
  }

  private readText({ view, inherited }: XsltElement, text: TextView): Content {
    const parse = (): ValueTemplate =>
      parseValueTemplate(this.expressionText(view, inherited, text), this.syntaxes.limits);
    const template = inherited.expandsText ? (this.errors.attempt(parse) ?? []) : [text.text];
    return { kind: "#text", template, span: text.span };
  }
}

function dropsSpaceAt(parts: readonly (XsltElement | TextView)[], index: number): boolean {
  const [before, after] = [parts[index - 1], parts[index + 1]] as (XsltElement | undefined)[];
  return before?.kind === "catch" || AFTER_NO_SPACE.includes(after?.kind ?? "");
}

/** An element that must be empty keeps its white space too, so that it is refused. */
function keepsAnySpace(grammar: ElementGrammar | undefined): boolean {
  return grammar !== undefined && (grammar.content === "" || grammar.content.includes("constructor"));
}

function kindOf({ name, parent }: ElementView, { version, extensions }: InheritedAttributes): string {
  if (name.uri !== XSLT_NAMESPACE) return extensions.has(name.uri) ? UNAVAILABLE : LITERAL;
  if (version <= 3) return name.local;
  // A later version may allow a declaration of ours as an instruction.
  const isTopLevel = parent === undefined || isXslt(parent, "stylesheet", "transform", "package", "override");
  const isMisplaced = !isTopLevel && Object.hasOwn(DECLARATIONS, name.local) && !/^(variable|param)$/.test(name.local);
  return GRAMMAR.has(name.local) && !isMisplaced ? name.local : UNAVAILABLE;
}

function unknownAttribute(
  { view, tag, kind }: XsltElement,
  name: string,
  attributes: ElementGrammar["attributes"],
): ReturnType<typeof staticError> {
  const known = Object.keys({ ...attributes, ...STANDARD_ATTRIBUTES }).map((other) => other.replace("?", ""));
  const span = (view.attribute(name, kind === LITERAL ? XSLT_NAMESPACE : "") ?? view).span;
  const rule = kind === LITERAL ? "XTSE0805" : "XTSE0090";
  return staticError(rule, `${tag} has no attribute ${quote(name)}`, span, { help: didYouMean(name, known) });
}
