/** Complex type definitions (3.4). */

import { ANY_SIMPLE_TYPE } from "../../../datatypes/built-in-types.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import {
  ANY_TYPE,
  type AttributeSet,
  type AttributeUse,
  type ComplexType,
  type ContentType,
  isComplex,
  Method,
  type Particle,
  simpleTypeOf,
  type TypeDefinition,
  typeName,
} from "../components.ts";
import { isEmptiable, leavesOf } from "../content-model.ts";
import { isDerived } from "../derivation.ts";
import { wildcardUnion } from "../wildcard.ts";
import type { Test } from "../xpath/test.ts";
import { buildTest } from "./assertions.ts";
import { addUse, buildAttributeSet, checkAttributeRestriction, checkExpressible, checkOneId } from "./attributes.ts";
import type { Compiler } from "./compiler.ts";
import { checkContentModel } from "./content-checks.ts";
import { checkContentRestriction } from "./content-restriction.ts";
import { withOpenContent } from "./open-content.ts";
import { buildParticle, modelGroup } from "./particles.ts";
import { isTrue, partOf, partsOf, token } from "./schema-element.ts";
import { applyFacets, buildSimpleType, checkNotFinal } from "./simple-types.ts";

const EMPTY: ContentType = { isMixed: false };

/** How a type comes from its base. `element` is the `extension` or `restriction`, or the type itself if it has none. */
interface Derivation {
  readonly compiler: Compiler;
  readonly element: ElementView;
  readonly base: TypeDefinition;
  readonly method: Method;
  /** `compiler.failures` before the type was begun. */
  readonly failures: number;
}

export function buildType(compiler: Compiler, element: ElementView): TypeDefinition {
  return element.name.local === "simpleType" ? buildSimpleType(compiler, element) : buildComplexType(compiler, element);
}

function buildComplexType(compiler: Compiler, definition: ElementView): ComplexType {
  const wrapper = partOf(definition, "simpleContent", "complexContent");
  const element = wrapper ? partsOf(wrapper)[0] : definition;
  const method = element.name.local === "extension" ? Method.Extension : Method.Restriction;
  const { failures } = compiler;
  const base = wrapper ? compiler.resolve("type", element, "base") : ANY_TYPE;
  const derivation = { compiler, element, base: base ?? ANY_TYPE, method, failures };
  checkNotFinal(compiler, derivation.base, method, element);
  const isMixed = isTrue(wrapper?.get("mixed") === undefined ? definition : wrapper, "mixed");
  let content =
    wrapper?.name.local === "simpleContent" ? simpleContent(derivation) : complexContent(derivation, isMixed);
  if (compiler.version === "1.1") {
    if (wrapper !== undefined) checkMixed(compiler, definition, wrapper);
    content = withOpenContent(compiler, element, content);
  }
  const { uses, wildcard } = attributesOf(derivation, definition);
  const type: ComplexType = {
    name: token(definition, "name"),
    base: derivation.base,
    method,
    isAbstract: isTrue(definition, "abstract"),
    block: compiler.methods(definition, "block") & (Method.Extension | Method.Restriction),
    content,
    assertions: assertionsOf(derivation),
    uses,
    wildcard,
    span: definition.valueSpan("name"),
  };
  compiler.finals.set(type, compiler.methods(definition, "final"));
  checkOneId(compiler, type, definition.valueSpan("name"));
  if (compiler.failures === failures)
    compiler.checks.push(() => checkType({ ...derivation, failures: compiler.failures }, type));
  return type;
}

/** A type's `mixed` must agree with that of its content, and simple content cannot be mixed (XSD 1.1, section 3.4.3). */
function checkMixed(compiler: Compiler, definition: ElementView, wrapper: ElementView): void {
  if (definition.get("mixed") === undefined) return;
  const isMixed = isTrue(definition, "mixed");
  const span = definition.valueSpan("mixed");
  if (wrapper.name.local === "simpleContent" && isMixed)
    compiler.fail("src-ct.1", "simple content cannot be mixed", span);
  else if (wrapper.get("mixed") !== undefined && isTrue(wrapper, "mixed") !== isMixed)
    compiler.fail("src-ct.4", `mixed differs between the type and its <${wrapper.name.qualified}>`, span);
}

