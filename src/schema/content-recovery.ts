/** What is said when an element's children do not fit its content model, and how validation goes on. */
import type { State } from "../datatypes/automaton.ts";
import type { Finding, Note, Span } from "../diagnostics/finding.ts";
import { closest, listOf, nearestFirst, tagged } from "../diagnostics/wording.ts";

/** An element that a term allows, by its name as the document would write it; without `symbol`, a phrase. */
export interface Candidate {
  readonly name: string;
  readonly symbol?: number;
}

/** How a schema language speaks of one element's content. */
export interface ContentVoice<Term> {
  /** The element's name as written. */
  readonly parent: string;
  readonly isMixed: boolean;
  readonly notes?: readonly Note[] | undefined;
  candidates(term: Term): readonly Candidate[];
}

/** A child that the model does not allow where it stands. */
export interface StrayChild<Term> {
  readonly name: string;
  readonly symbol: number;
  readonly span: Span;
  /** The terms anywhere in the model that would take it. */
  readonly terms: readonly Term[];
  /** If not, it may be a misspelling. */
  readonly isDeclared: boolean;
  /** An expected element that it is known to stand for, and why. */
  readonly meant?: { readonly symbol: number; readonly help: string } | undefined;
}

/** What came before a stray child. */
export interface EarlierContent<Term, Match> {
  /** The state before the first child. */
  readonly start: State<Term, Match>;
  readonly sibling: { readonly name: string; readonly symbol: number };
}

/** The schema language adds its code. */
type ContentFinding = Omit<Finding, "code">;

export interface Recovery<Term, Match> {
  /** Undefined when the fault only follows from one that was reported. */
  readonly finding: ContentFinding | undefined;
  readonly state: State<Term, Match>;
  /** What the child was taken for, if it was given a place. */
  readonly match?: Match | undefined;
}

function show({ name, symbol }: Candidate): string {
  return symbol === undefined ? name : tagged(name);
}

function showEach<Term>(voice: ContentVoice<Term>, terms: readonly Term[]): string {
  return listOf(
    terms.map((term) => listOf(voice.candidates(term).map(show))),
    "and",
  );
}

export function expectedCandidates<Term, Match>(voice: ContentVoice<Term>, state: State<Term, Match>): Candidate[] {
  return state.expected().flatMap((term) => voice.candidates(term));
}

/** "expected <a>, <b> or </parent>", with the names most like `found` first. */
export function expectation<Term, Match>(voice: ContentVoice<Term>, state: State<Term, Match>, found = ""): string {
  const shown = [...new Set(expectedCandidates(voice, state).map(show))];
  const names = nearestFirst(found && tagged(found), shown);
  if (voice.isMixed) names.unshift("text");
  if (state.accepting && !voice.isMixed) names.push(`</${voice.parent}>`);
  return names.length === 0 ? "no content can satisfy its model" : `expected ${listOf(names)}`;
}

function misspelling(name: string, candidates: readonly Candidate[]): StrayChild<unknown>["meant"] {
  const symbols = new Map(candidates.flatMap(({ name, symbol }) => (symbol === undefined ? [] : [[name, symbol]])));
  const meant = closest(name, symbols.keys());
  return meant === undefined ? undefined : { symbol: symbols.get(meant) as number, help: `did you mean <${meant}>?` };
}

/** The state after `symbol`, and after whatever must come before it. */
function reach<Term, Match>(from: State<Term, Match> | undefined, symbol: number): State<Term, Match> | undefined {
  return (from?.step(symbol) ?? from?.pathTo(symbol)?.state.step(symbol))?.state;
}

/** For a child that cannot come any more: whether it is one too many, or late. */
function whyTooLate<Term, Match>(
  { name, symbol }: StrayChild<Term>,
  { start, sibling }: EarlierContent<Term, Match>,
): string | undefined {
  if (sibling.symbol === symbol) return `this is one <${name}> too many`;
  const mayPrecede = reach(reach(start, symbol), sibling.symbol) !== undefined;
  const mayFollow = reach(reach(start, sibling.symbol), symbol) !== undefined;
  return mayPrecede && !mayFollow ? `<${name}> must come before <${sibling.name}>` : undefined;
}

/**
 * A child that the model does not allow may be misspelt, early, one too many, or in place of another. Where that
 * cannot be told, the new state allows every reading, so that no sibling is blamed for it. `misplaced` holds the
 * terms of the children reported so far, which are not missed again where they should have stood.
 */
export function recoverFromChild<Term, Match>(
  voice: ContentVoice<Term>,
  state: State<Term, Match>,
  misplaced: Set<Term>,
  child: StrayChild<Term>,
  earlier?: EarlierContent<Term, Match>,
): Recovery<Term, Match> {
  const { name, symbol, span } = child;
  const finding = {
    message: `<${name}> is not allowed here in <${voice.parent}>`,
    label: expectation(voice, state, name),
    span,
    notes: voice.notes,
  };
  const meant = child.meant ?? (child.isDeclared ? undefined : misspelling(name, expectedCandidates(voice, state)));
  const corrected = meant && state.step(meant.symbol);
  if (corrected) return { finding: { ...finding, help: meant.help }, ...corrected };

  const path = child.terms.length === 0 ? undefined : state.pathTo(symbol);
  const skipped = path?.state.step(symbol);
  if (skipped && path?.missing.every((term) => misplaced.has(term))) return { finding: undefined, ...skipped };
  for (const term of child.terms) misplaced.add(term);
  if (path === undefined || skipped === undefined) {
    const help = earlier && child.terms.length > 0 ? whyTooLate(child, earlier) : undefined;
    return { finding: { ...finding, help }, state: state.or(state.afterAny()) };
  }
  const help = `${showEach(voice, path.missing)} must come before it`;
  return { finding: { ...finding, help }, state: state.or(skipped.state), match: skipped.match };
}

/** The finding for content that ends too early, unless all that it lacks has been reported as misplaced. */
export function incompleteContent<Term, Match>(
  voice: ContentVoice<Term>,
  state: State<Term, Match>,
  misplaced: ReadonlySet<Term> | undefined,
  span: Span,
): ContentFinding | undefined {
  const missing = state.pathTo(undefined)?.missing;
  if (missing?.every((term) => misplaced?.has(term))) return undefined;
  const isOnlyWay = missing === undefined || (state.expected().length === 1 && missing.length === 1);
  return {
    message: `<${voice.parent}> ends before its content is complete`,
    label: expectation(voice, state),
    help: isOnlyWay ? undefined : `the least that completes it is ${showEach(voice, missing)}`,
    span,
    notes: voice.notes,
  };
}
