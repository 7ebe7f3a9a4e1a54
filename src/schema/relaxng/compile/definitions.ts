/** Gathers a grammar's definitions: `div`, `include` and `combine` (4.7, 4.11, 4.17). */
import type { Finding } from "../../../diagnostics/finding.ts";
import { didYouMean } from "../../../diagnostics/wording.ts";
import type { Environment } from "../../../resources/environment.ts";
import { limitFault } from "../../../resources/limits.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { Pattern } from "../pattern.ts";
import type { Documents, SchemaDocument } from "./documents.ts";
import { childrenOf, spanOf, tokenOf } from "./schema-element.ts";

/** What an element inherits. */
export interface Context {
  readonly ns: string;
  readonly library: string;
  readonly document: SchemaDocument;
  readonly scope: Scope | undefined;
}

/** The context inside an element, which may set `datatypeLibrary` and `ns` (sections 4.3 and 4.9). */
export function enter(element: ElementView, outer: Context): Context {
  const hasAttributes = element.contentStart > element.index + 1;
  if (!hasAttributes) return outer;
  const ns = element.get("ns") ?? outer.ns;
  const library = element.get("datatypeLibrary") ?? outer.library;
  return ns === outer.ns && library === outer.library ? outer : { ...outer, ns, library };
}

/** The context of the root of a file that is referred to: `ns` passes into it, and the datatype library does not. */
export function enterDocument(document: SchemaDocument, outer: Context): Context {
  return { ...outer, library: "", document };
}

/** A `start` or a `define`. */
export interface Component {
  readonly name: string;
  readonly element: ElementView;
  readonly context: Context;
}

/** The name that `start` goes by, which no `define` can have. */
export const START = "";

export interface Definition {
  readonly components: Component[];
  method: string | undefined;
  pattern: Pattern | undefined;
  isExpanding: boolean;
}

/** The definitions of one grammar element. */
export interface Scope {
  readonly parent: Scope | undefined;
  readonly definitions: Map<string, Definition>;
}

function shown(name: string): string {
  return name === START ? "start" : name;
}

function placeOf({ element, name }: Component): Finding["span"] {
  return name === START ? spanOf(element) : element.valueSpan("name");
}

export class DefinitionReader {
  constructor(
    private readonly documents: Documents,
    private readonly environment: Environment,
  ) {}

  read(grammar: ElementView, outer: Context): Scope {
    const scope: Scope = { parent: outer.scope, definitions: new Map() };
    const components: Component[] = [];
    this.gather(grammar, { ...outer, scope }, components, 0);
    const plain = new Map<string, Component>();
    for (const component of components) {
      const { name, element } = component;
      const definition = scope.definitions.get(name) ?? {
        components: [],
        method: undefined,
        pattern: undefined,
        isExpanding: false,
      };
      scope.definitions.set(name, definition);
      const method = tokenOf(element, "combine");
      const earlier = plain.get(name);
      if (method === undefined && earlier !== undefined) {
        const help = "to add to a definition, use combine (|= or &= in the compact syntax)";
        this.conflict(`${shown(name)} is defined twice`, component, earlier, help);
      } else if (method !== undefined && method !== (definition.method ?? method)) {
        const other = definition.components.find((one) => one.element.get("combine") !== undefined) as Component;
        this.conflict(`${shown(name)} is combined by both choice and interleave`, component, other);
      }
      if (method === undefined) plain.set(name, component);
      definition.method ??= method;
      definition.components.push(component);
    }
    return scope;
  }

  private gather(container: ElementView, outer: Context, into: Component[], depth: number): void {
    const { limits } = this.environment;
    if (depth > limits["syntax-depth"]) throw limitFault("syntax-depth", limits, spanOf(container));
    for (const element of childrenOf(container)) {
      const context = enter(element, outer);
      const { local } = element.name;
      if (local === "div") this.gather(element, context, into, depth + 1);
      else if (local === "include") this.include(element, context, into, depth + 1);
      else into.push({ name: tokenOf(element, "name") ?? START, element, context });
    }
  }

  private include(include: ElementView, context: Context, into: Component[], depth: number): void {
    const { report } = this.environment;
    const document = this.documents.follow(include, context.document);
    const { root } = document;
    const file = root.tree.source.name;
    const included: Component[] = [];
    const overrides: Component[] = [];
    if (root.name.local === "grammar")
      this.gather(root, enter(root, enterDocument(document, context)), included, depth);
    else {
      const message = `${file} holds a pattern, and only a grammar can be included`;
      const help = "refer to a pattern with externalRef (external in the compact syntax)";
      report({ code: "relaxng/bad-definition", message, help, span: include.valueSpan("href") });
    }
    this.gather(include, context, overrides, depth);
    const names = new Set(included.map(({ name }) => name));
    for (const override of overrides) {
      if (names.has(override.name)) continue;
      report({
        code: "relaxng/bad-definition",
        message: `${file} has no ${shown(override.name)} to override`,
        help: didYouMean(override.name, names, String) ?? "move a new definition out of the include",
        span: placeOf(override),
      });
    }
    const overridden = new Set(overrides.map(({ name }) => name));
    for (const component of included) if (!overridden.has(component.name)) into.push(component);
    for (const component of overrides) into.push(component);
  }

  private conflict(message: string, component: Component, other: Component, help?: string): void {
    const notes = [{ message: "the other definition", span: placeOf(other), frame: true }];
    this.environment.report({ code: "relaxng/bad-definition", message, help, span: placeOf(component), notes });
  }
}
