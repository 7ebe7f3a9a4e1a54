import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { xmlsmith } from "../../support/cli.ts";
import { places, validateText } from "../../support/engine.ts";
import { checkCompact, codes, messages, RNG, times, validate } from "./support.ts";

const BOOK = `element book {
  attribute year { xsd:gYear }, attribute tags { list { ("new" | "used")+ } }?,
  element title { text }, element author { element name { text } }+, element pages { xsd:int - "0" }?
}`;
const book = (content: string, attributes = 'year="1965"') => validate(BOOK, `<book ${attributes}>${content}</book>`);
const [TITLE, AUTHOR] = ["<title/>", "<author><name/></author>"];

describe("each fault gives one finding", () => {
  test.each([
    [`<titel/>${AUTHOR}`, "unexpected-element", "did you mean <title>?"],
    [AUTHOR, "unexpected-element", "<title> must come before it"],
    [`${AUTHOR}${TITLE}${AUTHOR}`, "unexpected-element", "<title> must come before it"],
    [`${TITLE}${TITLE}${AUTHOR}`, "unexpected-element", "this is one <title> too many"],
    [`${TITLE}<other a="1">text<more/></other>${AUTHOR}`, "unexpected-element", undefined],
    [`<title xmlns="urn:x"/>${AUTHOR}`, "unexpected-element", expect.stringContaining('the namespace "urn:x"')],
    ["", "missing-element", "the least that completes it is <title> and <author>"],
    [`${TITLE}one &amp; two${AUTHOR}`, "unexpected-text", undefined],
    [`${TITLE}${AUTHOR}<pages>0</pages>`, "invalid-value", undefined],
    [`${TITLE}${AUTHOR}<pages/>`, "invalid-value", undefined],
    [`${TITLE}${AUTHOR}<pages>1<b/>2</pages>`, "unexpected-element", undefined],
  ])("%s", (content, code, help) => {
    expect(book(content).diagnostics.map((one) => [one.code, one.help])).toEqual([[`relaxng/${code}`, help]]);
  });

  test.each([
    ["", "<book> lacks the attribute year"],
    ['yaer="1965"', "the attribute yaer is not allowed on <book>"],
    ['year="MCM"', '"MCM" is not a valid xs:gYear for year'],
    ['year="1965" tags="new old"', 'for the item "old", expected "new" or "used"'],
  ])("attributes %s", (attributes, message) => {
    expect(messages(book(TITLE + AUTHOR, attributes))).toEqual([expect.stringContaining(message)]);
  });

  test("a misplaced element is checked against its own declaration", () => {
    expect(codes(book(`${TITLE}${AUTHOR}<pages>1</pages><author/>`))).toEqual([
      "relaxng/unexpected-element",
      "relaxng/missing-element",
    ]);
  });

  test("a root in the wrong namespace", () => {
    const outcome = validate(BOOK, '<book xmlns="urn:x"><title/></book>');
    expect(messages(outcome)).toEqual([expect.stringContaining("the root <book> is in the wrong namespace")]);
  });

  test("of many names, the nearest come first", () => {
    const schema = `element r { (${times(40, (i) => `element item${i} { empty }`, "|")} | element section { empty })* }`;
    expect(messages(validate(schema, "<r><sect/></r>"))[0]).toContain("expected <section>, ");
  });
});

test("elements of one name are told apart by their attributes and content", () => {
  const schema = `element r {
    (element a { attribute t { "1" }, xsd:int }, element one { empty }) | (element a { attribute t { text }, "x" }, element two { empty })
  }`;
  const errors = (a: string, next: string) => validate(schema, `<r>${a}<${next}/></r>`).errors;
  expect([errors('<a t="1">5</a>', "one"), errors('<a t="1">x</a>', "two")]).toEqual([0, 0]);
  expect([errors('<a t="1">5</a>', "two"), errors('<a t="2">5</a>', "two")]).toEqual([1, 1]);
});

test("values are compared in their value space, and every pattern must match", () => {
  const schema = `namespace p = "urn:p" element r {
    attribute n { xsd:decimal "1.0" }?, attribute q { xsd:QName "p:a" }?, attribute e { xsd:ENTITY }?,
    attribute s { xsd:string { pattern = "a.*" pattern = ".*z" } }?
  }`;
  const doctype = '<!DOCTYPE r [<!NOTATION n SYSTEM "n"><!ENTITY pic SYSTEM "p" NDATA n>]>';
  expect(codes(validate(schema, `${doctype}<r n="01" q="o:a" xmlns:o="urn:p" e="pic" s="az"/>`))).toEqual([]);
  expect(validate(schema, '<r n="2" q="p:a" xmlns:p="urn:o" e="pic" s="ab"/>').errors).toBe(4);
});

