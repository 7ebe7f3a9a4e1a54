/** `xsi:type` and `xsi:nil`: Element Locally Valid (Element), clauses 3 and 4. */
import { builtInTypeNames } from "../../../datatypes/built-in-types.ts";
import { PRIMITIVES } from "../../../datatypes/primitives.ts";
import type { Report } from "../../../diagnostics/finding.ts";
import { didYouMean, quote } from "../../../diagnostics/wording.ts";
import type { Attribute, StartTag } from "../../../parser/events.ts";
import { expandedId, expandedName, nameFor } from "../../../parser/names.ts";
import { XSD_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import { isQName, trimSpace } from "../../../text/characters.ts";
import type { NamespaceMistakes } from "../../namespace-mistakes.ts";
import { ANY_TYPE, builtInDefinition, type TypeDefinition, typeName } from "../components.ts";
import { blockOf, isDerived } from "../derivation.ts";
import { describeNamespace } from "../wildcard.ts";
import { declaredAt } from "./element-findings.ts";
import type { ElementRule } from "./rules.ts";
import type { SchemasInUse } from "./schemas-in-use.ts";

function namedType(
  { value }: Attribute,
  tag: StartTag,
  { set }: SchemasInUse,
  namespaceMistakes: NamespaceMistakes,
  report: Report,
): TypeDefinition | undefined {
  const text = trimSpace(value.toString());
  const name = PRIMITIVES.QName.parse(text, tag.namespaces);
  const finding = { code: "xsd/bad-type", span: value.span() };
  if (name === undefined) {
    const help = isQName(text) ? `the prefix ${text.split(":")[0]} is not declared` : undefined;
    report({ ...finding, message: `${quote(text)} is not the name of a type`, help, rule: "cvc-elt.4.1" });
    return undefined;
  }
  const { uri, local } = name;
  const builtIn = uri === XSD_NAMESPACE ? builtInDefinition(local, set.version) : undefined;
  const type = builtIn ?? set.types.get(expandedId(uri, local));
  if (type !== undefined) return type;
  const known =
    uri === XSD_NAMESPACE
      ? builtInTypeNames(set.version).map((local) => ({ uri, local }))
      : [...set.types.keys()].map(expandedName);
  const namesake = known.find((other) => other.local === local);
  const help = namesake
    ? `there is one in ${describeNamespace(namesake.uri)}`
    : didYouMean(
        local,
        known.flatMap((other) => (other.uri === uri ? other.local : [])),
        (other) => tag.namespaces.display(uri, other),
      );
  const message = `no type ${local} is defined in ${describeNamespace(uri)}`;
  const stray = { name: nameFor(text, uri), scope: tag.namespaces, expectedUri: namesake?.uri };
  // The built-in types have a namespace that no schema needs to import, and a default namespace may be right for elements.
  if (uri === XSD_NAMESPACE || !text.includes(":")) report({ ...finding, message, help, rule: "cvc-elt.4.2" });
  else namespaceMistakes.report({ ...finding, message, help, rule: "cvc-elt.4.2" }, stray);
  return undefined;
}

/** The rule with the type that `xsi:type` names. Undefined, with a finding, if there is no such type. */
export function withNamedType(
  attribute: Attribute,
  tag: StartTag,
  rule: ElementRule | undefined,
  schemas: SchemasInUse,
  namespaceMistakes: NamespaceMistakes,
  report: Report,
): ElementRule | undefined {
  const type = namedType(attribute, tag, schemas, namespaceMistakes, report);
  if (type === undefined) return undefined;
  const declaration = rule?.declaration;
  const declared = schemas.current(rule?.typeRule.type ?? ANY_TYPE);
  const { version } = schemas.set;
  if (rule && declaration && !isDerived(version, type, declared, declaration.block | blockOf(declared))) {
    const reason = isDerived(version, type, declared)
      ? "that kind of derivation is blocked"
      : `it is not derived from ${typeName(declared)}`;
    report({
      code: "xsd/bad-type",
      message: `<${tag.name.qualified}> cannot have the type ${type.name}: ${reason}`,
      span: attribute.value.span(),
      notes: declaredAt(tag.name, rule),
      rule: "cvc-elt.4.3",
    });
  }
  return schemas.rules.typed(declaration, type);
}

/** Whether the element is to be checked as nil. */
export function isNil(attribute: Attribute, tag: StartTag, rule: ElementRule, report: Report): boolean {
  const { declaration } = rule;
  const { qualified } = attribute.name;
  const text = trimSpace(attribute.value.toString());
  const value = PRIMITIVES.boolean.parse(text);
  const finding = { code: "xsd/bad-nil", span: attribute.span(), notes: declaredAt(tag.name, rule) };
  if (value === undefined) {
    const [message, label] = [
      `${quote(text)} is not a valid value for ${qualified}`,
      `expected ${PRIMITIVES.boolean.form}`,
    ];
    report({
      code: "xsd/invalid-value",
      message,
      label,
      span: attribute.value.span(),
      rule: "cvc-datatype-valid.1.2.1",
    });
  } else if (declaration !== undefined && !declaration.isNillable) {
    report({
      ...finding,
      message: `<${tag.name.qualified}> is not nillable, so it cannot have ${qualified}`,
      rule: "cvc-elt.3.1",
    });
  } else if (value && declaration?.constraint?.isFixed) {
    report({
      ...finding,
      message: `<${tag.name.qualified}> has a fixed value, so it cannot be nil`,
      rule: "cvc-elt.3.2.2",
    });
  }
  return value === true && declaration !== undefined;
}
