/** The XSLT in a schema: its functions, templates, keys and formats, and the instructions in its variables. */
import { Fault } from "../../diagnostics/finding.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import type { ElementView } from "../../tree/element-view.ts";
import type { ExpressionText } from "../../xpath/syntax/expression-text.ts";
import { STANDARD_PREFIXES } from "../../xpath/syntax/namespaces.ts";
import type { SyntaxCache } from "../../xpath/syntax/syntax-cache.ts";
import { contextAt, type XsltContext } from "../../xslt/ir/scope.ts";
import { StylesheetLinker } from "../../xslt/linker.ts";
import { Checker } from "../../xslt/packages/check.ts";
import { check, declare } from "../../xslt/packages/load.ts";
import { Package } from "../../xslt/packages/package.ts";
import { isXslt, type XsltElement } from "../../xslt/read/element.ts";
import { ElementReader, type Position } from "../../xslt/read/element-reader.ts";
import { StaticErrors } from "../../xslt/read/errors.ts";
import { type GivenAttribute, OUTERMOST } from "../../xslt/read/inherited.ts";
import { StaticVariables } from "../../xslt/read/static-variables.ts";
import { contextIn } from "../../xslt/static-contexts.ts";
import type { SchemaContext } from "../provider.ts";
import { type Elements, required, roleOf, withRole } from "./elements.ts";
import type { InScopeVariables } from "./model.ts";
import { XSLT_DECLARATIONS } from "./unread-markup.ts";

/** Static expressions are evaluated while the schema is still being put together, so they see only the nearest `ns`. */
function staticPrefixes({ namespaces, parent }: ElementView): NamespaceScope {
  const declared = withRole(parent?.children ?? [], "ns").map(
    (ns) => [required(ns, "prefix"), required(ns, "uri")] as const,
  );
  const unbound = [...STANDARD_PREFIXES, ...declared].filter(([prefix]) => namespaces.lookup(prefix) === undefined);
  return namespaces.extend(new Map(unbound));
}

export class XsltDeclarations {
  readonly linker: StylesheetLinker;
  private readonly declarations: XsltElement[] = [];
  private readonly owner = new Package(undefined, this.declarations, new Map(), 0);
  private readonly errors = new StaticErrors();
  private readonly reader: ElementReader;
  private readonly staticVariables: StaticVariables;
  /** The schema's variables that each declaration sees. */
  private readonly scopes = new Map<XsltElement | undefined, InScopeVariables>();
  private readonly base: XsltContext;
  /** The expressions of a rule are read one after another, in one scope. */
  private latest: { readonly scope: InScopeVariables; readonly context: XsltContext } | undefined = undefined;

  constructor(
    private readonly elements: Elements,
    syntaxes: SyntaxCache,
    private readonly environment: SchemaContext,
  ) {
    const { limits } = environment;
    this.linker = new StylesheetLinker({ limits, hostVariables: (declaration) => this.scopes.get(declaration) });
    this.base = contextIn(this.owner, undefined, this.linker, { limits });
    const staticVariables = new StaticVariables(environment, this.linker.forStaticExpressions, () => undefined);
    this.staticVariables = staticVariables;
    this.reader = new ElementReader(syntaxes, this.errors, staticVariables, (view) => elements.scopeOf(view));
    const staticReader = new ElementReader(syntaxes, this.errors, staticVariables, staticPrefixes);
    elements.admits = (view) => {
      if (view.get("use-when") === undefined && view.get("static") === undefined) return true;
      const element = staticReader.readStartTag(view, this.positionOf(view, staticReader));
      this.throwErrors();
      if (element?.flag("static")) staticVariables.declare(element);
      return element !== undefined;
    };
  }

  /** The static context of an expression in Schematron's own markup. */
  contextFor(scope: InScopeVariables): XsltContext {
    if (this.latest?.scope !== scope) this.latest = { scope, context: { ...this.base, ...scope } };
    return this.latest.context;
  }

  /** Whether the value of the variable `view` has gone into a static expression, such as `use-when`. */
  isUsedStatically({ tree, index }: ElementView): boolean {
    return Array.from(this.staticVariables.used).some(({ view }) => view.tree === tree && view.index === index);
  }

  /** Reads and checks the declarations among the children of `schema`. */
  declare(content: readonly ElementView[], scope: InScopeVariables): void {
    for (const view of withRole(content, ...XSLT_DECLARATIONS.map((local) => `xsl:${local}`))) {
      const element = this.reader.read(view, this.positionOf(view));
      if (element === undefined || element.isIncomplete) continue;
      this.declarations.push(element);
      this.scopes.set(element, scope);
    }
    this.declarations.sort((a, b) => a.precedence.value - b.precedence.value);
    declare(this.owner, this.environment, this.errors);
    check(this.owner, this.linker, this.errors);
    this.throwErrors();
  }

  readAs(kind: string, view: ElementView, given: ReadonlyMap<string, GivenAttribute>): XsltElement {
    const element = this.reader.readAs(kind, view, given, this.positionOf(view));
    this.throwErrors();
    return element;
  }

  /** Throws the static errors in an element that stands in Schematron's own markup. */
  checked(element: XsltElement, scope: InScopeVariables): XsltElement {
    new Checker(this.owner, this.errors, contextAt).check(element, this.contextFor(scope));
    this.throwErrors();
    return element;
  }

  addKey(view: ElementView, match: ExpressionText, use: ExpressionText | undefined, scope: InScopeVariables): void {
    const given = new Map<string, GivenAttribute>([
      ["name", this.elements.expressionText(view, "name")],
      ["match", match],
    ]);
    if (use !== undefined) given.set("use", use);
    const key =
      roleOf(view) === "key" ? this.readAs("key", view, given) : this.reader.read(view, this.positionOf(view));
    if (key === undefined) return;
    this.checked(key, scope);
    const { expanded } = key.requiredName;
    this.owner.keys.set(expanded, [...(this.owner.keys.get(expanded) ?? []), key]);
    this.scopes.set(key, scope);
  }

  /** A declaration from an included stylesheet inherits that stylesheet's standard attributes. */
  private positionOf(view: ElementView, reader = this.reader): Position {
    const { parent } = view;
    const top = { parent: undefined, inherited: OUTERMOST, precedence: this.elements.precedences.of(view) };
    const root = parent && isXslt(parent, "stylesheet", "transform") ? reader.readStartTag(parent, top) : undefined;
    return root === undefined ? top : { ...top, parent: root, inherited: root.inherited };
  }

  private throwErrors(): void {
    const findings = this.errors.take();
    if (findings.length > 0) throw new Fault(findings);
  }
}
