/** The findings for an element whose children do not fit its declaration. */
import type { Finding, Note, Span } from "../../diagnostics/finding.ts";
import { didYouMean, tagged } from "../../diagnostics/wording.ts";
import type { StartTag } from "../../parser/events.ts";
import type { NameSymbol } from "../../parser/names.ts";
import { type ContentDescription, incompleteContent, recoverFromChild } from "../content-recovery.ts";
import type { ContentState } from "./content-automaton.ts";
import { Content, type ElementRule, type ElementRules } from "./element-rules.ts";

export function declaredAt({ declaration }: ElementRule): Note[] {
  return [{ message: `<${declaration.name.text}> is declared`, span: declaration.span }];
}

export function describeContent(parent: ElementRule): ContentDescription<NameSymbol> {
  return {
    parent: parent.declaration.name.text,
    isMixed: parent.content === Content.Mixed,
    notes: declaredAt(parent),
    candidates: ({ text, id }) => [{ name: text, symbol: id }],
  };
}

export function undeclaredElement(tag: StartTag, rules: ElementRules): Finding {
  const name = tag.name.qualified;
  const help = didYouMean(name, rules.declaredNames(), tagged);
  return { code: "dtd/undeclared-element", message: `<${name}> is not declared`, help, span: tag.span() };
}

/** For a child that the model does not allow: the finding, if any, the state to go on in, and the child's own rule. */
export function recoverFromElement(
  tag: StartTag,
  parent: ElementRule,
  from: ContentState,
  misplaced: Set<NameSymbol>,
  rules: ElementRules,
  sibling: NameSymbol | undefined,
): { finding: Finding | undefined; state: ContentState; rule: ElementRule | undefined } {
  const { symbol, qualified: name } = tag.name;
  const isDeclared = rules.get(symbol) !== undefined;
  const child = { name, symbol: symbol.id, span: tag.span(), terms: [symbol], isDeclared };
  const earlier = sibling && { start: parent.start, sibling: { name: sibling.text, symbol: sibling.id } };
  const { finding, state, match = symbol } = recoverFromChild(describeContent(parent), from, misplaced, child, earlier);
  const help =
    finding?.help ?? (isDeclared ? undefined : (undeclaredElement(tag, rules).help ?? `the DTD declares no <${name}>`));
  return { finding: finding && { ...finding, code: "dtd/unexpected-element", help }, state, rule: rules.get(match) };
}

export function missingElement(
  element: ElementRule,
  state: ContentState,
  misplaced: Set<NameSymbol> | undefined,
  span: Span,
): Finding | undefined {
  const finding = incompleteContent(describeContent(element), state, misplaced, span);
  return finding && { ...finding, code: "dtd/missing-element" };
}
