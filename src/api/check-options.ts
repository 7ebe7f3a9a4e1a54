/** A misspelt option must not pass in silence, since a validation would then check less than it was asked to. */
import { didYouMean, listOf, quote } from "../diagnostics/wording.ts";

export type OptionKind = "boolean" | "string" | "function" | "object" | "array" | "any";

function isOfKind(value: unknown, kind: OptionKind): boolean {
  if (kind === "array") return Array.isArray(value);
  return kind === "any" || (typeof value === kind && value !== null && !Array.isArray(value));
}

/** Throws a `TypeError` for an unknown name or a value of the wrong kind. */
export function checkOptions(options: object, kinds: Readonly<Record<string, OptionKind>>): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(kinds, name)) {
      const advice = didYouMean(name, Object.keys(kinds)) ?? `expected ${listOf(Object.keys(kinds))}`;
      throw new TypeError(`there is no option ${quote(name)}; ${advice}`);
    }
    const kind = kinds[name];
    if (!isOfKind(value, kind))
      throw new TypeError(`the option ${quote(name)} must be ${/^[ao]/.test(kind) ? "an" : "a"} ${kind}`);
  }
}
