/** The elements of a schema, with inclusions resolved and the parameters of abstract patterns put in. */

import { Fault, type Span } from "../../diagnostics/finding.ts";
import { didYouMean, listOf, quote, tagged } from "../../diagnostics/wording.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import { ExpansionMeter, limitFault } from "../../resources/limits.ts";
import { resolveSystemId, splitFragment } from "../../resources/uri.ts";
import { trimSpace } from "../../text/characters.ts";
import { addIfNew } from "../../text/sets.ts";
import { readTree } from "../../tree/builder.ts";
import { documentElement, ElementView } from "../../tree/element-view.ts";
import { NodeKind, type Tree } from "../../tree/tree.ts";
import type { ExpressionText } from "../../xpath/syntax/expression-text.ts";
import { XSLT_NAMESPACE } from "../../xslt/namespaces.ts";
import type { SchemaContext } from "../provider.ts";
import { SCHEMATRON_NAMESPACES } from "./namespaces.ts";
import { Precedences } from "./precedences.ts";
import { UnreadMarkup } from "./unread-markup.ts";

/** The Schematron children that each element may have. `key` is from 1.5. */
const CONTENT: Readonly<Record<string, readonly string[]>> = {
  schema: ["title", "ns", "p", "let", "param", "phase", "pattern", "diagnostics", "properties", "key"],
  phase: ["title", "p", "let", "active"],
  pattern: ["title", "p", "let", "param", "rule"],
  rule: ["title", "p", "let", "assert", "report", "extends", "key"],
  diagnostics: ["diagnostic"],
  properties: ["property"],
};

/** The `param` elements of a pattern's instance, by name. */
export type Parameters = ReadonlyMap<string, ElementView>;

/** Its local name if it is Schematron's, that after "xsl:" if it is XSLT's, and otherwise "". */
export function roleOf({ name }: ElementView): string {
  if (SCHEMATRON_NAMESPACES.includes(name.uri)) return name.local;
  return name.uri === XSLT_NAMESPACE ? `xsl:${name.local}` : "";
}

export function withRole(elements: readonly ElementView[], ...roles: string[]): ElementView[] {
  return elements.filter((element) => roles.includes(roleOf(element)));
}

export function required(element: ElementView, attribute: string): string {
  const value = element.get(attribute);
  if (value !== undefined) return value;
  throw new Fault({
    code: "schematron/syntax",
    message: `${tagged(element.name.qualified)} needs the attribute ${attribute}`,
    span: element.span,
  });
}

export function undeclared(what: string, name: string, known: Iterable<string>, span: Span | undefined): Fault {
  return new Fault({
    code: "schematron/undeclared",
    message: `there is no ${what} ${quote(name)}`,
    help: didYouMean(name, known),
    span,
  });
}

export function duplicate(what: string, span: Span, first: Span): Fault {
  return new Fault({
    code: "schematron/duplicate",
    message: `${what} is declared twice`,
    span,
    notes: [{ message: "it is first declared", span: first }],
  });
}

export function circular(what: string, span: Span): Fault {
  return new Fault({ code: "schematron/circular", message: `${what} depends on itself`, span });
}

function findById(tree: Tree, id: string): ElementView | undefined {
  for (let at = 1; at < tree.size; at++) {
    if (tree.kind(at) === NodeKind.Attribute && tree.name(at)?.local === "id" && tree.stringValue(at) === id)
      return new ElementView(tree, tree.parents[at], undefined);
  }
  return undefined;
}

export class Elements {
  /** What every expression sees, above the prefixes in scope where it is written. */
  readonly prefixes = new Map<string, string>();
  /** What they see below those. */
  standardPrefixes: ReadonlyMap<string, string> = new Map();
  private readonly trees = new Map<string, Tree>();
  private readonly counted = new Set<Tree>();
  private readonly scopes = new Map<NamespaceScope | string, NamespaceScope>();
  private readonly meter: ExpansionMeter;

  readonly unread: UnreadMarkup;
  readonly precedences = new Precedences();
  /** Whether `use-when` lets in an XSLT element at the top level. It is asked in the order written. */
  admits: (element: ElementView) => boolean = () => true;

  constructor(private readonly environment: SchemaContext) {
    this.unread = new UnreadMarkup(environment);
    this.meter = new ExpansionMeter(environment.limits);
  }

  /** `within` holds the inclusions that led here. */
  children(parent: ElementView, within: readonly string[] = [], role = roleOf(parent)): ElementView[] {
    return this.resolved(parent.children, role, [], within);
  }

