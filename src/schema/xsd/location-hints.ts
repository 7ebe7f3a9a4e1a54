/** Every run loads this module, so it imports nothing of the engine or the datatypes. */
import type { StartTag } from "../../parser/events.ts";
import { XSI_NAMESPACE } from "../../parser/names.ts";
import type { Reference } from "../../resources/resources.ts";
import { splitOnSpace, trimSpace } from "../../text/characters.ts";

export const XSD_NAMESPACE = "http://www.w3.org/2001/XMLSchema";

interface LocationHint {
  readonly reference: Reference;
  /** Undefined for no namespace. */
  readonly targetNamespace?: string | undefined;
}

/** What `xsi:schemaLocation` and `xsi:noNamespaceSchemaLocation` say (4.3.2). */
export function locationHints({ attributes, baseUri }: StartTag): LocationHint[] {
  const hints: LocationHint[] = [];
  const pairs = attributes.getNS(XSI_NAMESPACE, "schemaLocation")?.value;
  const words = splitOnSpace(pairs?.toString() ?? "");
  for (let i = 0; pairs !== undefined && i + 1 < words.length; i += 2) {
    hints.push({ reference: { href: words[i + 1], baseUri, span: pairs.span() }, targetNamespace: words[i] });
  }
  const single = attributes.getNS(XSI_NAMESPACE, "noNamespaceSchemaLocation")?.value;
  if (single !== undefined)
    hints.push({ reference: { href: trimSpace(single.toString()), baseUri, span: single.span() } });
  return hints;
}
