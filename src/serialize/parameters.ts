/** The parameters of Serialization 3.1, and the reading of each from text. */
import { Fault } from "../diagnostics/finding.ts";
import { listOf, quote } from "../diagnostics/wording.ts";
import { expandedId } from "../parser/names.ts";
import type { NamespaceScope } from "../parser/namespace-scope.ts";
import { isQName, splitOnSpace, trimSpace } from "../text/characters.ts";

export const METHODS = ["xml", "xhtml", "html", "text", "json", "adaptive"] as const;
export type Method = (typeof METHODS)[number];

/** Replacements by code point. */
export type CharacterMap = ReadonlyMap<number, string>;

/** One that is left out has the default of the output method. Elements are listed by `Name.expanded`. */
export interface SerializationParameters {
  "allow-duplicate-names"?: boolean;
  "byte-order-mark"?: boolean;
  "cdata-section-elements"?: ReadonlySet<number>;
  "doctype-public"?: string;
  "doctype-system"?: string;
  encoding?: string;
  "escape-uri-attributes"?: boolean;
  "html-version"?: number;
  "include-content-type"?: boolean;
  indent?: boolean;
  "item-separator"?: string | undefined;
  "json-node-output-method"?: Method;
  "media-type"?: string;
  method?: Method;
  "normalization-form"?: string;
  "omit-xml-declaration"?: boolean;
  standalone?: boolean | "omit";
  "suppress-indentation"?: ReadonlySet<number>;
  "undeclare-prefixes"?: boolean;
  "use-character-maps"?: CharacterMap;
  version?: string;
}

export type ParameterName = keyof SerializationParameters;

type ParameterKind = "boolean" | "string" | "decimal" | "names" | "method" | "character-map";

export const PARAMETER_KINDS: Readonly<Record<ParameterName, ParameterKind>> = {
  "allow-duplicate-names": "boolean",
  "byte-order-mark": "boolean",
  "cdata-section-elements": "names",
  "doctype-public": "string",
  "doctype-system": "string",
  encoding: "string",
  "escape-uri-attributes": "boolean",
  "html-version": "decimal",
  "include-content-type": "boolean",
  indent: "boolean",
  "item-separator": "string",
  "json-node-output-method": "method",
  "media-type": "string",
  method: "method",
  "normalization-form": "string",
  "omit-xml-declaration": "boolean",
  standalone: "boolean",
  "suppress-indentation": "names",
  "undeclare-prefixes": "boolean",
  "use-character-maps": "character-map",
  version: "string",
};

export function isParameterName(name: string): name is ParameterName {
  return Object.hasOwn(PARAMETER_KINDS, name);
}

/** `rule` is the standard's error code. */
export function serializationFault(rule: string, message: string): Fault {
  return new Fault({ code: "output/serialization", message, rule });
}

/** Undefined for text that is no boolean in a stylesheet or a parameter document. */
export function parseYesOrNo(text: string): boolean | undefined {
  const word = trimSpace(text);
  if (word === "yes" || word === "true" || word === "1") return true;
  return word === "no" || word === "false" || word === "0" ? false : undefined;
}

function parseElementName(token: string, namespaces: NamespaceScope): number | undefined {
  const braced = /^Q?\{([^{}]*)\}([^:]+)$/.exec(token);
  if (braced !== null) return expandedId(braced[1], braced[2]);
  const colon = token.indexOf(":");
  const uri = isQName(token) ? namespaces.lookup(token.slice(0, Math.max(colon, 0))) : undefined;
  return uri === undefined ? undefined : expandedId(uri, token.slice(colon + 1));
}

const PUBLIC_IDENTIFIER = /^[-'()+,./:=?;!*#@$_%\w \r\n]*$/;

/** Reads a parameter other than a character map. `rule` is the error code for text that is not a value of it. */
export function parseParameter(
  name: ParameterName,
  text: string,
  namespaces: NamespaceScope,
  rule: string,
): SerializationParameters {
  const refuse = (expected: string): never => {
    throw serializationFault(rule, `${quote(text)} is not a valid value for ${name}: expected ${expected}`);
  };
  const word = trimSpace(text);
  switch (PARAMETER_KINDS[name]) {
    case "boolean":
      if (name === "standalone" && word === "omit") return { standalone: word };
      return { [name]: parseYesOrNo(text) ?? refuse('"yes" or "no"') };
    case "decimal":
      return { [name]: /^\+?(\d+\.?\d*|\.\d+)$/.test(word) ? Number(word) : refuse("a number") };
    case "names": {
      const names = splitOnSpace(text).map(
        (token) => parseElementName(token, namespaces) ?? refuse("names of elements"),
      );
      return { [name]: new Set(names) };
    }
    case "method": {
      const allowed: readonly string[] = name === "method" ? METHODS : METHODS.slice(0, METHODS.indexOf("json"));
      const local = word.replace(/^Q\{\}/, "");
      return { [name]: allowed.includes(local) ? local : refuse(listOf(allowed.map(quote))) };
    }
    case "character-map":
      return refuse("a character map, which cannot be given as text");
    case "string":
      if (name === "doctype-public" && !PUBLIC_IDENTIFIER.test(text)) refuse("a public identifier");
      if (name === "doctype-system" && text.includes('"') && text.includes("'")) refuse("only one kind of quote");
      return { [name]: name === "item-separator" || name.startsWith("doctype") ? text : word };
  }
}

/** `later` overrides `earlier`, but their lists of elements add up. */
export function mergeParameters(
  earlier: SerializationParameters,
  later: SerializationParameters,
): SerializationParameters {
  const merged = { ...earlier, ...later };
  for (const name of ["cdata-section-elements", "suppress-indentation"] as const) {
    if (earlier[name] && later[name]) merged[name] = new Set([...earlier[name], ...later[name]]);
  }
  const [earlierMap, laterMap] = [earlier["use-character-maps"], later["use-character-maps"]];
  if (earlierMap && laterMap) merged["use-character-maps"] = new Map([...earlierMap, ...laterMap]);
  return merged;
}
