/** What is said about elements that are undeclared or out of place. */
import type { Finding, Note } from "../../../diagnostics/finding.ts";
import { didYouMean, listOf, nearestFirst, tagged } from "../../../diagnostics/wording.ts";
import type { StartTag } from "../../../parser/events.ts";
import { expandedName, type Name } from "../../../parser/names.ts";
import type { NamespaceScope } from "../../../parser/namespace-scope.ts";
import {
  type Candidate,
  type ContentDescription,
  expectedCandidates,
  type Recovery,
  recoverFromChild,
} from "../../content-recovery.ts";
import { type ElementDeclaration, isComplex, type Leaf, type TypeDefinition, typeName } from "../components.ts";
import { attribution, substitutionGroup } from "../content-model.ts";
import { isDerived } from "../derivation.ts";
import { describeNamespace, describeWildcard, type Wildcard } from "../wildcard.ts";
import type { Frame } from "./frame.ts";
import { Content, type ElementRule } from "./rules.ts";
import type { SchemasInUse } from "./schemas-in-use.ts";

export function declaredAt(name: Name, { declaration, typeRule: { type } }: ElementRule): Note[] {
  if (declaration !== undefined) return [{ message: `<${name.qualified}> is declared`, span: declaration.span }];
  return isComplex(type) && type.span ? [{ message: `${typeName(type)} is defined`, span: type.span }] : [];
}

function concrete(declarations: Iterable<ElementDeclaration>, scope: NamespaceScope): Candidate[] {
  return [...declarations]
    .filter(({ isAbstract }) => !isAbstract)
    .map(({ name }) => ({ name: scope.display(name.uri, name.local), symbol: name.id }));
}

export function describeContent(
  { name, rule, content, namespaces }: Frame,
  scope = namespaces,
): ContentDescription<Leaf> {
  return {
    parent: name.qualified,
    isMixed: content === Content.Mixed,
    notes: declaredAt(name, rule),
    candidates({ term }) {
      if (term.kind === "wildcard") return [{ name: describeWildcard(term, "element") }];
      const members = concrete(substitutionGroup(term), scope);
      return members.length > 0 ? members : [{ name: `a substitute for <${term.name.local}>` }];
    },
  };
}

function namespaceMismatch({ uri, local }: Name, expected: string): string {
  return `it is in ${describeNamespace(uri)}, but the schema's <${local}> is in ${describeNamespace(expected)}`;
}

/** Reports a child that its parent's model does not allow, and finds what to check it against. */
export function recoverFromElement(
  tag: StartTag,
  parent: Frame,
  misplaced: Set<Leaf>,
  schemas: SchemasInUse,
): Recovery<Leaf, ElementRule | Wildcard> & { readonly expectedUri: string | undefined } {
  const { expanded: symbol, qualified: name, local } = tag.name;
  const description = describeContent(parent, tag.namespaces);
  const terms = parent.rule.typeRule.leaves.filter((leaf) => attribution(leaf, symbol) !== undefined);
  const named = terms.find(({ term }) => term.kind === "element");
  const global = schemas.set.elements.get(symbol);
  const namesake = named
    ? undefined
    : expectedCandidates(description, parent.state).find(
        (other) => other.symbol !== undefined && expandedName(other.symbol).local === local,
      )?.symbol;
  const intended =
    namesake === undefined
      ? undefined
      : { symbol: namesake, help: namespaceMismatch(tag.name, expandedName(namesake).uri) };
  const child = { name, symbol, span: tag.span(), terms, isDeclared: (named ?? global) !== undefined, intended };

  const sibling = parent.child?.name;
  const earlier = sibling && {
    start: parent.rule.typeRule.start,
    sibling: { name: sibling.qualified, symbol: sibling.expanded },
  };
  const expectedUri = namesake === undefined ? undefined : expandedName(namesake).uri;
  const recovery = { ...recoverFromChild(description, parent.state, misplaced, child, earlier), expectedUri };
  // Its descendants are most likely in the wrong namespace too, which is the same fault.
  if (intended !== undefined && tag.name.uri === tag.namespaces.defaultUri) return { ...recovery, match: undefined };
  const own = named ? schemas.rules.match(named, symbol) : global && schemas.rules.declared(global);
  return { ...recovery, match: recovery.match ?? own };
}

