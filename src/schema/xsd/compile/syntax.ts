/** Checks a schema document against the schema for schemas, so that the compiler can rely on its shape. */
import { Automaton, type State } from "../../../datatypes/automaton.ts";
import { XSD_NAMESPACE } from "../../../datatypes/built-in-types.ts";
import type { Finding, Span } from "../../../diagnostics/finding.ts";
import { didYouMean, listOf, nearestFirst, quote, tagged } from "../../../diagnostics/wording.ts";
import { expandedId, expandedName, XML_NAMESPACE } from "../../../parser/names.ts";
import type { Environment } from "../../../resources/environment.ts";
import { limitFault } from "../../../resources/limits.ts";
import { collapseSpace, isWhitespace, trimSpace } from "../../../text/characters.ts";
import { type AttributeView, ElementView } from "../../../tree/element-view.ts";
import { type ContentVoice, incompleteContent, recoverFromChild } from "../../content-recovery.ts";
import { IdTable } from "../../id-table.ts";
import { isIncluded } from "./schema-element.ts";
import { expression, FORMS, type Form, optional, SYNTAX, sequence } from "./syntax-rules.ts";

const NEWER_ELEMENTS = [
  "assert",
  "assertion",
  "alternative",
  "openContent",
  "defaultOpenContent",
  "override",
  "explicitTimezone",
];
const NEWER_ATTRIBUTES = [
  "notNamespace",
  "notQName",
  "defaultAttributes",
  "defaultAttributesApply",
  "xpathDefaultNamespace",
  "inheritable",
  "targetNamespace",
];

/** `feature` is something that only XSD 1.1 has. */
export function needsNewerVersion(feature: string, span: Span): Finding {
  return {
    code: "xsd/unsupported-version",
    message: `${feature} belongs to XML Schema 1.1, and xmlsmith supports XML Schema 1.0`,
    help: 'a part of a schema that is marked vc:minVersion="1.1" is left out',
    span,
  };
}

interface Role {
  readonly forms: ReadonlyMap<string, Form | undefined>;
  readonly required: readonly string[];
  /** Undefined where anything may stand. */
  readonly start: State<string, string> | undefined;
}

const roles = new Map<string, Role>();

function localOf(role: string): string {
  return role.split(".")[0];
}

function matchRole(role: string, name: number): string | undefined {
  const { uri, local } = expandedName(name);
  return uri === XSD_NAMESPACE && local === localOf(role) ? role : undefined;
}

function prepareRole(name: string): Role {
  const { attributes, content = sequence() } = SYNTAX[name];
  const isOpen = name === "appinfo" || name === "documentation";
  const entries = `${attributes}${isOpen ? "" : " id"}`.trim().split(" ");
  const placesAnnotations = name === "schema" || name === "redefine" || name === "annotation";
  const children = placesAnnotations ? expression(content) : sequence(optional("annotation"), content);
  const parts = entries.map((entry) => entry.replace("!", "").split(":"));
  const role = {
    forms: new Map(parts.map(([local, form = local]) => [local, FORMS[form]])),
    required: parts.flatMap(([local], i) => (entries[i].endsWith("!") ? local : [])),
    start: isOpen ? undefined : new Automaton(children, matchRole).start,
  };
  roles.set(name, role);
  return role;
}

function voiceOf(element: ElementView): ContentVoice<string> {
  return {
    parent: element.name.qualified,
    isMixed: false,
    candidates: (role) => [
      {
        name: element.namespaces.display(XSD_NAMESPACE, localOf(role)),
        symbol: expandedId(XSD_NAMESPACE, localOf(role)),
      },
    ],
  };
}

class SyntaxChecker {
  private readonly ids: IdTable;

  constructor(private readonly environment: Environment) {
    const identity = { code: "xsd/bad-syntax", rule: "cvc-id.2" };
    this.ids = new IdTable(environment.report, identity, identity);
  }

