import { describe, expect, test } from "vitest";
import { places, validateText } from "../../support/engine.ts";
import { checkCompact, checkFiles, codes, messages, RNG, validate } from "./support.ts";

/** The code of each finding, and the text that it points at in a schema of one line. */
function marked(schema: string, name = "s.rnc") {
  return checkFiles({ [name]: schema }).diagnostics.map(
    ({ code, rule, column, endColumn }) => `${rule ?? code} ${[...schema].slice(column - 1, endColumn - 1).join("")}`,
  );
}

describe("faults in the compact syntax are located", () => {
  test.each([
    ["element a { b, c | d }", "relaxng/syntax |"],
    ["element a { text empty }", "relaxng/syntax empty"],
    ['element a { "open }', 'relaxng/syntax "'],
    ["element é { p:b }", "relaxng/syntax p:b"],
    ["text = element a { empty }", "relaxng/syntax text"],
    ["element a { \\x{D800} }", "relaxng/syntax \\x{D800}"],
    ["start = element a { chapter, chapter }", "relaxng/undefined chapter"],
    ["a = empty", "relaxng/undefined a"],
    ["start = a a = a", "relaxng/bad-definition a"],
    ["start = element a { b } b = text b = empty", "relaxng/bad-definition b"],
    ["start = element a { b } b |= text b &= empty", "relaxng/bad-definition b"],
    ["element a { xsd:intger }", "relaxng/bad-datatype xsd:intger"],
    ['element a { xsd:int { length = "1" } }', "cos-applicable-facets length"],
    ['element a { string { length = "1" } }', "relaxng/bad-datatype length"],
    ['element a { xsd:int "one" }', "cvc-datatype-valid.1.2.1 one"],
    ["element a { attribute xmlns { text } }", "relaxng/bad-name xmlns"],
    ["element a { attribute b { element inner { empty } } }", "7.1.1 inner"],
    ["element a { (attribute bb { text }, element c { empty })+ }", "7.1.2 bb"],
    ["element a { list { text } }", "7.1.3 text"],
    ["element a { string - (text) }", "7.1.4 text"],
    ["start = element a { empty }+", "7.1.5 +"],
    ["element a { xsd:int, element b { empty } }", "7.2 xsd:int"],
    ["element a { attribute b { text }, attribute * { text }* }", "7.3 *"],
    ["element a { attribute * { text } }", "7.3 *"],
    ["element a { element b { empty } & element b { text } }", "7.4 b"],
    ["element a { text & text }", "7.4 &"],
  ])("%s", (schema, expected) => expect(marked(schema)).toEqual([expected]));
});

test.each([
  [`<element ${RNG} name="a"><optinal><text/></optinal></element>`, "relaxng/syntax optinal"],
  [`<element ${RNG} name="a"/>`, "relaxng/syntax element"],
  [`<element ${RNG} name="a"><ref nme="b"/></element>`, "relaxng/syntax nme"],
  [`<element ${RNG} name="p:a"><empty/></element>`, "relaxng/bad-name p:a"],
  [`<element ${RNG} name="a"><data type="int"/></element>`, "relaxng/bad-datatype int"],
  ['<element name="a"><empty/></element>', "relaxng/syntax element"],
])("a fault in the XML syntax: %s", (schema, expected) => expect(marked(schema, "s.rng")).toEqual([expected]));

describe("several files", () => {
  const module = "start = element doc { item* } item = element old { empty }";

  test("an include overrides, combines, and passes its namespace on", () => {
    const main =
      'default namespace = "urn:a" include "m.rnc" { item = element new { empty } } item |= element more { empty }';
    const check = (child) => codes(validate(main, `<doc xmlns="urn:a"><${child}/></doc>`, { "m.rnc": module }));
    expect(["new", "more", "old"].map(check)).toEqual([[], [], ["relaxng/unexpected-element"]]);
  });

  test("one syntax may refer to the other", () => {
    const files = { "s.rng": `<externalRef ${RNG} href="m.rnc"/>`, "m.rnc": module };
    expect(codes(validateText("<doc><old/></doc>", ["s.rng"], files))).toEqual([]);
  });

  test("a fault is placed in its own file, once", () => {
    const files = { "s.rnc": 'element a { external "m.rnc" | external "m.rnc" }', "m.rnc": "\nxsd:nothing" };
    expect(places(checkFiles(files))).toEqual(["relaxng/bad-datatype m.rnc:2:1"]);
  });

  test("a cycle, and an override of nothing", () => {
    expect(codes(checkFiles({ "s.rnc": 'include "m.rnc"', "m.rnc": 'include "s.rnc"' }))).toEqual(["schema/circular"]);
    const { diagnostics } = checkFiles({ "s.rnc": 'include "m.rnc" { itme = empty }', "m.rnc": module });
    expect(diagnostics).toMatchObject([{ code: "relaxng/bad-definition", help: "did you mean item?" }]);
  });
});

describe("compact schemas as people save them", () => {
  const schema = "# é\r\nelement café { '''a\r\nb''' ~ \"\\x{21}\" }\r\n";

  test.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${schema}`)],
    ["UTF-16", Buffer.from(`\ufeff${schema}`, "utf16le")],
  ])("%s", (_, bytes) => expect(codes(validate(bytes, "<café>a b!</café>"))).toEqual([]));

  test("Latin-1 is named as the cause", () => {
    const outcome = checkCompact(Buffer.from(schema, "latin1"));
    expect(outcome.diagnostics).toMatchObject([{ line: 1, column: 3, message: expect.stringContaining("UTF-8") }]);
  });
});

test("an ID-type conflict is a warning, and turns the checks off", () => {
  const schema = "element a { element b { attribute id { xsd:ID } }*, element * - a { attribute * { text }* }? }";
  expect(checkCompact(schema).diagnostics).toMatchObject([{ code: "relaxng/id-conflict", severity: "warning" }]);
  expect(messages(checkCompact("element a { xsd:ID }"))[0]).toMatch(/not the whole value of an attribute/);
  expect(validate(schema, '<a><b id="x"/><b id="x"/></a>').errors).toBe(0);
});
