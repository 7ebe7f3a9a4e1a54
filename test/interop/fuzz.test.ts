import { expect, test } from "vitest";
import { mutate, randomFrom } from "../fuzz/mutate.ts";
import { disagreements } from "../fuzz/peers.ts";
import { crashOf, TARGETS } from "../fuzz/targets.ts";

function inputsFor({ seeds, tokens }, count: number) {
  const random = randomFrom(1);
  return Array.from({ length: count }, () => mutate(seeds, tokens, random));
}

test.each(Object.keys(TARGETS))("mutated %s gives a result or a diagnostic", (name) => {
  const crashes = inputsFor(TARGETS[name], 1000).flatMap((input) => {
    const crash = crashOf(TARGETS[name], input);
    return crash === undefined ? [] : { input: input.toString("latin1"), crash };
  });
  expect(crashes).toEqual([]);
});

test("mutated XML gets the verdict that Expat and xmllint agree on", () => {
  expect(disagreements(inputsFor(TARGETS.xml, 3000)).map(({ document, verdict }) => `${verdict}: ${document}`)).toEqual(
    [],
  );
});
