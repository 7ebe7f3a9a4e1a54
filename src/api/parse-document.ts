import { DomBuilder, provenance } from "../normalize/dom/builder.ts";
import type { DomDocument, DomImplementation } from "../normalize/dom/nodes.ts";
import type { NameTable } from "../parser/name-table.ts";
import { currentNameTable } from "../parser/names.ts";
import { readDocument } from "../parser/read-document.ts";
import { checkFunction, checkOptions } from "./check-options.ts";
import { checkInput, documentSource, type Input } from "./input.ts";
import { type Options, withCommonChecks } from "./options.ts";
import { call } from "./support.ts";

const PARSE_CHECKS = withCommonChecks<Options>({});

/** @internal A document keeps its parsed DTD for `normalizeDocument`, which then needs the table of that DTD's names. */
export const dtdNameTables = new WeakMap<DomDocument, NameTable>();

/** Parses into a new document of any standard DOM implementation. Throws an `XmlError` if the input is ill-formed. */
export function parseDocument<Document extends DomDocument>(
  input: Input,
  implementation: DomImplementation<Document>,
  options: Options = {},
): Document {
  checkInput(input);
  checkFunction(implementation?.createDocument, "the DOM implementation's createDocument");
  checkOptions(options, PARSE_CHECKS);
  return call(options, (environment, { parseOptions }) => {
    const builder = new DomBuilder(implementation, options.namespaces ?? true);
    readDocument(documentSource(input), builder, environment, parseOptions);
    const { document } = builder;
    if (provenance.get(document)?.doctype !== undefined) dtdNameTables.set(document, currentNameTable());
    return document;
  });
}