function assertionsOf({ compiler, element, base }: Derivation): readonly Test[] {
  const inherited = isComplex(base) ? base.assertions : ANY_TYPE.assertions;
  if (compiler.version === "1.0") return inherited;
  const own = element.children.filter(({ name }) => name.local === "assert");
  return [...inherited, ...own.flatMap((part) => buildTest(compiler, part) ?? [])];
}

function checkType(derivation: Derivation, type: ComplexType): void {
  const { compiler, method } = derivation;
  const { incomplete } = compiler;
  const base = isComplex(derivation.base) ? derivation.base : ANY_TYPE;
  const { particle } = type.content;
  const leaves = incomplete.size === 0 ? [] : leavesOf(particle, leavesOf(base.content.particle));
  if (leaves.some(({ term }) => term.kind === "element" && incomplete.has(term))) return;
  if (
    particle !== undefined &&
    (particle !== base.content.particle || type.content.openContent !== base.content.openContent)
  )
    checkContentModel(compiler, type.content);
  // A restriction that allows more than its base still says clearly what it allows.
  if (compiler.isStrict && method === Method.Restriction && base !== ANY_TYPE) checkRestriction(derivation, type, base);
}

function reject({ compiler, element, failures }: Derivation, rule: string, message: string, help?: string): void {
  if (compiler.failures === failures)
    compiler.fail(rule, message, element.valueSpan("base"), { code: "xsd/bad-derivation", help });
}

function simpleContent(derivation: Derivation): ContentType {
  const { compiler, element, base, method } = derivation;
  const inherited = simpleTypeOf(base);
  if (method === Method.Extension && inherited) return { isMixed: false, simpleType: inherited };
  const child = partOf(element, "simpleType");
  const own = child && buildSimpleType(compiler, child);
  const start = own ?? inherited;
  if (!isComplex(base)) {
    reject(derivation, "src-ct.2.1", `a complex type can extend the simple type ${base.name}, but cannot restrict it`);
  } else if (start === undefined || (!inherited && !(base.content.isMixed && isEmptiable(base.content.particle)))) {
    reject(derivation, "src-ct.2", `${base.name} does not have simple content`);
  } else if (inherited && !isDerived(compiler.version, start, inherited)) {
    reject(
      derivation,
      "derivation-ok-restriction.5.2.2.1",
      `the type of the content is not derived from that of ${base.name}`,
    );
  } else if (start === ANY_SIMPLE_TYPE && compiler.isStrict && compiler.version === "1.1") {
    reject(derivation, "cos-st-restricts.1.1", "content of the type xs:anySimpleType cannot be restricted");
  } else if (compiler.failures === derivation.failures) {
    return { isMixed: false, simpleType: applyFacets(compiler, element, start) };
  }
  compiler.failures++;
  return { isMixed: false, simpleType: ANY_SIMPLE_TYPE };
}

/** The explicit content of 3.4.2: undefined for the forms that stand for none. */
function explicitParticle({ compiler, element }: Derivation): Particle | undefined {
  const child = partOf(element, "group", "all", "choice", "sequence");
  const particle = child && buildParticle(compiler, child);
  const isBare = child !== undefined && child.name.local !== "group" && partsOf(child).length === 0;
  return isBare && (child.name.local !== "choice" || particle?.min === 0) ? undefined : particle;
}

