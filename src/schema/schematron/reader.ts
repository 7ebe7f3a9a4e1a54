/** Reads a schema into a rule set, and finds every static error in it. */
import { Fault, preventsJob, type Span } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { expandedName } from "../../parser/names.ts";
import { XSD_NAMESPACE } from "../../parser/standard-namespaces.ts";
import { limitFault } from "../../resources/limits.ts";
import { collapseSpace, splitOnSpace, trimSpace } from "../../text/characters.ts";
import { ElementView } from "../../tree/element-view.ts";
import { sendSubtree } from "../../tree/send.ts";
import { LocalVariable } from "../../xpath/ir/expression.ts";
import { buildDocument } from "../../xpath/runtime/construct.ts";
import { ANYTHING } from "../../xpath/types/sequence-types.ts";
import { XSLT_NAMESPACE } from "../../xslt/namespaces.ts";
import { resolveName } from "../../xslt/v1/names.ts";
import type { SchemaContext } from "../provider.ts";
import {
  circular,
  duplicate,
  type Elements,
  type Parameters,
  required,
  roleOf,
  undeclared,
  withRole,
} from "./elements.ts";
import { Global, type Globals, scopeOf } from "./globals.ts";
import { languageOf } from "./languages.ts";
import type {
  Assertion,
  Detail,
  InScopeVariables,
  Pattern,
  QueryBinding,
  Rule,
  RuleSet,
  Text,
  Variable,
} from "./model.ts";
import { lazily } from "./model.ts";
import { SCHEMATRON_NAMESPACES } from "./namespaces.ts";

/** Where the content of a rule is read. */
interface Place {
  readonly scope: InScopeVariables;
  readonly parameters: Parameters | undefined;
}

/** A pattern, with the content of the abstract patterns that it is an instance of. */
interface Instance {
  readonly element: ElementView;
  /** The nearest of them that has a `documents` attribute. */
  readonly holderOfDocuments: ElementView | undefined;
  readonly children: readonly ElementView[];
  readonly globals: Globals;
  readonly parameters: Parameters;
}

type ById = ReadonlyMap<string, readonly ElementView[]>;

const DETAIL_ATTRIBUTES = [
  ["diagnostic", "diagnostics"],
  ["property", "properties"],
] as const;

const VARIABLES = ["let", "xsl:variable", "xsl:param"];

/** Reading a rule asks only whether a variable is there. */
const DECLARED = new LocalVariable("declared", ANYTHING);

function withLocal(outer: InScopeVariables, local: number): InScopeVariables {
  return {
    variable: (name) => (name === local ? DECLARED : outer.variable(name)),
    variableNames: () => [expandedName(local).local, ...outer.variableNames()],
  };
}

function isAbstract(element: ElementView): boolean {
  return element.get("abstract") === "true";
}

function byId(elements: readonly ElementView[]): ById {
  const groups = new Map<string, ElementView[]>();
  for (const element of elements) {
    const id = element.get("id");
    if (id !== undefined) groups.set(id, [...(groups.get(id) ?? []), element]);
  }
  return groups;
}

/** An active pattern's variable replaces an imported one everywhere, as it does once the schema is compiled to XSLT. */
function letPatternsOverride(
  imported: Global,
  name: number,
  instances: readonly Instance[],
  phases: RuleSet["phases"],
): void {
  const { value } = imported;
  const overriding = instances.filter(({ globals }) => globals.has(name));
  if (overriding.length === 0 || value === undefined) return;
  imported.value = (run, node) => {
    const active = overriding.find(({ element }) => phases.get(run.phase)?.has(element.get("id") ?? "") ?? true);
    return active === undefined ? value(run, node) : run.global(active.globals.get(name) as Global);
  };
}

export class SchemaReader {
  private readonly plainDetails = new Map<ElementView, Detail>();
  private readonly details: Readonly<Record<Detail["kind"], ById>>;
  /** The rules that `extends` may name beyond its own pattern. */
  private rulesOfSchema: ById = new Map();
  /** A pattern's variables are visible in other patterns too, where nothing nearer has the name. */
  private readonly ofAnyPattern: Globals = new Map();