/** A global declaration with the same local name. */
export function namesakeOf({ local }: Name, { set }: SchemasInUse): ElementDeclaration | undefined {
  return [...set.elements.values()].find(({ name }) => name.local === local);
}

/** For the root, or a child that a strict wildcard takes. */
export function undeclaredElement(tag: StartTag, isRoot: boolean, schemas: SchemasInUse): Finding {
  const { set } = schemas;
  const { qualified, local, uri } = tag.name;
  const finding = {
    code: "xsd/undeclared-element",
    span: tag.span(),
    rule: isRoot ? "cvc-elt.1" : "cvc-assess-elt.1.1.1",
  };
  const namesake = isRoot ? namesakeOf(tag.name, schemas) : undefined;
  if (namesake !== undefined) {
    const expected = namesake.name.uri;
    const declaration = tag.name.prefix === "" ? "xmlns" : `xmlns:${tag.name.prefix}`;
    return {
      ...finding,
      message: `the root <${qualified}> is in the wrong namespace: ${namespaceMismatch(tag.name, expected)}`,
      help: expected === "" ? `remove ${declaration}="${uri}"` : `write ${declaration}="${expected}" on it`,
      notes: [{ message: `<${local}> is declared`, span: namesake.span }],
    };
  }
  const message = isRoot
    ? `the root <${qualified}> is not declared`
    : `<${qualified}> has no declaration, which a strict wildcard requires`;
  if (!set.namespaces.has(uri)) {
    const known = listOf([...set.namespaces].map(describeNamespace), "and");
    return {
      ...finding,
      message,
      help: schemas.whyUnread(uri) ?? `it is in ${describeNamespace(uri)}, and the schemas are for ${known}`,
    };
  }
  const names = concrete(
    [...set.elements.values()].filter(({ name }) => name.uri === uri),
    tag.namespaces,
  ).map(({ name }) => name);
  const label =
    isRoot && names.length > 0 ? `expected ${listOf(nearestFirst(qualified, names).map(tagged))}` : undefined;
  return { ...finding, message, label, help: didYouMean(qualified, names, tagged) };
}

export function abstractElement(tag: StartTag, rule: ElementRule, { set }: SchemasInUse): Finding {
  const { declaration, typeRule } = rule;
  const finding = { code: "xsd/abstract", span: tag.span(), notes: declaredAt(tag.name, rule) };
  if (!declaration?.isAbstract) {
    const message = `<${tag.name.qualified}> has the abstract type ${typeRule.type.name}`;
    const derived = [...set.types]
      .filter(([, type]) => isComplex(type) && !type.isAbstract && isDerived(set.version, type, typeRule.type))
      .map(([id]) => tag.namespaces.display(expandedName(id).uri, expandedName(id).local));
    const label = derived.length === 0 ? undefined : `expected the xsi:type ${listOf(derived)}`;
    return { ...finding, message, label, help: "name a type derived from it with xsi:type", rule: "cvc-type.2" };
  }
  const names = concrete(substitutionGroup(declaration), tag.namespaces).map(({ name }) => tagged(name));
  const label = names.length === 0 ? "no element may stand for it" : `expected ${listOf(names)}`;
  return { ...finding, message: `<${tag.name.qualified}> is abstract`, label, rule: "cvc-elt.2" };
}

/** For a child that a wildcard takes, though the content model has the declaration `local` for its name. */
export function inconsistentElement(tag: StartTag, { typeRule }: ElementRule, local: ElementDeclaration): Finding {
  return {
    code: "xsd/bad-type",
    message: `a wildcard gives <${tag.name.qualified}> ${describeType(typeRule.type)} here`,
    label: `expected ${describeType(local.type)}, or one derived from it`,
    span: tag.span(),
    notes: [{ message: "the content model declares it", span: local.span }],
    rule: "cvc-complex-type.5",
  };
}

function describeType(type: TypeDefinition): string {
  return type.name === undefined ? typeName(type) : `the type ${type.name}`;
}
