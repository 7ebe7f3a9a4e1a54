/** Conversion to and from JSON (Functions and Operators, 17.4 and 17.5). */
import { quote } from "../../diagnostics/wording.ts";
import { isWhitespace } from "../../text/characters.ts";
import { documentElement, ElementView } from "../../tree/element-view.ts";
import type { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import { Dependency } from "../ir/expression.ts";
import type { CallSite, Declarations } from "../ir/library-function.ts";
import { ArrayItem } from "../runtime/arrays.ts";
import { type Atomic, double, toDouble } from "../runtime/atomic-values.ts";
import { cast } from "../runtime/casts.ts";
import { buildDocument, Markup } from "../runtime/construct.ts";
import { stringOf } from "../runtime/describe.ts";
import type { DynamicContext } from "../runtime/dynamic-context.ts";
import { fail, unlessError } from "../runtime/errors.ts";
import type { FunctionItem } from "../runtime/function-items.ts";
import { type MapItem, mapOf } from "../runtime/maps.ts";
import { firstOf, type Item, type Sequence } from "../runtime/sequences.ts";
import { type NamedText, PARSED_TEXT } from "../runtime/text-errors.ts";
import { escapeCharacter, escapeJson, type Json, NOT_XML, parseJson, SPECIAL } from "../serialization/json-syntax.ts";
import { FUNCTIONS_NAMESPACE } from "../syntax/namespaces.ts";
import { readNamedText } from "./documents.ts";
import { booleanOption, option, stringOption } from "./options.ts";

interface Reading {
  readonly escapes: boolean;
  readonly duplicates: string;
  /** A JSON string as it is to be held. */
  convert(text: string): string;
}

/** The first of `policies` is the default. */
function readingOptions(context: DynamicContext, options: MapItem | undefined, policies: readonly string[]): Reading {
  booleanOption(options, "liberal");
  const escapes = booleanOption(options, "escape") ?? false;
  const fallback = option(options, "fallback", "function(xs:string) as xs:string") as FunctionItem | undefined;
  const duplicates = stringOption(options, "duplicates") ?? policies[0];
  if (!policies.includes(duplicates)) fail("FOJS0005", `${quote(duplicates)} is not a way to treat duplicates`);
  if (escapes && fallback) fail("FOJS0005", 'the options "escape" and "fallback" exclude each other');
  const replacement = (character: string): string =>
    fallback ? stringOf(firstOf(fallback.direct(context, [escapeCharacter(character)])) as Item) : "\ufffd";
  return {
    escapes,
    duplicates,
    convert: (text) => (escapes ? text.replace(SPECIAL, escapeCharacter) : text.replace(NOT_XML, replacement)),
  };
}

function entriesOf(
  entries: readonly (readonly [string, Json])[],
  { duplicates, convert }: Reading,
): (readonly [string, Json])[] {
  const converted = entries.map(([key, value]) => [convert(key), value] as const);
  if (duplicates === "retain") return converted;
  const kept = new Map<string, Json>();
  for (const [key, value] of converted) {
    if (!kept.has(key) || duplicates === "use-last") kept.set(key, value);
    else if (duplicates === "reject") fail("FOJS0003", `a JSON object has the key ${quote(key)} twice`);
  }
  return [...kept];
}

export function jsonToItems(context: DynamicContext, input: NamedText | undefined, options?: MapItem): Sequence {
  const reading = readingOptions(context, options, ["use-first", "use-last", "reject"]);
  const convert = (json: Json): Sequence => {
    switch (json.kind) {
      case "array":
        return new ArrayItem(json.members.map(convert));
      case "map":
        return mapOf(entriesOf(json.entries, reading).map(([key, value]) => [key, convert(value)]));
      case "string":
        return reading.convert(json.text);
      case "number":
        return double(Number(json.text));
      case "boolean":
        return json.text === "true";
      case "null":
        return undefined;
    }
  };
  return input === undefined ? undefined : convert(parseJson(input, context.limits));
}

function jsonToXml(
  context: DynamicContext,
  callSite: CallSite,
  text: string | undefined,
  options?: MapItem,
): TreeNode | undefined {
  const { baseUri } = callSite.expressionText;
  const reading = readingOptions(context, options, ["retain", "use-first", "reject"]);
  if (booleanOption(options, "validate"))
    fail("FOJS0004", "the result cannot be validated, since XPath runs without schemas here");
  if (text === undefined) return undefined;
  const flag = (value: string | undefined): string | undefined =>
    reading.escapes && value?.includes("\\") ? "true" : undefined;
  return buildDocument((handler) => {
    const markup = new Markup(handler, FUNCTIONS_NAMESPACE, "", baseUri);
    const send = (json: Json, key?: string): void => {
      const string = json.kind === "string" ? reading.convert(json.text) : undefined;
      markup.element(json.kind, { key, "escaped-key": flag(key), escaped: flag(string) }, () => {
        if (json.kind === "array") for (const member of json.members) send(member);
        else if (json.kind === "map") for (const [name, value] of entriesOf(json.entries, reading)) send(value, name);
        else if (json.kind !== "null") markup.text(string ?? json.text);
      });
    };
    send(parseJson({ text, name: PARSED_TEXT }, context.limits));
  }, baseUri);
}

function refuse({ name }: ElementView, problem: string): never {
  return fail("FOJS0006", `<${name.qualified}> ${problem}, so it does not represent JSON`);
}

function valueIn(element: ElementView, text: string, type: string): Atomic {
  return unlessError(() => cast(text, type)) ?? refuse(element, `has ${quote(text)} for an xs:${type}`);
}

function quoted(element: ElementView, text: string, flag: string): string {
  if (!valueIn(element, element.get(flag) ?? "false", "boolean")) return `"${escapeJson(text)}"`;
  const escaped = text.replace(/(\\(?:["\\/bfnrt]|u[\da-fA-F]{4}))|[^\\]+|\\/g, (part, whole?: string) =>
    part === "\\"
      ? fail("FOJS0007", `${quote(text)} has an escape that JSON does not have`)
      : (whole ?? escapeJson(part)),
  );
  return `"${escaped}"`;
}

/** `indent` is that of the line where the value starts, or undefined for JSON on one line. */
function listed(brackets: string, parts: readonly string[], indent: string | undefined): string {
  if (indent === undefined || parts.length === 0) return `${brackets[0]}${parts.join(",")}${brackets[1]}`;
  return `${brackets[0]}\n${indent}  ${parts.join(`,\n${indent}  `)}\n${indent}${brackets[1]}`;
}

function fromXml(element: ElementView, indent: string | undefined): string {
  const fromChild = (child: ElementView): string => fromXml(child, indent === undefined ? undefined : `${indent}  `);
  const { name, children } = element;
  if (name.uri !== FUNCTIONS_NAMESPACE) refuse(element, `is not in the namespace ${FUNCTIONS_NAMESPACE}`);
  const stray = element.attributes.find(({ name: { uri, local } }) =>
    uri === "" ? !["key", "escaped-key", "escaped"].includes(local) : uri === name.uri,
  );
  if (stray) refuse(element, `has the attribute ${stray.name.qualified}`);
  const isContainer = name.local === "array" || name.local === "map";
  if (
    isContainer
      ? element.content.some((item) => "text" in item && !(item instanceof ElementView) && !isWhitespace(item.text))
      : children.length > 0
  )
    refuse(element, "has the wrong kind of content");
  switch (name.local) {
    case "array":
      return listed("[]", children.map(fromChild), indent);
    case "map": {
      const keys = children.map((child) =>
        quoted(child, child.get("key") ?? refuse(child, "has no key"), "escaped-key"),
      );
      if (new Set(keys.map((key) => JSON.parse(key))).size < keys.length) refuse(element, "has a key twice");
      return listed(
        "{}",
        children.map((child, i) => `${keys[i]}${indent === undefined ? ":" : ": "}${fromChild(child)}`),
        indent,
      );
    }
    case "string":
      return quoted(element, element.text, "escaped");
    case "boolean":
      return stringOf(valueIn(element, element.text, "boolean"));
    case "number": {
      const number = valueIn(element, element.text, "double");
      return Number.isFinite(toDouble(number)) ? stringOf(number) : refuse(element, "is not finite");
    }
    default:
      return name.local === "null" && isWhitespace(element.text) ? "null" : refuse(element, "is not a value");
  }
}

function xmlToJson(node: TreeNode | undefined, options?: MapItem): string | undefined {
  const indent = booleanOption(options, "indent") ? "" : undefined;
  if (node === undefined) return undefined;
  const { tree, index, kind } = node;
  const element = kind === NodeKind.Root ? documentElement(tree) : new ElementView(tree, index, undefined);
  const isElement = element.index < tree.size && tree.kind(element.index) === NodeKind.Element;
  if (!isElement || (kind === NodeKind.Root && new ElementView(tree, 0, undefined).children.length > 1))
    fail("FOJS0006", "only an element, or a document with one, represents JSON");
  return fromXml(element, indent);
}

export const JSON_FUNCTIONS: Declarations = {
  "fn:parse-json($json-text as xs:string?, $options as map(*) := ()) as item()?": {
    call: (context: DynamicContext, text?: string, options?: MapItem) =>
      jsonToItems(context, text === undefined ? undefined : { text, name: PARSED_TEXT }, options),
    usesContext: true,
  },
  "fn:json-doc($href as xs:string?, $options as map(*) := ()) as item()?": {
    call: (context: DynamicContext, callSite: CallSite, href?: string, options?: MapItem) =>
      jsonToItems(context, href === undefined ? undefined : readNamedText(context, callSite, href), options),
    usesContext: true,
    usesCallSite: true,
  },
  "fn:json-to-xml($json-text as xs:string?, $options as map(*) := ()) as document-node()?": {
    call: jsonToXml,
    usesContext: true,
    usesCallSite: true,
    dependencies: Dependency.CreatesNodes,
  },
  "fn:xml-to-json($input as node()?, $options as map(*) := ()) as xs:string?": xmlToJson,
};
