import { compileStylesheet } from "../../../src/index.ts";
import { pathToUri } from "../../../src/resources/uri.ts";
import { failure } from "../../support/xslt.ts";

export { root } from "../../support/xslt.ts";

const PREFIXES = {
  xsl: "http://www.w3.org/1999/XSL/Transform",
  xs: "http://www.w3.org/2001/XMLSchema",
  err: "http://www.w3.org/2005/xqt-errors",
  f: "urn:f",
};
const NAMESPACES = Object.entries(PREFIXES).map(([prefix, uri]) => `xmlns:${prefix}="${uri}"`);

export const STANDARD_ATTRIBUTES = `version="3.0" ${NAMESPACES.join(" ")} exclude-result-prefixes="#all" expand-text="yes"`;

export const DOCUMENT = '<r id="top"><v k="a">3</v><v k="b">1</v><w><v k="a">2</v></w></r>';

export function sheet(declarations: string): string {
  return `<xsl:stylesheet ${STANDARD_ATTRIBUTES}>${declarations}</xsl:stylesheet>`;
}

/** The result without an XML declaration. `files` are served from memory, and the rest are the library's options. */
export function run(declarations: string, { files = {}, document = DOCUMENT, wrap = sheet, ...options } = {}): string {
  const byUri = new Map(Object.entries(files).map(([name, content]) => [pathToUri(name), { content }]));
  const all = { serialize: { "omit-xml-declaration": "yes" }, resolver: ({ uri }) => byUri.get(uri), ...options };
  const stylesheet = compileStylesheet({ content: wrap(declarations), name: "s.xsl" }, all);
  return stylesheet.transform({ content: document, name: "d.xml" }, all).text;
}

/** The specification's code for the error that compiling or running gives. */
export function errorCode(declarations: string, options = {}): string {
  return failure(() => run(declarations, options)).rule;
}
