import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Sink } from "../../../src/parser/handler.ts";
import { parse } from "../../../src/parser/parser.ts";
import { DtdValidator } from "../../../src/schema/dtd/validator.ts";
import { attempt, places, source, validateText } from "../../support/engine.ts";

const LEAVES = ["a", "b", "c", "title"].map((name) => `<!ELEMENT ${name} EMPTY>`).join("");
const check = (dtd, body) => validateText(`<!DOCTYPE r [${dtd}]>\n${body}`, "dtd");
const children = (model, names) =>
  check(`<!ELEMENT r ${model}>${LEAVES}`, `<r>${names.map((name) => `<${name}/>`).join("")}</r>`);

test("content models accept what the same regular expression accepts", () => {
  const occurrence = fc.constantFrom("", "?", "*", "+");
  const { group } = fc.letrec((tie) => ({
    item: fc.oneof(
      { maxDepth: 3 },
      fc.tuple(fc.constantFrom("a", "b", "c"), occurrence).map((parts) => parts.join("")),
      tie("group"),
    ),
    group: fc
      .tuple(fc.array(tie("item"), { minLength: 1, maxLength: 3 }), fc.constantFrom(",", "|"), occurrence)
      .map(([items, joint, suffix]) => `(${items.join(joint)})${suffix}`),
  }));
  fc.assert(
    fc.property(group, fc.array(fc.constantFrom("a", "b", "c"), { maxLength: 5 }), (model, names) => {
      expect(children(model, names).errors === 0).toBe(
        new RegExp(`^${model.replaceAll(",", "")}$`).test(names.join("")),
      );
    }),
    { numRuns: 500 },
  );
});

describe("one fault gives one finding", () => {
  test.each([
    ["misspelt", ["titel", "a", "b", "c"]],
    ["missing", ["title", "b", "c"]],
    ["missing at the end", ["title", "a"]],
    ["repeated", ["title", "a", "a", "b", "c"]],
    ["swapped", ["title", "b", "a", "c"]],
    ["swapped at the end", ["title", "a", "c", "b"]],
    ["too early", ["c", "title", "a", "b"]],
    ["unknown", ["title", "zzz", "a", "b", "c"]],
    ["replaced", ["title", "zzz", "b", "c"]],
  ])("%s", (_, names) => {
    expect(children("(title,a,b,c)", names).errors).toBe(1);
  });

  test("a misspelt required attribute", () => {
    const { diagnostics } = check("<!ELEMENT r EMPTY><!ATTLIST r name CDATA #REQUIRED>", '<r nmae="x"/>');
    expect(diagnostics).toMatchObject([{ code: "dtd/undeclared-attribute", help: "did you mean name?" }]);
  });

  test("a run of text in several pieces", () => {
    expect(places(check("<!ELEMENT r (r?)>", "<r> R &amp; D </r>"))).toEqual(["dtd/unexpected-text 2:5"]);
  });
});

test("independent faults are all found, in document order", () => {
  const dtd =
    '<!ELEMENT r (e*)><!ELEMENT e EMPTY><!ATTLIST e id ID #IMPLIED to IDREFS #IMPLIED k (x|y) "x" v CDATA #FIXED "1" n NMTOKEN #IMPLIED f ENTITY #IMPLIED>';
  const body = [
    "<r>",
    '<e id="a" to="a gone b"/>',
    '<e id="a"/>',
    '<e id="b" k="z"/>',
    '<e v="2"/>',
    '<e n="a b"/>',
    '<e f="none"/>',
    "<e> </e>",
    "<x/>",
    "</r>",
  ];
  expect(places(check(dtd, body.join("\n")))).toEqual([
    "dtd/unknown-id 3:17",
    "dtd/duplicate-id 4:8",
    "dtd/invalid-value 5:14",
    "dtd/invalid-value 6:7",
    "dtd/invalid-value 7:7",
    "dtd/unknown-entity 8:7",
    "dtd/not-empty 9:4",
    "dtd/unexpected-element 10:2",
  ]);
});

test("a finding says what was expected and where that is declared", () => {
  expect(children("(title,a?)", ["title", "b"]).diagnostics).toMatchObject([
    {
      message: "<b> is not allowed here in <r>; expected <a> or </r>",
      related: [{ message: "<r> is declared", line: 1, column: 24 }],
    },
  ]);
});

test.each([
  ["<!ELEMENT r EMPTY><!ELEMENT r ANY>", "dtd/duplicate-declaration"],
  ["<!ELEMENT r (#PCDATA|r|r)*>", "dtd/duplicate-token"],
  ["<!ELEMENT r EMPTY><!ATTLIST r a ID #IMPLIED b ID #IMPLIED>", "dtd/bad-attribute-declaration"],
  ['<!ELEMENT r EMPTY><!ATTLIST r a (x) "y">', "dtd/bad-attribute-declaration"],
  ['<!ELEMENT r EMPTY><!ENTITY e SYSTEM "e" NDATA n>', "dtd/undeclared-notation"],
  ["<!ELEMENT r EMPTY>%missing;", "dtd/undeclared-entity"],
  ['<!ENTITY e "">', "dtd/undeclared-element"],
])("%s is %s", (dtd, code) => {
  expect(check(dtd, "<r/>").diagnostics.map((diagnostic) => diagnostic.code)).toEqual([code]);
});

test("the root, the DOCTYPE and the standalone declaration", () => {
  expect(places(validateText("<r><a/></r>", "dtd"))).toEqual(["dtd/no-doctype 1:2"]);
  expect(places(check(LEAVES, "<a/>"))).toEqual(["dtd/wrong-root 2:2"]);
  const standalone = '<?xml version="1.0" standalone="yes"?><!DOCTYPE r SYSTEM "r.dtd">\n<r/>';
  expect(places(validateText(standalone, "dtd", { "r.dtd": '<!ELEMENT r EMPTY><!ATTLIST r a CDATA "1">' }))).toEqual([
    "dtd/not-standalone 2:2",
  ]);
});

test("a DTD given as a schema replaces the document's, and normalizes for itself", () => {
  const files = { "s.dtd": "<!ELEMENT a EMPTY><!ATTLIST a t (x|y) #REQUIRED u NMTOKENS #IMPLIED>" };
  expect(validateText('<!DOCTYPE b [<!ELEMENT b ANY>]><a t=" x " u=" p  q "/>', ["s.dtd"], files).diagnostics).toEqual(
    [],
  );
  expect(places(validateText("<a/>", ["s.dtd"], files))).toEqual(["dtd/missing-attribute 1:2"]);
});

test("white space in element content is flagged as ignorable", () => {
  const flags = [];
  const sink = Object.assign(new Sink(), { text: (text) => flags.push(text.ignorable) });
  const document = source("<!DOCTYPE r [<!ELEMENT r (m)><!ELEMENT m (#PCDATA)>]><r> <m> </m></r>");
  attempt((context) => parse(document, new DtdValidator(context, sink), context));
  expect(flags).toEqual([true, false]);
});
