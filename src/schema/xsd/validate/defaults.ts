/** Writing a schema's default values into a document, whose prefixes may be other than the schema's. */
import type { QName } from "../../../datatypes/primitives.ts";
import type { SimpleType } from "../../../datatypes/simple-type.ts";
import { Invalid } from "../../../datatypes/value.ts";
import type { StartTag } from "../../../parser/events.ts";
import type { ValueConstraint } from "../components.ts";

/** A prefix for a namespace, declared on the tag if there is none. */
export function prefixOn(tag: StartTag, uri: string): string {
  const known = tag.namespaces.prefixFor(uri, false);
  if (known !== undefined) return known;
  let serial = 1;
  while (tag.namespaces.lookup(`NS${serial}`) !== undefined) serial++;
  tag.namespaces = tag.namespaces.bind(`NS${serial}`, uri);
  return `NS${serial}`;
}

export function defaultText(tag: StartTag, type: SimpleType, { literal, prefixes }: ValueConstraint): string {
  const text = type.normalize(literal, prefixes);
  const value = text === "" ? [] : type.parse(text, prefixes);
  const atoms = value instanceof Invalid ? [] : [value].flat();
  const isName = ({ primitive }: SimpleType): boolean => primitive === "QName" || primitive === "NOTATION";
  if (!atoms.some((atom) => isName(atom.type))) return text;
  const words = text.split(" ").map((word, i) => {
    const { uri, local } = atoms[i].value as QName;
    if (!isName(atoms[i].type)) return word;
    return uri === "" || uri === tag.namespaces.defaultUri ? local : `${prefixOn(tag, uri)}:${local}`;
  });
  return words.join(" ");
}
