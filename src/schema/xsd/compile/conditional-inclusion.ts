/** The `vc:` attributes, which leave parts of a schema document out (XSD 1.1, 4.2.2). */
import { Decimal } from "../../../datatypes/decimal.ts";
import type { XsdVersion } from "../../../datatypes/primitives.ts";
import type { Report } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import type { Attribute, StartTag } from "../../../parser/events.ts";
import { XSD_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import { splitOnSpace, trimSpace } from "../../../text/characters.ts";
import { builtInDefinition } from "../components.ts";
import { expandQName, facetNames } from "./schema-element.ts";

export const VERSIONING_NAMESPACE = "http://www.w3.org/2007/XMLSchema-versioning";

function holds({ name, value }: Attribute, tag: StartTag, version: XsdVersion, report: Report): boolean {
  const text = trimSpace(value.toString());
  // XSD 1.0 does not define these attributes, so it has no say on their values.
  const reject = (expected: string): void => {
    if (version === "1.0") return;
    const message = `${quote(text)} is not a valid value for ${name.qualified}`;
    report({ code: "xsd/bad-syntax", message, label: `expected ${expected}`, span: value.span(), rule: "src-cip" });
  };
  if (name.local === "minVersion" || name.local === "maxVersion") {
    if (Decimal.parse(text) === undefined) reject("a decimal number such as 1.1");
    return name.local === "minVersion" ? !(Number(text) > Number(version)) : !(Number(text) <= Number(version));
  }
  const [, subject, wanted] = /^(type|facet)(Available|Unavailable)$/.exec(name.local) ?? [];
  if (subject === undefined) return true;
  const names = splitOnSpace(text).map((word) => expandQName(word, tag.namespaces));
  if (names.includes(undefined)) reject("names with declared prefixes");
  const isKnown = (local: string): boolean =>
    subject === "facet" ? facetNames(version).includes(local) : builtInDefinition(local, version) !== undefined;
  const areAvailable = names.every((each) => each?.uri === XSD_NAMESPACE && isKnown(each.local));
  return areAvailable === (wanted === "Available");
}

/** The attribute that rules an element out for this version, if one does. */
export function excludingAttribute(tag: StartTag, version: XsdVersion, report: Report): Attribute | undefined {
  for (let i = 0; i < tag.attributes.length; i++) {
    const attribute = tag.attributes.at(i);
    if (attribute.name.uri === VERSIONING_NAMESPACE && !holds(attribute, tag, version, report)) return attribute;
  }
  return undefined;
}
