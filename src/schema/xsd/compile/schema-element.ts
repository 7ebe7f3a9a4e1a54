import { BOUND_FACETS, COUNT_FACETS } from "../../../datatypes/facets.ts";
import { PRIMITIVES, type Prefixes, type XsdVersion } from "../../../datatypes/primitives.ts";
import { expandedId } from "../../../parser/names.ts";
import { trimSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { ComponentName } from "../components.ts";

const FACETS_IN_1_0: readonly string[] = [...BOUND_FACETS, ...COUNT_FACETS, "whiteSpace", "pattern", "enumeration"];
const FACETS_IN_1_1: readonly string[] = [...FACETS_IN_1_0, "explicitTimezone", "assertion"];

export function facetNames(version: XsdVersion): readonly string[] {
  return version === "1.0" ? FACETS_IN_1_0 : FACETS_IN_1_1;
}

export function componentName(uri: string, local: string): ComponentName {
  return { id: expandedId(uri, local), uri, local };
}

const expansions = new WeakMap<Prefixes, Map<string, ComponentName | undefined>>();

/** Undefined unless `text` is a QName whose prefix is declared. A schema says a few names very often. */
export function expandQName(text: string, prefixes: Prefixes): ComponentName | undefined {
  let known = expansions.get(prefixes);
  if (known === undefined) {
    known = new Map();
    expansions.set(prefixes, known);
  }
  if (!known.has(text)) {
    const name = PRIMITIVES.QName.parse(text, prefixes);
    known.set(text, name && componentName(name.uri, name.local));
  }
  return known.get(text);
}

/** An attribute's value without the white space around it. */
export function token(element: ElementView, name: string): string | undefined {
  const value = element.get(name);
  return value === undefined ? undefined : trimSpace(value);
}

export function isTrue(element: ElementView, name: string): boolean {
  const value = token(element, name);
  return value === "true" || value === "1";
}

/** Its children, without annotations. */
export function partsOf(element: ElementView): ElementView[] {
  return element.children.filter((child) => child.name.local !== "annotation");
}

/** The first child with one of these local names. */
export function partOf(element: ElementView, ...names: string[]): ElementView | undefined {
  return element.children.find((child) => names.includes(child.name.local));
}
