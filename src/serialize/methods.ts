/** Sets up the xml, xhtml, html and text output methods from their parameters. */
import { quote } from "../diagnostics/wording.ts";
import type { ExternalId } from "../parser/dtd/declarations.ts";
import type { Name } from "../parser/names.ts";
import type { Write } from "../resources/output-file.ts";
import { type Encoding, findEncoding } from "../text/encodings.ts";
import { isUriAttribute, XHTML_NAMESPACE } from "./html-elements.ts";
import { HtmlFilter } from "./html-filter.ts";
import { HtmlWriter } from "./html-writer.ts";
import type { OutputOptions } from "./output.ts";
import { type Method, type SerializationParameters, serializationFault } from "./parameters.ts";
import { TextWriter } from "./text-writer.ts";
import { MethodChooser, type Writer } from "./writer.ts";
import { XmlWriter } from "./xml-writer.ts";

const INDENT = "  ";

export function encodingOf({ encoding = "UTF-8" }: SerializationParameters): Encoding {
  const found = findEncoding(encoding);
  if (found === undefined) throw serializationFault("SESU0007", `the encoding ${quote(encoding)} is not known`);
  return found;
}

/** The parameters that every method shares. */
export function outputOptionsOf(parameters: SerializationParameters): OutputOptions {
  const { "normalization-form": form = "none" } = parameters;
  if (!/^(none|NFK?[CD])$/.test(form))
    throw serializationFault("SESU0011", `the normalization form ${quote(form)} is not supported`);
  return {
    encoding: encodingOf(parameters),
    escapesControls: true,
    byteOrderMark: parameters["byte-order-mark"],
    characterMap: parameters["use-character-maps"]?.size ? parameters["use-character-maps"] : undefined,
    normalizationForm: form === "none" ? undefined : form,
  };
}

/** Stylesheets pass an empty identifier to mean none. */
function doctypeOf(parameters: SerializationParameters): ExternalId {
  return { publicId: parameters["doctype-public"] || undefined, systemId: parameters["doctype-system"] || undefined };
}

function escapeHtmlUri(uri: string): string {
  return uri.normalize("NFC").replace(/[^ -~]+/g, (run) => encodeURIComponent(run.toWellFormed()));
}

function escapedUriTest(
  parameters: SerializationParameters,
  htmlName: (name: Name) => string,
): OutputOptions["isEscapedUri"] {
  if (!parameters["use-character-maps"]?.size || parameters["escape-uri-attributes"] === false) return undefined;
  return (element, attribute) => isUriAttribute(htmlName(element), attribute);
}

function withHtmlFilter(
  writer: Writer,
  parameters: SerializationParameters,
  htmlName: (name: Name) => string,
  isHtml5: boolean,
): Writer {
  const contentType = `${parameters["media-type"] || "text/html"}; charset=${encodingOf(parameters).name}`;
  return new HtmlFilter(writer, {
    htmlName,
    contentType: parameters["include-content-type"] === false ? undefined : contentType,
    isUriAttribute,
    escapeUri: parameters["escape-uri-attributes"] === false ? undefined : escapeHtmlUri,
    dropsPrefixes: isHtml5,
  });
}

function createHtmlWriter(parameters: SerializationParameters, write: Write): Writer {
  const version = parameters["html-version"] ?? Number(parameters.version ?? 5);
  if (![4, 4.01, 5].includes(version) && !(version > 1 && version < 4))
    throw serializationFault("SESU0013", `HTML ${parameters["html-version"] ?? parameters.version} is not supported`);
  const isHtml5 = version === 5;
  const htmlName = ({ uri, local }: Name): string =>
    uri === "" || (isHtml5 && uri === XHTML_NAMESPACE) ? local.toLowerCase() : "";
  const doctype = doctypeOf(parameters);
  const writer = new HtmlWriter(write, {
    ...outputOptionsOf(parameters),
    htmlName,
    isEscapedUri: escapedUriTest(parameters, htmlName),
    htmlVersion: isHtml5 ? 5 : 4,
    doctype: (doctype.publicId ?? doctype.systemId) === undefined ? undefined : doctype,
    isIndented: parameters.indent ?? true,
    unindentedElements: parameters["suppress-indentation"],
    cdataElements: parameters["cdata-section-elements"],
  });
  return withHtmlFilter(writer, parameters, htmlName, isHtml5);
}

function createXmlWriter(parameters: SerializationParameters, isXhtml: boolean, write: Write): Writer {
  const { version = "1.0", standalone = "omit", indent = isXhtml } = parameters;
  const doctype = doctypeOf(parameters);
  if (version !== "1.0" && version !== "1.1") throw serializationFault("SESU0013", `XML ${version} is not supported`);
  if (parameters["omit-xml-declaration"] && (standalone !== "omit" || (version !== "1.0" && doctype.systemId)))
    throw serializationFault("SEPM0009", "the XML declaration cannot be left out, since it has something to declare");
  if (parameters["undeclare-prefixes"] && version === "1.0")
    throw serializationFault("SEPM0010", "prefixes cannot be undeclared in XML 1.0");
  const isHtml5 = isXhtml && parameters["html-version"] === 5;
  const htmlName = ({ uri, local }: Name): string => {
    if (uri === XHTML_NAMESPACE) return local;
    return isHtml5 && uri === "" ? local.toLowerCase() : "";
  };
  const writer = new XmlWriter(write, {
    ...outputOptionsOf(parameters),
    version,
    declaration: !parameters["omit-xml-declaration"],
    standalone: standalone === "omit" ? undefined : standalone,
    doctype: doctype.systemId === undefined ? undefined : doctype,
    indent: indent ? INDENT : undefined,
    unindentedElements: parameters["suppress-indentation"],
    cdataElements: parameters["cdata-section-elements"],
    isXhtml,
    isEscapedUri: isXhtml ? escapedUriTest(parameters, htmlName) : undefined,
    xhtmlVersion: isXhtml ? (parameters["html-version"] ?? 1) : undefined,
    joinsTopLevel: !indent,
    addsNoLineBreaks: !indent,
    undeclaresPrefixes: parameters["undeclare-prefixes"] ?? false,
    needsOneRoot: standalone !== "omit" || doctype.systemId !== undefined,
  });
  return isXhtml ? withHtmlFilter(writer, parameters, htmlName, isHtml5) : writer;
}

function createWriter(method: Method, parameters: SerializationParameters, write: Write): Writer {
  if (method === "text") return new TextWriter(write, outputOptionsOf(parameters));
  return method === "html"
    ? createHtmlWriter(parameters, write)
    : createXmlWriter(parameters, method === "xhtml", write);
}

/** XSLT's rule for a result whose method is not given. */
function defaultMethod(firstElement: Name | undefined, writesXhtmlAsXml: boolean): Method {
  if (firstElement?.uri === XHTML_NAMESPACE && firstElement.local === "html") return writesXhtmlAsXml ? "xml" : "xhtml";
  return firstElement?.uri === "" && firstElement.local.toLowerCase() === "html" ? "html" : "xml";
}

/** A writer for one of the four methods that take a tree. */
export function openWriter(parameters: SerializationParameters, write: Write, writesXhtmlAsXml = false): Writer {
  return new MethodChooser(
    (first) => createWriter(parameters.method ?? defaultMethod(first, writesXhtmlAsXml), parameters, write),
    true,
  );
}
