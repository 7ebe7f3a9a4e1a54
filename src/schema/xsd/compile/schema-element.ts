/** Reading the elements of a schema document. */
import { builtInType, XSD_NAMESPACE } from "../../../datatypes/built-in-types.ts";
import { BOUND_FACETS, COUNT_FACETS } from "../../../datatypes/facets.ts";
import { PRIMITIVES } from "../../../datatypes/primitives.ts";
import { expandedId } from "../../../parser/names.ts";
import { splitOnSpace, trimSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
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

/** An attribute's value without the white space around it. */
export function token(element: ElementView, name: string): string | undefined {
  const value = element.get(name);
  return value === undefined ? undefined : trimSpace(value);
}

export function isTrue(element: ElementView, name: string): boolean {
  const value = token(element, name);
  return value === "true" || value === "1";
}

function areAvailable(element: ElementView, names: string, isKnown: (local: string) => boolean): boolean {
  return splitOnSpace(names).every((text) => {
    const name = PRIMITIVES.QName.parse(text, element.namespaces);
    return name?.uri === XSD_NAMESPACE && isKnown(name.local);
  });
}

/** Conditional inclusion (XSD 1.1, 4.2.2), for a processor of version 1.0. */
export function isIncluded(element: ElementView): boolean {
  if (element.namespaces.prefixFor(VERSIONING_NAMESPACE, false) === undefined) return true;
  return element.attributes.every(({ name: { uri, local }, value }) => {
    if (uri !== VERSIONING_NAMESPACE) return true;
    if (local === "minVersion") return !(Number(value) > 1);
    if (local === "maxVersion") return !(Number(value) <= 1);
    const [, subject, condition] = /^(type|facet)(Available|Unavailable)$/.exec(local) ?? [];
    const isKnown = (name: string): boolean =>
      subject === "facet" ? FACET_NAMES.includes(name) : name === "anyType" || builtInType(name) !== undefined;
    return subject === undefined || areAvailable(element, value, isKnown) === (condition === "Available");
  });
}

/** Its children, without annotations and those meant for other versions. */
export function partsOf(element: ElementView): ElementView[] {
  return element.children.filter((child) => child.name.local !== "annotation" && isIncluded(child));
}

/** The first child with one of these local names. */
export function partOf(element: ElementView, ...names: string[]): ElementView | undefined {
  return element.children.find((child) => names.includes(child.name.local) && isIncluded(child));
}
