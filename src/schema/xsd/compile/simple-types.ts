/** Simple type definitions (3.14), and the values that schemas give for them. */

import { ANY_ATOMIC_TYPE, ANY_SIMPLE_TYPE, listType, unionType } from "../../../datatypes/built-in-types.ts";
import { PRIMITIVES } from "../../../datatypes/primitives.ts";
import { restrict } from "../../../datatypes/restriction.ts";
import type { SimpleType } from "../../../datatypes/simple-type.ts";
import { Invalid, valueKey } from "../../../datatypes/value.ts";
import { quote } from "../../../diagnostics/wording.ts";
import { splitOnSpace, trimSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import { isComplex, Method, type TypeDefinition, typeName, type ValueConstraint } from "../components.ts";
import { buildAssertionFacet } from "./assertions.ts";
import type { Compiler } from "./compiler.ts";
import { facetNames, isTrue, partOf, partsOf, token } from "./schema-element.ts";

export function buildSimpleType(compiler: Compiler, element: ElementView): SimpleType {
  const [derivation] = partsOf(element);
  const name = token(element, "name");
  const build = { restriction: buildRestriction, list: buildList, union: buildUnion }[derivation.name.local];
  const type = compiler.nested(element, () => build?.(compiler, derivation, name));
  if (type === undefined) compiler.failures++;
  else compiler.finals.set(type, compiler.methods(element, "final"));
  return type ?? ANY_SIMPLE_TYPE;
}

export function resolveSimpleType(
  compiler: Compiler,
  element: ElementView,
  attribute: string,
  text?: string,
): SimpleType | undefined {
  const type = compiler.resolve("type", element, attribute, text);
  if (type === undefined || !isComplex(type)) return type;
  compiler.failures++;
  compiler.fail(
    "src-resolve",
    `${type.name} is a complex type, and a simple one is needed here`,
    element.valueSpan(attribute),
  );
  return undefined;
}

export function checkNotFinal(compiler: Compiler, base: TypeDefinition, method: Method, derivation: ElementView): void {
  if (((compiler.finals.get(base) ?? Method.None) & method) === 0) return;
  const complexRule = method === Method.Extension ? "cos-ct-extends.1.1" : "derivation-ok-restriction.1";
  const rule = isComplex(base) ? complexRule : "st-props-correct.3";
  const message = `${typeName(base)} is final for derivation by ${derivation.name.local}`;
  compiler.fail(rule, message, derivation.valueSpan("base"), { code: "xsd/bad-derivation" });
}

/** The type that an attribute names or a child defines. Undefined if that fails, with a finding. */
function operand(compiler: Compiler, element: ElementView, attribute: string): SimpleType | undefined {
  const child = partOf(element, "simpleType");
  if ((child === undefined) === (element.get(attribute) === undefined)) {
    const message = `<${element.name.qualified}> needs either the attribute ${attribute} or a simpleType inside it`;
    compiler.fail("src-simple-type", message, element.span);
    return undefined;
  }
  const failures = compiler.failures;
  const type = child ? buildSimpleType(compiler, child) : resolveSimpleType(compiler, element, attribute);
  return compiler.failures === failures ? type : undefined;
}

function isSpecial(type: SimpleType): boolean {
  return type === ANY_SIMPLE_TYPE || type === ANY_ATOMIC_TYPE;
}

function buildRestriction(compiler: Compiler, element: ElementView, name: string | undefined): SimpleType | undefined {
  const base = operand(compiler, element, "base");
  if (base === undefined) return undefined;
  if (isSpecial(base)) {
    compiler.fail("cos-st-restricts.1.1", `${base.name} cannot be restricted`, element.valueSpan("base"));
    return undefined;
  }
  checkNotFinal(compiler, base, Method.Restriction, element);
  return applyFacets(compiler, element, base, name);
}

export function applyFacets(compiler: Compiler, element: ElementView, base: SimpleType, name?: string): SimpleType {
  const { limits, report } = compiler.environment;
  const facets = partsOf(element)
    .filter((part) => facetNames(compiler.version).includes(part.name.local))
    .map((part) => ({
      name: part.name.local,
      literal: part.get("value") ?? "",
      assertion: part.name.local === "assertion" ? buildAssertionFacet(compiler, part) : undefined,
      fixed: isTrue(part, "fixed"),
      prefixes: part.namespaces,
      span: part.valueSpan("value"),
    }));
  for (const { name, literal, prefixes, span } of base.primitive === "NOTATION" ? facets : []) {
    const text = trimSpace(literal);
    if (name !== "enumeration" || PRIMITIVES.NOTATION.parse(text, prefixes) === undefined) continue;
    const facet = partsOf(element).find((part) => part.namespaces === prefixes) as ElementView;
    if (!compiler.composition.definitions.notation.has(compiler.expand(facet, text).id))
      compiler.fail("enumeration-valid-restriction", `no notation ${text} is declared`, span, {
        code: "xsd/bad-facet",
      });
  }
  const type = restrict(base, facets, {
    name,
    limits,
    version: compiler.version,
    isLenient: !compiler.isStrict,
    report: (problem) => report({ code: "xsd/bad-facet", ...problem }),
  });
  compiler.breadths.set(type, compiler.breadths.get(base) ?? 1);
  return type;
}

function holdsList({ itemType, memberTypes }: SimpleType): boolean {
  return itemType !== undefined || (memberTypes?.some(holdsList) ?? false);
}

function buildList(compiler: Compiler, element: ElementView, name: string | undefined): SimpleType | undefined {
  const item = operand(compiler, element, "itemType");
  if (item === undefined) return undefined;
  checkNotFinal(compiler, item, Method.List, element);
  if (holdsList(item) || isSpecial(item)) {
    const message = `the items of a list must be atomic, which ${item.displayName} is not`;
    compiler.fail("cos-st-restricts.2.1", message, element.valueSpan("itemType"));
    return undefined;
  }
  const type = listType(item, name);
  compiler.breadths.set(type, compiler.breadths.get(item) ?? 1);
  return type;
}

function buildUnion(compiler: Compiler, element: ElementView, name: string | undefined): SimpleType | undefined {
  const { failures } = compiler;
  const members = [
    ...splitOnSpace(element.get("memberTypes") ?? "").map((text) =>
      resolveSimpleType(compiler, element, "memberTypes", text),
    ),
    ...partsOf(element).map((child) => buildSimpleType(compiler, child)),
  ];
  if (members.length === 0) compiler.fail("src-simple-type.4", "a union needs at least one member type", element.span);
  const found = [...new Set(members)].filter((member) => member !== undefined);
  for (const member of found) checkNotFinal(compiler, member, Method.Union, element);
  const special = compiler.version === "1.1" && compiler.failures === failures ? found.find(isSpecial) : undefined;
  if (special !== undefined)
    compiler.fail(
      "cos-st-restricts.3.1",
      `${special.name} cannot be a member of a union`,
      element.valueSpan("memberTypes"),
    );
  const breadth = found.reduce((sum, member) => sum + (compiler.breadths.get(member) ?? 1), 0);
  compiler.limit("automaton-size", breadth, element.span);
  const type = unionType(found, name);
  compiler.breadths.set(type, breadth);
  return type;
}

/** In XSD 1.0, xs:NOTATION is usable only through an enumeration (Part 2, 3.2.19). */
export function checkUsable(compiler: Compiler, type: SimpleType | undefined, declaration: ElementView): void {
  if (compiler.version === "1.1" || type?.primitive !== "NOTATION" || type.facets.enumeration !== undefined) return;
  const message = "a NOTATION type needs an enumeration of the notations that it allows";
  compiler.fail("enumeration-required-notation", message, declaration.valueSpan("type"));
}

/** The `default` or `fixed` of a declaration whose text has this type. */
export function buildValueConstraint(
  compiler: Compiler,
  element: ElementView,
  type: SimpleType,
): ValueConstraint | undefined {
  const [preset, fixed] = [element.get("default"), element.get("fixed")];
  const literal = fixed ?? preset;
  if (literal === undefined) return undefined;
  const kind = fixed === undefined ? "default" : "fixed";
  const span = element.valueSpan(kind);
  const { local } = element.name;
  const value = type.parse(literal, element.namespaces);
  if (preset !== undefined && fixed !== undefined) {
    compiler.fail(`src-${local}.1`, `an ${local} cannot have both a default and a fixed value`, span);
  } else if (value instanceof Invalid) {
    const message = `the ${kind} value ${quote(literal)} is not a valid ${type.displayName}`;
    compiler.fail(`${local[0]}-props-correct.2`, message, span, value.explain(literal));
  } else if (type.builtIn === "ID" && compiler.version === "1.0") {
    compiler.fail(
      local === "element" ? "e-props-correct.5" : "a-props-correct.3",
      `an ID cannot have a ${kind} value`,
      span,
    );
  } else {
    return { isFixed: fixed !== undefined, literal, key: valueKey(value), prefixes: element.namespaces, span };
  }
  return undefined;
}
