/** Makes a package's components from its declarations. */
import type { Report } from "../../diagnostics/finding.ts";
import { didYouMean, quote } from "../../diagnostics/wording.ts";
import type { Name } from "../../parser/names.ts";
import { splitOnSpace } from "../../text/characters.ts";
import { XSLT_NAMESPACE } from "../namespaces.ts";
import { resolveName } from "../read/attribute-values.ts";
import { LITERAL, type XsltElement } from "../read/element.ts";
import type { StaticErrors } from "../read/errors.ts";
import { isReservedNamespace } from "../read/inherited.ts";
import { Component, type ComponentKind, type Package, UNNAMED, type Visibility } from "./package.ts";

const DUPLICATE_RULES: Readonly<Record<string, string>> = {
  template: "XTSE0660",
  function: "XTSE0770",
  variable: "XTSE0630",
};

export function checkNotReserved(element: XsltElement, name: Name | undefined, attribute = "name"): void {
  if (name === undefined || !isReservedNamespace(name.uri)) return;
  const isInitialTemplate =
    element.kind === "template" && name.uri === XSLT_NAMESPACE && name.local === "initial-template";
  if (!isInitialTemplate) throw element.error("XTSE0080", `the namespace of ${name.qualified} is reserved`, attribute);
}

/** The component that a declaration makes, if it makes one. */
export function componentOf(element: XsltElement, owner: Package): Component | undefined {
  const kind = element.kind === "param" ? "variable" : element.kind;
  const name = element.name();
  if (!/^(template|function|variable|attribute-set|mode)$/.test(kind) || (name === undefined && kind !== "mode"))
    return undefined;
  if (kind === "function" && name?.uri === "")
    throw element.error("XTSE0740", "a function's name needs a prefix", "name");
  const arity = kind === "function" ? element.children("param").length : undefined;
  const component = new Component(kind as ComponentKind, name, arity, owner, [element]);
  component.isAbstract = element.keyword("visibility") === "abstract";
  return component;
}

export function declaredVisibility({ declarations }: Component): Visibility | undefined {
  const last = declarations.findLast((element) => element.kind === "param" || element.has("visibility"));
  if (last?.kind === "param") return last.flag("static") ? "private" : "public";
  return last?.keyword("visibility") as Visibility | undefined;
}

export function duplicateError(rule: string, what: string, element: XsltElement, first: XsltElement): Error {
  return element.error(rule, `${what} is declared twice`, "name", {
    notes: [{ message: "it is first declared", span: first.span }],
  });
}

/** Two declarations of one name and precedence are an error, unless a third has a higher precedence. */
export function checkUnique(declarations: readonly XsltElement[], rule: string, what: string): void {
  const [last, previous] = [declarations.at(-1), declarations.at(-2)];
  if (last !== undefined && previous?.precedence === last.precedence) throw duplicateError(rule, what, last, previous);
}

/** The error for a declaration that has the name of a component which a package has accepted or overridden. */
export function clashRule(earlier: Component, owner: Package): string {
  if (earlier.owner !== owner) return "XTSE3050";
  return earlier.kind === "function" ? DUPLICATE_RULES.function : "XTSE3055";
}

export function declareComponents(owner: Package, errors: StaticErrors): void {
  const own = new Map<string, Component>();
  for (const element of owner.declarations) {
    const component = errors.attempt(() => componentOf(element, owner));
    if (component === undefined) continue;
    component.declarations.unshift(...(own.get(component.key)?.declarations ?? []));
    own.set(component.key, component);
  }
  for (const [key, component] of own) {
    const { kind, declarations, label } = component;
    if (kind in DUPLICATE_RULES) errors.attempt(() => checkUnique(declarations, DUPLICATE_RULES[kind], label));
    const other = owner.components.get(key)?.component;
    if (other !== undefined) {
      errors.add(component.element.error(clashRule(other, owner), `${label} also comes from a used package`, "name"));
    }
    owner.components.set(key, { component, visibility: declaredVisibility(component) ?? "private" });
  }
}

