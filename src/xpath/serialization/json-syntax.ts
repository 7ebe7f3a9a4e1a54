/** The syntax of JSON. Unlike `JSON.parse`, it keeps duplicate keys and the text of numbers. */
import { quote } from "../../diagnostics/wording.ts";
import { type Limits, limitFault } from "../../resources/limits.ts";
import { fail } from "../runtime/errors.ts";

export type Json =
  | { readonly kind: "string" | "number" | "boolean" | "null"; readonly text: string }
  | { readonly kind: "array"; readonly members: readonly Json[] }
  | { readonly kind: "map"; readonly entries: readonly (readonly [string, Json])[] };

const TOKEN =
  /[ \t\r\n]*("[^"\\]*(?:\\.[^"\\]*)*"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|[^ \t\r\n]|$)/y;

export function parseJson(text: string, limits: Limits): Json {
  let at = text.startsWith("\ufeff") ? 1 : 0;
  let token = "";
  const advance = (): string => {
    const passed = token;
    TOKEN.lastIndex = at;
    token = (TOKEN.exec(text) as RegExpExecArray)[1];
    at = TOKEN.lastIndex;
    return passed;
  };
  const refuse = (): never =>
    fail(
      "FOJS0001",
      token === ""
        ? "the JSON ends too soon"
        : `${quote(token)} is not allowed at character ${at - token.length + 1} of the JSON`,
    );
  const expect = (symbol: string): string => (token === symbol ? advance() : refuse());
  const string = (): string => {
    let value: string;
    try {
      value = token[0] === '"' ? JSON.parse(token) : refuse();
    } catch {
      return refuse();
    }
    advance();
    return value;
  };
  const list = <T>(close: string, item: () => T): T[] => {
    const items: T[] = [];
    for (advance(); token !== close; items.push(item())) if (items.length > 0) expect(",");
    advance();
    return items;
  };
  const value = (depth: number): Json => {
    if (depth > limits["syntax-depth"]) throw limitFault("syntax-depth", limits);
    if (token === "[") return { kind: "array", members: list("]", () => value(depth + 1)) };
    if (token === "{") {
      const entry = (): [string, Json] => {
        const key = string();
        expect(":");
        return [key, value(depth + 1)];
      };
      return { kind: "map", entries: list("}", entry) };
    }
    if (token === "true" || token === "false" || token === "null")
      return { kind: token === "null" ? token : "boolean", text: advance() };
    return /^-?\d/.test(token) ? { kind: "number", text: advance() } : { kind: "string", text: string() };
  };
  advance();
  const root = value(0);
  expect("");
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
