/**
 * The public API. Whatever is exported here keeps working in every later release. The built declarations also export
 * every type that these mention.
 */

export { decodeBinary, encodeBinary } from "./api/binary.ts";
export { canonicalize } from "./api/canonicalize.ts";
export { normalizeDocument } from "./api/dom.ts";
export { edit } from "./api/edit.ts";
export { format } from "./api/format.ts";
export { parse, parseStream } from "./api/parse.ts";
export { parseDocument } from "./api/parse-document.ts";
export { evaluateEach } from "./api/records.ts";
export { compileSchema, compileSchemaAsync } from "./api/schema.ts";
export { XmlError } from "./api/support.ts";
export { checkSchema, validate, validateStream } from "./api/validate.ts";
export { XmlNode } from "./api/xml-node.ts";
export { compileXPath, compileXPathAsync, evaluateXPath } from "./api/xpath.ts";
export { compileStylesheet, compileStylesheetAsync } from "./api/xslt.ts";
export { XSLTProcessor } from "./api/xslt-processor.ts";
export { Sink } from "./parser/handler.ts";
export { GrammarPool } from "./resources/grammar-pool.ts";
