/** Collations (Functions and Operators, 5.3). */
import { quote } from "../../diagnostics/wording.ts";
import { compareCodePoints } from "../../text/characters.ts";
import { fail, unlessError } from "./errors.ts";

export interface Collation {
  compare(a: string, b: string): number;
  /** A string of the same length in which equal characters are identical, if there is such a thing. */
  readonly fold?: (text: string) => string;
}

const STANDARD = "http://www.w3.org/2005/xpath-functions/collation/";
export const CODEPOINT_URI = `${STANDARD}codepoint`;
const UCA = "http://www.w3.org/2013/collation/UCA";
const SAXON = "http://saxon.sf.net/collation";

export const CODEPOINT: Collation = { compare: compareCodePoints, fold: (text) => text };

const foldAscii = (text: string): string => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

const SENSITIVITIES = new Map<string, Intl.CollatorOptions["sensitivity"]>([
  ["primary", "base"],
  ["1", "base"],
  ["secondary", "accent"],
  ["2", "accent"],
]);
const HONOURED =
  /^(fallback=no|lang=[a-z]{2,3}(-\w+)*|strength=(primary|secondary|tertiary|identical|[1235])|(numeric|caseLevel|normalization)=(yes|no)|caseFirst=(upper|lower)|alternate=(non-ignorable|blanked))$/;

function unicodeCollation(query: string): Collation | undefined {
  const settings = query.split(";").filter(Boolean);
  const honoured = settings.filter((setting) => HONOURED.test(setting));
  if (settings.includes("fallback=no") && honoured.length < settings.length) return undefined;
  const given = new Map(honoured.map((setting) => setting.split("=") as [string, string]));
  const sensitivity = SENSITIVITIES.get(given.get("strength") ?? "") ?? "variant";
  const collator = new Intl.Collator(given.get("lang")?.split("-")[0] ?? "en", {
    sensitivity: sensitivity === "base" && given.get("caseLevel") === "yes" ? "case" : sensitivity,
    numeric: given.get("numeric") === "yes",
    caseFirst: given.get("caseFirst") as "upper" | "lower" | undefined,
    ignorePunctuation: given.get("alternate") === "blanked",
  });
  return /^(identical|5)$/.test(given.get("strength") ?? "")
    ? { compare: (a, b) => collator.compare(a, b) || compareCodePoints(a.normalize("NFD"), b.normalize("NFD")) }
    : collator;
}

/** Saxon's own settings as those of UCA. An empty string stands for one that changes nothing. */
const SAXON_SETTINGS: Readonly<Record<string, string>> = {
  "case-order=upper-first": "caseFirst=upper",
  "case-order=lower-first": "caseFirst=lower",
  "case-order=#default": "",
  "alphanumeric=yes": "numeric=yes",
  "alphanumeric=no": "",
  "ignore-case=yes": "strength=secondary",
  "ignore-case=no": "",
  "ignore-modifiers=no": "",
  "ignore-width=yes": "",
  "ignore-width=no": "",
  "ignore-symbols=yes": "alternate=blanked",
  "ignore-symbols=no": "",
  "decomposition=none": "",
  "decomposition=standard": "",
  "decomposition=full": "",
};
const IGNORES_MODIFIERS = "ignore-modifiers=yes";

/** Undefined if a setting has no counterpart, as a Java class or tailoring rules have none. */
function saxonCollation(query: string): Collation | undefined {
  const given = query.replaceAll("_", "-").split(/[;&]/);
  const settings = given
    .filter((setting) => setting !== IGNORES_MODIFIERS)
    .map((setting) => (Object.hasOwn(SAXON_SETTINGS, setting) ? SAXON_SETTINGS[setting] : setting));
  if (given.includes(IGNORES_MODIFIERS)) settings.push("strength=primary");
  return unicodeCollation([...settings, "fallback=no"].join(";"));
}

function makeCollation(uri: string): Collation | undefined {
  if (uri === `${STANDARD}html-ascii-case-insensitive`)
    return { compare: (a, b) => compareCodePoints(foldAscii(a), foldAscii(b)), fold: foldAscii };
  const [base] = uri.split("?", 1);
  const query = uri.slice(base.length + 1);
  if (base === UCA) return unicodeCollation(query);
  return base === SAXON ? saxonCollation(query) : undefined;
}

/** A collator takes long to make, but a document may name any number of them. */
const MOST_KEPT = 64;
const collations = new Map<string, Collation>();

function kept(key: string, make: () => Collation): Collation {
  let collation = collations.get(key);
  if (collation === undefined) {
    collation = make();
    if (collations.size === MOST_KEPT) collations.clear();
    collations.set(key, collation);
  }
  return collation;
}

export function collationFor(uri: string = CODEPOINT_URI): Collation {
  if (uri === CODEPOINT_URI) return CODEPOINT;
  return kept(
    `uri ${uri}`,
    () => makeCollation(uri) ?? fail("FOCH0002", `the collation ${quote(uri)} is not supported`),
  );
}

/** The collation for `xsl:sort`. A language that is not known sorts as English does, and never by the machine's settings. */
export function languageCollation(language: string, caseFirst: "upper" | "lower" | undefined): Collation {
  return kept(`language ${language} ${caseFirst}`, () => {
    try {
      return new Intl.Collator([language.replaceAll("_", "-"), "en"], { caseFirst });
    } catch {
      return new Intl.Collator("en", { caseFirst });
    }
  });
}

export function isKnownCollation(uri: string): boolean {
  return unlessError(() => collationFor(uri)) !== undefined;
}

/** The range of the first and shortest part of `text` that equals `part`. */
export function findPart(
  text: string,
  part: string,
  { compare, fold }: Collation,
): [start: number, end: number] | undefined {
  if (fold !== undefined) {
    const at = fold(text).indexOf(fold(part));
    return at < 0 ? undefined : [at, at + part.length];
  }
  if (compare(part, "") === 0) return [0, 0];
  for (let start = 0; start < text.length; start++) {
    if (compare(text[start], "") === 0) continue;
    for (let end = start + 1; end <= text.length; end++) {
      const candidate = text.slice(start, end);
      if (compare(candidate, part) === 0) return [start, end];
      // U+FFFF sorts last, so no longer candidate can reach `part`.
      if (compare(candidate, `${part}\uffff`) > 0 || compare(`${candidate}\uffff`, part) < 0) break;
    }
  }
  return undefined;
}
