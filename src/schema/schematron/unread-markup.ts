/** Markup in a schema that has no effect here. Where its author may have meant it to have one, the user is told. */
import { Fault, type Finding, type Report } from "../../diagnostics/finding.ts";
import { didYouMean, tagged } from "../../diagnostics/wording.ts";
import type { Name } from "../../parser/names.ts";
import { ElementView } from "../../tree/element-view.ts";
import { NodeKind } from "../../tree/tree.ts";
import { XSLT_NAMESPACE } from "../../xslt/namespaces.ts";
import { withoutRepeats } from "../loader.ts";
import type { SchemaContext } from "../provider.ts";
import { SCHEMATRON_NAMESPACES } from "./namespaces.ts";

const ASSERTION = "test subject diagnostics properties role flag severity";

/** The attributes that bear on what is checked or reported. */
const ATTRIBUTES = table({
  schema: "queryBinding defaultPhase",
  phase: "id",
  pattern: "id abstract is-a documents",
  rule: "id context abstract subject role flag severity",
  assert: ASSERTION,
  report: ASSERTION,
  let: "name value as",
  extends: "rule href",
});

/** Attributes that would change which nodes are checked, from the 2025 edition. */
const UNSUPPORTED_ATTRIBUTES = table({
  phase: "from when",
  rule: "visit-each",
});

const DESCRIPTIVE_ATTRIBUTES = ["id", "name", "role", "flag", "see", "icon", "fpi"];

/** The declarations that only the later bindings have. */
export const XSLT_DECLARATIONS = ["function", "template", "attribute-set", "decimal-format", "mode", "accumulator"];

/** The XSLT elements that are read in each Schematron element, and at the top those that only shape a stylesheet's output. */
const XSLT_CONTENT = table({
  schema: `variable param key ${XSLT_DECLARATIONS.join(" ")} output character-map namespace-alias preserve-space`,
  phase: "variable param",
  pattern: "variable param key",
  rule: "variable param key",
});

type Table = ReadonlyMap<string, readonly string[]>;

function table(lists: Readonly<Record<string, string>>): Table {
  return new Map(Object.entries(lists).map(([key, list]) => [key, list.split(" ")]));
}

function listed(lists: Table, key: string): readonly string[] {
  return lists.get(key) ?? [];
}

function assertionIn({ tree, index }: ElementView): ElementView | undefined {
  for (let at = index + 1; at < tree.ends[index]; at++) {
    const name = tree.kind(at) === NodeKind.Element ? tree.name(at) : undefined;
    if (name && SCHEMATRON_NAMESPACES.includes(name.uri) && (name.local === "assert" || name.local === "report"))
      return new ElementView(tree, at, undefined);
  }
  return undefined;
}

export class UnreadMarkup {
  private readonly report: Report;

  constructor({ report }: SchemaContext) {
    this.report = withoutRepeats(report);
  }

  warn(finding: Omit<Finding, "code">): void {
    this.report({ ...finding, code: "schematron/ignored", severity: "warning" });
  }

  checkAttributes(element: ElementView): void {
    const known = listed(ATTRIBUTES, element.name.local);
    const { tree, index, contentStart } = element;
    for (let at = index + 1; at < contentStart; at++) {
      const name = tree.name(at) as Name;
      if (known.includes(name.local) || DESCRIPTIVE_ATTRIBUTES.includes(name.local)) continue;
      const span = tree.span(at);
      if (name.local === "xpath-default-namespace")
        this.warn({ message: `the attribute ${name.qualified} is ignored`, help: "declare a prefix with <ns>", span });
      if (name.uri !== "") continue;
      if (listed(UNSUPPORTED_ATTRIBUTES, element.name.local).includes(name.local)) {
        const message = `the attribute ${name.local} of ${tagged(element.name.qualified)} is not supported`;
        throw new Fault({ code: "schematron/unsupported", message, span });
      }
      const absent = known.filter((local) => element.get(local) === undefined);
      const help = didYouMean(name.local, absent, String);
      if (help !== undefined) this.warn({ message: `the attribute ${name.local} is ignored`, help, span });
    }
  }

  /** An element of another namespace in the Schematron element `parent`, whose own children are `allowed`. */
  checkForeign(element: ElementView, parent: string, allowed: readonly string[]): void {
    const { name, span } = element;
    const tag = tagged(name.qualified);
    const isXslt = name.uri === XSLT_NAMESPACE;
    if (isXslt && listed(XSLT_CONTENT, parent).includes(name.local)) {
      this.checkAttributes(element);
      return;
    }
    const assertion = assertionIn(element);
    if (isXslt && assertion !== undefined) {
      const message = `an assertion inside ${tag} is not supported`;
      throw new Fault({
        code: "schematron/unsupported",
        message,
        help: "make the condition part of its test",
        span: assertion.span,
      });
    }
    if (assertion !== undefined) this.warn({ message: `the assertions inside ${tag} are not checked`, span });
    else if (isXslt) this.warn({ message: `${tag} in <${parent}> is ignored`, span });
    else if (allowed.includes(name.local) && name.local !== "p" && name.local !== "title")
      this.warn({ message: `${tag} is ignored, since it is not in Schematron's namespace`, span });
  }
}
