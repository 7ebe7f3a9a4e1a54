import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { validateText } from "../../support/engine.ts";
import { checkCompact, checkFiles, codes, RNG, times, validate } from "./support.ts";

const empty = (i: number) => `element e${i} { empty }`;

describe("large documents", () => {
  test("9,000 levels of elements that could each be either of two", () => {
    const schema = "start = a a = element a { a? } | element a { a?, element b { empty } }";
    expect(codes(validate(schema, `${"<a>".repeat(9000)}${"</a>".repeat(9000)}`))).toEqual([]);
  });

  test("more different names than the cache holds", () => {
    const schema = "element r { attribute * { xsd:int }*, element * { empty }*, element last { text } }";
    const document = `<r ${times(60_000, (i) => `a${i}="1" `)}>${times(60_000, (i) => `<e${i}/>`)}<last>x</last></r>`;
    expect(codes(validate(schema, document))).toEqual([]);
  });

  // Only the first 1,000 get a search for what was expected.
  test("3,000 different faults in a wide choice", () => {
    const schema = `element r { (${times(300, empty, "|")})* }`;
    expect(validate(schema, `<r>${times(3000, (i) => `<x${i}/>`)}</r>`).errors).toBe(3000);
  });
});

describe("large schemas", () => {
  const children = (order: (i: number) => number) => `<r>${times(5000, (i) => `<e${order(i)}/>`)}</r>`;

  test.each([
    ["sequence", times(5000, (i) => `${empty(i)}?`, ","), (i) => i],
    ["interleave", times(5000, empty, "&"), (i) => (i * 1237) % 5000],
    ["choice", `(${times(5000, empty, "|")})*`, (i) => 4999 - i],
  ])("a %s of 5,000", (_, model, order) =>
    expect(codes(validate(`element r { ${model} }`, children(order)))).toEqual([]),
  );

  test("definitions that double sixty times", () => {
    const schema = `start = element r { d60 } d0 = element e { empty }? ${times(60, (i) => `d${i + 1} = d${i}, d${i} `)}`;
    expect(codes(validate(schema, "<r><e/><e/><f/></r>"))).toEqual(["relaxng/unexpected-element"]);
  });

  test("elements nested 5,000 deep", () => {
    const schema = `<element ${RNG} name="a">${'<element name="a">'.repeat(5000)}<empty/>${"</element>".repeat(5001)}`;
    expect(codes(validateText(`${"<a>".repeat(5001)}${"</a>".repeat(5001)}`, ["s.rng"], { "s.rng": schema }))).toEqual(
      [],
    );
  });

  test("depth is refused by name", () => {
    const chain = `start = element r { d0 } ${times(5000, (i) => `d${i} = d${i + 1} `)} d5000 = empty`;
    const groups = `<element ${RNG} name="a">${"<group>".repeat(5000)}<empty/>${"</group>".repeat(5000)}</element>`;
    for (const outcome of [checkCompact("(".repeat(100_000)), checkCompact(chain), checkFiles({ "s.rng": groups })])
      expect(codes(outcome)).toEqual(["limit/syntax-depth"]);
  });

  test("files that each use the next twice", () => {
    const uses = (i: number) => [`f${i}.rnc`, `external "f${i + 1}.rnc" | external "f${i + 1}.rnc"`];
    const files = { ...Object.fromEntries(Array.from({ length: 40 }, (_, i) => uses(i))), "f40.rnc": empty(0) };
    expect(codes(checkFiles(files))).toEqual(["limit/automaton-size"]);
  });
});

test.each(["recipes.rnc", "recipes.rng"])(
  "moving pieces of %s or its document never gives an internal error",
  (name) => {
    const originals = [name, "recipes.xml"].map((file) => readFileSync(`fixtures/relaxng/${file}`, "utf8"));
    const pieces = fc.constantFrom(/\w+/g, /[^\w\s]/g, /"[^"]*"/g, /<\w+( [^<>]*)?\/>|<(\w+)[^<>]*>[^<]*<\/\2>/g);
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.nat(1), pieces, fc.nat(), fc.nat()), { minLength: 1, maxLength: 3 }),
        (moves) => {
          const texts = [...originals];
          for (const [file, piece, from, to] of moves) {
            const found = [...texts[file].matchAll(piece)];
            if (found.length === 0) continue;
            const { index, 0: old } = found[to % found.length];
            texts[file] =
              texts[file].slice(0, index) + found[from % found.length][0] + texts[file].slice(index + old.length);
          }
          const outcome = validateText(texts[1], [name], { [name]: texts[0] });
          expect(codes(outcome).filter((code) => /^(internal|limit)\//.test(code))).toEqual([]);
        },
      ),
      { numRuns: 400 },
    );
  },
);
