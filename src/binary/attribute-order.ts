import { Attribute, type StartTag } from "../parser/events.ts";
import { nameFor } from "../parser/names.ts";
import type { NamespaceScope } from "../parser/namespace-scope.ts";
import { XMLNS_NAMESPACE } from "../parser/standard-namespaces.ts";

/** A tag's attributes and the declarations that it needs inside `outer`, in the order in which they were written. */
export function attributesAsWritten(tag: StartTag, outer: NamespaceScope): Attribute[] {
  const written = new Map([...tag.namespaceAttributes].map((attribute) => [attribute.name.qualified, attribute]));
  const declarations = [...tag.namespaces.declarationsWithin(outer)].map(([prefix, uri]) => {
    const declaration = new Attribute();
    declaration.name = nameFor(prefix === "" ? "xmlns" : `xmlns:${prefix}`, XMLNS_NAMESPACE);
    declaration.value.setString(uri);
    const { source, from, to } = written.get(declaration.name.qualified) ?? tag;
    declaration.place(source, from, to);
    declaration.value.place(source, from, to);
    return declaration;
  });
  return [...declarations, ...tag.attributes].sort((a, b) => a.from - b.from);
}
