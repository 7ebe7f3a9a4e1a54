/** Finds the schemas that a document names for itself. */

import type { Report } from "../diagnostics/finding.ts";
import type { DocumentType } from "../parser/dtd/declarations.ts";
import type { StartTag } from "../parser/events.ts";
import type { ProcessingInstruction } from "../parser/processing-instruction.ts";
import { parsePseudoAttributes } from "../parser/pseudo-attributes.ts";
import { XSD_NAMESPACE } from "../parser/standard-namespaces.ts";
import type { Reference } from "../resources/reference.ts";
import type { Schema, SchemaSettings } from "../schema/provider.ts";
import { SCHEMATRON_NAMESPACES } from "../schema/schematron/namespaces.ts";
import { locationHints } from "../schema/xsd/location-hints.ts";

/** What comes before the content of the root. */
export interface Prolog {
  readonly doctype: DocumentType | undefined;
  readonly instructions: readonly ProcessingInstruction[];
  readonly root: StartTag;
}

export interface SchemaHint {
  readonly reference: Reference;
  /** The namespace of the schema language. */
  readonly language?: string | undefined;
  readonly mediaType?: string | undefined;
  /** The namespace that the schema is said to be for, which may be "". `xml-model` does not say. */
  readonly targetNamespace?: string | undefined;
  readonly phase?: string | undefined;
}

/** Associating Schemas with XML documents 1.0. A model in a named group is an alternative, and is not used unasked. */
function modelHints(instructions: readonly ProcessingInstruction[], report: Report): SchemaHint[] {
  return instructions.flatMap(({ target, data, span }) => {
    const model = target === "xml-model" ? parsePseudoAttributes(data) : undefined;
    const href = model?.get("href");
    if (model !== undefined && href === undefined) {
      const message = "this xml-model instruction is ignored, because it names no schema";
      report({ code: "schema/bad-hint", severity: "warning", message, help: 'write href="…", with the quotes', span });
    }
    if (model === undefined || href === undefined || model.get("group")) return [];
    return {
      reference: { href, baseUri: span.source.uri, span },
      language: model.get("schematypens"),
      mediaType: model.get("type"),
      phase: model.get("phase"),
    };
  });
}

export function schemaHints({ instructions, root }: Prolog, report: Report): SchemaHint[] {
  return [
    ...modelHints(instructions, report),
    ...locationHints(root, report).map((hint) => ({
      ...hint,
      targetNamespace: hint.targetNamespace ?? "",
      language: XSD_NAMESPACE,
    })),
  ];
}

export interface NamedByDocument {
  readonly schema: Schema;
  readonly phase: string | undefined;
  /** Whether `xml-model` names it, and not an `xsi` attribute. */
  readonly isModel?: boolean;
}

function isNamedAsSchematron({ schema: { namespace = "" } }: NamedByDocument): boolean {
  return SCHEMATRON_NAMESPACES.includes(namespace);
}

/**
 * The schemas to run, each once. Editors run the rules in a grammar's annotations only if a model names the grammar as
 * Schematron, so documents name it twice. Here one run of the grammar does both.
 */
export function distinctSchemas(named: readonly NamedByDocument[], settings: SchemaSettings): NamedByDocument[] {
  const distinct: NamedByDocument[] = [];
  const add = (schema: Schema, phase: string | undefined): void => {
    if (!distinct.some((other) => other.schema.source.uri === schema.source.uri && other.phase === phase))
      distinct.push({ schema, phase });
  };
  for (const entry of named) {
    const { source } = entry.schema;
    const same = named.filter(({ schema }) => schema.source.uri === source.uri);
    const asGrammar = same.find((other) => !isNamedAsSchematron(other));
    const asRules = same.find(isNamedAsSchematron);
    if (!isNamedAsSchematron(entry)) add(entry.schema, asRules?.phase ?? entry.phase);
    else if (asGrammar !== undefined) add(asGrammar.schema, entry.phase);
    else if (!/\.(rng|rnc|xsd)$/i.test(source.uri)) add(entry.schema, entry.phase);
    else if (settings.embeddedRules) add({ source, namedAt: entry.schema.namedAt, rulesOnly: true }, entry.phase);
  }
  return distinct;
}
