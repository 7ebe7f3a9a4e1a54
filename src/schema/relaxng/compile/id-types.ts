/** ID-types (RELAX NG DTD Compatibility, section 4). */
import type { Finding } from "../../../diagnostics/finding.ts";
import { contains, describeNames } from "../name-class.ts";
import { Kind, Leaf, leavesOf, type Pattern } from "../pattern.ts";

export type IdType = "ID" | "IDREF" | "IDREFS";

export function idTypeOf({ datatype }: Pattern): IdType | undefined {
  const name = datatype?.type.builtIn;
  return name === "ID" || name === "IDREF" || name === "IDREFS" ? name : undefined;
}

function conflict(message: string, { span }: Pattern, other?: Pattern): Finding {
  return {
    code: "relaxng/id-conflict",
    severity: "warning",
    message: `${message}, so IDs and references to them are not checked`,
    span,
    notes: other && [{ message: "it has that type", span: other.span }],
  };
}

/** A datatype with an ID-type anywhere in some content, other than inside its attributes and elements. */
function findIdType(content: Pattern, seen: Set<Pattern>): Pattern | undefined {
  for (const leaf of leavesOf(content, Leaf.Typed)) {
    if (idTypeOf(leaf) !== undefined) return leaf;
    if (leaf.kind === Kind.Value || seen.has(leaf)) continue;
    seen.add(leaf);
    const inner = findIdType(leaf.content, seen);
    if (inner !== undefined) return inner;
  }
  return undefined;
}

/** The attributes that have an ID-type, by their name and then by their element's. */
type IdAttributes = Map<number, Map<number, Pattern>>;

/**
 * IDs can be checked only if the names of an element and an attribute settle whether that is an ID or a reference.
 * Returns the first reason why they do not.
 */
export function findIdConflict(elements: readonly Pattern[]): Finding | undefined {
  const typed: IdAttributes = new Map();
  const seen = new Set<Pattern>();
  const misplaced = (leaf: Pattern): Finding =>
    conflict(`this ${idTypeOf(leaf)} is not the whole value of an attribute`, leaf);
  const owners = elements.map((element) => ({ element, attributes: leavesOf(element.content, Leaf.Attribute) }));

  for (const { element, attributes } of owners) {
    const inContent = findIdType(element.content, seen);
    if (inContent !== undefined) return misplaced(inContent);
    for (const attribute of attributes) {
      const { names, content } = attribute;
      if (idTypeOf(content) === undefined) {
        const inValue = seen.has(attribute) ? undefined : findIdType(content, seen);
        if (inValue !== undefined) return misplaced(inValue);
        seen.add(attribute);
      } else if (names.wildcards.length > 0 || names.names.length > 1 || element.names.wildcards.length > 0) {
        return conflict(`this ${idTypeOf(content)} attribute or its element has no fixed name`, attribute);
      } else {
        const byElement = typed.get(names.names[0]) ?? new Map<number, Pattern>();
        typed.set(names.names[0], byElement);
        for (const name of element.names.names) byElement.set(name, attribute);
      }
    }
  }

  if (typed.size === 0) return undefined;
  for (const { element, attributes } of owners) {
    for (const attribute of attributes) {
      const finding = findCompetingType(element, attribute, typed);
      if (finding !== undefined) return finding;
    }
  }
  return undefined;
}

/** A conflict with another attribute pattern that has the same names and a different ID-type. */
function findCompetingType(element: Pattern, attribute: Pattern, typed: IdAttributes): Finding | undefined {
  const attributeNames = attribute.names.wildcards.length > 0 ? typed.keys() : attribute.names.names;
  for (const name of attributeNames) {
    const byElement = typed.get(name);
    if (byElement === undefined || !contains(attribute.names, name)) continue;
    const elementNames = element.names.wildcards.length > 0 ? byElement.keys() : element.names.names;
    for (const owner of elementNames) {
      const other = byElement.get(owner);
      if (other === undefined || idTypeOf(other.content) === idTypeOf(attribute.content)) continue;
      if (!contains(element.names, owner)) continue;
      const what = `${describeNames(other.names, "attribute")} of ${describeNames({ names: [owner], wildcards: [] }, "element")}`;
      return conflict(`${what} is an ${idTypeOf(other.content)} elsewhere but not here`, attribute, other);
    }
  }
  return undefined;
}