test("IDs", () => {
  const schema = "element r { element a { attribute id { xsd:ID }?, attribute to { xsd:IDREFS }? }* }";
  const outcome = validate(schema, '<r><a to="x y"/>\n<a id="x"/><a id=" x "/></r>');
  expect(places(outcome).sort()).toEqual(["relaxng/duplicate-id 2:19", "relaxng/unknown-id 1:13"]);
});

test("the verdict on random content models is that of their definition", () => {
  const LONGEST = 4;
  const shuffles = (a: string, b: string): string[] =>
    a === "" || b === ""
      ? [a + b]
      : [...shuffles(a.slice(1), b).map((rest) => a[0] + rest), ...shuffles(a, b.slice(1)).map((rest) => b[0] + rest)];
  const product = (left: string[], right: string[], join = (a, b) => [a + b]) => [
    ...new Set(left.flatMap((a) => right.flatMap((b) => (a.length + b.length > LONGEST ? [] : join(a, b))))),
  ];
  /** Each model comes with all the short words that it matches. */
  const models = (letters: string[]) =>
    fc.letrec((tie) => ({
      model: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(...letters).map((letter) => ({ text: `element ${letter} { empty }`, words: [letter] })),
        fc
          .tuple(tie("model"), tie("model"))
          .map(([a, b]) => ({ text: `(${a.text}, ${b.text})`, words: product(a.words, b.words) })),
        fc
          .tuple(tie("model"), tie("model"))
          .map(([a, b]) => ({ text: `(${a.text} | ${b.text})`, words: [...a.words, ...b.words] })),
        tie("model").map(({ text, words }) => ({
          text: `(${text})*`,
          words: [1, 2, 3, 4].reduce((all) => product(all, ["", ...words]), [""]),
        })),
      ),
    })).model;
  fc.assert(
    fc.property(
      models(["a", "b"]),
      models(["c", "d"]),
      fc.stringMatching(/^[a-d]{0,4}$/),
      fc.nat(),
      (x, y, random, pick) => {
        const words = product(x.words, y.words, shuffles);
        for (const word of [random, words[pick % words.length] ?? ""]) {
          const outcome = validate(`element r { ${x.text} & ${y.text} }`, `<r>${word.replace(/./g, "<$&/>")}</r>`);
          expect(outcome.exitCode).toBe(words.includes(word) ? 0 : 1);
        }
      },
    ),
    { numRuns: 300 },
  );
});

test("the command finds the schema by xml-model, --schema and --relaxng", () => {
  const folder = "fixtures/relaxng";
  expect(xmlsmith(["validate", `${folder}/recipes.xml`]).stdout).toContain("1 validated");
  const report = (...args: string[]) =>
    JSON.parse(xmlsmith(["validate", "--format", "json", ...args, `${folder}/recipes-invalid.xml`]).stdout);
  const found = messages(report("--relaxng", `${folder}/recipes.rng`));
  expect(found).toHaveLength(9);
  expect(messages(report("--schema", `${folder}/recipes.rnc`))).toEqual(found);
});

describe("embedded Schematron runs with its grammar", () => {
  const SCH = "http://purl.oclc.org/dsdl/schematron";
  const compact = (test: string) => `namespace s = "${SCH}"
[ s:pattern [ s:rule [ context = "r" s:assert [ test = "${test}" "low is above " s:value-of [ select = "@high" ] ] ] ] ]
element r { attribute low { xsd:int }, attribute high { xsd:int } }`;
  const xml = `<element ${RNG} name="r"><attribute name="low"/><attribute name="high"/>
    <pattern xmlns="${SCH}"><rule context="r"><assert test="@high >= @low">low is above <value-of select="@high"/></assert></rule></pattern>
  </element>`;

  test.each([
    ["s.rnc", compact("@high >= @low")],
    ["s.rng", xml],
  ])("%s", (name, schema) => {
    const check = (low: number) => messages(validateText(`<r low="${low}" high="2"/>`, [name], { [name]: schema }));
    expect([check(1), check(3)]).toEqual([[], [expect.stringContaining("low is above 2")]]);
  });

  test("a fault in an expression is placed in the compact schema", () => {
    expect(checkCompact(compact("@high >= $low")).diagnostics).toMatchObject([{ file: "s.rnc", line: 2, column: 66 }]);
  });
});
