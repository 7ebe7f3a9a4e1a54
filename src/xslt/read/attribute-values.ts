/** Parses an attribute by the type that the grammar gives it. */
import type { Span } from "../../diagnostics/finding.ts";
import { listOf, quote } from "../../diagnostics/wording.ts";
import type { Name } from "../../parser/names.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import type { Limits } from "../../resources/limits.ts";
import { parseYesOrNo } from "../../serialize/parameters.ts";
import { countCodePoints, isNCName, isQName, splitOnSpace, trimSpace } from "../../text/characters.ts";
import { parseEQName } from "../../xpath/runtime/names.ts";
import { type ExpressionText, Site, unknownPrefix } from "../../xpath/syntax/expression-text.ts";
import { Parser31 } from "../../xpath/syntax/parser31.ts";
import type { SyntaxCache } from "../../xpath/syntax/syntax-cache.ts";
import { isExactlyOne } from "../../xpath/types/sequence-types.ts";
import { type AttributeValue, constantText, type ValueTemplate } from "./element.ts";
import { staticError } from "./errors.ts";
import type { ParsedExpression } from "./parsed-expression.ts";
import { readPattern } from "./patterns.ts";

export function resolveName(text: string, namespaces: NamespaceScope, span: Span, rule = "XTSE0020"): Name {
  const name = parseEQName(text, namespaces);
  if (name !== undefined) return name;
  const token = trimSpace(text);
  if (!isQName(token))
    throw staticError(rule, `${quote(text)} is not a valid name`, span, { code: "xslt/invalid-name" });
  const { message, code, help } = unknownPrefix(token.split(":")[0], namespaces);
  throw staticError("XTSE0280", message, span, { code, help });
}

export function parseValueTemplate(text: ExpressionText, limits: Limits): ValueTemplate {
  const source = text.text;
  if (!/[{}]/.test(source)) return [source];
  const parts: (string | ParsedExpression)[] = [];
  let fixed = "";
  for (let at = 0; at < source.length; at++) {
    const character = source[at];
    const isBrace = character === "{" || character === "}";
    if (!isBrace || source[at + 1] === character) {
      fixed += character;
      if (isBrace) at++;
      continue;
    }
    const brace = new Site(text, { start: at, end: at + 1 });
    const help = `write ${character}${character} for the character itself`;
    if (character === "}") throw staticError("XTSE0370", 'this "}" closes no expression', brace.span, { help });
    if (!source.includes("}", at)) throw staticError("XTSE0350", 'this "{" is never closed', brace.span, { help });
    const [syntax, end] = new Parser31(text, limits, at + 1).parseToBrace();
    if (fixed !== "") parts.push(fixed);
    parts.push({ syntax, text });
    fixed = "";
    at = end;
  }
  return fixed === "" ? parts : [...parts, fixed];
}

const TOKEN_TYPES: Readonly<Record<string, readonly [isValid: (token: string) => boolean, expected: string]>> = {
  boolean: [(token) => parseYesOrNo(token) !== undefined, '"yes" or "no"'],
  decimal: [(token) => /^[+-]?(\d+\.?\d*|\.\d+)$/.test(token), "a decimal number"],
  integer: [(token) => /^[+-]?\d+$/.test(token), "an integer"],
  integers: [(token) => /^-?\d+(\s+-?\d+)*$/.test(token), "integers"],
  language: [(token) => /^([a-z]{1,8}(-[a-z\d]{1,8})*)?$/i.test(token), "a language code"],
  ncname: [isNCName, "a name with no prefix"],
};

/** What a value of a simple type should be, if it is not that. */
export function expectedInstead(type: string, text: string): string | undefined {
  if (type === "string") return undefined;
  if (type === "char") return countCodePoints(text) === 1 ? undefined : "one character";
  const token = trimSpace(text);
  if (type in TOKEN_TYPES) return TOKEN_TYPES[type][0](token) ? undefined : TOKEN_TYPES[type][1];
  const keywords = type.split(" | ");
  return keywords.includes(token) ? undefined : listOf(keywords.map(quote));
}

function checkSimpleValue(name: string, type: string, text: string, span: Span): void {
  const expected = expectedInstead(type, text);
  if (expected !== undefined)
    throw staticError("XTSE0020", `${quote(text)} is not a valid value for ${name}`, span, {
      label: `expected ${expected}`,
    });
}

export function parseAttribute(
  name: string,
  type: string,
  text: ExpressionText,
  syntaxes: SyntaxCache,
): AttributeValue {
  const { span, namespaces } = text;
  const { limits } = syntaxes;
  if (type.startsWith("{")) {
    const template = parseValueTemplate(text, limits);
    const constant = constantText(template);
    if (constant !== undefined) checkSimpleValue(name, type.slice(1, -1), constant, span);
    return { template };
  }
  switch (type) {
    case "expression":
      return { expression: { syntax: syntaxes.parse(text), text } };
    case "pattern":
      return { pattern: readPattern(text, syntaxes) };
    case "sequence-type":
    case "item-type": {
      const parsed = new Parser31(text, limits).parseType();
      if (type === "item-type" && !isExactlyOne(parsed))
        throw staticError("XTSE0020", "this must be the type of one item", span);
      return { type: parsed };
    }
    case "eqname":
      return { names: [resolveName(text.text, namespaces, span)] };
    case "eqnames": {
      const rule = name === "use-attribute-sets" ? "XTSE0710" : "XTSE0020";
      return { names: splitOnSpace(text.text).map((token) => resolveName(token, namespaces, span, rule)) };
    }
    default:
      checkSimpleValue(name, type, text.text, span);
      return type === "boolean" ? { flag: parseYesOrNo(text.text) === true } : {};
  }
}