  check(element: ElementView, roleName: string, depth: number): void {
    const { limits } = this.environment;
    if (depth > limits["syntax-depth"]) throw limitFault("syntax-depth", limits, element.span);
    const role = roles.get(roleName) ?? prepareRole(roleName);
    let areAllKnown = true;
    for (const attribute of element.attributes)
      areAllKnown = this.checkAttribute(element, attribute, role) && areAllKnown;
    for (const name of role.required) {
      if (element.get(name) !== undefined || !areAllKnown) continue;
      const message = `<${element.name.qualified}> lacks the required attribute ${name}`;
      this.fail("s4s-att-must-appear", { message, span: element.span });
    }
    if (role.start !== undefined) this.checkContent(element, role.start, depth);
  }

  private fail(rule: string, finding: Omit<Finding, "code"> | undefined): void {
    if (finding !== undefined) this.environment.report({ ...finding, code: "xsd/bad-syntax", rule });
  }

  /** Returns whether the element may have it. */
  private checkAttribute(element: ElementView, attribute: AttributeView, { forms }: Role): boolean {
    const { uri, local, qualified } = attribute.name;
    const isLanguage = uri === XML_NAMESPACE && local === "lang";
    if (uri !== "" && uri !== XSD_NAMESPACE && !isLanguage) return true;
    if (!isLanguage && !forms.has(qualified)) {
      this.rejectAttribute(element, attribute, [...forms.keys()]);
      return false;
    }
    const value = collapseSpace(attribute.value);
    const expected = (isLanguage ? FORMS.lang : forms.get(local))?.(value, element.namespaces);
    if (expected !== undefined) {
      const message = `${quote(value)} is not a valid value for ${qualified}`;
      this.fail("s4s-att-invalid-value", { message, label: `expected ${expected}`, span: attribute.valueSpan });
    } else if (local === "id") {
      this.ids.define(value, attribute.valueSpan);
    }
    return true;
  }

  private rejectAttribute(element: ElementView, { name: { qualified }, span }: AttributeView, allowed: string[]): void {
    if (NEWER_ATTRIBUTES.includes(qualified)) {
      this.environment.report(needsNewerVersion(`${qualified} on <${element.name.qualified}>`, span));
      return;
    }
    this.fail("s4s-att-not-allowed", {
      message: `the attribute ${qualified} is not allowed on <${element.name.qualified}> here`,
      label: `expected ${listOf(nearestFirst(qualified, allowed))}`,
      help: didYouMean(qualified, allowed, String),
      span,
    });
  }

  private checkContent(element: ElementView, start: State<string, string>, depth: number): void {
    let state = start;
    let misplaced: Set<string> | undefined;
    for (const child of element.content) {
      if (!(child instanceof ElementView)) {
        if (isWhitespace(child.text)) continue;
        const message = `the text ${quote(trimSpace(child.text))} is not allowed in <${element.name.qualified}>`;
        this.fail("s4s-elt-character", { message, span: child.span });
        continue;
      }
      if (!isIncluded(child)) continue;
      const { expanded: symbol, qualified: name, uri, local } = child.name;
      const transition = state.step(symbol);
      if (transition !== undefined) {
        state = transition.state;
        this.check(child, transition.match, depth + 1);
      } else if (uri === XSD_NAMESPACE && NEWER_ELEMENTS.includes(local)) {
        this.environment.report(needsNewerVersion(tagged(name), child.span));
      } else {
        misplaced ??= new Set();
        const terms = Object.keys(SYNTAX).filter((role) => matchRole(role, symbol));
        const stray = { name, symbol, span: child.span, terms, isDeclared: terms.length > 0 };
        const recovery = recoverFromChild(voiceOf(element), state, misplaced, stray);
        this.fail("s4s-elt-invalid-content", recovery.finding);
        state = recovery.state;
      }
    }
    if (!state.accepting)
      this.fail("s4s-elt-must-match", incompleteContent(voiceOf(element), state, misplaced, element.span));
  }
}

/** Reports every fault to the environment. */
export function checkSyntax(root: ElementView, environment: Environment): void {
  const { uri, local, qualified } = root.name;
  if (uri === XSD_NAMESPACE && local === "schema") {
    new SyntaxChecker(environment).check(root, "schema", 0);
    return;
  }
  environment.report({
    code: "xsd/bad-syntax",
    message: `<${qualified}> is not the root of an XML Schema`,
    label: `expected <schema> in the namespace ${XSD_NAMESPACE}`,
    span: root.span,
    rule: "s4s-elt-schema-ns",
  });
}
