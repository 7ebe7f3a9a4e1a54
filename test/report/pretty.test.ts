import fc from "fast-check";
import { expect, test } from "vitest";
import { palette } from "../../src/report/palette.ts";
import { formatDiagnostic } from "../../src/report/pretty.ts";
import { printable, toJson } from "../../src/report/reporter.ts";
import { validateText } from "../support/engine.ts";

const render = (text, colour = false) => formatDiagnostic(validateText(text).diagnostics[0], palette(colour));

test("a mismatched end tag also shows its start tag", () => {
  expect(render("<list>\n  <item>\n</list>")).toBe(
    [
      "error[xml/mismatched-tag]: </list> does not match the start tag <item>",
      "  --> doc.xml:3:3",
      "   |",
      " 3 | </list>",
      "   |   ^^^^ expected </item>",
      "   |",
      " 2 |   <item>",
      "   |    ---- <item> starts here",
      "   = help: close <item> first, or write it as <item/> if it is empty",
      "\n",
    ].join("\n"),
  );
});

test("carets allow for tabs, wide characters and combining marks", () => {
  const [, place, , line, carets] = render("\t<a>漢字e\u0301👍🏽 &未;</a>").split("\n");
  expect([place, line, carets]).toEqual([
    "  --> doc.xml:1:12",
    " 1 |     <a>漢字e\u0301👍🏽 &未;</a>",
    `   | ${" ".repeat(15)}^^^^`,
  ]);
});

test("a long line is clipped around the span", () => {
  const [, place, , line, carets] = render(`<a>${"é".repeat(1e6)}&x;${"y".repeat(1e6)}</a>`).split("\n");
  expect(place).toBe("  --> doc.xml:1:1000004");
  expect(line).toMatch(/^ 1 \| …é{20,80}&x;y{20,80}…$/);
  expect(carets.indexOf("^")).toBe(line.indexOf("&"));
});

test("colour is only added when asked for", () => {
  expect(render("<a>", true).replace(/\x1b\[\d+m/g, "")).toBe(render("<a>"));
  expect(render("<a>", true)).toContain("\x1b[31m");
});

test("control characters are never written raw", () => {
  const raw = /[\0-\x09\x0b-\x1f\x7f-\x9f\u202e]/;
  expect(render("<a>\u202e\u009b\x1b[2J</a>")).not.toMatch(raw);
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), (text) => {
      expect(printable(text) + toJson(text)).not.toMatch(raw);
      expect(JSON.parse(toJson(text))).toBe(text);
    }),
  );
});
