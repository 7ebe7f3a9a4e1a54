/** The regular expressions of XPath (Functions and Operators, 5.6.1), translated to JavaScript's. */
import { type CharacterClass, single } from "../../datatypes/regex/character-class.ts";
import { type RegexNode, RegexParser, RegexSyntaxError } from "../../datatypes/regex/parser.ts";
import { quote } from "../../diagnostics/wording.ts";
import type { Limits } from "../../resources/limits.ts";
import { fail } from "../runtime/errors.ts";
import { type Cost, polynomialCostOf } from "./backtracking.ts";
import { type Match, Program } from "./search.ts";

type Extra =
  | { readonly kind: "anchor"; readonly isStart: boolean }
  | { readonly kind: "any" }
  | { readonly kind: "back-reference"; readonly group: number }
  | { readonly kind: "capture"; readonly group: number; readonly body: RegexNode<Extra> }
  | { readonly kind: "group" | "reluctant"; readonly body: RegexNode<Extra> };

class XPathRegexParser extends RegexParser<Extra> {
  /** For each capturing group, the one that it is inside. The whole pattern is group 0. */
  readonly parents = [0];
  hasBackReference = false;
  protected override readonly metacharacters = "\\|.?*+(){}-[]^$";
  private readonly open = [0];

  /** XPath may follow either version of XML Schema, and stylesheets rely on the later one. */
  protected override allowsInnerHyphen(): boolean {
    return true;
  }

  protected override piece(): RegexNode<Extra> {
    const body = super.piece();
    return body.kind === "repeat" && this.skip("?") ? { kind: "reluctant", body } : body;
  }

  protected override atom(): RegexNode<Extra> {
    const { pattern } = this;
    if (this.skip("^") || this.skip("$")) return { kind: "anchor", isStart: pattern[this.at - 1] === "^" };
    if (this.skip(".")) return { kind: "any" };
    // XML Schema 1.0 lets a closing brace stand for itself.
    if (this.skip("}")) return { kind: "term", term: single(0x7d) };
    if (!/^\\[1-9]/.test(pattern.slice(this.at, this.at + 2))) return super.atom();
    let group = Number(pattern[this.at + 1]);
    for (
      this.at += 2;
      /\d/.test(pattern.charAt(this.at)) && group * 10 + Number(pattern[this.at]) < this.parents.length;
      this.at++
    )
      group = group * 10 + Number(pattern[this.at]);
    if (group >= this.parents.length || this.open.includes(group))
      this.fail(`\\${group} comes before the end of its group`);
    this.hasBackReference = true;
    return { kind: "back-reference", group };
  }

  protected override group(): RegexNode<Extra> {
    if (this.skip("?:")) return { kind: "group", body: this.choice() };
    this.open.push(this.parents.push(this.open[this.open.length - 1]) - 1);
    const body = this.choice();
    return { kind: "capture", group: this.open.pop() as number, body };
  }
}

const escaped = (code: number): string => `\\u{${code.toString(16)}}`;

/** No character beyond this one has a case. */
const LAST_CASED = 0x1e943;
/** The letters that are a case variant of another, without the reverse mapping: Kelvin, Ohm and Angstrom. */
const SIGNS = new Map([
  ["k", "\u212a"],
  ["\u03c9", "\u2126"],
  ["\u00e5", "\u212b"],
]);

function caseVariants(first: number, last: number): string {
  let variants = "";
  for (let code = first; code <= Math.min(last, LAST_CASED); code++) {
    const character = String.fromCodePoint(code);
    const lower = character.toLowerCase();
    for (const other of [lower, character.toUpperCase(), lower.toUpperCase(), SIGNS.get(lower) ?? character]) {
      if (other !== character && other.length === character.length) variants += escaped(other.codePointAt(0) as number);
    }
  }
  return variants;
}

/** What stands between brackets for a set, if it can be written so. */
function members(set: CharacterClass, foldsCase: boolean): string | undefined {
  if (set.kind === "range")
    return `${escaped(set.first)}-${escaped(set.last)}${foldsCase ? caseVariants(set.first, set.last) : ""}`;
  if (set.kind === "table") return set.ranges.map(([first, last]) => `${escaped(first)}-${escaped(last)}`).join("");
  if (set.kind === "category") return `\\p{${set.name}}`;
  const parts = set.kind === "union" ? set.members.map((member) => members(member, foldsCase)) : [undefined];
  return parts.includes(undefined) ? undefined : parts.join("");
}

function classSource(set: CharacterClass, foldsCase: boolean): string {
  const source = (part: CharacterClass): string => classSource(part, foldsCase);
  if (set.kind === "difference") return `(?:(?!${source(set.without)})${source(set.of)})`;
  const listed = members(set.kind === "complement" ? set.of : set, foldsCase);
  if (set.kind === "complement") return listed === undefined ? `(?:(?!${source(set.of)})[^])` : `[^${listed}]`;
  // A lookahead is never backtracked into, so members that overlap cost nothing.
  return set.kind === "union" && listed === undefined
    ? `(?:(?=${set.members.map(source).join("|")})[^])`
    : `[${listed}]`;
}

function sourceOf(node: RegexNode<Extra>, flags: string): string {
  const source = (part: RegexNode<Extra>): string => sourceOf(part, flags);
  switch (node.kind) {
    case "term":
      return classSource(node.term, flags.includes("i"));
    case "sequence":
    case "choice":
      return node.items.map(source).join(node.kind === "choice" ? "|" : "");
    case "repeat":
      return `${source(node.body)}{${node.min},${node.max > 2 ** 31 ? "" : node.max}}`;
    case "reluctant":
      return `${source(node.body)}?`;
    case "capture":
    case "group":
      return `(${node.kind === "group" ? "?:" : ""}${source(node.body)})`;
    case "back-reference":
      return `(?:\\${node.group})`;
    case "any":
      return flags.includes("s") ? "[^]" : "[^\\n\\r]";
    case "anchor":
      if (!flags.includes("m")) return node.isStart ? "(?:^)" : "(?:$)";
      return node.isStart ? "(?:^|(?<=\\n)(?!$))" : "(?:(?=\\n)|(?<!\\n)$)";
  }
}