  /** `content` is the children of `root`, or the elements embedded in a grammar. */
  constructor(
    private readonly root: ElementView,
    private readonly content: readonly ElementView[],
    private readonly elements: Elements,
    private readonly binding: QueryBinding,
    private readonly environment: SchemaContext,
  ) {
    const within = (role: string): ElementView[] =>
      withRole(content, role).flatMap((parent) => elements.children(parent));
    this.details = { diagnostic: byId(within("diagnostics")), property: byId(within("properties")) };
    // The ISO skeleton's own stylesheet declares xsd and xsl, and published schemas have come to rely on that.
    elements.standardPrefixes = new Map([...binding.prefixes, ["xsd", XSD_NAMESPACE], ["xsl", XSLT_NAMESPACE]]);
    for (const ns of withRole(content, "ns")) this.declarePrefix(ns);
  }

  private declarePrefix(ns: ElementView): void {
    const { prefixes, unread } = this.elements;
    const [prefix, uri] = [required(ns, "prefix"), required(ns, "uri")];
    const earlier = prefixes.get(prefix) ?? uri;
    if (prefix === "")
      unread.warn({ message: "an empty prefix is ignored: a name with no prefix is in no namespace", span: ns.span });
    else if (earlier !== uri)
      unread.warn({
        message: `the prefix ${quote(prefix)} is declared again, so ${earlier} is ignored`,
        span: ns.span,
      });
    prefixes.set(prefix, uri);
  }

  read(): RuleSet {
    const { root, content, elements } = this;
    const ofSchema = this.declare(this.withoutOverridden(withRole(content, ...VARIABLES, "param")));
    const declared = withRole(content, "pattern");
    const ids = byId(declared.filter((pattern) => !isAbstract(pattern)));
    const phases = new Map<string, Set<string>>();
    for (const role of ["phase", "pattern"]) this.checkIds(role, byId(withRole(content, role)));
    const ofPhases = withRole(content, "phase").map((phase) => {
      const children = elements.children(phase);
      const id = required(phase, "id");
      const active = withRole(children, "active").map((each) =>
        required(this.named("pattern", each, "pattern", ids)[0], "id"),
      );
      phases.set(id, new Set([...(phases.get(id) ?? []), ...active]));
      return this.declare(withRole(children, ...VARIABLES), id);
    });
    const defaultPhase = roleOf(root) === "schema" ? root.get("defaultPhase") : undefined;
    if (defaultPhase !== undefined && defaultPhase !== "#ALL" && !phases.has(defaultPhase))
      throw undeclared("phase", defaultPhase, phases.keys(), root.valueSpan("defaultPhase"));

    const abstract = byId(declared.filter(isAbstract));
    const imported = new Map([...ofSchema].filter(([, { element }]) => elements.precedences.isImported(element)));
    const own = new Map([...ofSchema].filter(([name]) => !imported.has(name)));
    const instances = withRole(content, "pattern", "rule")
      .filter((pattern) => !isAbstract(pattern))
      .map((element) => this.instantiate(element, abstract, own));
    // No tool runs loose 1.5 patterns together. GML's, which extend each other, would refuse every gml:pos.
    const isLooseAndOld = roleOf(root) !== "schema" && root.name.uri !== SCHEMATRON_NAMESPACES[0];
    if (!isLooseAndOld) {
      const ofAbstract = declared.filter(isAbstract).flatMap((pattern) => elements.children(pattern));
      const rules = [
        ...withRole(content, "rule"),
        ...instances.flatMap(({ children }) => withRole(children, "rule")),
        ...withRole(ofAbstract, "rule"),
      ];
      this.rulesOfSchema = byId([...new Set(rules)]);
    }
    const outer = [...ofPhases, ofSchema, this.ofAnyPattern];
    const scope = scopeOf(outer);
    this.attempt(() => this.binding.declare(content, scope));
    for (const globals of [ofSchema, ...ofPhases]) this.define(globals, { scope, parameters: undefined });
    for (const key of withRole(content, "xsl:key", "key")) this.attempt(() => this.key(key, scope));
    const patterns = instances.map(({ element, holderOfDocuments, children, globals, parameters }) => {
      const place = { scope: globals.size === 0 ? scope : scopeOf([globals, ...outer]), parameters };
      this.define(globals, place);
      for (const key of withRole(children, "xsl:key")) this.attempt(() => this.key(key, place.scope));
      return this.pattern(element, holderOfDocuments, children, place);
    });
    for (const [name, global] of imported) letPatternsOverride(global, name, instances, phases);
    const title = withRole(content, "title")[0]?.text;
    return {
      root,
      title: title && collapseSpace(title),
      prefixes: elements.prefixes,
      parameters: Array.from(ofSchema.values(), (global) => ({
        name: trimSpace(required(global.element, "name")),
        global,
        compile: (given) => this.binding.supplied(given, global.element, scope),
      })),
      patterns,
      phases,
      defaultPhase,
    };
  }

