/** What the writers need to know of HTML's elements. */
import type { Name } from "../parser/names.ts";

export const XHTML_NAMESPACE = "http://www.w3.org/1999/xhtml";
/** An HTML5 parser knows the elements of these namespaces only without a prefix. */
export const UNPREFIXED_NAMESPACES = [
  XHTML_NAMESPACE,
  "http://www.w3.org/2000/svg",
  "http://www.w3.org/1998/Math/MathML",
];

export const words = (list: string): ReadonlySet<string> => new Set(list.split(" "));

export const VOID = words(
  "area base basefont br col embed frame hr img input isindex link meta param source track wbr",
);

export const PREFORMATTED = words("pre textarea script style");
export const BLOCKS = words(
  "address article aside base blockquote body caption center col colgroup dd dir div dl dt fieldset figcaption " +
    "figure footer form frame frameset h1 h2 h3 h4 h5 h6 head header hr html li link main menu meta nav noframes " +
    "ol optgroup option p pre section style table tbody td tfoot th thead title tr ul",
);
const URI_ATTRIBUTES = words("action background cite classid codebase data href longdesc profile src usemap");

export function isUriAttribute(element: string, attribute: string): boolean {
  return URI_ATTRIBUTES.has(attribute) || (attribute === "name" && element === "a");
}

/** Whether a browser that reads HTML would take `<name/>` for a start tag (XHTML 1.0, C.3). */
export function needsEndTag({ uri, local }: Name): boolean {
  return (uri === XHTML_NAMESPACE || uri === "") && !VOID.has(local);
}
