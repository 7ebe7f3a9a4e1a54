import fc from "fast-check";
import { expect, test } from "vitest";
import { DISCARD } from "../../src/parser/handler.ts";
import { parse } from "../../src/parser/parser.ts";
import { attempt, places, source, validateText, workspaceWith } from "../support/engine.ts";
import { parseInPieces, recordEvents } from "../support/events.ts";

const ERRORS = [
  ["<b>fish & chips</b>", "xml/bare-ampersand"],
  ['<b c="?a=1&b=2"/>', "xml/bare-ampersand"],
  ["<b>&nbsp;</b>", "xml/undeclared-entity"],
  ['<b c="&nbsp;"/>', "xml/undeclared-entity"],
  ['<b x="1" x="2"/>', "xml/duplicate-attribute"],
  ["<b y=1/>", "xml/syntax"],
  ['<b y=a/b z="1"></b>', "xml/syntax"],
  ["\u0001", "xml/illegal-character"],
  ["\uffff", "xml/illegal-character"],
  ['<b c="\u000b"/>', "xml/illegal-character"],
  ["<![CDATA[\u0002]]>", "xml/illegal-character"],
  ["&#0;", "xml/illegal-character"],
  ["]]>", "xml/cdata-end-in-text"],
  ["<!-- a ---- b -->", "xml/hyphens-in-comment"],
];

test("every recoverable error is reported once, in pieces of any size", () => {
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom(...ERRORS), { minLength: 1 }),
      fc.integer({ min: 1, max: 40 }),
      (errors, size) => {
        const bytes = Buffer.from(`<a>\n${errors.map(([text]) => text).join("\n")}</a>`);
        const { diagnostics } = attempt((context) => parseInPieces(bytes, size, DISCARD, context));
        expect(diagnostics.map(({ code, line }) => [code, line])).toEqual(errors.map(([, code], i) => [code, i + 2]));
      },
    ),
  );
});

test("an undeclared prefix is reported once", () =>
  expect(places(validateText('<a><p:b q:c="1"><p:d/></p:b></a>'))).toEqual([
    "namespace/undeclared-prefix 1:5",
    "namespace/undeclared-prefix 1:9",
  ]));

test("the parse ends where the structure is not clear", () => {
  expect(places(validateText("<a>& <b c=d e>&</b></a>"))).toEqual(["xml/bare-ampersand 1:4", "xml/syntax 1:11"]);
  expect(places(validateText("<a>& </b>&</a>"))).toEqual(["xml/bare-ampersand 1:4", "xml/mismatched-tag 1:8"]);
});

test("it gives up on what is hardly XML", () => expect(validateText(`<a>${"& ".repeat(5000)}</a>`).errors).toBe(1001));

test.each(ERRORS)("no event follows %s", (text) => {
  const context = workspaceWith().context(() => {});
  const events = recordEvents((handler) => parse(source(`<a>${text}<after/></a>`), handler, context));
  expect(events.filter((event) => /after|^end/.test(event) && !event.startsWith("fault"))).toEqual([]);
});

test("an undeclared prefix may be one that an unread DTD declares", () => {
  const { diagnostics } = validateText(
    '<!DOCTYPE a SYSTEM "http://example.invalid/a.dtd"><a><p:b/></a>',
    "well-formed",
  );
  expect(diagnostics).toMatchObject([{ related: [{ message: expect.stringContaining("a.dtd, which was not read") }] }]);
});