function complexContent(derivation: Derivation, isMixed: boolean): ContentType {
  const { compiler, element, base, method } = derivation;
  const particle = explicitParticle(derivation);
  const own = { isMixed, particle };
  if (!isComplex(base)) {
    reject(derivation, "src-ct.1", `${base.name} is a simple type, so it can only be the base of simpleContent`);
    return EMPTY;
  }
  const inherited = base.content;
  if (method === Method.Restriction || isEmpty(inherited)) return own;
  // XSD 1.1 forbids two things whose meaning is clear all the same.
  const isStrict11 = compiler.isStrict && compiler.version === "1.1";
  if (isEmpty(own) && !(isStrict11 && inherited.simpleType)) return inherited;
  if (isStrict11 && inherited.isMixed && inherited.particle === undefined && particle?.term.kind === "all")
    reject(derivation, "cos-all-limited.1.2", `${base.name} holds an empty sequence, which an all group cannot extend`);
  if (inherited.simpleType !== undefined) {
    reject(
      derivation,
      "cos-ct-extends.1.4",
      `${base.name} has simple content, ${isEmpty(own) ? "so it must be extended in simpleContent" : "to which an extension cannot add elements"}`,
    );
  } else if (inherited.isMixed !== isMixed) {
    reject(
      derivation,
      "cos-ct-extends.1.4.3.2.2.1",
      `${base.name} is ${isMixed ? "not " : ""}mixed, and an extension must keep that`,
    );
  } else if (particle === undefined || inherited.particle === undefined) {
    return { ...inherited, particle: particle ?? inherited.particle };
  } else if (particle.term.kind === "all" || inherited.particle.term.kind === "all") {
    return { ...inherited, particle: extendAll(derivation, inherited.particle, particle) };
  } else {
    const term = modelGroup(compiler, "sequence", [inherited.particle, particle], element.span);
    return { ...inherited, particle: { term, min: 1, max: 1, span: element.span } };
  }
  return own;
}

/** XSD 1.1 joins two all groups into one. */
function extendAll(derivation: Derivation, inherited: Particle, own: Particle): Particle {
  const { compiler, element } = derivation;
  const rule = "cos-all-limited.1.2";
  if (inherited.term.kind === "sequence" && inherited.term.size === 0 && compiler.version === "1.1") return own;
  if (inherited.term.kind !== "all" || own.term.kind !== "all") {
    reject(
      derivation,
      rule,
      "an all group must be the whole content, so it cannot be joined with a sequence or a choice",
    );
  } else if (compiler.version === "1.0") {
    reject(derivation, rule, "an all group cannot be extended", compiler.composition.choice.allowedInNewer());
  } else if (inherited.min !== own.min) {
    reject(derivation, "cos-particle-extend.3.1", "an all group must have the minOccurs of the one that it extends");
  } else {
    const members = [...inherited.term.particles, ...own.term.particles];
    return { ...own, term: modelGroup(compiler, "all", members, element.span) };
  }
  return own;
}

function isEmpty({ isMixed, particle, simpleType }: ContentType): boolean {
  return !isMixed && particle === undefined && simpleType === undefined;
}

function attributesOf({ compiler, element, base, method }: Derivation, definition: ElementView): AttributeSet {
  const prohibited = new Set<number>();
  const { root } = compiler.documentOf(definition);
  const hasDefaults =
    compiler.version === "1.1" &&
    root.get("defaultAttributes") !== undefined &&
    (definition.get("defaultAttributesApply") === undefined || isTrue(definition, "defaultAttributesApply"));
  const own = buildAttributeSet(compiler, element, prohibited, hasDefaults ? root : undefined);
  if (!isComplex(base) || (base === ANY_TYPE && method === Method.Restriction)) return own;
  if (method === Method.Restriction) {
    const kept = [...base.uses].filter(([id]) => !prohibited.has(id));
    return { uses: new Map([...kept, ...own.uses]), wildcard: own.wildcard };
  }
  const uses = new Map<number, AttributeUse>(base.uses);
  for (const use of own.uses.values()) addUse(compiler, uses, use);
  if (own.wildcard === undefined || base.wildcard === undefined)
    return { uses, wildcard: own.wildcard ?? base.wildcard };
  const wildcard = wildcardUnion(own.wildcard, base.wildcard);
  checkExpressible(compiler, wildcard, element.span);
  return { uses, wildcard };
}

/** Derivation Valid (Restriction, Complex) */
function checkRestriction(derivation: Derivation, type: ComplexType, base: ComplexType): void {
  const { compiler, element } = derivation;
  const span = element.valueSpan("base");
  const { isMixed, simpleType } = type.content;
  checkAttributeRestriction(compiler, type, base, span);
  if (simpleType !== undefined) return;
  if (base.content.simpleType !== undefined)
    reject(
      derivation,
      "derivation-ok-restriction.5",
      `${typeName(base)} has simple content, and a restriction must keep that`,
    );
  else if (isMixed && !base.content.isMixed)
    reject(
      derivation,
      "derivation-ok-restriction.5.4.1.2",
      `${typeName(base)} is not mixed, so a restriction cannot be`,
    );
  else checkContentRestriction(compiler, type.content, base.content, typeName(base), span);
}
