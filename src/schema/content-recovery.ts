/** The findings for children that do not fit a content model, and the state in which validation goes on after one. */
import type { State } from "../datatypes/automaton.ts";
import type { Finding, Note, Span } from "../diagnostics/finding.ts";
import { closest, listOf, nearestFirst, tagged } from "../diagnostics/wording.ts";

/** An element that a term of the model allows. */
export interface Candidate {
  /** Its name as the document would write it, or for a wildcard a phrase such as "any element". */
  readonly name: string;
  /** The id of the name. A wildcard has none. */
  readonly symbol?: number;
}

/** What a finding needs to know of one element's content model, in whichever schema language it is written. */
export interface ContentDescription<Term> {
  /** The element's name as written. */
  readonly parent: string;
  readonly isMixed: boolean;
  readonly notes?: readonly Note[] | undefined;
  candidates(term: Term): readonly Candidate[];
}

/** A child that the model does not allow where it stands. */
export interface UnexpectedChild<Term> {
  readonly name: string;
  readonly symbol: number;
  readonly span: Span;
  /** The terms anywhere in the model that would take it. */
  readonly terms: readonly Term[];
  /** Whether the schema declares the name anywhere. If it does not, the name may be misspelt. */
  readonly isDeclared: boolean;
  /** The expected element that the author must have meant, with the help that says so. */
  readonly intended?: { readonly symbol: number; readonly help: string } | undefined;
}

/** What came before an unexpected child. */
export interface EarlierContent<Term, Match> {
  /** The state before the first child. */
  readonly start: State<Term, Match>;
  readonly sibling: { readonly name: string; readonly symbol: number };
}

/** A finding without its code, which each schema language adds. */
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

function showEach<Term>(description: ContentDescription<Term>, terms: readonly Term[]): string {
  return listOf(
    terms.map((term) => listOf(description.candidates(term).map(show))),
    "and",
  );
}

export function expectedCandidates<Term, Match>(
  description: ContentDescription<Term>,
  state: State<Term, Match>,
): Candidate[] {
  return state.expected().flatMap((term) => description.candidates(term));
}

/** "expected <a>, <b> or </parent>", with the names most like `found` first. */
export function describeExpected<Term, Match>(
  description: ContentDescription<Term>,
  state: State<Term, Match>,
  found = "",
): string {
  const shown = [...new Set(expectedCandidates(description, state).map(show))];
  const names = nearestFirst(found && tagged(found), shown);
  if (description.isMixed) names.unshift("text");
  if (state.accepting && !description.isMixed) names.push(`</${description.parent}>`);
  return names.length === 0 ? "no content can satisfy its model" : `expected ${listOf(names)}`;
}

function misspelling(name: string, candidates: readonly Candidate[]): UnexpectedChild<unknown>["intended"] {
  const symbols = new Map(candidates.flatMap(({ name, symbol }) => (symbol === undefined ? [] : [[name, symbol]])));
  const intended = closest(name, symbols.keys());
  return intended === undefined
    ? undefined
    : { symbol: symbols.get(intended) as number, help: `did you mean <${intended}>?` };
}

/** The state after `symbol`, and after whatever must come before it. */
function reach<Term, Match>(from: State<Term, Match> | undefined, symbol: number): State<Term, Match> | undefined {
  return (from?.step(symbol) ?? from?.pathTo(symbol)?.state.step(symbol))?.state;
}

/** The states that follow if a child that was reported as misplaced is taken to have stood here. */
function afterMisplaced<Term, Match>(
  description: ContentDescription<Term>,
  state: State<Term, Match>,
  misplaced: ReadonlySet<Term> | undefined,
): State<Term, Match>[] {
  if (misplaced === undefined || misplaced.size === 0) return [];
  return state
    .expected()
    .filter((term) => misplaced.has(term))
    .flatMap((term) => description.candidates(term)[0]?.symbol ?? [])
    .flatMap((symbol) => state.step(symbol)?.state ?? []);
}

/** For a child that cannot come any more: whether it is one too many, or late. */
function whyTooLate<Term, Match>(
  { name, symbol }: UnexpectedChild<Term>,
  { start, sibling }: EarlierContent<Term, Match>,
): string | undefined {
  if (sibling.symbol === symbol) return `this is one <${name}> too many`;
  const mayPrecede = reach(reach(start, symbol), sibling.symbol) !== undefined;
  const mayFollow = reach(reach(start, sibling.symbol), symbol) !== undefined;
  return mayPrecede && !mayFollow ? `<${name}> must come before <${sibling.name}>` : undefined;
}

/**
 * A child that the model does not allow may be misspelt, early, one too many, or in place of another. Where that
 * cannot be told, the new state allows what would follow in each case, so that no sibling is blamed for it. `misplaced` holds the
 * terms of the children reported so far, which are not missed again where they should have stood.
 */
export function recoverFromChild<Term, Match>(
  description: ContentDescription<Term>,
  state: State<Term, Match>,
  misplaced: Set<Term>,
  child: UnexpectedChild<Term>,
  earlier?: EarlierContent<Term, Match>,
): Recovery<Term, Match> {
  const { name, symbol, span } = child;
  const finding = {
    message: `<${name}> is not allowed here in <${description.parent}>`,
    label: describeExpected(description, state, name),
    span,
    notes: description.notes,
  };
  const intended =
    child.intended ?? (child.isDeclared ? undefined : misspelling(name, expectedCandidates(description, state)));
  const corrected = intended && state.step(intended.symbol);
  if (corrected) {
    // The guess may be wrong, and the element that was expected still to come.
    return { finding: { ...finding, help: intended.help }, state: corrected.state.or(state), match: corrected.match };
  }

  const path = child.terms.length === 0 ? undefined : state.pathTo(symbol);
  const skipped = path?.state.step(symbol);
  if (skipped && path?.missing.every((term) => misplaced.has(term))) return { finding: undefined, ...skipped };
  // The shortest path takes one branch of a choice, and the misplaced child may be another.
  const [resumed] = skipped
    ? afterMisplaced(description, state, misplaced).flatMap((next) => next.step(symbol) ?? [])
    : [];
  if (resumed) return { finding: undefined, ...resumed };
  for (const term of child.terms) misplaced.add(term);
  if (path === undefined || skipped === undefined) {
    const help = earlier && child.terms.length > 0 ? whyTooLate(child, earlier) : undefined;
    return { finding: { ...finding, help }, state: state.or(state.afterAny()) };
  }
  const help = `${showEach(description, path.missing)} must come before it`;
  return { finding: { ...finding, help }, state: state.or(skipped.state), match: skipped.match };
}

/** The finding for content that ends too early, unless all that it lacks has been reported as misplaced. */
export function incompleteContent<Term, Match>(
  description: ContentDescription<Term>,
  state: State<Term, Match>,
  misplaced: ReadonlySet<Term> | undefined,
  span: Span,
): ContentFinding | undefined {
  const missing = state.pathTo(undefined)?.missing;
  if (missing?.every((term) => misplaced?.has(term))) return undefined;
  if (afterMisplaced(description, state, misplaced).some(({ accepting }) => accepting)) return undefined;
  const isOnlyWay = missing === undefined || (state.expected().length === 1 && missing.length === 1);
  return {
    message: `<${description.parent}> ends before its content is complete`,
    label: describeExpected(description, state),
    help: isOnlyWay ? undefined : `the least that completes it is ${showEach(description, missing)}`,
    span,
    notes: description.notes,
  };
}
