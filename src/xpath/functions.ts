/** The core function library (XPath 4). Characters are code points. */
import { expandedId, XML_NAMESPACE } from "../parser/names.ts";
import { collapseSpace, countCodePoints, splitOnSpace } from "../text/characters.ts";
import { TreeNode } from "../tree/node.ts";
import { codeOf, NodeKind } from "../tree/tree.ts";
import { type Unit, Uses } from "./code.ts";
import { type CallContext, library } from "./context.ts";
import { inDocumentOrder, type NodeSet } from "./node-sets.ts";
import { asString, isNodeSet, stringToNumber, type Value } from "./values.ts";

const SURROGATE = /[\ud800-\udfff]/;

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

export function substring(text: string, start: number, length?: number): string {
  const first = Math.round(start) - 1;
  const end = length === undefined ? text.length : first + Math.round(length);
  const from = Math.max(first, 0);
  if (!(from < end)) return "";
  return SURROGATE.test(text) ? Array.from(text).slice(from, end).join("") : text.slice(from, end);
}

export function translate(text: string, from: string, to: string): string {
  if (SURROGATE.test(from) || SURROGATE.test(to)) {
    const [sources, targets] = [Array.from(from), Array.from(to)];
    return Array.from(text, (character) => {
      const at = sources.indexOf(character);
      return at < 0 ? character : (targets[at] ?? "");
    }).join("");
  }
  let result = "";
  let copied = 0;
  for (let i = 0; i < text.length; i++) {
    const at = from.indexOf(text[i]);
    if (at < 0) continue;
    result += text.slice(copied, i) + to.charAt(at);
    copied = i + 1;
  }
  return result + text.slice(copied);
}

export function lang({ node: { tree, index } }: Pick<CallContext, "node">, language: string): boolean {
  const code = codeOf(NodeKind.Attribute, expandedId(XML_NAMESPACE, "lang"));
  for (let at = index; at > 0; at = tree.parents[at]) {
    const attribute = tree.attribute(at, code);
    if (attribute >= 0) return `${tree.stringValue(attribute)}-`.toLowerCase().startsWith(`${language.toLowerCase()}-`);
  }
  return false;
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
    call: (text: string) => (SURROGATE.test(text) ? countCodePoints(text) : text.length),
    defaultsToContext: true,
  },
  "string normalize-space(string?)": { call: collapseSpace, defaultsToContext: true },
  "string translate(string, string, string)": translate,

  "boolean boolean(boolean)": { inline: converted },
  "boolean not(boolean)": { inline: ([value]) => `(!${value})` },
  "boolean true()": { inline: () => "true" },
  "boolean false()": { inline: () => "false" },
  "boolean lang(string)": { call: lang, contextual: true },

  "number number(number?)": { inline: converted, defaultsToContext: true },
  "number sum(node-set)": (nodes: NodeSet) => nodes.reduce((sum, node) => sum + stringToNumber(node.value), 0),
  "number floor(number)": Math.floor,
  "number ceiling(number)": Math.ceil,
  "number round(number)": Math.round,
});
