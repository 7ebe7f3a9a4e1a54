/** The lexical constraints of the attribute types (XML 3.3.1, and Namespaces 7). */
import { listOf, nearestFirst, quote } from "../../diagnostics/wording.ts";
import type { AttributeDeclaration } from "../../parser/dtd/declarations.ts";
import { isName, isNCName, isNmtoken } from "../../text/characters.ts";

/** What was expected, if a normalized value does not have the form that its type demands. */
export function expectedForm(
  { type, values }: AttributeDeclaration,
  value: string,
  namespaces: boolean,
): string | undefined {
  const isValidName = namespaces ? isNCName : isName;
  switch (type) {
    case "CDATA":
      return undefined;
    case "ENUMERATION":
    case "NOTATION":
      return values.includes(value) ? undefined : listOf(nearestFirst(value, values).map(quote));
    case "NMTOKEN":
      return isNmtoken(value) ? undefined : 'an NMTOKEN: one word of letters, digits, ".", "-", "_" and ":"';
    case "NMTOKENS":
      return value.split(" ").every(isNmtoken)
        ? undefined
        : 'NMTOKENS: words of letters, digits, ".", "-", "_" and ":"';
    case "IDREFS":
    case "ENTITIES":
      return value.split(" ").every(isValidName)
        ? undefined
        : `${type}: names that start with a letter or "_" and have no colon`;
    default:
      return isValidName(value) ? undefined : `an ${type}: one name that starts with a letter or "_" and has no colon`;
  }
}
