import { DOMImplementation, DOMParser } from "@xmldom/xmldom";
import * as x from "../../src/index.ts";

export const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';

export const xsd = (body, attributes = "") => ({ content: `<xs:schema ${XS} ${attributes}>${body}</xs:schema>` });

export const xsl = (body, version = "1.0") => ({
  content: `<xsl:stylesheet version="${version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" ${XS} xmlns:f="urn:f" exclude-result-prefixes="xs f">${body}</xsl:stylesheet>`,
});

export const printing = (select, version = "1.0", declarations = "") =>
  xsl(
    `${declarations}<xsl:output method="text"/><xsl:template match="/"><xsl:value-of select="${select}"/></xsl:template>`,
    version,
  );

export const dom = (text) => new DOMParser().parseFromString(text, "application/xml");

export const rootOf = (input) => x.evaluateXPath("/", input)[0];

export async function* streamOf(...pieces) {
  for (const piece of pieces) yield Buffer.from(piece);
}

export async function collect(iterable) {
  const all = [];
  for await (const value of iterable) all.push(value);
  return all;
}

const ANY_A = xsd('<xs:element name="a"/>');

/** Every way to have the library read a document, as a function of that document and the options. */
export const READERS = {
  validate: (input, options) => x.validate(input, options),
  parse: (input, options) => x.parse(input, {}, options),
  parseDocument: (input, options) => x.parseDocument(input, new DOMImplementation(), options),
  canonicalize: (input, options) => x.canonicalize(input, options),
  edit: (input, options) => x.edit(input, [], options),
  encodeBinary: (input, options) => x.encodeBinary(input, options),
  evaluateXPath: (input, options) => x.evaluateXPath("string(/)", input, options),
  evaluateEach: (input, options) => collect(x.evaluateEach("a", "string()", input, options)),
  "schema.validate": (input, options) => x.compileSchema(ANY_A).validate(input, options),
  "schema.validateAsync": (input, options) => x.compileSchema(ANY_A).validateAsync(input, options),
  "xpath.evaluate": (input, options) => x.compileXPath("string(/)").evaluate(input, options),
  "xpath.evaluateAsync": (input, options) => x.compileXPath("string(/)").evaluateAsync(input, options),
  "stylesheet.transform": (input, options) => x.compileStylesheet(printing("/")).transform(input, options),
  "stylesheet.transformAsync": (input, options) =>
    x.compileStylesheet(printing("/", "3.0")).transformAsync(input, options),
  validateStream: ({ content }, options) => x.validateStream(streamOf(content), options),
  parseStream: ({ content }, options) => x.parseStream(streamOf(content), {}, options),
  "schema.validateStream": ({ content }, options) => x.compileSchema(ANY_A).validateStream(streamOf(content), options),
};

/** What a function throws or rejects with, or else what it gives. */
export async function outcomeOf(action) {
  try {
    return await action();
  } catch (error) {
    return error;
  }
}
