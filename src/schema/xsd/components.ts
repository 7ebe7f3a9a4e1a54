/** The schema components of XML Schema Part 1. They are complete, and no longer change, once compiling ends. */

import { builtInType } from "../../datatypes/built-in-types.ts";
import type { Prefixes, XsdVersion } from "../../datatypes/primitives.ts";
import type { SimpleType } from "../../datatypes/simple-type.ts";
import type { Finding, Span } from "../../diagnostics/finding.ts";
import { ANY_NAMESPACE, type Wildcard } from "./wildcard.ts";
import type { Test } from "./xpath/test.ts";

/** What `block` and `final` name. A set of them is a bit mask. */
export const enum Method {
  None = 0,
  Extension = 1,
  Restriction = 2,
  Substitution = 4,
  List = 8,
  Union = 16,
}

export interface ComponentName {
  /** As `Name.expanded`. */
  readonly id: number;
  readonly uri: string;
  readonly local: string;
}

export interface ValueConstraint {
  readonly isFixed: boolean;
  readonly literal: string;
  /** Its `valueKey` in the declared type. */
  readonly key: string;
  readonly prefixes: Prefixes;
  readonly span: Span;
}

export interface AttributeDeclaration {
  readonly name: ComponentName;
  readonly type: SimpleType;
  readonly constraint: ValueConstraint | undefined;
  /** Whether the type alternatives of descendants see it. */
  readonly isInheritable: boolean;
  readonly span: Span;
}

/** A declaration as one type uses it. Its `constraint` is its own, or else the declaration's. */
export interface AttributeUse extends AttributeDeclaration {
  readonly declaration: AttributeDeclaration;
  readonly isRequired: boolean;
}

/** The attributes of a complex type or an attribute group. */
export interface AttributeSet {
  readonly uses: ReadonlyMap<number, AttributeUse>;
  readonly wildcard: Wildcard | undefined;
}

export interface ModelGroup {
  readonly kind: "sequence" | "choice" | "all";
  readonly particles: readonly Particle[];
  /** How many particles it has at all levels, and how many levels. */
  readonly size: number;
  readonly depth: number;
}

export interface Particle<Term = ElementDeclaration | Wildcard | ModelGroup> {
  readonly term: Term;
  readonly min: number;
  readonly max: number;
  readonly span: Span | undefined;
}

export type Leaf = Particle<ElementDeclaration | Wildcard>;

export interface OpenContent {
  readonly mode: "interleave" | "suffix";
  readonly wildcard: Wildcard;
}

/** With neither `particle` nor `simpleType` it is empty, unless it is mixed. */
export interface ContentType {
  readonly isMixed: boolean;
  readonly particle?: Particle | undefined;
  readonly simpleType?: SimpleType | undefined;
  readonly openContent?: OpenContent | undefined;
}

export interface ComplexType extends AttributeSet {
  readonly name: string | undefined;
  /** Undefined only for anyType. */
  readonly base: TypeDefinition | undefined;
  readonly method: Method;
  readonly isAbstract: boolean;
  readonly block: Method;
  readonly content: ContentType;
  /** Those of its base come first. */
  readonly assertions: readonly Test[];
  readonly span: Span | undefined;
}

export type TypeDefinition = SimpleType | ComplexType;

export function isComplex(type: TypeDefinition): type is ComplexType {
  return "content" in type;
}

/** The type of an element's text, if it has simple content. */
export function simpleTypeOf(type: TypeDefinition): SimpleType | undefined {
  return isComplex(type) ? type.content.simpleType : type;
}

export function typeName(type: TypeDefinition): string {
  return type.name ?? "an anonymous type";
}

const ANYTHING: Wildcard = { kind: "wildcard", namespaces: ANY_NAMESPACE, process: "lax" };

export const ANY_TYPE: ComplexType = {
  name: "xs:anyType",
  base: undefined,
  method: Method.Restriction,
  isAbstract: false,
  block: Method.None,
  content: { isMixed: true, particle: { term: ANYTHING, min: 0, max: Infinity, span: undefined } },
  assertions: [],
  uses: new Map(),
  wildcard: ANYTHING,
  span: undefined,
};

/** By its local name in the XML Schema namespace. */
export function builtInDefinition(local: string, version: XsdVersion): TypeDefinition | undefined {
  return local === "anyType" ? ANY_TYPE : builtInType(local, version);
}

export interface TypeAlternative {
  /** Undefined for the default. */
  readonly test: Test | undefined;
  readonly type: TypeDefinition;
  readonly span: Span;
}

export interface ElementDeclaration {
  readonly kind: "element";
  readonly name: ComponentName;
  readonly isNillable: boolean;
  readonly isAbstract: boolean;
  readonly block: Method;
  readonly final: Method;
  readonly heads: readonly ElementDeclaration[];
  readonly span: Span;
  /** Types and declarations refer to each other, so the rest is filled in last. */
  type: TypeDefinition;
  alternatives: readonly TypeAlternative[];
  identityConstraints: readonly IdentityConstraint[];
  constraint: ValueConstraint | undefined;
  /** The other declarations that may stand for it, by name. */
  substitutes: Map<number, ElementDeclaration> | undefined;
}

/** A name, `prefix:*` or `*`: whichever of the two is given must match. */
export interface NameTest {
  readonly uri: string | undefined;
  readonly id: number | undefined;
}

/** One alternative of a selector or a field. */
export interface IdentityPath {
  /** Whether it starts with `.//`. */
  readonly isDeep: boolean;
  readonly steps: readonly NameTest[];
  readonly attribute: NameTest | undefined;
}

export interface IdentityConstraint {
  readonly kind: "unique" | "key" | "keyref";
  readonly name: ComponentName;
  readonly selector: readonly IdentityPath[];
  readonly fields: readonly { readonly xpath: string; readonly paths: readonly IdentityPath[] }[];
  readonly span: Span;
  /** For a keyref. */
  refers: IdentityConstraint | undefined;
  isReferredTo: boolean;
}

/** The global components that validation looks up, by `Name.expanded`. */
export interface SchemaSet {
  readonly version: XsdVersion;
  readonly namespaces: ReadonlySet<string>;
  /** Why a schema document for a namespace could not be read. */
  readonly unread: ReadonlyMap<string, Finding>;
  readonly elements: ReadonlyMap<number, ElementDeclaration>;
  readonly attributes: ReadonlyMap<number, AttributeDeclaration>;
  readonly types: ReadonlyMap<number, TypeDefinition>;
  readonly notations: ReadonlySet<number>;
}

/** Whether two declarations have equivalent type tables. */
export function haveSameAlternatives(
  { alternatives: a }: ElementDeclaration,
  { alternatives: b }: ElementDeclaration,
): boolean {
  return a.length === b.length && a.every(({ test, type }, i) => type === b[i].type && test?.text === b[i].test?.text);
}

/** Whether `own` keeps to the value that `inherited` fixes, if it fixes one. */
export function keepsFixed(own: ValueConstraint | undefined, inherited: ValueConstraint | undefined): boolean {
  return !inherited?.isFixed || (own?.isFixed === true && own.key === inherited.key);
}