/** The mode that an element names. Unless the package declares all its modes, naming one makes it. */
export function modeNamed(owner: Package, name: Name | undefined, element: XsltElement): Component {
  const known = owner.find("mode", name?.expanded ?? UNNAMED);
  if (known !== undefined) return known;
  checkNotReserved(element, name, "mode");
  const mode = new Component("mode", name, undefined, owner, []);
  if (owner.root?.kind === "package" && owner.root.flag("declared-modes") !== false)
    throw element.error("XTSE3085", `${mode.label} is not declared`, "mode", {
      help: name && owner.suggest("mode", name),
    });
  owner.components.set(mode.key, { component: mode, visibility: "private" });
  return mode;
}

/** The name of a mode, or undefined for the unnamed one. */
export function readModeName(token: string, element: XsltElement, rule = "XTSE0020"): Name | undefined {
  if (token === "#default") return element.inherited.defaultMode;
  if (token === "#unnamed") return undefined;
  return resolveName(token, element.namespaces, element.attributes.get("mode")?.span ?? element.span, rule);
}

export function appliesToAllModes(template: XsltElement): boolean {
  return template.keyword("mode") === "#all";
}

/** The modes that a template rule names. */
export function modeNamesOf(template: XsltElement): (Name | undefined)[] {
  const tokens = splitOnSpace(template.text("mode") ?? "#default");
  const names = tokens.map((token) => readModeName(token, template, "XTSE0550"));
  if (tokens.length === 0 || new Set(tokens).size < tokens.length)
    throw template.error("XTSE0550", `${quote(template.text("mode") ?? "")} is not a list of different modes`, "mode");
  return names;
}

export function isTemplateRule(element: XsltElement): boolean {
  return element.kind === LITERAL || (element.kind === "template" && element.has("match"));
}

export function addRules(owner: Package, errors: StaticErrors): void {
  for (const element of owner.declarations.filter((each) => isTemplateRule(each) && !appliesToAllModes(each))) {
    errors.attempt(() => {
      for (const mode of new Set(modeNamesOf(element).map((name) => modeNamed(owner, name, element)))) {
        if (mode.owner !== owner)
          throw element.error(
            "XTSE3050",
            `a rule for ${mode.label} of a used package belongs in <xsl:override>`,
            "mode",
          );
        mode.rules.push({ element, owner });
      }
    });
  }
}

/** A mode that has no declaration and no rule is legal, so only one that is nearly the name of another gets a warning. */
export function warnOfMisspeltMode(owner: Package, element: XsltElement, report: Report): void {
  const token = element.keyword("mode") ?? "#default";
  const name = token.startsWith("#") ? undefined : readModeName(token, element);
  const isUnused = ({ rules, declarations }: Component): boolean => rules.length === 0 && declarations.length === 0;
  const mode = name && owner.find("mode", name.expanded);
  if (name === undefined || mode === undefined || !isUnused(mode)) return;
  const others = owner.componentsOfKind("mode").flatMap((other) => (isUnused(other) ? [] : (other.name?.local ?? [])));
  const help = didYouMean(name.local, others);
  const span = element.attributes.get("mode")?.span;
  if (help !== undefined)
    report({
      code: "xslt/no-matching-rule",
      severity: "warning",
      message: `no template has ${mode.label}`,
      help,
      span,
    });
}

/** A rule for all modes is added once every mode is known. It keeps its place among the others. */
export function addRulesForAllModes(owner: Package): void {
  const forAll = owner.declarations.filter((element) => isTemplateRule(element) && appliesToAllModes(element));
  if (forAll.length === 0) return;
  const places = new Map(owner.declarations.map((element, i) => [element, i]));
  for (const { rules, owner: modeOwner } of new Set([owner.unnamedMode, ...owner.componentsOfKind("mode")])) {
    if (modeOwner !== owner) continue;
    rules.push(...forAll.map((element) => ({ element, owner })));
    rules.sort((a, b) => (places.get(a.element) ?? 0) - (places.get(b.element) ?? 0));
  }
}
