/** Whether one content type restricts another: by their particles in XSD 1.0, and by what they accept in 1.1 (3.4.6.4). */
import type { KeyedState, State } from "../../../datatypes/automaton.ts";
import type { Span } from "../../../diagnostics/finding.ts";
import { expandedId, expandedName } from "../../../parser/names.ts";
import { limitFault } from "../../../resources/limits.ts";
import { ANY_TYPE, type ContentType, type Leaf } from "../components.ts";
import { attribution, declarationsOf, leavesOf, openLeaf, startState } from "../content-model.ts";
import { describeNamespace, isWeaker, type Wildcard } from "../wildcard.ts";
import type { Compiler } from "./compiler.ts";
import { declarationProblem, type Problem, particleProblem } from "./particle-restriction.ts";

/** These stand for the names and the namespaces that neither model mentions. No document can hold them. */
const OTHER_NAME = "*";
const OTHER_NAMESPACE = "\0";

/** A finding shows at most this many of the children that prove its point. */
const MOST_SHOWN = 6;

/** Where some children lead in both models. */
interface Pair {
  readonly own: State<Leaf, Leaf>;
  readonly base: State<Leaf, Leaf>;
  readonly last?: { readonly name: number; readonly before: Pair };
}

function allLeaves(content: ContentType): Leaf[] {
  const open = openLeaf(content);
  return leavesOf(content.particle, open ? [open] : []);
}

function wildcardsOf(leaves: readonly Leaf[]): Wildcard[] {
  return leaves.flatMap(({ term }) => (term.kind === "wildcard" ? [term] : []));
}

/** One name from each class of names that the particles tell apart. */
function alphabetOf(leaves: readonly Leaf[]): number[] {
  const names = new Set(declarationsOf(leaves).map(({ name }) => name.id));
  const wildcards = wildcardsOf(leaves);
  for (const { disallowed } of wildcards) for (const name of disallowed?.listed ?? []) names.add(name);
  const globals = [...(wildcards.find(({ disallowed }) => disallowed?.defined)?.disallowed?.defined ?? [])];
  const globalByUri = new Map(globals.filter((name) => !names.has(name)).map((name) => [expandedName(name).uri, name]));
  const uris = wildcards.flatMap(({ namespaces }) => [...namespaces.listed, OTHER_NAMESPACE]);
  return [...new Set([...names, ...globalByUri.values(), ...uris.map((uri) => expandedId(uri, OTHER_NAME))])];
}

function describeName(name: number): string {
  const { uri, local } = expandedName(name);
  if (local !== OTHER_NAME) return `<${local}>`;
  return `an element in ${uri === OTHER_NAMESPACE ? "another namespace" : describeNamespace(uri)}`;
}

/** "after <a>, <b>" */
function describePlace(pair: Pair): string {
  const names: string[] = [];
  let { last } = pair;
  for (; last !== undefined && names.length < MOST_SHOWN; last = last.before.last)
    names.unshift(describeName(last.name));
  return names.length === 0 ? "at the start" : `after ${last === undefined ? "" : "…, "}${names.join(", ")}`;
}

function describeEarlyEnd(pair: Pair): string {
  if (pair.last === undefined) return "it may be empty, and the base may not";
  return `it may end ${describePlace(pair)}, where the base requires more`;
}

/** Whether what the base makes of a child subsumes what the restriction makes of it. */
function bindingProblem(compiler: Compiler, name: number, own: Leaf, base: Leaf): Problem | undefined {
  const mine = attribution(own, name);
  const theirs = attribution(base, name);
  const problem = (reason: string): Problem => ({ rule: "cos-content-act-restrict.2", reason, span: own.span });
  if (mine === undefined || theirs === undefined) return undefined;
  if (theirs.kind === "wildcard") {
    if (mine.kind === "element" || !isWeaker(mine, theirs) || theirs === ANY_TYPE.wildcard) return undefined;
    return problem(`a wildcard cannot be ${mine.process} where the base's is ${theirs.process}`);
  }
  if (mine.kind === "element") return declarationProblem("1.1", mine, theirs, own.span);
  const global = mine.process === "skip" ? undefined : compiler.composition.definitions.element.get(name);
  if (global === undefined) return problem(`a wildcard takes ${describeName(name)} where the base declares it`);
  return declarationProblem("1.1", compiler.component("element", global), theirs, own.span);
}

/** Runs both models side by side, on the shortest sequences first. It gives up past the limit on automata. */
function subsumptionProblem(
  compiler: Compiler,
  own: ContentType,
  base: ContentType,
): Problem | "undecided" | undefined {
  const { limits } = compiler.environment;
  const rule = "cos-content-act-restrict.1";
  const match = (leaf: Leaf, name: number): Leaf | undefined => attribution(leaf, name) && leaf;
  const alphabet = alphabetOf([...allLeaves(own), ...allLeaves(base)]);
  const queue: Pair[] = [{ own: startState(own, match, limits, "1.1"), base: startState(base, match, limits, "1.1") }];
  const seen = new Set<string>();
  let steps = 0;
  for (const pair of queue) {
    if (pair.own.accepting && !pair.base.accepting) return { rule, reason: describeEarlyEnd(pair), span: undefined };
    for (const name of alphabet) {
      const mine = pair.own.step(name);
      if (mine === undefined) continue;
      if (++steps > limits["automaton-size"]) return "undecided";
      const theirs = pair.base.step(name);
      if (theirs === undefined) {
        const reason = `it allows ${describeName(name)} ${describePlace(pair)}, and the base does not`;
        return { rule, reason, span: mine.match.span };
      }
      const problem = bindingProblem(compiler, name, mine.match, theirs.match);
      if (problem !== undefined) return problem;
      const key = [mine, theirs].map(({ state }) => (state as KeyedState<Leaf, Leaf>).key()).join("|");
      if (!seen.has(key)) queue.push({ own: mine.state, base: theirs.state, last: { name, before: pair } });
      seen.add(key);
    }
  }
  return undefined;
}

function findProblem(compiler: Compiler, own: ContentType, base: ContentType, span: Span): Problem | undefined {
  const byParticles = particleProblem(compiler.version, own.particle, base.particle);
  if (compiler.version === "1.0") return byParticles;
  // The rules for particles are quick at any count, and what they accept is right unless a wildcard interferes.
  if (byParticles === undefined && wildcardsOf([...allLeaves(own), ...allLeaves(base)]).length === 0) return undefined;
  const problem = subsumptionProblem(compiler, own, base);
  if (problem !== "undecided") return problem;
  const areAll = own.particle?.term.kind === "all" && base.particle?.term.kind === "all";
  if (own.openContent === undefined && (byParticles === undefined || areAll)) return byParticles;
  throw limitFault("automaton-size", compiler.environment.limits, span);
}

export function checkContentRestriction(
  compiler: Compiler,
  own: ContentType,
  base: ContentType,
  baseName: string,
  span: Span,
): void {
  const problem = findProblem(compiler, own, base, span);
  if (problem === undefined) return;
  const baseSpan = base.particle?.span;
  compiler.fail(
    problem.rule,
    `the content does not restrict that of ${baseName}: ${problem.reason}`,
    problem.span ?? span,
    {
      code: "xsd/bad-derivation",
      notes: baseSpan && [{ message: "the base's content is", span: baseSpan }],
    },
  );
}
