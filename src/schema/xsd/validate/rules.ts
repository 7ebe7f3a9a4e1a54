/** Components in the form that validation reads fastest. Each is prepared when a document first uses it. */

import type { State } from "../../../datatypes/automaton.ts";
import { ANY_SIMPLE_TYPE } from "../../../datatypes/built-in-types.ts";
import type { XsdVersion } from "../../../datatypes/primitives.ts";
import { QuickCheck } from "../../../datatypes/quick-check.ts";
import type { SimpleType } from "../../../datatypes/simple-type.ts";
import { Invalid, valueKey } from "../../../datatypes/value.ts";
import { IdMap } from "../../../parser/id-map.ts";
import type { Limits } from "../../../resources/limits.ts";
import type { Annotation } from "../../../tree/tree.ts";
import {
  type AttributeDeclaration,
  type AttributeUse,
  type ElementDeclaration,
  isComplex,
  type Leaf,
  simpleTypeOf,
  type TypeAlternative,
  type TypeDefinition,
  type ValueConstraint,
} from "../components.ts";
import { attribution, declarationsOf, leavesOf, openLeaf, startState } from "../content-model.ts";
import type { Wildcard } from "../wildcard.ts";
import type { Test } from "../xpath/test.ts";

export type ContentState = State<Leaf, ElementRule | Wildcard>;

export const enum Content {
  /** Nothing inside is assessed. */
  Skipped,
  Empty,
  Simple,
  Elements,
  Mixed,
}

/** By `Content`. */
const CONTENT_NAMES = ["mixed", "empty", "simple", "elements", "mixed"] as const;

/** What text must be. */
export class ValueRule {
  /** Undefined where a value has to be made anyway. */
  readonly quick: QuickCheck | undefined;
  readonly acceptsAnyText: boolean;
  /** The fixed value in this type, which `xsi:type` may have put in place of the declared one. */
  readonly fixedKey: string | undefined;

  constructor(
    readonly type: SimpleType,
    readonly constraint: ValueConstraint | undefined,
  ) {
    this.quick = type.hasReferences || constraint?.isFixed ? undefined : QuickCheck.of(type);
    this.acceptsAnyText = this.quick?.acceptsAnyText ?? false;
    const fixed = constraint?.isFixed ? type.parse(constraint.literal, constraint.prefixes) : undefined;
    this.fixedKey = fixed instanceof Invalid ? constraint?.key : fixed && valueKey(fixed);
  }
}

export class AttributeRule extends ValueRule {
  readonly annotation: Annotation;

  constructor(
    readonly declaration: AttributeDeclaration,
    readonly isRequired: boolean,
  ) {
    super(declaration.type, declaration.constraint);
    this.annotation = { simpleType: declaration.type, content: "simple" };
  }
}

export class TypeRule {
  readonly content: Content;
  readonly start: ContentState;
  readonly leaves: readonly Leaf[];
  readonly simpleType: SimpleType | undefined;
  readonly uses: readonly AttributeUse[];
  readonly requiredCount: number;
  /** The optional attributes that have a value when they are left out. */
  readonly defaults: readonly AttributeUse[];
  /** Whether any of those refers to an ID or an entity. */
  readonly hasReferringDefaults: boolean;
  readonly wildcard: Wildcard | undefined;
  readonly assertions: readonly Test[];
  /** Whether those may look at more than the attributes. */
  readonly assertsContent: boolean;
  /** Whether an attribute of it may be inheritable. */
  readonly mayHaveInheritable: boolean;
  readonly annotation: Annotation;
  private readonly attributes = new IdMap<AttributeRule>();
  private children: Map<number, ElementDeclaration> | undefined = undefined;

  constructor(
    readonly type: TypeDefinition,
    rules: Rules,
  ) {
    const complex = isComplex(type) ? type : undefined;
    const particle = complex?.content.particle;
    this.simpleType = simpleTypeOf(type);
    if (this.simpleType !== undefined) this.content = Content.Simple;
    else if (complex?.content.isMixed) this.content = Content.Mixed;
    else this.content = particle ? Content.Elements : Content.Empty;
    this.start = startState(complex?.content ?? { isMixed: false }, rules.match, rules.limits, rules.version);
    const open = complex && openLeaf(complex.content);
    this.leaves = open ? [...leavesOf(particle), open] : leavesOf(particle);
    this.uses = [...(complex?.uses.values() ?? [])];
    this.requiredCount = this.uses.filter(({ isRequired }) => isRequired).length;
    this.defaults = this.uses.filter(({ isRequired, constraint }) => !isRequired && constraint !== undefined);
    this.hasReferringDefaults = this.defaults.some((use) => use.type.hasReferences);
    this.wildcard = complex?.wildcard;
    this.assertions = complex?.assertions ?? [];
    this.assertsContent = this.simpleType !== undefined || this.assertions.some(({ readsContent }) => readsContent);
    this.mayHaveInheritable =
      rules.version === "1.1" && (this.wildcard !== undefined || this.uses.some((use) => use.isInheritable));
    this.annotation = { simpleType: this.simpleType, content: CONTENT_NAMES[this.content] };
  }

