import fc from "fast-check";
import { expect, test } from "vitest";
import { loosenFlexibleRepeats } from "../../src/datatypes/flexible-repeats.ts";
import { compete, PositionGraph } from "../../src/datatypes/position-graph.ts";

const term = (letter) => ({ kind: "term", term: { letter } });
const sequence = (...items) => ({ kind: "sequence", items });
const choice = (...items) => ({ kind: "choice", items });
const repeat = (body, min, max) => ({ kind: "repeat", body, min, max });

function isAmbiguous(expression) {
  const clash = (a, b) => a.target.term.letter === b.target.term.letter && compete(a, b);
  const graph = new PositionGraph(loosenFlexibleRepeats(expression));
  return graph.findAmbiguity((moves) => moves.find((a) => moves.some((b) => clash(a, b)))) !== undefined;
}

/** Writes the counts out. The copies of a term are still the same term. */
function unrolled(expression) {
  if (expression.kind === "term") return expression;
  if (expression.kind !== "repeat") return { ...expression, items: expression.items.map(unrolled) };
  const { min, max } = expression;
  const body = unrolled(expression.body);
  const optional = max === Infinity ? [repeat(body, 0, Infinity)] : Array(max - min).fill(repeat(body, 0, 1));
  return sequence(...Array(min).fill(body), ...optional);
}

/** The definition: after some input, two different terms can read the next letter. */
function isAmbiguousWhenUnrolled(expression) {
  const graph = new PositionGraph(unrolled(expression));
  const states = new Map([["", [graph.start]]]);
  for (const origins of states.values()) {
    for (const letter of "abc") {
      const targets = graph.movesFrom(origins).flatMap(({ target }) => (target.term?.letter === letter ? target : []));
      if (new Set(targets.map((target) => target.term)).size > 1) return true;
      states.set(
        targets.map(({ id }) => id).join(),
        targets.flatMap(({ next }) => next),
      );
    }
  }
  return false;
}

test.each([
  [false, 2, 3, 2],
  [true, 2, 3, 3],
  [true, 1, 2, 2],
  [false, 1000, 1001, 1000],
  [true, 1000, 1001, 1001],
  [true, 1, 2, 1e20],
  [false, Infinity, 2, 2],
])("it is %s that (a{%i,%i} | b){%i}, b is ambiguous", (expected, min, max, rounds) => {
  const round = choice(repeat(term("a"), min, max), term("b"));
  expect(isAmbiguous(sequence(repeat(round, rounds, rounds), term("b")))).toBe(expected);
});

test("counting finds the ambiguities that unrolling does", () => {
  const counts = fc.constantFrom([1, 1], [0, 1], [1, 2], [2, 2], [2, 3], [3, 3], [1, Infinity]);
  const counted = (body) => fc.tuple(body, counts).map(([item, [min, max]]) => repeat(item, min, max));
  const group = (item) =>
    fc.record({ kind: fc.constantFrom("sequence", "choice"), items: fc.array(item, { minLength: 1, maxLength: 2 }) });
  const leaf = counted(fc.constantFrom("a", "b", "c").map(term));
  const body = group(fc.oneof(leaf, counted(group(leaf))));
  fc.assert(
    fc.property(body, fc.constantFrom(2, 3), leaf, (round, rounds, last) => {
      const expression = sequence(repeat(round, rounds, rounds), last);
      expect(isAmbiguous(expression)).toBe(isAmbiguousWhenUnrolled(expression));
    }),
    { numRuns: 1000 },
  );
});
