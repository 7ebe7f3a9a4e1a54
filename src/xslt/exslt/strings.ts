import { nameFor } from "../../parser/names.ts";
import { Buffer } from "../../platform/node.ts";
import { countCodePoints } from "../../text/characters.ts";
import { findEncoding, UTF_8 } from "../../text/encodings.ts";
import type { NodeSet } from "../../xpath/runtime/node-sets.ts";
import { library } from "../../xpath/v1/library.ts";
import { asString, isNodeSet, type Value } from "../../xpath/v1/values.ts";
import { Fragment } from "../v1/run/fragment.ts";
import { elementsOf, nodesOf } from "./common.ts";

function tokens(texts: readonly string[]): NodeSet {
  return elementsOf(nameFor("token"), texts.filter(Boolean));
}

function split(text: string, separator = " "): NodeSet {
  return tokens(separator === "" ? Array.from(text) : text.split(separator));
}

function tokenize(text: string, delimiters = " \t\r\n"): NodeSet {
  const [first = "", ...others] = delimiters;
  return split(
    others.reduce((unified, delimiter) => unified.replaceAll(delimiter, () => first), text),
    first,
  );
}

/** The longest search string that matches at a place wins there. An empty one matches between characters. */
function replace(text: string, search: Value, replacement: Value): NodeSet {
  const stringsOf = (value: Value): string[] =>
    isNodeSet(value) ? value.map((node) => node.value) : [asString(value)];
  const replacements = stringsOf(replacement);
  const pairs = stringsOf(search)
    .map((from, i) => ({ from, to: replacements[i] ?? "" }))
    .sort((a, b) => b.from.length - a.from.length);
  let result = "";
  let followsKeptCharacter = false;
  for (let at = 0; at < text.length; ) {
    const pair = pairs.find(({ from }) => text.startsWith(from, at));
    if (pair !== undefined && pair.from !== "") {
      result += pair.to;
      at += pair.from.length;
      followsKeptCharacter = false;
    } else {
      const character = String.fromCodePoint(text.codePointAt(at) as number);
      if (pair !== undefined && followsKeptCharacter) result += pair.to;
      result += character;
      at += character.length;
      followsKeptCharacter = true;
    }
  }
  return nodesOf(Fragment.of(result));
}

function padding(length: number, filler = " "): string {
  const characters = Array.from(filler);
  if (!(length >= 1) || filler === "") return "";
  return filler.repeat(length / characters.length) + characters.slice(0, length % characters.length).join("");
}

function align(text: string, field: string, alignment?: string): string {
  const characters = Array.from(field);
  const spare = characters.length - countCodePoints(text);
  if (spare <= 0) return Array.from(text).slice(0, characters.length).join("");
  let before = 0;
  if (alignment === "right") before = spare;
  else if (alignment === "center") before = Math.floor(spare / 2);
  return characters.slice(0, before).join("") + text + characters.slice(characters.length - spare + before).join("");
}

function encodeUri(text: string, escapesReserved: boolean, encodingName = "UTF-8"): string {
  const encoding = findEncoding(encodingName);
  if (encoding === undefined) return "";
  // xsltproc never escapes "@".
  const escaped = escapesReserved ? /[^\w.!~*'()@-]/gu : /[^\w.!~*'();/?:@&=+$,[\]-]/gu;
  return text.replace(escaped, (character) => {
    const bytes = encoding.encode(encoding.canEncode(character.codePointAt(0) as number) ? character : "?");
    return bytes.toString("hex").toUpperCase().replace(/../g, "%$&");
  });
}

function decodeUri(text: string, encodingName?: string): string {
  const encoding = encodingName === undefined ? UTF_8 : findEncoding(encodingName);
  if (encoding === undefined) return "";
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => {
    const decode = encoding.createDecoder();
    return (decode(Buffer.from(run.replaceAll("%", ""), "hex")) + decode()).replace(/[\0\uffff]/g, "");
  });
}

export const STRING_FUNCTIONS = library({
  "node-set tokenize(string, string?)": tokenize,
  "node-set split(string, string?)": split,
  "node-set replace(string, object, object)": replace,
  "string concat(node-set)": (nodes: NodeSet) => nodes.map((node) => node.value).join(""),
  "string padding(number, string?)": padding,
  "string align(string, string, string?)": align,
  "string encode-uri(string, boolean, string?)": encodeUri,
  "string decode-uri(string, string?)": decodeUri,
});
