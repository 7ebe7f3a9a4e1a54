/** Conversion to and from JSON (Functions and Operators, 17.4 and 17.5). */
import { quote } from "../../../diagnostics/wording.ts";
import { isWhitespace } from "../../../text/characters.ts";
import { documentElement, ElementView } from "../../../tree/element-view.ts";
import type { TreeNode } from "../../../tree/node.ts";
import { NodeKind } from "../../../tree/tree.ts";
import { cast, stringOf, unlessError } from "../casts.ts";
import { sameKey } from "../compare.ts";
import { buildDocument, Markup } from "../construct.ts";
import { type Call, type Declarations, FUNCTIONS_NAMESPACE, option } from "../declare.ts";
import {
  ArrayItem,
  type Atomic,
  EMPTY,
  type Entry,
  type FunctionItem,
  fail,
  itemsOf,
  MapItem,
  type Sequence,
} from "../items.ts";
import { escapeCharacter, escapeJson, type Json, NOT_XML, parseJson, SPECIAL } from "../json-syntax.ts";
import { readText } from "./documents.ts";

interface Reading {
  readonly escapes: boolean;
  readonly duplicates: string;
  /** A JSON string as it is to be held. */
  convert(text: string): string;
}

/** The first of `policies` is the default. */
function readingOptions(options: MapItem | undefined, policies: readonly string[]): Reading {
  option(options, "liberal", "boolean");
  const escapes = option<boolean>(options, "escape", "boolean") ?? false;
  const fallback = option<FunctionItem>(options, "fallback", "function(string) as string");
  const duplicates = option<string>(options, "duplicates", "string") ?? policies[0];
  if (!policies.includes(duplicates)) fail("FOJS0005", `${quote(duplicates)} is not a way to treat duplicates`);
  if (escapes && fallback) fail("FOJS0005", 'the options "escape" and "fallback" exclude each other');
  const replacement = (character: string): string =>
    fallback ? stringOf(itemsOf(fallback.invoke(escapeCharacter(character)))[0]) : "\ufffd";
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

function toItems({ run }: Call, text: string | undefined, options?: MapItem): Sequence {
  const reading = readingOptions(options, ["use-first", "use-last", "reject"]);
  const convert = (json: Json): Sequence => {
    if (json.kind === "array") return new ArrayItem(json.members.map(convert));
    if (json.kind === "map")
      return new MapItem(
        new Map(
          entriesOf(json.entries, reading).map(([key, value]): [string, Entry] => [
            sameKey(key),
            [key, convert(value)],
          ]),
        ),
      );
    if (json.kind === "string") return reading.convert(json.text);
    return json.kind === "null" ? EMPTY : json.kind === "number" ? Number(json.text) : json.text === "true";
  };
  return text === undefined ? EMPTY : convert(parseJson(text, run.environment.limits));
}

function toXml(
  {
    run,
    site: {
      written: { baseUri },
    },
  }: Call,
  text: string | undefined,
  options?: MapItem,
): TreeNode | undefined {
  const reading = readingOptions(options, ["retain", "use-first", "reject"]);
  if (option(options, "validate", "boolean"))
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
    send(parseJson(text, run.environment.limits));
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

function fromXml(element: ElementView): string {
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
      return `[${children.map(fromXml)}]`;
    case "map": {
      const keys = children.map((child) =>
        quoted(child, child.get("key") ?? refuse(child, "has no key"), "escaped-key"),
      );
      if (new Set(keys.map((key) => JSON.parse(key))).size < keys.length) refuse(element, "has a key twice");
      return `{${children.map((child, i) => `${keys[i]}:${fromXml(child)}`)}}`;
    }
    case "string":
      return quoted(element, element.text, "escaped");
    case "boolean":
      return stringOf(valueIn(element, element.text, "boolean"));
    case "number": {
      const number = valueIn(element, element.text, "double");
      return Number.isFinite(number) ? stringOf(number) : refuse(element, "is not finite");
    }
    default:
      return name.local === "null" && isWhitespace(element.text) ? "null" : refuse(element, "is not a value");
  }
}

export const JSON_FUNCTIONS: Declarations = {
  "!parse-json(string?; map(*)) as item()?": toItems,
  "!json-doc(string?; map(*)) as item()?": (call: Call, href?: string, options?: MapItem) =>
    toItems(call, readText(call, href), options),
  "!json-to-xml(string?; map(*)) as document-node()?": toXml,
  "xml-to-json(node()?; map(*)) as string?": (node?: TreeNode, options?: MapItem) => {
    option(options, "indent", "boolean");
    if (node === undefined) return undefined;
    const { tree, index, kind } = node;
    const element = kind === NodeKind.Root ? documentElement(tree) : new ElementView(tree, index, undefined);
    if (element.index >= tree.size || tree.kind(element.index) !== NodeKind.Element)
      fail("FOJS0006", "only an element, or a document with one, represents JSON");
    return fromXml(element);
  },
};
