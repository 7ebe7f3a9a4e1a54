/** The elements of a schema, from either syntax. */
import type { Span } from "../../../diagnostics/finding.ts";
import { nameFor } from "../../../parser/names.ts";
import { trimSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import { RELAXNG_NAMESPACE } from "../namespaces.ts";

/** The tree takes an element's span from its name. Compact syntax writes no such name, so this carries the span. */
export const SPAN_ATTRIBUTE = nameFor("compact:place", "urn:xmlsmith:compact-syntax");

export function spanOf(element: ElementView): Span {
  return element.name.local === "ref"
    ? element.valueSpan("name")
    : element.valueSpan(SPAN_ATTRIBUTE.local, SPAN_ATTRIBUTE.uri);
}

/** An element's children without its annotations, which are those in other namespaces (section 4.1). */
export function childrenOf({ children }: ElementView): readonly ElementView[] {
  return children.every(isStructural) ? children : children.filter(isStructural);
}

function isStructural({ name }: ElementView): boolean {
  return name.uri === RELAXNG_NAMESPACE;
}

/** An attribute's value without the white space around it (4.2). */
export function tokenOf(element: ElementView, attribute: string): string | undefined {
  const value = element.get(attribute);
  return value === undefined ? undefined : trimSpace(value);
}
