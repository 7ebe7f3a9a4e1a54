/** The core function library (XPath 4). Characters are code points. */
import { collapseSpace, splitOnSpace } from "../../text/characters.ts";
import { TreeNode } from "../../tree/node.ts";
import { isInLanguage } from "../runtime/language.ts";
import { stringLength, substring, translate } from "../runtime/strings.ts";
import { type Unit, Uses } from "./code.ts";
import { type CallContext, library } from "./context.ts";
import { inDocumentOrder, type NodeSet } from "./node-sets.ts";
import { asString, isNodeSet, stringToNumber, type Value } from "./values.ts";

function id({ node: { tree } }: CallContext, value: Value): NodeSet {
  const lists = isNodeSet(value) ? value.map((node) => node.value) : [asString(value)];
  const elements = lists.flatMap(splitOnSpace).flatMap((token) => tree.ids.get(token) ?? []);
  return inDocumentOrder(elements.map((index) => new TreeNode(tree, index)));
}

function substringBefore(text: string, mark: string): string {
  return text.slice(0, Math.max(text.indexOf(mark), 0));
}

function substringAfter(text: string, mark: string): string {
  const at = text.indexOf(mark);
  return at < 0 ? "" : text.slice(at + mark.length);
}

function reads(part: Uses, js: string): (args: string[], unit: Unit) => string {
  return (_, unit) => {
    unit.uses |= part;
    return js;
  };
}

const converted = ([argument]: string[]): string => argument;

export const CORE_FUNCTIONS = library({
  "number last()": { inline: reads(Uses.Size, "s") },
  "number position()": { inline: reads(Uses.Position, "p") },
  "number count(node-set)": { inline: ([nodes]) => `${nodes}.length` },
  "node-set id(object)": { call: id, contextual: true },
  "string local-name(node?)": { call: (node?: TreeNode) => node?.name?.local ?? "", defaultsToContext: true },
  "string namespace-uri(node?)": { call: (node?: TreeNode) => node?.name?.uri ?? "", defaultsToContext: true },
  "string name(node?)": { call: (node?: TreeNode) => node?.name?.qualified ?? "", defaultsToContext: true },

  "string string(string?)": { inline: converted, defaultsToContext: true },
  "string concat(string, string, string*)": { inline: (args) => `(${args.join("+")})` },
  "boolean starts-with(string, string)": { inline: ([text, start]) => `${text}.startsWith(${start})` },
  "boolean contains(string, string)": { inline: ([text, part]) => `${text}.includes(${part})` },
  "string substring-before(string, string)": substringBefore,
  "string substring-after(string, string)": substringAfter,
  "string substring(string, number, number?)": substring,
  "number string-length(string?)": {
    call: stringLength,
    defaultsToContext: true,
  },
  "string normalize-space(string?)": { call: collapseSpace, defaultsToContext: true },
  "string translate(string, string, string)": translate,

  "boolean boolean(boolean)": { inline: converted },
  "boolean not(boolean)": { inline: ([value]) => `(!${value})` },
  "boolean true()": { inline: () => "true" },
  "boolean false()": { inline: () => "false" },
  "boolean lang(string)": {
    call: ({ node }: CallContext, language: string) => isInLanguage(node, language),
    contextual: true,
  },

  "number number(number?)": { inline: converted, defaultsToContext: true },
  "number sum(node-set)": (nodes: NodeSet) => nodes.reduce((sum, node) => sum + stringToNumber(node.value), 0),
  "number floor(number)": Math.floor,
  "number ceiling(number)": Math.ceil,
  "number round(number)": Math.round,
});
