import { expandedId } from "../../parser/names.ts";
import { XML_NAMESPACE } from "../../parser/standard-namespaces.ts";
import type { TreeNode } from "../../tree/node.ts";
import { codeOf, NodeKind } from "../../tree/tree.ts";

/** Whether the `xml:lang` in force at a node is `language`, or a sublanguage of it. */
export function isInLanguage({ tree, index }: TreeNode, language: string): boolean {
  const code = codeOf(NodeKind.Attribute, expandedId(XML_NAMESPACE, "lang"));
  for (let at = index; at > 0; at = tree.parents[at]) {
    const attribute = tree.attribute(at, code);
    if (attribute >= 0) return `${tree.stringValue(attribute)}-`.toLowerCase().startsWith(`${language.toLowerCase()}-`);
  }
  return false;
}
