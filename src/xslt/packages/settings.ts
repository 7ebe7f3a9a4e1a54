/** The declarations that make no component: keys, accumulators, decimal formats, aliases and white space rules. */
import { quote } from "../../diagnostics/wording.ts";
import { DEFAULT_DECIMAL_FORMAT, type DecimalFormat } from "../../xpath/formatting/decimal-format.ts";
import { isDigit, zeroFor } from "../../xpath/formatting/numerals.ts";
import { isKnownCollation } from "../../xpath/runtime/collations.ts";
import type { XsltElement } from "../read/element.ts";
import type { StaticErrors } from "../read/errors.ts";
import { readNameTests, specificityOf } from "../read/name-tests.ts";
import { checkUnique } from "./components.ts";
import { type Package, UNNAMED } from "./package.ts";

/** The declarations of one kind, by `Name.expanded`. Each list has its lowest precedence first. */
export function declarationsByName({ declarations }: Package, kind: string): Map<number, XsltElement[]> {
  const groups = new Map<number, XsltElement[]>();
  for (const element of declarations) {
    if (element.kind !== kind) continue;
    const name = element.name()?.expanded ?? UNNAMED;
    groups.set(name, [...(groups.get(name) ?? []), element]);
  }
  return groups;
}

/**
 * The declaration that decides an attribute: the one of highest precedence that has it. Two of that precedence must
 * agree on what `meaning` gives.
 */
export function decidingDeclaration(
  declarations: readonly XsltElement[],
  attribute: string,
  rule: string,
  meaning = (element: XsltElement): unknown => element.flag(attribute) ?? element.keyword(attribute),
): XsltElement | undefined {
  const having = declarations.filter((element) => element.has(attribute));
  const last = having.at(-1);
  const rival = having.find((other) => other.precedence === last?.precedence && meaning(other) !== meaning(last));
  if (last === undefined || rival === undefined) return last;
  const notes = [{ message: "the other is", span: rival.span }];
  throw last.error(rule, `two declarations give ${attribute} different values`, attribute, { notes });
}

export function collationOfKey(key: XsltElement): string {
  return key.keyword("collation") ?? key.inherited.defaultCollation;
}

function checkKey(declarations: readonly XsltElement[]): void {
  const [first] = declarations;
  for (const key of declarations) {
    if (key.has("use") === key.content.length > 0)
      throw key.error("XTSE1205", `${key.tag} needs either a use attribute or content`);
    if (!isKnownCollation(collationOfKey(key)))
      throw key.error("XTSE1210", `the collation ${quote(collationOfKey(key))} is not supported`, "collation");
    if (collationOfKey(key) !== collationOfKey(first))
      throw key.error("XTSE1220", "keys of one name must have one collation", "collation");
    if (Boolean(key.flag("composite")) !== Boolean(first.flag("composite")))
      throw key.error("XTSE1222", "keys of one name must all be composite, or none", "composite");
  }
}

const PICTURE_CHARACTERS = [
  "decimal-separator",
  "grouping-separator",
  "exponent-separator",
  "percent",
  "per-mille",
  "digit",
  "pattern-separator",
] as const;

function readDecimalFormat(declarations: readonly XsltElement[]): DecimalFormat {
  const format = { ...DEFAULT_DECIMAL_FORMAT };
  for (const property of Object.keys(format) as (keyof DecimalFormat)[]) {
    const deciding = decidingDeclaration(declarations, property, "XTSE1290", (element) => element.text(property));
    format[property] = deciding?.text(property) ?? format[property];
  }
  const last = declarations[declarations.length - 1];
  const zero = format["zero-digit"].codePointAt(0) as number;
  if (!isDigit(format["zero-digit"]) || zeroFor(format["zero-digit"]) !== zero)
    throw last.error("XTSE1295", `${quote(format["zero-digit"])} is not a digit zero`, "zero-digit");
  const digits = Array.from({ length: 10 }, (_, i) => String.fromCodePoint(zero + i));
  const characters = [...digits, ...PICTURE_CHARACTERS.map((property) => format[property])];
  const repeated = characters.find((character, i) => characters.indexOf(character) < i);
  if (repeated !== undefined)
    throw last.error("XTSE1300", `the character ${quote(repeated)} has two meanings in this format`);
  return format;
}

