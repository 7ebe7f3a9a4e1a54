/** Element types in the form that validation reads fastest. Each is prepared when a document first uses it. */

import type {
  AttributeDeclaration,
  ContentParticle,
  ElementDeclaration,
  ElementType,
  ElementTypes,
} from "../../parser/dtd/declarations.ts";
import { IdMap } from "../../parser/id-map.ts";
import type { NameSymbol } from "../../parser/names.ts";
import { Buffer } from "../../platform/node.ts";
import { type ContentState, startState } from "./content-automaton.ts";

export const enum Content {
  Empty,
  Any,
  Mixed,
  Children,
}

const CONTENT = { EMPTY: Content.Empty, ANY: Content.Any, mixed: Content.Mixed, children: Content.Children };

/** Up to this many tokens are compared as bytes; more are looked up by string. */
const FEW_TOKENS = 24;

export class AttributeRule {
  readonly isRequired: boolean;
  /** Whether any text is a valid value. */
  readonly acceptsAnyText: boolean;
  readonly fewTokens: readonly Buffer[] | undefined;
  readonly tokens: ReadonlySet<string>;

  constructor(readonly declaration: AttributeDeclaration) {
    const { presence, type, values } = declaration;
    this.isRequired = presence === "#REQUIRED";
    this.acceptsAnyText = type === "CDATA" && presence !== "#FIXED";
    this.fewTokens = values.length <= FEW_TOKENS ? values.map((value) => Buffer.from(value)) : undefined;
    this.tokens = new Set(values);
  }
}

function particleOf({ content, span }: ElementDeclaration): ContentParticle {
  if (content.kind === "children") return content.particle;
  const names = content.kind === "mixed" ? content.names : [];
  return {
    kind: "choice",
    occurrence: "*",
    items: names.map((name) => ({ kind: "name", name, occurrence: "", span })),
  };
}

export class ElementRule {
  readonly content: Content;
  readonly start: ContentState;
  readonly required: readonly AttributeDeclaration[];
  private readonly attributes = new IdMap<AttributeRule>();

  constructor(
    readonly type: ElementType,
    readonly declaration: ElementDeclaration,
  ) {
    this.content = CONTENT[declaration.content.kind];
    this.start = startState(particleOf(declaration));
    this.required = type.attributes.filter(({ presence }) => presence === "#REQUIRED");
  }

  attribute(name: NameSymbol): AttributeRule | undefined {
    return this.attributes.get(name.id) ?? this.prepareAttribute(name);
  }

  private prepareAttribute(name: NameSymbol): AttributeRule | undefined {
    const declaration = this.type.attribute(name);
    const rule = declaration && new AttributeRule(declaration);
    if (rule !== undefined) this.attributes.set(name.id, rule);
    return rule;
  }
}

export class ElementRules {
  private static readonly prepared = new WeakMap<ElementTypes, ElementRules>();
  private readonly rules = new IdMap<ElementRule>();

  private constructor(private readonly types: ElementTypes) {}

  /** Documents that share element types, as those with one pooled DTD do, share their rules and automata. */
  static of(types: ElementTypes): ElementRules {
    const rules = ElementRules.prepared.get(types) ?? new ElementRules(types);
    ElementRules.prepared.set(types, rules);
    return rules;
  }

  /** Undefined if the element is not declared. */
  get(name: NameSymbol): ElementRule | undefined {
    return this.rules.get(name.id) ?? this.prepare(name);
  }

  declaredNames(): string[] {
    return this.types.all.flatMap(({ declaration }) => declaration?.name.text ?? []);
  }

  private prepare(name: NameSymbol): ElementRule | undefined {
    const type = this.types.get(name);
    const rule = type?.declaration && new ElementRule(type, type.declaration);
    if (rule !== undefined) this.rules.set(name.id, rule);
    return rule;
  }
}
