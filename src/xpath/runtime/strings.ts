/** The string functions that are the same in every version of XPath. Their characters are code points. */
import { countCodePoints } from "../../text/characters.ts";

const SURROGATE = /[\ud800-\udfff]/;

export function stringLength(text: string): number {
  return SURROGATE.test(text) ? countCodePoints(text) : text.length;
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
