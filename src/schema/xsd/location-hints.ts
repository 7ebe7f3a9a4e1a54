/** Every run loads this module, so it imports nothing of the engine or the datatypes. */
import type { Report } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import type { StartTag } from "../../parser/events.ts";
import { XSI_NAMESPACE } from "../../parser/standard-namespaces.ts";
import type { Reference } from "../../resources/reference.ts";
import { splitOnSpace, trimSpace } from "../../text/characters.ts";

interface LocationHint {
  readonly reference: Reference;
  /** Undefined for no namespace. */
  readonly targetNamespace?: string | undefined;
}

/** What `xsi:schemaLocation` and `xsi:noNamespaceSchemaLocation` say (4.3.2). */
export function locationHints({ attributes, baseUri }: StartTag, report?: Report): LocationHint[] {
  const hints: LocationHint[] = [];
  const pairs = attributes.getNS(XSI_NAMESPACE, "schemaLocation")?.value;
  const words = splitOnSpace(pairs?.toString() ?? "");
  for (let i = 0; pairs !== undefined && i + 1 < words.length; i += 2) {
    hints.push({ reference: { href: words[i + 1], baseUri, span: pairs.span() }, targetNamespace: words[i] });
  }
  if (pairs !== undefined && words.length % 2 === 1) {
    report?.({
      code: "schema/bad-hint",
      severity: "warning",
      message: `${quote(words[words.length - 1])} is ignored, because xsi:schemaLocation holds pairs of a namespace and a location`,
      help: "put the namespace before the location, or use xsi:noNamespaceSchemaLocation for a schema without one",
      span: pairs.span(),
    });
  }
  const single = attributes.getNS(XSI_NAMESPACE, "noNamespaceSchemaLocation")?.value;
  if (single !== undefined)
    hints.push({ reference: { href: trimSpace(single.toString()), baseUri, span: single.span() } });
  return hints;
}
