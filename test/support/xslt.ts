import { XmlError } from "../../src/api/support.ts";
import { compileStylesheet } from "../../src/api/xslt.ts";
import { pathToUri } from "../../src/resources/uri.ts";

const EXSLT = {
  exsl: "common",
  str: "strings",
  math: "math",
  set: "sets",
  func: "functions",
  dyn: "dynamic",
  date: "dates-and-times",
  regexp: "regular-expressions",
};
const DECLARATIONS = Object.entries(EXSLT).map(([prefix, name]) => `xmlns:${prefix}="http://exslt.org/${name}"`);

/** A stylesheet with the EXSLT prefixes and `my`, whose declarations start on line 2. */
export function sheet(declarations: string, version = "1.0"): string {
  const namespaces = `xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my" ${DECLARATIONS.join(" ")}`;
  const prefixes = `extension-element-prefixes="my ${Object.keys(EXSLT).join(" ")}"`;
  return `<xsl:stylesheet version="${version}" ${namespaces} ${prefixes}>\n${declarations}</xsl:stylesheet>`;
}

export function root(body: string): string {
  return `<xsl:template match="/">${body}</xsl:template>`;
}

/** The result without its XML declaration. `given.files` are served from memory. */
export function transformed(declarations: string, document = "<doc/>", given = {}): string {
  const { files: contents = {}, version, ...options } = given;
  const files = new Map(Object.entries(contents).map(([name, content]) => [pathToUri(name), { content }]));
  const stylesheet = compileStylesheet(
    { content: sheet(declarations, version), name: "main.xsl" },
    { resolver: ({ uri }) => files.get(uri), ...options },
  );
  const { text } = stylesheet.transform({ content: document, name: "doc.xml" }, options);
  return text.replace(/^<\?xml .*\n/, "").replace(/>\n$/, ">");
}

/** The string value of an expression in a stylesheet. */
export function valueIn(expression: string, document?: string, declarations = ""): string {
  const select = expression.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");
  return transformed(
    `<xsl:output method="text"/>${declarations}${root(`<xsl:value-of select="${select}"/>`)}`,
    document,
  );
}

/** The first diagnostic of the error that `action` throws, with the exit code. */
export function failure(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (error instanceof XmlError) return { ...error.diagnostics[0], exitCode: error.exitCode };
    throw error;
  }
  throw new Error("it did not fail");
}
