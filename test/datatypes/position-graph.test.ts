import fc from "fast-check";
import { expect, test } from "vitest";
import { PositionGraph } from "../../src/datatypes/position-graph.ts";

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    fc.record({ kind: fc.constant("term"), term: fc.nat(3) }),
    fc.record({ kind: fc.constantFrom("sequence", "choice"), items: fc.array(tie("expression"), { maxLength: 4 }) }),
    fc.record({
      kind: fc.constant("repeat"),
      body: tie("expression"),
      min: fc.nat(1),
      max: fc.constantFrom(1, 3, Infinity),
    }),
  ),
}));

test("a walk that stops below an id loses no move at or above it", () => {
  fc.assert(
    fc.property(expression, fc.nat(), (model, number) => {
      const graph = new PositionGraph(model);
      const lowest = number % graph.positions.length;
      const wanted = (moves) =>
        moves.flatMap(({ target, keptLoops, repeats }) =>
          target.id < lowest ? [] : `${target.id} ${keptLoops} ${repeats}`,
        );
      for (const origin of graph.positions)
        expect(wanted(graph.movesFrom([origin], new Set(), lowest))).toEqual(wanted(graph.movesFrom([origin])));
    }),
    { numRuns: 500 },
  );
});
