/** The rules about single elements that the grammar cannot express. */
import type { Report } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import type { Name } from "../../parser/names.ts";
import { splitOnSpace } from "../../text/characters.ts";
import { XSLT_NAMESPACE } from "../namespaces.ts";
import { expectedInstead, resolveName } from "../read/attribute-values.ts";
import { constantText, constructorOf, UNAVAILABLE, type XsltElement } from "../read/element.ts";
import { readNameTests } from "../read/name-tests.ts";
import { duplicateError, modeNamed, readModeName } from "./components.ts";
import { characterMapsOf, constantParameterFrom } from "./outputs.ts";
import type { Component, Package } from "./package.ts";

type Rule = (element: XsltElement, owner: Package) => void;

function refuseAttributes(element: XsltElement, attributes: readonly string[], rule: string, where: string): void {
  const stray = attributes.find((attribute) => element.has(attribute));
  if (stray !== undefined)
    throw element.error(rule, `${element.tag} cannot have the attribute ${stray} ${where}`, stray);
}

function checkDistinct(elements: readonly XsltElement[], rule: string): void {
  if (elements.length < 2) return;
  const seen = new Map<number | undefined, XsltElement>();
  for (const element of elements) {
    const first = seen.get(element.name()?.expanded);
    if (first !== undefined) throw duplicateError(rule, `the parameter $${element.text("name")}`, element, first);
    seen.set(element.name()?.expanded, element);
  }
}

export function isTopLevel({ parent }: XsltElement): boolean {
  return parent === undefined || /^(stylesheet|transform|package|override)$/.test(parent.kind);
}

export function isOriginal({ uri, local }: Name): boolean {
  return uri === XSLT_NAMESPACE && local === "original";
}

function hasDefault(parameter: XsltElement): boolean {
  return parameter.has("select") || parameter.content.length > 0;
}

/** A parameter with a type that does not allow its implicit default is required too. */
export function isMandatory(parameter: XsltElement): boolean {
  return parameter.flag("required") === true || (!hasDefault(parameter) && parameter.type()?.allowsEmpty === false);
}

const checkParameter: Rule = (element) => {
  const holder = isTopLevel(element) ? "stylesheet" : element.parent?.kind;
  if (element.flag("required") && hasDefault(element))
    throw element.error("XTSE0010", "a required parameter cannot have a default", "required");
  if (holder === "function" && hasDefault(element))
    throw element.error("XTSE0760", "a function's parameter cannot have a default");
  if (element.flag("tunnel") && holder !== "template")
    throw element.error("XTSE0020", "only a template's parameter can be a tunnel parameter", "tunnel");
  if (holder !== "stylesheet") refuseAttributes(element, element.flag("static") ? ["static"] : [], "XTSE0020", "here");
  if (element.flag("required") === (holder === "iterate") && (holder === "iterate" || holder === "function"))
    throw element.error("XTSE0020", `a parameter of <xsl:${holder}> cannot have this value for required`, "required");
  if (holder === "iterate" && isMandatory(element))
    throw element.error("XTSE3520", "this parameter needs an initial value");
};

const checkVariable: Rule = (element) => {
  if (!isTopLevel(element)) refuseAttributes(element, ["static", "visibility"], "XTSE0090", "here");
  if (element.flag("static") && (element.keyword("visibility") ?? "private") !== "private")
    throw element.error("XTSE0020", "a static variable must be private", "visibility");
};

const checkTemplate: Rule = (element) => {
  if (!element.has("match") && !element.has("name"))
    throw element.error("XTSE0500", `${element.tag} needs a match or a name`);
  if (!element.has("match")) refuseAttributes(element, ["mode", "priority"], "XTSE0500", "without a match");
  if (!element.has("name")) refuseAttributes(element, ["visibility"], "XTSE0500", "without a name");
  const priority = element.text("priority");
  if (priority !== undefined && expectedInstead("decimal", priority))
    throw element.error("XTSE0530", `the priority ${quote(priority)} is not a number`, "priority");
  const [contextItem] = element.children("context-item");
  if (contextItem?.keyword("use") !== "absent") return;
  refuseAttributes(contextItem, ["as"], "XTSE3088", 'with use="absent"');
  if (!element.has("name")) throw contextItem.error("XTSE0020", "a template rule always has a context item", "use");
};

const checkFunction: Rule = (element) => {
  const [older, newer] = [element.flag("override"), element.flag("override-extension-function")];
  if ((older ?? newer) !== (newer ?? older))
    throw element.error("XTSE0020", "override and override-extension-function disagree", "override");
};