function aliasPart(element: XsltElement, attribute: string): { prefix: string; uri: string } {
  const prefix = element.keyword(attribute)?.replace(/^#default$/, "") ?? "";
  const uri = element.namespaces.lookup(prefix);
  if (uri === undefined)
    throw element.error("XTSE0812", `the prefix ${quote(prefix)} is not bound to a namespace`, attribute);
  return { prefix, uri };
}

function readAliases(owner: Package): void {
  const aliases = owner.declarations.filter(({ kind }) => kind === "namespace-alias");
  for (const uri of new Set(aliases.map((alias) => aliasPart(alias, "stylesheet-prefix").uri))) {
    const same = aliases.filter((alias) => aliasPart(alias, "stylesheet-prefix").uri === uri);
    const deciding = decidingDeclaration(
      same,
      "result-prefix",
      "XTSE0810",
      (alias) => aliasPart(alias, "result-prefix").uri,
    );
    if (deciding !== undefined) owner.aliases.set(uri, aliasPart(deciding, "result-prefix"));
  }
}

function readSpaceRules({ spaceRules }: Package, element: XsltElement): void {
  const strips = element.kind === "strip-space";
  for (const test of readNameTests(element, "elements", element.inherited.defaultUri)) {
    const rank = 3 * element.precedence.value + specificityOf(test);
    if (
      spaceRules.some(
        (rule) =>
          rule.rank === rank && rule.strips !== strips && rule.test.uri === test.uri && rule.test.local === test.local,
      )
    )
      throw element.error("XTSE0270", `the space in ${quote(test.text)} is both stripped and preserved`, "elements");
    spaceRules.push({ test, strips, rank });
  }
}

function readGlobalContextItem(owner: Package, element: XsltElement): void {
  const earlier = owner.globalContextItem;
  const describe = (each: XsltElement): string =>
    `${each.keyword("use") ?? "optional"} ${each.text("as")?.replace(/\s/g, "") ?? "item()"}`;
  if (earlier !== undefined && (earlier.parent === element.parent || describe(earlier) !== describe(element)))
    throw element.error("XTSE3087", "the global context item is declared twice");
  if (element.keyword("use") === "absent" && element.has("as"))
    throw element.error("XTSE3089", "an absent context item cannot have a type", "as");
  owner.globalContextItem = element;
}

export function readSettings(owner: Package, errors: StaticErrors): void {
  for (const [name, declarations] of declarationsByName(owner, "key")) {
    errors.attempt(() => checkKey(declarations));
    owner.keys.set(name, declarations);
  }
  for (const [name, declarations] of declarationsByName(owner, "accumulator")) {
    errors.attempt(() => checkUnique(declarations, "XTSE3350", "this accumulator"));
    owner.accumulators.set(name, declarations[declarations.length - 1]);
  }
  for (const [name, declarations] of declarationsByName(owner, "decimal-format"))
    owner.decimalFormats.set(name, errors.attempt(() => readDecimalFormat(declarations)) ?? DEFAULT_DECIMAL_FORMAT);
  errors.attempt(() => readAliases(owner));
  for (const element of owner.declarations) {
    const { kind } = element;
    if (kind === "strip-space" || kind === "preserve-space") errors.attempt(() => readSpaceRules(owner, element));
    if (kind === "global-context-item") errors.attempt(() => readGlobalContextItem(owner, element));
    if (kind === "import-schema") errors.add(element.error("XTSE1650", "schema awareness is not supported"));
  }
}
