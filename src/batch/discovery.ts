/** Finds the schemas that a document names for itself. */
import type { Span } from "../diagnostics/finding.ts";
import type { DocumentType } from "../parser/dtd/declarations.ts";
import type { ProcessingInstruction, StartTag } from "../parser/events.ts";
import { XSI_NAMESPACE } from "../parser/names.ts";
import { parsePseudoAttributes } from "../parser/pseudo-attributes.ts";
import type { Reference } from "../resources/resources.ts";
import { splitOnSpace, trimSpace } from "../text/characters.ts";

const XSD_NAMESPACE = "http://www.w3.org/2001/XMLSchema";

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

function reference(href: string, span: Span, baseUri = span.source.uri): Reference {
  return { href, baseUri, span };
}

/** Associating Schemas with XML documents 1.0. A model in a named group is an alternative, and is not used unasked. */
function modelHints(instructions: readonly ProcessingInstruction[]): SchemaHint[] {
  return instructions.flatMap(({ target, data, span }) => {
    const model = target === "xml-model" ? parsePseudoAttributes(data) : undefined;
    const href = model?.get("href");
    if (model === undefined || href === undefined || model.get("group")) return [];
    return {
      reference: reference(href, span),
      language: model.get("schematypens"),
      mediaType: model.get("type"),
      phase: model.get("phase"),
    };
  });
}

/** XML Schema 4.3.2 */
function locationHints({ attributes, baseUri }: StartTag): SchemaHint[] {
  const hints: SchemaHint[] = [];
  const pairs = attributes.getNS(XSI_NAMESPACE, "schemaLocation")?.value;
  const words = splitOnSpace(pairs?.toString() ?? "");
  for (let i = 0; pairs !== undefined && i + 1 < words.length; i += 2) {
    hints.push({
      reference: reference(words[i + 1], pairs.span(), baseUri),
      language: XSD_NAMESPACE,
      targetNamespace: words[i],
    });
  }
  const single = attributes.getNS(XSI_NAMESPACE, "noNamespaceSchemaLocation")?.value;
  if (single !== undefined)
    hints.push({ reference: reference(trimSpace(single.toString()), single.span(), baseUri), language: XSD_NAMESPACE });
  return hints;
}

export function schemaHints({ instructions, root }: Prolog): SchemaHint[] {
  return [...modelHints(instructions), ...locationHints(root)];
}