  attribute(name: number): AttributeRule | undefined {
    return this.attributes.get(name) ?? this.prepareAttribute(name);
  }

  /** The declaration of a child of this name in the content model, or else in that of the nearest base (XSD 1.1, 3.4.4.1). */
  localDeclaration(name: number): ElementDeclaration | undefined {
    if (this.children === undefined) {
      this.children = new Map();
      for (let type: TypeDefinition | undefined = this.type; type && isComplex(type); type = type.base) {
        for (const child of declarationsOf(leavesOf(type.content.particle)))
          if (!this.children.has(child.name.id)) this.children.set(child.name.id, child);
      }
    }
    return this.children.get(name);
  }

  /** The use of an attribute in the nearest base that has one. */
  inheritedUse(name: number): AttributeUse | undefined {
    for (let type = this.type.base; type && isComplex(type); type = type.base) {
      if (type.uses.has(name)) return type.uses.get(name);
    }
    return undefined;
  }

  private prepareAttribute(name: number): AttributeRule | undefined {
    const use = isComplex(this.type) ? this.type.uses.get(name) : undefined;
    const rule = use && new AttributeRule(use, use.isRequired);
    if (rule !== undefined) this.attributes.set(name, rule);
    return rule;
  }
}

/** A declaration, if there is one, with the type that governs the element. */
export class ElementRule {
  readonly content: Content;
  readonly isAbstract: boolean;
  /** Undefined unless the content is simple, or mixed with a default or fixed value. */
  readonly value: ValueRule | undefined;
  /** Whether its text has to be looked at. */
  readonly checksText: boolean;
  readonly hasIdentityConstraints: boolean;

  constructor(
    readonly declaration: ElementDeclaration | undefined,
    readonly typeRule: TypeRule,
    /** Whether the declaration's alternatives have yet to select the type. */
    readonly isConditional = false,
  ) {
    const { type, content, simpleType } = typeRule;
    const constraint = declaration?.constraint;
    const textType = simpleType ?? (content === Content.Mixed && constraint ? ANY_SIMPLE_TYPE : undefined);
    this.content = content;
    this.isAbstract = declaration?.isAbstract === true || (isComplex(type) && type.isAbstract);
    this.value = textType && new ValueRule(textType, constraint);
    this.checksText = this.value !== undefined && (constraint !== undefined || !this.value.acceptsAnyText);
    this.hasIdentityConstraints = (declaration?.identityConstraints.length ?? 0) > 0;
  }
}

/** The rules of one grammar, shared by all its documents. */
export class Rules {
  private readonly types = new WeakMap<TypeDefinition, TypeRule>();
  private readonly elements = new WeakMap<ElementDeclaration, ElementRule>();
  /** By the alternative, or by the declaration if none applies. */
  private readonly selections = new WeakMap<TypeAlternative | ElementDeclaration, ElementRule>();

  constructor(
    readonly limits: Limits,
    readonly version: XsdVersion,
  ) {}

  readonly match = (leaf: Leaf, name: number): ElementRule | Wildcard | undefined => {
    const term = attribution(leaf, name);
    return term?.kind === "element" ? this.declared(term) : term;
  };

  /** For a declaration with its own type. */
  declared(declaration: ElementDeclaration): ElementRule {
    const rule =
      this.elements.get(declaration) ?? this.typed(declaration, declaration.type, declaration.alternatives.length > 0);
    this.elements.set(declaration, rule);
    return rule;
  }

  selected(declaration: ElementDeclaration, alternative: TypeAlternative | undefined): ElementRule {
    const source = alternative ?? declaration;
    const rule = this.selections.get(source) ?? this.typed(declaration, source.type);
    this.selections.set(source, rule);
    return rule;
  }

  typed(declaration: ElementDeclaration | undefined, type: TypeDefinition, isConditional = false): ElementRule {
    const rule = this.types.get(type) ?? new TypeRule(type, this);
    this.types.set(type, rule);
    return new ElementRule(declaration, rule, isConditional);
  }
}
