/** Reading the elements of a schema document. */
import { builtInType } from "../../../datatypes/built-in-types.ts";
import { BOUND_FACETS, COUNT_FACETS } from "../../../datatypes/facets.ts";
import { PRIMITIVES, type Prefixes } from "../../../datatypes/primitives.ts";
import { expandedId, type Name, XSD_NAMESPACE } from "../../../parser/names.ts";
import { splitOnSpace, trimSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import { NodeKind, type Tree } from "../../../tree/tree.ts";
import type { ComponentName } from "../components.ts";

export const VERSIONING_NAMESPACE = "http://www.w3.org/2007/XMLSchema-versioning";

export const FACET_NAMES: readonly string[] = [
  ...BOUND_FACETS,
  ...COUNT_FACETS,
  "whiteSpace",
  "pattern",
  "enumeration",
];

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

function holds(condition: string, value: string, prefixes: Prefixes): boolean {
  if (condition === "minVersion") return !(Number(value) > 1);
  if (condition === "maxVersion") return !(Number(value) <= 1);
  const [, subject, wanted] = /^(type|facet)(Available|Unavailable)$/.exec(condition) ?? [];
  const areAvailable = splitOnSpace(value).every((text) => {
    const { uri, local = "" } = expandQName(text, prefixes) ?? {};
    const isKnown =
      subject === "facet" ? FACET_NAMES.includes(local) : local === "anyType" || builtInType(local) !== undefined;
    return uri === XSD_NAMESPACE && isKnown;
  });
  return subject === undefined || areAvailable === (wanted === "Available");
}

/** Conditional inclusion (XSD 1.1, 4.2.2), for a processor of version 1.0. */
export function isIncluded(tree: Tree, element: number): boolean {
  for (let node = element + 1; node < tree.ends[element] && tree.kind(node) === NodeKind.Attribute; node++) {
    const { uri, local } = tree.name(node) as Name;
    if (uri === VERSIONING_NAMESPACE && !holds(local, tree.stringValue(node), tree.namespaces(element))) return false;
  }
  return true;
}

/** Its children, without annotations and those meant for other versions. */
export function partsOf(element: ElementView): ElementView[] {
  return element.children.filter((child) => child.name.local !== "annotation" && isIncluded(child.tree, child.index));
}

/** The first child with one of these local names. */
export function partOf(element: ElementView, ...names: string[]): ElementView | undefined {
  return element.children.find((child) => names.includes(child.name.local) && isIncluded(child.tree, child.index));
}