  /** `elements` as the content of an element with `role`, which may also hold `more` roles. */
  resolved(
    elements: readonly ElementView[],
    role: string,
    more: readonly string[],
    within: readonly string[] = [],
  ): ElementView[] {
    const allowed = more.length === 0 ? CONTENT[role] : [...CONTENT[role], ...more];
    const found: ElementView[] = [];
    const add = (child: ElementView, open: readonly string[]): void => {
      const childRole = roleOf(child);
      this.count(child);
      if (role === "schema" && childRole.startsWith("xsl:")) {
        this.precedences.add(child);
        if (!this.admits(child)) return;
      }
      if (
        childRole === "include" ||
        childRole === "xsl:include" ||
        childRole === "xsl:import" ||
        (childRole === "extends" && child.get("href") !== undefined)
      ) {
        const [uri, target] = this.referenced(child, open);
        const isUnwrapped = childRole !== "include" || (roleOf(target) === "schema" && role === "schema");
        if (isUnwrapped) for (const inner of this.contentOf(target, childRole, role, [...open, uri])) found.push(inner);
        else add(target, [...open, uri]);
        return;
      }
      if (childRole === "" || childRole.startsWith("xsl:")) {
        this.unread.checkForeign(child, role, allowed);
        found.push(child);
        return;
      }
      if (allowed.includes(childRole)) {
        this.unread.checkAttributes(child);
        found.push(child);
        return;
      }
      throw new Fault({
        code: "schematron/syntax",
        message: `${tagged(child.name.qualified)} is not allowed in <${role}>`,
        label: `expected ${listOf(allowed.map(tagged))}`,
        help: didYouMean(childRole, allowed, tagged),
        span: child.span,
      });
    };
    for (const child of elements) add(child, within);
    return found;
  }

  /** What the element `target` brings in, where an element with the role `reference` names it. */
  private contentOf(target: ElementView, reference: string, role: string, within: readonly string[]): ElementView[] {
    if (roleOf(target).startsWith("xsl:") && !this.admits(target)) return [];
    const read = (): ElementView[] => this.children(target, within, role);
    return reference === "xsl:import" ? this.precedences.importing(read) : read();
  }

  /** An attribute that holds an expression. */
  expressionText(element: ElementView, attribute: string, parameters?: Parameters): ExpressionText {
    const text = required(element, attribute);
    const trimmed = trimSpace(text);
    const whole = trimmed.startsWith("$") ? parameters?.get(trimmed.slice(1)) : undefined;
    if (whole !== undefined) return this.expressionText(whole, "value");
    const substituted = this.substitute(text, parameters);
    const form = substituted === text ? "markup" : "computed";
    return {
      text: substituted,
      namespaces: this.scopeOf(element),
      baseUri: element.baseUri,
      span: element.valueSpan(attribute),
      form,
    };
  }

  substitute(text: string, parameters: Parameters | undefined): string {
    if (!parameters?.size) return text;
    return text.replace(/\$([\w.\u0080-\uffff-]+)/g, (reference, name: string) => {
      const value = parameters.get(name)?.get("value") ?? reference;
      if (!this.meter.countExpansion(value.length)) throw this.meter.fault(parameters.get(name)?.span);
      return value;
    });
  }

  /** Inclusions and abstract rules can multiply, so each use of an element counts as expansion. */
  private count({ tree, index }: ElementView): void {
    if (addIfNew(this.counted, tree)) this.meter.countInput(tree.text.length + tree.size);
    const end = tree.ends[index];
    if (!this.meter.countExpansion(64 + tree.offsets[end] - tree.offsets[index]))
      throw this.meter.fault(tree.span(index));
  }

  /** The prefixes that the expressions in an element see. */
  scopeOf({ namespaces }: ElementView): NamespaceScope {
    const scope = this.scopes.get(namespaces) ?? this.extend(namespaces);
    this.scopes.set(namespaces, scope);
    return scope;
  }

  /** Files that declare the same prefixes share one scope, and with it their parsed expressions. */
  private extend(namespaces: NamespaceScope): NamespaceScope {
    const key = JSON.stringify([...namespaces.bindings()]);
    const standard = [...this.standardPrefixes].filter(([prefix]) => !namespaces.lookup(prefix));
    const scope = this.scopes.get(key) ?? namespaces.extend(new Map([...standard, ...this.prefixes, ["", ""]]));
    this.scopes.set(key, scope);
    return scope;
  }

  private referenced(element: ElementView, open: readonly string[]): [uri: string, target: ElementView] {
    const { environment, trees } = this;
    const { baseUri } = element;
    const span = element.valueSpan("href");
    const [href, fragment] = splitFragment(required(element, "href"));
    const file = resolveSystemId(href, baseUri);
    const uri = `${file}#${fragment ?? ""}`;
    if (open.includes(uri)) throw circular(quote(required(element, "href")), span);
    if (open.length >= environment.limits["entity-depth"]) throw limitFault("entity-depth", environment.limits, span);
    const tree =
      href === ""
        ? element.tree
        : (trees.get(file) ?? readTree(environment.resources.open({ href, baseUri, span }), environment));
    trees.set(file, tree);
    const target = fragment ? findById(tree, fragment) : documentElement(tree);
    if (target === undefined) throw undeclared("element with the id", fragment as string, [], span);
    return [uri, target];
  }
}