const checkCall: Rule = (element, owner) => {
  const name = element.name();
  if (name === undefined || isOriginal(name)) return;
  const target = owner.find("template", name.expanded)?.element;
  if (target === undefined)
    throw element.error("XTSE0650", `there is no template ${quote(name.qualified)}`, "name", {
      help: owner.suggest("template", name),
    });
  const ordinary = (parent: XsltElement, kind: string): XsltElement[] =>
    parent.children(kind).filter((child) => !child.flag("tunnel"));
  const [given, declared] = [ordinary(element, "with-param"), ordinary(target, "param")];
  const isAmong = (parameter: XsltElement, others: readonly XsltElement[]): boolean =>
    others.some((other) => other.name()?.expanded === parameter.name()?.expanded);
  const stray = element.isBackwardsCompatible ? undefined : given.find((parameter) => !isAmong(parameter, declared));
  if (stray !== undefined)
    throw stray.error(
      "XTSE0680",
      `the template ${quote(name.qualified)} has no parameter $${stray.text("name")}`,
      "name",
    );
  const missing = declared.find((parameter) => parameter.flag("required") && !isAmong(parameter, given));
  if (missing !== undefined)
    throw element.error(
      "XTSE0690",
      `the template ${quote(name.qualified)} needs the parameter $${missing.text("name")}`,
    );
};

const checkGrouping: Rule = (element) => {
  const given = ["group-by", "group-adjacent", "group-starting-with", "group-ending-with"].filter((name) =>
    element.has(name),
  );
  if (given.length !== 1)
    throw element.error("XTSE1080", `${element.tag} needs exactly one of the four attributes that say how to group`);
  if (given[0].endsWith("-with")) refuseAttributes(element, ["collation", "composite"], "XTSE1090", `with ${given[0]}`);
};

/** The `xsl:iterate` whose body ends with an instruction, if there is one. */
export function enclosingIterate(instruction: XsltElement): XsltElement | undefined {
  for (let child = instruction, parent = child.parent; parent !== undefined; child = parent, parent = parent.parent) {
    const isBranch = /^(when|otherwise|catch)$/.test(child.kind);
    const isLast = constructorOf(parent).findLast(({ kind }) => kind !== "fallback") === child;
    if (!isBranch && !isLast) return undefined;
    if (parent.kind === "iterate") return parent;
    if (!/^(if|choose|when|otherwise|try|catch)$/.test(parent.kind)) return undefined;
  }
  return undefined;
}

function isInsideIterate({ parent }: XsltElement): boolean {
  return parent !== undefined && (parent.kind === "iterate" || isInsideIterate(parent));
}

const checkEndOfIteration: Rule = (element) => {
  const iterate = enclosingIterate(element);
  if (iterate === undefined) {
    const rule = isInsideIterate(element) ? "XTSE3120" : "XTSE0010";
    throw element.error(rule, `${element.tag} must be the last instruction of an <xsl:iterate>`);
  }
  const declared = iterate.children("param").map((parameter) => parameter.name()?.expanded);
  const stray = element.children("with-param").find((parameter) => !declared.includes(parameter.name()?.expanded));
  if (stray !== undefined)
    throw stray.error("XTSE3130", `this <xsl:iterate> has no parameter $${stray.text("name")}`, "name");
};

const checkMerge: Rule = (element) => {
  const sources = element.children("merge-source");
  for (const [i, source] of sources.entries()) {
    if (source.has("name") && sources.slice(0, i).some((other) => other.keyword("name") === source.keyword("name")))
      throw source.error("XTSE3190", "two merge sources have this name", "name");
    if (source.children("merge-key").length !== sources[0].children("merge-key").length)
      throw source.error("XTSE2200", "all merge sources must have the same number of keys");
    if (source.has("for-each-item"))
      refuseAttributes(source, ["for-each-source", "use-accumulators"], "XTSE3195", "with for-each-item");
    if (!source.has("for-each-source"))
      refuseAttributes(source, ["use-accumulators"], "XTSE3195", "without for-each-source");
  }
};

const checkResultDocument: Rule = (element, owner) => {
  characterMapsOf(element, owner);
  for (const attribute of element.attributes.keys()) {
    const template = element.template(attribute);
    const text = template && constantText(template);
    if (text !== undefined) constantParameterFrom(element, attribute, text);
  }
};

/** The accumulators that a `use-accumulators` attribute names. */
export function accumulatorsNamed(element: XsltElement, { accumulators }: Package): XsltElement[] {
  const tokens = splitOnSpace(element.text("use-accumulators") ?? "");
  if (tokens.length === 1 && tokens[0] === "#all") return [...accumulators.values()];
  const named = tokens.map((token) => {
    const found = accumulators.get(resolveName(token, element.namespaces, element.span, "XTSE3300").expanded);
    if (found === undefined)
      throw element.error("XTSE3300", `there is no accumulator ${quote(token)}`, "use-accumulators");
    return found;
  });
  if (new Set(named).size < named.length)
    throw element.error("XTSE3300", "an accumulator is named twice", "use-accumulators");
  return named;
}

