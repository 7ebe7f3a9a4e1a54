/** What is said when an element's children do not fit its declaration, and how validation goes on. */
import type { Finding, Note, Span } from "../../diagnostics/finding.ts";
import { closest, didYouMean, listOf, nearestFirst, tagged } from "../../diagnostics/wording.ts";
import type { StartTag } from "../../parser/events.ts";
import { type NameSymbol, symbolFor } from "../../parser/names.ts";
import type { ContentState } from "./content-automaton.ts";
import { Content, type ElementRule, type ElementRules } from "./element-rules.ts";

export function declaredAt({ declaration }: ElementRule): Note[] {
  return [{ message: `<${declaration.name.text}> is declared`, span: declaration.span }];
}

/** "expected <a>, <b> or </parent>", with the names most like `found` first. */
export function expectation(parent: ElementRule, state: ContentState, found = ""): string {
  const names = nearestFirst(
    found,
    state.expected().map(({ text }) => text),
  ).map(tagged);
  if (parent.content === Content.Mixed) names.unshift("text");
  else if (state.accepting) names.push(`</${parent.declaration.name.text}>`);
  return `expected ${listOf(names)}`;
}

export function undeclaredElement(tag: StartTag, rules: ElementRules): Finding {
  const name = tag.name.qualified;
  const help = didYouMean(name, rules.declaredNames(), tagged);
  return { code: "dtd/undeclared-element", message: `<${name}> is not declared`, help, span: tag.span() };
}

function namesOf(symbols: readonly NameSymbol[]): string {
  return listOf(
    symbols.map(({ text }) => tagged(text)),
    "and",
  );
}

export interface Recovery {
  /** Undefined when the fault only follows from one that was reported. */
  readonly finding: Finding | undefined;
  readonly state: ContentState;
  /** The declaration to check the child itself against. */
  readonly rule: ElementRule | undefined;
}

/**
 * A child that the model does not allow may be misspelt, early, one too many, or in place of another. Where that
 * cannot be told, the new state allows every reading, so that no sibling is blamed for it. `misplaced` holds the
 * children reported so far, which are not missed again where they should have stood.
 */
export function recoverFromChild(
  tag: StartTag,
  parent: ElementRule,
  state: ContentState,
  misplaced: Set<NameSymbol>,
  rules: ElementRules,
): Recovery {
  const { symbol, qualified } = tag.name;
  const rule = rules.get(symbol);
  const finding = {
    code: "dtd/unexpected-element",
    message: `<${qualified}> is not allowed here in <${parent.declaration.name.text}>`,
    label: expectation(parent, state, qualified),
    span: tag.span(),
    notes: declaredAt(parent),
  };
  if (rule === undefined) {
    const meant = closest(
      qualified,
      state.expected().map(({ text }) => text),
    );
    if (meant !== undefined) {
      const help = `did you mean <${meant}>?`;
      return {
        finding: { ...finding, help },
        state: state.after(symbolFor(meant)) as ContentState,
        rule: rules.get(symbolFor(meant)),
      };
    }
  }
  const path = state.pathTo(symbol);
  if (path === undefined) {
    misplaced.add(symbol);
    const help =
      rule === undefined ? (undeclaredElement(tag, rules).help ?? `the DTD declares no <${qualified}>`) : undefined;
    return { finding: { ...finding, help }, state: state.or([state.afterAny()]), rule };
  }
  const skipped = path.state.after(symbol) as ContentState;
  if (path.missing.every((name) => misplaced.has(name))) return { finding: undefined, state: skipped, rule };
  misplaced.add(symbol);
  const help = `${namesOf(path.missing)} must come before it`;
  return { finding: { ...finding, help }, state: state.or([skipped]), rule };
}

/** The finding for content that ends too early, unless all that it lacks has been reported as misplaced. */
export function incompleteContent(
  element: ElementRule,
  state: ContentState,
  misplaced: Set<NameSymbol> | undefined,
  span: Span,
): Finding | undefined {
  const missing = state.pathTo(undefined)?.missing ?? [];
  if (missing.every((name) => misplaced?.has(name))) return undefined;
  const isOnlyWay = state.expected().length === 1 && missing.length === 1;
  return {
    code: "dtd/missing-element",
    message: `<${element.declaration.name.text}> ends before its content is complete`,
    label: expectation(element, state),
    help: isOnlyWay ? undefined : `the least that completes it is ${namesOf(missing)}`,
    span,
    notes: declaredAt(element),
  };
}
