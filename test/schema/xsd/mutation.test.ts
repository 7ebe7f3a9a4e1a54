import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { validateText } from "../../support/engine.ts";
import { codes } from "./support.ts";

const NAMES = ["orders.xsd", "order-types.xsd", "orders.xml"];
const TEXTS = NAMES.map((name) => readFileSync(`fixtures/xsd/${name}`, "utf8"));

/** Pieces that can take each other's places and mostly leave a file well-formed. */
const PIECES = [/="[^"]*"/g, / \w+="[^"]*"/g, /<[\w:]+( [^<>]*)?\/>/g];

test("moving pieces of a schema or a document about never gives an internal error", () => {
  const move = fc.tuple(fc.nat(TEXTS.length - 1), fc.constantFrom(...PIECES), fc.nat(), fc.nat());
  fc.assert(
    fc.property(fc.array(move, { minLength: 1, maxLength: 3 }), (moves) => {
      const texts = [...TEXTS];
      for (const [file, piece, from, to] of moves) {
        const found = [...texts[file].matchAll(piece)];
        const { index, 0: old } = found[to % found.length];
        texts[file] =
          texts[file].slice(0, index) + found[from % found.length][0] + texts[file].slice(index + old.length);
      }
      const result = validateText(texts[2], [NAMES[0]], { [NAMES[0]]: texts[0], [NAMES[1]]: texts[1] });
      expect(codes(result).filter((code) => /^(internal|limit)\//.test(code))).toEqual([]);
    }),
    { numRuns: 300 },
  );
});
