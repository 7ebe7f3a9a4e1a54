import { ANY_SIMPLE_TYPE } from "../../../datatypes/built-in-types.ts";
import type { Prefixes } from "../../../datatypes/primitives.ts";
import type { SimpleType } from "../../../datatypes/simple-type.ts";
import { Invalid, type Value } from "../../../datatypes/value.ts";
import type { Report } from "../../../diagnostics/finding.ts";
import { closest, listOf, nearestFirst } from "../../../diagnostics/wording.ts";
import type { Attribute, StartTag } from "../../../parser/events.ts";
import { type Name, nameFor } from "../../../parser/names.ts";
import { XSI_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import type { NamespaceMistakes } from "../../namespace-mistakes.ts";
import type { ValidationContext } from "../../provider.ts";
import {
  type AttributeDeclaration,
  type AttributeUse,
  isComplex,
  type NameTest,
  type ValueConstraint,
} from "../components.ts";
import { isDerived } from "../derivation.ts";
import { allowsName, describeNamespace, describeWildcard } from "../wildcard.ts";
import { defaultText, prefixOn } from "./defaults.ts";
import type { FieldValue } from "./key-tables.ts";
import { passes } from "./open-constraints.ts";
import { AttributeRule, type TypeRule } from "./rules.ts";
import type { SchemasInUse } from "./schemas-in-use.ts";
import type { ValueChecker } from "./value-checker.ts";

const XSI_ATTRIBUTES = ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"];

/** Suggestions cost a search each, so only this many of one element's attributes get one. */
const MOST_SUGGESTIONS = 20;

function isBuiltIn({ uri, local }: Name): boolean {
  return uri === XSI_NAMESPACE && XSI_ATTRIBUTES.includes(local);
}

function absent(tag: StartTag, uses: readonly AttributeUse[]): AttributeUse[] {
  if (uses.length === 0) return [];
  const given = new Set([...tag.attributes].map(({ name }) => name.expanded));
  return uses.filter(({ name }) => !given.has(name.id));
}

/** Element Locally Valid (Complex Type), clauses 3 to 5. */
export class AttributeChecker {
  /** Whether the last tag lacked no attribute, and had none too many. */
  areAsDeclared = true;
  private readonly globals = new Map<AttributeDeclaration, AttributeRule>();
  /** Whether all the values of the last tag were valid. */
  private areValid = true;
  /** The uses that rejected attributes of the last tag were meant to be. */
  private meant: ReadonlySet<AttributeUse | undefined> | undefined = undefined;

  constructor(
    private readonly schemas: SchemasInUse,
    private readonly values: ValueChecker,
    private readonly namespaceMistakes: NamespaceMistakes,
    private readonly report: Report,
  ) {}

  check(tag: StartTag, type: TypeRule): void {
    const { attributes } = tag;
    this.areValid = true;
    this.areAsDeclared = true;
    let required = 0;
    let hasOthers = false;
    for (let i = 0; i < attributes.length; i++) {
      const attribute = attributes.at(i);
      const rule = type.attribute(attribute.name.expanded);
      if (rule === undefined) {
        hasOthers = true;
        continue;
      }
      if (rule.isRequired) required++;
      if (!rule.acceptsAnyText) this.checkValue(attribute, rule, tag);
    }
    this.meant = hasOthers ? this.checkOthers(tag, type) : undefined;
    if (required < type.requiredCount) this.reportMissing(tag, type);
    if (type.hasReferringDefaults) this.checkDefaults(tag, type);
  }

  /** For a field that the last tag has no attribute for: whether that has been reported, as missing or as misspelt. */
  hasReportedAbsence(type: TypeRule, test: NameTest): boolean {
    if (this.areAsDeclared) return false;
    return type.uses.some((use) => passes(test, use.name.id, use.name.uri) && (use.isRequired || this.meant?.has(use)));
  }

  /** The values of the attributes that pass a field's test, defaults included. */
  valuesOf(tag: StartTag, type: TypeRule, test: NameTest): FieldValue[] {
    const found: FieldValue[] = [];
    for (let i = 0; i < tag.attributes.length; i++) {
      const { name, value: text } = tag.attributes.at(i);
      if (!passes(test, name.expanded, name.uri)) continue;
      const literal = text.toString();
      const rule = this.ruleFor(name, type);
      const isUntyped = rule === undefined && !isBuiltIn(name) && type.wildcard !== undefined;
      if (isUntyped && type.wildcard?.process === "skip" && this.schemas.set.version === "1.1") continue;
      const value = this.typed(rule?.type ?? ANY_SIMPLE_TYPE, literal, tag.namespaces);
      const field = { value, literal, span: text.span(), attribute: name.expanded, isUntyped };
      if (test.id !== undefined) return [field];
      found.push(field);
    }
    if (type.defaults.length === 0) return found;
    for (const use of absent(
      tag,
      type.defaults.filter(({ name }) => passes(test, name.id, name.uri)),
    )) {
      const { literal = "", prefixes } = use.constraint ?? {};
      found.push({
        value: this.typed(use.type, literal, prefixes),
        literal,
        span: tag.span(),
        attribute: use.name.id,
        isUntyped: false,
      });
    }
    return found;
  }

  /** Adds to the tag what the schema contributes. */
  augment(
    tag: StartTag,
    type: TypeRule,
    { defaults, normalizeValues }: NonNullable<ValidationContext["augment"]>,
  ): void {
    for (const { name, value } of normalizeValues ? tag.attributes : []) {
      const normalized = this.ruleFor(name, type)?.type.normalize(value.toString(), tag.namespaces);
      if (normalized !== undefined && normalized !== value.toString()) value.setString(normalized);
    }
    for (const use of defaults ? absent(tag, type.defaults) : []) {
      const { uri, local } = use.name;
      const attribute = tag.attributes.add(nameFor(uri === "" ? local : `${prefixOn(tag, uri)}:${local}`, uri));
      attribute.specified = false;
      attribute.place(tag.source, tag.from, tag.to);
      attribute.value.place(tag.source, tag.from, tag.to);
      attribute.value.setString(defaultText(tag, use.type, use.constraint as ValueConstraint));
    }
  }

  /** The value of an attribute of the last tag. Undefined if it is not valid, which has been reported. */
  typed(type: SimpleType, literal: string, prefixes: Prefixes | undefined): Value | undefined {
    if (this.areValid && type.primitive === "string") return { type, value: type.normalize(literal) };
    const value = type.parse(literal, prefixes);
    return value instanceof Invalid ? undefined : value;
  }

  private checkValue({ name, value }: Attribute, rule: AttributeRule, tag: StartTag): void {
    if (rule.quick !== undefined && value.hasBytes && rule.quick.accepts(value.bytes, value.start, value.end)) return;
    const holder = { name: name.qualified, declaredAt: rule.declaration.span, prefixes: tag.namespaces };
    if (this.values.check(rule, value.toString(), value.span(), holder) === undefined) this.areValid = false;
  }

  private checkDefaults(tag: StartTag, type: TypeRule): void {
    for (const { name, constraint, span } of absent(tag, type.defaults)) {
      const { literal, prefixes } = constraint as ValueConstraint;
      this.values.check(type.attribute(name.id) as AttributeRule, literal, tag.span(), {
        name: name.local,
        declaredAt: span,
        prefixes,
      });
    }
  }

  /** Its use, or the global declaration that a wildcard leads to. */
  ruleFor({ expanded }: Name, type: TypeRule): AttributeRule | undefined {
    const { wildcard } = type;
    const use = type.attribute(expanded);
    if (use || !wildcard || wildcard.process === "skip" || !allowsName(wildcard, expanded)) return use;
    const declaration = this.schemas.set.attributes.get(expanded);
    if (declaration && !this.globals.has(declaration))
      this.globals.set(declaration, new AttributeRule(declaration, false));
    return declaration && this.globals.get(declaration);
  }

  /** The attributes that the type does not name. Returns the uses that some of them were meant to be. */
  private checkOthers(tag: StartTag, type: TypeRule): Set<AttributeUse | undefined> {
    const { wildcard } = type;
    const meant = new Set<AttributeUse | undefined>();
    let rejected = 0;
    let id = type.uses.find((use) => use.type.builtIn === "ID")?.name.local;
    for (const attribute of tag.attributes) {
      const { name } = attribute;
      if (type.attribute(name.expanded) !== undefined || isBuiltIn(name)) continue;
      const rule = this.ruleFor(name, type);
      const span = attribute.span();
      if (rule !== undefined) {
        this.checkValue(attribute, rule, tag);
        const isNewer = this.schemas.set.version === "1.1";
        if (isNewer) this.checkConsistency(attribute, rule, type);
        if (rule.type.builtIn !== "ID" || isNewer) continue;
        const message = `${name.qualified} and ${id} are both IDs, and an element can have only one`;
        if (id !== undefined)
          this.report({ code: "xsd/unexpected-attribute", message, span, rule: "cvc-complex-type.5" });
        id = name.qualified;
      } else if (wildcard === undefined || !allowsName(wildcard, name.expanded)) {
        this.areAsDeclared = false;
        this.values.unchecked.add(attribute.value);
        meant.add(this.reject(attribute, tag, type, rejected++ < MOST_SUGGESTIONS ? type.uses : []));
      } else if (wildcard.process === "strict") {
        const message = `the attribute ${name.qualified} has no declaration, which a strict wildcard requires`;
        const help = this.schemas.whyUnread(name.uri);
        this.report({ code: "xsd/unexpected-attribute", message, help, span, rule: "cvc-complex-type.3.2.2" });
      }
    }
    return meant;
  }

  /** An attribute that a wildcard takes must fit the type that a base declares for it (XSD 1.1). */
  private checkConsistency(attribute: Attribute, rule: AttributeRule, type: TypeRule): void {
    const { expanded, qualified } = attribute.name;
    const use = type.inheritedUse(expanded);
    if (use === undefined || isDerived("1.1", rule.type, this.schemas.current(use.type))) return;
    this.report({
      code: "xsd/bad-type",
      message: `a wildcard gives the attribute ${qualified} the type ${rule.type.displayName} here`,
      label: `expected ${use.type.displayName}, or a type derived from it`,
      span: attribute.span(),
      notes: [{ message: "a base type declares it", span: use.span }],
      rule: "cvc-complex-type.5",
    });
  }

  private reject(
    attribute: Attribute,
    tag: StartTag,
    rule: TypeRule,
    uses: readonly AttributeUse[],
  ): AttributeUse | undefined {
    const { qualified, local, uri } = attribute.name;
    const { type, wildcard } = rule;
    const names = uses.map(({ name }) => tag.namespaces.display(name.uri, name.local, true));
    const elsewhere = uses.find(({ name }) => name.local === local);
    // A required attribute wins a tie.
    const spelling = closest(qualified, [...names.filter((_, i) => uses[i].isRequired), ...names]);
    const allowed = [...nearestFirst(qualified, names), ...(wildcard ? [describeWildcard(wildcard, "attribute")] : [])];
    const finding = {
      code: "xsd/unexpected-attribute",
      message: `the attribute ${qualified} is not allowed on <${tag.name.qualified}>`,
      label: uses === rule.uses ? expectedAttributes(allowed) : undefined,
      help: elsewhere
        ? `it is in ${describeNamespace(uri)}, but the schema's ${local} is in ${describeNamespace(elsewhere.name.uri)}`
        : spelling && `did you mean ${spelling}?`,
      span: attribute.span(),
      notes:
        isComplex(type) && type.span
          ? [{ message: `the type of <${tag.name.qualified}> is defined`, span: type.span }]
          : undefined,
      rule: isComplex(type) ? "cvc-complex-type.3.2.2" : "cvc-type.3.1.1",
    };
    const expectedUri =
      elsewhere?.name.uri ?? (isBuiltIn({ ...attribute.name, uri: XSI_NAMESPACE }) ? XSI_NAMESPACE : undefined);
    this.namespaceMistakes.report(finding, { name: attribute.name, scope: tag.namespaces, expectedUri });
    return elsewhere ?? uses[names.indexOf(spelling as string)];
  }

  private reportMissing(tag: StartTag, type: TypeRule): void {
    this.areAsDeclared = false;
    for (const use of absent(tag, type.uses)) {
      if (!use.isRequired || this.meant?.has(use)) continue;
      const name = tag.namespaces.display(use.name.uri, use.name.local, true);
      this.report({
        code: "xsd/missing-attribute",
        message: `<${tag.name.qualified}> lacks the required attribute ${name}`,
        span: tag.span(),
        notes: [{ message: `${name} is declared`, span: use.span }],
        rule: "cvc-complex-type.4",
      });
    }
  }
}

function expectedAttributes(allowed: readonly string[]): string {
  return allowed.length === 0 ? "it takes no attributes" : `expected ${listOf(allowed)}`;
}
