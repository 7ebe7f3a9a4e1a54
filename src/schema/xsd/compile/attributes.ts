/** Attribute declarations, uses and groups (3.2, 3.5, 3.6). */

import { ANY_SIMPLE_TYPE } from "../../../datatypes/built-in-types.ts";
import type { Span } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import { XSI_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { AttributeDeclaration, AttributeSet, AttributeUse } from "../components.ts";
import { keepsFixed } from "../components.ts";
import { isDerived } from "../derivation.ts";
import { allowsName, isExpressible, isSubset, isWeaker, type Wildcard, wildcardIntersection } from "../wildcard.ts";
import type { Compiler } from "./compiler.ts";
import { isReference } from "./local-declarations.ts";
import { isTrue, partOf, token } from "./schema-element.ts";
import { buildSimpleType, buildValueConstraint, checkUsable, resolveSimpleType } from "./simple-types.ts";
import { buildWildcard } from "./wildcards.ts";

export function buildAttribute(compiler: Compiler, element: ElementView): AttributeDeclaration {
  const name = compiler.nameOf(element, "attribute");
  const span = element.valueSpan("name");
  const child = partOf(element, "simpleType");
  const isNamed = element.get("type") !== undefined;
  if (child && isNamed)
    compiler.fail("src-attribute.4", `${name.local} has both a named and an anonymous type`, child.span);
  if (name.local === "xmlns") compiler.fail("no-xmlns", "xmlns cannot be declared as an attribute", span);
  if (name.uri === XSI_NAMESPACE)
    compiler.fail("no-xsi", "the xsi: attributes are built in, and no others can be declared", span);
  const namedType = isNamed && !child ? resolveSimpleType(compiler, element, "type") : undefined;
  const type = child ? buildSimpleType(compiler, child) : namedType;
  checkUsable(compiler, type, element);
  return {
    name,
    type: type ?? ANY_SIMPLE_TYPE,
    constraint: buildValueConstraint(compiler, element, type ?? ANY_SIMPLE_TYPE),
    isInheritable: isTrue(element, "inheritable"),
    span,
  };
}

function buildUse(compiler: Compiler, element: ElementView): AttributeUse | undefined {
  const use = token(element, "use") ?? "optional";
  if (use !== "optional" && element.get("default") !== undefined)
    compiler.fail("src-attribute.2", `an attribute with a default cannot be ${use}`, element.valueSpan("use"));
  if (use === "prohibited" && compiler.version === "1.1" && element.get("fixed") !== undefined)
    compiler.fail("src-attribute.5", "an attribute with a fixed value cannot be prohibited", element.valueSpan("use"));
  const refers = isReference(compiler, element, ["type", "form", "targetNamespace"]);
  if (refers === undefined) return undefined;
  const declaration = refers ? compiler.resolve("attribute", element, "ref") : buildAttribute(compiler, element);
  if (declaration === undefined) return undefined;
  const { name, type } = declaration;
  const constraint = (refers && buildValueConstraint(compiler, element, type)) || declaration.constraint;
  if (!keepsFixed(constraint, declaration.constraint)) {
    const message = `the declaration of ${name.local} fixes its value at ${quote(declaration.constraint?.literal ?? "")}`;
    compiler.fail("au-props-correct.2", message, constraint?.span);
  }
  const span = refers ? element.valueSpan("ref") : declaration.span;
  const isInheritable =
    element.get("inheritable") === undefined ? declaration.isInheritable : isTrue(element, "inheritable");
  return { name, type, constraint, isInheritable, span, declaration, isRequired: use === "required" };
}

/** Adds a use, unless it clashes with one that is there. */
export function addUse(compiler: Compiler, uses: Map<number, AttributeUse>, use: AttributeUse): void {
  const first = uses.get(use.name.id);
  if (first === undefined) uses.set(use.name.id, use);
  if (first === undefined || first === use) return;
  compiler.fail("ct-props-correct.4", `the attribute ${use.name.local} is declared twice for one element`, use.span, {
    code: "xsd/duplicate-definition",
    notes: [{ message: "first declared here", span: first.span, frame: true }],
  });
}

export function checkOneId(compiler: Compiler, { uses }: AttributeSet, span: Span): void {
  if (compiler.version === "1.1") return;
  const [first, second] = [...uses.values()].filter(({ type }) => type.builtIn === "ID");
  if (second === undefined) return;
  const message = `${first.name.local} and ${second.name.local} are both IDs, and an element can have only one`;
  compiler.fail("ct-props-correct.5", message, span);
}

export function checkExpressible(compiler: Compiler, wildcard: Wildcard | undefined, span: Span): void {
  if (wildcard === undefined || compiler.version === "1.1" || isExpressible(wildcard.namespaces)) return;
  compiler.fail(
    "src-ct.5",
    "these attribute wildcards combine to a set of namespaces that XSD 1.0 cannot express",
    span,
  );
}

/** Gathers the attributes of one complex type or attribute group. */
class AttributeCollector implements AttributeSet {
  readonly uses = new Map<number, AttributeUse>();
  wildcard: Wildcard | undefined = undefined;
  private visited: Set<ElementView> | undefined = undefined;

  constructor(private readonly compiler: Compiler) {}

  addParts(element: ElementView, prohibited?: Set<number>): void {
    const { compiler } = this;
    const own = partOf(element, "anyAttribute");
    this.addWildcard(own && buildWildcard(compiler, own));
    for (const part of element.children) {
      if (part.name.local === "attributeGroup") this.addGroup(part, "ref");
      if (part.name.local !== "attribute") continue;
      const use = compiler.attributeUses.has(part) ? compiler.attributeUses.get(part) : buildUse(compiler, part);
      if (compiler.version === "1.1") compiler.attributeUses.set(part, use);
      if (use && token(part, "use") === "prohibited") prohibited?.add(use.name.id);
      else if (use) addUse(compiler, this.uses, use);
    }
  }

  addGroup(reference: ElementView, attribute: string): void {
    const { compiler } = this;
    if (compiler.version === "1.0") {
      const group = compiler.resolve("attribute group", reference, attribute);
      for (const use of group?.uses.values() ?? []) addUse(compiler, this.uses, use);
      this.addWildcard(group?.wildcard);
      return;
    }
    // In XSD 1.1 groups may refer to each other in a circle, so each is read where it is used.
    const name = compiler.expand(reference, token(reference, attribute) as string);
    const group = compiler.find("attribute group", reference, attribute, name)?.element;
    this.visited ??= new Set();
    if (group === undefined || this.visited.has(group)) return;
    this.visited.add(group);
    compiler.nested(group, () => this.addParts(group));
  }

  private addWildcard(other: Wildcard | undefined): void {
    if (other !== undefined) this.wildcard = this.wildcard ? wildcardIntersection(this.wildcard, other) : other;
  }
}

/**
 * The attributes that stand in an element. The names of those that it prohibits are added to `prohibited`. `schema` is
 * the root whose `defaultAttributes` apply, if any do.
 */
export function buildAttributeSet(
  compiler: Compiler,
  element: ElementView,
  prohibited?: Set<number>,
  schema?: ElementView,
): AttributeSet {
  const collector = new AttributeCollector(compiler);
  collector.addParts(element, prohibited);
  if (schema !== undefined) collector.addGroup(schema, "defaultAttributes");
  const { uses, wildcard } = collector;
  checkExpressible(compiler, wildcard, element.span);
  return { uses, wildcard };
}

export function buildAttributeGroup(compiler: Compiler, element: ElementView): AttributeSet {
  const group = buildAttributeSet(compiler, element);
  checkOneId(compiler, group, element.valueSpan("name"));
  return group;
}

/** Derivation Valid (Restriction, Complex), clauses 2 to 4. */
export function checkAttributeRestriction(compiler: Compiler, own: AttributeSet, base: AttributeSet, span: Span): void {
  const fail = (clause: string, message: string, at: Span, inherited?: AttributeUse): void =>
    compiler.fail(`derivation-ok-restriction.${clause}`, message, at, {
      code: "xsd/bad-derivation",
      notes: inherited && [{ message: "the base declares it", span: inherited.span }],
    });
  for (const use of own.uses.values()) {
    const { id, local } = use.name;
    const inherited = base.uses.get(id);
    if (inherited === undefined) {
      if (!base.wildcard || !allowsName(base.wildcard, id))
        fail("2.2", `a restriction cannot add the attribute ${local}, which its base does not allow`, use.span);
    } else if (inherited.isRequired && !use.isRequired) {
      fail("2.1.1", `the attribute ${local} must stay required in a restriction`, use.span, inherited);
    } else if (!isDerived(compiler.version, use.type, inherited.type)) {
      fail(
        "2.1.2",
        `the type of ${local} is not derived from ${inherited.type.displayName}, its type in the base`,
        use.span,
        inherited,
      );
    } else if (!keepsFixed(use.constraint, inherited.constraint)) {
      fail("2.1.3", `the attribute ${local} must keep its fixed value in a restriction`, use.span, inherited);
    } else if (use.isInheritable !== inherited.isInheritable) {
      fail("3", `a restriction cannot change whether the attribute ${local} is inheritable`, use.span, inherited);
    }
  }
  for (const inherited of base.uses.values()) {
    if (inherited.isRequired && !own.uses.has(inherited.name.id))
      fail("3", `a restriction cannot remove the required attribute ${inherited.name.local}`, span, inherited);
  }
  if (own.wildcard === undefined) return;
  if (base.wildcard === undefined || !isSubset(own.wildcard, base.wildcard))
    fail("4.2", "the attribute wildcard allows names that the base does not", span);
  else if (isWeaker(own.wildcard, base.wildcard))
    fail(
      "4.3",
      `the attribute wildcard cannot be ${own.wildcard.process} where the base's is ${base.wildcard.process}`,
      span,
    );
}
