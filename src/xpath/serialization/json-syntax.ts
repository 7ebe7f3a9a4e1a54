/** The syntax of JSON. Unlike `JSON.parse`, it keeps duplicate keys and the text of numbers. */
import { quote } from "../../diagnostics/wording.ts";
import { type Limits, limitFault } from "../../resources/limits.ts";
import { failInText, type NamedText } from "../runtime/text-errors.ts";

export type Json =
  | { readonly kind: "string" | "number" | "boolean" | "null"; readonly text: string }
  | { readonly kind: "array"; readonly members: readonly Json[] }
  | { readonly kind: "map"; readonly entries: readonly (readonly [string, Json])[] };

const TOKEN =
  /[ \t\r\n]*("[^"\\]*(?:\\.[^"\\]*)*"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|[^ \t\r\n]|$)/y;

export function parseJson(input: NamedText, limits: Limits): Json {
  const { text } = input;
  let at = text.startsWith("\ufeff") ? 1 : 0;
  let token = "";
  const advance = (): string => {
    const passed = token;
    TOKEN.lastIndex = at;
    token = (TOKEN.exec(text) as RegExpExecArray)[1];
    at = TOKEN.lastIndex;
    return passed;
  };
  const refuse = (message: string): never => failInText("FOJS0001", message, input, at - token.length, at);
  const lacks = (expected: string): never =>
    refuse(`the JSON ${token === "" ? "ends" : `has ${quote(token)}`} where ${expected} is expected`);
  const string = (expected: string): string => {
    if (token === '"') refuse("a string in the JSON is never closed");
    if (token[0] !== '"') lacks(expected);
    let value: string;
    try {
      value = JSON.parse(token);
    } catch {
      return refuse("a string in the JSON has a wrong escape, or a control character that needs one");
    }
    advance();
    return value;
  };
  const list = <T>(close: string, item: () => T): T[] => {
    const items: T[] = [];
    advance();
    while (token !== close) {
      if (items.length > 0) {
        if (token !== ",") lacks(`"," or "${close}"`);
        advance();
      }
      items.push(item());
    }
    advance();
    return items;
  };
  const value = (depth: number): Json => {
    if (depth > limits["syntax-depth"]) throw limitFault("syntax-depth", limits);
    if (token === "[") return { kind: "array", members: list("]", () => value(depth + 1)) };
    if (token === "{") {
      const entry = (): [string, Json] => {
        const key = string("a key in double quotes");
        if (token !== ":") lacks('":"');
        advance();
        return [key, value(depth + 1)];
      };
      return { kind: "map", entries: list("}", entry) };
    }
    if (token === "true" || token === "false" || token === "null")
      return { kind: token === "null" ? token : "boolean", text: advance() };
    return /^-?\d/.test(token) ? { kind: "number", text: advance() } : { kind: "string", text: string("a value") };
  };
  advance();
  const root = value(0);
  if (token !== "") lacks("its end");
  return root;
}

/** Characters that XML does not have. */
export const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
/** Those, the other control characters, and the backslash. */
export const SPECIAL = /[^ -[\]-~\u00a0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export function escapeCharacter(character: string): string {
  const short = '"\\/bfnrt'['"\\/\b\f\n\r\t'.indexOf(character)];
  return `\\${short ?? `u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`}`;
}

export function escapeJson(text: string): string {
  return text.replace(SPECIAL, escapeCharacter).replace(/["/]/g, escapeCharacter);
}
