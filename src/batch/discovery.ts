/** Finds the schemas that a document names for itself. */

import type { Report } from "../diagnostics/finding.ts";
import type { DocumentType } from "../parser/dtd/declarations.ts";
import type { ProcessingInstruction, StartTag } from "../parser/events.ts";
import { XSD_NAMESPACE } from "../parser/names.ts";
import { parsePseudoAttributes } from "../parser/pseudo-attributes.ts";
import type { Reference } from "../resources/resources.ts";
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
  /** The namespace that the schema is said to be for. */
  readonly targetNamespace?: string | undefined;
  readonly phase?: string | undefined;
}

/** Associating Schemas with XML documents 1.0. A model in a named group is an alternative, and is not used unasked. */
function modelHints(instructions: readonly ProcessingInstruction[]): SchemaHint[] {
  return instructions.flatMap(({ target, data, span }) => {
    const model = target === "xml-model" ? parsePseudoAttributes(data) : undefined;
    const href = model?.get("href");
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
    ...modelHints(instructions),
    ...locationHints(root, report).map((hint) => ({ ...hint, language: XSD_NAMESPACE })),
  ];
}