/** For the `x` flag, which keeps the spaces in a class. */
function withoutSpaces(pattern: string): string {
  let [kept, depth, isEscaped] = ["", 0, false];
  for (const character of pattern) {
    if (depth === 0 && " \t\r\n".includes(character)) continue;
    if (!isEscaped) depth += Number(character === "[") - Number(character === "]");
    isEscaped = !isEscaped && character === "\\";
    kept += character;
  }
  return kept;
}

/** Whether there is a choice inside a repetition, which is where backtracking can go exponential. */
function isRisky(node: RegexNode<Extra>, isRepeated: boolean): boolean {
  if ("items" in node)
    return (isRepeated && node.kind === "choice") || node.items.some((item) => isRisky(item, isRepeated));
  if (node.kind === "repeat")
    return (isRepeated && node.min < node.max) || isRisky(node.body, isRepeated || node.max > 1);
  return "body" in node && isRisky(node.body, isRepeated);
}

function assemble(program: Program, node: RegexNode<Extra>, flags: string, isReluctant = false): void {
  const part = (inner: RegexNode<Extra>) => (): void => assemble(program, inner, flags);
  if (node.kind === "choice") program.choice(node.items.map(part));
  else if ("items" in node) for (const item of node.items) assemble(program, item, flags);
  else if (node.kind === "repeat") program.repeat(node.min, node.max, isReluctant, part(node.body));
  else if (node.kind === "capture") program.capture(node.group, part(node.body));
  else if (node.kind === "back-reference") program.backReference(node.group, flags.includes("i"));
  else if ("body" in node) assemble(program, node.body, flags, node.kind === "reluctant");
  else program.step(sourceOf(node, flags));
}

export interface CompiledRegex {
  readonly cost: Cost;
  readonly parents: readonly number[];
  readonly matchesEmpty: boolean;
  test(text: string): boolean;
  /** The first match that starts at or after `from`. */
  find(text: string, from: number): Match | undefined;
}

function searcher(
  root: RegexNode<Extra>,
  flags: string,
  { parents, hasBackReference, pattern }: XPathRegexParser,
  limits: Limits,
): CompiledRegex {
  if (isRisky(root, false)) {
    const program = new Program(limits);
    program.capture(0, () => assemble(program, root, flags));
    return {
      parents,
      matchesEmpty: program.find("", 0) !== undefined,
      cost: (length) => length * pattern.length,
      test: (text) => program.find(text, 0) !== undefined,
      find: (text, from) => program.find(text, from),
    };
  }
  const plain = new RegExp(sourceOf(root, flags), hasBackReference && flags.includes("i") ? "iu" : "u");
  // Asking for the places of groups slows a search down, so a pattern with none does without.
  const indexed = new RegExp(plain, `${parents.length > 1 ? "dg" : "g"}${plain.flags}`);
  const find = (text: string, from: number): Match | undefined => {
    indexed.lastIndex = from;
    const found = indexed.exec(text);
    if (found === null) return undefined;
    if (found.indices === undefined) return [found.index, indexed.lastIndex];
    const match: (number | undefined)[] = [];
    for (const range of found.indices) match.push(range?.[0], range?.[1]);
    return match;
  };
  return {
    parents,
    matchesEmpty: plain.test(""),
    cost: polynomialCostOf(pattern),
    test: (text) => plain.test(text),
    find,
  };
}

/** Names what other languages' regular expressions have, and XPath's lack. */
function helpFor(pattern: string): string | undefined {
  if (/\(\?<?[=!]/.test(pattern)) return "XPath has no lookahead or lookbehind; capture that text in a group instead";
  return /\\b/.test(pattern) ? "XPath has no word boundary; (^|\\W) and (\\W|$) come close" : undefined;
}

const MOST_CACHED = 1000;
/** By pattern, and then by flags. */
const cache = new Map<string, Map<string, CompiledRegex>>();

export function compileRegex(pattern: string, flags: string, limits: Limits): CompiledRegex {
  const known = cache.get(pattern)?.get(flags);
  if (known !== undefined) return known;
  if (/[^smixq]/.test(flags)) {
    const help = flags.includes(";j") ? "Saxon's flag for Java's regular expressions is not supported" : undefined;
    fail("FORX0001", `${quote(flags)} are not flags: expected s, m, i, x or q`, help);
  }
  const parser = new XPathRegexParser(flags.includes("x") ? withoutSpaces(pattern) : pattern, limits);
  try {
    const literal = (character: string): RegexNode => ({
      kind: "term",
      term: single(character.codePointAt(0) as number),
    });
    const root: RegexNode<Extra> = flags.includes("q")
      ? { kind: "sequence", items: Array.from(pattern, literal) }
      : parser.parse();
    const compiled = searcher(root, flags, parser, limits);
    if (cache.size >= MOST_CACHED) cache.clear();
    cache.set(pattern, (cache.get(pattern) ?? new Map()).set(flags, compiled));
    return compiled;
  } catch (error) {
    if (!(error instanceof RegexSyntaxError || error instanceof SyntaxError)) throw error;
    return fail(
      "FORX0002",
      `in the regular expression ${quote(pattern)}, ${error instanceof RegexSyntaxError ? error.message : "there is too much"}`,
      helpFor(pattern),
    );
  }
}
