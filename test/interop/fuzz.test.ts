import { expect, test } from "vitest";
import { mutate, randomFrom } from "../fuzz/mutate.ts";
import { disagreements } from "../fuzz/peers.ts";
import { crashOf, isAccepted, TARGETS } from "../fuzz/targets.ts";

function inputsFor({ seeds, tokens }, count: number) {
  const random = randomFrom(1);
  return Array.from({ length: count }, () => mutate(seeds, tokens, random));
}

// A target that refused everything at the door would find no crash either.
test.each(Object.keys(TARGETS))("some %s that is not mutated is accepted", (name) => {
  expect(TARGETS[name].seeds.some((seed) => isAccepted(TARGETS[name], seed))).toBe(true);
});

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
