import { builtInType, listType } from "../../../datatypes/built-in-types.ts";
import type { SimpleType } from "../../../datatypes/simple-type.ts";
import type { Span } from "../../../diagnostics/finding.ts";
import type { AttributeDeclaration, ComponentName } from "../components.ts";

const ANY_URI = builtInType("anyURI", "1.1") as SimpleType;

const TYPES = new Map([
  ["type", builtInType("QName", "1.1")],
  ["nil", builtInType("boolean", "1.1")],
  ["schemaLocation", listType(ANY_URI)],
  ["noNamespaceSchemaLocation", ANY_URI],
]);

/** The built-in declaration of an `xsi:` attribute (XSD 1.1, 3.2.7), for the reference at `span`. */
export function instanceAttribute(name: ComponentName, span: Span): AttributeDeclaration | undefined {
  const type = TYPES.get(name.local);
  return type && { name, type, constraint: undefined, isInheritable: false, span };
}
