/** Checks a schema document against the schema for schemas, so that the compiler can rely on its shape. */
import { Automaton, type State } from "../../../datatypes/automaton.ts";
import type { XsdVersion } from "../../../datatypes/primitives.ts";
import type { Finding } from "../../../diagnostics/finding.ts";
import { didYouMean, listOf, nearestFirst, quote, tagged } from "../../../diagnostics/wording.ts";
import { expandedId, expandedName, type Name, perNameTable } from "../../../parser/names.ts";
import { XML_NAMESPACE, XSD_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import type { Environment } from "../../../resources/environment.ts";
import { limitFault } from "../../../resources/limits.ts";
import { trimSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import { codeOf, NodeKind, type Tree } from "../../../tree/tree.ts";
import { type ContentDescription, incompleteContent, recoverFromChild } from "../../content-recovery.ts";
import { IdTable } from "../../id-table.ts";
import { expression, FORMS, type Form, optional, sequence, syntaxOf } from "./syntax-rules.ts";
import type { VersionChoice } from "./version-choice.ts";

interface Role {
  readonly forms: ReadonlyMap<string, Form | undefined>;
  readonly required: readonly number[];
  /** Undefined where anything may stand. */
  readonly start: State<string, string> | undefined;
}

const XML_LANG = expandedId(XML_NAMESPACE, "lang");

const roles = perNameTable(() => ({ "1.0": new Map<string, Role>(), "1.1": new Map<string, Role>() }));

function localOf(role: string): string {
  return role.split(".")[0];
}

function matchRole(role: string, name: number): string | undefined {
  const { uri, local } = expandedName(name);
  return uri === XSD_NAMESPACE && local === localOf(role) ? role : undefined;
}

function roleIn(version: XsdVersion, name: string): Role {
  return roles()[version].get(name) ?? prepareRole(version, name);
}

/** The role in XSD 1.1, where a member of an all group is like any other local element. */
function newerRole(name: string): Role {
  return roleIn("1.1", name === "element.all" ? "element" : name);
}

function prepareRole(version: XsdVersion, name: string): Role {
  const { attributes, content = sequence() } = syntaxOf(version)[name];
  const isOpen = name === "appinfo" || name === "documentation";
  const entries = `${attributes}${isOpen ? "" : " id"}`.trim().split(/ +/);
  const placesAnnotations = ["schema", "redefine", "override", "annotation"].includes(name);
  const children = placesAnnotations ? expression(content) : sequence(optional("annotation"), content);
  const parts = entries.map((entry) => entry.replace("!", "").split(":"));
  // In XSD 1.1 any text is a URI.
  const formOf = (form: string): Form | undefined => (form === "uri" && version === "1.1" ? undefined : FORMS[form]);
  const role = {
    forms: new Map(parts.map(([local, form = local]) => [local, formOf(form)])),
    required: parts.flatMap(([local], i) => (entries[i].endsWith("!") ? expandedId("", local) : [])),
    start: isOpen ? undefined : new Automaton(children, { match: matchRole }).start,
  };
  roles()[version].set(name, role);
  return role;
}

/** It reads every node of every schema, so it walks the tree by index and makes nothing until it finds a fault. */
class SyntaxChecker {
  private readonly ids: IdTable;

  constructor(
    private readonly tree: Tree,
    private readonly environment: Environment,
    private readonly choice: VersionChoice,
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
    const role = roleIn(this.choice.version, roleName);
    const firstChild = tree.contentStart(element);
    let areAllKnown = true;
    for (let attribute = element + 1; attribute < firstChild; attribute++) {
      if (!this.checkAttribute(attribute, role, roleName)) areAllKnown = false;
    }
    for (let i = 0; areAllKnown && i < role.required.length; i++) {
      if (tree.attribute(element, codeOf(NodeKind.Attribute, role.required[i])) >= 0) continue;
      const message = `${this.tag(element)} lacks the required attribute ${expandedName(role.required[i]).local}`;
      this.fail("s4s-att-must-appear", { message, span: tree.span(element) });
    }
    if (role.start !== undefined) this.checkContent(element, firstChild, role.start, roleName, depth);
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
  private checkAttribute(attribute: number, { forms }: Role, roleName: string): boolean {
    const { tree } = this;
    const { uri, expanded, qualified } = this.name(attribute);
    const form = expanded === XML_LANG ? FORMS.lang : forms.get(qualified);
    if (form === undefined) {
      const isAllowed = uri === "" ? forms.has(qualified) : uri !== XSD_NAMESPACE;
      if (!isAllowed) this.rejectAttribute(attribute, [...forms.keys()], roleName);
      return isAllowed;
    }
    const value = trimSpace(tree.ownText(attribute));
    const expected = form(value, tree.scopes.get(attribute));
    if (expected !== undefined) {
      const message = `${quote(value)} is not a valid value for ${qualified}`;
      const span = tree.valueSpan(attribute);
      const isNewer =
        this.choice.version === "1.0" &&
        newerRole(roleName).forms.get(qualified)?.(value, tree.namespaces(attribute)) === undefined;
      if (isNewer && qualified === "substitutionGroup" && value !== "") {
        this.environment.report(this.choice.needsNewer("a list of substitution heads", span));
      } else {
        const help =
          isNewer && roleName === "element.all" && qualified.endsWith("Occurs")
            ? this.choice.allowedInNewer()
            : undefined;
        this.fail("s4s-att-invalid-value", { message, label: `expected ${expected}`, help, span });
      }
    } else if (qualified === "id") {
      this.ids.define(value, tree.valueSpan(attribute));
    }
    return true;
  }

  private rejectAttribute(attribute: number, allowed: string[], roleName: string): void {
    const { qualified } = this.name(attribute);
    const owner = this.tag(this.tree.parents[attribute]);
    const span = this.tree.span(attribute);
    if (this.choice.version === "1.0" && newerRole(roleName).forms.has(qualified)) {
      this.environment.report(this.choice.needsNewer(`${qualified} on ${owner}`, span));
      return;
    }
    this.fail("s4s-att-not-allowed", {
      message: `the attribute ${qualified} is not allowed on ${owner} here`,
      label: `expected ${listOf(nearestFirst(qualified, allowed))}`,
      help: didYouMean(qualified, allowed, String),
      span,
    });
  }

  private checkContent(
    element: number,
    firstChild: number,
    start: State<string, string>,
    roleName: string,
    depth: number,
  ): void {
    const { tree } = this;
    let state = start;
    let misplaced: Set<string> | undefined;
    for (let child = firstChild; child < tree.ends[element]; child = tree.ends[child]) {
      if (tree.kind(child) !== NodeKind.Element) {
        this.checkText(child);
      } else {
        const transition = state.step(this.name(child).expanded);
        if (transition === undefined) {
          misplaced ??= new Set();
          state = this.rejectChild(child, state, misplaced, roleName);
        } else {
          state = transition.state;
          this.check(child, transition.match, depth + 1);
        }
      }
    }
    if (!state.accepting)
      this.fail(
        "s4s-elt-must-match",
        incompleteContent(this.describeContent(element), state, misplaced, tree.span(element)),
      );
  }

  private checkText(node: number): void {
    const text = trimSpace(this.tree.stringValue(node));
    if (text === "") return;
    const message = `the text ${quote(text)} is not allowed in ${this.tag(this.tree.parents[node])}`;
    this.fail("s4s-elt-character", { message, span: this.tree.span(node) });
  }

  private rejectChild(
    child: number,
    state: State<string, string>,
    misplaced: Set<string>,
    roleName: string,
  ): State<string, string> {
    const { expanded: symbol, qualified: name } = this.name(child);
    const span = this.tree.span(child);
    const rolesIn = (version: XsdVersion): string[] =>
      Object.keys(syntaxOf(version)).filter((role) => matchRole(role, symbol));
    const terms = rolesIn(this.choice.version);
    if (terms.length === 0 && rolesIn("1.1").length > 0) {
      this.environment.report(this.choice.needsNewer(tagged(name), span));
      return state;
    }
    const stray = { name, symbol, span, terms, isDeclared: terms.length > 0 };
    const recovery = recoverFromChild(this.describeContent(this.tree.parents[child]), state, misplaced, stray);
    const isNewerMember = localOf(roleName) === "all" && (terms.includes("any") || terms.includes("group"));
    const help =
      isNewerMember && this.choice.version === "1.0" ? this.choice.memberAllowedInNewer() : recovery.finding?.help;
    this.fail("s4s-elt-invalid-content", recovery.finding && { ...recovery.finding, help });
    return recovery.state;
  }

  private describeContent(element: number): ContentDescription<string> {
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
export function checkSyntax(root: ElementView, environment: Environment, choice: VersionChoice): void {
  const { uri, local, qualified } = root.name;
  if (uri === XSD_NAMESPACE && local === "schema") {
    new SyntaxChecker(root.tree, environment, choice).check(root.index, "schema", 0);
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
