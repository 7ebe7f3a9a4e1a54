/** The core function library (XPath 4). Characters are code points. */
import { collapseSpace, splitOnSpace } from "../../text/characters.ts";
import { TreeNode } from "../../tree/node.ts";
import { callWith, contextPosition, contextSize, literal } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import type { LibraryFunction } from "../ir/library-function.ts";
import { CONCAT, COUNT, NOT } from "../ir/operators.ts";
import { isInLanguage } from "../runtime/language.ts";
import { inDocumentOrder, type NodeSet } from "../runtime/node-sets.ts";
import { stringLength, substring, translate } from "../runtime/strings.ts";
import type { FunctionDefinition } from "./context.ts";
import { type CallContext, library } from "./library.ts";
import { asStrings, stringToNumber, type Value } from "./values.ts";

function id({ node: { tree } }: CallContext, value: Value): NodeSet {
  const tokens = asStrings(value).flatMap(splitOnSpace);
  const elements = tokens.flatMap((token) => tree.ids.get(token) ?? []);
  return inDocumentOrder(elements.map((index) => new TreeNode(tree, index)));
}

function substringBefore(text: string, mark: string): string {
  return text.slice(0, Math.max(text.indexOf(mark), 0));
}

function substringAfter(text: string, mark: string): string {
  const at = text.indexOf(mark);
  return at < 0 ? "" : text.slice(at + mark.length);
}

/** For a function that later versions have too, and that the compiler knows. */
function sameAs(callee: LibraryFunction): Pick<FunctionDefinition, "expand"> {
  return { expand: (args, site) => callWith(site, callee, args) };
}

/** For a function that only converts its argument. */
const converted = ([argument]: readonly Expression[]): Expression => argument;

export const CORE_FUNCTIONS = library(
  {
    "number last()": { expand: (_, site, { focus }) => contextSize(site, focus) },
    "number position()": { expand: (_, site, { focus }) => contextPosition(site, focus) },
    "number count(node-set)": sameAs(COUNT),
    "node-set id(object)": { call: id, contextual: true },
    "string local-name(node?)": { call: (node?: TreeNode) => node?.name?.local ?? "", defaultsToContext: true },
    "string namespace-uri(node?)": { call: (node?: TreeNode) => node?.name?.uri ?? "", defaultsToContext: true },
    "string name(node?)": { call: (node?: TreeNode) => node?.name?.qualified ?? "", defaultsToContext: true },

    "string string(string?)": { expand: converted, defaultsToContext: true },
    "string concat(string, string, string*)": sameAs(CONCAT),
    "boolean starts-with(string, string)": (text: string, start: string) => text.startsWith(start),
    "boolean contains(string, string)": (text: string, part: string) => text.includes(part),
    "string substring-before(string, string)": substringBefore,
    "string substring-after(string, string)": substringAfter,
    "string substring(string, number, number?)": substring,
    "number string-length(string?)": {
      call: stringLength,
      defaultsToContext: true,
    },
    "string normalize-space(string?)": { call: collapseSpace, defaultsToContext: true },
    "string translate(string, string, string)": translate,

    "boolean boolean(boolean)": { expand: converted },
    "boolean not(boolean)": sameAs(NOT),
    "boolean true()": { expand: (_, site) => literal(site, true) },
    "boolean false()": { expand: (_, site) => literal(site, false) },
    "boolean lang(string)": {
      call: ({ node }: CallContext, language: string) => isInLanguage(node, language),
      contextual: true,
    },

    "number number(number?)": { expand: converted, defaultsToContext: true },
    "number sum(node-set)": (nodes: NodeSet) => nodes.reduce((sum, node) => sum + stringToNumber(node.value), 0),
    "number floor(number)": Math.floor,
    "number ceiling(number)": Math.ceil,
    "number round(number)": Math.round,
  },
  { isPure: true },
);
