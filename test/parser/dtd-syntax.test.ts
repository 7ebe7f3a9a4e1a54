import { expect, test } from "vitest";
import { places, validateText } from "../support/engine.ts";

const validate = (dtd: string, root = "<a/>") =>
  validateText(`<!DOCTYPE a SYSTEM "a.dtd">${root}`, "dtd", { "a.dtd": dtd });
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

test.each([
  "<![INCLUDE[<!ELEMENT a EMPTY>]]><![IGNORE[<!ELEMENT a (b)>]]>",
  "<![ IGNORE [ <![INCLUDE[ <!ELEMENT a (b)> ]]> not even & markup ]]><!ELEMENT a EMPTY>",
  '<!ENTITY % draft "INCLUDE"><![%draft;[ <![%draft;[ <!ELEMENT a EMPTY> ]]> ]]>',
])("conditional sections choose the declarations: %s", (dtd) => {
  expect(places(validate(dtd))).toEqual([]);
  expect(codes(validate(dtd, "<a>text</a>"))).toEqual(["dtd/not-empty"]);
});

test.each([
  ["<![IGNORE[ <!ELEMENT a EMPTY>", "xml/unexpected-end a.dtd:1:1"],
  ["<![INCLUDE[ <!ELEMENT a EMPTY>", "xml/unexpected-end a.dtd:1:1"],
  ["<![MAYBE[ ]]>", "xml/syntax a.dtd:1:4"],
  ["<!ELEMENT a (b, c | d)>", "xml/syntax a.dtd:1:19"],
  ["<!ELEMENT a (b c)>", "xml/syntax a.dtd:1:16"],
  ["<!ELEMENT a (b | #PCDATA)*>", "xml/syntax a.dtd:1:18"],
  ['<!ENTITY e PUBLIC "a{b" "e.xml">', "xml/syntax a.dtd:1:21"],
  ['<!ENTITY e PUBLIC "a">', "xml/syntax a.dtd:1:22"],
])("%s is ill-formed", (dtd, expected) => expect(places(validate(dtd))).toEqual([expected]));

test.each([
  ["<!ELEMENT a EMPTY><!ATTLIST a b (x | x) #IMPLIED>", "dtd/duplicate-token"],
  ['<!ENTITY % open "(b"><!ELEMENT a %open;)?><!ELEMENT b EMPTY>', "dtd/improper-nesting"],
])("%s is invalid", (dtd, code) => expect(codes(validate(dtd))).toEqual([code]));

test("the internal subset may not have a parameter entity inside a declaration", () => {
  const document = '<!DOCTYPE a [<!ENTITY % e "EMPTY"><!ELEMENT a %e;>]><a/>';
  expect(validateText(document, "well-formed")).toMatchObject({ exitCode: 1, diagnostics: [{ line: 1, column: 47 }] });
});
