/** Simple types, and how a literal becomes a value of one. */
import { listOf } from "../diagnostics/wording.ts";
import { collapseSpace } from "../text/characters.ts";
import { checkAssertions, checkFacets, checkPatterns, type Facets } from "./facets.ts";
import { PRIMITIVES, type Prefixes, type Primitive, type PrimitiveName } from "./primitives.ts";
import { type Atom, Invalid, type Value } from "./value.ts";

/** How a built-in type narrows the literals of its primitive. */
export interface Syntax {
  readonly form: string;
  test(text: string): boolean;
}

/** What makes a type. Anything left out is its base's. */
export interface Derivation {
  /** How messages name it; none for an anonymous type. */
  readonly name?: string | undefined;
  /** The local name, for a built-in type. */
  readonly builtIn?: string;
  readonly primitive?: PrimitiveName;
  readonly lexicalMapping?: Primitive;
  readonly itemType?: SimpleType;
  readonly memberTypes?: readonly SimpleType[];
  readonly syntax?: Syntax;
  readonly facets?: Facets;
}

/** The types whose values mean something to the document as a whole. */
const REFERENCE_TYPES = ["ID", "IDREF", "ENTITY"];

export class SimpleType {
  /** Undefined only for anySimpleType. */
  readonly base: SimpleType | undefined;
  readonly name: string | undefined;
  /** The local name of the nearest built-in type that it is, or is derived from. */
  readonly builtIn: string;
  /** At most one of these three is defined, which gives the variety: atomic, list or union. */
  readonly primitive: PrimitiveName | undefined;
  readonly itemType: SimpleType | undefined;
  readonly memberTypes: readonly SimpleType[] | undefined;
  /** How an atomic type reads literals, which depends on the version of XML Schema. */
  readonly lexicalMapping: Primitive;
  readonly syntax: Syntax | undefined;
  /** Its own and those that it inherits. */
  readonly facets: Facets;
  /** Whether a value may hold an ID, an IDREF or an ENTITY. */
  readonly hasReferences: boolean;

  constructor(base: SimpleType | undefined, derivation: Derivation) {
    this.base = base;
    this.name = derivation.name;
    this.builtIn = derivation.builtIn ?? base?.builtIn ?? "";
    this.primitive = derivation.primitive ?? base?.primitive;
    this.itemType = derivation.itemType ?? base?.itemType;
    this.memberTypes = derivation.memberTypes ?? base?.memberTypes;
    this.lexicalMapping = derivation.lexicalMapping ?? base?.lexicalMapping ?? PRIMITIVES.string;
    this.syntax = derivation.syntax ?? base?.syntax;
    this.facets = derivation.facets ?? base?.facets ?? {};
    this.hasReferences =
      REFERENCE_TYPES.includes(this.builtIn) ||
      (this.itemType?.hasReferences ?? this.memberTypes?.some(({ hasReferences }) => hasReferences) ?? false);
  }

  /** Its name, or that of the nearest base that has one. */
  get displayName(): string {
    if (this.name !== undefined) return this.name;
    if (this.base?.base !== undefined) return this.base.displayName;
    return this.itemType === undefined ? "union" : `list of ${this.itemType.displayName}`;
  }

  /** Whether it is `other`, or comes from it by restrictions. */
  restricts(other: SimpleType): boolean {
    for (let type: SimpleType | undefined = this; type !== undefined; type = type.base) {
      if (type === other) return true;
    }
    return false;
  }

  /** Applies the whiteSpace facet; for a union, that of the member that takes the literal. */
  normalize(literal: string, prefixes?: Prefixes): string {
    if (this.memberTypes !== undefined) {
      const member = this.memberTypes.find((type) => !(type.parse(literal, prefixes) instanceof Invalid));
      return member?.normalize(literal, prefixes) ?? literal;
    }
    const whiteSpace = this.facets.whiteSpace?.value;
    if (whiteSpace === "collapse") return collapseSpace(literal);
    return whiteSpace === "replace" ? literal.replace(/[\t\n\r]/g, " ") : literal;
  }

  /** The value of a literal, or why it has none: the rule Datatype Valid (XML Schema Part 2, section 4.1.4). */
  parse(literal: string, prefixes?: Prefixes): Value | Invalid {
    const { facets, itemType, memberTypes } = this;
    const text =
      memberTypes !== undefined && facets.pattern === undefined ? literal : this.normalize(literal, prefixes);
    let value: Value | Invalid;
    if (memberTypes !== undefined) value = parseUnion(memberTypes, literal, prefixes);
    else value = itemType === undefined ? this.parseAtom(text, prefixes) : parseList(itemType, text, prefixes);
    if (value instanceof Invalid) return value;
    return checkPatterns(facets, text) ?? checkFacets(facets, value) ?? checkAssertions(facets, value) ?? value;
  }

  private parseAtom(text: string, prefixes: Prefixes | undefined): Atom | Invalid {
    const primitive = this.lexicalMapping;
    const value = this.syntax?.test(text) === false ? undefined : primitive.parse(text, prefixes);
    if (value === undefined) return new Invalid("cvc-datatype-valid.1.2.1", (this.syntax ?? primitive).form);
    return { type: this, value };
  }
}

function parseList(itemType: SimpleType, text: string, prefixes: Prefixes | undefined): Value | Invalid {
  const items: Atom[] = [];
  for (const item of text === "" ? [] : text.split(" ")) {
    const value = itemType.parse(item, prefixes);
    if (value instanceof Invalid) return new Invalid(value.rule, value.expected, { ...value.details, item });
    items.push(value as Atom);
  }
  return items;
}

function parseUnion(members: readonly SimpleType[], literal: string, prefixes: Prefixes | undefined): Value | Invalid {
  const refusals: Invalid[] = [];
  for (const member of members) {
    const value = member.parse(literal, prefixes);
    if (!(value instanceof Invalid)) return value;
    refusals.push(value);
  }
  const expected = listOf([...new Set(refusals.map((refusal) => refusal.expected))]) || "no value at all";
  return new Invalid("cvc-datatype-valid.1.2.3", expected, {
    allowed: refusals.flatMap(({ details }) => details.allowed ?? []),
  });
}