  /** Reports a fault and goes on, so that one run shows them all. */
  private attempt<T>(read: () => T): T[] {
    try {
      return [read()];
    } catch (error) {
      if (!(error instanceof Fault) || preventsJob(error.findings[0])) throw error;
      for (const finding of error.findings) this.environment.report(finding);
      return [];
    }
  }

  private named(
    what: string,
    element: ElementView,
    attribute: string,
    known: ById,
    id = required(element, attribute),
  ): readonly ElementView[] {
    const found = known.get(id);
    if (found === undefined) throw undeclared(what, id, known.keys(), element.valueSpan(attribute));
    return found;
  }

  /** The ISO skeleton takes an id to mean all the elements that have it. */
  private checkIds(role: string, elements: ById): void {
    if (this.environment.settings.strictness !== "strict") return;
    for (const [id, [first, second]] of elements) {
      if (second !== undefined)
        this.environment.report(
          duplicate(`the ${role} ${quote(id)}`, second.valueSpan("id"), first.valueSpan("id")).findings[0],
        );
    }
  }

  /** A variable that hides another is an error by the standard, though XSLT 2.0, to which most tools compile, allows it. */
  private checkHiding(element: ElementView, first: Span | undefined): void {
    if (first === undefined || this.environment.settings.strictness === "lenient") return;
    const [finding] = duplicate(`the variable $${element.get("name")}`, element.valueSpan("name"), first).findings;
    throw new Fault({ ...finding, help: "rename one; validate --lenient lets the later one hide the earlier" });
  }

  private nameOf(element: ElementView): number {
    const { text, namespaces, span } = this.elements.expressionText(element, "name");
    return resolveName(trimSpace(text), namespaces, () => span).expanded;
  }

  /** Leaves out each imported variable whose name another of higher precedence has. */
  private withoutOverridden(variables: readonly ElementView[]): ElementView[] {
    const rankOf = (variable: ElementView): number => this.elements.precedences.of(variable).value;
    const highest = new Map<number, number>();
    const names = variables.map((variable) => this.nameOf(variable));
    for (const [i, name] of names.entries()) highest.set(name, Math.max(highest.get(name) ?? 0, rankOf(variables[i])));
    return variables.filter((variable, i) => rankOf(variable) === highest.get(names[i]));
  }

  /** None may have the name of one in `taken`. */
  private declare(variables: readonly ElementView[], phase?: string, taken?: Globals): Globals {
    const globals: Globals = new Map();
    for (const element of variables) {
      const name = this.nameOf(element);
      this.checkHiding(element, taken?.get(name)?.element.valueSpan("name"));
      const first = globals.get(name);
      if (first !== undefined)
        throw duplicate(
          `the variable $${element.get("name")}`,
          element.valueSpan("name"),
          first.element.valueSpan("name"),
        );
      globals.set(name, new Global(element, phase));
    }
    return globals;
  }

  private define(globals: Globals, place: Place): void {
    for (const global of globals.values()) {
      for (const { value } of this.attempt(() => this.variable(global.element, place)))
        global.value = lazily(() => this.binding.compileValue(value, global.element, place.scope));
    }
  }

  /** A rule that a grammar embeds on its own is a pattern of one rule. */
  private instantiate(element: ElementView, abstract: ById, ofSchema: Globals): Instance {
    const lineage = this.lineage(element, abstract, []);
    const children = roleOf(element) === "rule" ? [element] : lineage.flatMap((each) => this.elements.children(each));
    const holderOfDocuments = lineage.findLast((each) => each.get("documents") !== undefined);
    const parameters = new Map(withRole(children, "param").map((param) => [trimSpace(required(param, "name")), param]));
    const globals = this.declare(withRole(children, ...VARIABLES), undefined, ofSchema);
    for (const [name, global] of globals) if (!this.ofAnyPattern.has(name)) this.ofAnyPattern.set(name, global);
    return { element, holderOfDocuments, children, globals, parameters };
  }