const RULES: Readonly<Record<string, Rule>> = {
  param: checkParameter,
  variable: checkVariable,
  template: checkTemplate,
  function: checkFunction,
  "call-template": checkCall,
  "for-each-group": checkGrouping,
  break: checkEndOfIteration,
  "next-iteration": checkEndOfIteration,
  merge: checkMerge,
  "result-document": checkResultDocument,
  catch: (element) => void readNameTests(element, "errors"),
  "apply-templates": (element, owner) => {
    const token = element.keyword("mode") ?? "#default";
    if (token !== "#current") modeNamed(owner, readModeName(token, element), element);
  },
  "apply-imports": (element) => {
    for (let outer = element.parent; outer !== undefined; outer = outer.parent) {
      if (outer.kind === "override") throw element.error("XTSE3460", `${element.tag} cannot be used in <xsl:override>`);
    }
  },
  mode: (element) => {
    if (!element.has("name") && (element.keyword("visibility") ?? "private") !== "private")
      throw element.error("XTSE0020", "the unnamed mode must be private", "visibility");
  },
  number: (element) => {
    if (element.has("value"))
      refuseAttributes(element, ["select", "level", "count", "from"], "XTSE0975", "with a value");
  },
  sort: (element) => {
    if (element.parent?.children("sort")[0] !== element)
      refuseAttributes(element, ["stable"], "XTSE1017", "unless it is the first");
  },
  "analyze-string": (element) => {
    if (element.children("matching-substring", "non-matching-substring").length === 0)
      throw element.error("XTSE1130", `${element.tag} needs <xsl:matching-substring> or <xsl:non-matching-substring>`);
  },
  "on-empty": (element) => {
    const siblings = constructorOf(element.parent as XsltElement).filter(({ kind }) => kind !== "fallback");
    if (siblings.at(-1) !== element) throw element.error("XTSE0010", `${element.tag} must be the last instruction`);
  },
  [UNAVAILABLE]: (element) => {
    if (
      element.view.name.uri === XSLT_NAMESPACE &&
      element.children("fallback").length === 0 &&
      constructorOf(element.parent as XsltElement).includes(element)
    )
      throw element.error(
        "XTSE0010",
        `${element.tag} is not an instruction of XSLT 3.0, and has no <xsl:fallback>`,
        undefined,
        { code: "xslt/unknown-element" },
      );
  },
};

function attributeThatValidates(element: XsltElement): string | undefined {
  if (element.has("type")) return "type";
  if (element.keyword("validation") === "strict") return "validation";
  return element.keyword("default-validation") === "strict" ? "default-validation" : undefined;
}

export function checkValidation(element: XsltElement): void {
  if (element.has("type") && element.has("validation"))
    throw element.error("XTSE1505", "type and validation exclude each other", "type");
  const attribute = attributeThatValidates(element);
  if (attribute !== undefined)
    throw element.error("XTSE1660", "validation needs schema awareness, which is not supported", attribute);
}

export function checkElement(element: XsltElement, owner: Package): void {
  checkValidation(element);
  if (element.content.length > 1) {
    checkDistinct(element.children("param"), "XTSE0580");
    checkDistinct(element.children("with-param"), "XTSE0670");
  }
  if (element.has("use-accumulators")) accumulatorsNamed(element, owner);
  if (
    element.keyword("visibility") === "abstract" &&
    /^(template|function|variable|attribute-set)$/.test(element.kind)
  ) {
    if (element.has("select") || constructorOf(element).length > 0)
      throw element.error("XTSE0010", "an abstract component cannot have a body");
  }
  for (const name of element.names("use-attribute-sets")) {
    if (!isOriginal(name) && owner.find("attribute-set", name.expanded) === undefined)
      throw element.error("XTSE0710", `there is no attribute set ${quote(name.qualified)}`, "use-attribute-sets", {
        help: owner.suggest("attribute-set", name),
      });
  }
  RULES[element.kind]?.(element, owner);
}

export function checkAttributeSetCycles(owner: Package): void {
  const finished = new Set<Component>();
  const visit = (set: Component, open: readonly Component[]): void => {
    if (open.includes(set)) throw set.element.error("XTSE0720", `${set.label} uses itself`, "use-attribute-sets");
    if (finished.has(set)) return;
    for (const name of set.declarations.flatMap((element) => element.names("use-attribute-sets"))) {
      const used = set.owner.find("attribute-set", name.expanded);
      if (used !== undefined) visit(used, [...open, set]);
    }
    finished.add(set);
  };
  for (const set of owner.componentsOfKind("attribute-set")) visit(set, []);
}

/** The regex is a value template, so `\d{4}` means `\d4`, and silently matches something else. */
export function warnOfSingleBraces(element: XsltElement, report: Report): void {
  for (const part of element.template("regex") ?? []) {
    if (typeof part === "string") continue;
    const { start, end } = part.syntax.root;
    const { text } = part.text;
    const written = text.slice(start, end);
    const isQuantity = /^\d+(,\d+)?$/.test(written);
    const isCategory = /\\[pP]\{$/.test(text.slice(0, start)) && /^[\w-]+$/.test(written);
    if (!isQuantity && !isCategory) continue;
    report({
      code: "xslt/single-braces",
      severity: "warning",
      message: `{${written}} is evaluated as an XPath expression here`,
      help: `write {{${written}}} for the braces of a regular expression`,
      span: element.attributes.get("regex")?.span,
    });
  }
}
