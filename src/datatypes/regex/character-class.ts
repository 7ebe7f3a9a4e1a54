/** Sets of characters, kept as written so that a dialect can fold case or translate them. */
import { type CodePointRange, NAME_REST_RANGES, NAME_START_RANGES } from "../../text/characters.ts";
import { blockRanges } from "./blocks.ts";

export type CharacterClass =
  /** Characters and ranges that the pattern spells out. */
  | { readonly kind: "range"; readonly first: number; readonly last: number }
  /** A block, or an escape such as `\s`. */
  | { readonly kind: "table"; readonly ranges: readonly CodePointRange[] }
  /** A Unicode general category, such as `Lu`. */
  | { readonly kind: "category"; readonly name: string }
  | { readonly kind: "union"; readonly members: readonly CharacterClass[] }
  | { readonly kind: "complement"; readonly of: CharacterClass }
  | { readonly kind: "difference"; readonly of: CharacterClass; readonly without: CharacterClass };

const CATEGORY = /^(L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;

export function single(code: number): CharacterClass {
  return { kind: "range", first: code, last: code };
}

export function complement(of: CharacterClass): CharacterClass {
  return { kind: "complement", of };
}

function anyOf(characters: string): CharacterClass {
  return { kind: "table", ranges: [...characters].map((one) => [one.charCodeAt(0), one.charCodeAt(0)]) };
}

/** What `.` matches. */
export const NOT_LINE_END = complement(anyOf("\n\r"));

/** [27] charProp: a category, or `Is` and a block. */
export function propertyClass(name: string): CharacterClass | undefined {
  if (CATEGORY.test(name)) return { kind: "category", name };
  const ranges = name.startsWith("Is") ? blockRanges(name.slice(2)) : undefined;
  return ranges && { kind: "table", ranges };
}

/** [37] MultiCharEsc, by the letter after the backslash. */
export function escapeClass(letter: string): CharacterClass | undefined {
  if (/^[SICDW]$/.test(letter)) return complement(escapeClass(letter.toLowerCase()) as CharacterClass);
  switch (letter) {
    case "s":
      return anyOf(" \t\n\r");
    case "i":
      return { kind: "table", ranges: NAME_START_RANGES };
    case "c":
      return { kind: "table", ranges: [...NAME_START_RANGES, ...NAME_REST_RANGES] };
    case "d":
      return { kind: "category", name: "Nd" };
    case "w":
      return complement({ kind: "union", members: ["P", "Z", "C"].map((name) => ({ kind: "category", name })) });
    default:
      return undefined;
  }
}

const categories = new Map<string, RegExp>();

function isInCategory(name: string, code: number): boolean {
  if (name === "Nd" && code < 0x80) return code >= 0x30 && code <= 0x39;
  const category = categories.get(name) ?? new RegExp(`\\p{${name}}`, "u");
  categories.set(name, category);
  return category.test(String.fromCodePoint(code));
}

export function contains(set: CharacterClass, code: number): boolean {
  switch (set.kind) {
    case "range":
      return code >= set.first && code <= set.last;
    case "table":
      return set.ranges.some((range) => code >= range[0] && code <= range[1]);
    case "category":
      return isInCategory(set.name, code);
    case "union":
      return set.members.some((member) => contains(member, code));
    case "complement":
      return !contains(set.of, code);
    case "difference":
      return contains(set.of, code) && !contains(set.without, code);
  }
}