  /** The abstract patterns that a pattern is an instance of, and then the pattern itself. */
  private lineage(pattern: ElementView, abstract: ById, open: readonly ElementView[]): ElementView[] {
    const { limits } = this.environment;
    if (pattern.get("is-a") === undefined) return [pattern];
    if (open.includes(pattern))
      throw circular(`the pattern ${quote(required(pattern, "id"))}`, pattern.valueSpan("is-a"));
    if (open.length > limits["syntax-depth"]) throw limitFault("syntax-depth", limits, pattern.span);
    const [base, second] = this.named("abstract pattern", pattern, "is-a", abstract);
    if (second !== undefined)
      throw duplicate(`the pattern ${quote(required(base, "id"))}`, second.valueSpan("id"), base.valueSpan("id"));
    return [...this.lineage(base, abstract, [...open, pattern]), pattern];
  }

  private variable(element: ElementView, { scope, parameters }: Place): Variable {
    const attribute = roleOf(element).startsWith("xsl:") ? "select" : "value";
    const declared = { kind: "let", name: this.nameOf(element), span: element.valueSpan("name") } as const;
    const hasExpression = element.get(attribute) !== undefined;
    if (
      element.get("as") !== undefined ||
      (!hasExpression && element.children.some((child) => roleOf(child).startsWith("xsl:")))
    )
      return { ...declared, value: this.binding.constructed(element, scope, parameters) };
    if (hasExpression)
      return {
        ...declared,
        value: this.binding.query(this.elements.expressionText(element, attribute, parameters), scope),
      };
    const { tree, index, contentStart } = element;
    const value = buildDocument((handler) => {
      for (let at = contentStart; at < tree.ends[index]; at = tree.ends[at]) sendSubtree(tree, at, handler);
    });
    return { ...declared, value };
  }

  /** `xsl:key`, or the `key` of Schematron 1.5, which in a rule indexes that rule's context. */
  private key(element: ElementView, scope: InScopeVariables, rule?: ElementView): void {
    const { binding, elements } = this;
    const match =
      rule && element.get("match") === undefined
        ? elements.expressionText(rule, "context")
        : elements.expressionText(element, "match");
    const hasContent = element.get("use") === undefined && element.children.length > 0;
    const use = hasContent ? undefined : elements.expressionText(element, roleOf(element) === "key" ? "path" : "use");
    binding.key(element, match, use, scope);
  }

  private pattern(
    element: ElementView,
    holderOfDocuments: ElementView | undefined,
    children: readonly ElementView[],
    place: Place,
  ): Pattern {
    const { binding, elements } = this;
    const [documents] =
      holderOfDocuments === undefined
        ? []
        : this.attempt(() =>
            binding.query(elements.expressionText(holderOfDocuments, "documents", place.parameters), place.scope),
          );
    const pattern: Pattern = {
      element,
      documents: documents && lazily(() => binding.compileStrings(documents, place.scope)),
      rules: [],
    };
    const rules = withRole(children, "rule");
    const abstract = byId(rules.filter(isAbstract));
    for (const rule of rules)
      if (!isAbstract(rule)) pattern.rules.push(...this.attempt(() => this.rule(rule, pattern, abstract, place)));
    return pattern;
  }

  /** The standard looks for the rule that is extended in the same pattern, and the ISO skeleton in all of them. */
  private ruleOfAnotherPattern(extension: ElementView, id: string, ofPattern: ById): readonly ElementView[] {
    const found = this.rulesOfSchema.get(id);
    const span = extension.valueSpan("rule");
    if (found === undefined)
      throw undeclared("abstract rule called", id, [...ofPattern.keys(), ...this.rulesOfSchema.keys()], span);
    if (this.environment.settings.strictness !== "strict") return found;
    throw new Fault({
      code: "schematron/undeclared",
      message: `there is no abstract rule in this pattern called ${quote(id)}`,
      span,
      notes: [{ message: "a rule outside the pattern has that id", span: found[0].valueSpan("id") }],
      help: "move or copy it into this pattern; validate accepts it where it is, as most tools do",
    });
  }

