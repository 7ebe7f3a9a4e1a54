import { expect, test } from "vitest";
import { GrammarPool, validate } from "../../src/index.ts";
import { project } from "../support/cli.ts";

const DTD =
  '<!ENTITY % content "EMPTY"><!ENTITY % module SYSTEM "module.ent">%module;<!ENTITY who "x"><!ELEMENT a %content;><!ATTLIST a by (x) "&who;">';

function setUp(capacity?) {
  const files = project({ "a.dtd": DTD, "module.ent": "<!ELEMENT b EMPTY>" });
  const pool = new GrammarPool(capacity);
  const check = (subset, root = "<a/>", options = {}) => {
    const { diagnostics } = validate(
      { content: `<!DOCTYPE a SYSTEM "a.dtd" [${subset}]>${root}`, name: files.path("doc.xml") },
      { pool, ...options },
    );
    return diagnostics.map(({ code }) => code).join();
  };
  return { ...files, pool, check };
}

test("a DTD is compiled once, whatever unrelated things the documents declare", () => {
  const { pool, check } = setUp();
  expect([
    check(""),
    check('<!ENTITY mine "1"><!ENTITY % own "">%own;'),
    check("<!ATTLIST a n CDATA #REQUIRED>"),
    check(""),
  ]).toEqual(["", "", "dtd/missing-attribute", ""]);
  expect([pool.misses, pool.hits]).toEqual([1, 3]);
});

test.each([
  ['<!ENTITY % content "(b)">', "dtd/missing-element"],
  ['<!ENTITY % content "(">', "xml/syntax"],
  ['<!ENTITY who "y">', "dtd/bad-attribute-declaration"],
])("the override %s gets its own grammar, before or after the shared one", (subset, code) => {
  const [first, second] = [setUp(), setUp()];
  expect([first.check(""), first.check(subset), first.check("")]).toEqual(["", code, ""]);
  expect([second.check(subset), second.check(""), second.check(subset)]).toEqual([code, "", code]);
});

test("documents with the same override share a grammar", () => {
  const { pool, check } = setUp();
  for (let i = 0; i < 3; i++) expect(check('<!ENTITY % content "ANY">', "<a><b/></a>")).toBe("");
  expect(pool.misses).toBe(1);
});

test("a change in any file of a grammar is noticed", () => {
  const { check, write } = setUp();
  const use = () => check('<!ENTITY % content "ANY">', "<a><b>text</b></a>");
  expect(use()).toBe("dtd/not-empty");
  write("module.ent", "<!ELEMENT b (#PCDATA)>");
  expect(use()).toBe("");
});

test("a pooled grammar is not served past the read rules", () => {
  const { check, path } = setUp();
  expect(check("")).toBe("");
  expect(
    check("", "<a/>", {
      resolver: ({ href }) => (href === "a.dtd" ? { path: path("a.dtd") } : undefined),
      sandbox: true,
    }),
  ).toBe("resource/refused");
});

test("it is bounded", () => {
  const { pool, check } = setUp(2);
  for (const content of ["ANY", "EMPTY", "(#PCDATA)"]) check(`<!ENTITY % content "${content}">`);
  expect(pool.size).toBe(2);
});
