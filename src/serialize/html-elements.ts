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

/** For each attribute, the elements on which it holds a URI. Elsewhere, as in `<div data>`, it may hold any text. */
const URI_ATTRIBUTES: ReadonlyMap<string, ReadonlySet<string>> = new Map([
  ["action", words("form")],
  ["archive", words("object")],
  ["background", words("body")],
  ["cite", words("blockquote del ins q")],
  ["classid", words("object")],
  ["codebase", words("applet object")],
  ["data", words("object")],
  ["datasrc", words("button div input object select span table textarea")],
  ["for", words("script")],
  ["href", words("a area base link")],
  ["longdesc", words("frame iframe img")],
  ["name", words("a")],
  ["profile", words("head")],
  ["src", words("audio embed frame iframe img input script source track video")],
  ["usemap", words("img input object")],
]);

/** `element` is in lower case, or "" if it is not HTML's. */
export function isUriAttribute(element: string, { uri, local }: Name): boolean {
  return uri === "" && URI_ATTRIBUTES.get(local.toLowerCase())?.has(element) === true;
}

/** Whether a browser that reads HTML would take `<name/>` for a start tag (XHTML 1.0, C.3). */
export function needsEndTag({ uri, local }: Name): boolean {
  return (uri === XHTML_NAMESPACE || uri === "") && !VOID.has(local);
}