  /** The content of a rule, with that of the rules that it extends. */
  private contentOf(rule: ElementView, abstract: ById, open: readonly ElementView[]): ElementView[] {
    const { limits } = this.environment;
    if (open.length > limits["syntax-depth"]) throw limitFault("syntax-depth", limits, rule.span);
    const children = this.elements.children(rule);
    if (!children.some((child) => roleOf(child) === "extends")) return children;
    return children.flatMap((child) => {
      if (roleOf(child) !== "extends") return child;
      const id = required(child, "rule");
      const bases = abstract.get(id) ?? this.ruleOfAnotherPattern(child, id, abstract);
      return bases.flatMap((base) => {
        if (open.includes(base)) throw circular(`the rule ${quote(id)}`, child.valueSpan("rule"));
        return this.contentOf(base, abstract, [...open, base]);
      });
    });
  }

  private rule(element: ElementView, pattern: Pattern, abstract: ById, outer: Place): Rule {
    const { binding } = this;
    const expressionText = this.elements.expressionText(element, "context", outer.parameters);
    const context = binding.pattern(expressionText, outer.scope);
    let place = outer;
    const steps: (Variable | Assertion)[] = [];
    for (const child of this.contentOf(element, abstract, [])) {
      const role = roleOf(child);
      if (role === "assert" || role === "report")
        steps.push(...this.attempt(() => this.assertion(role, child, element, place)));
      if (role === "key") this.key(child, outer.scope, element);
      if (role === "xsl:key") this.key(child, outer.scope);
      if (!VARIABLES.includes(role)) continue;
      const variable = this.variable(child, place);
      const first = steps.find((step): step is Variable => step.kind === "let" && step.name === variable.name);
      this.checkHiding(child, first?.span);
      place = { ...place, scope: withLocal(place.scope, variable.name) };
      steps.push(variable);
    }
    return {
      element,
      pattern,
      contextText: expressionText.text,
      context,
      check: lazily(() => binding.compileRule(steps, element, outer.scope)),
    };
  }

  private assertion(kind: Assertion["kind"], element: ElementView, rule: ElementView, place: Place): Assertion {
    const { binding, elements } = this;
    const { scope, parameters } = place;
    const about = element.get("subject") === undefined ? rule : element;
    return {
      kind,
      element,
      test: binding.query(elements.expressionText(element, "test", parameters), scope),
      subject:
        about.get("subject") === undefined
          ? undefined
          : binding.query(elements.expressionText(about, "subject", parameters), scope),
      text: this.text(element, place),
      details: this.detailsOf(element, place),
    };
  }

  private detailsOf(assertion: ElementView, place: Place): Detail[] {
    const details: Detail[] = [];
    for (const [kind, attribute] of DETAIL_ATTRIBUTES) {
      const ids = assertion.get(attribute);
      if (ids === undefined) continue;
      for (const id of splitOnSpace(ids)) {
        for (const element of this.named(kind, assertion, attribute, this.details[kind], id))
          details.push(this.detail(kind, element, place));
      }
    }
    return details;
  }

  /** One that is plain text reads the same for every assertion that names it. */
  private detail(kind: Detail["kind"], element: ElementView, place: Place): Detail {
    const isPlain = element.children.length === 0 && !place.parameters?.size;
    const known = isPlain ? this.plainDetails.get(element) : undefined;
    const detail = known ?? { kind, element, language: languageOf(element), text: this.text(element, place) };
    if (isPlain) this.plainDetails.set(element, detail);
    return detail;
  }

  private text(element: ElementView, place: Place, depth = 0): Text {
    const { binding, elements } = this;
    const { limits } = this.environment;
    if (depth > limits["syntax-depth"]) throw limitFault("syntax-depth", limits, element.span);
    if (element.children.length === 0) return [elements.substitute(element.text, place.parameters)];
    return element.content.flatMap((item): Text => {
      if (!(item instanceof ElementView)) return [elements.substitute(item.text, place.parameters)];
      const role = roleOf(item);
      if (role === "name" && item.get("path") === undefined) return [null];
      if (["xsl:if", "xsl:choose", "xsl:for-each", "xsl:apply-templates", "xsl:call-template"].includes(role))
        elements.unread.warn({
          message: `<${item.name.qualified}> is not run in a message, which shows all the text in it`,
          span: item.span,
        });
      if (!["name", "value-of", "xsl:value-of", "xsl:copy-of"].includes(role)) return this.text(item, place, depth + 1);
      return [
        binding.query(
          elements.expressionText(item, role === "name" ? "path" : "select", place.parameters),
          place.scope,
        ),
      ];
    });
  }
}
