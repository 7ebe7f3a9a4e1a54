/** Checks a schema document against the schema for schemas, so that the compiler can rely on its shape. */
import { Automaton, type State } from "../../../datatypes/automaton.ts";
import type { Finding, Span } from "../../../diagnostics/finding.ts";
import { didYouMean, listOf, nearestFirst, quote, tagged } from "../../../diagnostics/wording.ts";
import { expandedId, expandedName, type Name, XML_NAMESPACE, XSD_NAMESPACE } from "../../../parser/names.ts";
import type { Environment } from "../../../resources/environment.ts";
import { limitFault } from "../../../resources/limits.ts";
import { trimSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import { codeOf, NodeKind, type Tree } from "../../../tree/tree.ts";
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
  readonly required: readonly number[];
  /** Undefined where anything may stand. */
  readonly start: State<string, string> | undefined;
}

const XML_LANG = expandedId(XML_NAMESPACE, "lang");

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
    required: parts.flatMap(([local], i) => (entries[i].endsWith("!") ? expandedId("", local) : [])),
    start: isOpen ? undefined : new Automaton(children, { match: matchRole }).start,
  };
  roles.set(name, role);
  return role;
}

/** It reads every node of every schema, so it walks the tree by index and makes nothing until it finds a fault. */
class SyntaxChecker {
  private readonly ids: IdTable;

  constructor(
    private readonly tree: Tree,
    private readonly environment: Environment,
  ) {
    const identity = { code: "xsd/bad-syntax", rule: "cvc-id.2" };
    this.ids = new IdTable(environment.report, identity, identity);
  }

  check(element: number, roleName: string, depth: number): void {
    const {
      tree,
      environment: { limits },
    } = this;
    if (depth > limits["syntax-depth"]) throw limitFault("syntax-depth", limits, tree.span(element));
    const role = roles.get(roleName) ?? prepareRole(roleName);
    const firstChild = tree.contentStart(element);
    let areAllKnown = true;
    for (let attribute = element + 1; attribute < firstChild; attribute++) {
      if (!this.checkAttribute(attribute, role)) areAllKnown = false;
    }
    for (let i = 0; areAllKnown && i < role.required.length; i++) {
      if (tree.attribute(element, codeOf(NodeKind.Attribute, role.required[i])) >= 0) continue;
      const message = `${this.tag(element)} lacks the required attribute ${expandedName(role.required[i]).local}`;
      this.fail("s4s-att-must-appear", { message, span: tree.span(element) });
    }
    if (role.start !== undefined) this.checkContent(element, firstChild, role.start, depth);
  }

  private name(node: number): Name {
    return this.tree.name(node) as Name;
  }

  private tag(element: number): string {
    return tagged(this.name(element).qualified);
  }

  private fail(rule: string, finding: Omit<Finding, "code"> | undefined): void {
    if (finding !== undefined) this.environment.report({ ...finding, code: "xsd/bad-syntax", rule });
  }

  /** Returns whether the element may have it. */
  private checkAttribute(attribute: number, { forms }: Role): boolean {
    const { tree } = this;
    const { uri, expanded, qualified } = this.name(attribute);
    const form = expanded === XML_LANG ? FORMS.lang : forms.get(qualified);
    if (form === undefined) {
      const isAllowed = uri === "" ? forms.has(qualified) : uri !== XSD_NAMESPACE;
      if (!isAllowed) this.rejectAttribute(attribute, [...forms.keys()]);
      return isAllowed;
    }
    const value = trimSpace(tree.stringValue(attribute));
    const expected = form(value, tree.namespaces(attribute));
    if (expected !== undefined) {
      const message = `${quote(value)} is not a valid value for ${qualified}`;
      this.fail("s4s-att-invalid-value", { message, label: `expected ${expected}`, span: tree.valueSpan(attribute) });
    } else if (qualified === "id") {
      this.ids.define(value, tree.valueSpan(attribute));
    }
    return true;
  }

  private rejectAttribute(attribute: number, allowed: string[]): void {
    const { qualified } = this.name(attribute);
    const owner = this.tag(this.tree.parents[attribute]);
    const span = this.tree.span(attribute);
    if (NEWER_ATTRIBUTES.includes(qualified)) {
      this.environment.report(needsNewerVersion(`${qualified} on ${owner}`, span));
      return;
    }
    this.fail("s4s-att-not-allowed", {
      message: `the attribute ${qualified} is not allowed on ${owner} here`,
      label: `expected ${listOf(nearestFirst(qualified, allowed))}`,
      help: didYouMean(qualified, allowed, String),
      span,
    });
  }

  private checkContent(element: number, firstChild: number, start: State<string, string>, depth: number): void {
    const { tree } = this;
    let state = start;
    let misplaced: Set<string> | undefined;
    for (let child = firstChild; child < tree.ends[element]; child = tree.ends[child]) {
      if (tree.kind(child) !== NodeKind.Element) {
        this.checkText(child);
      } else if (isIncluded(tree, child)) {
        const transition = state.step(this.name(child).expanded);
        if (transition === undefined) {
          misplaced ??= new Set();
          state = this.rejectChild(child, state, misplaced);
        } else {
          state = transition.state;
          this.check(child, transition.match, depth + 1);
        }
      }
    }
    if (!state.accepting)
      this.fail("s4s-elt-must-match", incompleteContent(this.voiceOf(element), state, misplaced, tree.span(element)));
  }

  private checkText(node: number): void {
    const text = trimSpace(this.tree.stringValue(node));
    if (text === "") return;
    const message = `the text ${quote(text)} is not allowed in ${this.tag(this.tree.parents[node])}`;
    this.fail("s4s-elt-character", { message, span: this.tree.span(node) });
  }

  private rejectChild(child: number, state: State<string, string>, misplaced: Set<string>): State<string, string> {
    const { expanded: symbol, qualified: name, uri, local } = this.name(child);
    const span = this.tree.span(child);
    if (uri === XSD_NAMESPACE && NEWER_ELEMENTS.includes(local)) {
      this.environment.report(needsNewerVersion(tagged(name), span));
      return state;
    }
    const terms = Object.keys(SYNTAX).filter((role) => matchRole(role, symbol));
    const stray = { name, symbol, span, terms, isDeclared: terms.length > 0 };
    const recovery = recoverFromChild(this.voiceOf(this.tree.parents[child]), state, misplaced, stray);
    this.fail("s4s-elt-invalid-content", recovery.finding);
    return recovery.state;
  }

  private voiceOf(element: number): ContentVoice<string> {
    const scope = this.tree.namespaces(element);
    return {
      parent: this.name(element).qualified,
      isMixed: false,
      candidates: (role) => [
        { name: scope.display(XSD_NAMESPACE, localOf(role)), symbol: expandedId(XSD_NAMESPACE, localOf(role)) },
      ],
    };
  }
}

/** Reports every fault to the environment. */
export function checkSyntax(root: ElementView, environment: Environment): void {
  const { uri, local, qualified } = root.name;
  if (uri === XSD_NAMESPACE && local === "schema") {
    new SyntaxChecker(root.tree, environment).check(root.index, "schema", 0);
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
