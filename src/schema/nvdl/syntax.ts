/** Reads a script, and checks it against a grammar of the full syntax (6.2) as it comes. */

import { Fault, type Finding } from "../../diagnostics/finding.ts";
import { currentNameTable } from "../../parser/names.ts";
import { readDocument } from "../../parser/read-document.ts";
import { DEFAULT_LIMITS } from "../../resources/limits.ts";
import { MemorySource } from "../../resources/source.ts";
import { TreeBuilder } from "../../tree/builder.ts";
import { documentElement, type ElementView } from "../../tree/element-view.ts";
import type { Schema, SchemaContext } from "../provider.ts";
import { compileRelaxNg } from "../relaxng/grammar.ts";
import { NVDL_NAMESPACE, PREDEFINED_NAMESPACE } from "./namespaces.ts";

const SYNTAX = String.raw`
default namespace nvdl = "${NVDL_NAMESPACE}"
namespace predefined = "${PREDEFINED_NAMESPACE}"
namespace local = ""

start = element rules { schemaType? & trigger* & (rule* | (attribute startMode { xsd:NCName }, named+)) & foreign }
  | element predefined:allow | predefined:reject { foreign }
trigger = element trigger { attribute ns { text } & attribute nameList { list { xsd:NCName+ } } & foreign }
named = element mode { attribute name { xsd:NCName } & modeContent }
modeContent = rule* & element mode { attribute name { xsd:NCName }? & modeContent }* & foreign
useMode = attribute useMode { xsd:NCName } | element mode { modeContent }

rule = element namespace { attribute ns { text } & attribute wildCard { xsd:string { maxLength = "1" } }? & ruleContent }
  | element anyNamespace { ruleContent }
ruleContent = attribute match { list { ("elements" | "attributes")+ } }?
  & (element cancelNestedActions { foreign } | (check+, (result, check*)?) | (result, check*)) & foreign
result = element attach | attachPlaceholder | unwrap { actionContent }
check = element allow | reject { actionContent }
  | element validate { schemaType? & option* & (attribute schema { xsd:anyURI } | inline) & actionContent }
actionContent = attribute message { text }? & element message { foreignAttribute*, text }* & useMode? & context* & foreign
context = element context { attribute path { path } & useMode? & foreign }
path = xsd:string { pattern = "\s*(/\s*)?\i\c*(\s*/\s*\i\c*)*\s*(\|\s*(/\s*)?\i\c*(\s*/\s*\i\c*)*\s*)*" }
option = element option {
  attribute name { xsd:anyURI } & attribute arg { text }? & attribute mustSupport { xsd:boolean }? & foreign
}
inline = element schema { foreignAttribute*, (text | element * { anything }) }
schemaType = attribute schemaType { text }

foreign = foreignAttribute* & element * - nvdl:* { anything }*
foreignAttribute = attribute * - (nvdl:* | local:*) { text }
anything = (attribute * { text } | text | element * { anything })*
`;

export function readScript({ source, inline }: Schema, context: SchemaContext): ElementView {
  const syntax = new MemorySource(SYNTAX, { name: "<NVDL>", uri: NVDL_NAMESPACE });
  const grammar = context.pool.get({
    variant: () => "the syntax of NVDL",
    sources: [syntax],
    resources: context.resources,
    nameTable: currentNameTable(),
    compile: () => compileRelaxNg([{ source: syntax }], "compact", { ...context, limits: DEFAULT_LIMITS }),
  });
  const findings: Finding[] = [];
  const report = ({ message, label, help, span }: Finding): void =>
    void findings.push({ code: "nvdl/syntax", message, label, help, span });
  const builder = new TreeBuilder({ elementsAndTextOnly: true });
  const handler = grammar.createValidator({ ...context, report }, builder);
  if (inline === undefined) readDocument(source, handler, context, { xinclude: true });
  else inline(handler);
  if (findings.length > 0) throw new Fault(findings);
  return documentElement(builder.tree);
}
