import fc from "fast-check";
import { expect, test } from "vitest";
import { Locator } from "../../src/diagnostics/locator.ts";
import { closest, listOf } from "../../src/diagnostics/wording.ts";
import { MemorySource } from "../../src/resources/source.ts";
import { SpooledSource } from "../../src/resources/spooled-source.ts";

test("lines and columns count characters, for offsets asked in any order", () => {
  const text = fc.array(fc.constantFrom("a", "é", "😀", "\ufffe", "\n", "\r\n", "x".repeat(2047), "漢".repeat(900)), {
    maxLength: 30,
  });
  fc.assert(
    fc.property(text, fc.array(fc.nat()), (parts, cuts) => {
      const locator = new Locator(new MemorySource(`<${parts.join("")}`));
      for (const cut of cuts) {
        const before = `<${parts.slice(0, cut % (parts.length + 1)).join("")}`.replaceAll("\r\n", "\n");
        const lines = before.split("\n");
        expect(locator.positionAt(Buffer.byteLength(before))).toEqual({
          line: lines.length,
          column: [...lines.at(-1)].length + 1,
        });
        expect(locator.read(0, Buffer.byteLength(before)).toString()).toBe(before);
      }
    }),
  );
});

test("a stream larger than what is kept in memory can be located at both ends", () => {
  const source = new SpooledSource({});
  const line = `${"x".repeat(1023)}\n`;
  for (let i = 0; i < 30; i++) source.append(Buffer.from(line.repeat(1024)));
  const locator = new Locator(source);
  expect(locator.positionAt(30 * 2 ** 20 - 1)).toEqual({ line: 30 * 1024, column: 1024 });
  source.append(Buffer.from("more"));
  source.end();
  expect(locator.positionAt(30 * 2 ** 20 + 2)).toEqual({ line: 30 * 1024 + 1, column: 3 });
  expect(locator.positionAt(1025)).toEqual({ line: 2, column: 2 });
});

test("suggestions and lists", () => {
  expect(["titel", "Title", "author", "x"].map((word) => closest(word, ["title", "y"]))).toEqual([
    "title",
    "title",
    undefined,
    undefined,
  ]);
  expect(listOf([..."abcdefghij"])).toBe("a, b, c, d, e, f, g or 3 more");
});
