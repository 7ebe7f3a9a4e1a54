/** What the writers need to know of HTML's elements. */
import type { Name } from "../parser/names.ts";

const XHTML_NAMESPACE = "http://www.w3.org/1999/xhtml";

export const words = (list: string): ReadonlySet<string> => new Set(list.split(" "));

export const VOID = words(
  "area base basefont br col embed frame hr img input isindex link meta param source track wbr",
);

/** Whether a browser that reads HTML would take `<name/>` for a start tag (XHTML 1.0, C.3). */
export function needsEndTag({ uri, local }: Name): boolean {
  return (uri === XHTML_NAMESPACE || uri === "") && !VOID.has(local);
}
