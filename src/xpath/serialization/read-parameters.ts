/** Serialization parameters that are given as a map, or as an `output:serialization-parameters` element. */
import type { QName } from "../../datatypes/primitives.ts";
import { expandedId } from "../../parser/names.ts";
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import {
  type CharacterMap,
  isParameterName,
  PARAMETER_KINDS,
  type ParameterName,
  parseParameter,
  type SerializationParameters,
} from "../../serialize/parameters.ts";
import { countCodePoints } from "../../text/characters.ts";
import type { ElementView } from "../../tree/element-view.ts";
import { option } from "../functions/options.ts";
import { type Atomic, primitiveTypeOf, type TypedValue } from "../runtime/atomic-values.ts";
import { describe, stringOf } from "../runtime/describe.ts";
import { fail } from "../runtime/errors.ts";
import type { MapItem } from "../runtime/maps.ts";
import { firstOf, type Item, itemsOf, lengthOf } from "../runtime/sequences.ts";

export const OUTPUT_NAMESPACE = "http://www.w3.org/2010/xslt-xquery-serialization";

const OPTION_TYPES = {
  boolean: "xs:boolean?",
  string: "xs:string?",
  decimal: "xs:decimal?",
  names: "xs:QName*",
  method: "xs:anyAtomicType?",
  "character-map": "map(xs:string, xs:string)?",
};

function characterMapOf(map: MapItem): CharacterMap {
  return new Map(
    map.entries().map(({ key, value }) => {
      if (countCodePoints(stringOf(key)) !== 1) fail("SEPM0016", `a character map cannot map ${describe(key)}`);
      return [stringOf(key).codePointAt(0) as number, stringOf(firstOf(value) as Item)];
    }),
  );
}

function parameterInMap(map: MapItem, name: ParameterName): SerializationParameters {
  const kind = PARAMETER_KINDS[name];
  const value = option(map, name, OPTION_TYPES[kind]);
  if (lengthOf(value) === 0) return {};
  if (kind === "character-map") return { [name]: characterMapOf(value as MapItem) };
  if (kind === "names") {
    const names = (itemsOf(value) as TypedValue<QName>[]).map(({ value: { uri, local } }) => expandedId(uri, local));
    return { [name]: new Set(names) };
  }
  if (kind === "method" && !["string", "untypedAtomic", "QName"].includes(primitiveTypeOf(value as Atomic)))
    fail("XPTY0004", `the option "${name}" must be a string or an xs:QName, and is ${describe(value)}`);
  return parseParameter(name, stringOf(value as Atomic), NamespaceScope.EMPTY, "SEPM0016");
}

export function parametersInMap(map: MapItem): SerializationParameters {
  return Object.assign({}, ...Object.keys(PARAMETER_KINDS).map((name) => parameterInMap(map, name as ParameterName)));
}

function refuse({ name }: ElementView): never {
  return fail("SEPM0017", `<${name.qualified}> is not a valid serialization parameter`);
}

function countPlainAttributes({ attributes }: ElementView): number {
  return attributes.filter(({ name }) => name.uri === "").length;
}

function characterMapIn(element: ElementView): CharacterMap {
  const map = new Map<number, string>();
  if (countPlainAttributes(element) > 0) refuse(element);
  for (const child of element.children) {
    const character = child.get("character") ?? refuse(child);
    if (child.name.local !== "character-map" || countPlainAttributes(child) > 2 || countCodePoints(character) !== 1)
      refuse(child);
    const code = character.codePointAt(0) as number;
    if (map.has(code)) fail("SEPM0018", "a character is mapped twice");
    map.set(code, child.get("map-string") ?? refuse(child));
  }
  return map;
}

function parameterIn(element: ElementView): SerializationParameters {
  const { uri, local } = element.name;
  if (uri !== OUTPUT_NAMESPACE) return uri === "" ? refuse(element) : {};
  if (!isParameterName(local)) return refuse(element);
  if (local === "use-character-maps") return { [local]: characterMapIn(element) };
  const value = countPlainAttributes(element) === 1 ? element.get("value") : undefined;
  return parseParameter(local, value ?? refuse(element), element.namespaces, "SEPM0017");
}

export function parametersInElement(element: ElementView): SerializationParameters {
  const { name, children } = element;
  if (name.uri !== OUTPUT_NAMESPACE || name.local !== "serialization-parameters")
    fail("XPTY0004", `<${name.qualified}> is not output:serialization-parameters`);
  if (countPlainAttributes(element) > 0) refuse(element);
  if (new Set(children.map((child) => child.name.expanded)).size < children.length)
    fail("SEPM0019", "a serialization parameter is given twice");
  return Object.assign({}, ...children.map(parameterIn));
}
