import type { Finding } from "../../diagnostics/finding.ts";
import {
  type Dtd,
  ElementTypes,
  type EntityDeclaration,
  type Markup,
  type NotationDeclaration,
  type Subset,
  type UnreadEntity,
} from "./declarations.ts";

/** Collects the declarations of one subset. The first declaration of a name binds. */
export class SubsetBuilder implements Subset {
  readonly markup: Markup[] = [];
  readonly entities = new Map<string, EntityDeclaration>();
  readonly parameterEntities = new Map<string, EntityDeclaration>();
  readonly notations = new Map<string, NotationDeclaration>();
  readonly elements = new ElementTypes();
  readonly validityFindings: Finding[] = [];
  readonly unread: UnreadEntity[] = [];
  hasParameterReferences = false;
  /** Every entity that was looked up while scanning, as `%name` or `&name`. No other can change the result. */
  readonly consulted = new Set<string>();

  /** An external subset is read after the `internal` one, whose entities take precedence. */
  constructor(
    private readonly standalone: boolean,
    private readonly internal?: SubsetBuilder,
  ) {}

  /** XML 5.1: after an entity that was not read, later declarations might be overridden ones. */
  get ignoresDeclarations(): boolean {
    return !this.standalone && (this.unread.length > 0 || (this.internal?.unread.length ?? 0) > 0);
  }

  /** `key` is `%name` or `&name`. */
  ownEntity(key: string): EntityDeclaration | undefined {
    return (key[0] === "%" ? this.parameterEntities : this.entities).get(key.slice(1));
  }

  lookUp(key: string): EntityDeclaration | undefined {
    this.consulted.add(key);
    return this.internal?.ownEntity(key) ?? this.ownEntity(key);
  }

  add(markup: Markup): void {
    if ((markup.kind === "entity" || markup.kind === "attribute") && this.ignoresDeclarations) return;
    this.markup.push(markup);
    if (markup.kind === "element" || markup.kind === "attribute") {
      this.elements.declare(markup);
    } else if (markup.kind === "entity") {
      const entities = markup.parameter ? this.parameterEntities : this.entities;
      if (!entities.has(markup.name)) entities.set(markup.name, markup);
    } else if (markup.kind === "notation" && !this.notations.has(markup.name)) {
      this.notations.set(markup.name, markup);
    }
  }
}

/** The DTD that subsets make together. None of them is changed, so a pooled one stays clean. */
export function combineSubsets(subsets: readonly Subset[]): Dtd {
  const declaring = subsets.filter(({ elements }) => elements.all.length > 0);
  const elements = declaring.length === 1 ? declaring[0].elements : new ElementTypes();
  for (const { markup } of declaring.length === 1 ? [] : declaring) {
    for (const item of markup) {
      if (item.kind === "element" || item.kind === "attribute") elements.declare(item);
    }
  }
  const [first, second] = subsets;
  return {
    subsets,
    elements,
    entity: (name) => first.entities.get(name) ?? second?.entities.get(name),
    notation: (name) => first.notations.get(name) ?? second?.notations.get(name),
  };
}
