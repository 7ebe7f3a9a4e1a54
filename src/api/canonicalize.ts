import { resolveParameters } from "../normalize/parameters.ts";
import { normalizingWriter } from "../normalize/pipeline.ts";
import { XmlAttributeInheritor } from "../normalize/xml-attribute-inheritor.ts";
import { readDocument } from "../parser/read-document.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import { sendDocument } from "../tree/send.ts";
import { withText, type XmlBytes } from "./bytes.ts";
import { arrayOf, checkBoolean, checkOptions, checkString } from "./check-options.ts";
import { GivenNodes } from "./given-nodes.ts";
import { checkInput, documentSource, type Input } from "./input.ts";
import { type Options, withCommonChecks } from "./options.ts";
import { call } from "./support.ts";

export interface CanonicalizeOptions extends Options {
  /** Whether comments are kept. They are unless this is false. */
  readonly comments?: boolean | undefined;
  /** Exclusive XML Canonicalization, which declares a namespace only where it is used. */
  readonly exclusive?: boolean | undefined;
  /** The prefixes, or "#default", that the exclusive form declares as the inclusive one does. It implies `exclusive`. */
  readonly inclusivePrefixes?: readonly string[] | undefined;
}

const CANONICALIZE_CHECKS = withCommonChecks<CanonicalizeOptions>({
  comments: checkBoolean,
  exclusive: checkBoolean,
  inclusivePrefixes: arrayOf(checkString),
});

/** Canonical XML 1.0 of a document, or of an element as a subset of its document. Throws an `XmlError`. */
export function canonicalize(input: Input, options: CanonicalizeOptions = {}): XmlBytes {
  checkInput(input);
  checkOptions(options, CANONICALIZE_CHECKS);
  const inclusivePrefixes = options.inclusivePrefixes?.map((prefix) => (prefix === "#default" ? "" : prefix));
  const { comments, namespaces, exclusive = inclusivePrefixes !== undefined } = options;
  const settings = resolveParameters({ "canonical-form": true, comments, namespaces });
  const output = new ByteBuilder();
  call(options, (environment, { parseOptions }) => {
    const form = { exclusive, inclusivePrefixes };
    const writer = normalizingWriter(settings, form, (bytes) => output.append(bytes), environment.report);
    const node = new GivenNodes(environment, parseOptions).inPlace(input);
    if (node === undefined)
      readDocument(documentSource(input), writer, environment, { ...parseOptions, warnsOfRemoteDtd: true });
    else sendDocument(node.tree, node.index, exclusive ? writer : new XmlAttributeInheritor(node, writer));
  });
  return withText(output.view());
}
