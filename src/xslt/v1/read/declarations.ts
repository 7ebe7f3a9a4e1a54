/** Fills a stylesheet from its top-level elements: first the names, so that the bodies can then refer to any of them. */
import { Fault } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import type { Environment } from "../../../resources/environment.ts";
import { countCodePoints, splitOnSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import { DEFAULT_DECIMAL_FORMAT, type DecimalFormat } from "../../../xpath/formatting/decimal-format.ts";
import { plainText } from "../../../xpath/syntax/expression-text.ts";
import { Parser } from "../../../xpath/syntax/parser.ts";
import { stringToNumber } from "../../../xpath/v1/values.ts";
import { type Pattern, Template, XSLT_NAMESPACE } from "../instructions.ts";
import { invalidValue, resolveName } from "../names.ts";
import { OUTPUT_ATTRIBUTES } from "../output.ts";
import { type Global, type Stylesheet, UNNAMED } from "../stylesheet.ts";
import { Aliases } from "./aliases.ts";
import { checkAcyclic } from "./cycles.ts";
import type { Declaration } from "./modules.ts";
import { alternativesOf } from "./patterns.ts";
import { StylesheetExpressions } from "./stylesheet-expressions.ts";
import {
  checkAttributes,
  childElements,
  duplicate,
  IGNORED,
  isKnown,
  misplaced,
  missingAttribute,
  nameIn,
  orIgnored,
  prefixUri,
  tolerate,
} from "./syntax.ts";
import { TemplateReader } from "./templates.ts";

/** The rest of the work on a declaration, once all names are known. */
type Completion = (() => void) | undefined;

/** The declarations that xsltproc goes on without, if they are faulty. */
const DISPENSABLE = ["attribute-set", "key", "decimal-format", "strip-space", "preserve-space", "namespace-alias"];

function append<T>(lists: Map<number, T[]>, name: number, item: T): void {
  if (!lists.has(name)) lists.set(name, []);
  lists.get(name)?.push(item);
}

export class DeclarationReader {
  readonly expressions: StylesheetExpressions;
  private readonly bodies: TemplateReader;
  private readonly aliases = new Aliases();
  /** The latest declaration of each name, by its kind and name. */
  private readonly named = new Map<string, Declaration>();
  /** What each global variable and attribute set uses directly. */
  private readonly uses = new Map<Template, readonly Template[]>();

  constructor(
    private readonly stylesheet: Stylesheet,
    private readonly environment: Environment,
  ) {
    this.expressions = new StylesheetExpressions(stylesheet, environment.limits);
    this.bodies = new TemplateReader(stylesheet, this.expressions, this.aliases, environment.limits);
  }

  read(declarations: readonly Declaration[]): void {
    const completions = declarations.map((declaration) => this.attempt(declaration, () => this.declare(declaration)));
    declarations.forEach((declaration, i) => {
      this.attempt(declaration, () => completions[i]?.());
    });
    checkAcyclic(this.uses);
  }

  private attempt<T>({ role, inherited }: Declaration, read: () => T): T | undefined {
    this.expressions.inherited = inherited;
    return DISPENSABLE.includes(role) ? orIgnored(inherited, read, "the declaration is ignored") : read();
  }

  private declare(declaration: Declaration): Completion {
    const { element, role, inherited } = declaration;
    if (role === "simplified") return () => this.simplified(declaration);
    const { name, parent } = element;
    // Elements of other namespaces are ignored here, and in forwards-compatible mode unknown ones too (2.2 and 2.5).
    if (name.uri === XSLT_NAMESPACE ? inherited.isForwardsCompatible && !isKnown(name) : name.uri !== "") {
      if (role !== "func:function") return undefined;
    }
    if (isKnown(name)) checkAttributes(element, inherited);
    switch (role) {
      case "template":
        return this.template(declaration);
      case "variable":
      case "param":
        return this.global(declaration);
      case "attribute-set":
        return this.attributeSet(element);
      case "func:function":
        return this.function(declaration);
      case "key":
        return () => this.key(element);
      case "output":
        return () => this.output(declaration);
      case "decimal-format":
        return () => this.decimalFormat(declaration);
      case "strip-space":
      case "preserve-space":
        return () => this.spaceRules(declaration);
      case "namespace-alias":
        this.alias(element);
        return undefined;
      default:
        if (inherited.isForwardsCompatible && name.uri !== "") return undefined;
        throw misplaced(element, parent as ElementView, "a declaration such as <xsl:template>");
    }
  }

  /** The declaration's name, which no other of its kind may have at the same precedence. */
  private claim(kind: string, declaration: Declaration): number {
    const { element, precedence } = declaration;
    const { expanded } = nameIn(element, "name");
    const earlier = this.named.get(kind + expanded);
    if (earlier?.precedence === precedence)
      tolerate(duplicate(element, earlier.element), declaration.inherited, "this one is used");
    this.named.set(kind + expanded, declaration);
    return expanded;
  }

  private template(declaration: Declaration): Completion {
    const { element, precedence, inherited } = declaration;
    const [name, match, mode] = [element.get("name"), element.get("match"), element.get("mode")];
    if (match === undefined && name === undefined) throw missingAttribute(element, "match or name");
    if (match === undefined && mode !== undefined)
      tolerate(missingAttribute(element, "match, since it has a mode"), inherited, "the mode is ignored");
    const label = name === undefined ? `match=${quote(match as string)}` : `name=${quote(name)}`;
    const template = new Template(`template ${label}${mode === undefined ? "" : ` mode=${quote(mode)}`}`, element.span);
    if (name !== undefined) this.stylesheet.namedTemplates.set(this.claim("template", declaration), template);
    return () => {
      const pattern = this.expressions.pattern(element, "match");
      const modeName =
        pattern && orIgnored(inherited, () => this.bodies.modeOf(element), "the template matches nothing");
      if (pattern !== undefined && modeName !== undefined) {
        const priority = orIgnored(inherited, () => priorityOf(element));
        append(this.stylesheet.modes, modeName, { template, pattern, precedence, priority });
      }
      template.body = this.bodies.body(element, "param");
    };
  }

  /** A literal result element that is a whole stylesheet stands for a rule that matches the root (section 2.3). */
  private simplified({ element, precedence }: Declaration): void {
    const template = new Template("the simplified stylesheet", element.span);
    const expressionText = plainText("/", "<pattern>", element.namespaces);
    const alternatives = alternativesOf(
      new Parser(expressionText, this.environment.limits).parse().root,
      expressionText,
    );
    const pattern = { alternatives, expressionText };
    append(this.stylesheet.modes, UNNAMED, { template, pattern, precedence, priority: undefined });
    template.body = [this.bodies.instruction(element, element)];
  }

  private global(declaration: Declaration): Completion {
    const { stylesheet, expressions, bodies } = this;
    const { element, role } = declaration;
    const name = this.claim("variable", declaration);
    const template = new Template(`$${element.get("name")}`, element.span);
    const content = { select: undefined, body: [] };
    const global: Global = { name, isParameter: role === "param", template, content, uses: [] };
    stylesheet.globals.set(name, global);
    return () => {
      const referred = new Set<Global>();
      expressions.referred = referred;
      bodies.hasEffects = false;
      global.content = bodies.content(element);
      expressions.referred = undefined;
      global.uses = [...referred];
      if (stylesheet.globals.get(name) !== global) return;
      if (bodies.hasEffects) stylesheet.eagerGlobals.push(global);
      if (referred.size > 0)
        this.uses.set(
          template,
          Array.from(referred, (other) => other.template),
        );
    };
  }

  private attributeSet(element: ElementView): Completion {
    const name = nameIn(element, "name");
    const template = new Template(`attribute set ${quote(name.qualified)}`, element.span);
    append(this.stylesheet.attributeSets, name.expanded, template);
    return () => {
      const sets = this.bodies.attributeSets(element);
      const attributes = childElements(element, ["attribute"], this.expressions.inherited).map((child) =>
        this.bodies.instruction(child, element),
      );
      template.body = [{ kind: "attribute-sets", sets }, ...attributes];
      this.uses.set(template, sets.flat());
    };
  }

  private function(declaration: Declaration): Completion {
    const { element } = declaration;
    const { uri, qualified } = nameIn(element, "name");
    if (uri === "") throw new Fault(invalidValue("name", qualified, "a name with a prefix", element.valueSpan("name")));
    const template = new Template(`function ${qualified}()`, element.span);
    this.stylesheet.functions.set(this.claim("function", declaration), template);
    return () => {
      const { inherited } = this.expressions;
      // func:result belongs to its function, whether or not its prefix is listed as an extension.
      this.expressions.inherited = { ...inherited, extensions: new Set([...inherited.extensions, element.name.uri]) };
      this.bodies.isInFunction = true;
      template.body = this.bodies.body(element, "param");
      this.bodies.isInFunction = false;
    };
  }

  private key(element: ElementView): void {
    childElements(element, [], this.expressions.inherited);
    const { expressions } = this;
    expressions.callsExtensions = false;
    const match = expressions.pattern(element, "match") as Pattern;
    const referred = new Set<Global>();
    expressions.referred = referred;
    const use = expressions.select(element, "use");
    expressions.referred = undefined;
    // The attributes of a key may not refer to variables (section 12.2).
    if (referred.size > 0 && !expressions.inherited.isForwardsCompatible)
      throw new Fault(
        invalidValue("use", use.expressionText.text, "an expression without variables", use.expressionText.span),
      );
    append(this.stylesheet.keys, nameIn(element, "name").expanded, { match, use });
    this.stylesheet.keysCallExtensions ||= expressions.callsExtensions;
  }

  private output({ element, inherited }: Declaration): void {
    childElements(element, [], this.expressions.inherited);
    for (const { name, value, valueSpan } of element.attributes) {
      if (name.uri !== "" || !OUTPUT_ATTRIBUTES.split(" ").includes(name.local)) continue;
      try {
        this.stylesheet.output.set(name.local, value, element.namespaces, valueSpan, this.environment.report);
      } catch (error) {
        if (!(error instanceof Fault && inherited.isForwardsCompatible)) tolerate(error, inherited, IGNORED);
      }
    }
  }

  /** Reads an `xsl:decimal-format` (section 12.3). */
  private decimalFormat(declaration: Declaration): void {
    const { element } = declaration;
    childElements(element, [], this.expressions.inherited);
    const entries = Object.entries(DEFAULT_DECIMAL_FORMAT).map(([symbol, usual]) => {
      // XSLT 1.0 has no exponents.
      const value = symbol === "exponent-separator" ? usual : (element.get(symbol) ?? usual);
      if (usual.length === 1 && countCodePoints(value) !== 1)
        throw new Fault(invalidValue(symbol, value, "one character", element.valueSpan(symbol)));
      return [symbol, value];
    });
    const format = Object.fromEntries(entries) as DecimalFormat;
    const name = element.get("name") === undefined ? UNNAMED : nameIn(element, "name").expanded;
    const { decimalFormats } = this.stylesheet;
    const earlier = this.named.get(`format${name}`);
    if (earlier !== undefined && JSON.stringify(decimalFormats.get(name)) !== JSON.stringify(format)) {
      // xsltproc keeps the first of one name, and the last of those with none.
      if (name !== UNNAMED) throw duplicate(element, earlier.element);
      tolerate(duplicate(element, earlier.element), declaration.inherited, "this one is used");
    }
    this.named.set(`format${name}`, declaration);
    decimalFormats.set(name, format);
  }

  /** Reads an `xsl:strip-space` or an `xsl:preserve-space` (section 3.4). */
  private spaceRules({ element, role, precedence, inherited }: Declaration): void {
    childElements(element, [], this.expressions.inherited);
    const span = element.valueSpan("elements");
    for (const test of splitOnSpace(element.get("elements") as string)) {
      const resolve = () => resolveName(test.replace(/:\*$/, ":_"), element.namespaces, () => span);
      const name = test === "*" ? undefined : orIgnored(inherited, resolve);
      if (test !== "*" && name === undefined) continue;
      const local = test.endsWith("*") ? undefined : name?.local;
      const rank = 3 * precedence.value + Number(name !== undefined) + Number(local !== undefined);
      this.stylesheet.spaceRules.push({ uri: name?.uri, local, strips: role === "strip-space", rank });
    }
  }

  private alias(element: ElementView): void {
    childElements(element, [], this.expressions.inherited);
    const uriIn = (attribute: string): string =>
      prefixUri(element, element.get(attribute) as string, element.valueSpan(attribute));
    const prefix = element.get("result-prefix") as string;
    this.aliases.declare(uriIn("stylesheet-prefix"), prefix === "#default" ? "" : prefix, uriIn("result-prefix"));
  }
}

function priorityOf(element: ElementView): number | undefined {
  const text = element.get("priority");
  if (text === undefined) return undefined;
  const priority = stringToNumber(text.replace(/^\+/, ""));
  if (Number.isNaN(priority))
    throw new Fault(invalidValue("priority", text, "a number", element.valueSpan("priority")));
  return priority;
}
