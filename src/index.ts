/** The public API. Whatever is exported here keeps working in every later release. */

export { type BinaryOptions, decodeBinary, encodeBinary } from "./api/binary.ts";
export type { ContentHandler } from "./api/content-handler.ts";
export { type DomProblem, type NormalizeOptions, normalizeDocument, parseDocument } from "./api/dom.ts";
export { type EditOptions, edit } from "./api/edit.ts";
export { format } from "./api/format.ts";
export { type ByteStream, parse, parseStream } from "./api/parse.ts";
export { evaluateEach } from "./api/records.ts";
export { type Input, type Options, XmlError } from "./api/support.ts";
export {
  type CheckResult,
  checkSchema,
  type ValidateOptions,
  type ValidationResult,
  validate,
  validateStream,
} from "./api/validate.ts";
export {
  type ExtensionFunctions,
  evaluateXPath,
  type XmlNode,
  type XPathItem,
  type XPathOptions,
  type XPathValue,
} from "./api/xpath.ts";
export {
  compileStylesheet,
  type Stylesheet,
  type StylesheetOptions,
  type TransformOptions,
  type TransformResult,
} from "./api/xslt.ts";
export type { Diagnostic, Location } from "./diagnostics/diagnostic.ts";
export type { Finding, Span } from "./diagnostics/finding.ts";
export type { Edit } from "./edit/editor.ts";
export type { FormatOptions } from "./format/style.ts";
export type { NormalizeParameters } from "./normalize/parameters.ts";
export type { Attribute, Attributes, EndTag, StartTag, Text } from "./parser/events.ts";
export { type Handler, Sink } from "./parser/handler.ts";
export { GrammarPool } from "./resources/grammar-pool.ts";
export type { Resolver } from "./resources/resources.ts";
export type { Grammar, SchemaProvider } from "./schema/provider.ts";
